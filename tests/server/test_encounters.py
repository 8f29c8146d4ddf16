"""trajectory_encounters as SQL sees it, and beside MobilityDB."""

import random
from datetime import timedelta

import pytest

from cluster import Session
from samples import REST, at, build

STANDING = [(0, 0, 0), (2000, 0, 0)]
# It passes the origin 30 to the north at 100 s, and 40 to the south at 360 s, at 1 unit a second.
PASSING = [(0, -100, 30), (200, 100, 30), (260, 100, -40), (460, -100, -40)]
ALL = "SELECT * FROM trajectory_encounters(%s, %s, 50, {})"


def seconds(count: int) -> timedelta:
    return timedelta(seconds=count)


def test_every_field_of_an_encounter(db: Session) -> None:
    pair = [build(db, rows) for rows in (STANDING, PASSING)]
    assert db.rows(ALL.format("max_absence => '189 s', assumed_after => '1 hour'"), *pair) == [
        (at(60), at(140), seconds(80), 30, at(100), 0, 15, 0, seconds(0)),
        (at(330), at(390), seconds(60), 40, at(360), 0, -20, 0, seconds(0)),
    ]
    assert db.rows(ALL.format("t0 => %s, min_duration => '330 s'"), *pair, at(135)) == [
        (at(135), at(390), seconds(255), 40, at(360), 0, -20, 0, seconds(255))
    ]
    assert db.rows(ALL.format("max_silence => '30 minutes'"), *pair) == []


def test_a_window_within_an_absence_describes_that_time(db: Session) -> None:
    standing = build(db, STANDING)
    closest = "SELECT duration, min_distance, x FROM trajectory_encounters(%s, %s, 50, %s, %s)"
    assert db.rows(closest, standing, build(db, PASSING), at(200), at(260)) == [
        (seconds(60), 100, 50)
    ]
    lost = build(
        db, [(0, 0, 0), (50, 0, 0), (300, 0, 0), (350, 0, 0)], "'side=10; max_gap=1 minute'"
    )
    assert db.rows(closest, standing, lost, at(200), at(260)) == [(seconds(60), None, None)]


def test_bad_arguments_are_named(db: Session) -> None:
    for arguments, named, has_hint in [
        (f"'SRID=3857;{REST}', 5", "0 and 3857", True),
        *((f"'{REST}', '{bad}'", bad, True) for bad in ("-1", "NaN", "Infinity")),
        (f"'{REST}', 5, max_silence => '-1 s'", "max_silence", False),
        (f"'{REST}', 5, max_silence => '1 month'", "max_silence", True),
        (f"'{REST}', 5, max_absence => NULL", "max_absence", False),
        (f"'{REST}', 5, assumed_after => '-1 s'", "assumed_after", False),
    ]:
        error = db.error(f"SELECT trajectory_encounters('{REST}', {arguments})")
        assert error.sqlstate == "22023" and named in error.message_primary, arguments
        assert bool(error.message_hint) == has_hint, arguments


@pytest.mark.own_server
def test_the_times_are_those_of_mobilitydb(db: Session) -> None:
    import pymeos  # It takes a second.

    pymeos.pymeos_initialize("UTC")
    chance, count = random.Random(1), 0
    for _ in range(60):
        walks = [
            [
                (t, chance.uniform(500, 900), chance.uniform(0, 400))
                for t in sorted(chance.sample(range(5000), chance.randint(2, 40)))
            ]
            for _ in range(2)
        ]
        a, b = (
            pymeos.TGeomPointSeq(f"[{', '.join(f'POINT({x} {y})@{at(t)}' for t, x, y in walk)}]")
            for walk in walks
        )
        distance = chance.uniform(10, 200)
        within = a.within_distance(b, distance)
        times = within and within.when_true()
        theirs = (
            [t for span in times.spans() for t in (span.lower(), span.upper())] if times else []
        )
        rows = db.rows(
            "SELECT start_time, end_time"
            " FROM trajectory_encounters(%s, %s, %s, max_absence => '0')",
            *(build(db, walk) for walk in walks),
            distance,
        )
        ours = [t for row in rows for t in row]
        for one, other in zip(ours, theirs, strict=True):
            assert abs(one - other) <= timedelta(microseconds=2)
        count += len(rows)
    assert count > 100
