-- The statements of a refresh, and of the other procedures. docs/how-it-works.md has the protocol.

--> share
-- Any number of refreshes hold this lock together.
LOCK TABLE @schema@.fleet IN ROW EXCLUSIVE MODE

--> turn
-- One session at a time takes changes, and adds or removes objects. Others can work meanwhile.
LOCK TABLE @schema@.fleet IN SHARE UPDATE EXCLUSIVE MODE

--> exclude
-- It keeps refreshes out, and lets readers and the source's writers go on.
LOCK TABLE @schema@.fleet IN SHARE ROW EXCLUSIVE MODE

--> setup
-- A later layout may have other columns, but will start with the same.
SELECT * FROM @schema@.arguments

--> one_row
WITH best AS (
    SELECT row_id FROM @schema@.fleet ORDER BY archived_before DESC NULLS LAST, ticket DESC, row_id LIMIT 1
), others AS (
    DELETE FROM @schema@.fleet WHERE row_id <> (TABLE best) RETURNING ticket, version
), counters AS (
    UPDATE @schema@.fleet f SET ticket = greatest(f.ticket, o.ticket), version = greatest(f.version, o.version)
    FROM (SELECT max(ticket), max(version) FROM others HAVING count(*) > 0) AS o (ticket, version)
    WHERE row_id = (TABLE best)
)
INSERT INTO @schema@.fleet (layout, rules, settings, max_speed, min_duration, max_absence,
                            assumed_after, t_in, follow, source, id, t, x, y, filter)
SELECT layout, rules, settings, max_speed, min_duration, max_absence, assumed_after, t_in, follow,
       source, id, t, x, y, filter
FROM @schema@.arguments WHERE NOT EXISTS (TABLE best)

--> changed_arguments
-- The statement that brings the function first_arguments up to date, if it is not.
SELECT format('CREATE OR REPLACE FUNCTION first_arguments() RETURNS jsonb LANGUAGE sql STABLE '
              'PARALLEL SAFE RETURN %L::jsonb', wanted)
FROM @schema@.arguments a,
     LATERAL (SELECT to_jsonb(a) - '{archived_before, digest, refreshed_at}'::text[]) AS w (wanted)
WHERE wanted IS DISTINCT FROM @schema@.first_arguments()

--> leave_empty
DELETE FROM @schema@.fleet;
DELETE FROM @schema@.rereads

--> first_setup
INSERT INTO @schema@.fleet (layout, rules, settings, max_speed, min_duration, max_absence, assumed_after)
VALUES ($6, $7, $1::@hotspot@.hotspot_settings, $2, $3, $4, $5)

--> set_setup
UPDATE @schema@.fleet
SET (settings, max_speed, min_duration, max_absence, assumed_after)
  = ($1::@hotspot@.hotspot_settings, $2, $3, $4, $5)

--> last_mapping
SELECT to_regclass(source)::oid, id, t, x, y, filter, t_in FROM @schema@.arguments

--> set_mapping
UPDATE @schema@.fleet SET (source, id, t, x, y, filter, t_in, follow) = ($1, $2, $3, $4, $5, $6, $7, $8)
WHERE (source, id, t, x, y, filter, t_in, follow) IS DISTINCT FROM ($1, $2, $3, $4, $5, $6, $7, $8)

--> set_archived
UPDATE @schema@.fleet SET archived_before = greatest(archived_before, $1)

--> next_ticket
UPDATE @schema@.fleet SET ticket = ticket + 1 RETURNING ticket

--> log_window
INSERT INTO @schema@.rereads VALUES ($1, $2)

--> take_windows
WITH taken AS (DELETE FROM @schema@.rereads RETURNING *)
SELECT DISTINCT * FROM taken

--> take_no_longer_ahead
-- A locked row is being read anew by another refresh.
WITH due AS (
    DELETE FROM @schema@.skipped WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM @schema@.skipped WHERE problem = 'time in the future' AND t <= $1
        FOR UPDATE SKIP LOCKED))
    RETURNING object, t
)
INSERT INTO @schema@.backlog (object, first_time, last_time, erases, ticket)
SELECT object, min(t), max(t), false, $2 FROM due GROUP BY object

--> queue_everyone
-- An entry from $1 to $2 with the cause $3, for each object that has fixes round then.
INSERT INTO @schema@.backlog (object, first_time, last_time, erases, cause, ticket)
SELECT number, $1, $2, false, $3, $4 FROM @schema@.objects
WHERE first_time <= $2 AND seen_at >= $1
   OR EXISTS (SELECT FROM @schema@.strays WHERE object = number AND t BETWEEN $1 AND $2)
   OR EXISTS (SELECT FROM @schema@.skipped WHERE object = number AND t BETWEEN $1 AND $2)

--> log_change
INSERT INTO @schema@.changes VALUES ($1, $2, $3, false)

--> take
-- Moves up to $1 changes to the backlog, and counts them. Those that lie close together become one.
-- Reading a little more costs less than another step, but erasing keeps near what was touched. The
-- time that a row has moved from stays exact where a mere delete would erase nothing.
WITH gone AS (
    DELETE FROM @schema@.changes
    WHERE ctid = ANY (ARRAY(SELECT ctid FROM @schema@.changes LIMIT $1))
    RETURNING *, first_time IS NOT NULL AND last_time IS NULL AND first_time < (
        SELECT greatest(archived_before, (SELECT max(last_time) + '1 s' FROM @schema@.kept), '-infinity')
        FROM @schema@.fleet) AS is_exact
), taken AS (
    SELECT id, first_time, coalesce(last_time, first_time) AS last_time, erases, is_exact,
           CASE WHEN is_exact THEN interval '1 microsecond' WHEN erases THEN '1 minute' ELSE '3 hours' END AS margin
    FROM gone
), merged AS (
    SELECT id, erases, is_exact, margin, bool_or(first_time IS NULL) AS has_timeless,
           range_agg(tstzrange(first_time, last_time + margin)) FILTER (WHERE first_time IS NOT NULL) AS times,
           (SELECT number FROM @schema@.objects o WHERE o.id @equals@ taken.id::@id_base@ LIMIT 1) AS number
    FROM taken GROUP BY id, erases, is_exact, margin
), nameless AS (
    INSERT INTO @schema@.objects (number, id)
    SELECT 0, id FROM merged WHERE id IS NULL LIMIT 1 ON CONFLICT DO NOTHING
), added AS (
    INSERT INTO @schema@.objects (id)
    SELECT DISTINCT id FROM merged WHERE number IS NULL AND NOT id IS NULL ORDER BY id
    RETURNING number, id
), queued AS (
    INSERT INTO @schema@.backlog (object, first_time, last_time, erases, cause, ticket)
    SELECT coalesce(m.number, a.number, 0), lower(span), upper(span) - margin, erases,
           CASE WHEN is_exact THEN 'moved' END, $2
    FROM merged m LEFT JOIN added a ON a.id @equals@ m.id::@id_base@,
         LATERAL (SELECT unnest(times) UNION ALL SELECT NULL WHERE has_timeless) AS spans (span)
)
SELECT count(*) FROM gone

--> due_objects
SELECT object, bool_or(error IS NOT NULL) FROM @schema@.backlog
WHERE ticket <= $1 AND object IN (SELECT number FROM @schema@.objects) GROUP BY object ORDER BY object

--> take_backlog
-- Up to $3 entries of each of the objects $1. A loss goes first, whatever its ticket, since it limits
-- what the others may erase.
WITH chosen AS (
    SELECT w.position, b.* FROM unnest($1) WITH ORDINALITY AS w (object, position), LATERAL (
        SELECT ctid AS place FROM @schema@.backlog WHERE object = w.object AND cause = 'lost'
        UNION ALL
        (SELECT ctid FROM @schema@.backlog
         WHERE object = w.object AND ticket <= $2 AND cause IS DISTINCT FROM 'lost' LIMIT $3)) AS b
)
DELETE FROM @schema@.backlog USING chosen WHERE ctid = place
RETURNING position, first_time, last_time, erases, cause, ticket

--> pending
-- The times at which changes that are still to be applied may erase fixes of the object $1, whose id is $2.
SELECT first_time, coalesce(last_time, first_time) FROM (
    SELECT first_time, last_time FROM @schema@.changes WHERE erases AND id @equals@ $2
    UNION ALL
    SELECT first_time, last_time FROM @schema@.backlog WHERE erases AND object = $1
    UNION ALL
    TABLE @schema@.rereads
    UNION ALL
    SELECT first_time, last_time FROM @schema@.leaves JOIN @schema@.truncated USING (relation)
) AS all_changes WHERE first_time IS NOT NULL

--> trim_kept
-- Takes the times from $2 to $3 out of the kept stretches of the object $1, or of all for NULL. What
-- is left of one is counted again.
WITH hit AS (
    DELETE FROM @schema@.kept WHERE (object = $1) IS NOT false AND first_time <= $3 AND last_time >= $2
    RETURNING *
), parts AS (
    INSERT INTO @schema@.kept (object, first_time, last_time, rows)
    SELECT object, part.*, rows FROM hit, LATERAL (
        SELECT first_time, $2 - interval '1 microsecond' WHERE first_time < $2
        UNION ALL
        SELECT $3 + interval '1 microsecond', last_time WHERE last_time > $3) AS part
    RETURNING *
)
INSERT INTO @schema@.backlog (object, first_time, last_time, erases, cause, ticket)
SELECT object, first_time, last_time, false, 'doubt', 0 FROM parts RETURNING true

--> remove_empty
DELETE FROM @schema@.objects o WHERE fixes = 0
AND NOT EXISTS (SELECT FROM @schema@.backlog WHERE object = o.number)
AND NOT EXISTS (SELECT FROM @schema@.skipped WHERE object = o.number)
AND NOT EXISTS (SELECT FROM @schema@.strays WHERE object = o.number)

--> finish
UPDATE @schema@.fleet SET refreshed_at = coalesce($1, refreshed_at), announced = version
FROM (SELECT announced AS before FROM @schema@.fleet) AS last
RETURNING CASE WHEN version <> before THEN pg_notify((parse_ident($2))[1], '')::text END

--> failures
SELECT count(DISTINCT object), min(error) FROM @schema@.backlog
WHERE error IS NOT NULL AND ($1 IS NULL OR first_time < $1)

--> only_skipped
SELECT FROM @schema@.skipped WHERE NOT EXISTS (SELECT FROM @schema@.objects WHERE fixes > 0) LIMIT 1

--> numbers
SELECT number FROM @schema@.objects WHERE $2 OR id @equals@ $1 ORDER BY number

--> renumber
-- The object gets a new number, under which it has all but its chunks, strays and checkpoint.
WITH renumbered AS (
    UPDATE @schema@.objects SET number = DEFAULT, checkpoint = NULL WHERE number = $1 RETURNING number
), checkpoint AS (
    DELETE FROM @schema@.checkpoints WHERE object = $1
), backlog AS (
    UPDATE @schema@.backlog SET object = number FROM renumbered WHERE object = $1
), skipped AS (
    UPDATE @schema@.skipped SET object = number FROM renumbered WHERE object = $1
), timeline AS (
    UPDATE @schema@.timeline_rows SET object = number FROM renumbered WHERE object = $1
), kept AS (
    UPDATE @schema@.kept SET object = number FROM renumbered WHERE object = $1
)
SELECT number FROM renumbered

--> last_version
SELECT version FROM @schema@.fleet

--> forget_takers
UPDATE @schema@.removed_rows SET replaced_by = NULL WHERE version > $1
