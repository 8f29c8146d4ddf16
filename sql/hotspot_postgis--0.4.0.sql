\echo Use "CREATE EXTENSION hotspot_postgis CASCADE" to load this file. \quit

-- The schemas on this script's path may be open to other users, whose types must not
-- stand in for the ones meant here.
DO $$
DECLARE
    expected record;
BEGIN
    PERFORM FROM pg_catalog.pg_extension
    WHERE extname OPERATOR(pg_catalog.=) 'hotspot'
        AND extversion OPERATOR(pg_catalog.=) ANY ('{0.1.0, 0.2.0, 0.3.0}'::pg_catalog.text[]);
    IF FOUND THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'hotspot_postgis 0.4.0 needs hotspot 0.4.0 or later',
            HINT = 'Run ALTER EXTENSION hotspot UPDATE first.';
    END IF;
    FOR expected IN
        SELECT * FROM (VALUES
            ('geometry', 'postgis'), ('geography', 'postgis'), ('trajectory', 'hotspot'),
            ('hotspot_settings', 'hotspot'), ('hotspot_stay', 'hotspot'),
            ('hotspot_place', 'hotspot')
        ) AS types (name, owner)
    LOOP
        PERFORM FROM pg_catalog.pg_depend d, pg_catalog.pg_extension e
        WHERE d.classid OPERATOR(pg_catalog.=) 'pg_catalog.pg_type'::pg_catalog.regclass
          AND d.objid OPERATOR(pg_catalog.=) expected.name::pg_catalog.regtype
          AND d.deptype OPERATOR(pg_catalog.=) 'e'
          AND d.refobjid OPERATOR(pg_catalog.=) e.oid
          AND e.extname OPERATOR(pg_catalog.=) expected.owner;
        IF NOT FOUND THEN
            RAISE duplicate_object USING
                MESSAGE = pg_catalog.format('type "%s" of extension "%s" is hidden by another',
                                            expected.name, expected.owner),
                HINT = 'Rename the other type or table while you create or update hotspot_postgis.';
        END IF;
    END LOOP;
END $$;

-- Building

CREATE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME', 'trajectory_agg_postgis_settings_step';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, float8)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geom geometry, side float8) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geometry, float8)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME', 'trajectory_agg_postgis_settings_step';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, float8)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geog geography, side float8) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geography, float8)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_settings_step(
    internal,
    timestamptz,
    geometry,
    hotspot_settings
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_postgis_settings_step(internal, timestamptz, geometry, hotspot_settings)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geom geometry, settings hotspot_settings) (
    SFUNC = trajectory_agg_postgis_settings_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geometry, hotspot_settings)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, text)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME', 'trajectory_agg_postgis_settings_step';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geom geometry, settings text) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geometry, text)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_settings_step(
    internal,
    timestamptz,
    geography,
    hotspot_settings
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_postgis_settings_step(internal, timestamptz, geography, hotspot_settings)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geog geography, settings hotspot_settings) (
    SFUNC = trajectory_agg_postgis_settings_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geography, hotspot_settings)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, text)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME', 'trajectory_agg_postgis_settings_step';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geog geography, settings text) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geography, text)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_from_geometry(line geometry, side float8)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME', 'trajectory_from_geometry_settings';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, float8)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';

CREATE FUNCTION trajectory_from_geometry(line geometry, settings hotspot_settings)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME', 'trajectory_from_geometry_settings';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, hotspot_settings)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';

CREATE FUNCTION trajectory_from_geometry(line geometry, settings text)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME', 'trajectory_from_geometry_settings';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, text)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';

-- Shapes

CREATE FUNCTION trajectory_geometry(trajectory)
RETURNS geometry LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_geometry(trajectory)
IS 'the path, with Unix time as M';
CREATE CAST (trajectory AS geometry) WITH FUNCTION trajectory_geometry(trajectory);
COMMENT ON CAST (trajectory AS geometry) IS 'the path, with Unix time as M';

CREATE FUNCTION trajectory_path(traj trajectory)
RETURNS geometry LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_path(trajectory)
IS 'the path with a vertex at the end of each wait, with Unix time as M';

CREATE FUNCTION hotspot_geometry(hotspot_stay)
RETURNS geometry LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_geometry(hotspot_stay)
IS 'the square';
CREATE CAST (hotspot_stay AS geometry) WITH FUNCTION hotspot_geometry(hotspot_stay);
COMMENT ON CAST (hotspot_stay AS geometry) IS 'the square';

CREATE FUNCTION hotspot_geography(hotspot_stay)
RETURNS geography LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_geography(hotspot_stay)
IS 'the square';
CREATE CAST (hotspot_stay AS geography) WITH FUNCTION hotspot_geography(hotspot_stay);
COMMENT ON CAST (hotspot_stay AS geography) IS 'the square';

CREATE FUNCTION hotspot_geometry(hotspot_place)
RETURNS geometry LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_geometry(hotspot_place)
IS 'the square';
CREATE CAST (hotspot_place AS geometry) WITH FUNCTION hotspot_geometry(hotspot_place);
COMMENT ON CAST (hotspot_place AS geometry) IS 'the square';

CREATE FUNCTION hotspot_geography(hotspot_place)
RETURNS geography LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_geography(hotspot_place)
IS 'the square';
CREATE CAST (hotspot_place AS geography) WITH FUNCTION hotspot_geography(hotspot_place);
COMMENT ON CAST (hotspot_place AS geography) IS 'the square';

-- Visits

CREATE FUNCTION trajectory_within(
    traj trajectory,
    area geometry,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    assumed_after interval DEFAULT NULL
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval,
    inside interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_within(
    trajectory, geometry, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a polygon, joined over short absences';

-- What a fleet's own function within calls

CREATE FUNCTION hotspot_fleet_area_box(integer, geometry)
RETURNS box
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_area_box(integer, geometry)
IS 'internal: the box in which a fleet looks for visits to a polygon';

CREATE FUNCTION hotspot_fleet_area(
    regclass, integer, timestamptz[], timestamptz[], geometry, timestamptz, timestamptz, interval,
    interval
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval,
    inside interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 2
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_area(
    regclass, integer, timestamptz[], timestamptz[], geometry, timestamptz, timestamptz, interval,
    interval
) IS 'internal: one object''s rows of a fleet''s within';

-- A dump of a fleet of 0.3.0 names it. It is only there for that to be restored.
CREATE OR REPLACE FUNCTION hotspot_fleet_within(
    regclass, integer, timestamptz[], timestamptz[], geometry, timestamptz, timestamptz, interval,
    interval
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval
)
LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_within(
    regclass, integer, timestamptz[], timestamptz[], geometry, timestamptz, timestamptz, interval,
    interval
) IS 'internal: lets a dump of an earlier release be restored';
