"""The tracks on which everything is timed: as rows, as whole values, and as fleets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import following
import measure
import real
import tracks
from cluster import Session

# The objects, and the fixes of each, at `--size=1`.
SMALL, LARGE = (20, 2 * 1440), (500, 20_000)
# So many fixes are enough for the functions of a single value.
FEW_FIXES = 100_000


@dataclass(frozen=True)
class Scene:
    """`name` is a fleet on the table `name_rows`, and `name_whole` has a value for each object."""

    name: str
    label: str
    preset: str
    # SQL for a day and its middle, and for an object and its position at that time.
    day: str
    noon: str
    id: str
    x: float
    y: float

    def fill(self, sql: str, fleet: str = "") -> str:
        rows, whole = f"{self.name}_rows", f"{self.name}_whole"
        each = f"SELECT count(r.t) FROM {whole} o, LATERAL (SELECT t FROM {rows} WHERE id = o.id"
        return sql.format(
            **vars(self),
            fleet=fleet or self.name,
            rows=rows,
            whole=whole,
            circle=f"{self.x}, {self.y}, 200",
            area=f"ST_Buffer(ST_Point({self.x}, {self.y}, 4326), 0.002)",
            of_day=f"{each} AND t BETWEEN {self.day.replace(',', ' AND')} OFFSET 0) AS r",
            lookups=f"{each} AND t <= {self.noon} ORDER BY t DESC LIMIT 1) AS r",
        )

    def few(self, session: Session) -> "Scene":
        """The rows and the values of the first objects."""
        name = f"few_{self.name}"
        session.run(f"""
            CREATE TABLE {name}_whole AS SELECT id, traj FROM (
                SELECT *, sum((trajectory_info(traj)).fixes) OVER (ORDER BY id) AS fixes
                FROM {self.name}_whole) AS counted WHERE fixes <= {FEW_FIXES};
            CREATE TABLE {name}_rows AS
            SELECT * FROM {self.name}_rows WHERE id IN (SELECT id FROM {name}_whole);
            CREATE INDEX ON {name}_rows (id, t)""")
        session.run(f"VACUUM ANALYZE {name}_whole, {name}_rows")
        return replace(self, name=name, label=f"the first objects of {self.label}")


def scenes(session: Session) -> Iterator[Scene]:
    session.run("CREATE EXTENSION IF NOT EXISTS hotspot_postgis CASCADE")
    yield _simulated(session, "small", *SMALL)
    yield large(session)
    if real.DATA.is_dir():
        if _is_missing(session, "ships_rows"):
            real.load(session, "ais_ny_harbor", "ships_rows")
        yield _scene(session, "ships", "New York ships", "ais")


def large(session: Session) -> Scene:
    session.run("CREATE EXTENSION IF NOT EXISTS hotspot_postgis CASCADE")
    return _simulated(session, "large", round(LARGE[0] * measure.SIZE), LARGE[1])


def _is_missing(session: Session, table: str) -> bool:
    return bool(session.value("SELECT to_regclass(%s) IS NULL", table))


def _simulated(session: Session, name: str, objects: int, fixes: int) -> Scene:
    def track(seed: int) -> tracks.Track:
        return tracks.in_city(fixes, following.STEP, seed)

    following.simulate(session, f"{name}_rows", objects, track)
    return _scene(session, name, f"{objects} × {fixes:,} fixes", "vehicle")


def follow(session: Session, name: str, rows: str, preset: str, only: str = "true") -> None:
    create = "SELECT hotspot_create_fleet(%s, %s, 'id', 't', 'lon', 'lat', %s::text, filter => %s)"
    session.run(create, name, rows, preset, only)
    session.run(f"CALL {name}.refresh()")
    session.run(f"VACUUM ANALYZE {name}.objects, {name}.chunks, {name}.timeline_rows")


def _scene(session: Session, name: str, label: str, preset: str) -> Scene:
    if _is_missing(session, f"{name}_whole"):
        session.run(f"CREATE INDEX ON {name}_rows (id, t)")
        session.run(f"""CREATE TABLE {name}_whole AS
                        SELECT id, trajectory_agg_lonlat(t, lon, lat, '{preset}') AS traj
                        FROM {name}_rows GROUP BY id;
                        ALTER TABLE {name}_whole ADD PRIMARY KEY (id)""")
        session.run(f"VACUUM ANALYZE {name}_rows, {name}_whole")
        follow(session, name, f"{name}_rows", preset)
        # Circles at a hundred stops, and a line through each of twenty.
        stops = f"{name}.stops ORDER BY md5(id || ' ' || start_time)"
        line = "ST_MakeLine(ST_Point(x, y - 0.005, 4326), ST_Point(x, y + 0.005, 4326))"
        session.run(f"""INSERT INTO {name}.sites
                        (SELECT key, x, y, 100, NULL::bytea FROM {stops} LIMIT 100) UNION ALL
                        (SELECT -key, NULL, NULL, NULL, {line}::bytea FROM {stops} LIMIT 20)""")
    id, noon, x, y = session.row(f"""
        SELECT id, start_time, x, y FROM {name}.stops ORDER BY start_time, id
        OFFSET (SELECT count(*) / 2 FROM {name}.stops) LIMIT 1""")
    t0, middle, t1 = (
        f"timestamptz '{session.value('SELECT %s + %s::interval', noon, hours)}'"
        for hours in ["-12 hours", "0", "12 hours"]
    )
    return Scene(name, label, preset, f"{t0}, {t1}", middle, f"'{id}'", x, y)


def combine(session: Session, scene: Scene) -> None:
    """Splits the objects into two fleets, and makes `name_local` and `name_remote` of those.

    The foreign server is this one, so a round trip costs less than on any network."""
    name = scene.name
    session.run(f"""
        CREATE EXTENSION IF NOT EXISTS postgres_fdw;
        CREATE SERVER IF NOT EXISTS itself FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
            host '{session.cluster.home}', dbname '{session.database}', extensions 'hotspot',
            fetch_size '10000');
        CREATE USER MAPPING IF NOT EXISTS FOR CURRENT_USER SERVER itself""")
    for half in range(2):
        part = f"{name}_{half}"
        follow(session, part, f"{name}_rows", scene.preset, f"hashtext(id::text) & 1 = {half}")
        session.run(f"""CREATE SCHEMA far_{part};
                        IMPORT FOREIGN SCHEMA {part} FROM SERVER itself INTO far_{part}""")
    for fleet, part in [(f"{name}_local", name), (f"{name}_remote", f"far_{name}")]:
        session.run(f"""SELECT hotspot_combine_fleets('{fleet}', '{part}_0', '{part}_1');
                        INSERT INTO {fleet}.sites TABLE {name}.sites""")
