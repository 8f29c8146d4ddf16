"""The SQL in the README and the docs runs, and prints what they say."""

import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

from cluster import PROJECT, Session
from manual import assert_prints_what_it_shows, examples, needs_postgis, preparation
from samples import require_extension

pytestmark = pytest.mark.every_server

PAGES = sorted([*PROJECT.glob("*.md"), *PROJECT.glob("docs/*.md")])
TABLES = r"\i examples/tables.sql"
# They need files, clients or servers of their own.
TESTED_ELSEWHERE = {"clients", "installing", "loading", "sharding"}


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=[pytest.mark.own_server] * needs_postgis(page))
        for page in PAGES
        if examples(page) and page.stem not in TESTED_ELSEWHERE
    ],
)
def test_a_page_runs_in_an_empty_database_and_prints_what_it_shows(
    empty_database: Callable[..., Session], page: Path, tmp_path: Path
) -> None:
    db = empty_database()
    if needs_postgis(page):
        require_extension(db, "postgis")
    (tmp_path / "examples").symlink_to(PROJECT / "examples")
    db.psql(preparation(page), tmp_path)
    assert_prints_what_it_shows(db, page, tmp_path)


def test_the_demo_writes_its_picture_and_its_page(db: Session, tmp_path: Path) -> None:
    db.psql(r"\i examples/fleet.sql")
    db.psql(
        f"\\set picture map.svg\n\\set page week.html\n\\i {PROJECT}/examples/demo.sql", tmp_path
    )
    assert "van-1 on 5 August" in (tmp_path / "map.svg").read_text()
    assert "<h2><bdi>van-3" in (tmp_path / "week.html").read_text()


def test_the_scheduled_report_is_of_last_week(
    empty_database: Callable[..., Session], tmp_path: Path
) -> None:
    db = empty_database()
    db.psql(TABLES)
    db.run("INSERT INTO gps VALUES ('van-9', now() - interval '7 days', 5, 52)")
    (script,) = examples(PROJECT / "docs/report.md", "sh")
    path = f"{db.cluster.programs}:{os.environ['PATH']}"
    environment = db.cluster.environment | {"PATH": path, "PGDATABASE": db.database}
    subprocess.run(["sh", "-ec", script.code], cwd=tmp_path, env=environment, check=True)
    page = (tmp_path / "week.html").read_text()
    assert page.startswith("<!DOCTYPE html>") and "<h2><bdi>van-9" in page
    assert re.search(r"<b>Mon [^<]*, 00:00</b> to <b>Mon [^<]*, 00:00</b>", page)


def test_the_reference_has_a_signature_for_each_function_with_named_arguments() -> None:
    manual = "".join((PROJECT / f"docs/{page}.md").read_text() for page in ("reference", "postgis"))
    scripts = "".join(path.read_text() for path in PROJECT.glob("sql/*.sql"))
    named = re.findall(r"^CREATE (?:FUNCTION|AGGREGATE) (\w+)\(\s*(\w+) ", scripts, re.MULTILINE)
    assert len(named) > 40
    assert [name for name, _ in named if not re.search(rf"^`{name}\(", manual, re.MULTILINE)] == []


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


def test_the_stops_that_were_simulated_are_found(
    empty_database: Callable[..., Session],
) -> None:
    db = empty_database()
    db.psql(TABLES)
    # A van sends a fix every 30 seconds, and its first after a call is already under way.
    assert db.row("""
        SELECT count(*) > 30, count(*) = count(start_time)
        FROM plan JOIN tracks USING (device)
        LEFT JOIN trajectory_stops(traj)
               ON start_time BETWEEN arrives - interval '1 minute' AND arrives + interval '1 minute'
              AND end_time BETWEEN leaves - interval '1 minute' AND leaves + interval '1 minute'
              AND abs(x - lon) < 0.0005 AND abs(y - lat) < 0.0005
        WHERE device LIKE 'van-%' AND leaves - arrives >= '6 minutes'
    """) == (True, True)
