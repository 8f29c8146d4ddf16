"""The recipes of docs/loading.md."""

import csv
import gzip
import subprocess
from datetime import UTC, datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest

import real
from cluster import PROJECT, Session
from manual import examples

LOADING = PROJECT / "docs/loading.md"


def test_loading_a_csv_file(db: Session, tmp_path: Path) -> None:
    (tmp_path / "gps.csv").write_text(
        "id,t,lon,lat\r\na,2024-01-01T01:00:00+01:00,5,52\r\na,2024-01-01 00:05Z,,\r\n"
        '"a",2024-01-01 00:10Z,5.0001,52\r\n'
    )
    db.psql(examples(LOADING)[0].code, tmp_path)
    assert db.row("SELECT device, duration::text FROM routes, hotspot(traj)") == ("a", "00:10:00")


@pytest.mark.usefixtures("load_real")
def test_loading_a_movebank_export(db: Session, tmp_path: Path) -> None:
    text = gzip.decompress((real.DATA / "O_ASSEN-gps-2019.csv.gz").read_bytes()).decode()
    (tmp_path / "movebank.csv").write_text(text)
    db.psql("SET TimeZone = 'Asia/Tokyo';\n" + examples(LOADING)[1].code, tmp_path)
    expected = {
        (
            row["individual-local-identifier"],
            datetime.fromisoformat(row["timestamp"]).replace(tzinfo=UTC),
            float(row["location-long"]),
            float(row["location-lat"]),
        )
        for row in csv.DictReader(text.splitlines())
        if row["visible"].lower() == "true" and row["location-long"]
    }
    assert (
        expected
        and set(db.rows("SELECT bird, t, x, y FROM birds, trajectory_points(traj)")) == expected
    )


@pytest.mark.own_server
@pytest.mark.usefixtures("load_real")
def test_loading_a_gpx_file(db: Session, tmp_path: Path) -> None:
    (tmp_path / "walk.gpx").symlink_to(real.DATA / "korita-zbevnica.gpx")
    subprocess.run(["sh", "-ec", examples(LOADING, "sh")[0].code], cwd=tmp_path, check=True)
    db.psql("SET TimeZone = 'Asia/Tokyo';\n" + examples(LOADING)[2].code, tmp_path)
    expected = {
        (datetime.fromisoformat(time.text), float(point.attrib["lon"]), float(point.attrib["lat"]))
        for point in ElementTree.parse(tmp_path / "walk.gpx").iterfind(".//{*}trkpt")
        for time in point.iterfind("{*}time")
    }
    assert (
        expected and set(db.rows("SELECT t, x, y FROM walks, trajectory_points(traj)")) == expected
    )
