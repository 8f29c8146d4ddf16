"""A fleet beside other sessions. Each test names the steps of both."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import psycopg
import pytest

from cluster import Cluster, Session, wait_until
from fleets import COLUMNS, assert_agrees, create, follow, insert, roam

# A filter that waits at the rows of object 2 for as long as a test holds the gate.
GATE = """
    CREATE FUNCTION gate(id integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN
        IF id = 2 THEN
            PERFORM pg_advisory_lock_shared(1), pg_advisory_unlock_shared(1);
        END IF;
        RETURN true;
    END $$"""
CLOSE, OPEN = "SELECT pg_advisory_lock(1)", "SELECT pg_advisory_unlock(1)"


class Other:
    """A second session, whose statements may block."""

    def __init__(self, db: Session, pool: ThreadPoolExecutor) -> None:
        self.watcher, self.pool = db, pool
        self.session = db.cluster.connect(db.database)
        self.pid = self.session.connection.info.backend_pid

    def start_and_block(self, sql: str) -> Future[Any]:
        running = self.pool.submit(self.session.run, sql)
        is_blocked = "SELECT pg_blocking_pids(%s) <> '{}'"
        wait_until(lambda: running.done() or self.watcher.value(is_blocked, self.pid))
        assert not running.done(), running.result()
        return running


@pytest.fixture
def others(db: Session) -> Iterator[list[Other]]:
    with ThreadPoolExecutor() as pool:
        both = [Other(db, pool), Other(db, pool)]
        yield both
        for other in both:
            db.run("SELECT pg_terminate_backend(%s)", other.pid)
    for other in both:
        other.session.connection.close()


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
def test_a_writer_that_commits_late(db: Session, others: list[Other], level: str) -> None:
    follow(db, objects=0)
    writer, rows = others[0].session, roam(1, 300, 1)
    # The writer adds early rows, and keeps its transaction open.
    writer.run(f"BEGIN ISOLATION LEVEL {level}; SET LOCAL lock_timeout = '10s'")
    insert(writer, rows[:100])
    # The keeper adds later rows of the same day, and refreshes without waiting.
    insert(db, rows[200:])
    db.run("SET lock_timeout = '10s'")
    db.run("CALL vans.refresh()")
    assert_agrees(db)
    # The writer goes on, and commits.
    insert(writer, rows[100:200])
    writer.run("COMMIT")
    # The keeper's next refresh has it all.
    db.run("CALL vans.refresh()")
    assert_agrees(db)
    assert db.value("SELECT fixes FROM vans.status") == 300


def test_a_savepoint_that_is_rolled_back(db: Session, others: list[Other]) -> None:
    follow(db, objects=0)
    writer, rows = others[0].session, roam(1, 40, 1)
    # The writer logs some rows, takes that back, and writes the same rows again.
    writer.run("BEGIN; SAVEPOINT first")
    insert(writer, rows)
    writer.run("ROLLBACK TO first")
    insert(writer, rows)
    # It also does so within one statement.
    writer.run("""DO $$ BEGIN FOR try IN 1..2 LOOP BEGIN
                      INSERT INTO gps SELECT 2, t, x, y FROM gps WHERE id = 1;
                      ASSERT try = 2;
                  EXCEPTION WHEN assert_failure THEN NULL; END; END LOOP; END $$; COMMIT""")
    # The keeper sees both objects.
    db.run("CALL vans.refresh()")
    assert_agrees(db)
    assert db.value("SELECT fixes FROM vans.status") == 80


def gated_fleet(db: Session) -> None:
    db.run(f"{GATE}; CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    create(db, filter="public.gate(id)")
    insert(db, [row for id in (1, 2, 3) for row in roam(id, 200, id)])
    db.run(CLOSE)


def test_two_refreshes_at_once(db: Session, others: list[Other]) -> None:
    gated_fleet(db)
    # The first refresh has object 2, and stops at the gate.
    first = others[0].start_and_block("CALL vans.refresh()")
    # A writer is not held up, even at the rows that are being read.
    db.run(
        """SET lock_timeout = '10s';
           DELETE FROM gps WHERE id = 2 AND x > (SELECT avg(x) FROM gps WHERE id = 2)"""
    )
    # The second refresh does a new object, and then waits for the first.
    insert(db, roam(4, 200, 4))
    second = others[1].start_and_block("CALL vans.refresh()")
    assert 4 in db.column("SELECT id FROM vans.latest")
    # The gate opens. The second returns only when the delete is applied too.
    db.run(OPEN)
    second.result()
    assert_agrees(db)
    first.result()


def test_an_archive_beside_a_writer(db: Session, others: list[Other]) -> None:
    follow(db)
    writer = others[0].session
    # The writer deletes old rows and adds some, and keeps its transaction open.
    writer.run("BEGIN; DELETE FROM gps WHERE id = 1")
    insert(writer, roam(3, 50, 3))
    # The keeper's archive waits for it.
    archive = others[1].start_and_block("CALL vans.archive(now())")
    # The writer can go on, and commits.
    insert(writer, roam(4, 50, 4))
    writer.run("COMMIT")
    archive.result()
    # The keeper purges at once. The archive has what the writer left.
    db.run("CREATE TABLE copied AS TABLE gps; TRUNCATE gps")
    db.run("CALL vans.refresh()")
    assert_agrees(db, "TABLE copied")


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ"])
def test_creation_beside_a_writer(db: Session, others: list[Other], level: str) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS})")
    writer = others[0].session
    # The writer adds rows before there is a trigger, and keeps its transaction open.
    writer.run("BEGIN")
    insert(writer, roam(1, 50, 1))
    # The creator takes its snapshot, and waits for the writer.
    others[1].session.run(f"SET default_transaction_isolation = '{level}'")
    creation = others[1].start_and_block(
        "SELECT hotspot_create_fleet('vans', 'gps', 'id', 't', 'x', 'y', 'vehicle')"
    )
    writer.run("COMMIT")
    creation.result()
    # The first refresh has the writer's rows.
    others[1].session.run("CALL vans.refresh()")
    assert_agrees(db)
    assert db.value("SELECT fixes FROM vans.status") == 50


def test_detach_beside_a_writer(db: Session, others: list[Other]) -> None:
    follow(db, objects=0)
    writer = others[0].session
    # The writer holds the table, and has logged nothing yet.
    writer.run("BEGIN; LOCK gps IN ROW EXCLUSIVE MODE")
    # The keeper's detach waits for it.
    detach = others[1].start_and_block("CALL vans.detach()")
    # The writer's trigger still runs, with no deadlock, and the keeper applies its rows.
    insert(writer, roam(1, 50, 1))
    writer.run("COMMIT")
    detach.result()
    assert_agrees(db)


def many_objects(db: Session) -> None:
    """Object 2 is the last of more than one batch."""
    db.run(f"{GATE}; CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    create(db, filter="public.gate(id)")
    insert(db, [row for id in range(-1197, 3) for row in roam(id, 5, id)])
    db.run(CLOSE)


def test_a_cancelled_refresh_keeps_its_batches(db: Session, others: list[Other]) -> None:
    many_objects(db)
    # The refresh commits some batches, and is cancelled at the gate.
    refresh = others[0].start_and_block("CALL vans.refresh()")
    db.run("SELECT pg_cancel_backend(%s)", others[0].pid)
    error = refresh.exception()
    assert isinstance(error, psycopg.errors.QueryCanceled)
    # The error was caught and thrown again, and this name was copied on the way.
    assert error.diag.source_function == "ProcessInterrupts"
    objects, pending, failed = db.row("SELECT objects, pending, failed FROM vans.status")
    assert 1000 <= objects < 1200 and pending > 0 and failed == 0
    # The same session goes on, as itself and with its own settings.
    db.run(OPEN)
    assert others[0].session.value("SHOW enable_seqscan") == "on"
    others[0].session.run("CALL vans.refresh()")
    assert_agrees(db)


def test_a_server_that_is_killed_during_a_refresh(programs: Path) -> None:
    with Cluster(programs) as cluster, ThreadPoolExecutor() as pool:
        with cluster.create().start().connect() as db:
            db.run("CREATE EXTENSION hotspot")
            many_objects(db)
            # The refresh commits some batches, and is killed at the gate. So is the server.
            other = Other(db, pool)
            refresh = other.start_and_block("CALL vans.refresh()")
            done = db.value("SELECT objects FROM vans.status")
            os.kill(other.pid, signal.SIGKILL)
            assert refresh.exception() is not None
            other.session.connection.close()
        with suppress(RuntimeError):
            cluster.stop("immediate")
        # After recovery the batches are there, and the next refresh does the rest.
        with cluster.start().connect() as db:
            assert db.value("SELECT objects FROM vans.status") == done >= 1000
            db.run("CALL vans.refresh()")
            assert_agrees(db)


def test_refreshes_beside_busy_writers(db: Session, tmp_path: Path) -> None:
    follow(db, objects=0)
    scripts = {
        "insert": """\\set id random(1, 5)
            INSERT INTO gps SELECT :id, timestamptz '2025-01-01' + random() * interval '2 days',
                                   5 + random() / 500, 52 FROM generate_series(1, 4);""",
        "delete": """\\set id random(1, 5)
            DELETE FROM gps WHERE ctid = (SELECT ctid FROM gps WHERE id = :id LIMIT 1);""",
        "refresh": "CALL vans.refresh();",
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(script)
    files = [f"-f{tmp_path / name}" for name in ("insert@8", "delete@2", "refresh@1")]
    db.cluster.client("pgbench", "-n", "-c4", "-t80", "--random-seed=1", *files, db.database)
    db.run("CALL vans.refresh()")
    assert_agrees(db)


@pytest.mark.parametrize("call", ["archive(now())", "detach()", "attach()"])
def test_a_writer_that_also_refreshes(db: Session, others: list[Other], call: str) -> None:
    follow(db, objects=1)
    writer = others[0].session
    # The writer adds rows, and keeps its transaction open.
    writer.run("BEGIN")
    insert(writer, roam(2, 50, 2))
    # The keeper waits for it.
    keeper = others[1].start_and_block(f"CALL vans.{call}")
    # The writer refreshes, for which it needs the fleet. Neither meets a deadlock.
    writer.run("CALL vans.refresh(); COMMIT")
    keeper.result()
    assert db.value("SELECT fixes FROM vans.status") == 450


def test_a_refresh_beside_a_migration(db: Session, others: list[Other]) -> None:
    follow(db, objects=1)
    migration = others[0].session
    # The migration refreshes in its transaction, and a scheduled refresh waits for that.
    migration.run("BEGIN; CALL vans.refresh()")
    scheduled = others[1].start_and_block("CALL vans.refresh()")
    # The migration can still change the table.
    migration.run("CALL vans.detach(); ALTER TABLE gps ALTER x TYPE numeric")
    migration.run("CALL vans.attach(); COMMIT")
    scheduled.result()
    assert_agrees(db, "SELECT id, t, x::float8, y FROM gps")


def test_forget_beside_a_writer(db: Session, others: list[Other]) -> None:
    follow(db, objects=0)
    # The keeper's forget is held up before it takes the log.
    others[0].session.run("BEGIN; SELECT FROM vans.fleet FOR UPDATE")
    forget = others[1].start_and_block("CALL vans.forget('-infinity', 'infinity', 1)")
    # A writer adds rows in that window. They are not erased behind its back.
    insert(db, roam(1, 5, 1))
    others[0].session.run("COMMIT")
    assert isinstance(forget.exception(), psycopg.errors.ObjectNotInPrerequisiteState)
    db.run("CALL vans.refresh()")
    assert_agrees(db)


@pytest.mark.parametrize("target", ["gps", "rest"])
@pytest.mark.parametrize("dropped", ["SCHEMA IF EXISTS missing, vans", "OWNED BY {}"])
def test_dropping_a_fleet_lets_a_writer_go_on(
    db: Session, others: list[Other], target: str, dropped: str
) -> None:
    keeper = f"{db.database}_keeper"
    db.run(f"""CREATE TABLE gps ({COLUMNS}) PARTITION BY LIST (id);
               CREATE TABLE rest PARTITION OF gps DEFAULT;
               CREATE ROLE {keeper} SUPERUSER; SET ROLE {keeper}""")
    create(db)
    writer, row = others[0].session, "VALUES (1, now(), 5, 52)"
    # The writer has locked its table, and nothing of the fleet yet.
    writer.run(f"SET lock_timeout = '1.5s'; BEGIN; DELETE FROM {target} WHERE id = 9")
    # The drop waits for it, for longer than the server takes to look for a deadlock.
    drop = others[1].start_and_block(f"DROP {dropped.format(keeper)} CASCADE")
    db.run("SELECT pg_sleep(1.1)")
    # That writer goes on, and so does a new one.
    writer.run(f"INSERT INTO {target} {row}")
    db.run(f"SET lock_timeout = '1.5s'; INSERT INTO gps {row}")
    # The drop ends after the writer's commit.
    writer.run("COMMIT")
    drop.result()
    assert db.row("SELECT count(*), to_regnamespace('vans') FROM gps") == (2, None)


def test_a_schema_that_is_no_fleet_is_dropped_as_ever(db: Session) -> None:
    for drop in ["DROP SCHEMA other", "DROP SCHEMA IF EXISTS other, missing CASCADE"]:
        db.run(f"CREATE SCHEMA other; {drop}")
        assert db.value("SELECT to_regnamespace('other')") is None
    db.run("CREATE SCHEMA other CREATE TABLE t ()")
    assert db.error("DROP SCHEMA other").sqlstate == "2BP01"


@pytest.mark.parametrize("read", ["gps", "vans.timeline"])
def test_dropping_a_fleet_behind_a_reader(db: Session, others: list[Other], read: str) -> None:
    follow(db, objects=0)
    # The reader keeps its transaction open.
    others[0].session.run(f"BEGIN; TABLE {read}")
    # A role that may not drop the fleet is told so, and locks nothing.
    refused = db.error("SET lock_timeout = '5s'; SET ROLE pg_monitor; DROP SCHEMA vans CASCADE")
    assert refused.sqlstate == "42501"
    # A drop with little patience fails, and another waits.
    assert db.error("SET lock_timeout = '0.1s'; DROP SCHEMA vans CASCADE").sqlstate == "55P03"
    drop = others[1].start_and_block("DROP SCHEMA vans CASCADE")
    # A writer is not held up.
    db.run("SET lock_timeout = '1.5s'; INSERT INTO gps VALUES (1, now(), 5, 52)")
    others[0].session.run("COMMIT")
    drop.result()
