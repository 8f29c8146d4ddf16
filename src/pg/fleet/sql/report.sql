-- What the report asks, besides each object's timeline, summary and track.

--> report_fleet
SELECT (parse_ident($1))[1], now(), refreshed_at, pending > 0
FROM @schema@.status

--> report_objects
-- A row for each object's last fix, and one for each of its problems that may touch the window.
-- An id is cut to little more than the page shows. OFFSET 0 has each chosen id looked up.
WITH r (id, first_time, last_time, problem, rows, x, y, kind) AS NOT MATERIALIZED (
    SELECT id, seen_at, seen_at, NULL, NULL, x, y, kind FROM @schema@.latest
    UNION ALL
    SELECT id, first_time, last_time, left(problem, 1000), rows, NULL, NULL, NULL
    FROM @schema@.problems WHERE (first_time <= $2 AND last_time >= $1) IS NOT false
)
SELECT dense_rank() OVER (ORDER BY id), id, left(id::text, 1000), first_time, last_time,
       problem, rows, x, y, kind = 'stop'
FROM (
    SELECT * FROM r WHERE $3 IS NULL
    UNION ALL
    SELECT found.* FROM (SELECT DISTINCT unnest($3)::@id_base@) AS chosen (id),
         LATERAL (SELECT * FROM r WHERE r.id @equals@ chosen.id OFFSET 0) AS found
) AS shown
ORDER BY id, problem

--> report_tracks
SELECT id, number, first_time, seen_at FROM @schema@.objects WHERE seen_at IS NOT NULL AND $1 IS NULL
UNION ALL
SELECT id, number, first_time, seen_at FROM @schema@.objects
WHERE seen_at IS NOT NULL AND $1 IS NOT NULL AND id @equals@ ANY (SELECT unnest($1)::@id_base@)

--> report_sites
SELECT @hotspot@.hotspot_fleet_site($1::regclass, $2, point)
FROM unnest($3) WITH ORDINALITY AS asked (point, number) ORDER BY number
