"""What the questions about a fleet promise besides their figures: plans, errors and rights."""

import json
from collections.abc import Callable, Iterator
from datetime import timedelta
from math import cos, sin
from pathlib import Path
from typing import Any

import pytest

import fleets
from cluster import Cluster, Session
from fleets import START
from samples import PARALLEL, require_extension

OF_OBJECTS = [
    "tracks({})",
    "longest_stay({})",
    "longest_stay_by_period('day', {})",
    "timeline({})",
    "summary({})",
    "near(5, 52, 200, {})",
]
QUESTIONS = [*OF_OBJECTS, "places({})"]
DAYS = "'2025-03-28 00:01', '2025-03-30'"
SQUARE = "ST_MakeEnvelope(4.99, 51.99, 5.01, 52.01, 4326)"
HOUR = timedelta(hours=1)


def of_rows(db: Session, rows: list[tuple[int, float, float, float]], **arguments: Any) -> None:
    """Makes the fleet `vans` of rows with the hours since START."""
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    fleets.insert(db, [(id, START + hours * HOUR, x, y) for id, hours, x, y in rows])
    fleets.create(db, **arguments)
    db.run("CALL vans.refresh()")


def answers(db: Session) -> list[list[str]]:
    calls = [f"vans.{question.format(DAYS)}" for question in QUESTIONS]
    calls.append("(SELECT id, kind, since, seen_at, x, y FROM vans.latest)")
    return [db.column(f"SELECT r::text FROM {call} r ORDER BY 1") for call in calls]


def nodes(db: Session, sql: str) -> Iterator[dict[str, Any]]:
    left = [db.value(f"EXPLAIN (ANALYZE, FORMAT json) {sql}")[0]["Plan"]]
    while left:
        left += (node := left.pop()).get("Plans", [])
        yield node


def calls(db: Session, sql: str) -> int:
    """How often the extension is asked about an object."""
    scans = [node for node in nodes(db, sql) if node["Node Type"] == "Function Scan"]
    assert all(scan["Function Name"].startswith("hotspot_fleet_") for scan in scans), sql
    return sum(s["Actual Loops"] for s in scans if s["Parent Relationship"] != "InitPlan")


def test_near_finds_who_passed_between_two_fixes_and_who_waited_in_silence(db: Session) -> None:
    passes = [(1, 0, 179.9, 0.0005), (1, 0.2, -179.9, 0.0005)]
    waits = [(2, -5, -179.9995, 0), (2, 5, -179.95, 0)]
    of_rows(db, [*passes, *waits, (3, 0, 179.9, 0.003), (3, 0.2, -179.9, 0.003)])
    visits = db.rows("SELECT * FROM vans.near(180, 0, 200, %s, %s) ORDER BY 1", START, START + HOUR)
    assert visits[1] == (2, START, START + HOUR, HOUR, 0, HOUR, HOUR)
    # 22,264 m take 12 minutes, and the chord at 55.3 m from the centre is 384.4 m long.
    assert (len(visits), visits[0][0], visits[0][4]) == (2, 1, 0)
    assert visits[0][3].total_seconds() == pytest.approx(720 * 384.4 / 22_264, rel=0.005)


def test_a_circle_that_holds_the_pole_finds_its_other_side(db: Session) -> None:
    of_rows(db, [(1, 0, -170, 89.999), (1, 1, -170, 89.999), (2, 0, 10, 89.99), (2, 1, 10, 89.99)])
    assert db.column("SELECT id FROM vans.near(10, 89.999, 250)") == [1]


def test_a_summary_fills_long_and_short_days_and_counts_a_night_once(db: Session) -> None:
    # Van 1 stands until 08:00 on the 29th, drives for 6 minutes, and stands for months.
    drives = [(1, 0, 5, 52), (1, 32, 5, 52), (1, 32.1, 5.1, 52), (1, 6000, 5.1, 52)]
    of_rows(db, [*drives, (2, 0, 5, 52), (2, 6000, 5, 52)], settings="vehicle; max_gap=none")
    days = "vans.summary(zone => 'Europe/Amsterdam')"
    assert db.rows(f"""
        SELECT (period_start AT TIME ZONE 'Europe/Amsterdam')::date::text, stop_duration FROM {days}
        WHERE id = 1 AND stop_duration + trip_duration + gap_duration <> '24 hours'
    """) == [("2025-03-30", 23 * HOUR), ("2025-10-26", 25 * HOUR)]
    departure, arrival = START + 32 * HOUR, START + 32.1 * HOUR
    assert db.rows(f"""
        SELECT sum(stops), sum(trips), count(first_departure), min(first_departure),
               max(last_arrival)
        FROM {days} GROUP BY id ORDER BY id
    """) == [(2, 1, 1, departure, arrival), (1, 0, 0, None, None)]


def test_a_depot_is_one_place_with_its_objects_and_its_assumed_time(db: Session) -> None:
    seen = [(1, minutes / 60, 5, 52) for minutes in range(0, 121, 10)]
    of_rows(db, [*seen, (2, 0, 5.002, 52), (2, 3, 5.002, 52)])
    places = "SELECT rank, objects, total_duration, assumed FROM vans.places(side => %s)"
    assert db.rows(places, None) == [(1, 1, 3 * HOUR, 3 * HOUR), (2, 1, 2 * HOUR, 0 * HOUR)]
    assert db.rows(places, 200) == [(1, 2, 5 * HOUR, 3 * HOUR)]


def test_latest_follows_the_clock_after_the_last_fix(db: Session) -> None:
    def drives(id: int, minutes_ago: int, degrees: float) -> None:
        db.run(f"""INSERT INTO gps
                   SELECT {id}, now() - ({minutes_ago} + i) * interval '1 minute',
                          5 + i * {degrees}, 52
                   FROM generate_series(0, 20) i""")

    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    for id, minutes_ago in enumerate([1, 30, 90, 8 * 24 * 60]):
        # One goes at 2 m/s, and one cruises at 11 m/s.
        drives(id, minutes_ago, 0.002)
        drives(10 + id, minutes_ago, 0.01)
    for name, settings in [("vans", "vehicle"), ("ships", "ais"), ("plain", "side=100")]:
        fleets.create(db, name, settings=settings)
        db.run(f"CALL {name}.refresh()")
    state = (
        "SELECT kind, round(date_part('epoch', seen_at - since) / 60) FROM {}.latest ORDER BY id"
    )
    trip, stop, gap = ("trip", 20), ("stop", 0), ("gap", 0)
    assert db.rows(state.format("vans")) == [trip, stop, stop, gap, trip, gap, gap, gap]
    assert db.rows(state.format("ships")) == [trip, stop, gap, gap, trip, gap, gap, gap]
    assert db.rows(state.format("plain")) == [trip] * 8


def test_an_object_that_reports_seldom_is_not_parked_between_its_reports(db: Session) -> None:
    db.run(f"""CREATE TABLE gps ({fleets.COLUMNS});
               INSERT INTO gps SELECT ago, now() - (ago + 6 * i) * interval '1 minute', i / 10.0, 52
               FROM unnest(ARRAY[5.5, 11, 13]) ago, generate_series(0, 20) i""")
    fleets.create(db)
    db.run("CALL vans.refresh()")
    assert db.column("SELECT kind FROM vans.latest ORDER BY id") == ["trip", "trip", "stop"]


def test_a_condition_on_id_a_join_and_a_lateral_site_ask_only_what_they_need(db: Session) -> None:
    db.run(f"""
        CREATE TABLE gps ({fleets.COLUMNS});
        INSERT INTO gps SELECT id, timestamptz '{START}' + i * interval '1 hour', 5 + id / 100.0, 52
        FROM generate_series(0, 1999) id, generate_series(0, 3) i;
        CREATE TABLE vehicles AS SELECT DISTINCT id, 'plate ' || id AS plate FROM gps;
        CREATE TABLE sites AS SELECT 5 + i / 10.0 AS lon, 52 AS lat FROM generate_series(1, 4) i""")
    fleets.create(db)
    db.run("CALL vans.refresh()")
    for statistics in ["ANALYZE vehicles, sites", "ANALYZE"]:
        db.run(statistics)
        for question in OF_OBJECTS:
            rows = f"SELECT * FROM vans.{question.format(DAYS)}".replace("200,", "9000,")
            assert calls(db, f"{rows} WHERE id = 7") == 1, question
            assert calls(db, f"{rows} JOIN vehicles USING (id) WHERE plate = 'plate 7'") == 1
        each = f"SELECT id FROM sites, vans.near(lon, lat, 200, {DAYS})"
        assert sorted(db.column(each)) == [10, 20, 30, 40]
        assert calls(db, each) == 4
        scans = [
            node for node in nodes(db, each) if node.get("Index Name", "").startswith("chunks")
        ]
        assert [(s["Index Name"], s["Actual Loops"]) for s in scans] == [
            ("chunks_by_time_and_place", 4)
        ], json.dumps(list(nodes(db, each))[0], indent=1)


def test_near_opens_no_chunk_that_only_goes_round_the_circle_or_comes_later(db: Session) -> None:
    ring = [(1, i / 60, 5 + cos(i / 25) / 10, 52 + sin(i / 25) / 10) for i in range(158)]
    of_rows(db, ring)
    assert calls(db, "SELECT * FROM vans.near(5, 52, 200)") == 0
    west = "SELECT * FROM vans.near(4.9, 52, 200, '{}', '{}')"
    assert calls(db, west.format(START, START + HOUR / 2)) == 0
    assert calls(db, west.format(START, START + 2 * HOUR)) == 1


@pytest.mark.own_server
def test_the_longest_stay_reads_no_more_of_a_longer_window(db: Session) -> None:
    fleets.follow(db, objects=1, fixes=60_000)

    def pages(days: int) -> int:
        sql = f"SELECT * FROM vans.longest_stay('{START}', '{START + timedelta(days=days)}')"
        db.run(sql)
        plan = db.value(f"EXPLAIN (ANALYZE, BUFFERS, FORMAT json) {sql}")[0]["Plan"]
        return int(plan["Shared Hit Blocks"] + plan["Shared Read Blocks"])

    assert db.value("SELECT max(t) - min(t) > '60 days' FROM gps")
    assert pages(60) < 2 * pages(2)


@pytest.mark.parametrize("objects", [0, 2])
def test_bad_arguments_are_refused_and_null_or_unknown_times_give_no_rows(
    db: Session, objects: int
) -> None:
    fleets.follow(db, objects=objects)
    for question in QUESTIONS:
        error = db.error(f"SELECT * FROM vans.{question.format('now(), current_date - 9')}")
        assert (error.sqlstate, error.message_hint) == (
            "22023",
            "Give the start of the window first.",
        )
        for window in [
            "NULL, now()",
            "now(), NULL",
            "'1990-01-01', '1990-01-02'",
            "'infinity', 'infinity'",
            "'-infinity', '-infinity'",
            "'294276-12-31 23:59', 'infinity'",
        ]:
            assert db.rows(f"SELECT * FROM vans.{question.format(window)}") == [], question
    for call, message in [
        ("longest_stay(side => 0)", "side must be"),
        ("places(side => 'NaN')", "side must be"),
        ("places(max_count => -1)", "max_count must"),
        ("summary(period => 'fortnight')", "unknown period"),
        ("summary(period => NULL)", "period must not be null"),
        ("summary(zone => 'Mars/Olympus')", "unknown time zone"),
        ("near(5, 52, -1)", "radius must be positive"),
        ("near(52, 95, 1)", "is no longitude and latitude"),
        ("near(5, 52, 1, min_duration => '-1 s')", "min_duration must not be negative"),
        ("near(5, 52, 1, max_absence => NULL)", "max_absence must not be null"),
        ("near(5, 52, 1, max_absence => '1 month')", "must have a fixed length"),
    ]:
        error = db.error(f"SELECT * FROM vans.{call}")
        assert error.sqlstate == "22023", call
        assert message in (error.message_primary or ""), call
    assert db.rows("SELECT * FROM vans.near(NULL, 52, 200)") == []
    endless = "SELECT count(*) FROM vans.near(5, 52, 1e7, max_absence => '100000000 days')"
    assert db.value(endless) == objects


def test_a_reader_gets_the_same_answers_read_only_in_parallel_and_after_a_rename(
    owned: tuple[Session, str, Session],
) -> None:
    admin, reader, db = owned
    admin.run("CREATE EXTENSION hotspot")
    fleets.follow(admin)
    expected = answers(admin)
    assert all(expected)
    admin.run(f"GRANT USAGE ON SCHEMA vans TO {reader}")
    for question in QUESTIONS:
        assert db.error(f"SELECT * FROM vans.{question.format(DAYS)}").sqlstate == "42501"
    admin.run(f"GRANT SELECT ON ALL TABLES IN SCHEMA vans TO {reader}")
    db.run(f"SET default_transaction_read_only = on; SET search_path = ''; {PARALLEL}")
    assert answers(db) == expected
    admin.run("ALTER SCHEMA vans RENAME TO lorries")
    assert db.column(f"SELECT r::text FROM lorries.summary({DAYS}) r ORDER BY 1") == expected[4]


@pytest.mark.own_server
def test_a_standby_answers_too(programs: Path) -> None:
    with Cluster(programs) as primary, Cluster(programs) as standby:
        with primary.create().start().connect() as db:
            db.run("CREATE EXTENSION hotspot")
            fleets.follow(db)
            db.run("INSERT INTO vans.sites VALUES ('land', 5, 52, 1e6)")
            expected = answers(db)
        standby.as_owner("pg_basebackup", "-h", primary.home, "-D", standby.data, "-RN", "-cfast")
        with standby.start().connect() as replica:
            assert replica.value("SELECT pg_is_in_recovery()")
            assert answers(replica) == expected
            assert replica.column("SELECT DISTINCT site FROM vans.visits()") == ["land"]


def test_a_long_question_stops_on_statement_timeout(db: Session) -> None:
    of_rows(db, [(1, -17e6, 5, 52), (1, 0, 5, 52)], settings="side=100; max_speed=none")
    endless = "SELECT count(*) FROM vans.summary(period => 'hour')"
    assert db.error(f"SET LOCAL statement_timeout = '50ms'; {endless}").sqlstate == "57014"
    assert db.value("SELECT count(*) FROM vans.longest_stay()") == 1


@pytest.mark.own_server
def test_within_comes_and_goes_with_the_companion(
    db: Session, empty_database: Callable[..., Session]
) -> None:
    require_extension(db, "postgis")
    fleets.follow(db)
    within = f"SELECT id::text, duration FROM vans.within({SQUARE.replace('ST_', 'gis.ST_')})"
    db.run("CREATE SCHEMA gis; CREATE EXTENSION hotspot_postgis SCHEMA gis CASCADE")
    assert db.error(within).sqlstate == "42883"
    db.run("CALL vans.refresh()")
    expected = sorted(db.rows(within))
    assert {id for id, _ in expected} == {"1", "2"}
    assert db.rows("SELECT * FROM vans.within('SRID=4326;POLYGON EMPTY')") == []
    error = db.error("SELECT * FROM vans.within(gis.ST_MakeEnvelope(0, 0, 1, 1))")
    assert error.message_primary == "the area has srid 0, but the fleet has srid 4326"

    db.run("REVOKE EXECUTE ON FUNCTION vans.within FROM PUBLIC")
    db.run("CALL vans.detach()")
    db.run("ALTER TABLE gps ALTER id TYPE text")
    db.run("CALL vans.attach()")
    assert db.column(f"SELECT DISTINCT pg_typeof(id)::text FROM {within.split('FROM')[1]}") == [
        "text"
    ]
    assert not db.value("""SELECT has_function_privilege('public', oid, 'EXECUTE')
                           FROM pg_proc WHERE proname = 'within' AND prosqlbody IS NOT NULL""")
    copy = empty_database()
    copy.psql(db.cluster.client("pg_dump", db.database))
    assert sorted(copy.rows(within)) == expected

    db.run("DROP EXTENSION hotspot_postgis CASCADE")
    db.run("CALL vans.refresh()")
    assert db.error(within).sqlstate == "42883"
    assert all(answers(db))
    assert db.warnings == []
