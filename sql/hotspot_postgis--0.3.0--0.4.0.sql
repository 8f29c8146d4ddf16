\echo Use "ALTER EXTENSION hotspot_postgis UPDATE" to load this file. \quit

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

-- The functions that go, or that are created again below with another signature or result. The
-- older scripts leave them out, so a database that comes from 0.1.0 or 0.2.0 lacks some.
DO $$
DECLARE
    listed pg_catalog.oid[] := ARRAY(
        SELECT pg_catalog.to_regprocedure(signature) FROM pg_catalog.unnest(ARRAY[
            'trajectory_agg(timestamptz, geometry, float8, interval)',
            'trajectory_agg_postgis_step(internal, timestamptz, geometry, float8, interval)',
            'trajectory_agg(timestamptz, geometry, float8, interval, text)',
            'trajectory_agg_postgis_step(internal, timestamptz, geometry, float8, interval, text)',
            'trajectory_agg(timestamptz, geography, float8, interval)',
            'trajectory_agg_postgis_step(internal, timestamptz, geography, float8, interval)',
            'trajectory_agg(timestamptz, geography, float8, interval, text)',
            'trajectory_agg_postgis_step(internal, timestamptz, geography, float8, interval, text)',
            'trajectory_within(trajectory, geometry, timestamptz, timestamptz)',
            'trajectory_within(trajectory, geometry, timestamptz, timestamptz, interval, interval, interval)',
            'trajectory_from_geometry(geometry, float8, interval, text)'
        ]::pg_catalog.text[]) AS signature);
    path pg_catalog.text := pg_catalog.current_setting('search_path');
    gone pg_catalog.oid[];
    users pg_catalog.text;
BEGIN
    -- Until the end of this block, no operator of a user's can stand in for a built-in one.
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    gone := ARRAY(
        SELECT objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
        WHERE classid = 'pg_proc'::regclass AND objid = ANY (listed)
          AND deptype = 'e' AND extname = 'hotspot_postgis');

    -- To make a view again here would parse a user's SQL with a superuser's rights.
    SELECT string_agg(DISTINCT format('%s uses %s.',
               coalesce(pg_describe_object('pg_class'::regclass, ev_class, 0),
                        pg_describe_object(classid, objid, objsubid)),
               refobjid::regprocedure), E'\n')
    INTO users
    FROM pg_depend
    LEFT JOIN pg_rewrite r ON (classid, objid, rulename) = ('pg_rewrite'::regclass, r.oid, '_RETURN')
    WHERE refclassid = 'pg_proc'::regclass AND refobjid = ANY (gone) AND deptype = 'n'
      AND NOT (classid = 'pg_proc'::regclass AND objid = ANY (gone));
    IF users IS NOT NULL THEN
        RAISE dependent_objects_still_exist USING
            MESSAGE = 'other objects use functions that hotspot_postgis 0.4.0 changes or removes',
            DETAIL = users,
            HINT = 'Save their definitions, drop them, update, and create them again. '
                   'The changelog says what to write for each function.';
    END IF;

    IF cardinality(gone) > 0 THEN
        EXECUTE 'DROP ROUTINE ' || array_to_string(gone::regprocedure[], ', ');
    END IF;
    PERFORM set_config('search_path', path, true);
END $$;

-- A lone side is now one form of the settings. The aggregates stay, and so do views on them.

CREATE OR REPLACE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geometry, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME', 'trajectory_agg_postgis_settings_step';

CREATE OR REPLACE FUNCTION trajectory_agg_postgis_step(internal, timestamptz, geography, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME', 'trajectory_agg_postgis_settings_step';

-- Settings as text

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

CREATE FUNCTION trajectory_from_geometry(line geometry, settings text)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME', 'trajectory_from_geometry_settings';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, text)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';

-- Created again

CREATE FUNCTION trajectory_from_geometry(line geometry, side float8)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME', 'trajectory_from_geometry_settings';
COMMENT ON FUNCTION trajectory_from_geometry(geometry, float8)
IS 'builds a trajectory from a LINESTRING M whose M is Unix time';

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
