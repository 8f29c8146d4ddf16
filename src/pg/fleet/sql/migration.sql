-- What takes a fleet of an earlier release to today's layout. Afterwards all its views and
-- routines are defined again, so only tables and changed results are named here.

--> last_layout
SELECT layout FROM @schema@.fleet

--> from_layout_1
ALTER TABLE fleet DROP CONSTRAINT fleet_pkey, DROP CONSTRAINT fleet_only_row_check,
    ADD row_id uuid PRIMARY KEY DEFAULT gen_random_uuid(), ADD rules integer NOT NULL DEFAULT 0,
    ADD version bigint NOT NULL DEFAULT 0, ADD home text, ADD digest text,
    ADD announced bigint NOT NULL DEFAULT 0, ALTER assumed_after DROP NOT NULL;
ALTER TABLE backlog ADD cause text;
ALTER TABLE objects ADD rules integer NOT NULL DEFAULT 0, ADD settled timestamptz, ADD silent_from timestamptz,
    ADD assumed bigint NOT NULL DEFAULT 0, ADD assumed_if_stopped bigint NOT NULL DEFAULT 0;
ALTER TABLE timeline_rows ADD key bigint, ADD version bigint, ADD settled boolean, ADD complete boolean;
ALTER TABLE chunks ALTER distance DROP NOT NULL, ALTER max_speed DROP NOT NULL,
    ALTER silence DROP NOT NULL, ALTER assumed DROP NOT NULL,
    ADD jumps smallint NOT NULL DEFAULT 0, ADD first_jump timestamptz, ADD last_jump timestamptz;

--> changed_functions
-- Those whose parameters or result have changed since layout 1, which a replacement may not do.
SELECT oid, format('ALTER FUNCTION %s RENAME TO %s_of_layout_1', oid::regprocedure, proname)
FROM pg_proc
WHERE pronamespace = $1::regnamespace AND prosqlbody IS NOT NULL
  AND proname IN ('longest_stay', 'timeline', 'near', 'within', 'places', 'report')
  AND pg_get_function_sqlbody(oid) LIKE '%hotspot\_fleet\_%'

--> users_of
-- What uses one of the functions $1: its description, its owner, and what would define it again.
SELECT DISTINCT
       coalesce(pg_describe_object('pg_class'::regclass, c.oid, 0), pg_describe_object(classid, objid, 0)),
       coalesce(relowner, proowner),
       CASE WHEN relkind = 'v' THEN format(
                'CREATE OR REPLACE VIEW %s %s AS %s', c.oid::regclass,
                'WITH (' || array_to_string(reloptions, ', ') || ')', pg_get_viewdef(c.oid))
            WHEN prosqlbody IS NOT NULL THEN pg_get_functiondef(p.oid) END
FROM pg_depend
LEFT JOIN pg_rewrite r ON (classid, objid, rulename) = ('pg_rewrite'::regclass, r.oid, '_RETURN')
LEFT JOIN pg_class c ON c.oid = ev_class
LEFT JOIN pg_proc p ON (classid, objid) = ('pg_proc'::regclass, p.oid)
WHERE refclassid = 'pg_proc'::regclass AND refobjid = ANY ($1) AND deptype = 'n'

--> drop_functions
SELECT 'DROP FUNCTION ' || oid::regprocedure FROM pg_proc WHERE oid = ANY ($1)

--> relations
SELECT oid FROM pg_class WHERE relnamespace = $1::regnamespace AND relkind IN ('r', 'v')

--> grants_for_new
-- Whoever may read the chunks may read each relation of the fleet that is not among $2. The view
-- of the arguments follows the table fleet.
SELECT format('GRANT SELECT ON %s TO %s', new.oid::regclass,
              CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
FROM pg_class new JOIN pg_class old USING (relnamespace), aclexplode(old.relacl)
WHERE relnamespace = $1::regnamespace AND new.relkind IN ('r', 'v') AND new.oid <> ALL ($2)
  AND old.relname = CASE new.relname WHEN 'arguments' THEN 'fleet' ELSE 'chunks' END
  AND privilege_type = 'SELECT'

--> row_of_layout_1
-- A dump of the data alone can bring such a row into a fleet of today's layout too.
UPDATE @schema@.fleet SET layout = 2 WHERE layout = 1 RETURNING true

--> outdated_objects
SELECT number FROM @schema@.objects WHERE rules <> $1 AND fixes > 0 ORDER BY number LIMIT $2

--> set_rules
UPDATE @schema@.fleet SET rules = $1
