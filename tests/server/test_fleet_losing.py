"""Partitions come and go, and triggers are switched off. A fleet loses no fix and misses no row."""

import os
import random
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from cluster import Cluster, Session, wait_until
from fleets import COLUMNS, START, Feed, assert_agrees, create, follow, insert, roam

pytestmark = pytest.mark.every_server

HOUR = timedelta(hours=1)
GONE = "SELECT id, rows FROM vans.problems WHERE problem = 'rows gone' ORDER BY id"
VERIFY = "SELECT * FROM vans.verify('-infinity', 'infinity')"
# Three objects, each with a fix every two minutes for six hours.
ROWS = [
    (id, START + timedelta(minutes=2 * i), 5 + i // 20 / 100, 52.0 + id)
    for id in (1, 2, 3)
    for i in range(180)
]


def fixes(db: Session) -> int:
    db.run("CALL vans.refresh()")
    return db.value("SELECT fixes FROM vans.status")


def by_hour(db: Session, **arguments: object) -> None:
    """`gps` has a partition for each two hours, and `copied` has the same rows."""
    db.run(f"CREATE TABLE gps ({COLUMNS}) PARTITION BY RANGE (t); CREATE INDEX ON gps (id, t)")
    for n in range(3):
        db.run(f"CREATE TABLE gps{n} PARTITION OF gps {bounds(n)}")
    insert(db, ROWS)
    db.run("CREATE TABLE copied AS TABLE gps")
    create(db, **arguments)
    db.run("CALL vans.refresh()")


def bounds(n: int) -> str:
    return f"FOR VALUES FROM ('{START + 2 * n * HOUR}') TO ('{START + 2 * (n + 1) * HOUR}')"


@pytest.mark.parametrize("follows", [True, False])
@pytest.mark.parametrize("loss", ["DROP TABLE gps1", "ALTER TABLE gps DETACH PARTITION gps1"])
def test_the_fixes_of_a_partition_that_goes_are_kept(db: Session, loss: str, follows: bool) -> None:
    by_hour(db, follow=follows)
    db.run(loss)
    for call in ["reread('-infinity', 'infinity')", "attach()", "refresh()"]:
        db.run(f"CALL vans.{call}")
    assert_agrees(db, "TABLE copied")
    assert db.rows(GONE) == [(1, 60), (2, 60), (3, 60)] and db.rows(VERIFY) == []
    db.run("CALL vans.archive(%s)", START + 3 * HOUR)
    assert db.rows(GONE) == [(1, 30), (2, 30), (3, 30)]
    db.run("CALL vans.forget(%s, %s, 2)", START + 3.5 * HOUR, START + 3.99 * HOUR)
    assert db.rows(GONE) == [(1, 30), (2, 15), (3, 30)] and fixes(db) == len(ROWS) - 15
    assert db.warnings == []


def test_only_the_objects_of_a_lost_list_partition_are_kept(db: Session) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}) PARTITION BY LIST (id);
               CREATE TABLE one PARTITION OF gps FOR VALUES IN (1);
               CREATE TABLE others PARTITION OF gps DEFAULT""")
    insert(db, ROWS)
    create(db)
    db.run("CALL vans.refresh()")
    db.run("DROP TABLE one")
    assert fixes(db) == 540 and db.rows(GONE) == [(1, 180)]
    db.run("TRUNCATE gps")
    assert fixes(db) == 180


def test_a_rewritten_table_erases_only_what_was_deleted(db: Session) -> None:
    by_hour(db)
    db.run("DELETE FROM gps WHERE id = 2 AND extract(minute FROM t) = 10")
    db.run("VACUUM FULL gps")
    assert fixes(db) == len(ROWS) - 6 and db.rows(GONE) == []


def test_a_partition_that_is_changed_while_detached_is_read_again(db: Session) -> None:
    by_hour(db)
    db.run(f"""ALTER TABLE gps DETACH PARTITION gps1; TRUNCATE gps1;
               INSERT INTO gps1 SELECT 4, t, x, y FROM copied WHERE id = 1
                   AND t >= '{START + 2 * HOUR}' AND t < '{START + 3 * HOUR}';
               ALTER TABLE gps ATTACH PARTITION gps1 {bounds(1)}""")
    db.run("CALL vans.refresh()")
    assert_agrees(db)
    assert db.warnings == []


def test_an_inheritance_child_is_followed(db: Session) -> None:
    follow(db)
    db.run(f"CREATE TABLE child ({COLUMNS}, note text)")
    insert(db, [(*row, "") for row in roam(3, 50, 3)], "child")
    for change in [
        "CREATE TABLE audit (); ALTER TABLE child INHERIT audit; ALTER TABLE child INHERIT gps",
        "UPDATE child SET id = 4",
        "ALTER TABLE child NO INHERIT gps; UPDATE child SET id = 5; ALTER TABLE child INHERIT gps",
        "TRUNCATE child",
    ]:
        db.run(change)
        db.run("CALL vans.refresh()")
        assert_agrees(db)
    db.run("ALTER TABLE child NO INHERIT gps")
    db.run("CALL vans.refresh()")
    assert db.rows("SELECT FROM pg_trigger WHERE tgrelid = 'child'::regclass") == []


def test_a_partition_that_is_dropped_during_a_refresh_loses_nothing(db: Session) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}); CREATE TABLE child () INHERITS (gps)""")
    insert(db, ROWS[::2])
    insert(db, ROWS[1::2], "child")
    create(db)
    db.run("CALL vans.refresh()")
    with db.cluster.connect(db.database) as holder, db.cluster.connect(db.database) as keeper:
        # The refresh takes a reread, and then waits for the object that another session holds.
        holder.run("BEGIN; SELECT FROM vans.objects FOR UPDATE")
        keeper.connection.pgconn.send_query(b"CALL vans.reread('-infinity', 'infinity')")
        pid = keeper.connection.info.backend_pid
        wait_until(lambda: db.value("SELECT pg_blocking_pids(%s) <> '{}'", pid))
        # Half of the rows go with a child. The refresh goes on, and sees that.
        db.run("SET lock_timeout = '10s'; DROP TABLE child")
        holder.run("COMMIT")
        while result := keeper.connection.pgconn.get_result():
            assert result.error_message == b""
    assert fixes(db) == len(ROWS)


def test_a_table_that_takes_the_name_of_the_source_is_attached(db: Session) -> None:
    follow(db)
    db.run("""CREATE TABLE new AS SELECT * FROM gps WHERE id = 1;
              ALTER TABLE gps RENAME TO old; ALTER TABLE new RENAME TO gps""")
    assert "attach()" in (db.error("CALL vans.refresh()").message_hint or "")
    db.run("CALL vans.attach()")
    insert(db, roam(3, 10, 3))
    assert fixes(db) == 810 and db.rows(GONE) == [(2, 400)]


def test_a_partition_that_is_used_again_for_other_times_loses_no_fix(db: Session) -> None:
    by_hour(db)
    db.run(f"""ALTER TABLE gps DETACH PARTITION gps0; TRUNCATE gps0;
               ALTER TABLE gps ATTACH PARTITION gps0 {bounds(3)}""")
    assert fixes(db) == len(ROWS) and len(db.rows(GONE)) == 3


def test_a_moved_row_takes_its_archived_fix_along(db: Session) -> None:
    by_hour(db)
    db.run("CALL vans.archive(now())")
    db.run("DELETE FROM gps WHERE id = 1 AND extract(minute FROM t) % 4 = 0")
    for table in ["gps", "copied"]:
        db.run(f"UPDATE {table} SET t = t + '9 s' WHERE id = 1 AND extract(minute FROM t) % 4 = 2")
    db.run("CALL vans.refresh()")
    assert_agrees(db, "TABLE copied")


def test_verify_lists_and_archive_takes_in_what_the_archive_lacks(db: Session) -> None:
    by_hour(db, follow=False)
    db.run("CALL vans.archive(now())")
    insert(db, [(7, START, 5, 52)])
    assert db.rows(VERIFY) == [(7, START, START)]
    db.run("DELETE FROM gps WHERE id = 1")
    db.run("CALL vans.archive(now())")
    assert fixes(db) == len(ROWS) + 1


def test_a_crash_that_empties_an_unlogged_source(programs: Path) -> None:
    with Cluster(programs) as cluster:
        with cluster.create().start().connect() as db:
            db.run(f"CREATE EXTENSION hotspot; CREATE UNLOGGED TABLE gps ({COLUMNS})")
            insert(db, ROWS)
            create(db)
            db.run("CALL vans.refresh()")
            db.run("SET synchronous_commit = on; DELETE FROM gps WHERE id = 1 AND x < 5.001")
        cluster.stop("immediate")
        with cluster.start().connect() as db:
            assert db.value("SELECT count(*) FROM gps") == 0
            db.run("CALL vans.reread('-infinity', 'infinity')")
            assert fixes(db) == len(ROWS) and len(db.rows(GONE)) == 3
            insert(db, roam(4, 10, 4))
            assert fixes(db) == len(ROWS) + 10
            db.run("DELETE FROM gps")
            assert fixes(db) == len(ROWS)


def test_a_dump_of_the_schema_and_one_of_the_data(
    db: Session, empty_database: Callable[..., Session]
) -> None:
    follow(db, min_duration="7 minutes", filter="y > 0")
    db.run("CREATE TABLE copied AS TABLE gps")
    db.run("CALL vans.purge(%s)", START + HOUR)
    schema, data = (db.cluster.client("pg_dump", flag, db.database) for flag in ["-s", "-a"])
    empty, filled = empty_database(), empty_database()
    for copy in (empty, filled):
        copy.psql(schema)
        copy.run("CALL vans.refresh()")
        assert copy.row("SELECT min_duration, filter, fixes FROM vans.status") == (
            timedelta(minutes=7),
            "(y > (0)::double precision)",
            0,
        )
    insert(empty, roam(1, 50, 1))
    assert fixes(empty) == 50
    filled.psql(data)
    filled.run("CALL vans.reread('-infinity', 'infinity')")
    assert_agrees(filled, "TABLE copied")
    assert filled.rows(GONE) == []


def test_a_subscriber_of_all_tables_takes_over(programs: Path) -> None:
    with Cluster(programs) as cluster, cluster.create().start(wal_level="logical").connect() as old:
        old.run("CREATE DATABASE copy")
        old.run("CREATE PUBLICATION everything FOR ALL TABLES")
        with cluster.connect("copy") as new:
            for db in (old, new):
                db.run(f"CREATE EXTENSION hotspot; CREATE TABLE gps ({COLUMNS}, UNIQUE (id, t))")
                create(db)
            old.run("SELECT pg_create_logical_replication_slot('everything', 'pgoutput')")
            new.run(f"""CREATE SUBSCRIPTION everything
                        CONNECTION 'host={cluster.home} dbname=postgres user=tester'
                        PUBLICATION everything WITH (create_slot = false, copy_data = false)""")
            insert(old, ROWS)
            old.run("CALL vans.refresh()")
            feed = Feed(old).catch_up()
            refreshed = "SELECT refreshed_at FROM vans.status"
            wait_until(lambda: new.value(refreshed) == old.value(refreshed))
            assert new.value("SELECT pending FROM vans.status") == 0
            assert "publisher" in (new.error("CALL vans.refresh()").message_hint or "")
            new.run("ALTER SUBSCRIPTION everything DISABLE")
            insert(new, roam(4, 50, 4))
            new.run("CALL vans.refresh()")
            assert_agrees(new)
            feed.db = new
            feed.catch_up()


def test_a_composite_id_that_is_null_in_either_way_is_a_problem(db: Session) -> None:
    db.run("""CREATE TYPE tag AS (a integer, b integer);
              CREATE TABLE gps (id tag, t timestamptz, x float8, y float8)""")
    create(db)
    insert(db, [(id, START, 5, 52) for id in ["(,)", None, "(1,)"]])
    assert fixes(db) == 1
    assert db.rows("SELECT problem, rows FROM vans.problems") == [("no id", 2)]


class Model:
    """Two fleets on one table, and the fixes that they should have, by object and time."""

    def __init__(self, db: Session, rng: random.Random) -> None:
        self.db, self.rng = db, rng
        by_hour(db)
        create(db, "twin", settings="ship")
        self.fixes = {(id, t): (x, y) for id, t, x, y in ROWS}
        # Those that stay when their rows are deleted.
        self.kept: list[tuple[int, datetime, datetime]] = []
        self.archived_before = START
        self.attached = {0, 1, 2}
        self.feed = Feed(db, limit=rng.choice([1, 3, 50]))
        self.check()

    def is_safe(self, id: int, t: datetime) -> bool:
        return t < self.archived_before or any(id == i and a <= t <= b for i, a, b in self.kept)

    def some_rows(self, n: int) -> list[tuple[int, datetime, float, float]]:
        id, first = self.rng.randint(1, 4), self.rng.randrange(100)
        times = [START + 2 * n * HOUR + timedelta(minutes=first + i, seconds=7) for i in range(15)]
        return [(id, t, 5.0, 52.0 + id) for t in times]

    def partition(self) -> int:
        return self.rng.choice(sorted(self.attached))

    def add(self) -> None:
        insert(self.db, self.some_rows(self.partition()))

    def delete(self) -> None:
        (id, first, *_), *_, (_, last, *_) = self.some_rows(self.partition())
        self.db.run("DELETE FROM gps WHERE id = %s AND t BETWEEN %s AND %s", id, first, last)

    def truncate(self) -> None:
        self.db.run(f"TRUNCATE gps{self.partition()}")

    def unseen(self) -> None:
        self.db.run("ALTER TABLE gps DISABLE TRIGGER ALL")
        for n in self.attached:
            self.db.run(f"ALTER TABLE gps{n} DISABLE TRIGGER ALL")
        self.rng.choice([self.add, self.delete, self.truncate])()
        for name in ["", *self.attached]:
            self.db.run(f"ALTER TABLE gps{name} ENABLE TRIGGER ALL")

    def rewrite(self) -> None:
        self.db.run(f"VACUUM FULL gps{self.partition()}")

    def lose(self) -> None:
        if len(self.attached) > 1:
            self.check()
            n = self.partition()
            self.attached.remove(n)
            if self.rng.random() < 0.5:
                self.db.run(f"ALTER TABLE gps DETACH PARTITION gps{n}")
            self.db.run(f"DROP TABLE gps{n}")
            self.note_loss()

    def note_loss(self) -> None:
        """Each run of fixes that have no row is kept."""
        rows = set(self.db.rows("SELECT id, t FROM gps"))
        self.kept, is_open = [], False
        for id, t in sorted(key for key in self.fixes if key[1] >= self.archived_before):
            if (id, t) not in rows:
                goes_on = is_open and self.kept[-1][0] == id
                self.kept.append((id, self.kept.pop()[1] if goes_on else t, t))
            is_open = (id, t) not in rows
        self.check()

    def attach(self) -> None:
        for n in {0, 1, 2} - self.attached:
            self.check()
            self.db.run(f"CREATE TABLE gps{n} ({COLUMNS})")
            rows = self.some_rows(n)
            insert(self.db, rows, f"gps{n}")
            self.db.run(f"ALTER TABLE gps ATTACH PARTITION gps{n} {bounds(n)}")
            self.attached.add(n)
            self.fixes |= {(id, t): (x, y) for id, t, x, y in rows}
            self.note_loss()

    def purge(self) -> None:
        before = self.archived_before + timedelta(minutes=self.rng.randrange(50))
        self.absorb()
        self.db.run("CALL vans.purge(%s)", before)
        self.archived_before = before
        assert self.db.rows("SELECT FROM gps WHERE t < %s", before) == []

    def absorb(self) -> None:
        rows = {(id, t): (x, y) for id, t, x, y in self.db.rows("SELECT id, t, x, y FROM gps")}
        self.fixes = {key: at for key, at in self.fixes.items() if self.is_safe(*key)} | rows

    def check(self) -> None:
        self.absorb()
        self.db.run("TRUNCATE copied")
        insert(self.db, [(*key, *at) for key, at in self.fixes.items()], "copied")
        for name in ["vans", "twin"]:
            self.db.run(f"CALL {name}.refresh()")
            assert_agrees(self.db, "TABLE copied", name)
        assert self.db.rows(VERIFY) == []
        self.feed.catch_up()


@pytest.mark.parametrize("seed", range(2 * int(os.environ.get("HOTSPOT_TEST_SCALE", "1"))))
def test_an_operators_random_day(db: Session, seed: int) -> None:
    rng = random.Random(seed)
    model = Model(db, rng)
    steps = [model.add, model.delete, model.unseen, model.lose, model.attach] * 4
    steps += [model.truncate, model.rewrite, model.purge] * 3
    rng.shuffle(steps)
    for step in steps:
        step()
        if rng.random() < 0.5:
            model.check()
    model.check()
    assert db.warnings == []
