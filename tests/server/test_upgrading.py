"""A database of each release opens whole after the update, which loses no view in silence."""

import re
from collections.abc import Callable

import pytest

import fleets
from cluster import PROJECT, Session
from releases import RELEASES, install_release
from samples import REST, allow_raw_bytes, dependents_of

UPDATE = "ALTER EXTENSION hotspot UPDATE"
OBJECTS = """
    CREATE INDEX ON tracks USING hash (traj);
    CREATE VIEW stays AS
    SELECT name, start_time, end_time, fixes, x::real, y::real, min_x, max_y
    FROM tracks, hotspots(traj, min_duration => '1 s', max_count => 5) h;
    CREATE VIEW rebuilt AS
    SELECT name, trajectory_agg(start_time, x, y, '7') AS traj
    FROM stays GROUP BY name;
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
    for call, arguments in calls.items():
        literals = [f"'{argument}'" for argument in arguments]
        found.append(db.value(f"SELECT {call.format(*literals)}"))
        db.run(f"PREPARE untyped AS SELECT {call.format('$1', '$2', '$3', '$4')}")
        assert db.value(f"EXECUTE untyped({', '.join(literals)})") == found[-1]
        db.run("DEALLOCATE untyped")
    return found


@pytest.mark.parametrize("postgis", [False, pytest.param(True, marks=pytest.mark.own_server)])
@pytest.mark.parametrize("release", RELEASES)
def test_stored_values_indexes_and_views_survive_the_update_and_a_dump(
    empty_database: Callable[..., Session], release: str, postgis: bool
) -> None:
    old, new, calls = empty_database(), empty_database(), UNTYPED
    install_release(old, release)
    new.run("CREATE EXTENSION hotspot")
    if postgis:
        install_release(old, release, "hotspot_postgis")
        new.run("CREATE EXTENSION hotspot_postgis CASCADE")
        calls = {call: calls[call] for call in list(calls)[1:]} | UNTYPED_WITH_POSTGIS
    # The first three releases each brought one version of the format.
    folder = PROJECT / f"tests/golden/v{RELEASES.index(release) + 1}"
    stored = sorted((path.stem, path.read_bytes()) for path in folder.glob("*.pages"))
    for db in (old, new):
        allow_raw_bytes(db)
        db.run("CREATE TABLE tracks (name text, traj trajectory)")
        for name, value in stored:
            db.run("INSERT INTO tracks VALUES (%s, cooked(%s))", name, value)
        db.run(OBJECTS)
    expected = answers(new, calls)
    assert all(expected[: len(QUESTIONS)])

    if postgis:
        error = old.error("ALTER EXTENSION hotspot_postgis UPDATE")
        assert error.message_hint == "Run ALTER EXTENSION hotspot UPDATE first."
    old.run(UPDATE + postgis * "; ALTER EXTENSION hotspot_postgis UPDATE")
    assert answers(old, calls) == expected
    assert old.rows("SELECT name, raw(traj) FROM tracks ORDER BY name") == stored

    restored = empty_database()
    restored.psql(old.cluster.client("pg_dump", old.database))
    assert answers(restored, calls) == expected


def test_a_fleet_takes_writes_before_the_update_and_refreshes_after_it(
    empty_database: Callable[..., Session],
) -> None:
    old, new = empty_database(), empty_database()
    install_release(old, "0.3.0")
    for db in (old, new):
        db.psql((PROJECT / "tests/released/fleet--0.3.0.sql").read_text())
        fleets.insert(db, fleets.roam("van-4", 200, 4, step=60))
    old.run(UPDATE)
    for db in (old, new):
        db.run("CALL vans.refresh()")
    for query in ["SELECT id, traj FROM vans.tracks()", "SELECT id, start_time FROM vans.stops"]:
        found = sorted(old.rows(query))
        assert found == sorted(new.rows(query)) and found[-1][0] == "van-4"


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("hotspot", "trajectory_svg(traj)"),
        ("hotspot", "trajectory_agg(now(), 1, 2, 100, '1 hour')"),
        ("hotspot", "(trajectory_near(traj, 0, 0, 1)).duration"),
        ("hotspot", "(trajectory_points(traj)).t"),
        pytest.param(
            "hotspot_postgis",
            "(trajectory_within(traj, 'POLYGON EMPTY')).duration",
            marks=pytest.mark.own_server,
        ),
    ],
)
@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_the_update_names_whatever_needs_a_form_that_is_gone_and_changes_nothing(
    empty_database: Callable[..., Session], release: str, name: str, call: str
) -> None:
    db, update = empty_database(), f"ALTER EXTENSION {name} UPDATE"
    install_release(db, release)
    if name != "hotspot":
        install_release(db, release, name)
        db.run(UPDATE)
    query = f"SELECT {call}::text AS answer FROM tracks"
    db.run(f"""
        CREATE TABLE tracks (traj trajectory);
        CREATE VIEW plain AS {query};
        CREATE MATERIALIZED VIEW kept AS {query} WITH NO DATA;
        CREATE FUNCTION asked() RETURNS SETOF text BEGIN ATOMIC {query}; END""")
    state = f"""SELECT extversion, pg_get_viewdef('plain'), (SELECT count(*) FROM pg_proc)
                FROM pg_extension WHERE extname = '{name}'"""
    before, error = db.row(state), db.error(update)
    assert error.sqlstate == "2BP01" and db.row(state) == before
    (function,) = re.findall(r"trajectory_\w+", call)
    users = re.findall(rf"(?m)^(.*) uses public.{function}\(", error.message_detail)
    assert users == [
        "function public.asked()",
        "materialized view public.kept",
        "view public.plain",
    ]
    db.run(f"DROP VIEW plain; DROP MATERIALIZED VIEW kept; DROP FUNCTION asked; {update}")


def test_the_update_leaves_a_function_of_the_users_that_has_an_old_name(
    empty_database: Callable[..., Session],
) -> None:
    db = empty_database()
    install_release(db, "0.1.0")
    signature = "trajectory_near(trajectory, float8, float8, float8, timestamptz, timestamptz)"
    db.run(f"CREATE FUNCTION {signature} RETURNS integer RETURN 7; {UPDATE}")
    assert db.value("SELECT to_regprocedure(%s)", signature)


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
        CREATE FUNCTION cardinality(oid[]) RETURNS integer {decoy};
        CREATE FUNCTION same(oid, regclass) RETURNS boolean {decoy};
        CREATE OPERATOR = (LEFTARG = oid, RIGHTARG = regclass, FUNCTION = same);
        CREATE DOMAIN float8 AS integer; CREATE DOMAIN timestamptz AS date;
        CREATE DOMAIN jsonb AS integer; CREATE DOMAIN text AS integer;
        CREATE TEMPORARY TABLE trajectory (); CREATE TEMPORARY TABLE hotspot_settings ()""")
    scripts = "".join(path.read_text() for path in PROJECT.glob("sql/hotspot--*.sql"))
    for name in set(re.findall(r"(?m)^CREATE (?:FUNCTION|PROCEDURE|AGGREGATE) (\w+)", scripts)):
        db.run(f"CREATE FUNCTION {name}(pg_lsn, pg_lsn) RETURNS integer {decoy}")
    assert db.error(f"CREATE TABLE hotspot_settings (); {UPDATE}").sqlstate == "42710"
    db.run(UPDATE)
    assert db.value("SELECT trajectory_settings('ship') = trajectory_settings('ship')")
    assert dependents_of(admin, owner) == ["operator mine.=(oid,regclass)"]
