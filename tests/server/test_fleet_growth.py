"""A fleet's work grows no faster than the fleet. It is counted in rows and pages, not timed."""

import pytest

from cluster import Session
from fleets import COLUMNS, START, assert_agrees, create

MINUTE = f"timestamptz '{START}' + i * interval '1 minute'"


def rows_read(db: Session, table: str) -> int:
    """Refreshes the fleet, and counts the rows that this reads from a table."""
    count = """SELECT seq_tup_read + coalesce(idx_tup_fetch, 0) FROM pg_stat_xact_user_tables
               WHERE relid = %s::regclass"""
    with db.connection.transaction():
        before = db.value(count, table)
        db.run("CALL vans.refresh()")
        return int(db.value(count, table) - before)


@pytest.mark.parametrize("index", ["id, t", "id, t DESC", "id DESC, t, x"])
def test_the_first_refresh_reads_the_source_once_and_misses_no_row(db: Session, index: str) -> None:
    db.run(f"""
        CREATE TABLE gps ({COLUMNS});
        INSERT INTO gps SELECT id, {MINUTE}, 5 + i / 1e3, 52
        FROM generate_series(1, 500) i, generate_series(1, 100) id;
        INSERT INTO gps VALUES (1, NULL, 5, 52), (2, '-infinity', 5, 52), (3, 'infinity', 5, 52),
                               (200, NULL, 5, 52), (NULL, '{START}', 5, 52), (NULL, NULL, 5, 52);
        CREATE INDEX ON gps ({index}); ANALYZE gps""")
    create(db)
    assert 50_000 <= rows_read(db, "gps") < 55_000
    assert_agrees(db, "SELECT * FROM gps WHERE isfinite(t)")
    assert db.rows("SELECT id, problem, rows FROM vans.problems ORDER BY id") == [
        *((id, "no usable time", 1) for id in (1, 2, 3, 200)),
        (None, "no id", 2),
    ]


def test_ids_are_not_listed_by_an_index_with_another_order(db: Session) -> None:
    db.run(f"""
        CREATE TABLE gps AS SELECT id::text, {MINUTE} AS t, 5 AS x, 52 AS y
        FROM generate_series(1, 100) i, generate_series(1, 200) id;
        CREATE INDEX ON gps (id text_pattern_ops, t); ANALYZE gps""")
    create(db)
    assert rows_read(db, "gps") < 45_000


def test_a_long_history_of_many_objects_is_read_in_rounds(db: Session) -> None:
    db.run(f"""
        CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t);
        INSERT INTO gps SELECT id, {MINUTE}, 5 + i / 30 / 1e2, 52
        FROM generate_series(1, 2000) id,
             generate_series(1, CASE WHEN id <= 2 THEN 20000 ELSE 1 END) i""")
    create(db)
    db.run("CALL vans.refresh()")
    assert_agrees(db)
    # A chunk's xmin tells which step wrote it.
    steps = "SELECT object FROM vans.chunks WHERE object <= 2 GROUP BY xmin::text::bigint, object"
    assert db.column(f"{steps} ORDER BY xmin::text::bigint") == [1, 2, 1, 2]


def test_steps_advance_while_the_clocks_go_forward(db: Session) -> None:
    """An hour has more rows than a step reads, and has to be read again by the next."""
    db.run("""
        CREATE TABLE gps AS
        SELECT 1 AS id, timestamp '2025-03-29 12:00' + i * interval '100 ms' AS t, 5 AS x, 52 AS y
        FROM generate_series(1, 100000) i
        UNION ALL SELECT id, '2025-03-29', 5, 52 FROM generate_series(2, 2000) id;
        CREATE INDEX ON gps (id, t); ANALYZE gps""")
    create(db, t_in="Europe/Amsterdam")
    assert rows_read(db, "gps") < 250_000
    assert db.value("SELECT fixes FROM vans.status") == 101_999


def test_near_reads_about_as_much_of_the_index_among_nine_times_the_objects(db: Session) -> None:
    pages, hour = [], "'2025-03-28 02:00', '2025-03-28 03:00'"
    for name, width in [("town", 20), ("city", 60)]:
        # They have a chunk and a half each, and neither their ids nor their times follow the map.
        db.run(f"""
            CREATE TABLE {name}_rows AS
            SELECT hashint4(n) AS id, {MINUTE} + n * 7919 % 3600 * interval '1 second' AS t,
                   5 + n % {width} / 1e2 AS x, 52 + n / {width} / 1e2 AS y
            FROM generate_series(0, {width**2 - 1}) n, generate_series(0, 240) i;
            CREATE INDEX ON {name}_rows (id, t)""")
        create(db, name, f"{name}_rows")
        db.run(f"CALL {name}.refresh()")
        db.run("ANALYZE; SET enable_seqscan = off")
        count = (
            f"SELECT pg_stat_get_xact_blocks_fetched('{name}.chunks_by_time_and_place'::regclass)"
        )
        with db.connection.transaction():
            before = db.value(count)
            visits = (
                f"generate_series(0, 19) n, {name}.near(5 + n / 1e2, 52 + n / 1e2, 100, {hour})"
            )
            assert db.value(f"SELECT count(*) FROM {visits}") == 20
            pages.append(db.value(count) - before)
    assert 20 <= pages[1] <= 2 * pages[0]
