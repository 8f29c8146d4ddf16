-- What a fleet has with the type of its ids, besides the functions of questions.sql. When that type
-- changes, attach drops all of them and makes them anew.
--
-- A view reads with its owner's rights, which pass by every policy. So each table in a view has the
-- condition hotspot_fleet_sees, which asks the policies on objects as the reader.

--> views
CREATE OR REPLACE VIEW visible_rows AS
SELECT o.id, r.kind, start_time, end_time, duration, r.fixes, silence, r.assumed, r.x, r.y, distance,
       max_speed, start_x, start_y, end_x, end_y, complete, key, r.settled,
       (SELECT point(x, y) FROM timeline_rows WHERE object = r.object AND start_time < r.start_time
        ORDER BY start_time DESC LIMIT 1) AS from_stop,
       (SELECT point(x, y) FROM timeline_rows WHERE object = r.object AND start_time > r.start_time
        ORDER BY start_time LIMIT 1) AS to_stop
FROM objects o JOIN timeline_rows r ON r.object = o.number
WHERE @hotspot@.hotspot_fleet_sees('objects'::regclass, o.number)
  AND @hotspot@.hotspot_fleet_sees('objects'::regclass, r.object);
COMMENT ON VIEW visible_rows IS 'internal: the rows of the timeline that the reader may see';

CREATE OR REPLACE VIEW latest AS
SELECT id,
       CASE WHEN now() > gap_from THEN 'gap' WHEN now() >= stop_from THEN 'stop' ELSE kind END AS kind,
       CASE WHEN now() > gap_from THEN seen_at WHEN now() >= stop_from THEN arrived_at ELSE since END AS since,
       seen_at, x, y, @srid@ AS srid,
       CASE WHEN now() > least(silent_from, gap_from)
            THEN make_interval(secs => date_part('epoch', now() - seen_at)) ELSE '0' END
       + CASE WHEN now() > gap_from THEN '0' WHEN now() >= stop_from THEN assumed_if_stopped
              ELSE assumed END::float8 * interval '1 microsecond' AS assumed,
       @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point(x, y)) AS site
FROM objects
WHERE seen_at IS NOT NULL AND @hotspot@.hotspot_fleet_sees('objects'::regclass, number);

CREATE OR REPLACE VIEW problems AS
SELECT o.id, p.problem, sum(p.rows)::bigint AS rows,
       min(p.first_time) AS first_time, max(p.last_time) AS last_time
FROM objects o JOIN (
    SELECT object, problem, rows, nullif(t, 'infinity'), nullif(t, 'infinity') FROM skipped
    UNION ALL
    SELECT object, 'stray fix'::text, 1::bigint, t, t FROM strays
    UNION ALL
    SELECT object, 'impossible jump'::text, jumps::bigint, first_jump, last_jump FROM chunks WHERE jumps > 0
    UNION ALL
    SELECT object, 'failed: ' || error, rows, first_time, last_time FROM backlog
    WHERE error IS NOT NULL
    UNION ALL
    SELECT object, 'rows gone'::text, rows, first_time, last_time FROM kept
) AS p (object, problem, rows, first_time, last_time) ON p.object = o.number
WHERE @hotspot@.hotspot_fleet_sees('objects'::regclass, o.number)
  AND @hotspot@.hotspot_fleet_sees('objects'::regclass, p.object)
GROUP BY o.id, p.problem;

CREATE OR REPLACE VIEW status AS
WITH own AS NOT MATERIALIZED (
    SELECT fixes FROM objects WHERE @hotspot@.hotspot_fleet_sees('objects'::regclass, number)
), due AS NOT MATERIALIZED (
    SELECT object, error FROM backlog WHERE @hotspot@.hotspot_fleet_sees('objects'::regclass, object)
)
SELECT (SELECT count(*) FROM own WHERE fixes > 0) AS objects,
       (SELECT coalesce(sum(fixes), 0)::bigint FROM own) AS fixes,
       (SELECT count(*) FROM changes WHERE @hotspot@.hotspot_fleet_sees('objects'::regclass, @object_of_change@))
       + (SELECT count(*) FROM rereads) + (SELECT count(*) FROM truncated) + (SELECT count(*) FROM due)
       + num_nulls(f.digest) AS pending,
       (SELECT count(DISTINCT object) FROM due WHERE error IS NOT NULL) AS failed,
       f.refreshed_at, f.archived_before, m.source,
       coalesce(m.id, f.id) AS id, coalesce(m.t, f.t) AS t,
       coalesce(m.x, f.x) AS x, coalesce(m.y, f.y) AS y,
       f.settings, CASE WHEN m.source IS NULL THEN f.filter ELSE m.filter END AS filter, f.t_in,
       f.max_speed, f.min_duration, f.max_absence, f.follow, f.assumed_after
FROM arguments f LEFT JOIN @hotspot@.hotspot_fleet_mapping('fleet'::regclass) m ON true;
COMMENT ON VIEW status IS 'the size of the fleet, the work that is left, and its arguments';

-- Each branch is one table, so the planner merges their indexes, and a LIMIT stops early.
CREATE OR REPLACE FUNCTION feed(after bigint DEFAULT 0)
RETURNS TABLE (
    version bigint, removed boolean, replaced_by bigint, id @id_type@, kind text, start_time timestamptz,
    end_time timestamptz, duration interval, fixes integer, x float8, y float8, srid integer,
    distance float8, silence interval, assumed interval, complete boolean, site text, key bigint,
    settled boolean
)
LANGUAGE sql STABLE PARALLEL RESTRICTED
BEGIN ATOMIC
    SELECT version, kind IS NULL, replaced_by,
           (SELECT id FROM objects WHERE number = object)::@id_type@, kind,
           start_time, end_time, duration, fixes::integer, x, y, srid, distance, silence, assumed,
           complete, @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point(x, y)), key, settled
    FROM (
        SELECT version, NULL::bigint AS replaced_by, key, object, kind, start_time, end_time, duration,
               fixes, x, y, @srid@ AS srid, distance, silence, assumed, complete, settled
        FROM timeline_rows
        UNION ALL
        SELECT version, replaced_by, key, NULL, NULL, NULL, NULL, NULL,
               NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
        FROM removed_rows
    ) AS changed
    WHERE version > coalesce(after, 0) ORDER BY version;
END;
COMMENT ON FUNCTION feed IS 'each row of the timeline that has changed since a version';

CREATE OR REPLACE FUNCTION verify(t0 timestamptz, t1 timestamptz)
RETURNS TABLE (id @id_base@, start_time timestamptz, end_time timestamptz) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT d.id::@id_base@, d.start_time, d.end_time
    FROM @hotspot@.hotspot_fleet_differences('fleet'::regclass, t0, t1) d;
END;
COMMENT ON FUNCTION verify IS 'where the fleet differs from its source';

CREATE OR REPLACE PROCEDURE forget(
    t0 timestamptz,
    t1 timestamptz,
    id @id_base@ DEFAULT NULL,
    everyone boolean DEFAULT false
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_erase('fleet'::regclass, t0, t1, everyone, ROW(id));
END;
COMMENT ON PROCEDURE forget IS 'erases archived fixes, with all that was derived from them';

--> views_of_rows
-- A combined fleet has them too, on the rows of all its parts. Only a stop has an x, and only a trip
-- a distance, which is quicker to test than the kind.
CREATE OR REPLACE VIEW timeline AS
SELECT id, kind, start_time, end_time, duration, fixes::integer, x, y, @srid@ AS srid, distance, silence,
       assumed, complete, @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point(x, y)) AS site, key, settled
FROM @rows@ r;

CREATE OR REPLACE VIEW stops AS
SELECT id, start_time, end_time, duration, fixes::integer, x, y, @srid@ AS srid, silence, assumed,
       complete, @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point(x, y)) AS site, key, settled
FROM @rows@ r WHERE x IS NOT NULL;

CREATE OR REPLACE VIEW trips AS
SELECT id, start_time, end_time, duration, fixes::integer, distance, max_speed,
       start_x, start_y, end_x, end_y, @srid@ AS srid, assumed, complete,
       @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, from_stop) AS from_site,
       @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, to_stop) AS to_site, key, settled
FROM @rows@ r WHERE distance IS NOT NULL;

--> drop_questions
SET LOCAL client_min_messages = warning;
DROP ROUTINE IF EXISTS within;
DROP ROUTINE tracks, longest_stay, timeline, summary, near, places, encounters, report, verify, forget,
    feed, visits, crossings, positions, longest_stay_by_period;
DROP VIEW timeline, stops, trips, latest, problems, status, visible_rows;

--> grants
-- The statements that give or take the rights that the views and routines of a fleet have now,
-- each with what it is about.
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
SELECT kind || name,
       format('%s %s %s ON %s %s %s %s %s', $2, privilege_type, columns, kind, name,
              CASE $2 WHEN 'GRANT' THEN 'TO' ELSE 'FROM' END,
              CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
              CASE WHEN $2 = 'REVOKE' THEN 'CASCADE' WHEN is_grantable THEN 'WITH GRANT OPTION' END)
FROM things, aclexplode(rights) WHERE grantee <> owner OR $2 = 'GRANT'
