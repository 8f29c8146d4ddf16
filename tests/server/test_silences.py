"""trajectory_silences, and visits that say how much of each was seen."""

from datetime import timedelta

import pytest

from cluster import Session
from samples import REST, at, build, require_extension

AIS = "trajectory_settings('ais')"
# It moves for an hour, is silent for two near its last fix, and then for three far from it.
SHIP = [(0, -9000, 0), (3600, 0, 0), (10800, 300, 400), (10860, 300, 500), (21660, 3300, 4500)]
# In the square of side 20 round the origin from 10 s to 130 s, and from 170 s to 2010 s.
YARD = [
    (0, -20, 0),
    (20, 0, 0),
    (120, 0, 0),
    (150, 30, 0),
    (180, 0, 0),
    (2000, 0, 0),
    (2020, 20, 0),
]


def seconds(count: int) -> timedelta:
    return timedelta(seconds=count)


def test_every_field_of_a_silence(db: Session) -> None:
    track = build(db, SHIP, AIS)
    assert db.rows(
        "SELECT * FROM trajectory_silences(%s, %s, 'infinity', '1 min')", track, at(3590)
    ) == [
        ("move", at(3590), at(3600), seconds(10), 9000, -9000, 0, 0),
        ("wait", at(3600), at(10800), seconds(7200), 500, 0, 0, 0),
        ("gap", at(10860), at(21660), seconds(10800), 5000, 300, 500, 0),
    ]
    longer = "SELECT kind FROM trajectory_silences(%s, min_duration => '2 hours')"
    assert db.column(longer, track) == ["gap"]


@pytest.mark.parametrize(
    "call",
    [
        "trajectory_near(traj, 0, 0, 10, {})",
        "trajectory_visits(traj, '(-10,-10),(10,10)', {})",
        pytest.param(
            "trajectory_within(traj, ST_MakeEnvelope(-10, -10, 10, 10), {})",
            marks=pytest.mark.own_server,
        ),
    ],
)
def test_every_field_of_a_joined_visit(db: Session, call: str) -> None:
    if "within" in call:
        require_extension(db, "postgis")
        db.run("CREATE EXTENSION hotspot_postgis CASCADE")
    db.run("CREATE TABLE yard AS SELECT %s::trajectory AS traj", build(db, YARD))

    def rows(arguments: str) -> list[tuple[object, ...]]:
        return db.rows(f"SELECT v.* FROM yard, {call.format(arguments)} v")

    ever = "'-infinity', 'infinity'"
    assert len(rows(f"{ever}, max_absence => '0'")) == 2
    assert rows(ever) == [(at(10), at(2010), seconds(2000), 4, seconds(1820), seconds(1960))]
    assert rows(f"{ever}, '121 s', '39 s', '1 hour'") == [
        (at(170), at(2010), seconds(1840), 2, seconds(0), seconds(1840))
    ]
    assert rows(f"'{at(100)}', '{at(200)}', '30 minutes'") == [
        (at(100), at(200), seconds(100), 2, seconds(20), seconds(60))
    ]
    assert rows("NULL, 'infinity', '0'") == []


def test_bad_lengths_of_time_are_named(db: Session) -> None:
    near = f"trajectory_near('{REST}', 0, 0, 5, '2030-01-01', 'infinity', {{}})"
    for bad in ["NULL", "'-1 s'", "'1 month'"]:
        for call, name in {
            f"trajectory_silences('{REST}', min_duration => {bad})": "min_duration",
            near.format(bad): "min_duration",
            near.format(f"'0', {bad}"): "max_absence",
            near.format(f"'0', assumed_after => {bad}"): "assumed_after",
        }.items():
            if bad == "NULL" and ("silences" in call or name == "assumed_after"):
                continue
            error = db.error(f"SELECT {call}")
            assert error.sqlstate == "22023" and name in error.message_primary, call
