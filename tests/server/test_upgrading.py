"""A database of release 0.1.0 gives the same answers after the upgrade."""

import re
from collections.abc import Callable

import pytest

from cluster import PROJECT, Session
from releases import install_release
from samples import REST, allow_raw_bytes, dependents_of

GOLDEN = sorted(PROJECT.glob("tests/golden/v1/*.pages"))
OBJECTS = """
    CREATE INDEX ON tracks USING hash (traj);
    CREATE VIEW stays AS
    SELECT name, start_time, end_time, fixes, x::real, y::real, min_x, max_y
    FROM tracks, hotspots(traj, min_duration => '1 s', max_count => 5) h;
    CREATE VIEW rebuilt AS
    SELECT name, trajectory_agg(t, x, y, '7', '1 hour') AS traj
    FROM tracks, trajectory_points(traj) GROUP BY name;
    CREATE VIEW longest AS SELECT name, hotspot_agg(traj)::box FROM tracks GROUP BY name;
"""
QUESTIONS = [
    "SELECT name, traj, trajectory_send(traj), trajectory_hash(traj) FROM tracks ORDER BY 1",
    "SELECT a.name, b.name FROM tracks a JOIN tracks b ON a.traj = b.traj ORDER BY 1, 2",
    *(f"SELECT v::text FROM {view} v ORDER BY 1" for view in ["stays", "rebuilt", "longest"]),
]
# Calls that a new overload could capture or make ambiguous, with their arguments.
UNTYPED = {
    "trajectory_agg({}, {}, {}, {})": ["2024-01-01", "500", "2", "100"],
    "trajectory_agg(timestamptz '2024-01-01', 500.5, 2, {})": ["100"],
    "trajectory_agg_lonlat({}, {}, {}, {})": ["2024-01-01", "5", "52", "100"],
    "trajectory_agg_lonlat({}, 5::real, 52, {}, {})": ["2024-01-01", "100", "1 hour"],
    "trajectory_reindex({}, {})": [REST, "7"],
    "trajectory_reindex({}, NULL)": [REST],
    "trajectory_reindex({})": [REST],
    "{}::trajectory = {}": [REST, REST],
    "{} = {}": ["SIDE=1", "side=1"],
}
UNTYPED_WITH_POSTGIS = {
    "trajectory_agg({}, ST_Point(500, 2), {})": ["2024-01-01", "100"],
    "trajectory_agg({}, ST_Point(5, 52)::geography, {})": ["2024-01-01", "100"],
    "trajectory_agg({}, 500, {}, {})": ["2024-01-01", "2", "100"],
    "trajectory_from_geometry({}, {})": ["LINESTRING M (500 0 0, 1 1 1)", "100"],
}


def answers(db: Session, calls: dict[str, list[str]]) -> list[object]:
    db.run("SET enable_seqscan = off; SET enable_hashjoin = off")
    found: list[object] = [db.rows(question) for question in QUESTIONS]
    for number, (call, arguments) in enumerate(calls.items()):
        literals = [f"'{argument}'" for argument in arguments]
        found.append(db.value(f"SELECT {call.format(*literals)}"))
        # A statement that was prepared before the upgrade is used again after it.
        for name in [f"old{number}", "new"]:
            if not db.rows("SELECT FROM pg_prepared_statements WHERE name = %s", name):
                db.run(f"PREPARE {name} AS SELECT {call.format('$1', '$2', '$3', '$4')}")
            found.append(db.value(f"EXECUTE {name}({', '.join(literals)})"))
        db.run("DEALLOCATE new")
    return found


@pytest.mark.parametrize("postgis", [False, pytest.param(True, marks=pytest.mark.own_server)])
def test_answers_survive_the_upgrade_and_a_dump(
    empty_database: Callable[..., Session], postgis: bool
) -> None:
    db, calls = empty_database(), UNTYPED
    install_release(db, "0.1.0")
    db.run("CREATE TABLE tracks (name text, traj trajectory)")
    if postgis:
        install_release(db, "0.1.0", "hotspot_postgis")
        calls = {call: calls[call] for call in list(calls)[1:]} | UNTYPED_WITH_POSTGIS
    allow_raw_bytes(db)
    for path in GOLDEN:
        db.run("INSERT INTO tracks VALUES (%s, cooked(%s))", path.stem, path.read_bytes())
    db.run(OBJECTS)
    before = answers(db, calls)
    assert all(before[: len(QUESTIONS)])

    if postgis:
        error = db.error("ALTER EXTENSION hotspot_postgis UPDATE")
        assert error.message_hint == "Run ALTER EXTENSION hotspot UPDATE first."
    db.run("ALTER EXTENSION hotspot UPDATE" + postgis * "; ALTER EXTENSION hotspot_postgis UPDATE")
    assert answers(db, calls) == before
    stored = "SELECT raw(traj), format_version FROM tracks, trajectory_info(traj) ORDER BY name"
    assert db.rows(stored) == [(path.read_bytes(), 1) for path in GOLDEN]

    restored = empty_database()
    restored.psql(db.cluster.client("pg_dump", db.database))
    assert answers(restored, calls) == before


def test_an_owner_can_upgrade_but_cannot_capture_the_script(
    owned: tuple[Session, str, Session],
) -> None:
    admin, owner, db = owned
    decoy = "LANGUAGE plpgsql AS 'BEGIN RAISE ''captured''; END'"
    db.run("CREATE SCHEMA mine; SET search_path = mine, pg_catalog")
    install_release(admin, "0.1.0", options="SCHEMA mine")
    admin.run(f"UPDATE pg_extension SET extowner = '{owner}'::regrole WHERE extname = 'hotspot'")
    db.run(f"""
        CREATE FUNCTION current_setting(text) RETURNS text {decoy};
        CREATE FUNCTION eqsel(anyelement) RETURNS float8 {decoy};
        CREATE FUNCTION hotspot_settings_eq(anyelement, anyelement) RETURNS boolean {decoy};
        CREATE FUNCTION hotspot_settings_hash(anyelement) RETURNS integer {decoy};
        CREATE FUNCTION trajectory_support(anyelement) RETURNS integer {decoy};
        CREATE FUNCTION trajectory_agg_final(anyelement) RETURNS trajectory {decoy};
        CREATE DOMAIN float8 AS integer; CREATE DOMAIN timestamptz AS date;
        CREATE DOMAIN jsonb AS integer; CREATE DOMAIN text AS integer;
        CREATE TEMPORARY TABLE trajectory (); CREATE TEMPORARY TABLE hotspot_settings ()""")
    scripts = "".join(path.read_text() for path in PROJECT.glob("sql/hotspot--*.sql"))
    for name in set(re.findall(r"(?m)^CREATE (?:FUNCTION|PROCEDURE|AGGREGATE) (\w+)", scripts)):
        db.run(f"CREATE FUNCTION {name}(pg_lsn, pg_lsn) RETURNS integer {decoy}")
    upgrade = "ALTER EXTENSION hotspot UPDATE"
    assert db.error(f"CREATE TABLE hotspot_settings (); {upgrade}").sqlstate == "42710"
    db.run(upgrade)
    assert db.value("SELECT trajectory_settings('ship') = trajectory_settings('ship')")
    assert dependents_of(admin, owner) == []
