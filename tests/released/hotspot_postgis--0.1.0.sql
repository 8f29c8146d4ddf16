\echo Use "CREATE EXTENSION hotspot_postgis CASCADE" to load this file. \quit

-- A released script never changes: docs/contributing.md says how to add an upgrade.

-- The schemas on this script's path may be open to other users, whose types must not
-- stand in for the ones meant here.
DO $$
DECLARE
    expected record;
BEGIN
    FOR expected IN
        SELECT * FROM (VALUES
            ('geometry', 'postgis'), ('geography', 'postgis'), ('trajectory', 'hotspot'),
            ('hotspot_stay', 'hotspot'), ('hotspot_place', 'hotspot')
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
                HINT = 'Rename the other type or table while you create hotspot_postgis.';
        END IF;
    END LOOP;
END $$;

-- Building

CREATE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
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

CREATE FUNCTION trajectory_agg_postgis_step(
    internal,
    timestamptz,
    geometry,
    float8,
    interval
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, float8, interval)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geom geometry, side float8, max_gap interval) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geometry, float8, interval)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_step(
    internal,
    timestamptz,
    geometry,
    float8,
    interval,
    text
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, float8, interval, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(
    t timestamptz, geom geometry, side float8, max_gap interval, method text
) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geometry, float8, interval, text)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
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

CREATE FUNCTION trajectory_agg_postgis_step(
    internal,
    timestamptz,
    geography,
    float8,
    interval
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, float8, interval)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, geog geography, side float8, max_gap interval) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geography, float8, interval)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_agg_postgis_step(
    internal,
    timestamptz,
    geography,
    float8,
    interval,
    text
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, float8, interval, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(
    t timestamptz, geog geography, side float8, max_gap interval, method text
) (
    SFUNC = trajectory_agg_postgis_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, geography, float8, interval, text)
IS 'builds a trajectory from points in any order';

CREATE FUNCTION trajectory_from_geometry(
    line geometry,
    side float8,
    max_gap interval DEFAULT NULL,
    method text DEFAULT NULL
)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, float8, interval, text)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';

-- Casts

CREATE FUNCTION trajectory_geometry(trajectory)
RETURNS geometry LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_geometry(trajectory)
IS 'the path, with Unix time as M';
CREATE CAST (trajectory AS geometry) WITH FUNCTION trajectory_geometry(trajectory);
COMMENT ON CAST (trajectory AS geometry) IS 'the path, with Unix time as M';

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
