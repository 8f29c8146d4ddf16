"""Every public view and routine of a fleet beside a floor, then under a policy, and combined."""

from collections.abc import Iterator

import scenes
from catalog import require_all
from cluster import Session
from measure import Row, beside, slower, statement
from scenes import Scene

VALUES, SCAN = "whole values", "a scan of its table"
WHOLE = "SELECT id, r.* FROM {whole}, "
ROWS_OF_KIND = "SELECT * FROM {name}.timeline_rows WHERE kind = "
ONE = " WHERE id = {id}"
# What follows `FROM fleet.`, then the floor's name and statement, and the target if there is one.
QUESTIONS: list[tuple[str, str, str, float | None]] = [
    ("timeline", SCAN, "TABLE {name}.timeline_rows", None),
    ("stops", SCAN, ROWS_OF_KIND + "'stop'", None),
    ("trips", SCAN, ROWS_OF_KIND + "'trip'", None),
    ("latest", "a b-tree lookup for each", "{lookups}", None),
    ("problems", SCAN, "SELECT count(*) FROM {name}.chunks WHERE fixes < 0", None),
    ("status", SCAN, "SELECT sum(fixes) FROM {name}.objects", None),
    ("sites", SCAN, "TABLE {name}.sites", None),
    ("feed() LIMIT 500", SCAN, "TABLE {name}.timeline_rows LIMIT 500", None),
    ("positions({noon})", "a b-tree lookup for each", "{lookups}", 2),
    ("tracks({day})", VALUES, "SELECT id, trajectory_slice(traj, {day}) FROM {whole}", None),
    ("longest_stay()", VALUES, WHOLE + "hotspot(traj) r", 5),
    ("longest_stay({day})", VALUES, WHOLE + "hotspot(traj, {day}) r", None),
    ("longest_stay(side => 2500)", VALUES, WHOLE + "hotspot(traj, side => 2500) r", 2),
    ("longest_stay_by_period()", VALUES, WHOLE + "hotspot_by_period(traj, 'day') r", 4),
    ("timeline({day})", VALUES, WHOLE + "trajectory_timeline(traj, {day}) r", None),
    ("summary({day})", VALUES, WHOLE + "trajectory_trips(traj, {day}) r", None),
    ("places({day})", VALUES, WHOLE + "trajectory_places(traj, {day}) r", None),
    ("near({circle}, {day})", VALUES, WHOLE + "trajectory_near(traj, {circle}, {day}) r", None),
    ("near({circle})" + ONE, VALUES, WHOLE + "trajectory_near(traj, {circle}) r" + ONE, 3),
    ("within({area}, {day})", VALUES, WHOLE + "trajectory_within(traj, {area}, {day}) r", None),
    ("within({area})" + ONE, VALUES, WHOLE + "trajectory_within(traj, {area}) r" + ONE, 3),
    ("visits({day})", "the day's rows by an index", "{of_day}", None),
    ("crossings({day})", "the day's rows by an index", "{of_day}", None),
    ("encounters(50, {day})", "the day's rows by an index", "{of_day}", None),
    ("report({day})", "the day's rows by an index", "{of_day}", None),
    ("verify({day})", "the day's rows by an index", "{of_day}", None),
]
# Only a fleet with a source has the first two, and only its owner may call `verify`.
NOT_COMBINED, NOT_GRANTED = ("feed", "verify"), ("verify",)
# They run once, in this order, on a fleet of their own.
PROCEDURES = [
    "refresh()",
    "reread({day})",
    "reconfigure(min_duration => '6 minutes')",
    "detach()",
    "attach()",
    "archive({noon})",
    "purge({noon})",
    "forget('-infinity', {noon} - interval '1 s', everyone => true)",
]
JOINED = 5000


def _title(question: str) -> str:
    """The call with the names of its blanks in place of their values."""
    return f"`{question.replace('{', '').replace('}', '')}`"


def _ask(scene: Scene, question: str, fleet: str = "") -> str:
    return scene.fill(f"SELECT * FROM {{fleet}}.{question}", fleet)


def fleets(session: Session) -> Iterator[Row]:
    for scene in scenes.scenes(session):
        for question, floor, other, most in QUESTIONS:
            work, sql = f"{_title(question)}, {scene.label}", _ask(scene, question)
            yield beside(session, work, sql, floor, scene.fill(other), most)
        yield from _joins(session, scene)
        yield from _procedures(session, scene)
    public = """
        SELECT name FROM (
            SELECT proname, tableoid, oid, pronamespace FROM pg_proc UNION ALL
            SELECT relname, tableoid, oid, relnamespace FROM pg_class WHERE relkind IN ('r', 'v')
        ) AS things (name, catalog, oid, schema)
        WHERE schema = 'small'::regnamespace
          AND coalesce(obj_description(oid, catalog::regclass::name), '') !~ '^internal'"""
    calls = [*PROCEDURES, *(question for question, *_ in QUESTIONS)]
    require_all(session, (call.partition("(")[0] for call in calls), public)


def _joins(session: Session, scene: Scene) -> Iterator[Row]:
    """Each job is an object, a place at which it stopped, and the hours around that."""
    session.run(f"""
        CREATE TABLE jobs AS
        SELECT id, x, y, ST_Buffer(ST_Point(x, y, 4326), 0.002) AS area,
               start_time - interval '1 hour' AS t0, start_time + interval '1 hour' AS t1
        FROM {scene.name}.stops ORDER BY md5(id || ' ' || start_time) LIMIT {JOINED};
        ANALYZE jobs""")
    for name, place in [("near", "x, y, 200"), ("within", "area")]:
        ours = f"jobs j, {{name}}.{name}({place}, t0, t1) r WHERE r.id = j.id"
        theirs = f"jobs JOIN {{whole}} USING (id), trajectory_{name}(traj, {place}, t0, t1) r"
        sql, other = (scene.fill(f"SELECT sum(r.duration) FROM {it}") for it in (ours, theirs))
        yield beside(session, f"`{name}` in a join by id, {scene.label}", sql, VALUES, other, 3)
    session.run("DROP TABLE jobs")


def _procedures(session: Session, scene: Scene) -> Iterator[Row]:
    session.run(f"""
        CREATE TABLE kept_rows AS SELECT * FROM {scene.name}_rows
        WHERE id IN (SELECT id FROM {scene.name}_whole ORDER BY id LIMIT 10);
        CREATE INDEX ON kept_rows (id, t); ANALYZE kept_rows""")
    build = f"SELECT count(*) FROM (SELECT trajectory_agg_lonlat(t, lon, lat, '{scene.preset}')"
    floor = statement(session, f"{build} FROM kept_rows GROUP BY id OFFSET 0) AS built (traj)")()
    columns = f"'id', 't', 'lon', 'lat', '{scene.preset}'"
    for call in [
        f"SELECT hotspot_create_fleet('kept', 'kept_rows', {columns})",
        *(f"CALL kept.{procedure}" for procedure in PROCEDURES),
        "SELECT hotspot_combine_fleets('kept_too', 'kept')",
    ]:
        name = call.split()[1].partition("(")[0].removeprefix("kept.")
        seconds = statement(session, scene.fill(call))()
        yield slower(f"`{name}`, ten of {scene.label}", seconds, "a build of their values", floor)
    session.run("DROP SCHEMA kept_too, kept CASCADE; DROP TABLE kept_rows")


def policies(session: Session) -> Iterator[Row]:
    session.run("CREATE ROLE tenant")
    for scene in scenes.scenes(session):
        session.run(
            scene.fill("""
            GRANT USAGE ON SCHEMA {name} TO tenant;
            GRANT SELECT ON ALL TABLES IN SCHEMA {name} TO tenant;
            ALTER TABLE {name}.objects ENABLE ROW LEVEL SECURITY;
            CREATE POLICY own ON {name}.objects USING (id = {id} OR hashtext(id::text) & 7 = 0)""")
        )
        for question, *_ in QUESTIONS:
            if not question.startswith(NOT_GRANTED):
                work = f"{_title(question)} with an eighth visible, {scene.label}"
                sql = _ask(scene, question)
                yield beside(session, work, f"SET LOCAL ROLE tenant; {sql}", "the owner", sql, 2)
        session.run(f"ALTER TABLE {scene.name}.objects DISABLE ROW LEVEL SECURITY")


def combined(session: Session) -> Iterator[Row]:
    for scene in scenes.scenes(session):
        scenes.combine(session, scene)
        for way, kind in [("of local parts", "local"), ("over `postgres_fdw`", "remote")]:
            for question, *_ in QUESTIONS:
                if not question.startswith(NOT_COMBINED):
                    work = f"{_title(question)} {way}, {scene.label}"
                    sql = _ask(scene, question, f"{scene.name}_{kind}")
                    yield beside(session, work, sql, "one fleet", _ask(scene, question), 4)
