"""Fleets that are asked as one, in one database and behind postgres_fdw."""

import re
import struct
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest

import fleets
from cluster import PROJECT, Cluster, Session
from manual import examples
from samples import PARALLEL, require_extension

DAY = "'2025-03-28 02:10', '2025-03-28 19:20'"
# One that is not constant, which postgres_fdw would not send by itself.
SINCE = "now() - (now() - '2025-03-28 02:10'), '2025-03-28 19:20'"
VIEWS = ["timeline", "stops", "trips", "latest", "problems"]
OF_OBJECTS = [
    *VIEWS,
    "positions('2025-03-28 03:00:07')",
    *(
        call.format(window)
        for window in ["'-infinity', 'infinity'", DAY]
        for call in [
            "tracks({})",
            "longest_stay({})",
            "longest_stay({}, 700)",
            "longest_stay_by_period('day', {})",
            "timeline({})",
            "summary({}, 'hour', 'Asia/Kathmandu')",
            "near(5, 52, 3000, {})",
            "encounters(4000, {})",
            "encounters(4000, {}, ids => '{{2, 3}}')",
        ]
    ),
]
QUESTIONS = [*OF_OBJECTS, "places(max_count => 99)", f"places({DAY}, 99, 500)"]
STATUS = "objects, fixes, pending, failed, settings, max_speed, min_duration, assumed_after"
# Twelve objects that set out from one place, each with a row that is skipped.
ROWS = [row for id in range(12) for row in [*fleets.roam(id, 1200, id), (id, None, 5.0, 52.0)]]


def fill(db: Session, table: str, remainders: tuple[int, ...]) -> None:
    db.run(f"CREATE TABLE {table} ({fleets.COLUMNS}); CREATE INDEX ON {table} (id, t)")
    rows = [row for row in ROWS if row[0] % 2 in remainders]
    fleets.insert(db, [*rows, *((None, fleets.START, 5, 52) for _ in remainders)], table)


def follow(db: Session, name: str, remainders: tuple[int, ...]) -> None:
    fill(db, f"{name}_rows", remainders)
    fleets.create(db, name, f"{name}_rows")
    db.run(f"CALL {name}.refresh()")


def assert_answers_as_one_fleet(db: Session, questions: list[str]) -> None:
    for question in questions:
        for condition in ["", "WHERE id = 3"][: 1 if "places" in question else 2]:
            # Its assumed time grows with the clock.
            columns = "id, kind, since, seen_at, x, y, site" if question == "latest" else "*"
            found, expected = (
                fleets.comparable(
                    db, f"SELECT {columns} FROM {name}.{question} r {condition} ORDER BY r::text"
                )
                for name in ["vans", "whole"]
            )
            assert expected and found == expected, (question, condition)
    assert db.row(f"SELECT {STATUS} FROM vans.status") == db.row(
        f"SELECT {STATUS} FROM whole.status"
    )
    # The page names its fleet, and the time of its refresh.
    pages = [db.value(f"SELECT {name}.report({DAY}, title => 'T')") for name in ["vans", "whole"]]
    found_page, expected_page = (page[page.index("<table") :] for page in pages)
    assert found_page.partition("<footer")[0] == expected_page.partition("<footer")[0]


@pytest.fixture
def local(db: Session) -> Session:
    for name, remainders in [("north", (0,)), ("south", (1,)), ("whole", (0, 1))]:
        follow(db, name, remainders)
    db.run("SELECT hotspot_combine_fleets('vans', 'north', 'south')")
    return db


@dataclass
class Spread:
    db: Session
    shards: list[Cluster]


@pytest.fixture
def spread(db: Session, programs: Path) -> Iterator[Spread]:
    """The steps of docs/sharding.md."""
    require_extension(db, "postgres_fdw")
    on_shard, here = (example.code for example in examples(PROJECT / "docs/sharding.md"))
    with ExitStack() as stack:
        shards = [stack.enter_context(Cluster(programs)).create() for _ in range(2)]
        for remainder, (name, shard) in enumerate(zip(["north", "south"], shards, strict=True)):
            here = here.replace(f"{name}.example.com", str(shard.home))
            with shard.start().connect() as session:
                fill(session, "gps", (remainder,))
                session.psql(on_shard)
        assert "example.com" not in here
        db.run("DROP EXTENSION hotspot")
        db.psql(here)
        follow(db, "whole", (0, 1))
        yield Spread(db, shards)


def test_local_parts_answer_as_one_fleet_also_after_a_rename_and_in_parallel(
    local: Session,
) -> None:
    assert_answers_as_one_fleet(local, QUESTIONS)
    local.run(f"ALTER SCHEMA north RENAME TO \"it's @parts@\"; SET search_path = ''; {PARALLEL}")
    assert_answers_as_one_fleet(local, QUESTIONS)


@pytest.mark.own_server
@pytest.mark.parametrize("namesake", ["format(text, regnamespace, name)", "num_nulls(interval)"])
def test_no_question_calls_a_users_function_in_place_of_a_built_in(
    local: Session, namesake: str
) -> None:
    local.run(f"""CREATE FUNCTION public.{namesake} RETURNS integer LANGUAGE plpgsql
                  AS $$ BEGIN RAISE 'the namesake ran'; END $$""")
    assert_answers_as_one_fleet(local, QUESTIONS)


def test_within_spans_the_parts(spread: Spread) -> None:
    db = spread.db
    require_extension(db, "postgis")
    db.run("CREATE EXTENSION hotspot_postgis CASCADE; DROP SCHEMA vans CASCADE")
    db.run("CALL whole.refresh()")
    db.run("SELECT hotspot_combine_fleets('vans', 'north', 'south')")
    within = f"within(ST_MakeEnvelope(4.9, 51.9, 5.1, 52.1, 4326), {DAY})"
    assert_answers_as_one_fleet(db, [within])
    assert sum("extent &&" in sql for sql in remote(db, f"SELECT * FROM vans.{within}")) == 2


def remote(db: Session, sql: str) -> list[str]:
    return [line for line in db.column(f"EXPLAIN (VERBOSE) {sql}") if "Remote SQL" in line]


def test_two_servers_answer_as_one_fleet_until_one_is_down(spread: Spread) -> None:
    db = spread.db
    db.run("SET default_transaction_read_only = on; SET DateStyle = 'ISO, DMY'")
    assert_answers_as_one_fleet(db, QUESTIONS)
    assert db.warnings == []
    spread.shards[1].stop()
    for question in [*QUESTIONS, "status", "report()", "near(0, 0, 1)", "stops WHERE id = 2"]:
        assert db.error(f"SELECT * FROM vans.{question} LIMIT 1").sqlstate == "08001", question


def test_the_filters_run_on_the_parts(spread: Spread) -> None:
    db = spread.db
    for question in [question for question in OF_OBJECTS if "encounters" not in question]:
        sent = remote(db, f"SELECT * FROM vans.{question} WHERE id = 3")
        assert sum("id = 3" in sql for sql in sent) == 2, (question, sent)
    for question, conditions in [
        ("stops WHERE end_time > '2025-03-29' AND x > 5", ["end_time > ", "x > 5"]),
        (f"summary({SINCE})", ["first_time <= $", "seen_at >= $"]),
        (f"near(5, 52, 200, {SINCE})", ["extent && $", "span && $", "may_meet("]),
    ]:
        sent = remote(db, f"SELECT * FROM vans.{question}")
        assert len(sent) == 2 and all(it in sql for it in conditions for sql in sent), sent

    # What the functions read for each object is in no plan, but is in a part's log.
    with spread.shards[1].connect() as session:
        session.run("ALTER DATABASE postgres SET log_statement = 'all'")
    with db.cluster.connect(db.database) as fresh:
        for question in [question for question in QUESTIONS if DAY in question]:
            fresh.run(f"SELECT * FROM vans.{question}")
    reads = set(
        re.findall(r"SELECT .* FROM vans\.(?:\w*chunks|timeline_rows) .*", spread.shards[1].log())
    )
    assert len(reads) > 8
    for sql in reads:
        is_bounded = "start_time >= $" in sql or "span &&" in sql or "LIMIT" in sql
        assert is_bounded and ("object = $" in sql or "&&" in sql), sql


def test_the_round_trips_do_not_grow_with_the_objects(spread: Spread) -> None:
    db, questions = spread.db, [*QUESTIONS, "status", f"report({DAY})", f"visits({DAY})"]
    line = "decode('0102000020e610000002000000' || %s, 'hex')"
    ends = struct.pack("<4d", 5.01, 51, 5.01, 53).hex()
    db.run("INSERT INTO vans.sites VALUES ('depot', 5, 52, 500)")
    db.run(f"INSERT INTO vans.sites (site, area) VALUES ('gate', {line})", ends)
    # Those of chosen objects follow the chunks of each.
    questions = [it for it in [*questions, "crossings()"] if "ids =>" not in it]

    def trips(question: str) -> int:
        before = len(spread.shards[1].log())
        with db.cluster.connect(db.database) as fresh:
            assert fresh.rows(f"SELECT * FROM vans.{question}")
        return len(re.findall(r"LOG: +(?:statement|execute)", spread.shards[1].log()[before:]))

    counts = []
    with spread.shards[1].connect() as south:
        south.run("ALTER ROLE reporter SET log_statement = 'all'")
        for copies in ["1, 3", "4, 15"]:
            south.run(f"""INSERT INTO gps SELECT id + 100 * k, t, x, y + k / 1e4
                          FROM gps, generate_series({copies}) k WHERE id < 100""")
            south.run("CALL vans.refresh()")
            counts.append({question: trips(question) for question in questions})
    few, many = counts
    assert {it: (few[it], many[it]) for it in questions if not 0 < many[it] <= few[it]} == {}


def test_an_object_in_two_parts_is_an_error_from_every_question(local: Session) -> None:
    fleets.insert(local, [row for row in ROWS if row[0] == 3], "north_rows")
    local.run("CALL north.refresh()")
    combine = "hotspot_combine_fleets('again', 'north', 'south')"
    for question in [*QUESTIONS, "status", "report()", "latest WHERE id = 3"]:
        error = local.error(f"SELECT * FROM vans.{question}")
        assert error.message_primary == "object 3 is in both fleet north and fleet south", question
    assert local.error(f"SELECT {combine}").sqlstate == "55000"
    assert local.error("SELECT fixes FROM vans.status").sqlstate == "55000"
    assert local.column("SELECT id FROM vans.longest_stay() WHERE id = 5") == [5]

    # An object that has left a part is no longer in it.
    local.run("DELETE FROM north_rows WHERE id = 3")
    local.run("CALL north.refresh()")
    assert_answers_as_one_fleet(local, ["stops", "places()"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("CALL south.reconfigure(settings => 'ship')", "north and south differ in settings"),
        ("CALL south.reconfigure(max_speed => 50)", "north and south differ in max_speed"),
        ("CALL south.reconfigure(assumed_after => '1 h')", "differ in assumed_after"),
        ("UPDATE south.fleet SET layout = 3", "fleet south has layout 3"),
    ],
)
def test_a_part_that_differs_is_refused_at_once_and_later(
    local: Session, change: str, message: str
) -> None:
    local.run(change)
    calls = [f"vans.{it}" for it in [*QUESTIONS, "status", "report()", "near(0, 0, 1)"]]
    for call in [*calls, "hotspot_combine_fleets('again', 'north', 'south')"]:
        assert message in (local.error(f"SELECT * FROM {call}").message_primary or ""), call
    assert message in (local.error("SELECT settings FROM vans.status").message_primary or "")


def test_wrong_parts_are_refused(local: Session) -> None:
    fleets.create(local, "wide", "south_rows", id="x")
    for parts, message in [
        ("'north', 'public'", "there is no fleet public"),
        ("'north', 'no\"where'", 'there is no fleet "no""where"'),
        ("'vans'", "there is no fleet vans"),
        ("'north', 'north'", "fleet north is given twice"),
        ("'north', NULL", "a part must not be null"),
        ("VARIADIC '{}'", "no fleet is given"),
        ("'north', 'wide'", "fleet north has integer, and fleet wide has double precision"),
    ]:
        error = local.error(f"SELECT hotspot_combine_fleets('again', {parts})")
        assert message in (error.message_primary or ""), parts


def test_it_survives_a_dump_and_its_drop_leaves_the_parts(
    local: Session, empty_database: Callable[..., Session]
) -> None:
    restored = empty_database()
    restored.psql(local.cluster.client("pg_dump", local.database))
    assert_answers_as_one_fleet(restored, QUESTIONS)
    restored.run("DROP SCHEMA vans CASCADE")
    fleets.assert_agrees(restored, "SELECT * FROM north_rows WHERE t IS NOT NULL", "north")
