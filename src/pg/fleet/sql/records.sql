-- What the questions read of the object $1, in the span from $2 to $3, and at most $4 rows of it. The
-- chunks or rows over a span are the last that starts at or before $2, and those after it that start
-- up to $3. That start is a subquery of its own, since postgres_fdw sends its value to a part, but
-- would not send COALESCE. A statement that reads ahead takes the objects from $1 to before $5, and has
-- the span as a range in $6 too.
--
-- They run with the caller's search_path, so a built-in that takes any type is named with its schema.

--> records_back
SELECT @columns@ FROM @schema@.@table@ WHERE object = $1 AND @start@ <= $3 ORDER BY @start@ DESC LIMIT $4

--> records_over
SELECT @columns@ FROM @schema@.@table@
WHERE object = $1 AND @start@ <= $3 AND @start@ >= (SELECT coalesce(
    (SELECT @start@ FROM @schema@.@table@ WHERE object = $1 AND @start@ <= $2
     ORDER BY @start@ DESC LIMIT 1), $2))
ORDER BY @start@ LIMIT $4

--> chunks_ahead
SELECT @columns@ FROM @schema@.visible_chunks
WHERE object >= $1 AND object < $5 AND start_time <= $3 AND span OPERATOR(pg_catalog.&&) $6
ORDER BY object LIMIT $4

--> chunks_ahead_in
SELECT @columns@ FROM @schema@.visible_chunks
WHERE object >= $1 AND object < $5 AND span OPERATOR(pg_catalog.&&) $6 AND extent && $7
  AND @hotspot@.hotspot_fleet_may_meet(start_time, end_time, extent, sketch, $6, $7)
ORDER BY object LIMIT $4

--> rows_ahead
SELECT @columns@ FROM @schema@.rows_of_chunks
WHERE object >= $1 AND object < $5 AND chunk_span OPERATOR(pg_catalog.&&) $6
  AND start_time <= $3 AND end_time >= $2 AND (start_time >= chunk_start OR chunk_start <= $2)
ORDER BY object LIMIT $4

--> strays_ahead
SELECT @columns@ FROM @schema@.strays WHERE object >= $1 AND object < $5 AND t BETWEEN $2 AND $3
ORDER BY object LIMIT $4

--> bounds_over
SELECT start_time, end_time, longest_stay
FROM @schema@.chunks
WHERE object = $1 AND longest_stay >= $5 AND start_time <= $3 AND start_time >= (SELECT coalesce(
    (SELECT start_time FROM @schema@.chunks WHERE object = $1 AND start_time <= $2
     ORDER BY start_time DESC LIMIT 1), $2))
ORDER BY longest_stay DESC, start_time LIMIT $4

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
