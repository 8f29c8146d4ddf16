-- What a fleet has with the type of its ids, besides the functions of questions.sql. When that type
-- changes, attach drops all of them and makes them anew.

--> views
CREATE VIEW timeline AS
SELECT o.id, r.kind, r.start_time, r.end_time, r.duration, r.fixes::integer, r.x, r.y,
       @srid@ AS srid, r.distance, r.silence, r.assumed
FROM objects o JOIN timeline_rows r ON r.object = o.number;

CREATE VIEW stops AS
SELECT o.id, r.start_time, r.end_time, r.duration, r.fixes::integer, r.x, r.y, @srid@ AS srid,
       r.silence, r.assumed
FROM objects o JOIN timeline_rows r ON r.object = o.number
WHERE r.kind = 'stop';

CREATE VIEW trips AS
SELECT o.id, r.start_time, r.end_time, r.duration, r.fixes::integer, r.distance, r.max_speed,
       r.start_x, r.start_y, r.end_x, r.end_y, @srid@ AS srid, r.assumed
FROM objects o JOIN timeline_rows r ON r.object = o.number
WHERE r.kind = 'trip';

CREATE VIEW latest AS
SELECT id,
       CASE WHEN now() > gap_from THEN 'gap' WHEN now() >= stop_from THEN 'stop' ELSE kind END AS kind,
       CASE WHEN now() > gap_from THEN seen_at WHEN now() >= stop_from THEN arrived_at ELSE since END AS since,
       seen_at, x, y, @srid@ AS srid
FROM objects
WHERE seen_at IS NOT NULL;

CREATE VIEW problems AS
SELECT o.id, p.problem, sum(p.rows)::bigint AS rows,
       min(p.first_time) AS first_time, max(p.last_time) AS last_time
FROM objects o JOIN (
    SELECT object, problem, rows, nullif(t, 'infinity'), nullif(t, 'infinity') FROM skipped
    UNION ALL
    SELECT object, 'stray fix'::text, 1::bigint, t, t FROM strays
    UNION ALL
    SELECT object, 'failed: ' || error, rows, first_time, last_time FROM backlog
    WHERE error IS NOT NULL
) AS p (object, problem, rows, first_time, last_time) ON p.object = o.number
GROUP BY o.id, p.problem;

CREATE FUNCTION verify(t0 timestamptz, t1 timestamptz)
RETURNS TABLE (id @id_base@, start_time timestamptz, end_time timestamptz) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM @hotspot@.hotspot_fleet_verify('fleet', t0, t1, NULL::@id_base@);
END;
COMMENT ON FUNCTION verify IS 'where the fleet differs from its source, outside the archive';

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
