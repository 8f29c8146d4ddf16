-- The table "sites" of a fleet or a combined fleet, and the functions that ask about all sites.
-- The head of questions.sql explains how those are made.

--> sites
CREATE TABLE sites (
    site text PRIMARY KEY,
    x float8,
    y float8,
    radius float8,
    area bytea,
    CONSTRAINT sites_have_one_shape CHECK (@site_box@ IS NOT NULL)
);
CREATE INDEX sites_by_place ON sites USING gist (@site_box@);
COMMENT ON TABLE sites IS 'your named circles, polygons and lines';

--> site_box
@hotspot@.hotspot_fleet_site_box(@srid@, x, y, radius, area)

--> site_questions
CREATE OR REPLACE FUNCTION visits(
    @window@,
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes'
)
RETURNS TABLE (
    id @id_type@, site text, start_time timestamptz, end_time timestamptz, duration interval,
    fixes integer, assumed interval, inside interval
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, visit.*
    FROM @objects@ o,
         @hotspot@.hotspot_fleet_visits(@object@, 'sites'::regclass, t0, t1, min_duration, max_absence) visit
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_visits(@nobody@, 'sites'::regclass, t0, t1,
          min_duration, max_absence));
END;
COMMENT ON FUNCTION visits IS 'each visit of an object to a site that is a circle or a polygon';

CREATE OR REPLACE FUNCTION crossings(@window@)
RETURNS TABLE (
    id @id_type@, site text, t timestamptz, x float8, y float8, srid integer, direction integer,
    assumed boolean
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, crossing.*
    FROM @objects@ o, @hotspot@.hotspot_fleet_crossings(@object@, 'sites'::regclass, t0, t1) crossing
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_crossings(@nobody@, 'sites'::regclass, t0, t1));
END;
COMMENT ON FUNCTION crossings IS 'each time that an object crosses a site that is a line';

--> readable_sites
-- No row if the reader may not read the table $1. Otherwise the bytes that its index can pass
-- over. Under a policy that is none, since the operator && is not leakproof.
SELECT CASE WHEN pg_catalog.row_security_active(oid) THEN 0::pg_catalog.int8
            ELSE pg_catalog.pg_relation_size(oid::pg_catalog.regclass) END
FROM pg_catalog.pg_class
WHERE oid OPERATOR(pg_catalog.=) $1 AND pg_catalog.has_schema_privilege(relnamespace, 'USAGE'::pg_catalog.text)
  AND (SELECT pg_catalog.bool_and(pg_catalog.has_column_privilege($1, name, 'SELECT'::pg_catalog.text))
       FROM (VALUES ('site'), ('x'), ('y'), ('radius'), ('area')) AS columns (name))

--> all_sites
SELECT site, x, y, radius, area FROM @sites@ ORDER BY site

--> shaped_sites
SELECT site, x, y, radius, area FROM @sites@ WHERE area IS NOT NULL ORDER BY site

--> sites_at
SELECT site, x, y, radius, area FROM @sites@ WHERE @site_box@ OPERATOR(pg_catalog.&&) $1 ORDER BY site
