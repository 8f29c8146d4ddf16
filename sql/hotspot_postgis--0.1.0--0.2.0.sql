\echo Use "ALTER EXTENSION hotspot_postgis UPDATE TO '0.2.0'" to load this file. \quit

-- The schemas on this script's path may be open to other users, whose types must not
-- stand in for the ones meant here.
DO $$
DECLARE
    expected record;
BEGIN
    PERFORM FROM pg_catalog.pg_extension
    WHERE extname OPERATOR(pg_catalog.=) 'hotspot' AND extversion OPERATOR(pg_catalog.=) '0.1.0';
    IF FOUND THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'hotspot_postgis 0.2.0 needs hotspot 0.2.0 or later',
            HINT = 'Run ALTER EXTENSION hotspot UPDATE first.';
    END IF;
    FOR expected IN
        SELECT * FROM (VALUES
            ('geometry', 'postgis'), ('geography', 'postgis'), ('trajectory', 'hotspot'),
            ('hotspot_settings', 'hotspot')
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

CREATE FUNCTION trajectory_from_geometry(line geometry, settings hotspot_settings)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME', 'trajectory_from_geometry_settings';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, hotspot_settings)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';
