"""The aggregates, dirty rows, and new trajectories from stored ones."""

from datetime import timedelta

import pytest

from cluster import Session
from samples import PARALLEL, REST, at, build, store_walk, walk

pytestmark = pytest.mark.every_server

NAN, INFINITY = float("nan"), float("inf")


def test_unusable_rows_are_counted_and_the_first_is_named(db: Session) -> None:
    rows = [(0, 500, 0), (1, NAN, 7), (2, 0, -INFINITY), (3, None, 0), (4, 600, 0)]
    assert build(db, rows) == build(db, [rows[0], rows[-1]])
    (warning,) = db.warnings
    assert "2 rows" in warning and "POINT(NaN 7)@2024-01-01 00:00:01+00" in warning
    assert "swapped" not in warning


def test_no_usable_row_gives_null(db: Session) -> None:
    assert build(db, [(None, 1, 1)]) is None and not db.warnings
    assert db.value("SELECT trajectory_agg('infinity', 1, 1, 1)") is None and db.warnings
    assert db.value("SELECT trajectory_agg(now(), 1, 1, 1) WHERE false") is None


def test_rows_mostly_out_of_range_get_a_hint(db: Session) -> None:
    build(db, [(0, 35, 139), (1, 35, 140), (2, 35, 40)], lonlat=True)
    (warning,) = db.warnings
    assert "2 rows" in warning and "swapped" in warning and "projected" in warning


def test_the_smallest_position_at_one_time_is_kept(db: Session) -> None:
    rows = [(9, 700, 1), (9, 700, 0), (5, 501, 0), (5, 500, 9), (5, 501, 0), (5, 502, 0)]
    assert build(db, rows) == build(db, [(5, 500, 9), (9, 700, 0)])
    (warning,) = db.warnings
    assert "3 positions" in warning and "00:00:05+00" in warning and "GROUP BY" in warning
    assert "time zone" in warning


def test_degrees_in_a_planar_trajectory_get_a_hint(db: Session) -> None:
    rows = [(0, 6.5, 53.0), (60, 6.9, 53.2)]
    assert build(db, rows, "0.001") and build(db, rows, "100", lonlat=True) and not db.warnings
    assert build(db, rows, "100")
    (warning,) = db.warnings
    assert "trajectory_agg_lonlat" in warning


def test_each_statement_raises_five_warnings_of_a_kind(db: Session) -> None:
    dirty = """SELECT trajectory_agg('2024-01-01', x, 500, 1)
               FROM unnest('{NaN, 1, 2}'::float8[]) x, generate_series(1, 20) id GROUP BY id"""
    db.run(dirty)
    assert len(db.warnings) == 2 * 5
    db.run(f"{dirty}; {dirty}")
    assert len(db.warnings) == 3 * 2 * 5


def test_a_parallel_plan_builds_the_same_values(db: Session) -> None:
    db.run(f"CREATE TABLE fixes AS {walk(30_000, 3)} UNION ALL SELECT 2, now(), 'NaN', 0")
    db.run(
        "CREATE TABLE chunks AS SELECT id, trajectory_agg(t, x, y, 20) traj FROM fixes"
        " WHERE x <> 'NaN' GROUP BY id, date_trunc('minute', t); ANALYZE"
    )
    queries = [
        "SELECT id, md5(trajectory_agg(t, x, y, 20)::text) FROM fixes GROUP BY id ORDER BY id",
        "SELECT id, md5(trajectory_merge_agg(traj)::text) FROM chunks GROUP BY id ORDER BY id",
    ]
    db.run("SET max_parallel_workers_per_gather = 0")
    expected, warnings = db.rows(queries[0]), list(db.warnings)
    db.run(PARALLEL + "SET parallel_leader_participation = off")
    for query in queries:
        plan = "".join(db.column(f"EXPLAIN ANALYZE {query}"))
        assert "Partial" in plan and "Workers Launched: 2" in plan
        assert db.rows(query) == expected
    assert len(warnings) == 1 and db.warnings == 3 * warnings


@pytest.mark.parametrize("frame", ["UNBOUNDED PRECEDING", "7 PRECEDING"])
def test_window_use_equals_a_build_of_each_frame(db: Session, frame: str) -> None:
    db.run(f"CREATE TABLE fixes AS SELECT *, md5(t::text) AS place FROM ({walk(200)}) AS walk")
    assert db.value(f"""
        SELECT bool_and(running = (SELECT trajectory_agg(t, x, y, 2) FROM fixes WHERE t = ANY (ts)))
        FROM (SELECT trajectory_agg(t, x, y, 2) OVER w AS running, array_agg(t) OVER w AS ts
              FROM fixes WINDOW w AS (ORDER BY place ROWS {frame})) AS frames
    """)


def test_many_interleaved_objects_spill_to_disk(db: Session) -> None:
    db.run(f"CREATE TABLE fixes AS {walk(20, 20_000)} ORDER BY t; ANALYZE")
    db.run("SET work_mem = '1MB'; SET enable_sort = off; SET max_parallel_workers_per_gather = 0")
    query = "SELECT trajectory_agg(t, x, y, 0.1) FROM fixes GROUP BY id"
    plan = db.value(f"EXPLAIN (ANALYZE, FORMAT json) {query}")[0]["Plan"]
    assert plan["Actual Rows"] == 20_000 and plan["HashAgg Batches"] > 1
    assert plan["Peak Memory Usage"] < 4 * 1024


def test_merging_ignores_nulls_and_equals_one_build(db: Session) -> None:
    store_walk(db, 5000)
    assert (
        db.row("""
        SELECT a || b = traj, trajectory_merge(b, a) = traj, traj || NULL = traj,
               NULL || traj = traj, trajectory_merge(NULL, NULL) IS NULL,
               (SELECT trajectory_merge_agg(part) FROM unnest(ARRAY[b, NULL, a, b]) part) = traj
        FROM tracks, trajectory_slice(traj, t1 => '2024-01-01 01:00') a,
             trajectory_slice(traj, '2024-01-01 00:30') b
    """)
        == (True,) * 6
    )
    assert not db.warnings


def test_a_slice_has_interpolated_ends(db: Session) -> None:
    points = "SELECT t, x, y FROM trajectory_points(trajectory_slice(%s, %s, %s))"
    assert db.rows(points, REST, at(1800), at(7200)) == [
        (at(1800), -500, 0),
        (at(3600), 0, 0),
        (at(7200), 0, 0),
    ]
    assert db.rows(points, REST, at(-9), at(-1)) == []


def test_reindexing_keeps_what_is_left_out(db: Session) -> None:
    def settings(arguments: str) -> tuple[object, ...]:
        track = f"MAX_GAP=1 hour;{REST}"
        call = f"trajectory_reindex(%s{arguments})"
        return db.row(f"SELECT side, max_gap, method FROM trajectory_info({call})", track)

    hour = timedelta(hours=1)
    assert settings("") == settings(", NULL, NULL, NULL") == (10, hour, "exact")
    assert settings(", 5") == (5, hour, "exact")
    assert settings(", max_gap => '1 day', method => 'Approximate'") == (
        10,
        24 * hour,
        "approximate",
    )
    assert settings(", clear_max_gap => true") == (10, None, "exact")


@pytest.mark.slow
@pytest.mark.own_server
def test_ten_million_fixes_build_dump_and_restore_but_one_more_is_refused(db: Session) -> None:
    # The longest text that a fix can have.
    rows = """SELECT timestamptz '4000-01-01 00:00:00.000001+00 BC' + i * interval '1.000002 s' t,
                     -1.2345678901234567e-100 * (1 + random()) x, -1e-200 * (1 + random()) y
              FROM (SELECT generate_series(1, {}) i) AS numbers"""
    aggregate = f"SELECT trajectory_agg(t, x, y, '1e-101; method=approximate') traj FROM ({rows}) r"
    db.run("SELECT setseed(0)")
    db.run(f"CREATE TABLE tracks AS {aggregate.format(10_000_000)}")
    digest = "SELECT (trajectory_info(traj)).fixes, md5(trajectory_send(traj)) FROM tracks"
    expected = db.row(digest)
    dump = db.cluster.home / "limit.sql"
    db.cluster.client("pg_dump", "--table=tracks", "--clean", "--file", dump, db.database)
    db.psql(f"\\i {dump}")
    assert db.row(digest) == expected and expected[0] == 10_000_000

    # An endless supply of rows shows that the error does not wait for the last.
    for query in [
        aggregate.format(10_000_001),
        aggregate.format(10**15),
        aggregate.format(10**15).replace("+ i *", "- i *"),
        "SELECT traj || 'SIDE=1e-101;METHOD=approximate;[POINT(0 0)@2024-01-01]' FROM tracks",
    ]:
        error = db.error(query)
        assert error.sqlstate == "54000" and "chunks" in error.message_hint


def test_a_window_goes_on_after_a_build_has_moved_its_strays(db: Session) -> None:
    marks = """
        WITH fixes AS (
            SELECT timestamptz '2025-01-01' + i * interval '1 minute' AS t,
                   i + 90000 * (i % 7 = 3)::int AS x
            FROM generate_series(0, 20) i
        ), tracks AS (
            SELECT t AS until, trajectory_agg(t, x, 0, 'vehicle; srid=0') OVER w AS traj
            FROM fixes WINDOW w AS (ORDER BY t)
        )
        SELECT count(*), bool_and(stray = (x > 90000)) FROM tracks, trajectory_points(traj)
        WHERE until >= '2025-01-01 00:06'
    """
    assert db.row(marks) == (sum(range(7, 22)), True)
