"""The questions as SQL sees them: fields, NULLs, argument types and plans."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from cluster import Session
from samples import ARGUMENTS, CALLS, LITERALS, PARALLEL, REST, at, build, store_walk


def tells_of_no_position(call: str, change: dict[str, str]) -> bool:
    """The stats and the silences show a gap, and the timeline fills every window."""
    is_null, is_gap = "NULL" in change.values(), "MAX_GAP" in change.get("traj", "")
    shows_gaps = "_stats" in call or "_silences" in call
    return not is_null and ("_timeline" in call or shows_gaps and is_gap)


def test_every_field_of_a_stay(db: Session) -> None:
    # The earliest of the equal stays spends the whole side, 36 seconds, on arriving.
    found = db.row("SELECT *, h::box::text, (h::point)[0] FROM hotspot(%s) h", REST)
    mean = pytest.approx(-5 * 36 / 7236)
    square = (-10, -5, 0, 5, 0, "(0,5),(-10,-5)")
    assert found == (at(3564), at(10800), timedelta(seconds=7236), 2, mean, 0, *square, mean)


def test_every_field_of_a_place_and_its_visits(db: Session) -> None:
    rows = [(0, 0, 0), (100, 0, 0), (200, 900, 0), (350, 900, 0), (450, 0, 0), (550, 0, 0)]
    track = build(db, rows, "9")
    place = db.row("SELECT * FROM hotspot_total(%s)", track)
    assert place[:2] == (at(0), at(550)) and place[3] == 2
    # Two rests, and up to a second each way at the edge of the square.
    assert 200 + 2 * 0.99 <= place[2].total_seconds() <= 202
    visits = db.rows(
        "SELECT start_time, end_time, duration"
        " FROM hotspot_total(%s) p, trajectory_visits(%s, p::box, max_absence => '0')",
        track,
        track,
    )
    assert sum((visit[2] for visit in visits), timedelta()) == place[2]
    assert all(end - start == duration for start, end, duration in visits)


def test_a_duration_has_no_day_part(db: Session) -> None:
    track = build(db, [(0, 500, 0), (26 * 3600, 500, 0)])
    assert db.value("SELECT duration::text FROM hotspot(%s)", track) == "26:00:00"


def test_calls_resolve_with_bare_literals_and_untyped_parameters(db: Session) -> None:
    for call in CALLS:
        names = [name for name in ARGUMENTS if f"{{{name}}}" in call]
        expected = db.column(f"SELECT {call.format(**LITERALS)}::text")
        assert expected and None not in expected, call
        numbered = {name: f"${number}" for number, name in enumerate(names, 1)}
        db.run(f"DEALLOCATE ALL; PREPARE asked AS SELECT {call.format(**numbered)}::text")
        assert db.column(f"EXECUTE asked({', '.join(LITERALS[n] for n in names)})") == expected


def test_null_and_empty_windows_give_null_or_no_rows(db: Session) -> None:
    outside = {"t0": "'2030-01-01'", "t1": "'2031-01-01'"}
    gap = {"traj": f"'MAX_GAP=1 hour;{REST}'", "t0": "'2024-01-01 01:30'"}
    for call in CALLS:
        for change in [{"traj": "NULL"}, {"t0": "NULL"}, {"t1": "NULL"}, outside, gap]:
            if f"{{{list(change)[-1]}}}" in call and not tells_of_no_position(call, change):
                assert db.column(f"SELECT {call.format(**LITERALS | change)}") in ([], [None]), call


def test_a_row_of_nulls_casts_to_null(db: Session) -> None:
    for function in ["hotspot", "hotspot_total"]:
        query = f"SELECT h::box, h::point, hotspot_geojson(h) FROM {function}(NULL) h"
        assert db.row(query) == (None, None, None)


def test_ranges_count_as_closed(db: Session) -> None:
    ends = "SELECT start_time, end_time FROM hotspot_during(%s, %s)"
    assert db.row(ends, REST, "(2024-01-01 01:30, 2024-01-01 02:00)") == (at(5400), at(7200))
    assert db.row(ends, REST, "(,)") == (at(3564), at(10800))
    assert db.row(ends, REST, "empty") == db.row(ends, REST, None) == (None, None)


def test_looking_at_a_trajectory(db: Session) -> None:
    info = (4, at(0), at(14400), "(1000,0),(-1000,0)", 10, None, 0, "exact", 4)
    assert db.row("SELECT * FROM trajectory_info(%s)", REST) == info
    span = '["2024-01-01 00:00:00+00","2024-01-01 04:00:00+00"]'
    assert db.value("SELECT trajectory_span(%s)::text", REST) == span
    assert db.value("SELECT trajectory_at(%s, %s)", REST, at(900)) == "(-750,0)"
    crossing = build(db, [(0, 179, 0), (4, -177, 8)], lonlat=True)
    assert db.value("SELECT trajectory_at(%s, %s)", crossing, at(2)) == "(-179,4)"
    eastern = build(db, [(0, 179, 0), (4, 183, 8)], lonlat=True)
    assert db.value("SELECT trajectory_at(%s, %s)", eastern, at(2)) == "(181,4)"
    assert db.value("SELECT extent FROM trajectory_info(%s)", crossing) == "(183,8),(179,0)"


def test_sets_survive_rescans_limits_and_cursors(db: Session) -> None:
    store_walk(db, 20_000, 3)
    first = db.rows("SELECT id, min(t) FROM fixes GROUP BY id ORDER BY id")
    early = "SELECT id, (SELECT (trajectory_points(traj)).t LIMIT 1) FROM tracks ORDER BY id"
    assert db.rows(early) == first
    expected = db.rows("SELECT id, h::text FROM tracks, hotspots(traj, min_duration => '1 min') h")
    with db.connection.transaction():
        db.run(
            "DECLARE c CURSOR FOR SELECT id, hotspots(traj, min_duration => '1 min') FROM tracks"
        )
        found = db.rows("FETCH 2 FROM c")
        db.run("SELECT hotspot(traj) FROM tracks")
        assert len(expected) > 9 and found + db.rows("FETCH ALL FROM c") == expected


def test_workers_give_the_same_answers(db: Session) -> None:
    store_walk(db, 5000, 20)
    query = "SELECT id, hotspot(traj), hotspot_total(traj) FROM tracks ORDER BY id"
    expected = db.rows(query)
    db.run(PARALLEL + "SET parallel_leader_participation = off")
    plan = "".join(db.column(f"EXPLAIN (ANALYZE, VERBOSE) {query}"))
    assert "hotspot(" in plan.partition("Workers Launched: 2")[2]
    assert db.rows(query) == expected


def test_chunks_in_any_order_and_any_plan_equal_their_merge(db: Session) -> None:
    store_walk(db, 30_000, 2)
    db.run("""CREATE TABLE chunks AS SELECT id, trajectory_agg(t, x, y, 20) traj FROM fixes
              GROUP BY id, floor(sqrt(date_part('epoch', t - '2024-01-01')) / 9)
              UNION ALL SELECT 1, NULL""")
    for arguments in ["", ", '2024-01-01 01:00', '2024-01-01 05:00'", ", '-infinity', 'now', 300"]:
        fields = (
            "SELECT id, (stay).start_time, (stay).end_time, (stay).fixes FROM ({}) s ORDER BY 1"
        )
        expected = db.rows(fields.format(f"SELECT id, hotspot(traj{arguments}) stay FROM tracks"))
        for query in [
            f"SELECT id, hotspot_agg(traj{arguments}) stay FROM chunks GROUP BY id",
            f"SELECT id, hotspot_agg(traj{arguments} ORDER BY md5(traj::text)) stay"
            " FROM chunks GROUP BY id",
            f"SELECT DISTINCT id, hotspot_agg(traj{arguments}) OVER (PARTITION BY id) stay"
            " FROM chunks",
        ]:
            assert db.rows(fields.format(query)) == expected


def test_a_june_report_has_thirty_days(db: Session) -> None:
    track = "SIDE=1;[POINT(0 0)@2024-01-01, POINT(0 0)@2025-01-01]"
    db.run("SET TimeZone = 'Asia/Tokyo'")
    days = db.rows(
        "SELECT period_start::text, (stay).duration::text"
        " FROM hotspot_by_period(%s, 'day', '2024-06-01', '2024-07-01')",
        track,
    )
    assert days == [(f"2024-06-{day:02} 00:00:00+09", "24:00:00") for day in range(1, 31)]


@pytest.mark.parametrize(
    ("zone", "year"),
    [
        ("Europe/Amsterdam", 2024),
        ("America/Sao_Paulo", 2017),  # The clock is set at midnight.
        ("Australia/Lord_Howe", 2024),  # By half an hour.
        ("Pacific/Apia", 2011),  # A day is left out.
        ("Asia/Kathmandu", 2024),
    ],
)
def test_periods_follow_the_calendar_of_the_zone(db: Session, zone: str, year: int) -> None:
    start, end = (datetime(y, 1, 1, tzinfo=ZoneInfo("UTC")) for y in (year, year + 1))
    track = f"SIDE=1;[POINT(0 0)@{start}, POINT(0 0)@{end}]"
    db.run("SELECT set_config('TimeZone', %s, false)", zone)
    for period in ["hour", "day", "week", "month", "quarter", "year"]:
        # The quarters of an hour that show the same period on the clock.
        expected = db.rows(
            """SELECT date_part('epoch', min(t)), count(*) * 900
               FROM generate_series(%s, %s - interval '15 minutes', '15 minutes') t
               GROUP BY date_trunc(%s, t::timestamp),
                        CASE WHEN %s = 'hour' THEN extract(timezone FROM t) END ORDER BY 1""",
            *(start, end, period, period),
        )
        found = db.rows(
            """SELECT date_part('epoch', greatest(period_start, %s)),
                      date_part('epoch', (stay).duration)
               FROM hotspot_by_period(%s, %s, %s, %s)
               WHERE (stay).end_time = least(period_end, %s)""",
            *(start, track, period, start, end, end),
        )
        assert found == expected, period


def test_a_number_is_a_zone_as_it_is_for_the_setting(db: Session) -> None:
    first_day = "SELECT min(period_start) FROM hotspot_by_period(%s, 'day'{})"
    for zone, hours_east in [("+02", 2), ("-5.5", -5.5), ("+02:00", -2)]:
        db.run("SET TimeZone = UTC")
        named = db.value(first_day.format(", zone => %s"), REST, zone)
        db.run("SELECT set_config('TimeZone', %s, false)", zone)
        assert named == db.value(first_day.format(""), REST) == at(-(hours_east % 24) * 3600)


def test_periods_at_the_ends_of_time(db: Session) -> None:
    ends = "SELECT period_start::text, period_end::text FROM hotspot_by_period(%s, 'year')"
    last = "SIDE=1;[POINT(0 0)@294276-12-31 23:59:59+00]"
    assert db.row(ends, last) == ("294276-01-01 00:00:00+00", "infinity")
    first = "SIDE=1;[POINT(0 0)@4714-11-24 00:00:00+00 BC]"
    assert db.row(ends, first) == ("-infinity", "4713-01-01 00:00:00+00 BC")
