"""Time in polygons and circles agrees with PostGIS."""

from collections.abc import Callable

import pytest

from cluster import Session
from samples import REST, at, require_extension

pytestmark = pytest.mark.own_server

# The seconds of each edge that lie in an area, as PostGIS clips it.
CLIPPED = """
    SELECT name, id, sum(seconds * coalesce(ST_Length(ST_Intersection(line, area)) / length, 1))
    FROM edges, nullif(ST_Length(line), 0) AS length, zones
    WHERE ST_Intersects(area, CASE WHEN length IS NULL THEN ST_StartPoint(line) ELSE line END)
    GROUP BY 1, 2
"""


@pytest.fixture
def gis(db: Session) -> Session:
    require_extension(db, "postgis")
    db.run("CREATE EXTENSION hotspot_postgis CASCADE")
    return db


def test_time_in_polygons_is_that_of_the_clipped_edges(
    gis: Session, load_real: Callable[[str], None]
) -> None:
    load_real("ais_ny_harbor")
    gis.run("""
        CREATE TABLE tracks AS
        SELECT id, trajectory_agg_lonlat(t, lon, lat, 'side=200; max_gap=1 hour') traj
        FROM ais_ny_harbor GROUP BY 1;
        CREATE TABLE edges AS
        SELECT * FROM (
            SELECT id, t, date_part('epoch', lead(t) OVER w - t) AS seconds,
                   ST_MakeLine(ST_Point(x, y, 4326), lead(ST_Point(x, y, 4326)) OVER w) AS line
            FROM tracks, trajectory_points(traj) WINDOW w AS (PARTITION BY id ORDER BY t)) e
        WHERE seconds <= 3600;
        CREATE TABLE zones AS
        WITH bay (ring) AS (
            SELECT ST_Difference(ST_Buffer(p, 0.04), ST_Buffer(p, 0.015))
            FROM ST_Point(-74.04, 40.67, 4326) p
        ), long AS (
            SELECT line, row_number() OVER (ORDER BY id, t) AS n FROM edges
            WHERE ST_Length(line) > 0.004 ORDER BY id, t LIMIT 12
        )
        SELECT 'a hole' AS name, ring AS area FROM bay
        UNION ALL SELECT 'parts', ST_Union(ring, ST_Translate(ring, 0.05, 0.08)) FROM bay
        UNION ALL
        SELECT 'a path along its border ' || n,
               ST_ConvexHull(ST_Collect(line, ST_Translate(ST_StartPoint(line), 0.01, 0.003)))
        FROM long
        UNION ALL
        SELECT 'a path through its vertex ' || n,
               ST_ConvexHull(ST_Collect(ARRAY[p, ST_Translate(p, 0.01, 0),
                                              ST_Translate(p, 0.01, 0.01)]))
        FROM long, ST_EndPoint(line) p""")
    expected = {(name, id): seconds for name, id, seconds in gis.rows(CLIPPED)}
    found = gis.rows("""SELECT name, id, date_part('epoch', sum(duration))
                        FROM tracks, zones, trajectory_within(traj, area, max_absence => '0')
                        GROUP BY 1, 2""")
    assert len(expected) > 500
    for name, id, seconds in found:
        assert seconds == pytest.approx(expected.pop((name, id), 0), abs=0.01), (name, id)
    assert max(expected.values(), default=0) < 0.01


def test_a_polygon_matches_longitudes_modulo_360(gis: Session) -> None:
    track = "SIDE=1;SRID=4326;[POINT(170 0)@2024-01-01 00:00:00, POINT(-170 0)@2024-01-01 00:00:20]"
    for west in [175, -185]:
        area = f"ST_MakeEnvelope({west}, -1, {west + 10}, 1, 4326)"
        query = f"SELECT start_time, end_time FROM trajectory_within(%s, {area})"
        assert gis.rows(query, track) == [(at(5), at(15))]


def test_malformed_and_empty_areas(gis: Session) -> None:
    query = "SELECT start_time FROM trajectory_within(%s, %s)"
    for area in [None, "POLYGON EMPTY", "MULTIPOLYGON EMPTY", "POLYGON((9 9, 9 9, 9 9, 9 9))"]:
        assert gis.rows(query, REST, area) == []
    # A bow tie is not valid, but has a clear inside.
    assert gis.column(
        query, REST, "POLYGON Z((-500 -9 1, 500 9 1, 500 -9 1, -500 9 1, -500 -9 1))"
    ) == [at(1800)]
    for area, named in {
        "POINT(0 0)": "POINT",
        "GEOMETRYCOLLECTION(POLYGON((0 0, 1 0, 1 1, 0 0)))": "GEOMETRYCOLLECTION",
        "CURVEPOLYGON(CIRCULARSTRING(0 0, 2 0, 0 0))": "curve",
        "SRID=3857;POLYGON((0 0, 1 0, 1 1, 0 0))": "3857",
        "POLYGON((0 0, NaN 0, 1 1, 0 0))": "NaN",
        "SRID=4326;POLYGON((0 0, 1e15 0, 1 1, 0 0))": "vertex",
    }.items():
        error = gis.error(query, REST, area)
        assert error.sqlstate == "22023" and named in error.message_primary and error.message_hint


def test_each_row_is_asked_about_its_own_area(gis: Session) -> None:
    gis.run("""CREATE TABLE zones AS
               SELECT r, ST_Buffer(ST_Point(0, 0), r, 2 + r % 4 * 300) area
               FROM generate_series(1, 20) r""")
    found = gis.rows(
        """SELECT DISTINCT r, round(date_part('epoch', duration) - 7200)
           FROM generate_series(1, 3) i, LATERAL (SELECT * FROM zones OFFSET 0 * i) z,
                trajectory_within(%s, area) ORDER BY 1""",
        REST,
    )
    assert found == [(r, round(7.2 * r)) for r in range(1, 21)]


@pytest.mark.parametrize("radius", [5, 300, 50_000, 2_000_000, 10_000_000])
def test_a_circle_is_entered_and_left_at_its_radius(gis: Session, radius: int) -> None:
    count, worst = gis.row(f"""
        WITH circles AS (
            SELECT lon, lat, ST_Point(lon, lat)::geography AS centre, bearing
            FROM generate_series(-80, 80, 10) lat, unnest('{{7, 179.9999}}'::float8[]) lon,
                 generate_series(10, 350, 40) bearing
        ), tracks AS (
            SELECT lon, lat, centre,
                   (SELECT trajectory_agg(to_timestamp(1e6 * i), p, 100)
                    FROM generate_series(0, 2) i,
                         ST_Project(centre, CASE i WHEN 1 THEN 0.4 ELSE 1.3 END * {radius},
                                    radians(bearing + 70 * i)) p) AS traj
            FROM circles)
        SELECT count(DISTINCT traj::text),
               max(abs(ST_Distance(there::geometry::geography, centre) / {radius} - 1))
        FROM tracks, trajectory_near(traj, lon, lat, {radius}),
             unnest(ARRAY[start_time, end_time]) t, trajectory_at(traj, t) there""")
    assert count == 17 * 2 * 9 and worst < 0.005
