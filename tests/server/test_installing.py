"""The installed extension: its interface, its schema, and who may create it."""

import json
import os
import re
import subprocess
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path

import pytest

from cluster import PROJECT, Session
from manual import examples
from releases import RELEASES, install_release
from samples import REST, dependents_of, require_extension

pytestmark = pytest.mark.every_server

MEMBERS = """
    SELECT objid FROM pg_depend, pg_extension e
    WHERE refobjid = e.oid AND deptype = 'e' AND extname = %(name)s AND classid = '{}'::regclass
"""
# All that the catalog says of an extension's members, without their OIDs.
CATALOG = f"""
    SELECT concat_ws(' ', pg_describe_object(classid, objid, 0),
                     obj_description(objid, classid::regclass::name))
    FROM pg_depend JOIN pg_extension e ON refobjid = e.oid
    WHERE deptype = 'e' AND extname = %(name)s
    UNION ALL
    SELECT CASE prokind WHEN 'a' THEN concat(proname, pg_get_function_arguments(oid), proparallel)
           ELSE pg_get_functiondef(oid) END
    FROM pg_proc WHERE oid IN ({MEMBERS.format("pg_proc")})
    UNION ALL
    SELECT concat(aggfnoid::regprocedure, aggtransfn::regprocedure, a)
    FROM pg_aggregate a WHERE aggfnoid IN ({MEMBERS.format("pg_proc")})
    UNION ALL
    SELECT concat_ws(' ', typname, typcategory, typstorage, attnum, attname, atttypid::regtype)
    FROM pg_type t LEFT JOIN pg_attribute ON attrelid = typrelid
    WHERE t.oid IN ({MEMBERS.format("pg_type")})
    UNION ALL
    SELECT concat(castsource::regtype, casttarget::regtype, castfunc::regprocedure, castcontext)
    FROM pg_cast WHERE oid IN ({MEMBERS.format("pg_cast")})
"""
EXTENSIONS = ["hotspot", pytest.param("hotspot_postgis", marks=pytest.mark.own_server)]


def members(db: Session, name: str, query: str) -> list[str]:
    if name != "hotspot":
        require_extension(db, "postgis")
        db.run(f"CREATE EXTENSION IF NOT EXISTS {name} CASCADE")
    return db.column(query.replace("%(name)s", f"'{name}'"))


@pytest.mark.parametrize("name", EXTENSIONS)
@pytest.mark.parametrize("release", RELEASES)
def test_an_updated_database_has_the_catalog_of_a_new_one(
    db: Session, empty_database: Callable[..., Session], name: str, release: str
) -> None:
    old, names = empty_database(), dict.fromkeys(["hotspot", name])
    for extension in names:
        install_release(old, release, extension)
    for extension in names:
        old.run(f"ALTER EXTENSION {extension} UPDATE")
    assert set(members(old, name, CATALOG)) == set(members(db, name, CATALOG))


@pytest.mark.parametrize("name", EXTENSIONS)
def test_every_function_has_a_comment_and_only_reading_ones_are_parallel_safe(
    db: Session, name: str
) -> None:
    # Those that change a fleet are volatile. The named ones change the role or the settings,
    # or may read foreign tables.
    query = f"""SELECT proname FROM pg_proc WHERE oid IN ({MEMBERS.format("pg_proc")})
                AND (obj_description(oid, 'pg_proc') IS NULL
                     OR (proparallel <> 's') <> (provolatile = 'v' AND proname ~ 'fleet'
                         OR proname IN ('hotspot_fleet_verify', 'hotspot_fleet_mapping',
                                        'hotspot_fleet_report', 'hotspot_fleet_places',
                                        'hotspot_fleet_encounters',
                                        'hotspot_fleet_apart', 'hotspot_fleet_page',
                                        'hotspot_fleet_differences', 'hotspot_fleet_sees',
                                        'hotspot_fleet_check_parts')))"""
    assert members(db, name, query) == []


def signatures(db: Session) -> dict[str, tuple[str, str]]:
    """What the library takes and gives, in the notation of src/pg/server/calls/signature.rs."""
    folder = Path(db.value("SELECT setting FROM pg_config WHERE name = 'PKGLIBDIR'"))
    library = (folder / "hotspot.so").read_bytes().decode("latin1")
    assert "signature_of_" not in library
    lines = re.findall(r"\nexport (\w+): (.*) -> (.*)\n", library)
    return {symbol: (taken, given) for symbol, taken, given in lines}


def parameters(taken: str) -> Iterator[list[str | None]]:
    """The types that each parameter may have, with None if it may be left out."""
    depth = 0
    for part in taken.split(",")[:-1]:
        depth += part.count("[")
        yield [*part.strip("[]").split("|"), *([None] if depth else [])]
        depth -= part.count("]")


@pytest.mark.parametrize("name", EXTENSIONS)
def test_every_function_is_declared_with_the_types_and_fields_that_its_code_has(
    db: Session, name: str
) -> None:
    db.run("""
        CREATE FUNCTION spelled(kind oid) RETURNS text LANGUAGE sql AS $$
            SELECT coalesce((SELECT '(' || string_agg(attname || ' ' || spelled(atttypid) || ',',
                                                      '' ORDER BY attnum) || ')'
                             FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0), typname)
            FROM pg_type WHERE oid = kind $$""")
    declared = members(
        db,
        name,
        f"""SELECT json_build_array(
                prosrc,
                ARRAY(SELECT typname FROM unnest(proargtypes::oid[]) WITH ORDINALITY AS a (oid, n)
                      JOIN pg_type USING (oid) ORDER BY n),
                CASE WHEN proretset THEN 'setof ' ELSE '' END
                || coalesce((SELECT '(' || string_agg(field || ' ' || spelled(kind) || ',',
                                                      '' ORDER BY n) || ')'
                             FROM unnest(proargnames, proallargtypes, proargmodes)
                                  WITH ORDINALITY AS a (field, kind, mode, n)
                             WHERE mode IN ('o', 'b', 't') AND prorettype = 'record'::regtype),
                            spelled(prorettype)))
            FROM pg_proc WHERE probin IS NOT NULL AND oid IN ({MEMBERS.format("pg_proc")})""",
    )
    assert len(declared) > 10
    exported = signatures(db)
    for symbol, arguments, result in declared:
        taken, given = exported[symbol]
        assert result in given.split("|"), symbol
        for argument, choices in zip_longest(arguments, parameters(taken)):
            assert argument in (choices or []), symbol


def test_released_files_are_unchanged() -> None:
    subprocess.run(
        ["sha256sum", "--check", "--quiet", "tests/released/SHA256SUMS"], cwd=PROJECT, check=True
    )


def test_the_version_is_the_same_everywhere(db: Session) -> None:
    version = db.value("SELECT extversion FROM pg_extension WHERE extname = 'hotspot'")
    meta = json.loads((PROJECT / "META.json").read_text())
    assert {meta["version"], *(part["version"] for part in meta["provides"].values())} == {version}
    assert f'\nversion = "{version}"' in (PROJECT / "Cargo.toml").read_text()
    assert f"'{version}'" in (PROJECT / "sql/hotspot_postgis.control").read_text()


def test_the_layout_is_what_cargo_pgrx_needs() -> None:
    # It takes the first control file that it meets, and refuses one without these keys.
    (control,) = PROJECT.glob("*.control")
    keys = dict(line.split(" = ") for line in control.read_text().splitlines())
    assert control.name == "hotspot.control" and keys["superuser"] == "true"
    assert {"comment", "default_version", "module_pathname", "relocatable"} <= set(keys)
    assert "\nmod schema;" in (PROJECT / "src/pg/server/runtime/mod.rs").read_text()
    version = keys["default_version"].strip("'")
    schema = (PROJECT / "src/pg/server/runtime/schema.rs").read_text()
    assert f'/sql/hotspot--{version}.sql"' in schema


def test_another_schema_and_an_empty_search_path(
    db: Session, empty_database: Callable[..., Session]
) -> None:
    query = """
        SELECT {0}hotspot(traj)::text, {0}hotspot(traj)::box::text, {0}hotspot_total(traj)::text,
               {0}hotspot_geojson({0}hotspot(traj)), {0}trajectory_info(traj)::text,
               (SELECT array_agg(p::text) FROM {0}hotspot_by_period(traj, 'hour') p),
               (SELECT {0}hotspot_agg(chunk)::text FROM unnest(ARRAY[traj]) chunk)
        FROM (SELECT {0}trajectory_agg(t, x, y, 10) traj FROM {0}trajectory_points(%s)) AS built"""
    other = empty_database()
    other.run("CREATE TABLE trajectory (a int); CREATE TABLE hotspot_stay (b text)")
    other.run("CREATE SCHEMA one; CREATE SCHEMA two; CREATE EXTENSION hotspot SCHEMA one")
    expected = db.row(query.format(""), REST)
    assert other.row(query.format("one."), REST) == expected
    other.run("ALTER EXTENSION hotspot SET SCHEMA two; SET search_path = ''")
    assert other.row(query.format("two."), REST) == expected


def test_an_owner_can_create_it_but_cannot_capture_its_script(
    owned: tuple[Session, str, Session],
) -> None:
    admin, owner, db = owned
    decoy = "LANGUAGE plpgsql AS 'BEGIN RAISE ''captured''; END'"
    db.run(f"""
        CREATE SCHEMA mine; SET search_path = mine, pg_catalog;
        CREATE FUNCTION current_setting(text) RETURNS text {decoy};
        CREATE FUNCTION eqsel(anyelement) RETURNS float8 {decoy};
        CREATE FUNCTION trajectory_eq(anyelement, anyelement) RETURNS boolean {decoy};
        CREATE FUNCTION hotspot_box(record) RETURNS box {decoy};
        CREATE FUNCTION trajectory_hash(anyelement) RETURNS integer {decoy};
        CREATE DOMAIN float8 AS integer; CREATE DOMAIN timestamptz AS date;
        CREATE DOMAIN box AS integer; CREATE DOMAIN text AS integer""")
    for clash in ["CREATE TYPE trajectory AS (a int)", "CREATE TABLE hotspot_stay ()"]:
        assert db.error(f"{clash}; CREATE EXTENSION hotspot SCHEMA mine").sqlstate == "42710"
    db.run("CREATE EXTENSION hotspot SCHEMA mine")
    assert len(db.rows("SELECT hotspot_by_period(%s, 'day')", REST)) == 1
    assert dependents_of(admin, owner) == []
    db.run("DROP EXTENSION hotspot")


@pytest.mark.own_server
def test_the_package_holds_both_extensions(programs: Path) -> None:
    if "/usr/lib/postgresql/" not in str(programs):
        pytest.skip("the server is not Debian's")
    major = programs.parent.name
    environment = os.environ | {"PG_CONFIG": f"/usr/lib/postgresql/{major}/bin/pg_config"}
    package = subprocess.check_output(
        ["scripts/deb"], cwd=PROJECT, env=environment, text=True
    ).strip()
    listing = subprocess.check_output(["dpkg-deb", "--contents", package], cwd=PROJECT, text=True)
    scripts = [PROJECT / "hotspot.control", *PROJECT.glob("sql/*")]
    assert f"./usr/lib/postgresql/{major}/lib/hotspot.so" in listing
    assert all(
        f"./usr/share/postgresql/{major}/extension/{path.name}" in listing for path in scripts
    )
    assert f"./usr/share/doc/postgresql-{major}-hotspot/CHANGELOG.md" in listing
    assert "/licenses/pgrx-" in listing and "/LICENSE-WHATWG" in listing


def step(words: str) -> str:
    """The block of SQL in docs/installing.md that has these words."""
    (code,) = [e.code for e in examples(PROJECT / "docs/installing.md") if words in e.code]
    return code


@pytest.mark.own_server
@pytest.mark.parametrize("old", RELEASES)
def test_the_manuals_steps_upgrade_and_then_uninstall_without_losing_a_fix(
    empty_database: Callable[..., Session], old: str
) -> None:
    db = empty_database()
    install_release(db, old)
    install_release(db, old, "hotspot_postgis")
    db.psql(step("UPDATE"))
    db.psql("""
        CREATE TABLE gps AS
        SELECT 'van' AS id, to_timestamp(60 * i) AS t, 5 + (i = 200)::int::float8 AS x, 52::float8 y
        FROM generate_series(1, 400) AS i;
        CREATE TABLE expected AS TABLE gps;
        SELECT hotspot_create_fleet('vans', 'gps', 'id', 't', 'x', 'y', 'vehicle', max_speed => 50);
        CALL vans.archive(to_timestamp(60 * 300));
        DELETE FROM gps WHERE t < to_timestamp(60 * 300);""")
    assert db.column("SELECT problem FROM vans.problems") == ["stray fix"]
    db.psql(step("DROP SCHEMA") + step("DROP EXTENSION"))
    assert db.rows("TABLE kept ORDER BY t") == db.rows("TABLE expected ORDER BY t")
    assert db.rows("SELECT FROM pg_trigger WHERE tgrelid = 'gps'::regclass") == []
