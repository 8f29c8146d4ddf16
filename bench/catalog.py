"""Every public function of a single value, beside a floor. The catalog says what is public."""

from collections.abc import Iterable, Iterator

from cluster import Session
from measure import Row, beside
from scenes import Scene, scenes

# Each floor reads all of a scene's rows or values.
ROWS = "a scan of the rows", "SELECT count(t), sum(lon + lat) FROM {rows}"
ARRAYS = "`array_agg`", "SELECT cardinality(array_agg(t) || array_agg(t)) FROM {rows} GROUP BY id"
BUILD = "a build", "SELECT count(trajectory_reindex(traj, 150)) FROM {whole}"
DAY = "the day's rows by an index", "{of_day}"
LOOKUP = "a b-tree lookup", "{lookups}"
BYTES = "`md5` of as many bytes", "SELECT count(md5(bytes)) FROM {whole}_forms"
STAYS = "reading the stays", "SELECT count((stay).x) FROM {whole}_stays"
Floor = tuple[str, str]


def _each(prefix: str, names: str, arguments: str) -> dict[str, str]:
    return {f"{prefix}_{name}": arguments for name in names.split()}


AGGREGATES: dict[str, tuple[str, Floor]] = {
    "trajectory_agg": ("trajectory_agg(t, lon, lat, 0.001) FROM {rows} GROUP BY id", ARRAYS),
    "trajectory_agg_lonlat": (
        "trajectory_agg_lonlat(t, lon, lat, '{preset}') FROM {rows} GROUP BY id",
        ARRAYS,
    ),
    "trajectory_merge_agg": ("trajectory_merge_agg(traj) FROM {whole} GROUP BY id", BUILD),
    "hotspot_agg": ("hotspot_agg(traj, {day}) FROM {whole} GROUP BY id", DAY),
    "hotspot_place_rank": (
        "hotspot_place_rank((stay).x, (stay).y, 4326, (stay).duration, 100) OVER ()"
        " FROM {whole}_stays",
        STAYS,
    ),
}
# The arguments of each function, by its floor and the table that it reads.
FUNCTIONS: list[tuple[Floor, str, dict[str, str]]] = [
    (
        LOOKUP,
        "{whole}",
        {
            "hotspot": "traj, {day}",
            "hotspot_during": "traj, tstzrange({day})",
            "trajectory_at": "traj, {noon}",
            **_each("trajectory", "info span settings", "traj"),
        },
    ),
    (
        DAY,
        "{whole}",
        {
            "hotspots": "traj, {day}",
            "hotspot_by_period": "traj, 'hour', {day}",
            "hotspot_total": "traj, {day}",
            "trajectory_near": "traj, {circle}, {day}",
            "trajectory_visits": "traj, {area}::box, {day}",
            "trajectory_within": "traj, {area}, {day}",
            "trajectory_encounters": "traj, (SELECT traj FROM {whole} LIMIT 1), 500, {day}",
            **_each("trajectory", "slice stops trips timeline silences places", "traj, {day}"),
            **_each("trajectory", "points stats geojson mfjson map", "traj, {day}"),
        },
    ),
    (
        BUILD,
        "{whole}",
        {
            "trajectory_reindex": "traj, 'side=200'",
            "trajectory_merge": "traj, traj",
            "trajectory_despike": "traj, 50",
            **_each("trajectory", "check out send geometry path", "traj"),
        },
    ),
    (
        BUILD,
        "{whole}_forms",
        {
            "trajectory_in": "text::cstring",
            "trajectory_from_mfjson": "json, '{preset}'",
            "trajectory_from_geometry": "line, '{preset}'",
        },
    ),
    (
        BYTES,
        "{whole}",
        {"trajectory_eq": "traj, traj", "trajectory_ne": "traj, traj", "trajectory_hash": "traj"},
    ),
    (ROWS, "{whole}_forms", {"hotspot_read_csv": "csv", "hotspot_read_gpx": "gpx"}),
    (
        STAYS,
        "{whole}_stays",
        _each("hotspot", "box point geojson geometry geography", "stay"),
    ),
]
# What the server calls for a type or an aggregate, and what `scenes` times as it makes a fleet.
UNCALLED = (
    "_(step|final|combine|serialize|deserialize|recv|analyze|support|hash_extended)$"
    "|^hotspot_settings_|^hotspot_(create_fleet|combine_fleets|fleet_.*)$"
)


def require_all(session: Session, timed: Iterable[str], public: str) -> None:
    """Fails unless all the names that the query `public` gives are timed."""
    untimed = set(session.column(public)) - set(timed)
    assert not untimed, f"no benchmark has {', '.join(sorted(untimed))}"


def _forms(session: Session, scene: Scene) -> None:
    """Each track's stays, and its fixes in each form that can be read."""
    point = """format('<trkpt lat="%s" lon="%s"><time>%s</time></trkpt>',
                      y, x, to_json(t) #>> '{{}}')"""
    session.run(
        scene.fill(f"""
        CREATE TABLE {{whole}}_stays AS SELECT hotspots(traj) AS stay FROM {{whole}};
        CREATE TABLE {{whole}}_forms AS
        SELECT traj::text AS text, trajectory_mfjson(traj) AS json, csv, gpx,
               trajectory_geometry(traj) AS line, substr(csv, 1, pg_column_size(traj)) AS bytes
        FROM {{whole}}, LATERAL (
            SELECT convert_to(E'id,t,lon,lat\\n' || string_agg(concat_ws(',', 1, t, x, y), E'\\n'),
                              'UTF8') AS csv,
                   convert_to('<gpx version="1.1"><trk><trkseg>' || string_agg({point}, '')
                              || '</trkseg></trk></gpx>', 'UTF8') AS gpx
            FROM trajectory_points(traj)) AS files""")
    )


def values(session: Session) -> Iterator[Row]:
    calls = AGGREGATES | {
        name: (f"{name}({arguments}) FROM {table}", floor)
        for floor, table, functions in FUNCTIONS
        for name, arguments in functions.items()
    }
    for whole in scenes(session):
        scene = whole.few(session)
        _forms(session, scene)
        for name, (call, (floor, other)) in calls.items():
            sql = scene.fill(f"SELECT count(it) FROM (SELECT {call} OFFSET 0) AS asked (it)")
            yield beside(session, f"`{name}`, {scene.label}", sql, floor, scene.fill(other))
    public = f"""
        SELECT proname FROM pg_proc p JOIN pg_depend ON (classid, objid) = (p.tableoid, p.oid)
        JOIN pg_extension e ON e.oid = refobjid AND deptype = 'e'
        WHERE extname IN ('hotspot', 'hotspot_postgis') AND proname !~ '{UNCALLED}'"""
    require_all(session, calls, public)
