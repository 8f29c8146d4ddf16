\echo Use "ALTER EXTENSION hotspot UPDATE TO '0.3.0'" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. It replaces nothing, and every name in it is built in, or is the extension's
-- own with exactly the argument types given. A function whose symbol is gone names that of
-- hotspot_fleet_log, until the next script replaces it.

-- Trips, silences and visits

CREATE FUNCTION trajectory_trips(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    side float8 DEFAULT NULL,
    assumed_after interval DEFAULT '15 minutes'
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    distance float8, max_speed float8, start_x float8, start_y float8, end_x float8, end_y float8,
    srid integer, assumed interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 3000 ROWS 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_trips(
    trajectory, timestamptz, timestamptz, interval, interval, float8, interval
) IS 'the trips between the stops, in time order';

CREATE FUNCTION trajectory_silences(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '15 minutes'
)
RETURNS TABLE (
    kind text, start_time timestamptz, end_time timestamptz, duration interval, distance float8,
    x float8, y float8, srid integer
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 50
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_silences(trajectory, timestamptz, timestamptz, interval)
IS 'each long silence between two fixes, in time order';

-- Encounters

CREATE FUNCTION trajectory_encounters(
    a trajectory,
    b trajectory,
    distance float8,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    max_silence interval DEFAULT NULL,
    assumed_after interval DEFAULT '15 minutes'
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, min_distance float8,
    closest_time timestamptz, x float8, y float8, srid integer, assumed interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000 ROWS 10
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_encounters(
    trajectory, trajectory, float8, timestamptz, timestamptz, interval, interval, interval, interval
) IS 'each time that two objects were within a distance of each other';

-- Fleets

CREATE FUNCTION hotspot_combine_fleets(name text, VARIADIC parts text[])
RETURNS void LANGUAGE c
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_combine_fleets(text, text[])
IS 'makes a schema that answers for several fleets as one';

-- The rest is what a fleet's own triggers, views and routines call. The regclass is the fleet's
-- table "fleet". Those that read its tables have the caller's rights, and the others are only for
-- its owner.

CREATE FUNCTION hotspot_fleet_log() RETURNS trigger LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_log()
IS 'internal: the trigger that logs changes to a fleet''s source';

CREATE PROCEDURE hotspot_fleet_refresh(regclass) LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON PROCEDURE hotspot_fleet_refresh(regclass)
IS 'internal: does the work of a fleet''s refresh';

CREATE PROCEDURE hotspot_fleet_reread(regclass, timestamptz, timestamptz)
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON PROCEDURE hotspot_fleet_reread(regclass, timestamptz, timestamptz)
IS 'internal: does the work of a fleet''s reread';

CREATE PROCEDURE hotspot_fleet_archive(regclass, timestamptz) LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON PROCEDURE hotspot_fleet_archive(regclass, timestamptz)
IS 'internal: does the work of a fleet''s archive';

CREATE PROCEDURE hotspot_fleet_detach(regclass) LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON PROCEDURE hotspot_fleet_detach(regclass)
IS 'internal: does the work of a fleet''s detach';

CREATE FUNCTION hotspot_fleet_attach(regclass, regclass, text, text, text, text, text, text, boolean)
RETURNS void LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_attach(regclass, regclass, text, text, text, text, text, text, boolean)
IS 'internal: does the work of a fleet''s attach';

CREATE FUNCTION hotspot_fleet_forget(regclass, timestamptz, timestamptz, boolean, anyelement)
RETURNS void LANGUAGE c AS 'MODULE_PATHNAME', 'hotspot_fleet_log';
COMMENT ON FUNCTION hotspot_fleet_forget(regclass, timestamptz, timestamptz, boolean, anyelement)
IS 'internal: does the work of a fleet''s forget';

CREATE FUNCTION hotspot_fleet_reconfigure(regclass, text, float8, interval, interval, interval)
RETURNS void LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_reconfigure(regclass, text, float8, interval, interval, interval)
IS 'internal: does the work of a fleet''s reconfigure';

CREATE FUNCTION hotspot_fleet_verify(regclass, timestamptz, timestamptz, anyelement)
RETURNS TABLE (id anyelement, start_time timestamptz, end_time timestamptz)
LANGUAGE c STABLE COST 100000 ROWS 10
AS 'MODULE_PATHNAME', 'hotspot_fleet_log';
COMMENT ON FUNCTION hotspot_fleet_verify(regclass, timestamptz, timestamptz, anyelement)
IS 'internal: does the work of a fleet''s verify';

-- Its regclass is the view "latest", which a combined fleet has too.
CREATE FUNCTION hotspot_fleet_report(regclass, timestamptz, timestamptz, text, text, text, anyelement)
RETURNS text LANGUAGE c STABLE COST 100000
AS 'MODULE_PATHNAME', 'hotspot_fleet_log';
COMMENT ON FUNCTION hotspot_fleet_report(regclass, timestamptz, timestamptz, text, text, text, anyelement)
IS 'internal: does the work of a fleet''s report';

CREATE FUNCTION hotspot_fleet_mapping(regclass)
RETURNS TABLE (source regclass, id text, t text, x text, y text, filter text)
LANGUAGE c STABLE STRICT ROWS 1
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_mapping(regclass)
IS 'internal: how a fleet reads its source, for its status';

CREATE FUNCTION hotspot_fleet_track(regclass, integer, timestamptz, timestamptz)
RETURNS SETOF trajectory LANGUAGE c STABLE PARALLEL SAFE COST 500 ROWS 1
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_track(regclass, integer, timestamptz, timestamptz)
IS 'internal: one object''s row of a fleet''s tracks';

CREATE FUNCTION hotspot_fleet_summary(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, text, text
)
RETURNS TABLE (
    period_start timestamptz, period_end timestamptz, stops integer, trips integer, distance float8,
    max_speed float8, stop_duration interval, trip_duration interval, gap_duration interval,
    assumed interval, first_departure timestamptz, last_arrival timestamptz
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_summary(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, text, text
) IS 'internal: one object''s rows of a fleet''s summary';

CREATE FUNCTION hotspot_fleet_places(regclass[], timestamptz, timestamptz, integer, float8)
RETURNS TABLE (rank integer, objects integer, assumed interval, place hotspot_place)
LANGUAGE c STABLE PARALLEL RESTRICTED COST 100000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_places(regclass[], timestamptz, timestamptz, integer, float8)
IS 'internal: does the work of a fleet''s places';

CREATE FUNCTION hotspot_fleet_reach(timestamptz, timestamptz, interval, interval)
RETURNS tstzrange
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_reach(timestamptz, timestamptz, interval, interval)
IS 'internal: the times in which a fleet looks for the visits of a window';

CREATE FUNCTION hotspot_fleet_circle_box(integer, float8, float8, float8)
RETURNS box
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_circle_box(integer, float8, float8, float8)
IS 'internal: the box in which a fleet looks for visits to a circle';

CREATE FUNCTION hotspot_fleet_may_meet(timestamptz, timestamptz, box, bytea, tstzrange, box)
RETURNS boolean
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_may_meet(timestamptz, timestamptz, box, bytea, tstzrange, box)
IS 'internal: whether a chunk''s sketch allows it to be in a box at the given times';

-- It takes a list of fleets, and names an object by its number plus 2^32 times the position of its
-- fleet in that list, from 0.
CREATE FUNCTION hotspot_fleet_encounters(
    regclass[], bigint[], float8, timestamptz, timestamptz, interval, interval, interval
)
RETURNS TABLE (
    one bigint, other bigint, is_directed boolean, start_time timestamptz, end_time timestamptz,
    duration interval, min_distance float8, closest_time timestamptz, x float8, y float8,
    srid integer, assumed interval
)
LANGUAGE c STABLE PARALLEL RESTRICTED COST 10000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_encounters(
    regclass[], bigint[], float8, timestamptz, timestamptz, interval, interval, interval
) IS 'internal: does the work of a fleet''s encounters';

CREATE FUNCTION hotspot_fleet_check_parts(regclass[], anyelement)
RETURNS boolean
LANGUAGE c STABLE PARALLEL RESTRICTED COST 10
AS 'MODULE_PATHNAME', 'hotspot_fleet_log';
COMMENT ON FUNCTION hotspot_fleet_check_parts(regclass[], anyelement)
IS 'internal: fails if the parts of a combined fleet differ, or share an object';

-- Reading files

CREATE FUNCTION hotspot_read_csv(
    file bytea,
    id text DEFAULT NULL,
    t text DEFAULT NULL,
    x text DEFAULT NULL,
    y text DEFAULT NULL,
    t_in text DEFAULT NULL,
    t_format text DEFAULT NULL,
    more text[] DEFAULT NULL
)
RETURNS TABLE (id text, t timestamptz, x float8, y float8, more text[], line bigint)
LANGUAGE c STABLE PARALLEL SAFE COST 50 ROWS 10000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_read_csv(bytea, text, text, text, text, text, text, text[])
IS 'the fixes in a CSV file, plain or compressed';
