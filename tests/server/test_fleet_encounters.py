"""A fleet's encounters are those of all its pairs."""

import time
from collections.abc import Callable
from datetime import timedelta

import pytest

from cluster import Session
from fleets import COLUMNS, START, are_close, create, insert, roam

OF_PAIRS = """
    WITH whole AS MATERIALIZED (SELECT * FROM {fleet}.tracks())
    SELECT a.id, b.id, e.* FROM whole a JOIN whole b ON {pairs},
         trajectory_encounters(a.traj, b.traj, {arguments},
                               assumed_after => nullif('{assumed_after}', '')::interval) e
    ORDER BY 1, 2, 3"""


def assert_of_all_pairs(db: Session, arguments: str, assumed_after: str = "") -> int:
    found = db.rows(f"SELECT * FROM vans.encounters({arguments}) ORDER BY 1, 2, 3")
    blanks = {"fleet": "vans", "arguments": arguments, "assumed_after": assumed_after}
    assert are_close(found, db.rows(OF_PAIRS.format(pairs="a.id < b.id", **blanks))), arguments

    first, second = db.column("SELECT DISTINCT id FROM vans.timeline ORDER BY 1 OFFSET 1 LIMIT 2")
    ids = f"'{{{second}, NULL, {first}, {second}}}'"
    pairs = f"a.id = ANY ({ids}) AND (a.id < b.id OR b.id = ANY ({ids}) IS NOT TRUE)"
    chosen = db.rows(f"SELECT * FROM vans.encounters({arguments}, ids => {ids}) ORDER BY 1, 2, 3")
    assert are_close(chosen, db.rows(OF_PAIRS.format(pairs=pairs, **blanks))), arguments
    return len(found)


def test_the_rows_are_those_of_all_pairs(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS})")
    create(db, assumed_after="10 minutes")
    assert db.rows("SELECT * FROM vans.encounters(100)") == []
    # The higher ids come first, so the order of the ids is not that of the fleet's own numbers.
    for ids in [(5, 6, 7), (1, 2, 3, 4)]:
        insert(db, [row for id in ids for row in roam(id, 900, id, 20 + 7 * id)])
        db.run("CALL vans.refresh()")
    hour = [f"'{START + timedelta(hours=hours)}'" for hours in range(9)]
    for arguments in [
        "3000",
        "10000, max_absence => '0', max_silence => '1 hour'",
        f"8000, {hour[2]}, {hour[8]}, '1 hour', '3 hours'",
        f"3000, {hour[1]}, {hour[1]}, max_absence => '100000 days'",
    ]:
        assert assert_of_all_pairs(db, arguments, "10 minutes") > 2
    for arguments in [
        "NULL",
        "100, NULL",
        "100, ids => '{}'",
        "100, ids => '{99}'",
        "100, 'infinity'",
    ]:
        assert db.rows(f"SELECT * FROM vans.encounters({arguments})") == []
    error = db.error("SELECT * FROM vans.encounters(-1)")
    assert error.sqlstate == "22023" and error.message_hint


def test_two_objects_meet_across_the_antimeridian(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS})")
    places = {1: 179.9995, 2: -179.9995, 3: 0.5}
    insert(db, [(id, START + timedelta(hours=h), x, 0) for id, x in places.items() for h in (0, 1)])
    create(db)
    db.run("CALL vans.refresh()")
    query = "SELECT id, other_id, round(min_distance), x FROM vans.encounters(120, ids => %s)"
    assert db.rows(query, None) == [(1, 2, 111, -180)]
    assert db.rows(query, [2]) == [(2, 1, 111, -180)]


@pytest.mark.parametrize("kind", ["varchar(9)", "char(9)", "text[]"])
def test_ids_keep_their_type(db: Session, kind: str) -> None:
    db.run(f"""CREATE TABLE gps AS SELECT id::{kind}, to_timestamp(t) AS t, 5 AS x, 52 AS y
               FROM unnest(ARRAY['{{b}}', '{{a}}']) id, generate_series(0, 1) t""")
    create(db)
    db.run("CALL vans.refresh()")
    query = "SELECT id::text, other_id::text FROM vans.encounters(0, ids => {})"
    assert db.rows(query.format("NULL")) == [("{a}", "{b}")]
    assert db.rows(query.format("""'{"{b}"}'""")) == [("{b}", "{a}")]


@pytest.mark.own_server
def test_a_depot_takes_little_memory_and_can_be_cancelled(db: Session) -> None:
    count = 1200
    db.run(f"""CREATE TABLE gps AS SELECT id, to_timestamp(t) AS t, 5 + id / 1e7 AS x, 52 AS y
               FROM generate_series(1, {count}) id, generate_series(0, 1) t""")
    create(db)
    db.run("CALL vans.refresh()")
    totals = "SELECT count(*), sum(other_id - id) FROM vans.encounters(100)"
    with db.cluster.connect(db.database) as fresh:
        fresh.run("SELECT FROM vans.encounters(100, 'infinity')")
        before, start = fresh.memory("VmHWM"), time.perf_counter()
        assert fresh.row(totals) == (count * (count - 1) // 2, (count**3 - count) // 6)
        whole = time.perf_counter() - start
        # All pairs at once would take 200 MB.
        assert fresh.memory("VmHWM") - before < 100 * 2**20
        start = time.perf_counter()
        assert fresh.error(f"SET LOCAL statement_timeout = '50ms'; {totals}").sqlstate == "57014"
        assert time.perf_counter() - start < whole / 2


@pytest.mark.own_server
def test_real_ships(db: Session, load_real: Callable[[str], None]) -> None:
    load_real("ais_suez")
    create(db, source="ais_suez", x="lon", y="lat", settings="ais")
    db.run("CALL vans.refresh()")
    assert assert_of_all_pairs(db, "500, max_absence => '4 hours'") > 500
