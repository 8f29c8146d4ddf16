"""The SQL in the README and the docs runs, and prints what they say."""

import csv
import gzip
import re
import subprocess
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest

import real
from cluster import PROJECT, Session
from manual import examples, tidy
from samples import require_extension

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
LOADING = PROJECT / "docs/loading.md"
# What `make psql` loads.
DEMO = r"""
CREATE EXTENSION hotspot;
\i examples/fleet.sql
\set picture /dev/null
\i examples/demo.sql
"""
BORDER = "-- next example --"


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/reference.md",
        "docs/recipes.md",
        "docs/daily-use.md",
        "docs/how-it-works.md",
        pytest.param("docs/postgis.md", marks=pytest.mark.own_server),
    ],
)
def test_examples_print_what_the_page_shows(
    empty_database: Callable[..., Session], page: str, tmp_path: Path
) -> None:
    db, found = empty_database(), examples(PROJECT / page)
    if "postgis" in page:
        require_extension(db, "postgis")
    if page != "README.md":
        db.psql(DEMO)
    (tmp_path / "examples").symlink_to(PROJECT / "examples")
    script = "".join(f"{example.code}\n\\echo {BORDER}\n" for example in found)
    printed = db.psql("\\pset footer off\n" + script, tmp_path).split(BORDER)
    assert found
    for example, output in zip(found, printed, strict=False):
        assert tidy(output) == tidy(example.output or ""), example.code


def test_links_lead_somewhere() -> None:
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
                ]


def test_the_recipes_find_the_stops_that_were_simulated(
    empty_database: Callable[..., Session],
) -> None:
    db = empty_database()
    db.psql(DEMO)
    # Driving in and out of the square adds less than the 24 minutes between two calls.
    assert db.row("""
        SELECT count(*) > 30, count(*) = count(start_time)
        FROM plan JOIN tracks USING (device)
        LEFT JOIN hotspots(traj, min_duration => '15 minutes')
               ON start_time BETWEEN arrives - interval '24 minutes' AND arrives
              AND end_time BETWEEN leaves AND leaves + interval '24 minutes'
              AND abs(x - lon) < 0.0005 AND abs(y - lat) < 0.0005
        WHERE device LIKE 'van-%' AND leaves - arrives >= '15 minutes'
    """) == (True, True)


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
