"""Running out of memory is an error, and never ends the server."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import psycopg
import pytest

from cluster import Cluster, Session
from samples import CALLS, WHOLE, walk

MEGABYTE = 2**20
WORK = [
    # With count(*), the planner would drop the call.
    *(f"SELECT count(r) FROM (SELECT {c.format(**WHOLE)} r FROM tracks) s" for c in CALLS),
    *(
        f"SELECT {call} IS NULL FROM tracks"
        for call in [
            "traj::text::trajectory",
            "trajectory_send(traj)",
            "trajectory_from_mfjson(trajectory_mfjson(traj), 'SIDE=1')",
            "traj || traj",
            "traj = traj",
            "trajectory_hash(traj)",
            "trajectory_check(traj)",
            "trajectory_info(traj)",
            "trajectory_despike(traj, 0.5)",
            "trajectory_reindex(traj, 1, method => 'approximate')",
            "hotspot_agg(trajectory_slice(traj))",
            "trajectory_merge_agg(traj)",
            "trajectory_reindex(traj, method => repeat('x', 4000000))",
            "hotspot_by_period(traj, repeat('É', 2000000))",
            "trajectory_map(traj, zone => repeat('x', 4000000))",
            "trajectory_map(traj, t1 => '2024-01-01 00:01', title => repeat('x', 4000000))",
            "('METHOD=' || repeat('x', 4000000) || id)::trajectory",
            "('SIDE=1;[POINT(0 0)@' || repeat('x', 4000000) || id)::trajectory",
        ]
    ),
    "SELECT count(r) FROM (SELECT hotspot_place_rank(x, y, 0, '1h', 9) OVER () r FROM shuffled) s",
    "SELECT length(crowd.report())",
    "SELECT hotspot_agg(traj) FROM tracks, generate_series(1, 2)",
    "SELECT trajectory_agg(t, x, y, 20) IS NULL FROM shuffled",
    "SELECT trajectory_agg_lonlat(t, x / 999, y / 999, 20) IS NULL FROM shuffled",
]


@pytest.fixture(scope="module")
def tracing(programs: Path) -> Iterator[Cluster]:
    """A server in whose environment a panic would capture a backtrace."""
    with Cluster(programs) as cluster:
        cluster.environment["RUST_BACKTRACE"] = "1"
        with cluster.create().start(max_parallel_workers_per_gather=0).connect() as db:
            db.run(f"""
                CREATE EXTENSION hotspot;
                CREATE TABLE shuffled AS {walk(150_000)} ORDER BY hashint4(i);
                CREATE TABLE tracks AS
                SELECT id, trajectory_agg(t, x, y, 20) traj FROM shuffled GROUP BY id""")
            # One long track, and enough short ones for a page of some megabytes.
            db.run("""
                CREATE TABLE crowd_rows AS SELECT 0 AS id, t, x, y FROM shuffled
                UNION ALL SELECT i % 300 + 1, timestamptz '2024-01-01' + i * interval '5 min', i, 0
                FROM generate_series(1, 9000) i;
                CREATE INDEX ON crowd_rows (id, t);
                SELECT hotspot_create_fleet('crowd', 'crowd_rows', 'id', 't', 'x', 'y',
                                            'srid=0; side=20')""")
            db.run("CALL crowd.refresh()")
        yield cluster


def cap(db: Session, room: int | None) -> None:
    """Lets the backend's address space grow by no more than `room` bytes."""
    limit = "unlimited" if room is None else db.memory("VmSize") + room
    command = ["prlimit", f"--pid={db.connection.info.backend_pid}", f"--as={limit}:"]
    subprocess.run(command, check=True, **db.cluster.owner)


def test_every_function_answers_or_raises_53200_under_a_cap(tracing: Cluster) -> None:
    refused = 0
    for sql in WORK:
        with tracing.connect() as db:
            plan = str(db.rows(f"EXPLAIN VERBOSE {sql}"))
        assert all(name in plan for name in re.findall(r"(?:hotspot|trajectory)\w*(?=\()", sql))
        for room in [int(MEGABYTE * 1.7**power) // 16 for power in range(-1, 12)]:
            with tracing.connect() as db:
                db.run("LOAD 'hotspot'; SET statement_timeout = '1min'")
                cap(db, room)
                try:
                    db.run(sql)
                except psycopg.DatabaseError as error:
                    expected = ("53200", "22023", "22P02") if "repeat" in sql else ("53200",)
                    assert error.sqlstate in expected, (sql, room, error)
                    refused += error.sqlstate == "53200"
                cap(db, None)
                assert db.value("SELECT fixes FROM tracks, trajectory_info(traj)") == 150_000
    assert refused > len(WORK) and "terminated by signal" not in tracing.log()


def test_a_huge_error_of_the_server_passes_under_a_cap_and_is_not_kept(tracing: Cluster) -> None:
    sql = """SELECT hotspot_place_rank(x::float8, 0, 0, '1 hour', 100) OVER ()
             FROM repeat('x', 20000000 + (0 * random())::integer) AS x"""
    states = set()
    for room in [*range(45, 135, 10), None]:
        with tracing.connect() as db:
            db.run("LOAD 'hotspot'; SET log_min_messages = fatal")
            cap(db, room and room * MEGABYTE)
            states.add(db.error(sql).sqlstate)
            cap(db, None)
            kept = """SELECT sum(total_bytes) FROM pg_backend_memory_contexts
                      WHERE name ~ 'Error|hotspot|Top'"""
            assert db.value(kept) < MEGABYTE
    assert states == {"53200", "22P02"} and "terminated by signal" not in tracing.log()


def test_expected_errors_carry_no_backtrace(tracing: Cluster) -> None:
    with tracing.connect() as db:
        for sql, sqlstate in [
            ("SELECT hotspot(traj, side => -1) FROM tracks", "22023"),
            (
                "SET LOCAL statement_timeout = '5ms'; SELECT trajectory_map(traj) FROM tracks",
                "57014",
            ),
        ]:
            error = db.error(sql)
            assert (error.sqlstate, error.message_detail) == (sqlstate, None)


@pytest.mark.own_server
@pytest.mark.parametrize(
    ("x", "toasted"),
    [("5 + sin(i / 900.0::float8) / 100 + random() / 1e4", True), ("5 + i % 7 * 1e-5", False)],
    ids=["in a TOAST table, and moving", "inline, and never moving"],
)
def test_forty_thousand_chunks_take_under_30_mb(db: Session, x: str, toasted: bool) -> None:
    db.run(f"""
        SELECT setseed(0); CREATE TABLE many AS
        SELECT (SELECT trajectory_agg_lonlat(to_timestamp(i), {x}, 52 + random() / 1e4, 100)
                FROM generate_series(chunk * 200, chunk * 200 + 199) i) traj
        FROM generate_series(0, 39999) chunk""")
    size = "SELECT pg_relation_size('many') < 4e6, pg_total_relation_size('many') > 4e7"
    assert db.row(size) == (toasted, True)
    with db.cluster.connect(db.database) as fresh:
        fresh.run("LOAD 'hotspot'; SET max_parallel_workers_per_gather = 0")
        cap(fresh, 30 * MEGABYTE)
        found = fresh.row(
            "SELECT (h).start_time, (h).fixes FROM (SELECT hotspot_agg(traj) h FROM many) r"
        )
    merged = "hotspot((SELECT trajectory_merge_agg(traj) FROM many))"
    assert found == db.row(f"SELECT start_time, fixes FROM {merged}")


def test_chunks_beyond_work_mem_go_to_a_file_that_is_removed(db: Session) -> None:
    db.run(f"""CREATE TABLE chunks AS SELECT min(t) t, trajectory_agg(t, x, y, 20) traj
               FROM ({walk(60_000)}) w GROUP BY date_trunc('minute', t)""")
    queries = [
        "SELECT hotspot_agg(traj) FROM chunks",
        "SELECT hotspot_agg(traj) OVER (PARTITION BY t::time < '09:00') FROM chunks ORDER BY t",
    ]
    expected = [db.rows(query) for query in queries]
    db.run("SET work_mem = '64kB'")
    assert [db.rows(query) for query in queries] == expected
    db.run("SET temp_file_limit = '64kB'")
    assert db.error(queries[0]).sqlstate == "53400"
    assert db.rows("SELECT FROM pg_ls_tmpdir()") == []


def test_the_file_lies_in_the_temporary_tablespace_and_goes_after_any_error(db: Session) -> None:
    space = f"{db.database}_space"
    db.run("SET allow_in_place_tablespaces = on")
    db.run(f"CREATE TABLESPACE {space} LOCATION ''")
    db.run(f"""
        CREATE TABLE chunks AS SELECT trajectory_agg(t, x, y, 20) traj
        FROM ({walk(60_000)}) w GROUP BY date_trunc('minute', t);
        SET work_mem = '64kB'; SET temp_tablespaces = {space}; SET max_parallel_workers = 0;
        CREATE FUNCTION files() RETURNS bigint LANGUAGE sql AS
        $$ SELECT count(*) FROM pg_tablespace, pg_ls_tmpdir(oid) WHERE spcname = '{space}' $$""")
    query = "SELECT {}, hotspot_agg(traj) FROM chunks"
    assert db.row(query.format("files()"))[0] == 1
    failing = query.format("1 / (files() - 1)")
    assert db.error(failing).sqlstate == "22012"
    db.run(f"DO $$ BEGIN PERFORM{failing[6:]}; EXCEPTION WHEN division_by_zero THEN END $$")
    # The rollback closes the file, but the cursor's memory stays until the commit.
    db.run(f"BEGIN; DECLARE c CURSOR FOR {failing}; SAVEPOINT s")
    assert db.error("FETCH c").sqlstate == "22012"
    db.run("ROLLBACK TO s")
    assert db.value("SELECT files()") == 0
    db.run("COMMIT")
    # So much that the last block, which is written on closing, is the one too many.
    unread = (
        "SELECT hotspot_agg(traj, NULL, NULL), (SELECT sum(size) FROM {} WHERE count(traj) > 0)"
    )
    sizes = f"pg_ls_tmpdir((SELECT oid FROM pg_tablespace WHERE spcname = '{space}'))"
    _, written = db.row(f"{unread.format(sizes)} FROM chunks")
    db.run(f"SET temp_file_limit = '{written}B'")
    assert db.error("SELECT hotspot_agg(traj, NULL, NULL) FROM chunks").sqlstate == "53400"
    assert (db.value("SELECT files()"), db.warnings) == (0, [])
    db.run(f"DROP TABLESPACE {space}")


@pytest.mark.own_server
def test_cached_pages_go_back_to_the_system_when_their_query_ends(db: Session) -> None:
    db.run(f"""
        CREATE TABLE tracks AS
        SELECT trajectory_agg(t, x, y, 20) traj FROM ({walk(1_200_000)}) w;
        CREATE FUNCTION held() RETURNS int LANGUAGE sql AS
        $$ SELECT substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\\s*(\\d+)')::int $$;
        CREATE FUNCTION by_expression(t trajectory, last int) RETURNS point LANGUAGE plpgsql AS $$
        DECLARE p point; BEGIN
            FOR i IN 0..last BY 20 LOOP
                p := trajectory_at(t, to_timestamp(1704067200 + i));
            END LOOP;
            RETURN p;
        END $$""")
    heavy = """count(trajectory_at(traj, to_timestamp(1704067200 + i)))
               FROM tracks, generate_series(0, 1200000, 20) i"""
    light = "by_expression(traj, 0) FROM tracks"
    with db.cluster.connect(db.database) as fresh:
        fresh.run(f"SELECT {light}")
        limit = fresh.value("SELECT held()") + 10_000
        assert fresh.row(f"SELECT (SELECT {heavy}), held()")[1] > limit + 10_000
        for statements in [
            [f"SELECT {heavy}"],
            [f"SELECT {light}", f"SELECT {heavy}"],
            ["SELECT by_expression(traj, 1200000) FROM tracks"],
            ["SELECT hotspot_agg(traj, '-infinity', 'infinity', 1) FROM tracks"],
            ["SELECT trajectory_check(traj), trajectory_hash(traj) FROM tracks"],
            [
                f"""DO $$ BEGIN PERFORM {light}; PERFORM {heavy}; ASSERT held() < {limit};
                    BEGIN PERFORM (SELECT {heavy}), 1 / (0 * held());
                    EXCEPTION WHEN division_by_zero THEN ASSERT held() < {limit}; END; END $$"""
            ],
        ]:
            for sql in ["BEGIN", *statements]:
                fresh.run(sql)
            assert fresh.memory("RssAnon") < 1024 * limit, statements
            fresh.run("COMMIT")


def test_a_cancel_while_the_file_is_logged_is_only_a_cancel(db: Session) -> None:
    db.run(f"""CREATE TABLE chunks AS SELECT trajectory_agg(t, x, y, 20) traj
               FROM ({walk(60_000)}) w GROUP BY date_trunc('minute', t)""")
    db.run("SET work_mem = '64kB'; SET log_temp_files = 0")
    error = db.error("""DO $$ DECLARE r record; BEGIN
        SELECT hotspot_agg(traj), pg_cancel_backend(pg_backend_pid()) INTO r FROM chunks;
        PERFORM pg_sleep(5); END $$""")
    assert error.sqlstate == "57014"
    assert db.rows("SELECT FROM pg_ls_tmpdir()") == []


def test_a_backend_that_stays_short_of_memory_goes_on_raising_errors(tracing: Cluster) -> None:
    with tracing.connect() as db:
        db.run("LOAD 'hotspot'")
        # The server's own result fills the memory, a little with each call.
        sql = """SELECT array_agg(hotspot(traj, to_timestamp(i))::text)
                 FROM tracks, (SELECT generate_series(1, 10000000) i) AS calls"""
        for _ in range(5):
            cap(db, 0)
            assert db.error(sql).sqlstate == "53200"
    assert "terminated by signal" not in tracing.log()
