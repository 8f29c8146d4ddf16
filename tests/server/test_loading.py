"""The recipes of docs/loading.md."""

import csv
import gzip
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

import real
from cluster import PROJECT, Session
from files import FIXES, PLAIN, START
from manual import examples

LOADING = PROJECT / "docs/loading.md"
# A recipe may depend on neither setting.
FOREIGN_SESSION = "SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'SQL, DMY';\n"
MOVEBANK = (
    "visible,location-lat,location-long,heading,timestamp,individual-local-identifier\n"
    'true,52.5,5.25,12,2024-02-01 20:30:00.000,"007"\n'
    'false,10,10,12,2024-02-01 20:35:00.000,"007"\n'
    'true,,,,2024-02-01 20:36:00.000,"007"\n'
    'TRUE,-33.75,-70.5,,2024-02-01 20:40:00.000,"Zoë"\n'
)
USABLE = "SELECT * FROM movebank WHERE x IS NOT NULL"


def block(word: str) -> str:
    (code,) = [example.code for example in examples(LOADING) if word in example.code]
    return code


def fixes(db: Session, table: str, name: str) -> list[Any]:
    """Every fix, and a row of NULLs for each object that has none."""
    return db.rows(
        f"SELECT {name}, t, x, y FROM {table} LEFT JOIN trajectory_points(traj) ON true"
        " ORDER BY 1, 2"
    )


def of_fleet(db: Session, fleet: str) -> list[Any]:
    return fixes(db, f"{fleet}.tracks('-infinity', 'infinity')", "id")


def test_an_ordinary_user_goes_from_files_to_a_fleet(
    owned: tuple[Session, str, Session], tmp_path: Path
) -> None:
    admin, owner, db = owned
    db.run("CREATE EXTENSION hotspot")
    (tmp_path / "gps.csv").write_text(PLAIN)
    (tmp_path / "more.csv.gz").write_bytes(gzip.compress(PLAIN.replace(" 20:", " 21:").encode()))
    script = f"SET ROLE {owner};" + FOREIGN_SESSION + block("gps.csv") + block("problems")
    assert re.search(r"007 .* 5.25 .* 52.5", admin.psql(script, tmp_path))
    assert of_fleet(db, "vans") == FIXES
    assert db.value("SELECT count(*) FROM pg_largeobject_metadata") == 0
    admin.psql(f"SET ROLE {owner};\n" + block("more.csv.gz"), tmp_path)
    later = [(name, t + timedelta(hours=1), x, y) for name, t, x, y in FIXES]
    assert of_fleet(db, "vans") == sorted(FIXES + later)


@pytest.mark.own_server
@pytest.mark.parametrize(
    ("case", "old", "text", "expected"),
    [
        ("The times", "hotspot_read_csv(lo_get(:file))", "id,t,x,y\nme,2024-02-01 21:30,1,2", 1),
        ("The file", "id AS device", "t,x,y\n2024-02-01 20:30,1,2", 1),
        ("The coordinates", "'vehicle'", "id,t,x,y\nme,2024-02-01 20:30,155000.5,2", 155000.5),
    ],
)
def test_adapting_the_recipe(
    db: Session, tmp_path: Path, case: str, old: str, text: str, expected: float
) -> None:
    (new,) = re.findall(rf"^\| {case}.*?\| `(.*?)`", LOADING.read_text(), re.MULTILINE)
    (tmp_path / "gps.csv").write_text(text)
    db.psql(FOREIGN_SESSION + block("gps.csv").replace(old, new), tmp_path)
    assert of_fleet(db, "vans") == [("me", START, expected, 2)]


def test_the_table_of_times_in_the_manual(db: Session) -> None:
    page = (PROJECT / "docs/reference.md").read_text()
    rows = re.findall(r"^\| .*such as `([^`]*)`[^`]*\| `(t_\w+ => .*)` \|", page, re.MULTILINE)
    assert len(rows) == 5
    for time, argument in rows:
        file = f"t,x,y\n{time},1,2".encode()
        assert db.value(f"SELECT t FROM hotspot_read_csv(%s, {argument})", file) == START


def test_a_movebank_export_without_its_outliers(db: Session, tmp_path: Path) -> None:
    (tmp_path / "movebank.csv").write_text(MOVEBANK)
    db.psql(FOREIGN_SESSION + block("movebank.csv"), tmp_path)
    assert db.rows(f"{USABLE} ORDER BY id") == FIXES


@pytest.mark.own_server
@pytest.mark.usefixtures("load_real")
def test_a_real_movebank_export(db: Session, tmp_path: Path) -> None:
    path = real.DATA / "O_ASSEN-gps-2019.csv.gz"
    (tmp_path / "movebank.csv").symlink_to(path)
    db.psql(FOREIGN_SESSION + block("movebank.csv"), tmp_path)
    expected = {
        (
            row["individual-local-identifier"],
            datetime.fromisoformat(row["timestamp"]).replace(tzinfo=UTC),
            float(row["location-long"]),
            float(row["location-lat"]),
        )
        for row in csv.DictReader(gzip.decompress(path.read_bytes()).decode().splitlines())
        if row["visible"].lower() == "true" and row["location-long"]
    }
    assert expected and set(db.rows(USABLE)) == expected


def test_a_gpx_file_with_a_track_that_has_no_times(db: Session, tmp_path: Path) -> None:
    (tmp_path / "walk.gpx").write_text(
        '<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
        '<trk><trkseg><trkpt lat="52.5" lon="5.25"><time>2024-02-01T21:30:00+01:00</time></trkpt>'
        '<trkpt lat="52" lon="5"/></trkseg></trk>'
        '<trk><trkseg><trkpt lat="52" lon="5"/></trkseg></trk></gpx>'
    )
    db.psql(FOREIGN_SESSION + block("walk.gpx"), tmp_path)
    assert of_fleet(db, "walks") == [("1", START, 5.25, 52.5)]
    assert db.value("SELECT count(*) FROM walks.problems") > 0
    assert len(block("walk.gpx").splitlines()) == 6


@pytest.mark.own_server
@pytest.mark.usefixtures("load_real")
def test_a_real_gpx_file(db: Session, tmp_path: Path) -> None:
    (tmp_path / "walk.gpx").symlink_to(real.DATA / "korita-zbevnica.gpx")
    db.psql(FOREIGN_SESSION + block("walk.gpx"), tmp_path)
    expected = {
        (datetime.fromisoformat(time.text), float(point.attrib["lon"]), float(point.attrib["lat"]))
        for point in ElementTree.parse(tmp_path / "walk.gpx").iterfind(".//{*}trkpt")
        for time in point.iterfind("{*}time")
    }
    assert expected and {fix[1:] for fix in of_fleet(db, "walks")} == expected
