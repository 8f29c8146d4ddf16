-- Reading and writing what a fleet keeps of its objects. A statement is about the object $1, or
-- takes arrays with an element for each object or row.

--> objects
SELECT number, id, fixes, first_time, seen_at, x, y, kind, since, arrived_at, stop_from, gap_from,
       silent_from, assumed, assumed_if_stopped, settled
FROM @schema@.objects WHERE number = ANY ($1) ORDER BY number @lock@

--> save_objects
UPDATE @schema@.objects o SET (@columns@) = ROW(w.*) FROM @rows@ WHERE o.number = w.number

--> checkpoints
-- It is a statement of its own, so that it sees the work of whoever held the objects' locks.
SELECT w.position, state FROM unnest($1) WITH ORDINALITY AS w (object, position)
JOIN @schema@.checkpoints USING (object)

--> save_checkpoints
WITH gone AS (DELETE FROM @schema@.checkpoints c USING @rows@ WHERE c.object = w.object AND w.state IS NULL)
INSERT INTO @schema@.checkpoints SELECT * FROM @rows@ WHERE state IS NOT NULL
ON CONFLICT (object) DO UPDATE SET state = excluded.state

--> insert
INSERT INTO @schema@.@table@ (@columns@) SELECT * FROM @rows@

--> remove
DELETE FROM @schema@.@table@ r USING @rows@
WHERE r.object = w.object AND r.@time@ BETWEEN w.first_time AND w.last_time

--> last_chunks
SELECT w.position, c.* FROM unnest($1, $2) WITH ORDINALITY AS w (object, since, position), LATERAL (
    SELECT start_time, longest_stay IS NOT NULL, traj FROM @schema@.chunks
    WHERE object = w.object AND start_time >= w.since ORDER BY start_time DESC LIMIT $3) AS c

--> nearest_chunks
SELECT start_time, longest_stay IS NOT NULL, traj FROM @schema@.chunks
WHERE object = $1 AND start_time @beyond@ $2 ORDER BY start_time @order@ LIMIT $3

--> nearest_moving_chunk
-- The condition is spelled so that it does not suit the index by stay, which has another order.
SELECT start_time, true, traj FROM @schema@.chunks
WHERE object = $1 AND start_time @beyond@ $2 AND num_nulls(longest_stay) = 0
ORDER BY start_time @order@ LIMIT $3

--> last_strays
SELECT w.position, t, x, y FROM unnest($1, $2) WITH ORDINALITY AS w (object, since, position)
JOIN @schema@.strays s ON s.object = w.object AND t >= w.since

--> nearest_strays
SELECT t, x, y FROM @schema@.strays WHERE object = $1 AND t @beyond@ $2 ORDER BY t @order@ LIMIT $3

--> nearest_rows
SELECT start_time FROM @schema@.timeline_rows
WHERE object = $1 AND start_time @beyond@ $2 ORDER BY start_time @order@ LIMIT $3

--> old_rows
-- The rows that start in each span, and the last one before it if that may settle.
SELECT w.object, r.* FROM @rows@, LATERAL (
    SELECT key, kind, start_time, end_time, fixes, silence, assumed, settled, complete,
           x, y, distance, max_speed, start_x, start_y, end_x, end_y
    FROM @schema@.timeline_rows
    WHERE object = w.object AND start_time <= w.last_time AND start_time >= coalesce(
        (SELECT start_time FROM @schema@.timeline_rows WHERE settles AND object = w.object AND start_time < w.first_time
         ORDER BY start_time DESC LIMIT 1), w.first_time) OFFSET 0) AS r

--> take_versions
UPDATE @schema@.fleet SET version = version + $1 RETURNING version - $1 + 1

--> kept
SELECT w.position, first_time, last_time FROM unnest($1) WITH ORDINALITY AS w (object, position)
JOIN @schema@.kept k USING (object)

--> remove_within
DELETE FROM @schema@.@table@ WHERE object = $1 AND first_time >= $2 AND last_time <= $3
