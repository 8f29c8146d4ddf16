-- The function "within", which a fleet only has beside the PostGIS companion. It is made like
-- "near" in questions.sql.

--> companion
-- The companion's schema and the type geometry, if the fleet $1 lacks the function and could have it.
SELECT p.pronamespace::regnamespace::text, format('%s.%I', t.typnamespace::regnamespace, t.typname)
FROM pg_proc p
JOIN pg_depend d ON (d.classid, d.objid, d.deptype) = ('pg_proc'::regclass, p.oid, 'e')
JOIN pg_extension e ON e.oid = d.refobjid AND e.extname = 'hotspot_postgis'
JOIN pg_type t ON t.oid = p.proargtypes[1]
WHERE p.proname = 'hotspot_fleet_area_box'
  AND has_schema_privilege(p.pronamespace, 'USAGE') AND has_schema_privilege(t.typnamespace, 'USAGE')
  AND NOT EXISTS (SELECT FROM pg_proc WHERE proname = 'within' AND pronamespace = $1::regnamespace)

--> within
CREATE OR REPLACE FUNCTION within(
    area @geometry@,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes'
)
RETURNS TABLE (
    id @id_type@, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    assumed interval, inside interval
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, visit.*
    FROM @candidates@ o,
         @companion@.hotspot_fleet_area(@holder@, o.number, o.starts, o.ends, area, t0, t1,
                                        min_duration, max_absence) visit;
END;
COMMENT ON FUNCTION within IS 'each visit of an object to a polygon, joined over short absences';

--> area_box
@companion@.hotspot_fleet_area_box(@srid@, area)
