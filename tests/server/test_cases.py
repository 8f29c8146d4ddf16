"""Tracks with known answers: the made-up cases, and the real sets."""

import csv
import json
import re
from collections.abc import Callable
from typing import Any

import pytest

import real
from cluster import PROJECT, Session
from samples import CASES, at, build, require_extension

# Inputs of the kinds that users of other stop detectors report.
REPORTS = json.loads((PROJECT / "tests/cases/reports.json").read_text())
REPORTS += json.loads((PROJECT / "tests/cases/files.json").read_text())
REPORTS += json.loads((PROJECT / "tests/cases/model.json").read_text())
REPORTS += json.loads((PROJECT / "tests/cases/defaults.json").read_text())
WARNED = {"two_positions_at_one_instant", "not_a_number", "position_not_available"}
# Planar rows near the origin, which all fit in one square.
LIKE_DEGREES = {"one_fix", "identical_positions", "extent_equals_side"}


@pytest.mark.parametrize(("method", "share"), [("exact", 1.0), ("approximate", 0.5)])
def test_small_cases(db: Session, method: str, share: float) -> None:
    for name, case in CASES.items():
        gap = "none" if case["max_gap_s"] is None else f"{case['max_gap_s']} seconds"
        settings = f"'side={case['side']}; max_gap={gap}; method={method}'"
        db.warnings.clear()
        track = build(db, case["rows"], settings, case["lonlat"])
        assert len(db.warnings) == (name in WARNED | LIKE_DEGREES), name
        window = map(at, case["window_s"]) if case["window_s"] else ["-infinity", "infinity"]
        found = db.value(
            "SELECT date_part('epoch', (hotspot(%s, %s, %s)).duration)", track, *window
        )
        if case["duration_s"] is None:
            assert found is None, name
        else:
            assert share * case["duration_s"][0] <= found <= case["duration_s"][1], name


@pytest.mark.parametrize("name", real.SIDES)
def test_real_cases(db: Session, load_real: Callable[[str], None], name: str) -> None:
    load_real(name)
    with (real.SHARED / "cases/real.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if case["set"] == name]
    assert cases
    db.run("CREATE TABLE tracks (id text, side text, gap text, traj trajectory)")
    for id, side, gap in {(case["id"], case["side_m"], case["max_gap_s"]) for case in cases}:
        db.run(
            "INSERT INTO tracks SELECT %s, %s, %s, trajectory_agg_lonlat(t, lon, lat, %s)"
            f" FROM {name} WHERE id = %s",
            *(id, side, gap, f"side={side}; max_gap={gap or 'none'}", id),
        )
    for case in cases:
        found = db.row(
            "SELECT date_part('epoch', (hotspot(traj, t0, t1)).duration),"
            " date_part('epoch', (hotspot(other, t0, t1, side::float8)).duration)"
            " FROM tracks, trajectory_reindex(traj, 1) AS other,"
            " (VALUES (%s::timestamptz, %s::timestamptz)) AS asked (t0, t1)"
            " WHERE (id, side, gap) = (%s, %s, %s)",
            *(case[key] for key in ("t0", "t1", "id", "side_m", "max_gap_s")),
        )
        if case["least_s"]:
            assert all(float(case["least_s"]) <= s <= float(case["most_s"]) for s in found), case
        else:
            assert found == (None, None), case


def test_despiking_restores_the_stay_of_one_spike(db: Session) -> None:
    track = build(db, CASES["one_spike"]["rows"])
    stay = db.row("SELECT start_time, end_time FROM hotspot(trajectory_despike(%s, 50))", track)
    assert stay == (at(0), at(900))


def test_despiking_the_seals(db: Session, load_real: Callable[[str], None]) -> None:
    load_real("seals_aleutian")
    count = """
        WITH tracks AS (
            SELECT id, trajectory_agg_lonlat(t, lon, lat, 2000) traj FROM seals_aleutian GROUP BY 1
        ), steps AS (
            SELECT date_part('epoch', t - lag(t) OVER w) AS seconds,
                   sind((y - lag(y) OVER w) / 2) ^ 2
                   + cosd(y) * cosd(lag(y) OVER w) * sind((x - lag(x) OVER w) / 2) ^ 2 AS haversine
            FROM tracks, trajectory_points({}) WINDOW w AS (PARTITION BY id ORDER BY t))
        SELECT count(*), count(*) FILTER (WHERE 2 * 6371008 * asin(sqrt(haversine)) > 10 * seconds)
        FROM steps
    """
    fixes, fast = db.row(count.format("traj"))
    kept, still_fast = db.row(count.format("trajectory_despike(traj, 10)"))
    print(f"kept {kept} of {fixes} fixes; {still_fast} of {fast} fast steps remain")
    assert fast > 100 and still_fast <= 0.1 * fast and kept >= 0.9 * fixes


@pytest.mark.parametrize("case", REPORTS, ids=lambda case: case["name"])
def test_reported_cases(db: Session, case: dict[str, Any]) -> None:
    if "postgis" in case["sql"]:
        require_extension(db, "postgis")
    sql = case["sql"].removeprefix("BEGIN;").removesuffix("ROLLBACK;").strip()
    *setup, query = re.findall(r"(?:\$\$.*?\$\$|[^;']|'[^']*')+", sql)
    for statement in setup:
        db.run(statement)
    found = db.row(query)
    for value, (least, most) in zip(found, case["right"], strict=True):
        assert least <= value <= most, (case["story"], found)
    assert len(db.warnings) == case.get("warns", False)
