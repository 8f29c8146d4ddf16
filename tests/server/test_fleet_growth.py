"""A fleet's work grows no faster than the fleet. It is counted in rows and pages, not timed."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from cluster import Session
from fleets import COLUMNS, START, assert_agrees, create, insert, roam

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


def test_a_new_fix_in_a_long_stop_reads_few_chunks(db: Session) -> None:
    stand = f"INSERT INTO gps SELECT 1, {MINUTE}, 5, 52 FROM generate_series(%s::int, %s::int) i"
    db.run(f"CREATE TABLE gps ({COLUMNS})")
    db.run(stand, 1, 20_000)
    create(db)
    db.run("CALL vans.refresh()")
    assert db.value("SELECT count(*) FROM vans.chunks") > 100
    for minute in range(20_001, 20_200, 40):
        db.run(stand, minute, minute + 39)
        assert rows_read(db, "vans.chunks") < 20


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
    # A chunk's xmin tells which batch wrote it. Neither object is done before the other begins.
    steps = "SELECT object FROM vans.chunks WHERE object <= 2 GROUP BY xmin::text::bigint, object"
    assert db.column(f"{steps} ORDER BY xmin::text::bigint, object") == [1, 2, 1, 2]


def crowd(db: Session, kind: str = "integer") -> None:
    """A table in time order, with so many rows for each object that they are read in groups."""
    db.run(f"CREATE TABLE gps (id {kind}, t timestamptz, x float8, y float8)")
    rows = [row for id in range(1, 13) for row in roam(id, 600, id)]
    insert(db, sorted(rows, key=lambda row: row[1]))
    db.run("CREATE INDEX ON gps (id, t); ANALYZE gps")


@pytest.mark.parametrize("kind", ["integer", "text"])
def test_objects_share_the_pages_that_they_read(db: Session, kind: str) -> None:
    db.run(f"""
        CREATE TABLE gps AS SELECT id::{kind}, {MINUTE} AS t, 5 + i / 1e3::float8 AS x, 52 AS y
        FROM generate_series(1, 600) i, generate_series(1, 150) id ORDER BY t;
        CREATE INDEX ON gps (id, t); ANALYZE gps""")
    create(db)
    count = "SELECT pg_stat_get_xact_blocks_fetched('gps'::regclass)"
    with db.connection.transaction():
        before = db.value(count)
        db.run("CALL vans.refresh()")
        # One at a time, they would fetch a page for each of the 90,000 rows.
        assert db.value(count) - before < 9000
    assert_agrees(db)


def test_a_group_takes_rows_in_any_order_and_erases_those_that_are_gone(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    rows = [row for id in range(1, 13) for row in roam(id, 900, id)]
    rows += [(id, t, x + shift, y) for id, t, x, y in rows[::100] for shift in (0, 1, 1, 500)]
    random.Random(1).shuffle(rows)
    insert(db, rows)
    create(db, filter="extract(second FROM t AT TIME ZONE 'UTC') <> 7")
    kept = "SELECT * FROM gps WHERE extract(second FROM t) <> 7"
    for change in ["SELECT", "DELETE FROM gps WHERE hashtext(t::text) % 9 = 0 OR id = 5"]:
        db.run(change)
        db.run("CALL vans.refresh()")
        assert_agrees(db, f"{kept} AND x < 360")
        wrong = db.value(f"SELECT count(*) FROM ({kept}) r WHERE x > 360")
        assert dict(db.rows("SELECT problem, sum(rows) FROM vans.problems GROUP BY 1")) == {
            "position out of range": wrong,
            "second position at one time": 2 * wrong,
        }


def test_a_failing_row_holds_up_no_other_object_of_its_group(db: Session) -> None:
    crowd(db)
    db.run("UPDATE gps SET y = 0 WHERE id = 7 AND t = (SELECT max(t) FROM gps WHERE id = 7)")
    create(db, filter="1 / y > 0")
    assert "for 1 object: division by zero" in str(db.error("CALL vans.refresh()").message_primary)
    assert db.row("SELECT fixes, pending FROM vans.status") == (12 * 600 - 1, 1)
    db.run("DELETE FROM gps WHERE y = 0")
    db.run("CALL vans.refresh()")
    assert_agrees(db)


def test_a_group_misses_no_row_of_an_id_that_is_spelled_in_two_ways(db: Session) -> None:
    crowd(db, "numeric")
    db.run("UPDATE gps SET id = 7.0 WHERE id = 7 AND extract(minute FROM t) < 30")
    create(db)
    db.run("CALL vans.refresh()")
    assert_agrees(db)


def test_an_object_that_is_too_long_for_its_group_is_read_on_its_own(db: Session) -> None:
    crowd(db)
    db.run(f"""INSERT INTO gps SELECT 13, {MINUTE}, 5 + i / 500 / 1e2, 52
               FROM generate_series(-270000, 0) i""")
    create(db)
    db.run("CALL vans.refresh()")
    assert_agrees(db)


def test_two_sessions_form_groups_side_by_side(db: Session) -> None:
    db.run(f"""
        CREATE TABLE gps AS SELECT id, {MINUTE} AS t, 5 + i / 30 / 1e2::float8 AS x, 52 AS y
        FROM generate_series(1, 600) i, generate_series(1, 600) id;
        CREATE INDEX ON gps (id, t)""")
    create(db)
    with db.cluster.connect(db.database) as other, ThreadPoolExecutor() as pool:
        list(pool.map(lambda session: session.run("CALL vans.refresh()"), [db, other]))
    assert_agrees(db)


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
