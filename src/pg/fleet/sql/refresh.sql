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

--> hold_writers
-- It waits for the writers that have logged a change, and holds up the others.
LOCK TABLE @schema@.changes IN SHARE MODE

--> setup
-- A later layout may have other columns, but will start with the same.
SELECT * FROM @schema@.arguments

--> one_row
WITH best AS (
    SELECT row_id FROM @schema@.fleet ORDER BY archived_before DESC NULLS LAST, ticket DESC, row_id LIMIT 1
), others AS (
    DELETE FROM @schema@.fleet WHERE row_id <> (TABLE best)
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
SELECT to_regclass(source)::oid, id, t, x, y, filter FROM @schema@.arguments

--> set_mapping
UPDATE @schema@.fleet SET (source, id, t, x, y, filter, t_in, follow) = ($1, $2, $3, $4, $5, $6, $7, $8)
WHERE (source, id, t, x, y, filter, t_in, follow) IS DISTINCT FROM ($1, $2, $3, $4, $5, $6, $7, $8)

--> set_archived
UPDATE @schema@.fleet SET archived_before = greatest(archived_before, $1)

--> next_ticket
UPDATE @schema@.fleet SET ticket = ticket + 1, digest = '' RETURNING ticket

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

--> take
-- Moves up to $1 changes to the backlog, and counts them. Those that lie close together become one.
-- Reading a little more costs less than another step, but erasing keeps near what was touched.
WITH taken AS (
    DELETE FROM @schema@.changes
    WHERE ctid = ANY (ARRAY(SELECT ctid FROM @schema@.changes LIMIT $1))
    RETURNING *, CASE WHEN erases THEN interval '1 minute' ELSE interval '3 hours' END AS margin
), merged AS (
    SELECT id, erases, margin, bool_or(first_time IS NULL) AS has_timeless,
           range_agg(tstzrange(first_time, last_time + margin)) FILTER (WHERE first_time IS NOT NULL) AS times,
           (SELECT number FROM @schema@.objects o WHERE o.id @equals@ taken.id::@id_base@ LIMIT 1) AS number
    FROM taken GROUP BY id, erases, margin
), nameless AS (
    INSERT INTO @schema@.objects (number, id)
    SELECT 0, id FROM merged WHERE id IS NULL LIMIT 1 ON CONFLICT DO NOTHING
), added AS (
    INSERT INTO @schema@.objects (id)
    SELECT DISTINCT id FROM merged WHERE number IS NULL AND NOT id IS NULL ORDER BY id
    RETURNING number, id
), queued AS (
    INSERT INTO @schema@.backlog (object, first_time, last_time, erases, ticket)
    SELECT coalesce(m.number, a.number, 0), lower(span), upper(span) - margin, erases, $2
    FROM merged m LEFT JOIN added a ON a.id @equals@ m.id::@id_base@,
         LATERAL (SELECT unnest(times) UNION ALL SELECT NULL WHERE has_timeless) AS spans (span)
)
SELECT count(*) FROM taken

--> due_objects
SELECT number FROM @schema@.objects
WHERE number IN (SELECT object FROM @schema@.backlog WHERE ticket <= $1) ORDER BY number

--> take_backlog
WITH taken AS (
    DELETE FROM @schema@.backlog
    WHERE ctid = ANY (ARRAY(SELECT ctid FROM @schema@.backlog WHERE object = $1 AND ticket <= $2 LIMIT $3))
    RETURNING first_time, last_time, erases, ticket
)
SELECT first_time, last_time, bool_or(erases), min(ticket), count(*) FROM taken
GROUP BY 1, 2 ORDER BY 1 DESC, 2

--> alike
-- Those of the objects $5 that have an entry which starts between $2 and $3, and lasts until $4.
SELECT DISTINCT object FROM @schema@.backlog
WHERE object = ANY ($5) AND ticket <= $1 AND error IS NULL
  AND first_time BETWEEN $2 AND $3 AND last_time >= $4
ORDER BY object

--> take_alike
DELETE FROM @schema@.backlog WHERE ctid = (
    SELECT ctid FROM @schema@.backlog
    WHERE object = $5 AND ticket <= $1 AND error IS NULL
      AND first_time BETWEEN $2 AND $3 AND last_time >= $4
    LIMIT 1)
RETURNING first_time, last_time, erases, ticket

--> add_backlog
INSERT INTO @schema@.backlog VALUES ($1, $2, $3, $4, $5, $6, $7)

--> finish
WITH gone AS (
    DELETE FROM @schema@.objects o WHERE fixes = 0
    AND NOT EXISTS (SELECT FROM @schema@.backlog WHERE object = o.number)
    AND NOT EXISTS (SELECT FROM @schema@.skipped WHERE object = o.number)
    AND NOT EXISTS (SELECT FROM @schema@.strays WHERE object = o.number)
)
UPDATE @schema@.fleet SET refreshed_at = coalesce($1, refreshed_at)

--> failures
SELECT count(DISTINCT object), min(error) FROM @schema@.backlog WHERE error IS NOT NULL

--> numbers
SELECT number FROM @schema@.objects WHERE $2 OR id @equals@ $1 ORDER BY number

--> renumber
-- The object gets an empty track under a new number, and keeps what is noted of its source.
WITH renumbered AS (
    UPDATE @schema@.objects SET number = DEFAULT WHERE number = $1 RETURNING number
), backlog AS (
    UPDATE @schema@.backlog SET object = number FROM renumbered WHERE object = $1
), skipped AS (
    UPDATE @schema@.skipped SET object = number FROM renumbered WHERE object = $1
), kept AS (
    UPDATE @schema@.kept SET object = number FROM renumbered WHERE object = $1
)
SELECT number FROM renumbered

--> forget_backlog
DELETE FROM @schema@.backlog WHERE object = $1 AND first_time >= $2 AND last_time <= $3
