-- The procedures that keep a fleet. Each only hands its work to the extension.
--
-- A procedure that commits has to be in PL/pgSQL, whose body cannot follow a renamed schema. So
-- it gets the fleet from the default of its last argument, and looks up the extension's schema.

--> committing
CREATE PROCEDURE @name@(@parameters@ fleet regclass DEFAULT 'fleet') LANGUAGE plpgsql AS $$
DECLARE
    path pg_catalog.text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', extnamespace::pg_catalog.regnamespace::pg_catalog.text, true)
    FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'hotspot';
    CALL hotspot_fleet_@name@(fleet @arguments@);
    PERFORM pg_catalog.set_config('search_path', path, true);
END $$;

--> procedures
COMMENT ON PROCEDURE refresh IS 'applies the changes that have been committed to the source';
COMMENT ON PROCEDURE reread IS 'reads a window again, after changes that fired no trigger';
COMMENT ON PROCEDURE archive IS 'keeps earlier fixes even when their rows are deleted';
COMMENT ON PROCEDURE detach IS 'stops following the source, and keeps every answer';

CREATE PROCEDURE attach(
    source regclass DEFAULT NULL,
    id text DEFAULT NULL,
    t text DEFAULT NULL,
    x text DEFAULT NULL,
    y text DEFAULT NULL,
    filter text DEFAULT NULL,
    t_in text DEFAULT NULL,
    follow boolean DEFAULT NULL
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_attach('fleet', source, id, t, x, y, filter, t_in, follow);
END;
COMMENT ON PROCEDURE attach IS 'follows a table again, or with other arguments';

CREATE PROCEDURE reconfigure(
    settings text DEFAULT NULL,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT NULL,
    max_absence interval DEFAULT NULL,
    assumed_after interval DEFAULT NULL
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_reconfigure(
        'fleet', settings, max_speed, min_duration, max_absence, assumed_after);
END;
COMMENT ON PROCEDURE reconfigure IS 'changes the arguments that are given, and rebuilds the fleet';

CREATE PROCEDURE reconfigure(
    settings @hotspot@.hotspot_settings,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT NULL,
    max_absence interval DEFAULT NULL,
    assumed_after interval DEFAULT NULL
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_reconfigure(
        'fleet', settings::text, max_speed, min_duration, max_absence, assumed_after);
END;
COMMENT ON PROCEDURE reconfigure(@hotspot@.hotspot_settings, float8, interval, interval, interval)
IS 'changes the arguments that are given, and rebuilds the fleet';

CREATE VIEW status AS
SELECT (SELECT count(*) FROM objects WHERE fixes > 0) AS objects,
       (SELECT coalesce(sum(fixes), 0)::bigint FROM objects) AS fixes,
       (SELECT count(*) FROM changes) + (SELECT count(*) FROM rereads)
       + (SELECT count(*) FROM backlog) AS pending,
       (SELECT count(DISTINCT object) FROM backlog WHERE error IS NOT NULL) AS failed,
       f.refreshed_at, f.archived_before, m.source,
       coalesce(m.id, f.id) AS id, coalesce(m.t, f.t) AS t,
       coalesce(m.x, f.x) AS x, coalesce(m.y, f.y) AS y,
       f.settings, CASE WHEN m.source IS NULL THEN f.filter ELSE m.filter END AS filter, f.t_in,
       f.max_speed, f.min_duration, f.max_absence, f.follow, f.assumed_after
FROM fleet f LEFT JOIN @hotspot@.hotspot_fleet_mapping('fleet') m ON true;
COMMENT ON VIEW status IS 'the size of the fleet, the work that is left, and its arguments';
