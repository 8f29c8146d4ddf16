-- What ties a fleet to its source, and the queries that read the source.

--> mapping
-- The view has no rows, so a right to read it gives nothing away. It is there for the server to
-- follow renames, and to refuse the drop or retyping of a column in it.
CREATE VIEW @schema@.mapping AS
SELECT @id@ AS id, @t@ AS t, @x@ AS x, @y@ AS y, @filter@ AS filter FROM @source@ WHERE false;
COMMENT ON VIEW @schema@.mapping IS 'internal: how the fleet reads its source';

--> triggers
-- The condition is always true. It leads the trigger to its fleet, and makes it go with the view.
CREATE TRIGGER @row_trigger@ AFTER INSERT OR UPDATE OR DELETE ON @source@
FOR EACH ROW WHEN (@mapping@::regclass IS NOT NULL)
EXECUTE FUNCTION @hotspot@.hotspot_fleet_log(@t_in@);
CREATE TRIGGER @truncate_trigger@ AFTER TRUNCATE ON @source@
FOR EACH STATEMENT WHEN (@mapping@::regclass IS NOT NULL)
EXECUTE FUNCTION @hotspot@.hotspot_fleet_log(@t_in@);

--> enable_always
ALTER TABLE @source@ ENABLE ALWAYS TRIGGER @row_trigger@, ENABLE ALWAYS TRIGGER @truncate_trigger@;

--> drop_mapping
DROP VIEW IF EXISTS @schema@.mapping CASCADE;

--> trigger_names
-- Two free names, on the source and on all its partitions.
SELECT quote_ident(stem), quote_ident(stem || '_truncate')
FROM generate_series(1, 1000) AS n, CAST($2 AS text) AS name,
     concat('hotspot_', CASE WHEN octet_length(name) <= 40 THEN name ELSE left(name, 10) END,
            '_' || nullif(n, 1)) AS stem
WHERE NOT EXISTS (
    SELECT FROM pg_trigger WHERE tgname IN (stem, stem || '_truncate')
    AND (tgrelid = $1 OR tgrelid IN (SELECT relid FROM pg_partition_tree($1))))
ORDER BY n LIMIT 1

--> has_triggers
SELECT EXISTS (
    SELECT FROM pg_depend JOIN pg_trigger t ON t.oid = objid
    WHERE classid = 'pg_trigger'::regclass AND refclassid = 'pg_class'::regclass AND refobjid = $1
    AND tgrelid = $2)

--> namesake
-- The name that the source $1 had when it was last seen, if another table has it. $2 is its name now.
SELECT source FROM @schema@.arguments
WHERE CASE WHEN source <> $2 THEN to_regclass(source)::oid <> $1 END

--> has_row_security
-- Whether $1 has it, or a table that $1 is a partition of or a view on.
WITH RECURSIVE related (relation) AS (
    SELECT $1
    UNION
    SELECT next.* FROM related, LATERAL (
        SELECT inhparent FROM pg_inherits WHERE inhrelid = relation
        UNION ALL
        SELECT refobjid FROM pg_rewrite r JOIN pg_depend ON (classid, objid) = ('pg_rewrite'::regclass, r.oid)
        WHERE (ev_class, rulename, refclassid) = (relation, '_RETURN', 'pg_class'::regclass)
    ) AS next
)
SELECT bool_or((SELECT relrowsecurity FROM pg_class WHERE oid = relation)) FROM related

--> indexes
-- For each b-tree of the table $1 that starts with the columns $2 and $3: whether log_listed can use it.
-- That needs both in their usual order. A table that is not followed may be one of Citus, which cannot
-- run it. With many partitions, its plan would take too much memory.
SELECT opcdefault AND indcollation[0] = attcollation AND indoption[0] IN (0, 3) AND indoption[1] IN (0, 3)
       AND (SELECT follow FROM @schema@.arguments) AND (SELECT count(*) <= 100 FROM @schema@.leaves)
FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
JOIN pg_opclass c ON c.oid = indclass[0] JOIN pg_am am ON am.oid = opcmethod
WHERE indrelid = $1 AND indisvalid AND indpred IS NULL AND amname = 'btree' AND indnkeyatts >= 2
  AND pg_get_indexdef(indexrelid, 1, true) = $2 AND pg_get_indexdef(indexrelid, 2, true) = $3

--> columns
SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum)
FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped

--> column
-- How to declare a column like column $2 of $1, with and without any domain, and a list of its values.
WITH RECURSIVE types (kind, modifier, depth) AS (
    SELECT atttypid, atttypmod, 0 FROM pg_attribute WHERE attrelid = $1 AND attnum = $2
    UNION ALL
    SELECT typbasetype, typtypmod, depth + 1 FROM types JOIN pg_type ON oid = kind WHERE typtype = 'd'
)
SELECT format_type(atttypid, atttypmod),
       (SELECT format_type(kind, -1) FROM types ORDER BY depth DESC LIMIT 1),
       (SELECT coalesce(format_type(nullif(typarray, 0), -1), 'pg_catalog.text[]')
        FROM types JOIN pg_type ON oid = kind ORDER BY depth DESC LIMIT 1),
       coalesce('COLLATE ' || nullif(attcollation, 0)::regcollation, ''),
       attlen = -1
FROM pg_attribute WHERE attrelid = $1 AND attnum = $2

--> operator
SELECT format('OPERATOR(%s.%s)', oprnamespace::regnamespace, oprname) FROM pg_operator WHERE oid = $1

--> relation
SELECT pg_catalog.to_regclass($1)::pg_catalog.oid

--> probe
SELECT @id@, @t@, CAST(@x@ AS float8), CAST(@y@ AS float8) FROM @source@ WHERE false AND @filter@

--> rows
-- The CASE keeps the filter off the rows of other objects, whatever the plan is.
SELECT @t@, CAST(@x@ AS float8), CAST(@y@ AS float8) FROM @source@
WHERE @which@ AND CASE WHEN @guard@ THEN @filter@ END ORDER BY @t@

--> rows_of_many
SELECT @id@, @t@, CAST(@x@ AS float8), CAST(@y@ AS float8) FROM @source@
WHERE @id@ @equals@ ANY ($4) AND @which@ AND CASE WHEN @guard@ THEN @filter@ END

--> times
SELECT @t@ FROM @source@ WHERE @which@ ORDER BY @t@

--> count
SELECT count(*) FROM @source@ WHERE @which@ AND CASE WHEN @guard@ THEN @filter@ END

--> any_row
SELECT @t@ FROM @source@ WHERE @which@ AND CASE WHEN @guard@ THEN @filter@ END

--> log_everyone
-- Logs the times from $4 to $5, if there are any, for each object that the source has. If they
-- may erase, as $7 says, that goes for the fleet's objects too. With $6 it does the same for rows without a time.
INSERT INTO @schema@.changes
SELECT id, CASE WHEN has_time THEN $4 END, CASE WHEN has_time THEN $5 END, $7
FROM (
    SELECT DISTINCT @id@, coalesce(@t@ BETWEEN $2 AND $3, false) FROM @source@ WHERE @which@
    UNION
    SELECT id, true FROM @schema@.objects WHERE $4 IS NOT NULL AND $7
    UNION
    SELECT id, false FROM @schema@.objects JOIN @schema@.skipped ON object = number
    WHERE t = 'infinity' AND $6
) AS ids (id, has_time)

--> log_listed
-- Logs the times from $4 to $5 for each id of the source, by jumping from id to id in an index.
-- Rows without a usable time come first or last among those of their id.
WITH RECURSIVE ids (id) AS (
    (SELECT @id@ FROM @source@ ORDER BY 1 LIMIT 1)
    UNION ALL
    SELECT next.id FROM ids, LATERAL (
        SELECT @id@ FROM @source@ AS source WHERE ids.id @less@ @id@::@id_base@ ORDER BY 1 LIMIT 1) AS next (id)
)
INSERT INTO @schema@.changes
SELECT id, $4, $5, $7 FROM ids
UNION ALL
SELECT id, NULL, NULL, true FROM ids
WHERE ((SELECT @t@ FROM @source@ AS source WHERE @id@ @equals@ ids.id::@id_base@ ORDER BY 1 LIMIT 1) >= $2
   AND (SELECT @t@ FROM @source@ AS source WHERE @id@ @equals@ ids.id::@id_base@ ORDER BY 1 DESC LIMIT 1) <= $3
      ) IS NOT true

--> all_ids
-- Each id that the source has in a window or the fleet has at all, with its number in the fleet.
SELECT id, id::text, max(number)
FROM (SELECT DISTINCT @id@, NULL::integer FROM @source@ WHERE @which@
      UNION ALL SELECT id, number FROM @schema@.objects) AS ids (id, number)
WHERE NOT id IS NULL GROUP BY id ORDER BY 1

--> old_ids
SELECT DISTINCT @id@ FROM @source@ WHERE @which@

--> old_rows_of_one
-- A row is known by a hash of its content, since a chunk that is compressed has no ctid.
SELECT @t@, pg_catalog.hashtextextended(ROW(purged.*)::pg_catalog.text, 0::bigint)
FROM @source@ purged WHERE @which@ ORDER BY @t@

--> delete_old
DELETE FROM @source@ purged
WHERE @which@ AND pg_catalog.hashtextextended(ROW(purged.*)::pg_catalog.text, 0::bigint) OPERATOR(pg_catalog.=) ANY ($4)
RETURNING true

--> fleets_on
-- The table "fleet" of each fleet that reads rows of $1: directly, through a view, or through a
-- table above or under it.
WITH RECURSIVE under (relation) AS (
    SELECT $1 UNION SELECT inhrelid FROM under JOIN pg_inherits ON inhparent = relation
), above (relation) AS (
    TABLE under
    UNION
    SELECT next.* FROM above, LATERAL (
        SELECT inhparent FROM pg_inherits WHERE inhrelid = relation
        UNION
        SELECT ev_class FROM pg_depend JOIN pg_rewrite r ON r.oid = objid
        WHERE classid = 'pg_rewrite'::regclass AND refclassid = 'pg_class'::regclass AND refobjid = relation
    ) AS next
)
SELECT fleet.oid FROM above JOIN pg_class view ON view.oid = relation AND view.relname = 'mapping'
JOIN pg_class fleet ON (fleet.relnamespace, fleet.relowner, fleet.relname) = (view.relnamespace, view.relowner, 'fleet')
ORDER BY 1
