"""The recipes of docs/loading.md."""

import csv
import gzip
import re
import subprocess
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

import real
from cluster import PROJECT, Session
from manual import examples

# Every recipe needs ogr2ogr.
pytestmark = pytest.mark.own_server

LOADING = PROJECT / "docs/loading.md"
# A recipe may depend on neither setting.
FOREIGN_SESSION = "SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'SQL, DMY';\n"
START = datetime(2024, 2, 1, 20, 30, tzinfo=UTC)
FIXES = [("007", START, 5.25, 52.5), ("Zoë", START + timedelta(minutes=10), -70.5, -33.75)]
PLAIN = "id,t,lon,lat\n007,2024-02-01 20:30,5.25,52.5\nZoë,2024-02-01 20:40,-70.5,-33.75\n"
MOVEBANK = (
    "visible,location-lat,location-long,heading,timestamp,individual-local-identifier\n"
    'true,52.5,5.25,12,2024-02-01 20:30:00.000,"007"\n'
    'false,10,10,12,2024-02-01 20:35:00.000,"007"\n'
    'true,,,,2024-02-01 20:36:00.000,"007"\n'
    'TRUE,-33.75,-70.5,,2024-02-01 20:40:00.000,"Zoë"\n'
)


def block(word: str, language: str = "sql") -> str:
    (code,) = [example.code for example in examples(LOADING, language) if word in example.code]
    return code


def adapted(case: str) -> str:
    """The CSV script, changed as the table row that starts with `case` says."""
    row = re.search(rf"^\| {re.escape(case)}.*?\| `(.*?)` \| `(.*?)`", LOADING.read_text(), re.M)
    assert row and row[1] in block("gps.csv")
    return block("gps.csv").replace(row[1], row[2])


def with_time_format(case: str) -> str:
    return re.sub(r"ALTER TABLE.*?;", "", adapted(case), flags=re.DOTALL)


def fixes(db: Session, table: str = "routes", name: str = "device") -> list[Any]:
    """Every fix, and a row of NULLs for each object that has none."""
    return db.rows(
        f"SELECT {name}, t, x, y FROM {table} LEFT JOIN trajectory_points(traj) ON true"
        " ORDER BY 1, 2"
    )


def load_csv(db: Session, directory: Path, text: str, script: str | None = None) -> None:
    (directory / "gps.csv").write_bytes(text.encode())
    db.psql(FOREIGN_SESSION + (script or block("gps.csv")), directory)


def convert_and_load(db: Session, directory: Path, word: str) -> None:
    subprocess.run(["sh", "-ec", block(word, "sh")], cwd=directory, check=True)
    db.psql(FOREIGN_SESSION + block(f"TABLE {word}"), directory)


READABLE = {
    "plain": PLAIN,
    "lat first, among other columns": (
        'note,lat,lon,t,id\n"a, ""b""",52.5,5.25,2024-02-01 20:30,007\n'
        ",-33.75,-70.5,2024-02-01 20:40,Zoë\n"
    ),
    "capitals in the header": PLAIN.replace("id,t,lon,lat", "ID,T,Lon,LAT"),
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces around values": PLAIN.replace(",", ", ").replace("Zoë", " Zoë "),
    "blank lines": PLAIN.replace("\n", "\n\n  \n,,,\n"),
    "from Windows": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "no last newline": PLAIN.rstrip(),
    "missing values": PLAIN + "007,,5,52\n007,2024-02-01 21:00,,\n",
    "offsets": PLAIN.replace(" 20:30", "T21:30:00+01:00").replace(" 20:40", "T20:40:00.000Z"),
}


@pytest.mark.parametrize("case", READABLE)
def test_forms_of_one_csv_file_give_the_same_fixes(db: Session, tmp_path: Path, case: str) -> None:
    load_csv(db, tmp_path, READABLE[case])
    assert fixes(db) == FIXES


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2024-02-01", "01/02/2024", "time_must_be_iso_8601.*01/02/2024 20:30"),
        ("2024-02-01", "01-02-24", "time_must_be_iso_8601.*01-02-24 20:30"),
        ("2024-02-01 20:30", "1706819400", "time_must_be_iso_8601.*1706819400"),
        # PostgreSQL would read this as two hours west of Greenwich.
        ("20:30", "22:30 UTC+2", r"time_must_be_iso_8601.*UTC\+2"),
        (",lat", ",height", "'lat' not found"),
        ("id,", "Positions in February\nid,", "'id' not found"),
        ("52.5", "52.5N", "52.5N"),
    ],
)
def test_a_doubtful_file_is_refused_and_leaves_no_table(
    db: Session, tmp_path: Path, old: str, new: str, message: str
) -> None:
    with pytest.raises(RuntimeError, match=f"(?s){message}"):
        load_csv(db, tmp_path, PLAIN.replace(old, new))
    assert db.row("SELECT to_regclass('positions'), to_regclass('routes')") == (None, None)


OTHER_NAMES = "latitude,longitude,time,name\n52.5,5.25,2024-02-01 20:30,007\n"
OTHER_NAMES += "-33.75,-70.5,2024-02-01 20:40,Zoë\n"
ADAPTATIONS = {
    "Other column names": ("gps.csv", OTHER_NAMES.encode()),
    "Local times": ("gps.csv", PLAIN.replace(" 20:", " 21:").encode()),
    "Compression": ("gps.csv.gz", gzip.compress(PLAIN.encode())),
    "A name that": ("gps.txt", PLAIN.encode()),
    "`NA`": ("gps.csv", (PLAIN + "007,2024-02-01 21:00,NA,NA\n007,NA,5,52\n").encode()),
    "Windows encoding": ("gps.csv", PLAIN.encode("cp1252")),
}


@pytest.mark.parametrize("case", ADAPTATIONS)
def test_adapting_the_script(db: Session, tmp_path: Path, case: str) -> None:
    name, content = ADAPTATIONS[case]
    (tmp_path / name).write_bytes(content)
    db.psql(FOREIGN_SESSION + adapted(case), tmp_path)
    assert fixes(db) == FIXES


def test_projected_coordinates(db: Session, tmp_path: Path) -> None:
    text = "id,t,lon,lat\na,2024-02-01 20:30,155000.5,463000\n"
    load_csv(db, tmp_path, text, adapted("Projected"))
    assert fixes(db) == [("a", START, 155000.5, 463000)]


@pytest.mark.parametrize(
    "time", ["01/02/2024 20:30:00", "2/1/24 8:30 PM", "1706819400", "1706819400000"]
)
def test_a_time_is_read_once_its_format_is_named(db: Session, tmp_path: Path, time: str) -> None:
    load_csv(db, tmp_path, f"id,t,lon,lat\na,{time},5,52\n", with_time_format(f"`{time}`"))
    assert fixes(db) == [("a", START, 5, 52)]


def test_the_check_shows_the_longitude_first(db: Session, tmp_path: Path) -> None:
    load_csv(db, tmp_path, PLAIN)
    assert sorted(db.rows(block("trajectory_info"))) == [
        (name, 1, t, t, f"({lon},{lat}),({lon},{lat})") for name, t, lon, lat in FIXES
    ]


def test_a_real_csv_file_loses_no_row(
    db: Session, tmp_path: Path, load_real: Callable[[str], None]
) -> None:
    load_real("ais_suez")
    (tmp_path / "gps.csv.gz").symlink_to(real.DATA / "ais_suez.csv.gz")
    db.psql(FOREIGN_SESSION + adapted("Compression"), tmp_path)
    expected = sorted(db.rows("TABLE ais_suez"))
    assert expected and sorted(db.rows("TABLE positions")) == expected


@pytest.mark.parametrize("separator", [",", ", ", ";"])
def test_a_movebank_export_with_other_columns(db: Session, tmp_path: Path, separator: str) -> None:
    text = MOVEBANK.replace('"', "").replace(",", separator)
    (tmp_path / "movebank.csv").write_bytes(re.sub(" +,", ",", text).encode())
    convert_and_load(db, tmp_path, "movebank")
    assert fixes(db, "animals", "animal") == FIXES


def test_a_movebank_export_with_rewritten_dates_is_refused(db: Session, tmp_path: Path) -> None:
    (tmp_path / "movebank.csv").write_bytes(MOVEBANK.replace("2024-02-01", "01/02/2024").encode())
    with pytest.raises(RuntimeError, match="(?s)time_must_be_iso_8601.*01/02/2024"):
        convert_and_load(db, tmp_path, "movebank")


@pytest.mark.usefixtures("load_real")
def test_a_real_movebank_export(db: Session, tmp_path: Path) -> None:
    text = gzip.decompress((real.DATA / "O_ASSEN-gps-2019.csv.gz").read_bytes()).decode()
    (tmp_path / "movebank.csv").write_text(text)
    convert_and_load(db, tmp_path, "movebank")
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
    assert expected and set(fixes(db, "animals", "animal")) == expected


def test_a_gpx_file_with_a_track_that_has_no_times(db: Session, tmp_path: Path) -> None:
    (tmp_path / "walk.gpx").write_text(
        '<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
        '<trk><trkseg><trkpt lat="52.5" lon="5.25"><time>2024-02-01T21:30:00+01:00</time></trkpt>'
        '<trkpt lat="52" lon="5"/></trkseg></trk>'
        '<trk><trkseg><trkpt lat="52" lon="5"/></trkseg></trk></gpx>'
    )
    convert_and_load(db, tmp_path, "gpx")
    assert fixes(db, "walks", "track") == [(0, START, 5.25, 52.5), (1, None, None, None)]


@pytest.mark.usefixtures("load_real")
def test_a_real_gpx_file(db: Session, tmp_path: Path) -> None:
    (tmp_path / "walk.gpx").symlink_to(real.DATA / "korita-zbevnica.gpx")
    convert_and_load(db, tmp_path, "gpx")
    expected = {
        (datetime.fromisoformat(time.text), float(point.attrib["lon"]), float(point.attrib["lat"]))
        for point in ElementTree.parse(tmp_path / "walk.gpx").iterfind(".//{*}trkpt")
        for time in point.iterfind("{*}time")
    }
    assert (
        expected and set(db.rows("SELECT t, x, y FROM walks, trajectory_points(traj)")) == expected
    )
