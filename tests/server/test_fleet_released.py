"""The dump of each release's fleet still opens.

Run as a script, with the environment of `scripts/test`, this writes the dump of a new release.
"""

import re
from collections.abc import Callable
from pathlib import Path

import pytest

import fleets
from cluster import PROJECT, Cluster, Session, installations

RELEASED = PROJECT / "tests/released"
# The fix of van-1 that jumps 70 km away and back.
STRAY = ("van-1", fleets.START.replace(minute=20, second=15), 6.0, 52.0)
WINDOW = "'2025-03-28 00:30', '2025-03-28 09:00'"
QUESTIONS = [
    "stops",
    f"longest_stay({WINDOW})",
    f"timeline({WINDOW})",
    f"summary({WINDOW}, 'hour')",
    f"near(5, 52, 900, {WINDOW})",
    f"places({WINDOW})",
    f"encounters(900, {WINDOW})",
]


def populate(db: Session) -> None:
    """A fleet with an archive, a stray, a skipped row, a site, a policy, removed keys and pending
    changes, and a combined one."""
    db.run("""CREATE TABLE gps (id text, t timestamptz, x float8, y float8);
              CREATE INDEX ON gps (id, t); CREATE TABLE purged (LIKE gps)""")
    rows = [row for number in (1, 2) for row in fleets.roam(f"van-{number}", 400, number, step=60)]
    fleets.insert(db, [*rows, STRAY, ("van-2", None, 5, 52)])
    fleets.create(db, max_speed=70)
    db.run("CALL vans.archive('2025-03-28 02:00')")
    db.run("""WITH gone AS (DELETE FROM gps WHERE t < '2025-03-28 02:00' RETURNING *)
              INSERT INTO purged TABLE gone""")
    db.run("CALL vans.refresh()")
    db.run("""CREATE TABLE withdrawn AS
                  SELECT * FROM gps WHERE id = 'van-2' AND t > '2025-03-28 04:00';
              DELETE FROM gps WHERE (id, t) IN (SELECT id, t FROM withdrawn)""")
    db.run("CALL vans.refresh()")
    db.run("INSERT INTO gps TABLE withdrawn; DROP TABLE withdrawn")
    db.run("CALL vans.refresh()")
    db.run("""
        INSERT INTO vans.sites (site, x, y, radius)
            SELECT 'depot', x, y, 150 FROM vans.stops ORDER BY end_time LIMIT 1;
        ALTER TABLE vans.objects ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON vans.objects USING (id = 'van-2');
        CREATE TABLE fed AS SELECT * FROM vans.feed();
        CREATE TABLE named AS SELECT key, site FROM vans.stops WHERE end_time < '2025-03-28 02:00';
        SELECT hotspot_combine_fleets('everyone', 'vans');
        DELETE FROM gps WHERE id = 'van-1' AND t BETWEEN '2025-03-28 03:00' AND '2025-03-28 04:00';
        UPDATE gps SET y = y + 0.001 WHERE id = 'van-2' AND t > '2025-03-28 05:00'""")
    fleets.insert(db, fleets.roam("van-3", 50, 3, step=60)[1:])
    db.run("""INSERT INTO gps SELECT id, seen_at + i * interval '1 minute', x, y
              FROM vans.latest, generate_series(1, 9) i WHERE id = 'van-1'""")


def version(db: Session) -> str:
    return db.value("SELECT extversion FROM pg_extension WHERE extname = 'hotspot'")


def assert_keeps_keys_sites_and_policy(db: Session) -> None:
    """The tables `fed` and `named` have what the release answered before the dump."""
    named = db.rows("TABLE named ORDER BY key")
    assert "depot" in {site for _, site in named}
    assert named == db.rows(
        "SELECT key, s.site FROM vans.stops s JOIN named USING (key) ORDER BY 1"
    )
    removed = "SELECT version, key FROM {} WHERE removed"
    assert (
        set() < set(db.rows(removed.format("fed"))) <= set(db.rows(removed.format("vans.feed()")))
    )
    followed = """SELECT key FROM (
                      SELECT DISTINCT ON (key) key, removed
                      FROM (TABLE fed UNION ALL
                            SELECT * FROM vans.feed((SELECT max(version) FROM fed))) AS sent
                      ORDER BY key, version DESC) AS last WHERE NOT removed ORDER BY 1"""
    assert db.column(followed) == db.column("SELECT key FROM vans.timeline ORDER BY 1")

    with db.connection.transaction(force_rollback=True):
        db.run("SET LOCAL ROLE pg_read_all_data")
        for question in ["timeline", "tracks()"]:
            assert db.column(f"SELECT DISTINCT id FROM vans.{question}") == ["van-2"]
    db.run("DELETE FROM vans.sites")


@pytest.mark.parametrize("dump", sorted(RELEASED.glob("fleet--*.sql")), ids=lambda path: path.stem)
def test_a_released_dump_is_restored_and_refreshed(
    empty_database: Callable[..., Session], dump: Path
) -> None:
    db = empty_database()
    db.psql(dump.read_text())
    is_outdated = dump.stem != f"fleet--{version(db)}"
    if is_outdated:
        assert "refresh()" in (db.error("SELECT * FROM vans.tracks()").message_hint or "")
    assert db.row("SELECT objects, pending > 0, archived_before FROM vans.status") == (
        2,
        True,
        fleets.START.replace(hour=2),
    )
    db.run("INSERT INTO gps VALUES ('van-3', '2025-03-28 06:00', 5, 52)")
    db.run("CALL vans.refresh()")
    if is_outdated:
        assert "combine" in (db.error("TABLE everyone.stops").message_hint or "")
        db.run("DROP SCHEMA everyone CASCADE; SELECT hotspot_combine_fleets('everyone', 'vans')")
    if dump.stem != "fleet--0.3.0":
        assert_keeps_keys_sites_and_policy(db)

    db.run("CREATE TABLE kept AS TABLE gps UNION ALL TABLE purged")
    db.run("DELETE FROM kept WHERE t IS NULL")
    fleets.assert_agrees(db, "TABLE kept")
    assert db.rows("SELECT id, rows FROM vans.problems ORDER BY id") == [("van-1", 1), ("van-2", 1)]
    fleets.create(db, "anew", "kept", max_speed=70)
    db.run("CALL anew.refresh()")
    for question in QUESTIONS:
        order = "1" if question.startswith(("latest", "places")) else "1, 2, 3"
        expected = fleets.comparable(db, f"SELECT * FROM anew.{question} ORDER BY {order}")
        for name in ["vans", "everyone"]:
            found = fleets.comparable(db, f"SELECT * FROM {name}.{question} ORDER BY {order}")
            assert expected and fleets.are_close(found, expected), (name, question)
    assert "van-3" in db.value("SELECT vans.report()")

    db.run("CALL vans.forget('-infinity', '2025-03-28 01:00', 'van-2')")
    db.run("CALL vans.reconfigure(min_duration => '10 minutes')")
    fleets.assert_agrees(db, "SELECT * FROM kept WHERE id <> 'van-2' OR t > '2025-03-28 01:00'")


if __name__ == "__main__":
    with Cluster(installations()[0]) as cluster, cluster.create().start().connect() as session:
        session.run("CREATE EXTENSION hotspot")
        populate(session)
        stem = f"fleet--{version(session)}"
        script = cluster.client("pg_dump", "--no-owner", session.database)
        # Older versions of psql do not know \restrict.
        (RELEASED / f"{stem}.sql").write_text(re.sub(r"(?m)^\\(un)?restrict .*\n", "", script))
