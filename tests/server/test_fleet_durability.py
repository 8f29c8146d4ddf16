"""A fleet through dumps, upgrades and replication, and under a scheduler."""

from pathlib import Path

import pytest

from cluster import Cluster, Session, installations, major_version, wait_until
from fleets import COLUMNS, START, assert_agrees, create, follow, insert, roam
from samples import require_extension


def with_archive_and_pending_changes(db: Session) -> None:
    """`copied` has the rows that should count after the next refresh."""
    follow(db, filter="y > 0")
    db.run(f"CALL vans.archive(timestamptz '{START}' + '1 hour')")
    db.run(
        """CREATE TABLE copied AS TABLE gps;
           DELETE FROM gps WHERE t < (SELECT archived_before FROM vans.status)"""
    )
    for table in ["gps", "copied"]:
        insert(db, roam(3, 100, 3), table)
        db.run(f"DELETE FROM {table} WHERE id = 1 AND t > timestamptz '{START}' + '2 hours'")


def assert_goes_on(db: Session) -> None:
    assert db.value("SELECT pending FROM vans.status") > 0
    for table in ["gps", "copied"]:
        insert(db, roam(4, 50, 4), table)
    db.run("CALL vans.refresh()")
    assert_agrees(db, "TABLE copied")
    db.run("DROP SCHEMA vans CASCADE")
    assert db.rows("SELECT FROM pg_trigger WHERE tgrelid = 'gps'::regclass") == []


def test_dump_and_restore_by_an_ordinary_user(
    owned: tuple[Session, str, Session], tmp_path: Path
) -> None:
    admin, owner, db = owned
    db.run("CREATE EXTENSION hotspot")
    with_archive_and_pending_changes(db)
    copy, dump = f"{db.database}_copy", tmp_path / "dump"
    admin.run(f"CREATE DATABASE {copy} OWNER {owner}")
    try:
        db.cluster.client("pg_dump", "-U", owner, "-Fc", "-f", dump, db.database)
        db.cluster.client("pg_restore", "-U", owner, "--exit-on-error", "-j2", "-d", copy, dump)
        with db.cluster.connect(copy, owner) as restored:
            assert_goes_on(restored)
    finally:
        admin.run(f"DROP DATABASE {copy} (FORCE)")


def test_pg_upgrade() -> None:
    servers = sorted(installations(), key=major_version)
    with Cluster(servers[0]) as old, Cluster(servers[-1]) as new:
        with old.create("--data-checksums").start().connect() as db:
            db.run("CREATE EXTENSION hotspot")
            with_archive_and_pending_changes(db)
            # As in test_durability.py: the newest server here may refuse this option.
            db.run("UPDATE pg_attribute SET attoptions = NULL WHERE attoptions::text ~ 'pg_attver'")
        old.stop()
        new.create("--data-checksums")
        new.as_owner("pg_upgrade", "-b", old.programs, "-d", old.data, "-D", new.data, "-N")
        with new.start().connect() as db:
            assert_goes_on(db)


def test_on_a_publisher_and_on_its_subscriber(programs: Path) -> None:
    with (
        Cluster(programs) as cluster,
        cluster.create().start(wal_level="logical").connect() as source,
    ):
        source.run("CREATE DATABASE copy")
        with cluster.connect("copy") as copy:
            for db in (source, copy):
                db.run(
                    f"CREATE EXTENSION hotspot; CREATE TABLE gps ({COLUMNS}, PRIMARY KEY (id, t))"
                )
                create(db)
                db.run("CALL vans.refresh()")
            insert(source, roam(1, 200, 1))
            source.run(
                """CREATE PUBLICATION everything FOR ALL TABLES;
                   CREATE PUBLICATION fixes FOR TABLE gps"""
            )
            source.run("SELECT pg_create_logical_replication_slot('fixes', 'pgoutput')")
            copy.run(f"""CREATE SUBSCRIPTION fixes
                         CONNECTION 'host={cluster.home} dbname=postgres user=tester'
                         PUBLICATION fixes WITH (create_slot = false)""")
            content = "SELECT count(*), sum(y::numeric) FROM gps"
            for change in [
                "INSERT INTO gps SELECT 2, t, x, y FROM gps",
                "UPDATE gps SET y = y + 0.01 WHERE id = 1 AND extract(minute FROM t) < 9",
                "DELETE FROM gps WHERE id = 2 AND extract(minute FROM t) < 30",
                "TRUNCATE gps; INSERT INTO gps VALUES (3, now(), 5, 52)",
            ]:
                source.run(change)
                wait_until(lambda: copy.row(content) == source.row(content))
                for db in (source, copy):
                    db.run("CALL vans.refresh()")
                    assert_agrees(db)
            copy.run("ALTER TABLE gps ENABLE TRIGGER ALL")
            source.run("INSERT INTO gps VALUES (4, now(), 5, 52)")
            wait_until(lambda: copy.row(content) == source.row(content))
            copy.run("CALL vans.refresh()")
            assert_agrees(copy)
            assert copy.column("SELECT DISTINCT tgenabled FROM pg_trigger") == ["A"]


@pytest.mark.own_server
@pytest.mark.parametrize("background_workers", ["on", "off"])
def test_under_pg_cron(db: Session, programs: Path, background_workers: str) -> None:
    require_extension(db, "pg_cron")
    with Cluster(programs) as cluster:
        settings = {"cron.use_background_workers": background_workers, "cron.host": cluster.home}
        with (
            cluster.create().start(shared_preload_libraries="pg_cron", **settings).connect() as job
        ):
            job.run(
                f"CREATE EXTENSION hotspot; CREATE EXTENSION pg_cron; CREATE TABLE gps ({COLUMNS})"
            )
            insert(job, roam(1, 100, 1) + roam(2, 100, 2))
            create(job)
            create(job, "broken", x="x / (id - 2)")
            for fleet in ["vans", "broken"]:
                job.run(f"SELECT cron.schedule('{fleet}', '@reboot', 'CALL {fleet}.refresh()')")
        cluster.stop()
        with cluster.start(shared_preload_libraries="pg_cron").connect() as job:
            ended = """SELECT status FROM cron.job_run_details
                       WHERE status IN ('succeeded', 'failed') ORDER BY jobid"""
            wait_until(lambda: len(job.rows(ended)) == 2)
            assert job.column(ended) == ["succeeded", "failed"]
            assert_agrees(job)
            assert job.row("SELECT objects, failed FROM broken.status") == (1, 1)


@pytest.mark.slow
def test_an_object_of_over_ten_million_fixes_in_bounded_memory(db: Session) -> None:
    db.run(f"""CREATE UNLOGGED TABLE gps ({COLUMNS});
               INSERT INTO gps SELECT 1, to_timestamp(1.6e9 + i), 5 + sin(i) / 1e5, 52
               FROM generate_series(1, 10500000) i;
               CREATE INDEX ON gps (id, t)""")
    create(db, max_speed=50.0)
    with db.cluster.connect(db.database) as keeper:
        for change, fixes in [
            ("SELECT", 10_500_000),
            ("DELETE FROM gps WHERE t = to_timestamp(1.6e9 + 9)", 10_499_999),
        ]:
            db.run(change)
            keeper.run("CALL vans.refresh()")
            assert db.rows("SELECT kind, fixes FROM vans.timeline") == [("stop", fixes)]
        assert keeper.memory("VmHWM") - keeper.memory("RssShmem") < 256 << 20
    assert db.error("SELECT * FROM vans.tracks()").sqlstate == "54000"
