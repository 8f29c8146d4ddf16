"""SQL and data that several tests share."""

import json
from datetime import UTC, datetime, timedelta
from typing import Any

import pytest

from cluster import PROJECT, Session

ORIGIN = datetime(2024, 1, 1, tzinfo=UTC)
CASES = {c["name"]: c for c in json.loads((PROJECT / "tests/cases/small.json").read_text())}

# At rest from 01:00 to 03:00. Before and after, it covers a side in 36 seconds.
REST = (
    "SIDE=10;[POINT(-1000 0)@2024-01-01 00:00:00+00, POINT(0 0)@2024-01-01 01:00:00+00,"
    " POINT(0 0)@2024-01-01 03:00:00+00, POINT(1000 0)@2024-01-01 04:00:00+00]"
)
PARALLEL = """
    SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
    SET min_parallel_table_scan_size = 0; SET max_parallel_workers_per_gather = 2;
"""
# Every question with a window, and an argument for each of their names.
CALLS = [
    "hotspot({traj}, {t0}, {t1})",
    "hotspot({traj}, {t0}, {t1}, {side})",
    "hotspot_during({traj}, {during}, {side})",
    "hotspots({traj}, {t0}, {t1}, {least}, {count}, {side})",
    "hotspot_by_period({traj}, {period}, {t0}, {t1}, {zone}, {side})",
    "hotspot_total({traj}, {t0}, {t1}, {side}, {tolerance})",
    "hotspot_agg({traj}, {t0}, {t1}, {side})",
    "trajectory_stops({traj}, {t0}, {t1}, {least}, {absence}, {side})",
    "trajectory_timeline({traj}, {t0}, {t1}, {least}, {absence}, {side})",
    "trajectory_trips({traj}, {t0}, {t1}, {least}, {absence}, {side}, {absence})",
    "trajectory_places({traj}, {t0}, {t1}, {count}, {least}, {absence}, {side})",
    "trajectory_near({traj}, {x}, {x}, {radius}, {t0}, {t1}, {least}, {absence}, {least})",
    "trajectory_visits({traj}, {area}, {t0}, {t1}, {least}, {absence}, {least})",
    "trajectory_silences({traj}, {t0}, {t1}, {least})",
    "trajectory_encounters({traj}, {traj}, {radius}, {t0}, {t1}, {least}, {absence})",
    "trajectory_points({traj}, {t0}, {t1})",
    "trajectory_stats({traj}, {t0}, {t1})",
    "trajectory_at({traj}, {t0})",
    "trajectory_slice({traj}, {t0}, {t1})",
    "trajectory_geojson({traj}, {t0}, {t1})",
    "trajectory_mfjson({traj}, {t0}, {t1})",
    "trajectory_map({traj}, {t0}, {t1}, {period}, {zone}, {side}, {count})",
]
ARGUMENTS = {
    "traj": REST,
    "t0": "2024-01-01 00:30",
    "t1": "2024-01-01 02:00",
    "side": "25",
    "during": "[2024-01-01 00:30, 2024-01-01 02:00)",
    "least": "1 minute",
    "absence": "2 minutes",
    "x": "0",
    "radius": "5",
    "count": "2",
    "period": "hour",
    "zone": "UTC",
    "tolerance": "0.1",
    "area": "(-5,-5),(5,5)",
}
LITERALS = {name: f"'{value}'" for name, value in ARGUMENTS.items()}
# The same, for all of the column `traj`.
WHOLE = LITERALS | {"traj": "traj", "t0": "'-infinity'", "t1": "'infinity'", "during": "'(,)'"}
# Two long edges side by side, which no square can hold both of. `hotspot_total` never ends.
LANES = """'SIDE=1;[POINT(0 0)@2000-01-01, POINT(1e12 1e12)@100000-01-01,
    POINT(1e12 1000000000009)@100000-01-01 00:00:00.000001, POINT(0 9)@198000-01-01]'"""


def at(seconds: float) -> datetime:
    return ORIGIN + timedelta(seconds=seconds)


def walk(count: int, objects: int = 1) -> str:
    """A query for rows of id, t, x and y: a fix a second, at a pace that comes and goes."""
    return f"""
        SELECT id, timestamptz '2024-01-01 00:00+00' + i * interval '1 second' AS t,
               round(i / 2.0 + 500 * sin(i / 1000.0) + 90 * sin(i / 7001.0 + id)) / 4 AS x,
               round(3000 * cos(i / 5003.0) + hashint4(i) % 8) / 4 AS y
        FROM generate_series(0, {count - 1}) i, generate_series(1, {objects}) id
    """


def store_walk(db: Session, count: int, objects: int = 1) -> None:
    """Makes the tables `fixes` and `tracks`."""
    db.run(f"CREATE TABLE fixes AS {walk(count, objects)}")
    db.run(
        "CREATE TABLE tracks AS SELECT id, trajectory_agg(t, x, y, 20) traj FROM fixes GROUP BY 1"
    )


def build(db: Session, rows: list[Any], arguments: str = "10", lonlat: bool = False) -> str | None:
    """The text of the trajectory of rows of seconds, x and y."""
    columns = [
        [None if v is None else float(v) for v in column] for column in zip(*rows, strict=True)
    ]
    aggregate = "trajectory_agg_lonlat" if lonlat else "trajectory_agg"
    return db.value(
        f"SELECT {aggregate}(%s + s * interval '1 second', x, y, {arguments})"
        " FROM unnest(%s::float8[], %s::float8[], %s::float8[]) AS rows (s, x, y)",
        ORIGIN,
        *columns,
    )


def allow_raw_bytes(db: Session) -> None:
    """Adds `raw(trajectory)` and `cooked(bytea)`, which only a superuser can."""
    for signature in ["raw(trajectory) RETURNS bytea", "cooked(bytea) RETURNS trajectory"]:
        db.run(f"CREATE FUNCTION {signature} LANGUAGE internal STRICT AS 'byteasend'")


def require_extension(db: Session, name: str) -> None:
    if not db.rows("SELECT FROM pg_available_extensions WHERE name = %s", name):
        pytest.skip(f"this server has no {name}")


def dependents_of(db: Session, owner: str) -> list[str]:
    """The objects that depend on anything that a role has made, apart from a schema."""
    return db.column(f"""
        SELECT pg_describe_object(d.classid, d.objid, 0) FROM pg_depend d, pg_shdepend s
        WHERE (d.refclassid, d.refobjid) = (s.classid, s.objid) AND s.deptype = 'o'
          AND s.refobjid = '{owner}'::regrole AND d.deptype = 'n'
          AND d.refclassid <> 'pg_namespace'::regclass""")
