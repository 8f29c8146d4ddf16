\echo Use "ALTER EXTENSION hotspot UPDATE" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. It replaces nothing, and every name in it is built in, or is the extension's
-- own with exactly the argument types given.

-- The functions that go, or that are created again below with another signature or result. The
-- older scripts leave them out, so a database that comes from 0.1.0 or 0.2.0 lacks some.
DO $$
DECLARE
    listed pg_catalog.oid[] := ARRAY(
        SELECT pg_catalog.to_regprocedure(signature) FROM pg_catalog.unnest(ARRAY[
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
