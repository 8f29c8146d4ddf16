"""Nothing is lost: dumps, crashes, standbys, upgrades and concurrent writers."""

import os
import signal
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path

import psycopg
import pytest

from cluster import Cluster, Session, installations, major_version, wait_until
from samples import store_walk, walk

SCHEMA = f"""
    CREATE SCHEMA tools; CREATE EXTENSION hotspot SCHEMA tools; SET search_path = public, tools;
    CREATE TABLE tracks AS
    SELECT id, trajectory_agg(t + id * interval '1 microsecond', x / 3, y,
                              'side=20.1; max_gap=1 day 0.25 s; method='
                              || CASE id WHEN 1 THEN 'exact' ELSE 'approximate' END) traj
    FROM ({walk(20_000, 2)}) AS walk GROUP BY id;
    INSERT INTO tracks VALUES (3, NULL),
        (4, 'SIDE=9;SRID=4326;[POINT(-0 1e-300)@0001-02-03 BC, POINT(359.5 -90)@20000-03-02]');
    CREATE INDEX by_span ON tracks USING gist (trajectory_span(traj));
    CREATE INDEX by_stay ON tracks (((hotspot(traj)).duration));
    CREATE INDEX by_value ON tracks USING hash (traj);
    CREATE VIEW days AS SELECT id, d.* FROM tracks,
        hotspot_by_period(traj, 'day', '2024-01-01 00:00+00', '2024-01-09 00:00+00',
                          'Asia/Tokyo') d;
    CREATE MATERIALIZED VIEW stays AS
    SELECT id, hotspot_agg(traj || traj) stay, 'SIDE=1;[POINT(1 2)@2024-03-02 01:00+00]'::trajectory
    FROM tracks GROUP BY id;
"""
ODD = (
    "-c DateStyle=German,DMY -c TimeZone=Asia/Kathmandu"
    " -c IntervalStyle=sql_standard -c extra_float_digits=-9"
)
# One more fix for a random track, noted in a plain table in the same statement.
APPEND = """
    WITH fix AS (INSERT INTO ledger (id) VALUES (1 + floor(random() * 2)) RETURNING *)
    UPDATE tracks SET traj = traj || (SELECT trajectory_agg(to_timestamp(n), n, 500, 20) FROM fix)
    WHERE id = (SELECT id FROM fix);
"""
MISMATCHES = """
    SELECT count(*) FROM tracks WHERE NOT trajectory_check(traj) OR traj IS DISTINCT FROM (
        SELECT trajectory_agg(t, x, y, 20)
        FROM (TABLE fixes UNION ALL SELECT id, to_timestamp(n), n, 500 FROM ledger) AS every
        WHERE every.id = tracks.id)
"""


def contents(db: Session) -> list[object]:
    """What SCHEMA holds, with each index used once."""
    db.run("SET search_path = public, tools; SET enable_seqscan = off")
    return [
        db.rows(query)
        for query in [
            "SELECT id, trajectory_send(traj), trajectory_check(traj) FROM tracks ORDER BY id",
            "SELECT id FROM tracks WHERE trajectory_span(traj) @> now() ORDER BY id",
            "SELECT id FROM tracks WHERE (hotspot(traj)).duration > '1 minute' ORDER BY id",
            "SELECT id FROM tracks WHERE traj = (SELECT traj FROM tracks WHERE id = 2)",
            "SELECT * FROM days ORDER BY 1, 2",
            "SELECT * FROM stays ORDER BY 1",
        ]
    ]


def prepare_appends(db: Session) -> None:
    store_walk(db, 3000, 2)
    db.run("CREATE TABLE ledger (id integer, n serial)")


@pytest.mark.parametrize("format", ["plain", "custom"])
def test_dump_and_restore(
    empty_database: Callable[..., Session], format: str, tmp_path: Path
) -> None:
    source, target = empty_database(), empty_database()
    source.run(SCHEMA)
    cluster, dump = source.cluster, tmp_path / "dump"
    odd, other = (
        cluster.environment | {"PGOPTIONS": options}
        for options in (ODD, "-c DateStyle=SQL,MDY -c TimeZone=America/St_Johns")
    )
    cluster.client("pg_dump", f"--format={format}", "--file", dump, source.database, env=odd)
    if format == "plain":
        cluster.client(
            "psql", "-X", "--set=ON_ERROR_STOP=on", "-f", dump, target.database, env=other
        )
    else:
        cluster.client("pg_restore", "--exit-on-error", "-d", target.database, dump, env=other)
    assert contents(target) == contents(source)


@pytest.mark.parametrize(
    ("condition", "join", "restores"),
    [
        ("OLD.traj IS DISTINCT FROM NEW.traj", "ON true", False),
        ("true", "USING (traj)", False),
        ("coalesce(OLD.traj <> NEW.traj, true)", "ON a.traj = b.traj", True),
    ],
)
def test_only_an_operator_that_is_written_out_is_restored(
    db: Session, empty_database: Callable[..., Session], condition: str, join: str, restores: bool
) -> None:
    """PostgreSQL dumps the other forms without the operator's schema, as the manual warns."""
    db.run(f"""
        CREATE TABLE tracks (traj trajectory);
        CREATE VIEW same AS SELECT count(*) FROM tracks a JOIN tracks b {join};
        CREATE TRIGGER changed BEFORE UPDATE ON tracks FOR EACH ROW WHEN ({condition})
        EXECUTE FUNCTION suppress_redundant_updates_trigger()""")
    dump = db.cluster.client("pg_dump", db.database)
    with nullcontext() if restores else pytest.raises(RuntimeError, match="operator"):
        empty_database().psql(dump)
    # The remedy for a dump that has been made already.
    empty_database().psql(dump.replace("'search_path', ''", "'search_path', 'public'"))


def test_binary_copy(empty_database: Callable[..., Session]) -> None:
    db = empty_database()
    db.run(SCHEMA)
    expected, data = contents(db), db.copy_out("COPY tracks TO STDOUT (FORMAT binary)")
    db.run("TRUNCATE tracks")
    db.copy_in("COPY tracks FROM STDIN (FORMAT binary)", data)
    assert contents(db) == expected


def test_a_crash_during_writes_loses_no_commit(programs: Path) -> None:
    with Cluster(programs) as cluster:
        writer = cluster.create().start(fsync="on").connect()
        writer.run("CREATE EXTENSION hotspot")
        prepare_appends(writer)
        backend, commits = writer.connection.info.backend_pid, []

        def write() -> None:
            with suppress(psycopg.OperationalError), writer:
                while True:
                    commits.append(writer.run(APPEND).rowcount)

        thread = threading.Thread(target=write)
        thread.start()
        wait_until(lambda: len(commits) > 100)
        os.kill(backend, signal.SIGKILL)
        thread.join()
        wait_until(lambda: "ready to accept" in cluster.log().partition("redo done")[2])
        with cluster.connect() as db:
            assert db.value("SELECT count(*) FROM ledger") in (len(commits), len(commits) + 1)
            assert db.value(MISMATCHES) == 0


def test_a_streaming_standby_gives_the_same_answers(programs: Path) -> None:
    with Cluster(programs) as primary, Cluster(programs) as standby:
        primary.create().start()
        standby.as_owner("pg_basebackup", "-h", primary.home, "-D", standby.data, "-RN", "-cfast")
        with primary.connect() as db, standby.start().connect() as replica:
            for change in [SCHEMA, "UPDATE tracks SET traj = trajectory_reindex(traj, 5)"]:
                db.run(change)
                written = db.value("SELECT pg_current_wal_lsn()")
                replayed = f"SELECT pg_last_wal_replay_lsn() >= '{written}'"
                wait_until(lambda replayed=replayed: replica.value(replayed))
                assert contents(replica) == contents(db)


def test_pg_upgrade_from_the_oldest_server_to_the_newest() -> None:
    servers = sorted(installations(), key=major_version)
    if len(servers) == 1:
        pytest.skip("it needs two servers")
    with Cluster(servers[0]) as old, Cluster(servers[-1]) as new:
        with old.create("--data-checksums").start().connect() as db:
            db.run(SCHEMA)
            expected = contents(db)
            # Minor releases from November 2026 on give each column an option that
            # older ones refuse, and the newest server here may be such an older one.
            db.run("UPDATE pg_attribute SET attoptions = NULL WHERE attoptions::text ~ 'pg_attver'")
        old.stop()
        new.create("--data-checksums")
        new.as_owner("pg_upgrade", "-b", old.programs, "-d", old.data, "-D", new.data, "-N")
        with new.start().connect() as db:
            assert contents(db) == expected


def test_concurrent_appends_and_queries_lose_no_fix(db: Session, tmp_path: Path) -> None:
    prepare_appends(db)
    (tmp_path / "append").write_text(APPEND)
    # A stale page or header would make this divide by zero.
    (tmp_path / "ask").write_text("""
        SELECT 1 / ((SELECT count(*) FROM trajectory_points(traj, t1 => '2000-01-01'))
                    = (SELECT count(*) FROM ledger WHERE id = tracks.id))::integer, hotspot(traj)
        FROM tracks;""")
    (tmp_path / "vacuum").write_text("VACUUM tracks;")
    scripts = [f"-f{tmp_path / name}" for name in ("append@10", "ask@10", "vacuum@1")]
    db.cluster.client(
        "pgbench", "-n", "-c4", "-t150", "-Mprepared", "--random-seed=1", *scripts, db.database
    )
    assert db.value("SELECT count(*) FROM ledger") > 200 and db.value(MISMATCHES) == 0


def test_the_page_cache_never_serves_a_stale_value(db: Session) -> None:
    db.run("""
        CREATE FUNCTION resting_at(x float8) RETURNS trajectory LANGUAGE sql RETURN (
            SELECT trajectory_agg(to_timestamp(i), x, 500 + sin(i), 9)
            FROM generate_series(1, 3000) i);
        CREATE TABLE tracks AS SELECT resting_at(0) traj""")
    where = "SELECT (hotspot(traj)).x FROM tracks"
    db.run(f"PREPARE ask AS {where}")
    # A cursor that stays open keeps the cache alive.
    db.run("BEGIN; DECLARE held CURSOR FOR SELECT hotspot(traj) FROM tracks; FETCH held")
    for change, x in [
        ("UPDATE tracks SET traj = resting_at(1)", 1),
        ("SAVEPOINT s; UPDATE tracks SET traj = resting_at(2)", 2),
        ("ROLLBACK TO s", 1),
        ("ROLLBACK", 0),
        ("UPDATE tracks SET traj = resting_at(3)", 3),
        ("VACUUM FULL tracks", 3),
        ("TRUNCATE tracks; INSERT INTO tracks VALUES (resting_at(4))", 4),
    ]:
        db.run(change)
        assert db.value("EXECUTE ask") == x
    # All of this is one statement to the cache.
    db.run(f"""DO $$ BEGIN FOR i IN 1..20 LOOP
                   UPDATE tracks SET traj = resting_at(i);
                   ASSERT ({where}) = i;
                   IF i % 2 = 0 THEN COMMIT; ELSE ROLLBACK; END IF;
               END LOOP; END $$""")
    assert db.value(where) == 20
