\echo Use "ALTER EXTENSION hotspot_postgis UPDATE TO '0.3.0'" to load this file. \quit

-- The schemas on this script's path may be open to other users, whose types must not
-- stand in for the ones meant here.
DO $$
DECLARE
    expected record;
BEGIN
    PERFORM FROM pg_catalog.pg_extension
    WHERE extname OPERATOR(pg_catalog.=) 'hotspot'
        AND extversion OPERATOR(pg_catalog.=) ANY ('{0.1.0, 0.2.0}'::pg_catalog.text[]);
    IF FOUND THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'hotspot_postgis 0.3.0 needs hotspot 0.3.0 or later',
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

-- The path with its waits

CREATE FUNCTION trajectory_path(traj trajectory)
RETURNS geometry LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_path(trajectory)
IS 'the path with a vertex at the end of each wait, with Unix time as M';

-- What a fleet's own function within calls

CREATE FUNCTION hotspot_fleet_area_box(integer, geometry)
RETURNS box
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_area_box(integer, geometry)
IS 'internal: the box in which a fleet looks for visits to a polygon';
