-- Every view and routine of a fleet that has the type of its ids. When that type changes, attach
-- drops them and runs this again, with the fleet's schema as the search_path.
--
-- The functions are SQL, STABLE and BEGIN ATOMIC, without STRICT or SET, so that the server inlines
-- them and a condition on id reaches the index of the objects. The call with NULL for the object
-- runs once, and only checks the arguments.

--> questions
CREATE VIEW timeline AS
SELECT o.id, r.kind, r.start_time, r.end_time, r.duration, r.fixes::integer, r.x, r.y,
       @srid@ AS srid, r.distance, r.silence, r.assumed
FROM objects o JOIN timeline_rows r ON r.object = o.number;
COMMENT ON VIEW timeline IS 'stops, trips and gaps that meet end to end';

CREATE VIEW stops AS
SELECT o.id, r.start_time, r.end_time, r.duration, r.fixes::integer, r.x, r.y, @srid@ AS srid,
       r.silence, r.assumed
FROM objects o JOIN timeline_rows r ON r.object = o.number
WHERE r.kind = 'stop';
COMMENT ON VIEW stops IS 'each stop, from arrival to departure';

CREATE VIEW trips AS
SELECT o.id, r.start_time, r.end_time, r.duration, r.fixes::integer, r.distance, r.max_speed,
       r.start_x, r.start_y, r.end_x, r.end_y, @srid@ AS srid, r.assumed
FROM objects o JOIN timeline_rows r ON r.object = o.number
WHERE r.kind = 'trip';
COMMENT ON VIEW trips IS 'each trip, from departure to arrival';

CREATE VIEW latest AS
SELECT id,
       CASE WHEN now() > gap_from THEN 'gap' WHEN now() >= stop_from THEN 'stop' ELSE kind END AS kind,
       CASE WHEN now() > gap_from THEN seen_at WHEN now() >= stop_from THEN arrived_at ELSE since END AS since,
       seen_at, x, y, @srid@ AS srid
FROM objects
WHERE seen_at IS NOT NULL;
COMMENT ON VIEW latest IS 'the state of each object now, and its last fix';

CREATE VIEW problems AS
SELECT o.id, p.problem, sum(p.rows)::bigint AS rows,
       min(p.first_time) AS first_time, max(p.last_time) AS last_time
FROM objects o JOIN (
    SELECT object, problem, rows, nullif(t, 'infinity'), nullif(t, 'infinity') FROM skipped
    UNION ALL
    SELECT object, 'stray fix', 1, t, t FROM strays
    UNION ALL
    SELECT object, 'failed: ' || error, rows, first_time, last_time FROM backlog
    WHERE error IS NOT NULL
) AS p (object, problem, rows, first_time, last_time) ON p.object = o.number
GROUP BY o.id, p.problem;
COMMENT ON VIEW problems IS 'the rows that were skipped, are strays or failed, and why';

CREATE FUNCTION tracks(t0 timestamptz DEFAULT '-infinity', t1 timestamptz DEFAULT 'infinity')
RETURNS TABLE (id @id_type@, traj @hotspot@.trajectory) LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT o.id, part.traj
    FROM objects o, @hotspot@.hotspot_fleet_track('fleet', o.number, t0, t1) AS part (traj)
    WHERE o.first_time <= t1 AND o.seen_at >= t0
      AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_track('fleet', NULL, t0, t1));
END;
COMMENT ON FUNCTION tracks IS 'the slice of each whole track that has a position in a window';

CREATE FUNCTION longest_stay(
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    side float8 DEFAULT NULL
)
RETURNS TABLE (
    id @id_type@, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, min_x float8, min_y float8, max_x float8, max_y float8, srid integer
)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT o.id, stay.*
    FROM objects o,
         @hotspot@.hotspot_fleet_longest_stay('fleet', o.number, o.first_time, o.seen_at, t0, t1, side) stay
    WHERE o.first_time <= t1 AND o.seen_at >= t0
      AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_longest_stay('fleet', NULL, NULL, NULL, t0, t1, side));
END;
COMMENT ON FUNCTION longest_stay IS 'the longest unbroken stay of each object in a square';

CREATE FUNCTION timeline(t0 timestamptz DEFAULT '-infinity', t1 timestamptz DEFAULT 'infinity')
RETURNS TABLE (
    id @id_type@, kind text, start_time timestamptz, end_time timestamptz, duration interval,
    fixes integer, x float8, y float8, srid integer, distance float8, silence interval, assumed interval
)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT o.id, part.*
    FROM objects o, @hotspot@.hotspot_fleet_timeline('fleet', o.number, o.first_time, o.seen_at, t0, t1) part
    WHERE o.first_time <= t1 AND o.seen_at >= t0
      AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_timeline('fleet', NULL, NULL, NULL, t0, t1));
END;
COMMENT ON FUNCTION timeline IS 'the stops, trips and gaps that fill a window';

CREATE FUNCTION summary(
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    period text DEFAULT 'day',
    zone text DEFAULT current_setting('TimeZone'::text)
)
RETURNS TABLE (
    id @id_type@, period_start timestamptz, period_end timestamptz, stops integer, trips integer,
    distance float8, max_speed float8, stop_duration interval, trip_duration interval,
    gap_duration interval, assumed interval, first_departure timestamptz, last_arrival timestamptz
)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT o.id, totals.*
    FROM objects o,
         @hotspot@.hotspot_fleet_summary('fleet', o.number, o.first_time, o.seen_at, t0, t1, period, zone) totals
    WHERE o.first_time <= t1 AND o.seen_at >= t0
      AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_summary('fleet', NULL, NULL, NULL, t0, t1, period, zone));
END;
COMMENT ON FUNCTION summary IS 'the totals of each object for each hour, day, week, month, quarter or year';

-- The index of the chunks finds those that may meet the circle. Only those whose sketch agrees
-- are opened.
CREATE FUNCTION near(
    x float8,
    y float8,
    radius float8,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes'
)
RETURNS TABLE (
    id @id_type@, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    assumed interval
)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT found.id, visit.*
    FROM (SELECT o.id, o.number, array_agg(c.start_time) AS starts, array_agg(c.end_time) AS ends
          FROM chunks c JOIN objects o ON o.number = c.object
          WHERE tstzrange(c.start_time, c.end_time, '[]')
                && @hotspot@.hotspot_fleet_reach(t0, t1, min_duration, max_absence)
            AND c.extent && @hotspot@.hotspot_fleet_circle_box(@srid@, near.x, near.y, radius)
            AND @hotspot@.hotspot_fleet_may_meet(
                    c.start_time, c.end_time, c.extent, c.sketch,
                    @hotspot@.hotspot_fleet_reach(t0, t1, min_duration, max_absence),
                    @hotspot@.hotspot_fleet_circle_box(@srid@, near.x, near.y, radius))
          GROUP BY o.number, o.id) found,
         @hotspot@.hotspot_fleet_near('fleet', found.number, found.starts, found.ends, near.x, near.y, radius,
                                      t0, t1, min_duration, max_absence) visit;
END;
COMMENT ON FUNCTION near IS 'each visit of an object to a circle, joined over short absences';

CREATE FUNCTION places(
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    max_count integer DEFAULT 10,
    side float8 DEFAULT NULL
)
RETURNS TABLE (
    rank integer, first_time timestamptz, last_time timestamptz, total_duration interval,
    visits integer, x float8, y float8, min_x float8, min_y float8, max_x float8, max_y float8,
    srid integer, objects integer, assumed interval
)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT p.rank, (p.place).*, p.objects, p.assumed
    FROM @hotspot@.hotspot_fleet_places('fleet', t0, t1, max_count, side) p;
END;
COMMENT ON FUNCTION places IS 'the squares with the most stop time of all objects, busiest first';

CREATE FUNCTION report(
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    zone text DEFAULT pg_catalog.current_setting('TimeZone'::text),
    title text DEFAULT NULL,
    tiles text DEFAULT NULL,
    ids @id_array@ DEFAULT NULL
)
RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_report('fleet', t0, t1, zone, title, tiles, ids);
END;
COMMENT ON FUNCTION report IS 'one HTML page about the objects in a window';

CREATE FUNCTION verify(t0 timestamptz, t1 timestamptz)
RETURNS TABLE (id @id_base@, start_time timestamptz, end_time timestamptz) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM @hotspot@.hotspot_fleet_verify('fleet', t0, t1, NULL::@id_base@);
END;
COMMENT ON FUNCTION verify IS 'where the fleet differs from the source, archive aside';

CREATE PROCEDURE forget(
    t0 timestamptz,
    t1 timestamptz,
    id @id_base@ DEFAULT NULL,
    everyone boolean DEFAULT false
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_forget('fleet', t0, t1, everyone, id);
END;
COMMENT ON PROCEDURE forget IS 'erases archived fixes, with all that was derived from them';

--> drop_questions
SET LOCAL client_min_messages = warning;
DROP ROUTINE IF EXISTS within;
DROP ROUTINE tracks, longest_stay, timeline, summary, near, places, encounters, report, verify, forget;
DROP VIEW timeline, stops, trips, latest, problems;

--> grants
-- The statements that give the views and routines of a fleet the rights that they have now.
WITH things (kind, name, columns, rights, owner) AS (
    SELECT 'TABLE', oid::regclass::text, '', coalesce(relacl, acldefault('r', relowner)), relowner
    FROM pg_class WHERE relnamespace = $1::regnamespace AND relkind = 'v' AND relname <> 'mapping'
    UNION ALL
    SELECT 'TABLE', c.oid::regclass::text, format('(%I)', attname), attacl, relowner
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
    WHERE relnamespace = $1::regnamespace AND relkind = 'v' AND attacl IS NOT NULL
    UNION ALL
    SELECT 'ROUTINE', oid::regproc::text, '', coalesce(proacl, acldefault('f', proowner)), proowner
    FROM pg_proc p WHERE pronamespace = $1::regnamespace
    AND NOT EXISTS (SELECT FROM pg_proc twin WHERE (twin.pronamespace, twin.proname) = (p.pronamespace, p.proname)
                                               AND twin.oid <> p.oid)
)
SELECT format('%s %s %s ON %s %s %s %s %s', $2, privilege_type, columns, kind, name,
              CASE $2 WHEN 'GRANT' THEN 'TO' ELSE 'FROM' END,
              CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
              CASE WHEN $2 = 'REVOKE' THEN 'CASCADE' WHEN is_grantable THEN 'WITH GRANT OPTION' END)
FROM things, aclexplode(rights) WHERE grantee <> owner
