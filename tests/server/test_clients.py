"""The code of docs/clients.md, run by the clients that it is written for."""

import json
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import geopandas
import pytest

from cluster import PROJECT, SUPERUSER, Session
from manual import examples
from samples import require_extension

pytestmark = pytest.mark.own_server

CLIENTS = PROJECT / "docs/clients.md"
NODE_MODULES = PROJECT / "target/node/node_modules"
MORNING = datetime(2025, 8, 4, 8, tzinfo=UTC)
# Device, arrival, duration, longitude and latitude.
STOPS = [
    ("a", MORNING, timedelta(minutes=45), 5.0, 52.0),
    ("a", MORNING + timedelta(hours=1), timedelta(minutes=10), 5.25, 52.0),
    ("a", MORNING + timedelta(minutes=85), timedelta(minutes=90), 5.5, 52.0),
    ("b", MORNING, timedelta(minutes=20), -70.5, -33.75),
]
LONG_STOPS = [stop for stop in STOPS if stop[2] >= timedelta(minutes=15)]
BUILD = """
    SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, 'vehicle') AS traj
    FROM gps GROUP BY device
"""


def code(language: str) -> str:
    """All the page's blocks in a language, as one program."""
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", CLIENTS.read_text(), re.DOTALL))


def assert_stops(found: list[Any], expected: list[Any]) -> None:
    """Compares rows of device, arrival, seconds, longitude and latitude with the stops made."""
    assert len(found) == len(expected)
    for row, (device, arrival, duration, lon, lat) in zip(found, expected, strict=True):
        assert row[0] == device
        assert abs(row[1] - arrival) < timedelta(seconds=10)
        assert row[2] == pytest.approx(duration.total_seconds(), abs=20)
        assert row[3:] == pytest.approx((lon, lat), abs=1e-4)


def lead_to(db: Session, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PGHOST", str(db.cluster.home))
    monkeypatch.setenv("PGDATABASE", db.database)
    monkeypatch.setenv("PGUSER", SUPERUSER)


@pytest.fixture
def fleet(db: Session, monkeypatch: pytest.MonkeyPatch) -> Session:
    """The page's tables, with one dirty row, and an environment that leads to them."""
    db.run("CREATE TABLE gps (device text, seen_at timestamptz, lon float8, lat float8)")
    for device, arrival, duration, lon, lat in STOPS:
        db.run(
            "INSERT INTO gps SELECT %s, generate_series(%s, %s, '5 minutes'), %s, %s",
            *(device, arrival, arrival + duration, lon, lat),
        )
    db.run("INSERT INTO gps VALUES ('b', %s, 0, 999)", MORNING - timedelta(hours=1))
    db.run(f"CREATE TABLE tracks AS {BUILD}")
    lead_to(db, monkeypatch)
    return db


@pytest.fixture
def python(fleet: Session, capsys: pytest.CaptureFixture[str]) -> Iterator[dict[str, Any]]:
    """The variables that the page's Python leaves, and what it printed."""
    variables: dict[str, Any] = {}
    exec(code("python"), variables)
    with variables["connection"]:
        yield variables | {"printed": capsys.readouterr().out}


@pytest.fixture
def node(fleet: Session, tmp_path: Path) -> Callable[[str], tuple[Any, str]]:
    """Runs a program, and returns the JSON that it prints and its standard error."""
    if not shutil.which("node"):
        pytest.skip("Node.js is not installed")
    if not NODE_MODULES.is_dir():
        pytest.skip("node-postgres is not installed; `scripts/setup test` does that with npm")
    (tmp_path / "node_modules").symlink_to(NODE_MODULES)

    def run(program: str) -> tuple[Any, str]:
        (tmp_path / "stops.mjs").write_text(program)
        done = subprocess.run(["node", "stops.mjs"], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr

    return run


def js_with_query(sql: str) -> str:
    """The page's JavaScript, asking something else."""
    return re.sub(r"query\(.*?\n\);", f"query(`{sql}`);", code("js"), flags=re.DOTALL)


def export(db: Session, directory: Path, sql: str) -> geopandas.GeoDataFrame:
    """Makes the view, and reads back what the page's ogr2ogr command writes."""
    require_extension(db, "postgis")
    db.psql(sql)
    subprocess.run(["sh", "-ec", examples(CLIENTS, "sh")[0].code], cwd=directory, check=True)
    return geopandas.read_file(directory / "stops.gpkg", fid_as_index=True)


def test_pandas_gets_times_and_durations(python: dict[str, Any]) -> None:
    stops = python["stops"].itertuples()
    found = [(s.device, s.start_time, s.duration.total_seconds(), s.x, s.y) for s in stops]
    assert_stops(found, LONG_STOPS)
    minutes = python["time_stopped"].dt.total_seconds() / 60
    assert minutes.to_dict() == pytest.approx({"a": 45 + 90, "b": 20}, abs=0.5)


def test_geopandas_gets_points_and_squares(python: dict[str, Any]) -> None:
    points, squares = python["points"], python["squares"]
    assert list(points.geometry.x) == pytest.approx([stop[3] for stop in LONG_STOPS], abs=1e-4)
    assert list(points.geometry.y) == pytest.approx([stop[4] for stop in LONG_STOPS], abs=1e-4)
    assert all(squares.contains(point).sum() == 1 for point in points.geometry)
    equal_area = squares.to_crs("EPSG:6933")
    assert list(equal_area.area) == pytest.approx([100 * 100] * len(STOPS), rel=0.01)


def test_the_page_runs_on_the_tables_that_it_names(
    empty_database: Callable[..., Session], monkeypatch: pytest.MonkeyPatch
) -> None:
    db = empty_database()
    (command,) = re.findall(r"`(\\i .*?)`", CLIENTS.read_text())
    db.psql(command)
    lead_to(db, monkeypatch)
    variables: dict[str, Any] = {}
    exec(code("python"), variables)
    with variables["connection"]:
        assert {"van-1", "trailer"} <= set(variables["time_stopped"].index)


def test_psycopg_prints_warnings(python: dict[str, Any]) -> None:
    assert re.match("WARNING.*999", python["printed"])


def test_the_traps_in_psycopg(fleet: Session) -> None:
    assert isinstance(fleet.value("SELECT hotspot(traj) FROM tracks LIMIT 1"), str)
    count = "SELECT count(*) FROM tracks, trajectory_stops(traj, min_duration => %s)"
    assert fleet.value(count, "15") == len(STOPS)
    assert fleet.value(count, "15 minutes") == len(LONG_STOPS)
    assert fleet.error(count, 15).sqlstate == "42883"


def test_node_gets_numbers_and_geojson(node: Callable[[str], tuple[Any, str]]) -> None:
    rows, _ = node(code("js"))
    found = [
        (
            row["device"],
            datetime.fromisoformat(row["start_time"]),
            row["seconds"],
            row["x"],
            row["y"],
        )
        for row in rows
    ]
    assert_stops(found, LONG_STOPS)
    assert {row["square"]["geometry"]["type"] for row in rows} == {"Polygon"}


def test_node_prints_warnings(node: Callable[[str], tuple[Any, str]]) -> None:
    _, printed = node(js_with_query(BUILD))
    assert re.match("WARNING.*999", printed)


def test_the_traps_in_node(node: Callable[[str], tuple[Any, str]]) -> None:
    rows, _ = node(code("js").replace('"15 minutes"', "15"))
    assert len(rows) == len(STOPS)
    (row,), _ = node(
        js_with_query("""
            SELECT hotspot(traj), duration, extract(epoch FROM duration) AS seconds
            FROM tracks, hotspot(traj) WHERE device = 'b'
        """)
    )
    assert isinstance(row["hotspot"], str)
    assert (row["duration"], row["seconds"]) == ({"minutes": 20}, "1200.000000")


@pytest.mark.parametrize("kind", ["VIEW", "MATERIALIZED VIEW"])
def test_ogr2ogr_reads_the_view(fleet: Session, tmp_path: Path, kind: str) -> None:
    layer = export(fleet, tmp_path, code("sql").replace("VIEW", kind))
    found = [
        (s.device, s.start_time, s.seconds, s.geometry.x, s.geometry.y) for s in layer.itertuples()
    ]
    assert_stops(found, STOPS)
    assert layer.crs == "EPSG:4326"
    assert list(layer["id"]) == list(range(1, len(STOPS) + 1))
    assert fleet.row("SELECT type, srid FROM geometry_columns") == ("POINT", 4326)


def test_ogr2ogr_cuts_an_interval_to_whole_hours(fleet: Session, tmp_path: Path) -> None:
    layer = export(fleet, tmp_path, code("sql").replace("end_time,", "duration,"))
    assert list(layer["duration"]) == [stop[2] // timedelta(hours=1) for stop in STOPS]
