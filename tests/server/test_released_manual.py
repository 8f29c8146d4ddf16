"""What users have copied from the manual of release 0.2.0 still prints what that manual showed.

The SQL never changes. A release may refine the rule for stops, and 0.3.0 moved four totals by a
second, so the outputs have those.
"""

from collections.abc import Callable
from pathlib import Path

import pytest

from cluster import PROJECT, Session
from manual import assert_prints_what_it_shows, needs_postgis
from samples import require_extension

MANUAL = PROJECT / "tests/released/manual-0.2.0"


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=[pytest.mark.own_server] * needs_postgis(page))
        for page in sorted(MANUAL.glob("*.md"))
    ],
)
def test_a_page_after_the_upgrade(
    empty_database: Callable[..., Session], page: Path, tmp_path: Path
) -> None:
    db = empty_database()
    if needs_postgis(page):
        require_extension(db, "postgis")
    db.run("CREATE EXTENSION hotspot VERSION '0.2.0'")
    db.psql(f"\\i {MANUAL}/tables.sql")
    db.run("ALTER EXTENSION hotspot UPDATE")
    assert_prints_what_it_shows(db, page, tmp_path)
