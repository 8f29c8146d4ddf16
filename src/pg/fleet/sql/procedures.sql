-- The procedures that keep a fleet. Each only hands its work to the extension.
--
-- A procedure that commits has to be in PL/pgSQL, whose body cannot follow a renamed schema. So
-- it gets the fleet from the default of its last argument, and looks up the extension's schema.

--> committing
CREATE OR REPLACE PROCEDURE @name@(@parameters@ fleet regclass DEFAULT 'fleet') LANGUAGE plpgsql AS $$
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
COMMENT ON PROCEDURE purge IS 'archives, and deletes the earlier rows of the source once they are read';
COMMENT ON PROCEDURE detach IS 'stops following the source, and keeps every answer';

CREATE OR REPLACE PROCEDURE attach(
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
    SELECT @hotspot@.hotspot_fleet_attach('fleet'::regclass, source, id, t, x, y, filter, t_in, follow);
END;
COMMENT ON PROCEDURE attach IS 'follows a table again, or with other arguments';

CREATE OR REPLACE PROCEDURE reconfigure(
    settings text DEFAULT NULL,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT NULL,
    max_absence interval DEFAULT NULL,
    assumed_after interval DEFAULT NULL
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_reconfigure(
        'fleet'::regclass, settings, max_speed, min_duration, max_absence, assumed_after);
END;
COMMENT ON PROCEDURE reconfigure(text, float8, interval, interval, interval)
IS 'changes the arguments that are given, and rebuilds the fleet';

CREATE OR REPLACE PROCEDURE reconfigure(
    settings @hotspot@.hotspot_settings,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT NULL,
    max_absence interval DEFAULT NULL,
    assumed_after interval DEFAULT NULL
)
LANGUAGE sql BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_reconfigure(
        'fleet'::regclass,
        -- A value replaces all keys, also those that it lacks.
        'max_gap=none;min_speed=none;max_jump=none;max_speed=none;method=exact;' || settings::text,
        max_speed, min_duration, max_absence, assumed_after);
END;
COMMENT ON PROCEDURE reconfigure(@hotspot@.hotspot_settings, float8, interval, interval, interval)
IS 'changes the arguments that are given, and rebuilds the fleet';
