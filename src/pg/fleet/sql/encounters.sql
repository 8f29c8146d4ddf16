-- A fleet's encounters: the function, and how it reads the chunks.

--> encounters
CREATE OR REPLACE FUNCTION encounters(
    distance float8,
    @window@,
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    max_silence interval DEFAULT NULL,
    ids @id_array@ DEFAULT NULL
)
RETURNS TABLE (
    id @id_type@, other_id @id_type@, start_time timestamptz, end_time timestamptz,
    duration interval, min_distance float8, closest_time timestamptz, x float8, y float8,
    srid integer, assumed interval
)
LANGUAGE sql STABLE PARALLEL RESTRICTED
BEGIN ATOMIC
    SELECT CASE WHEN e.is_directed OR a.id @less@ b.id::@id_base@ THEN a.id ELSE b.id END::@id_type@,
           CASE WHEN e.is_directed OR a.id @less@ b.id::@id_base@ THEN b.id ELSE a.id END::@id_type@,
           e.start_time, e.end_time, e.duration, e.min_distance, e.closest_time, e.x, e.y, e.srid,
           e.assumed
    FROM @hotspot@.hotspot_fleet_encounters(
             @parts@,
             CASE WHEN ids IS NOT NULL THEN ARRAY(
                 SELECT o.@key@::bigint FROM @objects@ o
                 WHERE o.id @equals@ ANY (SELECT unnest(ids)::@id_base@)
             ) END,
             distance, t0, t1, min_duration, max_absence, max_silence
         ) e
    JOIN @objects@ a ON a.@key@ = e.one
    JOIN @objects@ b ON b.@key@ = e.other;
END;
COMMENT ON FUNCTION encounters IS 'each time that two objects were within a distance of each other';

--> chunk_starts
SELECT start_time FROM @schema@.visible_chunks
WHERE span OPERATOR(pg_catalog.&&) $1
ORDER BY start_time

--> chunks_during
SELECT object, @value@ FROM @schema@.visible_chunks
WHERE span OPERATOR(pg_catalog.&&) $1
-- It is spelled so that it does not suit the primary key, which would be read whole.
  AND pg_catalog.timestamptz_ge(start_time, $2)

--> chunks_near
SELECT object, @value@ FROM @schema@.visible_chunks
WHERE span OPERATOR(pg_catalog.&&) $1
  AND extent && $2
