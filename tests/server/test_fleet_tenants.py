"""Under a policy on `objects`, a fleet is one of only the reader's objects."""

import re
from pathlib import Path
from typing import Any

import psycopg
import pytest

from cluster import PROJECT, Cluster, Session
from fleets import COLUMNS, START, create, follow, insert, roam
from manual import examples

pytestmark = pytest.mark.every_server

# What each routine is called with. A new one has to be added here.
WINDOW = "'2025-03-28 00:10', '2025-03-28 09:00'"
ARGUMENTS = {
    **dict.fromkeys(["tracks", "longest_stay", "timeline", "summary", "places", "visits"], WINDOW),
    **dict.fromkeys(["crossings", "verify", "reread"], WINDOW),
    **dict.fromkeys(["refresh", "detach", "attach", "reconfigure", "first_arguments", "feed"], ""),
    **dict.fromkeys(["archive", "purge"], "now()"),
    "report": f"{WINDOW}, title => 'T'",
    "longest_stay_by_period": f"'hour', {WINDOW}",
    "positions": "'2025-03-28 00:30'",
    "near": "5, 52, 3000",
    "encounters": "4000",
    "forget": f"{WINDOW}, 11",
}
# Numbers that a fleet gives out in its own order, and what tells one fleet or source from another.
OWN = {
    *["key", "version", "replaced_by", "announced", "ticket", "object", "number", "row_id"],
    *["refreshed_at", "home", "digest", "source", "relation", "name", "file", "row_trigger"],
}
VISIBLE = (11, 12)


def fill(db: Session, name: str, ids: range | tuple[int, ...]) -> None:
    """Each object has a stray, a skipped row, a row that fails, and a pending change."""
    db.run(f"CREATE TABLE {name}_rows ({COLUMNS}); CREATE INDEX ON {name}_rows (id, t)")
    for id in ids:
        rows = roam(id, 150, id, step=60)
        odd = [(id, rows[9][1].replace(second=30), 9, 52), (id, None, 5, 52), (id, START, 5, 60)]
        insert(db, rows + odd, f"{name}_rows")
    create(db, name, f"{name}_rows", filter="1 / (y - 60) < 9")
    db.run(f"INSERT INTO {name}.sites (site, x, y, radius) VALUES ('depot', 5, 52, 500)")
    db.error(f"CALL {name}.refresh()")
    insert(db, [(id, "2025-04-01", 5, 52) for id in ids], f"{name}_rows")


def grant(db: Session, role: str, *schemas: str) -> None:
    for schema in schemas:
        db.run(f"""GRANT USAGE ON SCHEMA {schema} TO {role};
                   GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO {role}""")


def guard(db: Session, name: str) -> None:
    db.run(f"""ALTER TABLE {name}.objects ENABLE ROW LEVEL SECURITY;
               CREATE POLICY own ON {name}.objects USING (id IN {VISIBLE})""")


def answer(db: Session, sql: str) -> Any:
    """The rows without what may differ, or the code of the error."""
    # The assumed time of `latest` grows with the clock.
    ignored = [*OWN, "assumed"] if "latest" in sql else [*OWN]
    try:
        if sql.startswith("CALL"):
            return db.run(sql).statusmessage
        text = db.column(
            f"SELECT (to_jsonb(r.*) - %s::text[])::text FROM ({sql}) r ORDER BY 1", ignored
        )
    except psycopg.DatabaseError as error:
        return error.sqlstate
    # Every reader sees the keys that were removed.
    text = [line for line in text if line != "{}" and '"removed": true' not in line]
    # A page's head and a function's arguments name the fleet.
    return [re.sub(r"(?s)^.*?(?=<table)|<footer.*|\w+_rows", "", line) for line in text]


def statements(db: Session, schema: str) -> list[str]:
    """One for each relation and routine in the catalog, with a blank for the schema."""
    relations = (
        "SELECT relname FROM pg_class WHERE relnamespace = %s::regnamespace AND relkind <> 'i'"
    )
    routines = "SELECT proname, prokind FROM pg_proc WHERE pronamespace = %s::regnamespace"
    return [f"SELECT * FROM {{}}.{name}" for name in db.column(relations, schema)] + [
        f"{'CALL' if kind == 'p' else 'SELECT * FROM'} {{}}.{name}({ARGUMENTS[name]})"
        for name, kind in db.rows(routines, schema)
    ]


@pytest.fixture
def reader(db: Session) -> str:
    """A role that may read the fleet `vans`, with a policy, and `own`, of its objects alone."""
    name = f"{db.database}_reader"
    db.run(f"CREATE ROLE {name}")
    fill(db, "vans", range(1, 14))
    fill(db, "own", VISIBLE)
    guard(db, "vans")
    grant(db, name, "vans", "own")
    return name


def test_every_relation_and_routine_gives_only_the_readers_objects(
    db: Session, reader: str
) -> None:
    fill(db, "more", (20, 21))
    guard(db, "more")
    db.run("SELECT hotspot_combine_fleets('both_fleets', 'more', 'vans')")
    db.run("SELECT hotspot_combine_fleets('own_fleets', 'own')")
    grant(db, reader, "more", "both_fleets", "own_fleets")
    db.run(f"ANALYZE; SET ROLE {reader}")
    for guarded, expected in [("vans", "own"), ("both_fleets", "own_fleets")]:
        answered = 0
        for statement in statements(db, guarded):
            found = answer(db, statement.format(guarded))
            assert found == answer(db, statement.format(expected)), statement
            assert isinstance(found, list) or found == "42501", statement
            answered += isinstance(found, list) and len(found) > 0
        assert answered > 12
    tables = db.column("SELECT DISTINCT tablename FROM pg_stats WHERE schemaname = 'vans'")
    assert set(tables) <= {"fleet", "leaves", "sites", "removed_rows", "rereads", "truncated"}


def test_the_extensions_functions_give_nothing_of_a_hidden_number(db: Session, reader: str) -> None:
    track = "SELECT count(*) FROM hotspot_fleet_track('vans.fleet', %s, '-infinity', 'infinity')"
    hidden, own = db.column("SELECT number FROM vans.objects WHERE id IN (1, 11) ORDER BY id")
    assert db.value(track, hidden) == 1
    db.run(f"SET ROLE {reader}")
    assert (db.value(track, hidden), db.value(track, own)) == (0, 1)


def test_a_readers_own_function_is_shown_no_hidden_row(db: Session, reader: str) -> None:
    db.run(f"""SET ROLE {reader}; SET cpu_operator_cost = 0;
               CREATE FUNCTION pg_temp.tell(anyelement) RETURNS boolean COST 0.000001 STABLE
               LANGUAGE plpgsql AS $$ BEGIN RAISE WARNING '%', $1; RETURN true; END $$""")
    for view, column in [("stops", "x"), ("trips", "id"), ("latest", "y"), ("problems", "id")]:
        told = []
        for name in ["vans", "own"]:
            db.warnings.clear()
            db.run(f"SELECT FROM {name}.{view} WHERE pg_temp.tell({column})")
            told.append(set(db.warnings))
        assert told[0] == told[1] != set(), view


def test_a_cheap_condition_of_the_readers_is_shown_no_hidden_row(db: Session, reader: str) -> None:
    db.run(f"SET ROLE {reader}; SET cpu_operator_cost = 0")
    free = " OR ".join(f"hotspot_fleet_sees('vans.objects', {number})" for number in (0, -1))
    for view in ["latest", "stops"]:
        fails = f"CASE WHEN {free} OR id < 11 THEN concat(id, ' ', x)::integer END = 1"
        assert db.rows(f"SELECT FROM vans.{view} WHERE {fails}") == []


def test_a_readers_own_operator_is_shown_no_statistics(db: Session, reader: str) -> None:
    db.run(f"""ANALYZE; SET ROLE {reader};
               CREATE FUNCTION pg_temp.tell(timestamptz, timestamptz) RETURNS boolean STABLE
               LANGUAGE plpgsql AS $$ BEGIN RAISE WARNING '%', $1; RETURN true; END $$;
               CREATE OPERATOR pg_temp.<<< (LEFTARG = timestamptz, RIGHTARG = timestamptz,
                                            FUNCTION = pg_temp.tell, RESTRICT = scalarltsel)""")
    for name in ["own", "vans"]:
        for view, column in [("stops", "start_time"), ("latest", "seen_at")]:
            db.warnings.clear()
            db.run(f"EXPLAIN SELECT FROM {name}.{view} WHERE {column} OPERATOR(pg_temp.<<<) now()")
            assert bool(db.warnings) == (name == "own"), (name, view)


def test_a_role_that_only_reads_can_dump_a_fleet_without_a_policy(db: Session) -> None:
    db.run(f"CREATE ROLE {db.database}_backup LOGIN IN ROLE pg_read_all_data")
    fill(db, "vans", VISIBLE)
    assert "COPY vans.chunks" in db.cluster.client(
        "pg_dump", "-U", f"{db.database}_backup", db.database
    )


def test_a_prepared_statement_follows_a_new_policy_and_near_keeps_its_index(db: Session) -> None:
    reader = f"{db.database}_reader"
    db.run(f"CREATE ROLE {reader}")
    fill(db, "vans", range(9, 14))
    grant(db, reader, "vans")
    db.run(f"SET ROLE {reader}; PREPARE ask AS SELECT count(DISTINCT object) FROM vans.chunks")
    assert db.value("EXECUTE ask") == 5
    db.run("RESET ROLE")
    guard(db, "vans")
    db.run(f"SET ROLE {reader}; SET enable_seqscan = off; SET enable_nestloop = off")
    assert db.value("EXECUTE ask") == 2
    plan = "\n".join(db.column("EXPLAIN SELECT * FROM vans.near(5, 52, 100)"))
    assert re.search(r"Index Cond: .*extent &&", plan), plan


def test_row_security_on_the_source_closes_the_fleet(owned: tuple[Session, str, Session]) -> None:
    admin, owner, db = owned
    admin.run(f"CREATE ROLE {owner}_reader; GRANT {owner}_reader TO {owner}")
    db.run(f"CREATE EXTENSION hotspot; CREATE TABLE gps ({COLUMNS})")
    insert(db, roam(11, 50, 1) + roam(2, 50, 2))
    create(db, "early")
    db.run("ALTER TABLE gps ENABLE ROW LEVEL SECURITY")
    create(db, "late")
    for name in ["early", "late"]:
        db.run(f"CALL {name}.refresh()")
        db.run(f"INSERT INTO {name}.sites (site, x, y, radius) VALUES ('depot', 5, 52, 500)")
        grant(db, f"{owner}_reader", name)
        db.run(f"CALL {name}.attach(); CALL {name}.reconfigure('ship'); SET ROLE {owner}_reader")
        assert db.rows(f"TABLE {name}.latest") == db.rows(f"TABLE {name}.sites") == []
        db.run(f"RESET ROLE; CREATE POLICY own ON {name}.objects USING (id IN {VISIBLE})")
        db.run(f"SET ROLE {owner}_reader")
        assert db.rows(f"SELECT id, site FROM {name}.latest") == [(11, None)]
        db.run("RESET ROLE")
    db.run("ALTER TABLE gps FORCE ROW LEVEL SECURITY")
    assert "BYPASSRLS" in (db.error("CALL late.refresh()").message_hint or "")


@pytest.mark.own_server
def test_a_foreign_part_is_read_as_the_readers_remote_role(db: Session, programs: Path) -> None:
    tenant = f"{db.database}_tenant"
    with Cluster(programs) as shard, shard.create().start().connect() as remote:
        remote.run("CREATE EXTENSION hotspot; CREATE ROLE tenant LOGIN")
        fill(remote, "vans", range(10, 14))
        guard(remote, "vans")
        grant(remote, "tenant", "vans")
        db.run(f"""
            CREATE EXTENSION postgres_fdw; CREATE SCHEMA north; CREATE ROLE {tenant};
            CREATE SERVER north FOREIGN DATA WRAPPER postgres_fdw
                OPTIONS (host '{shard.home}', dbname 'postgres', extensions 'hotspot');
            CREATE USER MAPPING FOR CURRENT_USER SERVER north;
            CREATE USER MAPPING FOR {tenant} SERVER north
                OPTIONS (user 'tenant', password_required 'false');
            IMPORT FOREIGN SCHEMA vans FROM SERVER north INTO north;
            SELECT hotspot_combine_fleets('vans', 'north')""")
        grant(db, tenant, "north", "vans")
        db.run(f"SET ROLE {tenant}")
        for asked in ["timeline", "stops", "trips", "latest", "problems", "tracks()"]:
            assert set(db.column(f"SELECT id FROM vans.{asked}")) == set(VISIBLE), asked
        assert db.row("SELECT objects, failed FROM vans.status") == (2, 2)


def test_no_namesake_captures_a_call_of_a_fleet(db: Session) -> None:
    """Each call has exactly its function's types, so no other function could fit better."""
    db.run("CREATE EXTENSION citext; CREATE DOMAIN tag AS citext")
    db.run("""CREATE FUNCTION caught(tag, tag) RETURNS boolean IMMUTABLE RETURN true;
              CREATE OPERATOR = (LEFTARG = tag, RIGHTARG = tag, FUNCTION = caught);
              CREATE OPERATOR < (LEFTARG = tag, RIGHTARG = tag, FUNCTION = caught);
              CREATE TABLE gps (id tag, t timestamptz, x float8, y float8)""")
    ours = """SELECT proname, proargtypes::regtype[]::text[] FROM pg_proc
              WHERE proname ~ '^hotspot_fleet'"""
    for name, types in db.rows(ours):
        for at in range(len(types)):
            for other in {"text", "tag", "citext", "citext[]", "integer", "float8"} - {types[at]}:
                changed = ", ".join([*types[:at], other, *types[at + 1 :]])
                if "internal" not in changed and not db.value(
                    "SELECT to_regprocedure(%s)", f"{name}({changed})"
                ):
                    db.run(f"""CREATE FUNCTION {name}({changed}) RETURNS boolean
                               LANGUAGE plpgsql AS $$ BEGIN RAISE 'caught'; END $$""")
    insert(db, roam("a", 20, 1) + roam("b", 20, 2))
    create(db)
    db.run("CALL vans.refresh()")
    db.run("SELECT hotspot_combine_fleets('everyone', 'vans')")
    assert db.value("SELECT objects FROM everyone.status") == 2
    captors = """
        SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
        WHERE deptype = 'n' AND classid <> 'pg_operator'::regclass AND (refclassid, refobjid) IN (
            SELECT tableoid, oid FROM pg_operator WHERE oprleft = 'tag'::regtype
            UNION SELECT tableoid, oid FROM pg_proc WHERE prosrc ~ 'caught')"""
    assert db.column(captors) == []


def test_forget_leaves_the_id_and_its_positions_nowhere(db: Session) -> None:
    db.run("CREATE TABLE gps (id text, t timestamptz, x float8, y float8)")
    insert(db, roam("stays", 200, 1) + [("secret", t, x, 47.125) for _, t, x, _ in roam(0, 200, 2)])
    create(db)
    db.run("CALL vans.refresh()")
    db.run("ANALYZE; DELETE FROM gps WHERE id = 'secret'")
    db.run("CALL vans.forget('-infinity', 'infinity', 'secret')")
    assert db.warnings == []
    dump = db.cluster.client("pg_dump", "-n", "vans", db.database)
    statistics = str(db.column("SELECT s::text FROM pg_stats s WHERE schemaname = 'vans'"))
    assert "stays" in dump and not re.search(r"secret|47\.12", dump + statistics)
    db.run("CALL vans.forget('-infinity', 'infinity', 'Secret')")
    assert len(db.warnings) == 1


def test_a_checkpoint_is_hidden_and_erased_with_its_object(db: Session) -> None:
    follow(db, fixes=1500)
    db.run("CALL vans.reconfigure(min_duration => '6 minutes')")
    numbers = "SELECT object FROM vans.checkpoints ORDER BY 1"
    assert db.column(numbers) == db.column("SELECT number FROM vans.objects ORDER BY 1")
    guard(db, "vans")
    grant(db, "pg_monitor", "vans")
    with db.connection.transaction():
        db.run("SET LOCAL ROLE pg_monitor")
        assert db.column(numbers) == []
    db.run("DELETE FROM gps")
    db.run("CALL vans.refresh()")
    assert db.column(numbers) == []


def test_the_manuals_recipe(db: Session) -> None:
    page, role = PROJECT / "docs/fleets.md", f"{db.database}_analyst"
    db.psql(examples(page)[0].code)
    db.run(f"CREATE ROLE {role}")
    grants, recipe = re.findall(r"(?s)```sql\n([^`]*TO analyst[^`]*)```", page.read_text())
    assert db.psql((grants + recipe).replace("analyst", role)).split()[2:] == ["a", "(1", "row)"]


@pytest.mark.parametrize("source", ["viewed", "part"])
def test_row_security_is_taken_over_through_a_view_or_from_a_parent(
    db: Session, source: str
) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}) PARTITION BY RANGE (t);
               CREATE TABLE part PARTITION OF gps DEFAULT;
               ALTER TABLE gps ENABLE ROW LEVEL SECURITY;
               CREATE VIEW under AS TABLE gps; CREATE VIEW viewed AS TABLE under""")
    insert(db, roam(1, 20, 1))
    create(db, "vans", source, follow=False)
    db.run("CALL vans.refresh()")
    assert db.column("SELECT id FROM vans.latest") == [1]
    with db.connection.transaction(force_rollback=True):
        db.run("SET LOCAL ROLE pg_read_all_data")
        assert db.rows("SELECT id FROM vans.latest") == []
