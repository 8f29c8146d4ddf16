-- What the report asks. It uses only the views and functions that users have, so the page cannot
-- disagree with them.

--> report_fleet
SELECT (parse_ident($1))[1], settings, assumed_after, now(), refreshed_at, pending > 0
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

--> report_first_time
SELECT min(start_time) FROM (
    SELECT start_time FROM @schema@.timeline WHERE $1 IS NULL
    UNION ALL
    SELECT start_time FROM @schema@.timeline WHERE id @equals@ ANY (SELECT unnest($1)::@id_base@)
) AS shown

--> report_places
SELECT x, y, total_duration, assumed, visits::bigint, objects::bigint
FROM @schema@.places($1, $2, $3) ORDER BY rank

--> report_summary
SELECT period_start, period_end, stops::bigint, distance, trip_duration, stop_duration, assumed,
       first_departure, last_arrival
FROM @schema@.summary($2, $3, $4, $5) WHERE id @equals@ $1 ORDER BY period_start

--> report_timeline
SELECT kind = 'stop', kind = 'trip', start_time, end_time, fixes::bigint, x, y, distance, silence,
       assumed
FROM @schema@.timeline($2, $3) WHERE id @equals@ $1 ORDER BY start_time

--> report_state
SELECT bool_or(kind = 'stop'), bool_or(kind = 'trip') FROM @schema@.timeline($2, $3)
WHERE id @equals@ $1

--> report_track
SELECT traj FROM @schema@.tracks($2, $3) WHERE id @equals@ $1

--> report_sites
SELECT @hotspot@.hotspot_fleet_site($1::regclass, $2, point[0], point[1])
FROM unnest($3) WITH ORDINALITY AS asked (point, number) ORDER BY number
