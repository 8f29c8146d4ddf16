-- The tables that hold a source's rows, and their triggers. In the statements with the blank "tree",
-- $1 is the source, $2 the fleet's view "mapping", and $3 the name of the column of times. They
-- read the catalog without locking any table.

--> tree
-- The source and all under it. A table's triggers have the names of those on the source.
WITH RECURSIVE tree (relation, path, ties) AS (
    SELECT $1, ARRAY[$1], ''
    UNION ALL
    SELECT inhrelid, path || inhrelid, ties || ' ' || pg_inherits.xmin
    FROM tree JOIN pg_inherits ON inhparent = relation
    WHERE NOT inhdetachpending
), own AS MATERIALIZED (
    SELECT t.oid, tgrelid, tgname, tgtype & 1 = 1 AS is_for_rows
    FROM pg_depend JOIN pg_trigger t ON t.oid = objid
    WHERE classid = 'pg_trigger'::regclass AND refclassid = 'pg_class'::regclass AND refobjid = $2
    AND tgrelid = $1
), members AS NOT MATERIALIZED (
    SELECT relation, path, c.relnamespace, c.relname, c.relkind, c.relowner, c.relfilenode,
           c.relpersistence, c.relispartition, r.oid || ' ' || r.xmin || ties AS row_trigger,
           r.tgname AS row_name, r.tgenabled AS row_state, t.tgname AS truncate_name,
           t.tgenabled AS truncate_state
    FROM tree JOIN pg_class c ON c.oid = relation
    LEFT JOIN pg_trigger r ON r.tgrelid = relation AND r.tgname = (SELECT tgname FROM own WHERE is_for_rows LIMIT 1)
    LEFT JOIN pg_trigger t ON t.tgrelid = relation AND t.tgname = (SELECT tgname FROM own WHERE NOT is_for_rows LIMIT 1)
)

--> digest
-- After a crash that has emptied a leaf, it equals no digest that was noted.
@tree@
SELECT concat_ws(' ', (pg_control_system()).system_identifier, $2, count(*), sum(hashtextextended(
           concat_ws(' ', relation, relnamespace, relname, relfilenode, row_trigger), 0)))
       || CASE WHEN @alive@ IS false AND bool_or(relpersistence = 'u') THEN '!' ELSE '' END
FROM members WHERE relkind <> 'p'

--> leaves
-- A leaf's times are bounded by each of its ancestors that is a range of the column of times. The
-- upper bound is not among them.
@tree@
SELECT DISTINCT ON (1) relation, relation::regclass::text, relfilenode, row_trigger,
       bounds.low, bounds.high, relpersistence = 'u' AND @alive@ IS false,
       CASE WHEN relkind = 'r' AND chunk.low IS NULL AND relation NOT IN (SELECT relation FROM @schema@.leaves)
            THEN coalesce(pg_relation_size(relation), 0) = 0 ELSE false END
FROM members LEFT JOIN (@chunks@) AS chunk (relation, low, high) USING (relation), LATERAL (
    SELECT max(nullif(low, 'MINVALUE')::@t_type@), min(nullif(high, 'MAXVALUE')::@t_type@)
    FROM (
        SELECT chunk.low, chunk.high
        UNION ALL
        SELECT found[1], CASE WHEN partnatts = 1 THEN found[2] END
        FROM generate_series(2, cardinality(path)) AS level, LATERAL (
            SELECT regexp_match(pg_get_expr(c.relpartbound, 0), '^FOR VALUES FROM \(''?([^'',)]+).*\) TO \(''?([^'',)]+)'),
                   partnatts
            FROM pg_class c, pg_partitioned_table
            JOIN pg_attribute ON (attrelid, attnum) = (partrelid, partattrs[0])
            WHERE c.oid = path[level] AND partrelid = path[level - 1] AND quote_ident(attname) = $3
        ) AS f (found, partnatts)
    ) AS limits (low, high)
    WHERE low IS DISTINCT FROM 'MAXVALUE' AND high IS DISTINCT FROM 'MINVALUE'
) AS bounds (low, high)
WHERE relkind <> 'p'

--> no_chunks
SELECT 0::oid, NULL::text, NULL::text

--> chunk_bounds
SELECT to_regclass(format('%I.%I', chunk_schema, chunk_name))::oid,
       coalesce(range_start::text, range_start_integer::text), coalesce(range_end::text, range_end_integer::text)
FROM timescaledb_information.chunks
WHERE format('%I.%I', hypertable_schema, hypertable_name) = $1::regclass::text
  AND quote_ident(primary_dimension) = $3 OFFSET 0

--> has_timescaledb
SELECT EXISTS (SELECT FROM pg_extension WHERE extname = 'timescaledb')

--> is_alive
EXISTS (SELECT FROM @schema@.alive)

--> lacks_sign_of_life
@tree@
SELECT @alive@ IS NOT true AND EXISTS (SELECT FROM members WHERE relpersistence = 'u')

--> sign_of_life
-- Only a fleet on an unlogged table has it, since it could not be dumped from a standby.
SET LOCAL client_min_messages = warning;
CREATE UNLOGGED TABLE IF NOT EXISTS alive ();
COMMENT ON TABLE alive IS 'internal: a crash empties it, as it does the source';
INSERT INTO alive DEFAULT VALUES

--> chunks_of
SELECT inhrelid FROM pg_inherits JOIN pg_class ON oid = inhrelid
WHERE inhparent = $1 AND relname ~ '_\d+_chunk$' AND EXISTS (SELECT FROM pg_extension WHERE extname = 'timescaledb')

--> take_truncated
-- Truncating a hypertable drops its chunks, which is then no loss.
WITH taken AS (DELETE FROM @schema@.truncated RETURNING relation), dropped AS (
    DELETE FROM @schema@.leaves WHERE relation IN (TABLE taken) AND name ~ '_\d+_chunk"?$'
)
SELECT first_time, last_time FROM @schema@.leaves WHERE relation IN (TABLE taken)

--> cuts
-- The times at which every 64th leaf begins.
SELECT first_time FROM (SELECT first_time, row_number() OVER (ORDER BY first_time) AS place FROM @schema@.leaves) AS leaves
WHERE place % 64 = 0 ORDER BY 1

--> take_leaves
DELETE FROM @schema@.leaves RETURNING relation, name, file, row_trigger, first_time, last_time, false, false

--> is_home
SELECT (home = (pg_control_system()).system_identifier || ' ' || $1) IS true FROM @schema@.fleet

--> set_digest
UPDATE @schema@.fleet SET home = (pg_control_system()).system_identifier || ' ' || $1, digest = rtrim($2, '!')

--> catch_up_numbers
-- A subscription copies the objects, but not the sequence of their numbers.
SELECT setval(sequence, greatest(nextval(sequence), max))
FROM pg_get_serial_sequence($1 || '.objects', 'number') AS sequence,
     (SELECT max(number) FROM @schema@.objects) AS objects
WHERE max IS NOT NULL

--> untie_leaves
-- The triggers will be new. If the user has chosen another table than $1, the rows of $1 are not lost.
WITH RECURSIVE tree (relation) AS (
    SELECT $1 WHERE $1 <> $2 UNION SELECT inhrelid FROM tree JOIN pg_inherits ON inhparent = relation
), left_behind AS (
    DELETE FROM @schema@.leaves WHERE relation IN (TABLE tree)
)
UPDATE @schema@.leaves SET row_trigger = NULL WHERE relation NOT IN (TABLE tree)

--> repairs
-- A partition gets the source's row trigger from the server, and a chunk from TimescaleDB, which
-- lets nobody else change it. A table that has left the source keeps the triggers that it got here.
-- The second column says whether a row could be missed without the repair.
@tree@
SELECT replace(pg_get_triggerdef(own.oid), format(' ON %s FOR EACH ', $1::regclass),
               format(' ON %s FOR EACH ', relation::regclass))
       || CASE WHEN pg_has_role(relowner, 'USAGE')
               THEN format('; ALTER TABLE ONLY %s ENABLE ALWAYS TRIGGER %I', relation::regclass, tgname) ELSE '' END,
       is_for_rows
FROM members JOIN own ON CASE WHEN is_for_rows THEN row_name IS NULL AND NOT relispartition
                              ELSE truncate_name IS NULL END
WHERE relkind = 'r' AND has_table_privilege(relation, 'TRIGGER') AND relname !~ '_\d+_chunk$'
UNION ALL
SELECT format('ALTER TABLE ONLY %s ENABLE ALWAYS TRIGGER %I', relation::regclass, name), true
FROM members, LATERAL (VALUES (row_name, row_state), (truncate_name, truncate_state)) AS t (name, state)
WHERE state = 'O' AND pg_has_role(relowner, 'USAGE') AND NOT EXISTS (
    SELECT FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = $1 AND relname ~ '_\d+_chunk$')
UNION ALL
SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass), false
FROM pg_depend JOIN pg_trigger t ON t.oid = objid JOIN pg_class c ON c.oid = tgrelid
WHERE classid = 'pg_trigger'::regclass AND refclassid = 'pg_class'::regclass AND refobjid = $2
  AND tgparentid = 0 AND tgrelid NOT IN (SELECT relation FROM tree) AND pg_has_role(relowner, 'USAGE')

--> trigger_faults
-- A table that lacks a trigger, one on which a trigger is off, and the statements for those that
-- would miss what a subscription applies.
@tree@
SELECT min(relation::regclass::text) FILTER (
           WHERE relkind IN ('r', 'p') AND (row_name IS NULL OR relation = $1 AND truncate_name IS NULL)),
       min(relation::regclass::text) FILTER (WHERE row_state IN ('D', 'R') OR truncate_state IN ('D', 'R')),
       string_agg(DISTINCT format('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I;', relation::regclass,
                                  CASE row_state WHEN 'O' THEN row_name ELSE truncate_name END), ' ')
       FILTER (WHERE 'O' IN (row_state, truncate_state)
               AND path && ARRAY(SELECT srrelid FROM pg_subscription_rel))
FROM members

--> grant_for_chunks
-- TimescaleDB copies a trigger to each new chunk as the table's owner, who has to find the view.
SELECT format('GRANT USAGE ON SCHEMA %s TO %s', $2, relowner::regrole) FROM pg_class
WHERE oid = $1 AND NOT has_schema_privilege(relowner, $2::regnamespace, 'USAGE')
  AND EXISTS (SELECT FROM pg_extension WHERE extname = 'timescaledb')

--> lacking_for_chunks
-- That owner has to find and run the trigger's function too, which the fleet's owner cannot grant.
SELECT format('GRANT USAGE ON SCHEMA %s TO %s; GRANT EXECUTE ON FUNCTION %s TO %2$s;',
              pronamespace::regnamespace, relowner::regrole, p.oid::regprocedure)
FROM timescaledb_information.hypertables, pg_class c, pg_proc p
WHERE c.oid = $1 AND format('%I.%I', hypertable_schema, hypertable_name) = $1::regclass::text
  AND proname = 'hotspot_fleet_log'
  AND pronamespace = (SELECT extnamespace FROM pg_extension WHERE extname = 'hotspot')
  AND NOT (has_schema_privilege(relowner, pronamespace, 'USAGE') AND has_function_privilege(relowner, p.oid, 'EXECUTE'))

--> locks_of_a_drop
-- For each fleet that is among the schemas $1 or has an owner in $2, and that the caller may drop: its
-- table "fleet", which a refresh locks first, the tables with its triggers from the source down, and
-- all else in the schema.
WITH followed AS (
    SELECT view.relnamespace, tgrelid FROM pg_depend JOIN pg_trigger t ON t.oid = objid
    JOIN pg_class view ON view.oid = refobjid JOIN pg_namespace n ON n.oid = view.relnamespace
    WHERE classid = 'pg_trigger'::regclass AND refclassid = 'pg_class'::regclass
    AND view.relname = 'mapping' AND (n.oid = ANY ($1) OR nspowner = ANY ($2)) AND pg_has_role(nspowner, 'USAGE')
)
SELECT oid FROM (
    SELECT oid, CASE relname WHEN 'fleet' THEN 0 ELSE 3 END FROM pg_class
    WHERE relnamespace IN (SELECT relnamespace FROM followed) AND relkind IN ('r', 'v')
    UNION ALL
    SELECT tgrelid, 1 + EXISTS (SELECT FROM pg_inherits WHERE inhrelid = tgrelid)::integer FROM followed
) AS tables (oid, turn) ORDER BY turn, oid

--> subscription
-- An active subscription that fills the fleet's table $1.
SELECT subname::text FROM pg_subscription_rel JOIN pg_subscription s ON s.oid = srsubid
WHERE srrelid = $1 AND subenabled

--> is_published
SELECT EXISTS (SELECT FROM pg_publication WHERE puballtables)
