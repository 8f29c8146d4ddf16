-- Reading and writing what a fleet keeps of the object $1.

--> object
SELECT id, fixes, first_time, seen_at, x, y, kind, since, arrived_at, stop_from, gap_from, checkpoint
FROM @schema@.objects WHERE number = $1 @lock@

--> save_object
UPDATE @schema@.objects
SET (fixes, first_time, seen_at, x, y, kind, since, arrived_at, stop_from, gap_from, checkpoint, rules)
  = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)
WHERE number = $1

--> chunks_forward
SELECT traj FROM @schema@.chunks WHERE object = $1 AND start_time >= $2 ORDER BY start_time LIMIT $3

--> chunks_backward
SELECT traj FROM @schema@.chunks WHERE object = $1 AND start_time < $2 ORDER BY start_time DESC LIMIT $3

--> moving_chunk_forward
-- The condition is spelled so that it does not suit the index by stay, which has another order.
SELECT traj FROM @schema@.chunks WHERE object = $1 AND start_time >= $2 AND num_nulls(longest_stay) = 0
ORDER BY start_time LIMIT $3

--> moving_chunk_backward
SELECT traj FROM @schema@.chunks WHERE object = $1 AND start_time < $2 AND num_nulls(longest_stay) = 0
ORDER BY start_time DESC LIMIT $3

--> remove_chunks
DELETE FROM @schema@.chunks WHERE object = $1 AND start_time BETWEEN $2 AND $3

--> add_chunks
INSERT INTO @schema@.chunks (object, start_time, end_time, fixes, has_gap, shelf, extent, mean,
                             distance, max_speed, silence, assumed, longest_stay, sketch, traj, span)
SELECT $1, unnest($2), unnest($3), unnest($4), unnest($5), unnest($6), unnest($7), unnest($8),
       unnest($9), unnest($10), unnest($11), unnest($12), unnest($13), unnest($14), unnest($15),
       tstzrange(unnest($2), unnest($3), '[]')

--> strays_forward
SELECT t, x, y FROM @schema@.strays WHERE object = $1 AND t >= $2 ORDER BY t LIMIT $3

--> strays_backward
SELECT t, x, y FROM @schema@.strays WHERE object = $1 AND t < $2 ORDER BY t DESC LIMIT $3

--> remove_strays
DELETE FROM @schema@.strays WHERE object = $1 AND t BETWEEN $2 AND $3

--> add_stray
INSERT INTO @schema@.strays (object, t, x, y) VALUES ($1, $2, $3, $4)

--> row_start_before
SELECT start_time FROM @schema@.timeline_rows WHERE object = $1 AND start_time < $2
ORDER BY start_time DESC LIMIT 1

--> remove_rows
DELETE FROM @schema@.timeline_rows WHERE object = $1 AND start_time BETWEEN $2 AND $3

--> add_rows
INSERT INTO @schema@.timeline_rows (object, kind, start_time, end_time, duration, fixes, silence,
                                    assumed, x, y, distance, max_speed, start_x, start_y, end_x, end_y)
SELECT $1, unnest($2), unnest($3), unnest($4), unnest($5), unnest($6), unnest($7), unnest($8),
       unnest($9), unnest($10), unnest($11), unnest($12), unnest($13), unnest($14), unnest($15),
       unnest($16)

--> remove_skipped
DELETE FROM @schema@.skipped WHERE object = $1 AND t BETWEEN $2 AND $3

--> add_skipped
INSERT INTO @schema@.skipped (object, t, problem, rows) VALUES ($1, $2, $3, $4)
