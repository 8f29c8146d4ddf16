"""What a fleet says of strays, silences and the ends of its rows, against its whole tracks."""

from datetime import timedelta

import pytest

from cluster import Session
from fleets import COLUMNS, START, are_close, assert_agrees, create, insert, roam

WHOLE = "(SELECT id, trajectory_agg_lonlat(t, x, y, 'vehicle') AS traj FROM gps GROUP BY id) whole"
WINDOW = "'2025-03-28 01:10:07', '2025-03-29 03:00:11'"


@pytest.fixture
def patchy(db: Session) -> Session:
    """Two objects with silences at every offset from the ends of their chunks, and with gaps."""
    db.run(f"CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    for id in (1, 2):
        rows = roam(id, 4000, id, step=50)
        insert(db, [row for i, row in enumerate(rows) if i % 23 > 2 and i % 23 not in (5, 6)])
    db.run("UPDATE gps SET t = t + '8 days' WHERE t > '2025-03-29 12:00'")
    db.run("UPDATE gps SET y = y + 1 WHERE t BETWEEN '2025-03-28 12:00' AND '2025-03-29'")
    create(db)
    db.run("CALL vans.refresh()")
    return db


def assumed(traj: str, start: str, end: str) -> str:
    return f"""(SELECT coalesce(sum(s.duration), '0')
                FROM trajectory_silences({traj}, {start}, {end}) s WHERE s.kind <> 'gap')"""


def assert_same(db: Session, question: str, oracle: str) -> None:
    found, expected = (db.rows(f"{sql} ORDER BY 1, 2, 3") for sql in (question, oracle))
    assert expected and are_close(found, expected), question


def test_silences_and_travel_are_those_of_the_whole_tracks(patchy: Session) -> None:
    assert_agrees(patchy)
    assert patchy.value("SELECT count(*) FROM vans.timeline WHERE assumed > '0'") > 20
    assert_same(
        patchy,
        f"""SELECT id, period_start, distance, max_speed, assumed
            FROM vans.summary({WINDOW}, 'hour')""",
        f"""SELECT id, period_start, coalesce(sum(r.distance), 0), coalesce(max(r.max_speed), 0),
                   min({assumed("traj", "period_start", "period_end")})
            FROM vans.summary({WINDOW}, 'hour') JOIN {WHOLE} USING (id)
            LEFT JOIN trajectory_trips(traj, period_start, period_end) r ON true GROUP BY 1, 2""",
    )
    assert_same(
        patchy,
        "SELECT * FROM vans.near(5, 52, 1000000)",
        f"SELECT id, v.* FROM {WHOLE}, trajectory_near(traj, 5, 52, 1000000) v",
    )
    assert_same(
        patchy,
        "SELECT start_time, end_time, assumed FROM vans.encounters(1000000)",
        f"""SELECT start_time, end_time, assumed
            FROM (SELECT array_agg(traj) FROM {WHOLE}) two (pair),
                 trajectory_encounters(pair[1], pair[2], 1000000)""",
    )


@pytest.mark.parametrize("window", [WINDOW, "'-infinity', 'infinity'"])
def test_the_longest_stay_by_period(patchy: Session, window: str) -> None:
    of_stay = assumed("traj", "(stay).start_time", "(stay).end_time")
    for period, side in [("hour", "NULL"), ("day", "700")]:
        arguments = f"'{period}', {window}, 'Europe/Paris', {side}"
        assert_same(
            patchy,
            f"""SELECT id, period_start, period_end, start_time, end_time, fixes, assumed
                FROM vans.longest_stay_by_period({arguments})""",
            f"""SELECT id, period_start, period_end, (stay).start_time, (stay).end_time,
                       (stay).fixes, {of_stay}
                FROM {WHOLE}, hotspot_by_period(traj, {arguments})""",
        )
    assert_same(
        patchy,
        f"SELECT id, duration, assumed FROM vans.longest_stay({window})",
        f"SELECT id, stay.duration, {of_stay} FROM {WHOLE}, hotspot(traj, {window}) stay",
    )
    assert patchy.error("SELECT vans.longest_stay_by_period('decade')").sqlstate == "22023"


def test_positions(patchy: Session) -> None:
    times = "generate_series(timestamptz '2025-03-27 23:00', '2025-03-29 14:00', '430 s') t"
    assert_same(
        patchy,
        f"SELECT t, p.* FROM {times}, vans.positions(t) p",
        f"""SELECT t, id, at[0], at[1], 4326,
                   {assumed("traj", "t", "t + '1 us'")} > '0'
                   AND NOT EXISTS (SELECT FROM trajectory_points(traj, t, t))
            FROM {times}, {WHOLE}, trajectory_at(traj, t) at WHERE at IS NOT NULL""",
    )


def test_a_row_is_complete_between_two_stops_or_trips(patchy: Session) -> None:
    patchy.run("DELETE FROM gps WHERE id = 1 AND t > '2025-04-06 20:00'")
    patchy.run("CALL vans.refresh()")
    assert_same(
        patchy,
        "SELECT id, start_time, complete FROM vans.timeline",
        """SELECT id, start_time, CASE WHEN kind <> 'gap' THEN
                  (lag(kind) OVER w <> 'gap' AND lead(kind) OVER w <> 'gap') IS TRUE END
           FROM vans.timeline WINDOW w AS (PARTITION BY id ORDER BY start_time)""",
    )
    assert_same(
        patchy,
        f"SELECT id, start_time, complete FROM vans.timeline({WINDOW})",
        f"""SELECT id, greatest(start_time, t0), complete
            FROM vans.timeline, (VALUES ({WINDOW})) w (a, b), CAST(a AS timestamptz) t0
            WHERE end_time > t0 AND start_time < b::timestamptz""",
    )


def test_problems_have_impossible_jumps_and_a_reset_clock(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    minutes = [START + timedelta(minutes=i) for i in range(400)]
    insert(db, [(1, t, 5, 52 + (i >= 200)) for i, t in enumerate(minutes)])
    create(db, settings="side=100")
    db.run("CALL vans.refresh()")
    reset = START.replace(year=1)
    insert(db, [(1, reset, 5, 52)])
    db.run("CALL vans.refresh()")
    problems = "SELECT problem, rows, first_time FROM vans.problems ORDER BY 1"
    assert db.rows(problems) == [("impossible jump", 1, minutes[200]), ("stray fix", 1, reset)]
    assert db.value("SELECT count(*) FROM vans.summary()") == 1
    db.run("CALL vans.reconfigure(min_duration => '9 minutes', settings => 'side=90')")
    assert db.value("SELECT max_speed FROM vans.status") == 400
    db.run("CALL vans.reconfigure(max_speed => 'infinity')")
    assert db.rows(problems) == []


def test_latest_counts_the_silences_of_a_stop_that_it_has_returned_to(db: Session) -> None:
    # Each stood for an hour, of which 20 minutes were silent, drove round a block, and came back
    # 100 minutes ago with its last fix. The drive took `id` steps of 10 seconds.
    db.run(f"""
        CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t);
        INSERT INTO gps
        SELECT id, now() - interval '100 minutes' + (i - id) * interval '10 s',
               5 + 0.004 * sin(pi() * greatest(i, 0) / id), 52
        FROM unnest('{{12, 18}}'::int[]) id, generate_series(-360, id) i
        WHERE i NOT BETWEEN -239 AND -121""")
    create(db)
    db.run("CALL vans.refresh()")
    assert db.column("SELECT arrived_at < since FROM vans.objects WHERE fixes > 0") == [True] * 2
    minutes = "SELECT kind, floor(date_part('epoch', assumed) / 60) FROM vans.latest"
    assert db.rows(minutes) == [("stop", 120)] * 2


def test_latest_counts_the_silence_that_goes_on(db: Session) -> None:
    # Each stood for an hour with a fix a minute, of which 20 minutes were silent.
    db.run(f"""
        CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t);
        INSERT INTO gps SELECT id, now() - (id + i) * interval '1 minute', 5, 52
        FROM unnest('{{1, 100, 20000}}'::int[]) id, generate_series(0, 60) i
        WHERE i NOT BETWEEN 21 AND 39""")
    create(db)
    db.run("CALL vans.refresh()")
    minutes = "SELECT kind, floor(date_part('epoch', assumed) / 60) FROM vans.latest ORDER BY id"
    assert db.rows(minutes) == [("stop", 20), ("stop", 120), ("gap", 20000)]
    db.run("CALL vans.reconfigure(assumed_after => '30 minutes')")
    assert db.rows(minutes) == [("stop", 0), ("stop", 100), ("gap", 20000)]
    db.run("CALL vans.reconfigure(assumed_after => '0')")
    assert db.value("SELECT assumed_after FROM vans.status") is None
