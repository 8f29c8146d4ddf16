"""The guides run on real tracks too, and what they say of those tracks is true."""

import re
from pathlib import Path

import pytest

import real
from cluster import PROJECT, Session
from manual import examples, needs_postgis
from samples import require_extension

pytestmark = [pytest.mark.own_server, pytest.mark.usefixtures("load_real")]
ANIMALS, SHIPS = PROJECT / "docs/animals.md", PROJECT / "docs/ships.md"
MOVEBANK = "O_ASSEN-gps-2019.csv.gz"


def follow(db: Session, guide: Path, file: str) -> None:
    """Runs the whole guide, with a real file in place of the simulated one."""
    if needs_postgis(guide):
        require_extension(db, "postgis")
    script = "".join(example.code for example in examples(guide))
    script, count = re.subn(r"(?<=\\lo_import ).*", file, re.sub(r"\\i .*", "", script))
    assert count == 1
    db.psql(script, real.DATA)


def test_the_stop_time_in_new_york_is_assumed_as_the_guide_says(db: Session) -> None:
    follow(db, SHIPS, "ais_ny_harbor.csv.gz")
    share = "date_part('epoch', sum(assumed)) / date_part('epoch', sum(duration))"
    assert db.value("SELECT objects FROM ships.status") == 140
    percent = round(100 * db.value(f"SELECT {share} FROM ships.stops"))
    assert f"{percent}% of the stop time was assumed" in " ".join(SHIPS.read_text().split())


def test_thinning_changes_the_share_of_travel_as_the_guide_says(db: Session) -> None:
    follow(db, ANIMALS, MOVEBANK)
    db.run("""
        CREATE INDEX ON hourly (id, t);
        SELECT hotspot_create_fleet('thinned', 'hourly', 'id', 't', 'x', 'y', settings)
        FROM birds.status""")
    db.run("CALL thinned.refresh()")
    share = """
        SELECT round(100 * date_part('epoch', sum(trip_duration))
                         / date_part('epoch', sum(trip_duration + stop_duration)))::integer
        FROM {}.summary() WHERE id = '5515867'"""
    dense, sparse = (db.value(share.format(fleet)) for fleet in ["birds", "thinned"])
    assert f"from {dense}% to {sparse}%" in " ".join(ANIMALS.read_text().split())


def test_sites_keep_their_numbers_as_data_grows(db: Session) -> None:
    follow(db, ANIMALS, MOVEBANK)
    sites = "SELECT * FROM birds.sites ORDER BY site::integer"
    before = db.rows(sites)
    real.load(db, "oystercatchers")
    db.run("INSERT INTO tags SELECT *, true FROM oystercatchers WHERE t < '2019-01-01'")
    db.run("CALL birds.refresh()")
    (code,) = [example.code for example in examples(ANIMALS) if "birds.sites" in example.code]
    db.run(code.split(";")[0])
    after = db.rows(sites)
    assert after[: len(before)] == before and len(after) > len(before) > 1
    assert db.value("SELECT count(DISTINCT site) FROM birds.places(max_count => 20)") == 20
