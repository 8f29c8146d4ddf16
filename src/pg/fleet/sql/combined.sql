-- A combined fleet. It stores only its sites: its views and functions read the tables of its parts.

--> combined_schema
CREATE SCHEMA @schema@;
COMMENT ON SCHEMA @schema@ IS 'hotspot fleets that are asked as one';

--> checked
-- Rows of all parts. The first check reads each part's arguments, even if there is no row. The
-- second is a subquery so that all parts share what it remembers.
(SELECT * FROM (@rows@) AS part
 WHERE (SELECT @hotspot@.hotspot_fleet_apart(@parts@, ROW(NULL::integer)))
   AND (SELECT @hotspot@.hotspot_fleet_apart(@parts@, ROW(part.id))))

--> as_reader
-- A view would use its owner's user mapping for a foreign table. This function uses the reader's.
CREATE FUNCTION @name@() RETURNS SETOF @view@ LANGUAGE sql STABLE PARALLEL RESTRICTED
BEGIN ATOMIC
    SELECT * FROM @view@;
END;
GRANT EXECUTE ON FUNCTION @name@ TO PUBLIC;
COMMENT ON FUNCTION @name@ IS 'internal: a view of a part on another server';

--> part_objects
(SELECT id, @table@ AS fleet, number, @first_key@ + number AS key, first_time, seen_at
FROM @schema@.objects @order@)

--> part_candidates
-- The constant stays outside the grouping, which postgres_fdw sends to the part.
SELECT *, @table@ AS fleet FROM @candidates@ AS found

--> part_status
-- It leaves out the source, which is no relation on this server.
SELECT fixes, pending, failed, refreshed_at, archived_before, settings, max_speed, min_duration,
       max_absence, assumed_after
FROM @rows@

--> combined_views
CREATE VIEW latest AS
SELECT id, kind, since, seen_at, x, y, srid, assumed,
       @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point(x, y)) AS site
FROM @latest@ AS parts;

CREATE VIEW problems AS
SELECT id, problem, sum(rows)::bigint AS rows, min(first_time) AS first_time, max(last_time) AS last_time
FROM @problems@ AS parts GROUP BY id, problem;

-- The count checks the parts. The condition on it has it run whichever columns are read.
CREATE VIEW status AS
SELECT * FROM (SELECT count(*) AS objects FROM latest HAVING count(*) >= 0) AS counted, (
    SELECT sum(fixes)::bigint AS fixes, sum(pending)::bigint AS pending, sum(failed)::bigint AS failed,
           CASE WHEN count(refreshed_at) = count(*) THEN min(refreshed_at) END AS refreshed_at,
           CASE WHEN count(archived_before) = count(*) THEN min(archived_before) END AS archived_before,
           (array_agg(settings))[1] AS settings, min(max_speed) AS max_speed,
           min(min_duration) AS min_duration, min(max_absence) AS max_absence,
           min(assumed_after) AS assumed_after
    FROM (@statuses@) AS parts
) AS totals;
COMMENT ON VIEW status IS 'the totals of all parts, their oldest refresh, and their arguments';

--> part_ids
SELECT id, @position@ AS part FROM @schema@.objects WHERE seen_at IS NOT NULL @only@

--> only_id
AND id @equals@ $1

--> shared_id
SELECT pg_catalog.left(id::pg_catalog.text, 100), pg_catalog.min(part), pg_catalog.max(part)
FROM (@rows@) AS ids GROUP BY id HAVING pg_catalog.count(*) > 1 LIMIT 1
