"""A fleet on a table that pg_partman or pg_repack looks after, and on very many partitions."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from cluster import Cluster, Session, wait_until
from fleets import COLUMNS, START, assert_agrees, create, insert, roam
from samples import require_extension

pytestmark = pytest.mark.own_server

GONE = "SELECT coalesce(sum(rows), 0) FROM vans.problems WHERE problem = 'rows gone'"


def write(db: Session, id: int, start: datetime, count: int) -> None:
    """Adds about an hour's rows for each four of `count` to `gps`, and to the record `written`."""
    rows = [(id, start + (t - START), x, y) for _, t, x, y in roam(id, count, id, step=900)]
    for table in ["gps", "written"]:
        insert(db, rows, table)


def assert_has_all(db: Session) -> None:
    db.run("CALL vans.refresh()")
    assert_agrees(db, "TABLE written")
    assert db.rows("SELECT * FROM vans.verify('-infinity', 'infinity')") == []


def days_ago(db: Session, days: int) -> datetime:
    today: datetime = db.value("SELECT date_trunc('day', now())")
    return today - timedelta(days=days)


def under_partman(db: Session, kind: str) -> None:
    """Makes `gps` with a partition for each day from ten days ago on, and a fleet on it."""
    require_extension(db, "pg_partman")
    by = "PARTITION BY RANGE (t)" if kind == "native" else ""
    db.run(f"""CREATE EXTENSION pg_partman; CREATE TABLE written ({COLUMNS});
               CREATE TABLE gps ({COLUMNS}) {by};
               ALTER TABLE gps ALTER t SET NOT NULL; CREATE INDEX ON gps (id, t)""")
    if db.value("SELECT extversion FROM pg_extension WHERE extname = 'pg_partman'") < "5":
        arguments = f"p_type => '{kind}', p_interval => 'daily'"
    elif kind == "native":
        arguments = "p_interval => '1 day'"
    else:
        pytest.skip("this pg_partman no longer partitions by inheritance")
    db.run(f"""SELECT create_parent('public.gps', 't', {arguments},
                                    p_start_partition => (current_date - 10)::text)""")
    create(db)


@pytest.mark.parametrize("kind", ["native", "partman"])
@pytest.mark.parametrize("keeps_table", [False, True])
def test_retention_of_partman_loses_no_fix(db: Session, kind: str, keeps_table: bool) -> None:
    under_partman(db, kind)
    write(db, 1, days_ago(db, 10), 600)
    assert_has_all(db)
    db.run(f"""UPDATE part_config SET retention = '6 days', retention_keep_table = {keeps_table},
                                      premake = 6, infinite_time_partitions = true;
               SELECT run_maintenance()""")
    gone = db.value("SELECT (SELECT count(*) FROM written) - count(*) FROM gps")
    assert gone > 100
    write(db, 2, days_ago(db, 3), 100)
    assert_has_all(db)
    assert db.value(GONE) == gone
    db.run("CALL vans.archive(now() - interval '5 days')")
    assert_has_all(db)
    assert db.value(GONE) == 0
    assert db.warnings == []


@pytest.mark.parametrize("is_read_before", [False, True])
def test_partman_moves_rows_out_of_the_default_partition(db: Session, is_read_before: bool) -> None:
    under_partman(db, "native")
    write(db, 1, days_ago(db, 14), 600)
    assert db.value("SELECT count(*) FROM gps_default") > 100
    if is_read_before:
        db.run("CALL vans.archive(now() - interval '13 days')")
    while db.value("SELECT partition_data_time('public.gps')"):
        assert_has_all(db)
    assert db.value("SELECT count(*) FROM gps_default") == 0
    assert db.value(GONE) == 0


@pytest.mark.parametrize("is_partitioned", [False, True])
def test_repack_beside_a_writer(db: Session, is_partitioned: bool) -> None:
    require_extension(db, "pg_repack")
    by = "PARTITION BY HASH (id)" if is_partitioned else ""
    db.run(f"""CREATE EXTENSION pg_repack; CREATE TABLE written ({COLUMNS});
               CREATE TABLE gps ({COLUMNS}, PRIMARY KEY (id, t)) {by}""")
    for n in range(2 * is_partitioned):
        db.run(f"CREATE TABLE gps{n} PARTITION OF gps FOR VALUES WITH (MODULUS 2, REMAINDER {n})")
    create(db)
    for id in [1, 2, 3]:
        write(db, id, START, 200)
    db.run("CALL vans.purge(%s)", START + timedelta(hours=9))
    files = "SELECT relfilenode FROM pg_class WHERE relname ~ '^gps.?$' AND relkind = 'r'"
    before = set(db.column(files))
    options = ["--parent-table=gps", "--no-kill-backend", db.database]
    with ThreadPoolExecutor() as pool, db.cluster.connect(db.database) as open_one:
        # Once its own trigger is in place, pg_repack waits for the transactions that were open.
        open_one.run("BEGIN; SELECT count(*) FROM written")
        repack = pool.submit(db.cluster.client, "pg_repack", *options)
        has_begun = "SELECT FROM pg_trigger WHERE tgname = 'repack_trigger'"
        wait_until(lambda: repack.done() or db.rows(has_begun))
        for table in ["gps", "written"]:
            db.run(f"DELETE FROM {table} WHERE t > %s", START + timedelta(hours=40))
        write(db, 4, START, 200)
        assert_has_all(db)
        write(db, 5, START, 200)
        open_one.run("COMMIT")
        repack.result()
    assert before.isdisjoint(db.column(files))
    write(db, 6, START, 200)
    assert_has_all(db)
    assert db.value(GONE) == 0


@pytest.mark.parametrize("kind", ["timestamptz", "timestamp"])
def test_many_partitions_are_read_and_purged_in_pieces(db: Session, kind: str) -> None:
    """Every partition has a row at its first instant, and the clocks go forward in between."""
    db.run(f"""SET TimeZone = 'Europe/Amsterdam';
               CREATE TABLE gps (id integer, t {kind}, x float8, y float8) PARTITION BY RANGE (t);
               CREATE TABLE rest PARTITION OF gps DEFAULT; CREATE INDEX ON gps (id, t);
               DO $$ DECLARE t {kind} := '2025-03-27 08:00'; BEGIN FOR i IN 1..200 LOOP
                   EXECUTE format('CREATE TABLE gps%s PARTITION OF gps
                                   FOR VALUES FROM (%L) TO (%L)', i, t, t + '1 hour');
                   t := t + '1 hour';
               END LOOP; END $$;
               CREATE TABLE written AS
               SELECT id, timestamptz '2025-03-27' + i * interval '20 min' AS t, 5 + i / 1e3 AS x,
                      52 AS y
               FROM generate_series(1, 4) id, generate_series(0, 650) i;
               INSERT INTO gps TABLE written; INSERT INTO gps VALUES (1, '-infinity', 5, 52)""")
    create(db, t_in="Europe/Amsterdam")
    assert_has_all(db)
    db.run("CALL vans.purge('2025-04-03 12:00')")
    assert_has_all(db)
    left = db.row("SELECT count(*), min(t) FROM written WHERE t >= '2025-04-03 12:00'")
    assert db.row("SELECT count(*), min(t)::timestamptz FROM gps") == left


@pytest.mark.slow
def test_thousands_of_partitions_in_bounded_memory(programs: Path) -> None:
    with Cluster(programs) as cluster:
        with cluster.create().start(max_locks_per_transaction=256).connect() as db:
            db.run(f"""CREATE EXTENSION hotspot;
                       CREATE TABLE gps ({COLUMNS}) PARTITION BY RANGE (t);
                       CREATE INDEX ON gps (id, t);
                       DO $$ BEGIN FOR i IN 0..2999 LOOP
                           EXECUTE format('CREATE TABLE gps%s PARTITION OF gps
                                           FOR VALUES FROM (%L) TO (%L)', i,
                                          to_timestamp(1e9 + i * 86400),
                                          to_timestamp(1e9 + i * 86400 + 86400));
                       END LOOP; END $$;
                       INSERT INTO gps SELECT i % 40, to_timestamp(1e9 + i * 300), 5, 52
                       FROM generate_series(0, 863999) i""")
            create(db)
        for change, call in [
            ("SELECT", "CALL vans.refresh()"),
            ("DROP TABLE gps0; UPDATE gps2999 SET x = 6", "CALL vans.refresh()"),
            ("SELECT", "CALL vans.archive('2009-01-01')"),
            ("SELECT", "SELECT * FROM vans.verify('-infinity', 'infinity')"),
            ("SELECT", "CALL vans.purge('2003-01-01')"),
        ]:
            with cluster.connect() as db, cluster.connect() as keeper:
                db.run(change)
                keeper.run(call)
                assert keeper.memory("VmHWM") - keeper.memory("RssShmem") < 256 << 20, call
                assert db.row("SELECT fixes, pending FROM vans.status") == (864_000, 0)
