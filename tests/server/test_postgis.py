"""The companion extension, with PostGIS in a schema of its own."""

import math
import re
from collections.abc import Callable

import pytest

from cluster import Session
from samples import PARALLEL, REST, require_extension, store_walk

pytestmark = pytest.mark.own_server


@pytest.fixture
def gis(db: Session) -> Session:
    require_extension(db, "postgis")
    db.run('CREATE SCHEMA "Geo graphy"; CREATE EXTENSION postgis SCHEMA "Geo graphy"')
    db.run('CREATE EXTENSION hotspot_postgis; SET search_path = public, "Geo graphy"')
    return db


def test_cascade_installs_all_three(empty_database: Callable[..., Session]) -> None:
    db = empty_database()
    require_extension(db, "postgis")
    db.run("CREATE EXTENSION hotspot_postgis CASCADE")
    square = db.value("SELECT ST_AsText(hotspot(%s)::geometry)", REST)
    assert square == "POLYGON((-10 -5,0 -5,0 5,-10 5,-10 -5))"


def test_a_table_cannot_stand_in_for_a_type(gis: Session) -> None:
    gis.run("DROP EXTENSION hotspot_postgis; CREATE TABLE public.geometry ()")
    assert gis.error("CREATE EXTENSION hotspot_postgis").sqlstate == "42710"


def test_points_build_what_their_coordinates_build(gis: Session) -> None:
    store_walk(gis, 20_000)
    gis.run("""CREATE TABLE points AS
               SELECT t, x / 1e5 lon, y / 1e5 lat, ST_Point(x / 1e5, y / 1e5, 4326) AS degrees,
                      ST_PointZM(x, y, 7, 8, 3857) AS metres FROM fixes;
               INSERT INTO points (t, degrees, metres) VALUES (now(), 'POINT EMPTY', NULL)""")
    gis.run(PARALLEL + "SET parallel_leader_participation = off; SET search_path = ''")
    settings = "'side=99; max_gap=1 hour; method=approximate'"
    query = f"""
        SELECT public.trajectory_agg(t, degrees, {settings})::text,
               public.trajectory_agg(t, degrees::"Geo graphy".geography,
                                     {settings})::text,
               public.trajectory_agg_lonlat(t, lon, lat, {settings})::text,
               public.trajectory_agg(t, metres, 20)::text FROM public.points"""
    assert "Workers Launched: 2" in "".join(gis.column(f"EXPLAIN ANALYZE {query}"))
    geometry, geography, degrees, metres = gis.row(query)
    assert geometry == geography == degrees and not gis.warnings
    assert metres == gis.value("SELECT traj FROM public.tracks").replace(";", ";SRID=3857;")


def test_points_and_lines_take_settings(gis: Session) -> None:
    ship, point = "trajectory_settings('ship')", "ST_Point(5, 52, 4326)"
    found = gis.row(f"""
        SELECT trajectory_agg(to_timestamp(0), {point}, {ship}),
               trajectory_agg(to_timestamp(0), {point}::geography, {ship}),
               trajectory_from_geometry('SRID=4326;POINTM(5 52 0)', {ship})""")
    settings = "SIDE=500;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=2;MAX_JUMP=10000;MAX_SPEED=50"
    expected = f"{settings};[POINT(5 52)@1970-01-01 00:00:00+00]"
    assert found == (expected,) * 3


def test_settings_as_text_need_no_cast(gis: Session) -> None:
    for call in [
        "trajectory_agg_lonlat('epoch', 5, 52, {})",
        "trajectory_agg('epoch', ST_Point(5, 52, 4326), {})",
        "trajectory_from_geometry('SRID=4326;POINTM(5 52 0)', {})",
    ]:
        assert "MIN_SPEED=5" in gis.value("SELECT " + call.format("'vehicle'"))
        assert "SIDE=7;" in gis.value("SELECT " + call.format("'7'"))


def test_unfit_shapes_are_errors_with_a_hint(gis: Session) -> None:
    for call, named in {
        "trajectory_agg(now(), 'LINESTRING(0 0, 1 1)'::geometry, 1)": "LINESTRING",
        "trajectory_agg(now(), ST_Point(1, 1, 4267), 1)": "4267",
        "trajectory_agg(now(), ST_Point(1, 1, 4230)::geography, 1)": "4230",
        "trajectory_agg(now(), ST_Point(1, 1, s), 1) FROM unnest('{4326, 3857}'::int[]) s": "3857",
        "trajectory_agg(now(), ST_Point(1, 1, s), 1) FROM unnest('{3857, 0}'::int[]) s": "3857",
        "trajectory_from_geometry('LINESTRING Z (0 0 0, 1 1 1)', 1)": "LINESTRING M",
        "trajectory_from_geometry('POLYGON M EMPTY', 1)": "POLYGON",
        f"hotspot('{REST}')::geography": "srid 0",
    }.items():
        error = gis.error(f"SELECT {call}")
        assert error.sqlstate == "22023" and named in error.message_primary, call
        assert error.message_hint


def test_a_system_near_wgs_84_is_taken_as_4326(gis: Session) -> None:
    expected = "SIDE=100;SRID=4326;[POINT(5 52)@1970-01-01 00:00:00+00]"
    assert gis.row(
        """SELECT trajectory_agg('epoch', ST_Point(5, 52, 4258), 100),
                  trajectory_agg('epoch', ST_Point(5, 52, 4269)::geography, 100),
                  trajectory_from_geometry('SRID=7844;POINTM(5 52 0)', 100),
                  (SELECT count(*) FROM trajectory_within(%s, ST_MakeEnvelope(4, 51, 6, 53, 9000)))
        """,
        expected,
    ) == (expected, expected, expected, 1)
    assert not gis.warnings


def test_without_postgis_we_know_what_postgis_knows_to_be_degrees(gis: Session) -> None:
    gis.run("""
        CREATE FUNCTION read_as(srid int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN
            RETURN (trajectory_info(trajectory_from_mfjson(
                '{"type": "MovingPoint", "coordinates": [[5, 52]], "datetimes": [0]}'
                || jsonb_build_object('crs', 'EPSG:' || srid), 'SIDE=1'))).srid;
        EXCEPTION WHEN invalid_parameter_value THEN RETURN NULL;
        END $$""")
    systems = gis.rows(r"""
        SELECT srid, read_as(srid),
               srtext ~ '^(COMPD_CS\["[^"]*",)?GEOG' OR proj4text ~ 'proj=longlat', proj4text
        FROM spatial_ref_sys WHERE auth_name IN ('EPSG', 'ESRI') AND srtext <> ''""")
    assert len(systems) > 5000
    assert [
        srid for srid, read, degrees, _ in systems if degrees and read not in (None, 4326)
    ] == []
    assert [srid for srid, read, degrees, _ in systems if not degrees and read != srid] == []
    shifts = [
        math.hypot(*map(float, shift.groups()))
        for _, read, _, definition in systems
        if read == 4326 and (shift := re.search(r"towgs84=(.*?),(.*?),([^, ]*)", definition or ""))
    ]
    assert len(shifts) > 50 and max(shifts) <= 5


def test_the_path_is_where_the_object_is_and_the_cast_keeps_the_fixes(gis: Session) -> None:
    # Waits before a step across the antimeridian and before the last fix, and a gap between.
    gis.run("""CREATE TABLE ship AS SELECT trajectory
        'SIDE=100;SRID=4326;MAX_GAP=1 day;MIN_SPEED=2;[
        POINT(179.9 60)@2024-01-01 00:00Z, POINT(179.95 60)@2024-01-01 00:10Z,
        POINT(-179.9 60.1)@2024-01-01 09:00Z, POINT(-170 61)@2024-01-03 00:00Z,
        POINT(-170 61.05)@2024-01-03 05:00Z]' AS traj""")
    found = gis.rows("""
        SELECT trajectory_at(traj, t) IS NULL, ST_IsEmpty(located),
               ST_Distance(located::geography, trajectory_at(traj, t)::geometry::geography)
        FROM ship, generate_series(timestamptz '2024-01-01Z', '2024-01-03 05:00Z', '7 min') t,
             ST_LocateAlong(trajectory_path(traj), extract(epoch FROM t)) located""")
    assert all(unknown == empty and (metres or 0) < 0.01 for unknown, empty, metres in found)
    assert sum(metres is not None for _, _, metres in found) > 100
    assert gis.row("""
        SELECT ST_NPoints(trajectory_path(traj)), ST_NPoints(traj::geometry),
               trajectory_from_geometry(traj::geometry, trajectory_settings(traj)) = traj FROM ship
    """) == (7, 5, True)


def test_a_trajectory_is_a_line_with_unix_time(gis: Session) -> None:
    line = "SRID=3857;LINESTRINGM(0 0 -0.5,1 2 1,3 4 1700000000.000001,5 6 1700000001)"
    build = "trajectory_from_geometry(%s, trajectory_settings(NULL, 1, %s))"
    assert gis.row(
        f"SELECT ST_AsEWKT(g), ST_IsValidTrajectory(g) FROM CAST({build} AS geometry) g", line, None
    ) == (line, True)
    assert "POINT(3 4)@2023-11-14 22:13:20.000001+00" in gis.value(f"SELECT {build}", line, None)
    for max_gap, kind in [("1 hour", "MULTILINESTRINGM"), ("1 second", "GEOMETRYCOLLECTIONM")]:
        assert gis.row(
            "SELECT GeometryType(traj::geometry), ST_SRID(traj::geometry),"
            " trajectory_from_geometry(traj::geometry, 'side=1; max_gap=' || %s) = traj"
            f" FROM {build} traj",
            *(max_gap, line, max_gap),
        ) == (kind, 3857, True)
    assert gis.value(f"SELECT {build}", "LINESTRING M EMPTY", None) is None
    assert gis.value("SELECT h::geometry FROM hotspot(NULL) h") is None


def test_squares_have_their_size_from_the_equator_to_88_degrees(gis: Session) -> None:
    worst = gis.value("""
        SELECT max(abs(ST_Distance(a::geography, b::geography) / side - 1)
                   / (0.001 + side / 6371000 * tand(abs(lat))))
        FROM generate_series(-88, 88, 2) lat, unnest('{1, 100, 10000}'::float8[]) side,
             unnest('{7, 180}'::float8[]) lon,
             hotspot((SELECT trajectory_agg_lonlat(now(), lon + nothing, lat, side)
                      FROM (VALUES (0)) AS one (nothing))) h,
             LATERAL (VALUES (ST_Point(min_x, min_y), ST_Point(max_x, min_y)),
                             (ST_Point(min_x, max_y), ST_Point(max_x, max_y)),
                             (ST_Point(min_x, min_y), ST_Point(min_x, max_y))) AS sides (a, b)
    """)
    assert worst <= 1
    rest = "SIDE=100;SRID=4326;[POINT(180 60)@2024-01-01]"
    areas = "SELECT ST_Area(hotspot(%s)::geography), ST_Area(hotspot_total(%s)::geography)"
    assert gis.row(areas, rest, rest) == pytest.approx((10_000, 10_000), rel=0.001)


def test_a_square_at_or_near_a_pole_has_the_area_of_its_coordinates(gis: Session) -> None:
    found = gis.rows("""
        SELECT ST_Area(h::geography), max_x - min_x, 90 - abs(min_y), 90 - abs(max_y),
               ST_DWithin(h::geography, ST_Point(x, y)::geography, 0.01)
        FROM unnest('{90, -90, 89.9999, -89.9998, 89.9996, 89.999}'::float8[]) lat,
             unnest('{7, 180, -179.9}'::float8[]) lon,
             hotspot(format('SIDE=100;SRID=4326;[POINT(%s %s)@2024-01-01]', lon, lat)::trajectory) h
    """)
    for area, width, one, other, holds_the_stay in found:
        # A sector of a ring, where a degree of latitude is 111,694 m.
        expected = math.radians(width) / 2 * abs(one**2 - other**2) * 111_694**2
        assert area == pytest.approx(expected, rel=0.01) and holds_the_stay


def test_postgis_reads_the_geojson_of_icebergs_as_valid(
    gis: Session, load_real: Callable[[str], None]
) -> None:
    load_real("icebergs_antarctic")
    found = gis.rows("""
        WITH tracks AS (
            SELECT id, trajectory_agg_lonlat(t, lon, lat, 'side=10000; max_gap=' || gap) traj
            FROM icebergs_antarctic, unnest('{none, 10 days}'::text[]) gap GROUP BY id, gap)
        SELECT id, ST_IsValid(g) AND ST_XMin(g) >= -180 AND ST_XMax(g) <= 180, GeometryType(g),
               (SELECT max(ST_Length(geom)) FROM ST_DumpSegments(g) WHERE ST_Dimension(g) = 1)
        FROM tracks,
             unnest(ARRAY[trajectory_geojson(traj), hotspot_geojson(hotspot(traj))]) feature,
             ST_GeomFromGeoJSON(feature -> 'geometry') g
        WHERE traj IS NOT NULL
    """)
    assert all(valid and (longest or 0) < 180 for _, valid, _, longest in found)
    assert ("b15a", "MULTILINESTRING") in {(id, kind) for id, _, kind, _ in found}
