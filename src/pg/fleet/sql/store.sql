-- Reading and writing what a fleet keeps of its objects. A statement is about the object $1, or
-- takes arrays with an element for each object or row.

--> objects
SELECT number, id, fixes, first_time, seen_at, x, y, kind, since, arrived_at, stop_from, gap_from,
       silent_from, checkpoint, settled
FROM @schema@.objects WHERE number = ANY ($1) ORDER BY number @lock@

--> save_objects
UPDATE @schema@.objects
SET (rules, fixes, first_time, seen_at, x, y, kind, since, arrived_at, stop_from, gap_from, checkpoint, settled,
     silent_from)
  = ($1, w.fixes, w.first_time, w.seen_at, w.x, w.y, w.kind, w.since, w.arrived_at, w.stop_from,
     w.gap_from, w.checkpoint, w.settled, w.silent_from)
FROM (SELECT unnest($2), unnest($3), unnest($4), unnest($5), unnest($6), unnest($7), unnest($8),
             unnest($9), unnest($10), unnest($11), unnest($12), unnest($13), unnest($14), unnest($15))
     AS w (object, fixes, first_time, seen_at, x, y, kind, since, arrived_at, stop_from, gap_from,
           checkpoint, settled, silent_from)
WHERE number = w.object

--> remove
DELETE FROM @schema@.@table@ r USING unnest($1, $2, $3) AS w (object, first, last)
WHERE r.object = w.object AND r.@time@ BETWEEN w.first AND w.last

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

--> add_chunks
INSERT INTO @schema@.chunks (object, start_time, end_time, fixes, has_gap, shelf, extent, mean,
                             longest_stay, sketch, traj, jumps, first_jump, last_jump, span)
SELECT unnest($1), unnest($2), unnest($3), unnest($4), unnest($5), unnest($6), unnest($7), unnest($8),
       unnest($9), unnest($10), unnest($11), unnest($12), unnest($13), unnest($14),
       tstzrange(unnest($2), unnest($3), '[]')

--> last_strays
SELECT w.position, t, x, y FROM unnest($1, $2) WITH ORDINALITY AS w (object, since, position)
JOIN @schema@.strays s ON s.object = w.object AND t >= w.since

--> nearest_strays
SELECT t, x, y FROM @schema@.strays WHERE object = $1 AND t @beyond@ $2 ORDER BY t @order@ LIMIT $3

--> add_strays
INSERT INTO @schema@.strays (object, t, x, y) SELECT unnest($1), unnest($2), unnest($3), unnest($4)

--> add_skipped
INSERT INTO @schema@.skipped (object, t, problem, rows) SELECT unnest($1), unnest($2), unnest($3), unnest($4)

--> nearest_rows
SELECT start_time FROM @schema@.timeline_rows
WHERE object = $1 AND start_time @beyond@ $2 ORDER BY start_time @order@ LIMIT $3

--> old_rows
-- The rows that start in each span, and with $4 the last one before it.
SELECT w.position, r.* FROM unnest($1, $2, $3) WITH ORDINALITY AS w (object, first, last, position), LATERAL (
    SELECT key, kind = 'stop', kind = 'trip', start_time, end_time, fixes, silence, assumed, settled, complete,
           x, y, distance, max_speed, start_x, start_y, end_x, end_y
    FROM @schema@.timeline_rows
    WHERE object = w.object AND start_time <= w.last AND start_time >= coalesce(
        (SELECT start_time FROM @schema@.timeline_rows WHERE $4 AND object = w.object AND start_time < w.first
         ORDER BY start_time DESC LIMIT 1), w.first)
    ORDER BY start_time OFFSET 0) AS r

--> take_versions
UPDATE @schema@.fleet SET version = version + $1 RETURNING version - $1

--> add_rows
INSERT INTO @schema@.timeline_rows (
    version, object, key, kind, start_time, end_time, duration, fixes, silence, assumed, settled, complete,
    x, y, distance, max_speed, start_x, start_y, end_x, end_y)
SELECT $1 + generate_series(1, cardinality($2)), unnest($2), unnest($3), unnest($4), unnest($5),
       unnest($6), unnest($7), unnest($8), unnest($9), unnest($10), unnest($11), unnest($12),
       unnest($13), unnest($14), unnest($15), unnest($16), unnest($17), unnest($18), unnest($19), unnest($20)

--> add_removed
INSERT INTO @schema@.removed_rows (version, key, replaced_by)
SELECT $1 + generate_series(1, cardinality($2)), unnest($2), unnest($3)

--> kept
SELECT w.position, first_time, last_time FROM unnest($1) WITH ORDINALITY AS w (object, position)
JOIN @schema@.kept k USING (object)

--> remove_kept
DELETE FROM @schema@.kept WHERE object = $1 AND first_time >= $2 AND last_time <= $3

--> add_kept
INSERT INTO @schema@.kept (object, first_time, last_time, rows) SELECT $1, unnest($2), unnest($3), unnest($4)
