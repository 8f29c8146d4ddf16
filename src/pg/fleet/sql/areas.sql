-- The functions "near" and "within". A fleet only has the second beside the PostGIS companion. The
-- head of questions.sql explains how they are made.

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

--> area_question
CREATE OR REPLACE FUNCTION @name@(
    @parameters@,
    @window@,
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
         @function@(@holder@, o.number, o.starts, o.ends, @arguments@, t0, t1, min_duration, max_absence) visit;
END;
COMMENT ON FUNCTION @name@ IS 'each visit of an object to a @shape@, joined over short absences';

--> candidates
-- The objects of one part that may have been in a box, each with the chunks to open. The index of
-- the chunks finds those whose extent meets the box, and their sketches rule out most of them.
-- The subqueries keep the times and the box from being computed anew for each chunk.
(SELECT o.id, o.number, array_agg(c.start_time) AS starts, array_agg(c.end_time) AS ends
 FROM @schema@.visible_chunks c JOIN @schema@.objects o ON o.number = c.object
 WHERE c.span && (@once@ @hotspot@.hotspot_fleet_reach(t0, t1, min_duration, max_absence))
   AND c.extent && (@once@ @box@)
   AND @hotspot@.hotspot_fleet_may_meet(
           c.start_time, c.end_time, c.extent, c.sketch,
           (SELECT @hotspot@.hotspot_fleet_reach(t0, t1, min_duration, max_absence)), (SELECT @box@))
 GROUP BY o.number, o.id)
