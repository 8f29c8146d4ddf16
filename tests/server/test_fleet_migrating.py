"""A fleet of 0.3.0 gets today's layout, with its archive, its grants and its users' views."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fleets
from cluster import PROJECT, Cluster, Session, wait_until

pytestmark = pytest.mark.every_server

ASKED = [
    *["timeline", "stops", "trips", "latest", "problems", "status", "tracks()", "longest_stay()"],
    *["timeline()", "summary()", "near(5, 52, 900)", "places()", "encounters(900)", "report()"],
    "verify('-infinity', 'infinity')",
]
CATALOG = """
    SELECT replace(line, %(name)s::text, '') FROM (
        SELECT concat_ws(' ', relname, relkind, relrowsecurity, reloptions, attname,
                         atttypid::regtype, attnotnull, attstattarget, pg_get_expr(adbin, adrelid),
                         pg_get_viewdef(c.oid), pg_get_indexdef(c.oid), obj_description(c.oid))
        FROM pg_class c
        LEFT JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
        LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
        WHERE relnamespace = %(name)s::text::regnamespace
        UNION ALL
        SELECT pg_get_functiondef(oid) FROM pg_proc
        WHERE pronamespace = %(name)s::text::regnamespace AND proname <> 'first_arguments'
        UNION ALL
        SELECT tablename || qual FROM pg_policies
        WHERE schemaname::regnamespace = %(name)s::text::regnamespace
    ) AS everything (line)"""


@pytest.fixture
def old(empty_database: Callable[..., Session]) -> Session:
    db = empty_database()
    db.psql((PROJECT / "tests/released/fleet--0.3.0.sql").read_text())
    db.run("DROP SCHEMA everyone CASCADE")
    return db


def test_it_becomes_what_a_new_fleet_is(old: Session) -> None:
    old.run("ANALYZE")
    old.run("CALL vans.refresh()")
    fleets.create(old, "anew")
    migrated, new = (
        {line for (line,) in old.connection.execute(CATALOG.encode(), {"name": name})}
        for name in ["vans", "anew"]
    )
    assert migrated == new
    samples = "SELECT FROM pg_stats WHERE schemaname = 'vans' AND attname IN ('id', 'x', 'y')"
    assert old.rows(samples) == []
    fleets.Feed(old).catch_up()


def test_users_views_and_grants_stay(old: Session) -> None:
    reader = f"{old.database}_reader"
    old.run(f"""CREATE ROLE {reader}; GRANT USAGE ON SCHEMA vans TO {reader};
                GRANT SELECT ON ALL TABLES IN SCHEMA vans TO {reader};
                REVOKE EXECUTE ON FUNCTION vans.places FROM PUBLIC""")
    for number, asked in enumerate(ASKED):
        old.run(f"""CREATE VIEW v{number} WITH (security_barrier) AS SELECT * FROM vans.{asked};
                    GRANT SELECT ON v{number} TO {reader}""")
    old.run("""CREATE FUNCTION visited() RETURNS bigint
               RETURN (SELECT count(*) FROM vans.near(5, 52, 900))""")
    old.run("CALL vans.refresh()")
    for number, asked in enumerate(ASKED):
        found, expected = old.rows(f"TABLE v{number}"), old.rows(f"SELECT * FROM vans.{asked}")
        assert len(found) == len(expected), asked
        if "report" not in asked:
            assert set(found) == {row[: len(found[0])] for row in expected}, asked
    assert old.value("SELECT visited()") > 0
    assert (
        old.value("SELECT count(*) FROM pg_class WHERE reloptions = '{security_barrier=true}'")
        >= 15
    )
    old.run(f"SET ROLE {reader}")
    for number, asked in enumerate(ASKED):
        if asked.startswith(("places", "verify")):
            assert old.error(f"TABLE v{number}").sqlstate == "42501"
        else:
            assert old.rows(f"TABLE v{number}"), asked


def test_a_materialized_view_is_named_and_nothing_changes(old: Session) -> None:
    old.run("CREATE MATERIALIZED VIEW frozen AS SELECT * FROM vans.longest_stay() WITH NO DATA")
    assert "view public.frozen" in (old.error("CALL vans.refresh()").message_primary or "")
    assert old.value("SELECT layout FROM vans.fleet") == 1
    old.run("INSERT INTO gps VALUES ('van-9', '2025-03-28 06:00', 5, 52)")
    old.run("DROP MATERIALIZED VIEW frozen")
    old.run("CALL vans.refresh()")
    assert "van-9" in old.column("SELECT id FROM vans.latest") and old.warnings == []


def test_it_holds_up_no_writer_and_goes_on_after_a_cancel(old: Session) -> None:
    with (
        old.cluster.connect(old.database) as reader,
        old.cluster.connect(old.database) as keeper,
        ThreadPoolExecutor() as pool,
    ):
        # A dump holds the log, so the migration cannot take its last lock.
        reader.run("BEGIN; SELECT FROM vans.changes")
        pid = keeper.connection.info.backend_pid
        running = pool.submit(keeper.run, "CALL vans.refresh()")
        wait_until(lambda: old.value("SELECT pg_blocking_pids(%s) <> '{}'", pid))
        old.run("SET lock_timeout = '1.5s'")
        old.run("INSERT INTO gps VALUES ('van-9', '2025-03-28 06:00', 5, 52)")
        old.run("SELECT pg_cancel_backend(%s)", pid)
        assert running.exception() is not None
    assert old.value("SELECT layout FROM vans.fleet") == 1
    old.run("CALL vans.refresh()")
    fleets.assert_agrees(old, "SELECT * FROM (TABLE gps UNION TABLE purged) r WHERE t IS NOT NULL")


def test_a_rebuild_that_was_cut_off_is_finished(db: Session) -> None:
    fleets.follow(db, objects=3)
    timeline = db.rows("SELECT * FROM vans.timeline ORDER BY key")
    db.run("""UPDATE vans.fleet SET rules = 0; UPDATE vans.objects SET rules = 0 WHERE id > 1;
              UPDATE vans.timeline_rows SET fixes = 0 WHERE object > 1""")
    assert "refresh()" in (db.error("SELECT * FROM vans.tracks()").message_hint or "")
    db.run("CALL vans.refresh()")
    assert db.rows("SELECT * FROM vans.timeline ORDER BY key") == timeline


def test_a_fleet_that_exists_is_not_created_again(db: Session) -> None:
    fleets.follow(db, min_duration="3 minutes")
    fleets.create(db, min_duration="3 minutes", if_not_exists=True)
    fleets.assert_agrees(db)
    create = (
        "SELECT hotspot_create_fleet('vans', 'gps', 'id', 't', {}, min_duration => '3 min', {})"
    )
    for arguments, name in [("'y', 'x', 'vehicle'", "in x"), ("'x', 'y', 'ship'", "in settings")]:
        error = db.error(create.format(arguments, "if_not_exists => true"))
        assert name in (error.message_primary or "")


def test_reconfigure_changes_only_the_keys_that_it_is_given(db: Session) -> None:
    fleets.follow(db, fixes=5)
    settings = "SELECT settings::text FROM vans.status"
    before = db.value(settings)
    db.run("CALL vans.reconfigure('side=200')")
    assert db.value(settings) == before.replace("SIDE=100;", "SIDE=200;") != before


@pytest.mark.own_server
def test_autovacuum_gives_way_to_a_migration(programs: Path) -> None:
    slow = {"autovacuum_vacuum_cost_delay": 100, "autovacuum_vacuum_cost_limit": 1}
    with Cluster(programs) as cluster:
        cluster.create().start(autovacuum="on", autovacuum_naptime=1, **slow)
        with cluster.connect() as db:
            db.psql((PROJECT / "tests/released/fleet--0.3.0.sql").read_text())
            db.run("""DROP SCHEMA everyone CASCADE;
                      ALTER TABLE vans.strays SET (autovacuum_vacuum_threshold = 1);
                      INSERT INTO vans.strays (object, t, x, y)
                      SELECT -1, to_timestamp(i), 0, 0 FROM generate_series(1, 100000) i;
                      DELETE FROM vans.strays WHERE object = -1""")
            vacuum = "SELECT FROM pg_stat_activity WHERE query LIKE 'autovacuum:%vans.strays'"
            wait_until(lambda: db.rows(vacuum))
            db.run("SET statement_timeout = '30s'")
            db.run("CALL vans.refresh()")
            assert "canceling autovacuum task" in cluster.log()
