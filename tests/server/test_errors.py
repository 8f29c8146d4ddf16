"""Bad arguments, and errors that are not ours."""

from collections.abc import Callable

import pytest
from psycopg.errors import Diagnostic

from cluster import Session
from samples import LANES, PARALLEL, REST

pytestmark = pytest.mark.every_server

TRACK = f"'{REST}'::trajectory"
TWO_ROWS = "FROM generate_series(1, 2) i"
# A call, and what its message must name.
BAD_PARAMETERS = {
    "trajectory_agg(now(), 0, 0, NULL)": "settings",
    "trajectory_agg(now(), 0, 0, 0)": "not 0",
    "trajectory_agg(now(), 0, 0, -2.5)": "-2.5",
    "trajectory_agg(now(), 0, 0, 'NaN')": "NaN",
    "trajectory_agg(now(), 0, 0, 'Infinity')": "Infinity",
    "trajectory_agg_lonlat(now(), 0, 0, 1000001)": "1000001",
    "trajectory_agg(now(), 0, 0, 'side=1; max_gap=0')": "max_gap",
    "trajectory_agg(now(), 0, 0, 'side=1; max_gap=-1 hour')": "-01:00:00",
    "trajectory_agg(now(), 0, 0, 'side=1; max_gap=1 month')": "month",
    "trajectory_agg(now(), 0, 0, 'side=1; max_gap=2000000000 days')": "2000000000",
    "trajectory_agg(now(), 0, 0, 'side=1; method=quick %s')": '"quick %s"',
    f"trajectory_agg(now(), 0, 0, i) {TWO_ROWS}": "side differs",
    f"trajectory_agg(now(), 0, 0, repeat(' ', 999) || 'side=' || i) {TWO_ROWS}": "side differs",
    f"trajectory_agg(now(), 0, 0, i) OVER () {TWO_ROWS}": "side differs",
    f"trajectory_agg(now(), 0, 0, 'side=1; max_gap=' || i) {TWO_ROWS}": "max_gap differs",
    f"{TRACK} || trajectory_reindex({TRACK}, method => 'approximate')": "method differs",
    f"{TRACK} || 'SRID=3857;{REST}'": "3857",
    f"trajectory_merge_agg(trajectory_reindex({TRACK}, i)) {TWO_ROWS}": "side differs",
    f"trajectory_reindex({TRACK}, max_gap => '1 hour', clear_max_gap => true)": "max_gap",
    "trajectory_settings()": "side",
    "trajectory_settings('horse')": "horse",
    "trajectory_settings('ship', min_speed => 0)": "min_speed",
    "trajectory_settings('ship', min_speed => 'NaN')": "NaN",
    "trajectory_settings(side => 1, max_gap => '1 month')": "month",
    "'SIDE=1;MIN_SPEED=-1'::hotspot_settings": "-1",
    "trajectory_agg(now(), 0, 0, NULL::hotspot_settings)": "settings",
    "trajectory_agg_lonlat(now(), 0, 0, trajectory_settings(side => 2e6))": "2000000",
    f"trajectory_agg(now(), 0, 0, trajectory_settings('ship', min_speed => i)) {TWO_ROWS}": "speed",
    f"{TRACK} || 'MIN_SPEED=1;{REST}'": "min_speed differs",
    f"trajectory_reindex({TRACK}, NULL::hotspot_settings)": "settings",
    f"trajectory_despike({TRACK}, 0)": "max_speed",
    f"trajectory_despike({TRACK}, NULL)": "max_speed",
    f"trajectory_despike({TRACK}, 1, -1)": "max_run",
    f"hotspot({TRACK}, '2024-02-01', '2024-01-01')": "2024-02-01",
    f"hotspot({TRACK}, side => -1)": "-1",
    f"hotspot({TRACK}, '2030-01-01', side => 'NaN')": "NaN",
    f"hotspots({TRACK}, min_duration => '0')": "min_duration",
    f"hotspots({TRACK}, min_duration => '1 year')": "month",
    f"hotspots({TRACK}, min_duration => NULL)": "min_duration",
    f"hotspots({TRACK}, max_count => -1)": "max_count",
    f"trajectory_stops({TRACK}, min_duration => '0')": "min_duration",
    f"trajectory_stops({TRACK}, max_absence => '-1 s')": "max_absence",
    f"trajectory_timeline({TRACK}, max_absence => NULL)": "max_absence",
    f"trajectory_timeline({TRACK}, '2030-01-01', side => 0)": "side",
    f"trajectory_places({TRACK}, max_count => -1)": "max_count",
    f"trajectory_near({TRACK}, 0, 0, 0)": "radius",
    f"trajectory_near({TRACK}, 'NaN', 0, 1)": "NaN",
    "trajectory_near('SIDE=1;SRID=4326;[POINT(0 0)@2024-01-01]', 52, 100, 1)": "(52, 100)",
    "trajectory_near('SIDE=1;SRID=4326;[POINT(0 0)@2024-01-01]', 0, 0, 2e7)": "20000000",
    "hotspot_place_rank(0, 'Infinity', 0, '1 h', 1) OVER ()": "Infinity",
    "hotspot_place_rank(0, 91, 4326, '1 h', 1) OVER ()": "91",
    "hotspot_place_rank(0, 0, 0, '-1 h', 1) OVER ()": "duration",
    "hotspot_place_rank(0, 0, 0, '1 month', 1) OVER ()": "month",
    "hotspot_place_rank(0, 0, 0, '1 h', 0) OVER ()": "side",
    f"hotspot_place_rank(0, 0, 0, '100000000 days', 1) OVER () {TWO_ROWS}": "add up",
    f"hotspot_place_rank(0, 0, 0, '1 h', i) OVER () {TWO_ROWS}": "side differs",
    f"hotspot_place_rank(0, 0, i, '1 h', 1) OVER () {TWO_ROWS}": "srid differs",
    f"hotspot_by_period({TRACK}, 'fortnight')": "fortnight",
    f"hotspot_by_period({TRACK}, NULL)": "period",
    f"hotspot_by_period({TRACK}, 'day', zone => 'Mars/Olympus')": "Mars/Olympus",
    f"hotspot_by_period({TRACK}, 'day', zone => '')": "zone",
    f"hotspot_by_period({TRACK}, 'day', zone => repeat('x', 100000))": "zone",
    f"hotspot_by_period({TRACK}, 'day', zone => 'UTC' || repeat(' ', 5000) || '!')": "zone",
    f"hotspot_total({TRACK}, tolerance => 0)": "tolerance",
    f"hotspot_total({TRACK}, tolerance => 1)": "tolerance",
    f"hotspot_total({TRACK}, tolerance => 'NaN')": "tolerance",
    f"hotspot_agg({TRACK}, 'infinity', '-infinity')": "t0",
    f"hotspot_agg({TRACK}, now() - i * interval '1 h', now()) {TWO_ROWS}": "window differs",
    f"hotspot_agg({TRACK}, now(), now(), i) {TWO_ROWS}": "side differs",
    f"hotspot_agg(trajectory_reindex({TRACK}, i)) {TWO_ROWS}": "side differs",
    f"trajectory_visits({TRACK}, '(NaN,0),(1,1)')": "NaN",
    f"trajectory_points({TRACK}, '2024-02-01', '2024-01-01')": "t0",
    f"trajectory_map({TRACK}, max_count => -1)": "max_count",
    f"trajectory_map({TRACK}, zone => 'Mars/Olympus')": "Mars/Olympus",
    "hotspot_geojson((now(), now(), '0', 1, 0, 0, 0, 0, 'NaN', 1, 4326)::hotspot_stay)": "NaN",
    "'SIDE=0;[POINT(0 0)@2024-01-01]'::trajectory": "side",
    "'SIDE=1;MAX_GAP=1 month;[POINT(0 0)@2024-01-01]'::trajectory": "month",
}


def test_bad_arguments_are_named(db: Session) -> None:
    for call, named in BAD_PARAMETERS.items():
        error = db.error(f"SELECT {call}")
        assert (error.sqlstate, error.message_detail) == ("22023", None), call
        assert named in error.message_primary and error.message_primary[0].islower(), call


def test_support_functions_refuse_to_be_called_directly(db: Session) -> None:
    for call in ["trajectory_agg_step(NULL, now(), 0, 0, 1)", f"hotspot_agg_step(NULL, {TRACK})"]:
        # From version 18 on, the parser refuses it first.
        assert db.error(f"SELECT {call} IS NULL").sqlstate in ("0A000", "42883")


def fields(error: Diagnostic) -> dict[str, object]:
    """All that a client is told."""
    names = [name for name, member in vars(Diagnostic).items() if isinstance(member, property)]
    return {name: getattr(error, name) for name in names}


FAILING = """
    CREATE TABLE rules (n int CONSTRAINT small CHECK (n < 9));
    CREATE FUNCTION failing(kind int) RETURNS float8 LANGUAGE plpgsql AS $$ BEGIN
        CASE kind
        WHEN 0 THEN RAISE 'café' USING errcode = 'ZX123', detail = 'à', hint = 'ß', column = 'c',
                                       datatype = 'd', schema = 's';
        WHEN 1 THEN INSERT INTO rules VALUES (10);
        WHEN 2 THEN EXECUTE 'SELECT 1 + größe';
        WHEN 3 THEN PERFORM '1°'::text::float8;
        WHEN 4 THEN BEGIN
            PERFORM hotspot_place_rank(failing(1), 0, 0, '1 h', 1) OVER ();
        EXCEPTION WHEN check_violation THEN
            BEGIN PERFORM 'SIDE=1;MAX_GAP=soon'::text::hotspot_settings;
            EXCEPTION WHEN invalid_text_representation THEN END;
            RAISE;
        END;
        WHEN 5 THEN PERFORM hotspot_place_rank(failing(4), 0, 0, '1 h', 1) OVER ();
        END CASE;
    END $$"""


@pytest.mark.parametrize("encoding", ["UTF8", "LATIN1"])
def test_an_error_in_an_argument_passes_through_whole(
    empty_database: Callable[..., Session], encoding: str
) -> None:
    db = empty_database(f"ENCODING '{encoding}'")
    db.run("SET client_encoding = UTF8")
    db.run(f"CREATE EXTENSION hotspot; {FAILING}")
    for kind, sqlstate in enumerate(["ZX123", "23514", "42703", "22P02", "23514", "23514"]):
        expected = fields(db.error(f"SELECT sum(failing({kind})) OVER ()"))
        found = db.error(f"SELECT hotspot_place_rank(failing({kind}), 0, 0, '1 h', 1) OVER ()")
        assert fields(found) == expected and found.sqlstate == sqlstate
        assert found.constraint_name == ("small" if sqlstate == "23514" else None)


def test_a_parallel_workers_error_passes_through_whole(db: Session) -> None:
    db.run(f"""{PARALLEL}
        CREATE TABLE numbers WITH (parallel_workers = 1) AS
        SELECT i, repeat('x', 1500) AS pad FROM generate_series(1, 100) i;
        CREATE FUNCTION in_leader(i int, pid int) RETURNS float8 PARALLEL SAFE
        LANGUAGE plpgsql AS $$ BEGIN
            IF pg_backend_pid() = pid THEN RETURN 1; END IF;
            PERFORM pg_sleep(0.2);
            RAISE 'no' USING errcode = 'W7777', table = 'numbers', column = 'i', hint = 'Wait.';
        END $$""")
    side = f"in_leader(i, {db.connection.info.backend_pid})"
    expected = fields(db.error(f"SELECT count(pg_sleep(60 * {side})) FROM numbers"))
    # The leader is in this call until the error arrives.
    found = db.error(f"SELECT count(hotspot_total({LANES}, side => {side})) FROM numbers")
    assert fields(found) == expected and found.sqlstate == "W7777"
    assert "parallel worker" in found.context


def test_a_hint_is_valid_in_the_databases_encoding(empty_database: Callable[..., Session]) -> None:
    db = empty_database("ENCODING 'LATIN1'")
    db.run("SET client_encoding = UTF8")
    db.run("CREATE EXTENSION hotspot; CREATE TABLE gps (größe int)")
    error = db.error("SELECT hotspot_create_fleet('vans', 'gps', 'id', 't', 'x', 'y', 'vehicle')")
    assert "gr??e" in error.message_hint
