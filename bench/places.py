"""Places and areas, beside PostGIS."""

from collections.abc import Iterator

import real_sets
from building import growth
from cluster import Session
from measure import Row, amount, faster, medians, slower, statement

RANK = "SELECT max(r) FROM (SELECT hotspot_place_rank(x, y, 0, duration, 100) OVER () r FROM {}) s"
DBSCAN = "SELECT max(c) FROM (SELECT ST_ClusterDBSCAN(point, 50, 1) OVER () c FROM {}) s"


def _stops(session: Session, count: int, at_depot: float) -> str:
    """Ten stops for each customer, within 30 m of it, and some in a yard of 150 m."""
    name = f"stops_{count}_{int(100 * at_depot)}"
    session.run(f"""
        SELECT setseed(0.5);
        CREATE TABLE {name} AS
        SELECT x, y, ST_Point(x, y) AS point, (5 + 60 * random()) * interval '1 minute' AS duration
        FROM (SELECT CASE WHEN depot THEN 150 * random()
                          ELSE hashint4(customer) / 2 ^ 32 * width + 60 * random() END AS x,
                     CASE WHEN depot THEN 150 * random()
                          ELSE hashint4(-customer) / 2 ^ 32 * width + 60 * random() END AS y
              FROM (SELECT random() < {at_depot} AS depot, 1 + i % {count // 10} AS customer,
                           200 * sqrt({count}) AS width
                    FROM generate_series(1, {count}) i) AS draws) AS points""")
    session.run(f"VACUUM (FREEZE, ANALYZE) {name}")
    return name


def ranking(session: Session) -> Iterator[Row]:
    session.run("CREATE EXTENSION IF NOT EXISTS hotspot_postgis CASCADE")
    for at_depot, label in [(0.0, "spread"), (0.5, "half at one depot")]:
        small, large = (_stops(session, count, at_depot) for count in (10**5, 10**6))
        few, ours = medians(*(statement(session, RANK.format(t)) for t in (small, large)), rounds=3)
        # ST_ClusterDBSCAN is quadratic at a depot, so there it gets a tenth.
        (theirs,) = medians(
            statement(session, DBSCAN.format(small if at_depot else large)), rounds=1
        )
        beside = "`ST_ClusterDBSCAN`" + (" on only 10⁵" if at_depot else "")
        yield slower(f"Ranking 10⁶ stops, {label}", ours, beside, theirs, 1)
        yield slower(f"Ranking 10⁶ stops, {label}", ours, "10⁵ stops", few, 15)
        peak = growth(session, f"SELECT count(*) FROM {large}", RANK.format(large)) / 1e6
        yield amount(f"Peak memory of ranking, {label}", "", peak, "bytes a stop", 200)


def areas(session: Session) -> Iterator[Row]:
    session.run("CREATE EXTENSION IF NOT EXISTS hotspot_postgis CASCADE")
    ships = real_sets.load(session, "ais_ny_harbor").format(side=100)
    session.run(f"""
        CREATE TABLE ship_tracks AS {ships};
        CREATE TABLE ship_edges AS
        SELECT id, date_part('epoch', lead(t) OVER w - t) AS seconds,
               ST_MakeLine(ST_Point(x, y, 4326), lead(ST_Point(x, y, 4326)) OVER w) AS line
        FROM ship_tracks, trajectory_points(traj) WINDOW w AS (PARTITION BY id ORDER BY t);
        CREATE INDEX ON ship_edges USING gist (line);
        CREATE TABLE zones AS
        SELECT ST_Buffer(ST_Point(lon, lat, 4326), 0.01) AS area
        FROM ais_ny_harbor ORDER BY md5(id || t) LIMIT 50;
        ANALYZE""")
    within = "SELECT sum(duration) FROM ship_tracks, {}, trajectory_within(traj, area)"
    clipping = """
        SELECT sum(seconds * ST_Length(ST_Intersection(line, area)) / nullif(ST_Length(line), 0))
        FROM ship_edges JOIN zones ON ST_Intersects(area, line)"""
    ours, theirs = medians(
        statement(session, within.format("zones")), statement(session, clipping), rounds=3
    )
    yield faster("140 ships in 50 polygons", ours, "clipping edges in PostGIS", theirs, 20)

    for name, vertices in [("coarse", 100), ("fine", 100_000)]:
        circle = f"ST_Buffer(ST_Point(-74.04, 40.67, 4326), 0.04, {vertices // 4})"
        session.run(f"CREATE TABLE {name} AS SELECT {circle} AS area")
    fine, coarse = medians(
        *(statement(session, within.format(name)) for name in ("fine", "coarse"))
    )
    yield slower("140 ships in a polygon of 100,000 vertices", fine, "of 100", coarse)
