"""No procedure makes a write fail or wait long, and a purge loses no row."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest

from cluster import Cluster, Session, wait_until
from fleets import COLUMNS, START, assert_agrees, create, follow, insert, roam

PATIENCE = "SET lock_timeout = '1.5s'"
CALLS = [
    "CALL vans.refresh()",
    "CALL vans.reread('-infinity', 'infinity')",
    "CALL vans.archive(now())",
    "CALL vans.purge(now())",
    "CALL vans.forget('2000-01-01', '2000-01-02', 1)",
    "CALL vans.reconfigure('ship')",
    "CALL vans.detach()",
    "CALL vans.attach()",
    "SELECT hotspot_create_fleet('other', 'gps', 'id', 't', 'x', 'y', 'vehicle')",
]
OPEN = {
    "writer": "UPDATE gps SET y = y + 0.00001 WHERE id = 1",
    "reader": "SELECT FROM gps; SELECT FROM vans.status",
}


@pytest.mark.own_server
@pytest.mark.parametrize("other", OPEN)
@pytest.mark.parametrize("call", CALLS)
def test_a_write_gets_through_behind_an_open_transaction(
    db: Session, call: str, other: str
) -> None:
    follow(db, fixes=20)
    with (
        db.cluster.connect(db.database) as idle,
        db.cluster.connect(db.database) as keeper,
        ThreadPoolExecutor() as pool,
    ):
        # A transaction stays open, and the keeper's call ends or starts to wait for it.
        idle.run(f"BEGIN; {OPEN[other]}")
        running = pool.submit(keeper.run, call)
        pid = keeper.connection.info.backend_pid
        wait_until(lambda: running.done() or db.value("SELECT pg_blocking_pids(%s) <> '{}'", pid))
        # A writer gets through, also while the keeper tries again.
        db.run(PATIENCE)
        try:
            for row in roam(3, 8, 3):
                insert(db, [row])
                time.sleep(0 if running.done() else 0.05)
        finally:
            idle.run("COMMIT")
        running.result()


@pytest.mark.parametrize("call", ["archive(now())", "detach()", "attach()"])
def test_a_procedure_gives_up_at_the_callers_lock_timeout(db: Session, call: str) -> None:
    follow(db, fixes=20)
    with db.cluster.connect(db.database) as idle:
        idle.run(f"BEGIN; {OPEN['writer']}")
        db.run("SET lock_timeout = '250ms'")
        assert db.error(f"CALL vans.{call}").sqlstate == "55P03"
    assert db.row("SELECT source::text, archived_before FROM vans.status") == ("gps", None)


def test_attach_waits_for_a_writer_while_the_fleet_is_detached(db: Session) -> None:
    follow(db, fixes=20)
    db.run("CALL vans.detach()")
    with db.cluster.connect(db.database) as writer, ThreadPoolExecutor() as pool:
        writer.run(f"BEGIN; {OPEN['writer']}")
        ending = pool.submit(writer.run, "SELECT pg_sleep(0.7); COMMIT")
        db.run("CALL vans.attach()")
        ending.result()
    db.run("CALL vans.refresh()")
    assert_agrees(db)


@pytest.mark.parametrize("follows", [True, False])
def test_purging_in_a_loop_beside_a_writer_of_late_rows(db: Session, follows: bool) -> None:
    follow(db, objects=0, follow=follows)
    create(db, "twin")
    rows = [row for rows in zip(*(roam(id, 200, id) for id in (1, 2)), strict=True) for row in rows]

    def write() -> None:
        with db.cluster.connect(db.database) as writer:
            writer.run(PATIENCE)
            for row in rows:
                insert(writer, [row])
                time.sleep(0.002)

    with ThreadPoolExecutor() as pool:
        writing, purges = pool.submit(write), 0
        while not writing.done() or purges == 0:
            db.run("CALL vans.purge(now())")
            purges += 1
        writing.result()
    db.run("CALL vans.purge(now())")
    assert db.rows("TABLE gps") == []
    db.run(f"CREATE TABLE copied ({COLUMNS})")
    insert(db, rows, "copied")
    for name in ["vans", "twin"]:
        assert_agrees(db, "TABLE copied", name)


def test_purge_deletes_unusable_rows_and_many_rows_but_no_later_one(db: Session) -> None:
    follow(db, objects=0, filter="y < 80")
    insert(db, [(1, START, 5, 85), (1, "-infinity", 5, 52), (None, START, 5, 52), (1, None, 5, 52)])
    db.run(f"""INSERT INTO gps SELECT 2, timestamptz '{START}' + i * interval '1 s', 5, 52
               FROM generate_series(0, 45000) i""")
    db.run("CALL vans.purge(%s)", START + timedelta(seconds=45000))
    assert db.column("SELECT t FROM gps ORDER BY t") == [START + timedelta(seconds=45000), None]
    assert db.row("SELECT fixes, pending FROM vans.status") == (45001, 0)


def test_purge_deletes_nothing_once_a_row_in_its_range_fails(db: Session) -> None:
    follow(db, objects=0, filter="1 / (y - 60) < 9")
    insert(db, [(1, START, 5, 52), (2, START + timedelta(hours=1), 5, 60)])
    assert "division by zero" in (db.error("CALL vans.purge(now())").message_primary or "")
    assert db.value("SELECT count(*) FROM gps") == 2
    db.run("CALL vans.purge(%s)", START + timedelta(minutes=1))
    assert db.column("SELECT id FROM gps") == [2]


@pytest.mark.parametrize(
    ("source", "t", "reason"),
    [("gps", "received", "another column"), ("part", "t", "through another table")],
)
def test_purge_refuses_where_another_fleet_could_lose_rows(
    db: Session, source: str, t: str, reason: str
) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}, received timestamptz) PARTITION BY LIST (id);
               CREATE TABLE part PARTITION OF gps DEFAULT""")
    insert(db, [(1, START, 5, 52, START)])
    create(db)
    create(db, "other", source, t=t)
    assert reason in (db.error("CALL vans.purge(now())").message_primary or "")
    assert db.value("SELECT count(*) FROM gps") == 1


def test_purge_refuses_beside_a_fleet_of_another_owner(owned: tuple[Session, str, Session]) -> None:
    admin, _, db = owned
    db.run("CREATE EXTENSION hotspot")
    follow(db, fixes=5)
    create(admin, "other")
    assert "only its owner" in (db.error("CALL vans.purge(now())").message_primary or "")
    admin.run("CALL vans.purge(now())")
    assert admin.value("SELECT fixes FROM other.status") == 10


def test_switching_on_row_security_gives_way_to_a_writer(db: Session) -> None:
    follow(db, fixes=20)
    enable = "ALTER TABLE vans.objects ENABLE ROW LEVEL SECURITY"
    with db.cluster.connect(db.database) as writer:
        writer.run(f"BEGIN; {OPEN['writer']}")
        db.run("SET statement_timeout = '20s'")
        error = db.error(enable)
        assert error.sqlstate == "55P03" and "Try again" in (error.message_hint or "")
    with db.connection.transaction():
        db.run(enable)
        assert db.value("SHOW lock_timeout") == "0"
    assert db.value("SELECT relrowsecurity FROM pg_class WHERE oid = 'vans.changes'::regclass")


def test_a_deadlock_with_a_drop_is_reported(db: Session) -> None:
    follow(db, fixes=20)
    db.run("CREATE TABLE shared (a int); INSERT INTO shared VALUES (1)")
    with db.cluster.connect(db.database) as writer, ThreadPoolExecutor() as pool:
        writer.run(f"SET deadlock_timeout = '1 min'; BEGIN; {OPEN['writer']}")
        db.run("SET deadlock_timeout = '50ms'; SET statement_timeout = '30s'")
        db.run("BEGIN; UPDATE shared SET a = 2")
        writing = pool.submit(writer.run, "UPDATE shared SET a = 3")
        assert db.error("DROP SCHEMA vans CASCADE").sqlstate == "40P01"
        db.run("ROLLBACK")
        writing.result()


@pytest.mark.own_server
def test_autovacuum_gives_way_to_a_new_fleet(programs: Path) -> None:
    slow = {"autovacuum_vacuum_cost_delay": 100, "autovacuum_vacuum_cost_limit": 1}
    with Cluster(programs) as cluster:
        cluster.create().start(autovacuum="on", autovacuum_naptime=1, **slow)
        with cluster.connect() as db:
            db.run(f"CREATE EXTENSION hotspot; CREATE TABLE gps ({COLUMNS})")
            db.run("INSERT INTO gps SELECT i, now(), 5, 52 FROM generate_series(1, 200000) i")
            vacuum = "SELECT FROM pg_stat_activity WHERE query LIKE 'autovacuum:%gps'"
            wait_until(lambda: db.rows(vacuum))
            db.run("SET statement_timeout = '30s'")
            create(db)
            assert db.value("SELECT source::text FROM vans.status") == "gps"


def test_other_ddl_reads_no_catalog_that_a_role_may_not(db: Session) -> None:
    with db.connection.transaction(force_rollback=True):
        db.run(f"""REVOKE SELECT ON pg_class, pg_namespace, pg_trigger, pg_policy FROM PUBLIC;
                   CREATE ROLE {db.database}_u; CREATE SCHEMA own AUTHORIZATION {db.database}_u;
                   SET LOCAL ROLE {db.database}_u""")
        db.run("CREATE TABLE own.t (); ALTER TABLE own.t ADD a int; DROP SCHEMA own CASCADE")
        assert db.value("SELECT to_regnamespace('own')") is None


@pytest.mark.own_server
def test_the_new_owner_of_a_hypertable_can_find_the_fleet(db: Session) -> None:
    """An extension under TimescaleDB's name and a list of hypertables stand in for it."""
    follow(db, fixes=5)
    old, new = f"{db.database}_old", f"{db.database}_new"
    may_find = "SELECT has_schema_privilege(%s, 'vans', 'USAGE')"
    log = db.value(
        "SELECT oid::regprocedure::text FROM pg_proc WHERE proname = 'hotspot_fleet_log'"
    )
    db.run(f"""CREATE ROLE {new}; CREATE ROLE {old} IN ROLE {new};
               GRANT CREATE ON SCHEMA public TO {new}; REVOKE EXECUTE ON FUNCTION {log} FROM PUBLIC;
               CREATE SCHEMA timescaledb_information; ALTER TABLE gps OWNER TO {old};
               CREATE TABLE timescaledb_information.hypertables
                   (hypertable_schema name, hypertable_name name);
               GRANT USAGE ON SCHEMA timescaledb_information TO PUBLIC;
               GRANT SELECT ON timescaledb_information.hypertables TO PUBLIC;
               UPDATE pg_extension SET extname = 'timescaledb' WHERE extname = 'plpgsql'""")
    db.run(f"SET LOCAL ROLE {old}; ALTER TABLE gps ADD note text")
    assert not db.value(may_find, old)
    db.run("INSERT INTO timescaledb_information.hypertables VALUES ('public', 'gps')")
    refused = db.error(f"SET LOCAL ROLE {old}; ALTER TABLE gps OWNER TO {new}")
    assert f"GRANT USAGE ON SCHEMA vans TO {new};" in (refused.message_hint or "")
    assert f"GRANT EXECUTE ON FUNCTION public.{log} TO {new};" in (refused.message_hint or "")
    db.run(f"CREATE TABLE other (); ALTER TABLE other OWNER TO {new}")
    assert not db.value(may_find, new)
    db.run(f"ALTER TABLE gps OWNER TO {new}")
    assert db.value(may_find, new)
    assert db.value("SELECT has_function_privilege(%s, %s, 'EXECUTE')", new, log)
