"""Each question about a fleet gives what the functions on whole tracks give, in any window."""

import os
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

import pytest

import fleets
from cluster import Session
from fleets import Row

SCALE = int(os.environ.get("HOTSPOT_TEST_SCALE", "1"))
ASSUMED_AFTER = timedelta(minutes=2)
AFTER = f"'{ASSUMED_AFTER}'"
Window = tuple[datetime | str, datetime | str]
Metres = Callable[[float, float], tuple[float, float]]


@dataclass
class World:
    settings: str
    # Turns metres east and north into coordinates.
    place: Metres
    srid: int = 4326


WORLDS = {
    "waits": World("vehicle", lambda e, n: (5 + e / 68_700, 52 + n / 111_300)),
    "antimeridian": World(
        "vehicle; max_gap=6 hours; max_jump=300",
        lambda e, n: ((e / 68_700 + 360) % 360 - 180, 52 + n / 111_300),
    ),
    "from 0 to 360": World(
        "side=60; max_gap=4 minutes", lambda e, n: (e / 68_700 % 360, 52 + n / 111_300)
    ),
    "pole": World("vehicle", lambda e, n: ((e / 9 + 180) % 360 - 180, 89.99 + n / 150_000)),
    # Whole tens of metres, so that many stays are equally long.
    "grid": World(
        "side=100; max_gap=3 hours; srid=0", lambda e, n: (e // 10 * 10, n // 10 * 10), 0
    ),
}


def track(world: World, id: int, count: int, seed: int) -> list[Row]:
    """It is folded into 3 km by 3 km, so that objects come back to the same places."""

    def folded(metres: float) -> float:
        return abs((metres + 4500) % 6000 - 3000) - 1500

    return [
        (id, t, *world.place(folded((x - 5) * 68_700), folded((y - 52) * 111_300)))
        for _, t, x, y in fleets.roam(id, count, seed)
    ]


def change(db: Session, world: World, rng: random.Random) -> None:
    """Erases a stretch, moves another, and adds late rows."""
    for statement in ["DELETE FROM gps", "UPDATE gps SET x = %(x)s, y = %(y)s"]:
        id, start = rng.randint(1, 3), fleets.START + timedelta(hours=rng.uniform(0, 30))
        x, y = world.place(rng.uniform(-900, 900), rng.uniform(-900, 900))
        end = start + timedelta(minutes=rng.choice([3, 40, 500]))
        db.connection.execute(
            f"{statement} WHERE id = %(id)s AND t BETWEEN %(start)s AND %(end)s".encode(),
            {"id": id, "start": start, "end": end, "x": x, "y": y},
        )
    later = timedelta(hours=rng.randrange(30), seconds=rng.random())
    rows = track(world, rng.randint(1, 4), rng.choice([1, 30, 400]), rng.randrange(1000))
    fleets.insert(db, [(id, t + later, x, y) for id, t, x, y in rows])


def windows(db: Session, rng: random.Random, count: int) -> Iterator[Window]:
    """Their ends lie on the borders of chunks and rows, on fixes, or anywhere."""
    kinds = [
        db.column(f"SELECT DISTINCT {times} ORDER BY 1")
        for times in [
            "unnest(ARRAY[start_time, end_time]) FROM vans.chunks",
            "unnest(ARRAY[start_time, end_time]) FROM vans.timeline",
            "unnest(ARRAY[lower(s), upper(s)]) FROM whole, trajectory_span(traj) s",
            "start_time + duration / 3 FROM vans.timeline WHERE silence > '1 hour'",
            "t FROM gps",
        ]
    ]
    yield "-infinity", "infinity"
    for _ in range(count):
        one, other = (rng.choice(rng.choice(kinds)) for _ in range(2))
        length = timedelta(seconds=rng.choice([0, 7, 1000, 20_000]) * rng.random())
        yield rng.choice(
            [
                (min(one, other), max(one, other)),
                (min(one, other) - length, max(one, other) + length),
                (one, one + length),
                (one - length, one),
                rng.choice([("-infinity", one), (one, "infinity")]),
            ]
        )


def assert_same(question: Any, found: list[Any], expected: list[Any]) -> None:
    for row, other in zip(found, expected, strict=False):
        assert fleets.are_close([row], [other]), (question, row, other)
    assert len(found) == len(expected), (question, found[-1:], expected[-1:])


def compare(db: Session, ours: str, theirs: str, *parameters: Any) -> int:
    """Both have `{}` for the parameters. It returns the number of rows."""
    marks = ", ".join(["%s"] * len(parameters))
    found, expected = (db.rows(sql.format(marks), *parameters) for sql in (ours, theirs))
    assert_same((ours, parameters), found, expected)
    return len(found)


ASSUMED = f"""(SELECT coalesce(sum(s.duration), '0') FROM trajectory_silences(
                   traj, r.start_time, r.end_time, {AFTER}) s WHERE s.kind <> 'gap')"""


def check_stays(db: Session, _: World, window: Window, rng: random.Random) -> int:
    return sum(
        compare(
            db,
            "SELECT * FROM vans.longest_stay({}) ORDER BY id",
            f"""SELECT id, r.*, {ASSUMED}, NULL FROM whole, hotspot(traj, {{}}) r
                WHERE r.srid >= 0 ORDER BY id""",
            *window,
            side,
        )
        for side in [None, rng.choice([3, 40, 700, 5000])]
    )


def check_timeline(db: Session, _: World, window: Window, __: random.Random) -> int:
    return compare(
        db,
        f"SELECT {fleets.TIMELINE}, assumed FROM vans.timeline({{}}) ORDER BY id, start_time",
        f"""SELECT id, r.*, {ASSUMED}
            FROM whole, (SELECT a::timestamptz, b::timestamptz FROM (VALUES ({{}})) v (a, b)) w,
                 trajectory_timeline(traj, a, b) r
            WHERE trajectory_slice(traj, a, b) IS NOT NULL ORDER BY id, start_time""",
        *window,
    )


def borders(first: datetime, last: datetime, period: str, zone: str) -> list[datetime]:
    """Where the zone's clock starts a period, from the one that holds `first` to after `last`."""
    quarter, clock = timedelta(minutes=15), ZoneInfo(zone)
    start = first.astimezone(UTC).replace(minute=0, second=0, microsecond=0) - timedelta(days=2)
    times = [start + i * quarter for i in range((last - start) // quarter + 200)]
    local = [(t, t.astimezone(clock)) for t in times]
    found = [t for t, there in local if there.minute == 0 and (period == "hour" or there.hour == 0)]
    return [max(t for t in found if t <= first), *(t for t in found if first < t <= last)] + [
        min(t for t in found if t > last)
    ]


def check_summary(db: Session, _: World, window: Window, rng: random.Random) -> int:
    # The tracks run over the night in which Amsterdam's clocks go forward.
    period, zone = (
        rng.choice(["day", "day", "hour"]),
        rng.choice(["Europe/Amsterdam", "Asia/Kathmandu"]),
    )
    id, (t0, t1) = rng.randint(1, 5), window
    first, last = db.row("SELECT min(t), max(t) FROM gps WHERE id = %s", id)
    whole = db.rows(
        "SELECT kind, start_time, end_time FROM whole, trajectory_timeline(traj) WHERE id = %s", id
    )
    periods = [
        (
            start if isinstance(t0, str) else max(start, t0),
            end if isinstance(t1, str) else min(end, t1),
        )
        for start, end in pairwise(borders(first, last, period, zone))
    ]
    periods = [(a, b) for a, b in periods if a < b and first < b and a <= last]
    expected = []
    for a, b in periods:
        starting = [(kind, start) for kind, start, _ in whole if a <= start < b]
        departures = [start for kind, start in starting if kind == "trip"]
        arrivals = [end for kind, _, end in whole if kind == "trip" and a < end <= b]
        totals = db.row(
            f"""SELECT coalesce(sum(distance), 0),
                       coalesce(max((SELECT max_speed
                                     FROM trajectory_trips(traj, r.start_time, r.end_time))), 0),
                       coalesce(sum(duration) FILTER (WHERE kind = 'stop'), '0'),
                       coalesce(sum(duration) FILTER (WHERE kind = 'trip'), '0'),
                       coalesce(sum(duration) FILTER (WHERE kind = 'gap'), '0'), sum({ASSUMED})
                FROM whole, trajectory_timeline(traj, %s, %s) r WHERE id = %s""",
            *(a, b, id),
        )
        stops = sum(kind == "stop" for kind, _ in starting)
        ends = min(departures, default=None), max(arrivals, default=None)
        expected.append((id, a, b, stops, len(departures), *totals, *ends))
    question = "SELECT * FROM vans.summary(%s, %s, %s, %s) WHERE id = %s ORDER BY period_start"
    assert_same((window, period, zone), db.rows(question, *window, period, zone, id), expected)
    return len(expected)


def check_places(db: Session, _: World, window: Window, rng: random.Random) -> int:
    side, count = rng.choice([100, 600]), rng.choice([3, None])
    found = db.rows(
        """SELECT rank, first_time, last_time, total_duration, visits, objects, assumed, y
           FROM vans.places(%s, %s, %s, %s)""",
        *(*window, count, side),
    )
    expected = db.rows(
        f"""SELECT rank, min(start_time), max(end_time), sum(duration), count(*),
                   count(DISTINCT id), sum(assumed),
                   sum(y * date_part('epoch', duration)) / date_part('epoch', sum(duration))
            FROM (SELECT id, r.*, {ASSUMED} AS assumed,
                         hotspot_place_rank(x, y, srid, duration, %s) OVER () AS rank
                  FROM whole, trajectory_stops(traj, %s, %s) r) AS ranked
            GROUP BY rank ORDER BY rank LIMIT %s""",
        *(side, *window, count),
    )
    assert_same((window, side), found, expected)
    return len(found)


def visiting(db: Session, window: Window, rng: random.Random) -> tuple[float, float, list[Any]]:
    """A position that an object has had, and the arguments that follow the area."""
    x, y = rng.choice(
        db.rows("SELECT x, y FROM gps WHERE t BETWEEN %s AND %s ORDER BY id, t", *window)
        or db.rows("SELECT x, y FROM gps ORDER BY id, t")
    )
    lengths = [timedelta(minutes=rng.choice(some)) for some in ([0, 0, 2, 90], [0, 5, 600])]
    return x, y, [*window, *lengths]


def check_near(db: Session, _: World, window: Window, rng: random.Random) -> int:
    x, y, rest = visiting(db, window, rng)
    return compare(
        db,
        "SELECT * FROM vans.near({}) ORDER BY id, start_time",
        f"SELECT id, r.* FROM whole, trajectory_near(traj, {{}}, {AFTER}) r ORDER BY 1, 2",
        *(x, y, rng.choice([4, 200, 1200]), *rest),
    )


def check_within(db: Session, world: World, window: Window, rng: random.Random) -> int:
    x, y, rest = visiting(db, window, rng)
    (_, south), (_, north) = world.place(0, 0), world.place(0, rng.choice([50, 900]))
    up = north - south
    across = up * (4000 if south > 89 else 1.3)
    ring = [(x - across, y - up / 3), (x + across, y - up / 2), (x + across / 5, y + up / 2)]
    area = f"SRID={world.srid};POLYGON(({', '.join(f'{a} {b}' for a, b in [*ring, ring[0]])}))"
    return compare(
        db,
        "SELECT * FROM vans.within({}) ORDER BY id, start_time",
        f"SELECT id, r.* FROM whole, trajectory_within(traj, {{}}, {AFTER}) r ORDER BY 1, 2",
        *(area, *rest),
    )


@pytest.mark.own_server
@pytest.mark.parametrize("name", WORLDS)
def test_each_question_agrees_with_the_whole_tracks_after_random_changes(
    db: Session, name: str
) -> None:
    world, rng = WORLDS[name], random.Random(name)
    checks = [check_stays, check_timeline, check_summary, check_places, check_near]
    if db.rows("SELECT FROM pg_available_extensions WHERE name = 'postgis'"):
        db.run("CREATE EXTENSION hotspot_postgis CASCADE")
        checks.append(check_within)
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS}); CREATE INDEX ON gps (id, t)")
    for id, count in enumerate([2500, 1500, 900, 3, 1], 1):
        fleets.insert(db, track(world, id, count, rng.randrange(1000)))
    fleets.create(db, settings=world.settings, assumed_after=ASSUMED_AFTER)
    rows = dict.fromkeys(checks, 0)
    for _ in range(3 * SCALE):
        change(db, world, rng)
        db.run("CALL vans.refresh()")
        db.run("""DROP TABLE IF EXISTS whole;
                  CREATE TABLE whole AS
                  SELECT gps.id, trajectory_agg(gps.t, gps.x, gps.y, settings) AS traj
                  FROM gps, vans.status GROUP BY 1""")
        for window in windows(db, rng, 12):
            for check in checks:
                rows[check] += check(db, world, window, rng)
    assert min(rows.values()) > 30, rows


@pytest.mark.own_server
def test_answers_hold_over_more_rows_and_chunks_than_are_read_at_a_time(db: Session) -> None:
    # Object 1 calls at 700 places. Object 2 stands for 300 chunks, with a silence in each.
    db.run(f"""
        CREATE TABLE gps AS
        SELECT 1 AS id, timestamptz '{fleets.START}' + i * interval '2 minutes' AS t,
               5 + i / 8 % 50 / 100.0::float8 AS x, 52.1::float8 AS y
        FROM generate_series(0, 5599) i
        UNION ALL
        SELECT 2, timestamptz '{fleets.START}' + (i + i / 100 * 200) * interval '1 second',
               5 + i / 48000 / 10.0, 52 + i % 7 / 1e5 FROM generate_series(0, 48009) i;
        CREATE INDEX ON gps (id, t);
        CREATE TABLE whole AS
        SELECT id, trajectory_agg_lonlat(t, x, y, trajectory_settings('vehicle')) AS traj
        FROM gps GROUP BY id""")
    fleets.create(db, assumed_after=ASSUMED_AFTER)
    db.run("CALL vans.refresh()")
    world, rng = WORLDS["waits"], random.Random(1)
    window = fleets.START + timedelta(seconds=0.5), fleets.START + timedelta(days=7)
    assert check_timeline(db, world, window, rng) > 1024
    assert check_places(db, world, window, rng) >= 3
    assert check_stays(db, world, window, rng) == 4
    near = "SELECT * FROM vans.near(5, 52, 100, {}, '0')"
    whole = f"""SELECT id, r.*
                FROM whole, trajectory_near(traj, 5, 52, 100, {{}}, '0', '5 minutes', {AFTER}) r"""
    assert compare(db, near, whole, *window) == 1
