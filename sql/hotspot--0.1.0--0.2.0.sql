\echo Use "ALTER EXTENSION hotspot UPDATE TO '0.2.0'" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. It replaces nothing, and every name in it is built in, or is the extension's
-- own with exactly the argument types given.

-- Planning a call of these now loads the library, which keeps Memoize off trajectories.
ALTER FUNCTION trajectory_reindex(trajectory, float8, interval, text, boolean)
SUPPORT trajectory_support;
ALTER FUNCTION trajectory_despike(trajectory, float8, integer) SUPPORT trajectory_support;
ALTER FUNCTION trajectory_merge(trajectory, trajectory) SUPPORT trajectory_support;
ALTER FUNCTION trajectory_check(trajectory) SUPPORT trajectory_support;

-- Settings

CREATE TYPE hotspot_settings;

CREATE FUNCTION hotspot_settings_in(cstring)
RETURNS hotspot_settings LANGUAGE c STABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_in(cstring)
IS 'reads the text form';

CREATE FUNCTION hotspot_settings_out(hotspot_settings)
RETURNS cstring LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_out(hotspot_settings)
IS 'writes the text form';

CREATE FUNCTION hotspot_settings_recv(internal)
RETURNS hotspot_settings LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_recv(internal)
IS 'reads the binary form';

CREATE FUNCTION hotspot_settings_send(hotspot_settings)
RETURNS bytea LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_send(hotspot_settings)
IS 'writes the binary form';

CREATE TYPE hotspot_settings (
    INPUT = hotspot_settings_in, OUTPUT = hotspot_settings_out,
    RECEIVE = hotspot_settings_recv, SEND = hotspot_settings_send,
    INTERNALLENGTH = VARIABLE, STORAGE = main, CATEGORY = 'N'
);
COMMENT ON TYPE hotspot_settings IS 'what a trajectory is built with';

CREATE FUNCTION hotspot_settings_eq(hotspot_settings, hotspot_settings)
RETURNS boolean LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_eq(hotspot_settings, hotspot_settings)
IS 'whether all settings are equal';

CREATE FUNCTION hotspot_settings_ne(hotspot_settings, hotspot_settings)
RETURNS boolean LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_ne(hotspot_settings, hotspot_settings)
IS 'whether any setting differs';

CREATE FUNCTION hotspot_settings_hash(hotspot_settings)
RETURNS integer LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_hash(hotspot_settings)
IS 'hash of the settings';

CREATE FUNCTION hotspot_settings_hash_extended(hotspot_settings, bigint)
RETURNS bigint LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_settings_hash_extended(hotspot_settings, bigint)
IS 'seeded hash of the settings';

CREATE OPERATOR = (
    LEFTARG = hotspot_settings, RIGHTARG = hotspot_settings, FUNCTION = hotspot_settings_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
CREATE OPERATOR <> (
    LEFTARG = hotspot_settings, RIGHTARG = hotspot_settings, FUNCTION = hotspot_settings_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR = (hotspot_settings, hotspot_settings) IS 'equal';
COMMENT ON OPERATOR <> (hotspot_settings, hotspot_settings) IS 'not equal';

-- The class would otherwise join a family of this name that someone else had made.
CREATE OPERATOR FAMILY hotspot_settings_ops USING hash;
CREATE OPERATOR CLASS hotspot_settings_ops DEFAULT FOR TYPE hotspot_settings
USING hash FAMILY hotspot_settings_ops AS
    OPERATOR 1 =,
    FUNCTION 1 hotspot_settings_hash(hotspot_settings),
    FUNCTION 2 hotspot_settings_hash_extended(hotspot_settings, bigint);

CREATE FUNCTION trajectory_settings(
    preset text DEFAULT NULL,
    side float8 DEFAULT NULL,
    max_gap interval DEFAULT NULL,
    min_speed float8 DEFAULT NULL,
    method text DEFAULT NULL
)
RETURNS hotspot_settings LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_settings(text, float8, interval, float8, text)
IS 'settings from a preset, from arguments, or from both';

CREATE FUNCTION trajectory_settings(traj trajectory)
RETURNS hotspot_settings LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_settings_of';
COMMENT ON FUNCTION trajectory_settings(trajectory)
IS 'the settings of a trajectory, from the header alone';

-- Building

CREATE FUNCTION trajectory_agg_settings_step(
    internal,
    timestamptz,
    float8,
    float8,
    hotspot_settings
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_settings_step(internal, timestamptz, float8, float8, hotspot_settings)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, x float8, y float8, settings hotspot_settings) (
    SFUNC = trajectory_agg_settings_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, float8, float8, hotspot_settings)
IS 'builds a planar trajectory from rows in any order';

CREATE FUNCTION trajectory_agg_lonlat_settings_step(
    internal,
    timestamptz,
    float8,
    float8,
    hotspot_settings
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_lonlat_settings_step(internal, timestamptz, float8, float8, hotspot_settings)
IS 'adds a row to trajectory_agg_lonlat';
CREATE AGGREGATE trajectory_agg_lonlat(
    t timestamptz,
    lon float8,
    lat float8,
    settings hotspot_settings
) (
    SFUNC = trajectory_agg_lonlat_settings_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg_lonlat(timestamptz, float8, float8, hotspot_settings)
IS 'builds a trajectory from degrees, with settings in metres';

CREATE FUNCTION trajectory_reindex(traj trajectory, settings hotspot_settings)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_reindex_settings';
COMMENT ON FUNCTION trajectory_reindex(trajectory, hotspot_settings)
IS 'the same fixes and SRID under new settings';

-- Stops and trips

CREATE FUNCTION trajectory_stops(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    side float8 DEFAULT NULL
)
RETURNS SETOF hotspot_stay LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000 ROWS 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_stops(trajectory, timestamptz, timestamptz, interval, interval, float8)
IS 'each stop, from arrival to departure, in time order';

CREATE FUNCTION trajectory_timeline(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    side float8 DEFAULT NULL
)
RETURNS TABLE (
    kind text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, srid integer, distance float8, silence interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 3000 ROWS 200
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_timeline(trajectory, timestamptz, timestamptz, interval, interval, float8)
IS 'stops, trips and gaps that meet end to end';

-- Places and areas

CREATE FUNCTION trajectory_places(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    max_count integer DEFAULT 10,
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    side float8 DEFAULT NULL
)
RETURNS SETOF hotspot_place LANGUAGE c IMMUTABLE PARALLEL SAFE COST 3000 ROWS 10
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_places(trajectory, timestamptz, timestamptz, integer, interval, interval, float8)
IS 'the squares with the most stop time, busiest first';

CREATE FUNCTION hotspot_place_rank(
    x float8,
    y float8,
    srid integer,
    duration interval,
    side float8
)
RETURNS integer LANGUAGE c WINDOW IMMUTABLE PARALLEL SAFE COST 200
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_place_rank(float8, float8, integer, interval, float8)
IS 'the rank of the place of each row within its partition';

-- Looking

CREATE FUNCTION trajectory_stats(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    OUT fixes integer,
    OUT length float8,
    OUT median_interval interval,
    OUT longest_interval interval,
    OUT gaps integer,
    OUT gap_duration interval,
    OUT max_speed float8
)
RETURNS record LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_stats(trajectory, timestamptz, timestamptz)
IS 'fixes, length, intervals, gaps and top speed in a window';

-- Exchange and pictures

CREATE FUNCTION trajectory_mfjson(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity'
)
RETURNS jsonb LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_mfjson(trajectory, timestamptz, timestamptz)
IS 'the fixes as an OGC Moving Features MovingPoint';

CREATE FUNCTION trajectory_from_mfjson(document jsonb, settings hotspot_settings)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_from_mfjson(jsonb, hotspot_settings)
IS 'builds a trajectory from an OGC Moving Features MovingPoint';

CREATE FUNCTION trajectory_map(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    title text DEFAULT NULL,
    zone text DEFAULT pg_catalog.current_setting('TimeZone'::text),
    side float8 DEFAULT NULL,
    max_count integer DEFAULT 10
)
RETURNS text LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_map(trajectory, timestamptz, timestamptz, text, text, float8, integer)
IS 'a map of places, stops and trips, as SVG';
