\echo Use "ALTER EXTENSION hotspot UPDATE" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. Every name in it is built in, or is the extension's own with exactly the
-- argument types given. It replaces only functions that every older script has created.

-- The functions that go, or that are created again below with another signature or result. The
-- older scripts leave them out, so a database that comes from 0.1.0 or 0.2.0 lacks some.
DO $$
DECLARE
    listed pg_catalog.oid[] := ARRAY(
        SELECT pg_catalog.to_regprocedure(signature) FROM pg_catalog.unnest(ARRAY[
            'trajectory_agg(timestamptz, float8, float8, float8, interval)',
            'trajectory_agg_step(internal, timestamptz, float8, float8, float8, interval)',
            'trajectory_agg(timestamptz, float8, float8, float8, interval, text)',
            'trajectory_agg_step(internal, timestamptz, float8, float8, float8, interval, text)',
            'trajectory_agg_lonlat(timestamptz, float8, float8, float8, interval)',
            'trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8, interval)',
            'trajectory_agg_lonlat(timestamptz, float8, float8, float8, interval, text)',
            'trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8, interval, text)',
            'trajectory_near(trajectory, float8, float8, float8, timestamptz, timestamptz)',
            'trajectory_near(trajectory, float8, float8, float8, timestamptz, timestamptz, interval, interval, interval)',
            'trajectory_visits(trajectory, box, timestamptz, timestamptz)',
            'trajectory_visits(trajectory, box, timestamptz, timestamptz, interval, interval, interval)',
            'trajectory_points(trajectory, timestamptz, timestamptz)',
            'hotspot_create_fleet(text, regclass, text, text, text, text, text, text, text, float8, interval, interval, boolean, interval)',
            'hotspot_create_fleet(text, regclass, text, text, text, text, hotspot_settings, text, text, float8, interval, interval, boolean, interval)',
            'trajectory_svg(trajectory, timestamptz, timestamptz, integer, text)'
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
          AND deptype = 'e' AND extname = 'hotspot');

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
            MESSAGE = 'other objects use functions that hotspot 0.4.0 changes or removes',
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

CREATE OR REPLACE FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_settings_step';

CREATE OR REPLACE FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_lonlat_settings_step';

-- Settings as text

CREATE FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, text)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_settings_step';
COMMENT ON FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, x float8, y float8, settings text) (
    SFUNC = trajectory_agg_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, float8, float8, text)
IS 'builds a planar trajectory from rows in any order';

CREATE FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, text)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_lonlat_settings_step';
COMMENT ON FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, text)
IS 'adds a row to trajectory_agg_lonlat';
CREATE AGGREGATE trajectory_agg_lonlat(t timestamptz, lon float8, lat float8, settings text) (
    SFUNC = trajectory_agg_lonlat_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg_lonlat(timestamptz, float8, float8, text)
IS 'builds a trajectory from degrees, with settings in metres';

CREATE FUNCTION trajectory_reindex(traj trajectory, settings text)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_reindex_text';
COMMENT ON FUNCTION trajectory_reindex(trajectory, text)
IS 'the same fixes and SRID under a preset, or with some settings changed';

CREATE FUNCTION trajectory_from_mfjson(document jsonb, settings text)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_from_mfjson(jsonb, text)
IS 'builds a trajectory from an OGC Moving Features MovingPoint';

-- Created again

CREATE FUNCTION trajectory_near(
    traj trajectory,
    x float8,
    y float8,
    radius float8,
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
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_near(
    trajectory, float8, float8, float8, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a circle, joined over short absences';

CREATE FUNCTION trajectory_visits(
    traj trajectory,
    area box,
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
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_visits(
    trajectory, box, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a box, joined over short absences';

CREATE FUNCTION hotspot_fleet_site_box(integer, float8, float8, float8, bytea) RETURNS box
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_site_box(integer, float8, float8, float8, bytea)
IS 'internal: the box round a site, or an error if it does not have one valid shape';

CREATE FUNCTION hotspot_fleet_site(regclass, integer, point) RETURNS text
LANGUAGE c STABLE STRICT PARALLEL SAFE COST 20
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_site(regclass, integer, point)
IS 'internal: the smallest site that holds a position, among those that the caller may see';

CREATE FUNCTION hotspot_fleet_visits(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz, interval, interval
)
RETURNS TABLE (
    site text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    assumed interval, inside interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 50
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_visits(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz, interval, interval
) IS 'internal: one object''s rows of a fleet''s visits';

CREATE FUNCTION hotspot_fleet_crossings(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz
)
RETURNS TABLE (
    site text, t timestamptz, x float8, y float8, srid integer, direction integer, assumed boolean
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_crossings(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz
) IS 'internal: one object''s rows of a fleet''s crossings';

CREATE FUNCTION trajectory_points(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity'
)
RETURNS TABLE (t timestamptz, x float8, y float8, stray boolean)
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 1000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_points(trajectory, timestamptz, timestamptz)
IS 'the recorded fixes in a window';

-- Files

CREATE FUNCTION hotspot_read_gpx(file bytea)
RETURNS TABLE (id text, t timestamptz, x float8, y float8)
LANGUAGE c STABLE PARALLEL SAFE COST 50 ROWS 10000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_read_gpx(bytea)
IS 'the track points in a GPX file, plain or compressed';
-- Fleets

CREATE FUNCTION hotspot_create_fleet(
    name text,
    source regclass,
    id text,
    t text,
    x text,
    y text,
    settings text,
    filter text DEFAULT NULL,
    t_in text DEFAULT NULL,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    follow boolean DEFAULT true,
    assumed_after interval DEFAULT NULL,
    if_not_exists boolean DEFAULT false
)
RETURNS void LANGUAGE c
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_create_fleet(text, regclass, text, text, text, text, text, text, text, float8, interval, interval, boolean, interval, boolean)
IS 'makes a schema that follows a table of fixes, and answers for all its objects';

CREATE FUNCTION hotspot_create_fleet(
    name text,
    source regclass,
    id text,
    t text,
    x text,
    y text,
    settings hotspot_settings,
    filter text DEFAULT NULL,
    t_in text DEFAULT NULL,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    follow boolean DEFAULT true,
    assumed_after interval DEFAULT NULL,
    if_not_exists boolean DEFAULT false
)
RETURNS void LANGUAGE sql
-- A value without a max_speed has none, where text that does not mention it gets a default.
RETURN hotspot_create_fleet(name, source, id, t, x, y, 'max_speed=none;' || settings::text, filter, t_in,
                            max_speed, min_duration, max_absence, follow, assumed_after, if_not_exists);
COMMENT ON FUNCTION hotspot_create_fleet(text, regclass, text, text, text, text, hotspot_settings, text, text, float8, interval, interval, boolean, interval, boolean)
IS 'makes a schema that follows a table of fixes, and answers for all its objects';

CREATE FUNCTION hotspot_fleet_apart(regclass[], record)
RETURNS boolean
LANGUAGE c STABLE PARALLEL RESTRICTED COST 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_apart(regclass[], record)
IS 'internal: fails if the parts of a combined fleet differ, or share an object';

CREATE FUNCTION hotspot_fleet_before_drop() RETURNS event_trigger LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_before_drop()
IS 'internal: takes the locks for dropping a fleet without holding up a writer';
CREATE EVENT TRIGGER hotspot_fleet_before_drop ON ddl_command_start
WHEN TAG IN ('DROP SCHEMA', 'DROP OWNED') EXECUTE FUNCTION hotspot_fleet_before_drop();
COMMENT ON EVENT TRIGGER hotspot_fleet_before_drop
IS 'internal: keeps the drop of a fleet from deadlocking with a writer';

CREATE PROCEDURE hotspot_fleet_purge(regclass, timestamptz) LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON PROCEDURE hotspot_fleet_purge(regclass, timestamptz)
IS 'internal: does the work of a fleet''s purge';

CREATE FUNCTION hotspot_fleet_erase(regclass, timestamptz, timestamptz, boolean, record)
RETURNS void LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_erase(regclass, timestamptz, timestamptz, boolean, record)
IS 'internal: does the work of a fleet''s forget';

CREATE FUNCTION hotspot_fleet_differences(regclass, timestamptz, timestamptz)
RETURNS TABLE (id text, start_time timestamptz, end_time timestamptz)
LANGUAGE c STABLE COST 100000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_differences(regclass, timestamptz, timestamptz)
IS 'internal: does the work of a fleet''s verify';

-- Its regclass is the view "latest", which a combined fleet has too.
CREATE FUNCTION hotspot_fleet_page(regclass, regclass[], timestamptz, timestamptz, text, text, text, text, record)
RETURNS text LANGUAGE c STABLE COST 100000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_page(regclass, regclass[], timestamptz, timestamptz, text, text, text, text, record)
IS 'internal: does the work of a fleet''s report';

CREATE FUNCTION hotspot_fleet_sees_support(internal)
RETURNS internal LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_sees_support(internal)
IS 'internal: has the planner test hotspot_fleet_sees first, or drop it';

CREATE FUNCTION hotspot_fleet_after_alter() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    other regclass;
    is_log boolean;
    patience text := current_setting('lock_timeout');
BEGIN
    IF NOT EXISTS (SELECT FROM pg_event_trigger_ddl_commands() WHERE object_identity LIKE '%.objects') THEN
        RETURN;
    END IF;
    FOR other, is_log IN
        SELECT c.oid, c.relname = 'changes' FROM pg_class objects JOIN pg_class c USING (relnamespace, relowner)
        JOIN pg_policy ON polrelid = c.oid AND polname = 'as_objects'
        WHERE objects.oid IN (SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass)
          AND objects.relname = 'objects' AND objects.relrowsecurity AND NOT c.relrowsecurity
        ORDER BY 2
    LOOP
        -- The source's writers queue behind the lock on the log.
        PERFORM set_config('lock_timeout', '300ms', true) WHERE is_log;
        EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', other);
    END LOOP;
    PERFORM set_config('lock_timeout', patience, true);
EXCEPTION WHEN lock_not_available THEN
    RAISE lock_not_available USING MESSAGE = SQLERRM,
        HINT = 'A transaction that uses the fleet or has written to its source is open. Try again when it has ended.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_after_alter()
IS 'internal: switches on row security for all tables of a fleet when its table objects gets that';
CREATE EVENT TRIGGER hotspot_fleet_after_alter ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION hotspot_fleet_after_alter();
ALTER EVENT TRIGGER hotspot_fleet_after_alter ENABLE ALWAYS;

-- TimescaleDB copies a fleet's trigger to each new chunk as the table's owner, who has to find the
-- view "mapping" for that. The grant is the caller's, so an ALTER that would break inserts fails.
-- It calls nothing of the extension, since whoever alters a table may have no right to that.
CREATE FUNCTION hotspot_fleet_for_chunks() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    remedy text;
    may_grant boolean;
BEGIN
    -- Most databases leave at the first test, which needs no right to a catalog.
    IF to_regnamespace('timescaledb_information') IS NULL THEN
        RETURN;
    ELSIF NOT EXISTS (SELECT FROM pg_extension WHERE extname = 'timescaledb') THEN
        RETURN;
    END IF;
    SELECT string_agg(DISTINCT format('GRANT %s TO %s;', needed.privilege, source.relowner::regrole), ' '),
           bool_and(needed.is_grantable)
    INTO remedy, may_grant
    FROM pg_event_trigger_ddl_commands() altered
    JOIN pg_class source ON (source.tableoid, source.oid) = (altered.classid, altered.objid)
    JOIN pg_depend reads ON (reads.refclassid, reads.refobjid) = (source.tableoid, source.oid)
    JOIN pg_rewrite r ON (r.tableoid, r.oid) = (reads.classid, reads.objid)
    JOIN pg_class view ON view.oid = r.ev_class AND view.relname = 'mapping'
    JOIN pg_depend fires ON (fires.refclassid, fires.refobjid) = (view.tableoid, view.oid)
    JOIN pg_trigger t ON (t.tableoid, t.oid, t.tgrelid) = (fires.classid, fires.objid, source.oid)
    JOIN pg_proc log ON log.oid = t.tgfoid
    JOIN pg_depend member ON (member.classid, member.objid, member.deptype) = (log.tableoid, log.oid, 'e')
    JOIN pg_extension e ON e.oid = member.refobjid AND e.extname = 'hotspot'
    CROSS JOIN LATERAL (
        SELECT format('USAGE ON SCHEMA %s', n::regnamespace), has_schema_privilege(n, 'USAGE WITH GRANT OPTION')
        FROM unnest(ARRAY[view.relnamespace, log.pronamespace]) n
        WHERE NOT has_schema_privilege(source.relowner, n, 'USAGE')
        UNION ALL
        SELECT format('EXECUTE ON FUNCTION %s', log.oid::regprocedure),
               has_function_privilege(log.oid, 'EXECUTE WITH GRANT OPTION')
        WHERE NOT has_function_privilege(source.relowner, log.oid, 'EXECUTE')
    ) needed (privilege, is_grantable)
    WHERE source.oid::regclass::text IN (
        SELECT format('%I.%I', hypertable_schema, hypertable_name) FROM timescaledb_information.hypertables);
    IF may_grant THEN
        EXECUTE remedy;
    ELSIF NOT may_grant THEN
        RAISE insufficient_privilege
        USING MESSAGE = 'the owner of the table could not give a new chunk the trigger of its fleet',
              HINT = format('An insert would then fail. Have this run first: %s', remedy);
    END IF;
END $$;
COMMENT ON FUNCTION hotspot_fleet_for_chunks()
IS 'internal: lets the new owner of a hypertable copy the trigger of its fleet';
CREATE EVENT TRIGGER hotspot_fleet_for_chunks ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION hotspot_fleet_for_chunks();

-- Its regclass is the table "objects".
CREATE FUNCTION hotspot_fleet_sees(regclass, integer)
RETURNS boolean LANGUAGE c STABLE PARALLEL RESTRICTED
SUPPORT hotspot_fleet_sees_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_sees(regclass, integer)
IS 'internal: whether the policies of a fleet let the current role see an object';

-- What a dump of a fleet of 0.3.0 names besides. They are only there for it to be restored.

CREATE OR REPLACE FUNCTION hotspot_fleet_forget(regclass, timestamptz, timestamptz, boolean, anyelement)
RETURNS void LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_forget(regclass, timestamptz, timestamptz, boolean, anyelement)
IS 'internal: lets a dump of an earlier release be restored';

CREATE OR REPLACE FUNCTION hotspot_fleet_verify(regclass, timestamptz, timestamptz, anyelement)
RETURNS TABLE (id anyelement, start_time timestamptz, end_time timestamptz) LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_verify(regclass, timestamptz, timestamptz, anyelement)
IS 'internal: lets a dump of an earlier release be restored';

CREATE OR REPLACE FUNCTION hotspot_fleet_report(regclass, timestamptz, timestamptz, text, text, text, anyelement)
RETURNS text LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_report(regclass, timestamptz, timestamptz, text, text, text, anyelement)
IS 'internal: lets a dump of an earlier release be restored';

CREATE OR REPLACE FUNCTION hotspot_fleet_check_parts(regclass[], anyelement)
RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_check_parts(regclass[], anyelement)
IS 'internal: lets a dump of an earlier release be restored';

-- Their default for a silence changes.

CREATE OR REPLACE FUNCTION trajectory_trips(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    side float8 DEFAULT NULL,
    assumed_after interval DEFAULT NULL
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    distance float8, max_speed float8, start_x float8, start_y float8, end_x float8, end_y float8,
    srid integer, assumed interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 3000 ROWS 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';

CREATE OR REPLACE FUNCTION trajectory_silences(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT NULL
)
RETURNS TABLE (
    kind text, start_time timestamptz, end_time timestamptz, duration interval, distance float8,
    x float8, y float8, srid integer
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 50
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';

CREATE OR REPLACE FUNCTION trajectory_encounters(
    a trajectory,
    b trajectory,
    distance float8,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    max_silence interval DEFAULT NULL,
    assumed_after interval DEFAULT NULL
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, min_distance float8,
    closest_time timestamptz, x float8, y float8, srid integer, assumed interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000 ROWS 10
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';

-- The questions of a fleet that are new, or have new columns

CREATE FUNCTION hotspot_fleet_rows(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
)
RETURNS TABLE (
    assumed interval, complete boolean, key bigint, settled boolean,
    kind text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, srid integer, distance float8, silence interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 50
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_rows(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
) IS 'internal: one object''s rows of a fleet''s timeline';

CREATE OR REPLACE FUNCTION hotspot_fleet_longest_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
)
RETURNS SETOF hotspot_stay LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_longest_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
) IS 'internal: lets a dump of an earlier release be restored';

CREATE OR REPLACE FUNCTION hotspot_fleet_timeline(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
)
RETURNS TABLE (
    kind text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, srid integer, distance float8, silence interval, assumed interval
)
LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_timeline(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
) IS 'internal: lets a dump of an earlier release be restored';

CREATE FUNCTION hotspot_fleet_circle(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval,
    inside interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 500 ROWS 2
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_circle(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
) IS 'internal: one object''s rows of a fleet''s near';

CREATE OR REPLACE FUNCTION hotspot_fleet_near(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval
)
LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_near(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
) IS 'internal: lets a dump of an earlier release be restored';

CREATE FUNCTION hotspot_fleet_stays(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, text, text, float8
)
RETURNS TABLE (period_start timestamptz, period_end timestamptz, assumed interval, stay hotspot_stay)
LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_stays(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, text, text, float8
) IS 'internal: one object''s rows of a fleet''s longest_stay_by_period';

CREATE FUNCTION hotspot_fleet_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
)
RETURNS TABLE (period_start timestamptz, period_end timestamptz, assumed interval, stay hotspot_stay)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 1
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
) IS 'internal: one object''s row of a fleet''s longest_stay';

CREATE FUNCTION hotspot_fleet_bytes(trajectory) RETURNS bytea
LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE AS 'byteasend';
COMMENT ON FUNCTION hotspot_fleet_bytes(trajectory) IS 'internal: a chunk as it is stored';

CREATE FUNCTION hotspot_fleet_position(regclass, integer, timestamptz)
RETURNS TABLE (x float8, y float8, assumed boolean)
LANGUAGE c STABLE STRICT PARALLEL SAFE COST 500 ROWS 1
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_position(regclass, integer, timestamptz)
IS 'internal: one object''s row of a fleet''s positions';
