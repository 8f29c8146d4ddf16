-- What the questions read of the object $1. The chunks or rows over the span from $2 to $3 are the
-- last that starts at or before $2, and those after it that start up to $3. The start is a
-- subquery of its own, since postgres_fdw sends its value to a part, but would not send COALESCE.
-- They run with the caller's search_path, so a built-in that takes any type is named with its schema.

--> chunks_over
SELECT start_time, end_time, fixes::integer, extent, mean, has_gap, longest_stay, traj
FROM @schema@.chunks
WHERE object = $1 AND start_time <= $3 AND start_time >= (SELECT coalesce(
    (SELECT start_time FROM @schema@.chunks WHERE object = $1 AND start_time <= $2
     ORDER BY start_time DESC LIMIT 1), $2))
ORDER BY start_time

--> strays_in
SELECT t, x, y FROM @schema@.strays WHERE object = $1 AND t BETWEEN $2 AND $3 ORDER BY t

--> rows_over
SELECT kind = 'stop', kind = 'trip', start_time, end_time, fixes, silence, assumed, x, y, distance,
       max_speed, complete
FROM @schema@.timeline_rows
WHERE object = $1 AND start_time <= $3 AND start_time >= (SELECT coalesce(
    (SELECT start_time FROM @schema@.timeline_rows WHERE object = $1 AND start_time <= $2
     ORDER BY start_time DESC LIMIT 1), $2))
ORDER BY start_time LIMIT $4

--> keys_over
SELECT start_time, end_time, key, settled FROM @schema@.timeline_rows
WHERE object = $1 AND start_time <= $3 AND start_time >= (SELECT coalesce(
    (SELECT start_time FROM @schema@.timeline_rows WHERE object = $1 AND start_time <= $2
     ORDER BY start_time DESC LIMIT 1), $2))
ORDER BY start_time

--> bounds_over
SELECT start_time, end_time, longest_stay
FROM @schema@.chunks
WHERE object = $1 AND longest_stay >= $4 AND start_time <= $3 AND start_time >= (SELECT coalesce(
    (SELECT start_time FROM @schema@.chunks WHERE object = $1 AND start_time <= $2
     ORDER BY start_time DESC LIMIT 1), $2))
ORDER BY longest_stay DESC, start_time LIMIT $5

--> last_moving
-- The condition is spelled so that it does not suit the index by stay, which has another order.
SELECT start_time, end_time FROM @schema@.chunks
WHERE object = $1 AND start_time BETWEEN $2 AND $3 AND pg_catalog.num_nulls(longest_stay) = 0
ORDER BY start_time DESC LIMIT 1

--> objects_between
SELECT number, first_time, seen_at FROM @schema@.objects WHERE first_time <= $2 AND seen_at >= $1
ORDER BY number

--> visible_object
SELECT number FROM @schema@.objects WHERE number OPERATOR(pg_catalog.=) $1

--> visible_objects
SELECT number FROM @schema@.objects
