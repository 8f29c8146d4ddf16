\echo Use "CREATE EXTENSION hotspot" to load this file. \quit

-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. It replaces nothing, and every name in it is built in or was created above
-- with exactly the argument types given.

-- The type

CREATE TYPE trajectory;

CREATE FUNCTION trajectory_in(cstring)
RETURNS trajectory LANGUAGE c STABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_in(cstring)
IS 'reads the text form';

CREATE FUNCTION trajectory_out(trajectory)
RETURNS cstring LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_out(trajectory)
IS 'writes the text form';

CREATE FUNCTION trajectory_recv(internal)
RETURNS trajectory LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_recv(internal)
IS 'reads the binary form';

CREATE FUNCTION trajectory_send(trajectory)
RETURNS bytea LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_send(trajectory)
IS 'writes the binary form';

CREATE FUNCTION trajectory_analyze(internal)
RETURNS boolean LANGUAGE c VOLATILE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_analyze(internal)
IS 'gathers statistics without comparing values';

CREATE FUNCTION trajectory_support(internal)
RETURNS internal LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_support(internal)
IS 'keeps the planner from caching results by trajectory';

-- External storage is not compressed, which lets a query read slices of a value.
CREATE TYPE trajectory (
    INPUT = trajectory_in, OUTPUT = trajectory_out,
    RECEIVE = trajectory_recv, SEND = trajectory_send, ANALYZE = trajectory_analyze,
    INTERNALLENGTH = VARIABLE, ALIGNMENT = double, STORAGE = external
);
COMMENT ON TYPE trajectory IS 'the fixes of one moving object, with an index of its stays';

CREATE FUNCTION trajectory_eq(trajectory, trajectory)
RETURNS boolean LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_eq(trajectory, trajectory)
IS 'whether fixes and settings are equal';

CREATE FUNCTION trajectory_ne(trajectory, trajectory)
RETURNS boolean LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_ne(trajectory, trajectory)
IS 'whether fixes or settings differ';

CREATE FUNCTION trajectory_hash(trajectory)
RETURNS integer LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_hash(trajectory)
IS 'hash of fixes and settings';

CREATE FUNCTION trajectory_hash_extended(trajectory, bigint)
RETURNS bigint LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_hash_extended(trajectory, bigint)
IS 'seeded hash of fixes and settings';

CREATE OPERATOR = (
    LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
CREATE OPERATOR <> (
    LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR = (trajectory, trajectory) IS 'equal';
COMMENT ON OPERATOR <> (trajectory, trajectory) IS 'not equal';

-- The class would otherwise join a family of this name that someone else had made.
CREATE OPERATOR FAMILY trajectory_ops USING hash;
CREATE OPERATOR CLASS trajectory_ops DEFAULT FOR TYPE trajectory USING hash FAMILY trajectory_ops AS
    OPERATOR 1 =,
    FUNCTION 1 trajectory_hash(trajectory),
    FUNCTION 2 trajectory_hash_extended(trajectory, bigint);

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

-- A function that takes settings has a second form for text, which a bare literal or an untyped
-- parameter chooses.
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

-- Answers

CREATE TYPE hotspot_stay AS (
    start_time timestamptz,
    end_time timestamptz,
    duration interval,
    fixes integer,
    x float8,
    y float8,
    min_x float8,
    min_y float8,
    max_x float8,
    max_y float8,
    srid integer
);
COMMENT ON TYPE hotspot_stay IS 'one unbroken stay in a square';

CREATE TYPE hotspot_place AS (
    first_time timestamptz,
    last_time timestamptz,
    total_duration interval,
    visits integer,
    x float8,
    y float8,
    min_x float8,
    min_y float8,
    max_x float8,
    max_y float8,
    srid integer
);
COMMENT ON TYPE hotspot_place IS 'a square, and the time in it over all visits';

CREATE FUNCTION hotspot_box(hotspot_stay)
RETURNS box LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_box(hotspot_stay)
IS 'the square';
CREATE CAST (hotspot_stay AS box) WITH FUNCTION hotspot_box(hotspot_stay);
COMMENT ON CAST (hotspot_stay AS box) IS 'the square';

CREATE FUNCTION hotspot_point(hotspot_stay)
RETURNS point LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_point(hotspot_stay)
IS 'the mean position';
CREATE CAST (hotspot_stay AS point) WITH FUNCTION hotspot_point(hotspot_stay);
COMMENT ON CAST (hotspot_stay AS point) IS 'the mean position';

CREATE FUNCTION hotspot_box(hotspot_place)
RETURNS box LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_box(hotspot_place)
IS 'the square';
CREATE CAST (hotspot_place AS box) WITH FUNCTION hotspot_box(hotspot_place);
COMMENT ON CAST (hotspot_place AS box) IS 'the square';

CREATE FUNCTION hotspot_point(hotspot_place)
RETURNS point LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_point(hotspot_place)
IS 'the mean position';
CREATE CAST (hotspot_place AS point) WITH FUNCTION hotspot_point(hotspot_place);
COMMENT ON CAST (hotspot_place AS point) IS 'the mean position';

-- Building from rows

CREATE FUNCTION trajectory_agg_combine(internal, internal)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_combine(internal, internal)
IS 'joins the rows of two workers';

CREATE FUNCTION trajectory_agg_serialize(internal)
RETURNS bytea LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_serialize(internal)
IS 'packs the rows of a worker';

CREATE FUNCTION trajectory_agg_deserialize(bytea, internal)
RETURNS internal LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_deserialize(bytea, internal)
IS 'unpacks the rows of a worker';

CREATE FUNCTION trajectory_agg_final(internal)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_final(internal)
IS 'builds a trajectory from the rows';

CREATE FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_settings_step';
COMMENT ON FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, float8)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, x float8, y float8, side float8) (
    SFUNC = trajectory_agg_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, float8, float8, float8)
IS 'builds a planar trajectory from rows in any order';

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

CREATE FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, text)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_settings_step';
COMMENT ON FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(t timestamptz, x float8, y float8, settings text) (
    SFUNC = trajectory_agg_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, float8, float8, text)
IS 'builds a planar trajectory from rows in any order';

CREATE FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_lonlat_settings_step';
COMMENT ON FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8)
IS 'adds a row to trajectory_agg_lonlat';
CREATE AGGREGATE trajectory_agg_lonlat(t timestamptz, lon float8, lat float8, side float8) (
    SFUNC = trajectory_agg_lonlat_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg_lonlat(timestamptz, float8, float8, float8)
IS 'builds a trajectory from degrees, with side in metres';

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

CREATE FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, text)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME', 'trajectory_agg_lonlat_settings_step';
COMMENT ON FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, text)
IS 'adds a row to trajectory_agg_lonlat';
CREATE AGGREGATE trajectory_agg_lonlat(t timestamptz, lon float8, lat float8, settings text) (
    SFUNC = trajectory_agg_lonlat_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg_lonlat(timestamptz, float8, float8, text)
IS 'builds a trajectory from degrees, with settings in metres';

-- Building from trajectories

CREATE FUNCTION trajectory_merge_agg_step(internal, trajectory)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_merge_agg_step(internal, trajectory)
IS 'adds a row to trajectory_merge_agg';
CREATE AGGREGATE trajectory_merge_agg(traj trajectory) (
    SFUNC = trajectory_merge_agg_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_merge_agg(trajectory)
IS 'one trajectory from the fixes of all chunks';

CREATE FUNCTION trajectory_merge(a trajectory, b trajectory)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_merge(trajectory, trajectory)
IS 'one trajectory from the fixes of both';
CREATE OPERATOR || (
    LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_merge, COMMUTATOR = ||
);
COMMENT ON OPERATOR || (trajectory, trajectory) IS 'merge';

CREATE FUNCTION trajectory_slice(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity'
)
RETURNS trajectory LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_slice(trajectory, timestamptz, timestamptz)
IS 'the part in a window, with interpolated ends';

CREATE FUNCTION trajectory_reindex(
    traj trajectory,
    side float8 DEFAULT NULL,
    max_gap interval DEFAULT NULL,
    method text DEFAULT NULL,
    clear_max_gap boolean DEFAULT false
)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_reindex(trajectory, float8, interval, text, boolean)
IS 'the same fixes under new settings';

CREATE FUNCTION trajectory_reindex(traj trajectory, settings hotspot_settings)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_reindex_settings';
COMMENT ON FUNCTION trajectory_reindex(trajectory, hotspot_settings)
IS 'the same fixes and SRID under new settings';

CREATE FUNCTION trajectory_reindex(traj trajectory, settings text)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_reindex_text';
COMMENT ON FUNCTION trajectory_reindex(trajectory, text)
IS 'the same fixes and SRID under a preset, or with some settings changed';

CREATE FUNCTION trajectory_despike(
    traj trajectory,
    max_speed float8,
    max_run integer DEFAULT 3
)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_despike(trajectory, float8, integer)
IS 'drops short runs of fixes that imply more than max_speed';

-- Stays

CREATE FUNCTION hotspot(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    side float8 DEFAULT NULL
)
RETURNS hotspot_stay LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot(trajectory, timestamptz, timestamptz, float8)
IS 'the longest stay in a window';

CREATE FUNCTION hotspot_during(traj trajectory, during tstzrange, side float8 DEFAULT NULL)
RETURNS hotspot_stay LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_during(trajectory, tstzrange, float8)
IS 'the longest stay in a range of time';

CREATE FUNCTION hotspots(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '5 minutes',
    max_count integer DEFAULT NULL,
    side float8 DEFAULT NULL
)
RETURNS SETOF hotspot_stay LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000 ROWS 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspots(trajectory, timestamptz, timestamptz, interval, integer, float8)
IS 'all stays, longest first and without overlap';

CREATE FUNCTION hotspot_by_period(
    traj trajectory,
    period text,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    zone text DEFAULT pg_catalog.current_setting('TimeZone'::text),
    side float8 DEFAULT NULL
)
RETURNS TABLE (period_start timestamptz, period_end timestamptz, stay hotspot_stay)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000 ROWS 100
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_by_period(trajectory, text, timestamptz, timestamptz, text, float8)
IS 'the longest stay of each hour, day, week, month, quarter or year';

CREATE FUNCTION hotspot_total(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    side float8 DEFAULT NULL,
    tolerance float8 DEFAULT 0.01
)
RETURNS hotspot_place LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_total(trajectory, timestamptz, timestamptz, float8, float8)
IS 'the square with the most time over all visits';

CREATE FUNCTION hotspot_agg_final(internal)
RETURNS hotspot_stay LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_agg_final(internal)
IS 'finds the longest stay in the chunks';

CREATE FUNCTION hotspot_agg_step(internal, trajectory)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_agg_step(internal, trajectory)
IS 'adds a row to hotspot_agg';
CREATE AGGREGATE hotspot_agg(traj trajectory) (
    SFUNC = hotspot_agg_step, STYPE = internal,
    SSPACE = 4096, FINALFUNC = hotspot_agg_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hotspot_agg(trajectory)
IS 'the longest stay over the chunks of one object';

CREATE FUNCTION hotspot_agg_step(internal, trajectory, timestamptz, timestamptz)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_agg_step(internal, trajectory, timestamptz, timestamptz)
IS 'adds a row to hotspot_agg';
CREATE AGGREGATE hotspot_agg(traj trajectory, t0 timestamptz, t1 timestamptz) (
    SFUNC = hotspot_agg_step, STYPE = internal,
    SSPACE = 4096, FINALFUNC = hotspot_agg_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hotspot_agg(trajectory, timestamptz, timestamptz)
IS 'the longest stay over the chunks of one object';

CREATE FUNCTION hotspot_agg_step(internal, trajectory, timestamptz, timestamptz, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_agg_step(internal, trajectory, timestamptz, timestamptz, float8)
IS 'adds a row to hotspot_agg';
CREATE AGGREGATE hotspot_agg(traj trajectory, t0 timestamptz, t1 timestamptz, side float8) (
    SFUNC = hotspot_agg_step, STYPE = internal,
    SSPACE = 4096, FINALFUNC = hotspot_agg_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hotspot_agg(trajectory, timestamptz, timestamptz, float8)
IS 'the longest stay over the chunks of one object';

-- Stops, trips and places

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

CREATE FUNCTION trajectory_trips(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    side float8 DEFAULT NULL,
    assumed_after interval DEFAULT NULL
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

CREATE FUNCTION trajectory_silences(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT NULL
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

-- Visits and encounters

CREATE FUNCTION trajectory_near(
    traj trajectory,
    x float8,
    y float8,
    radius float8,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    assumed_after interval DEFAULT NULL
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval,
    inside interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_near(
    trajectory, float8, float8, float8, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a circle, joined over short absences';

CREATE FUNCTION trajectory_visits(
    traj trajectory,
    area box,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    assumed_after interval DEFAULT NULL
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval,
    inside interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_visits(
    trajectory, box, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a box, joined over short absences';

CREATE FUNCTION trajectory_encounters(
    a trajectory,
    b trajectory,
    distance float8,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    min_duration interval DEFAULT '0',
    max_absence interval DEFAULT '5 minutes',
    max_silence interval DEFAULT NULL,
    assumed_after interval DEFAULT NULL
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

-- Looking

CREATE FUNCTION trajectory_info(
    traj trajectory,
    OUT fixes integer,
    OUT start_time timestamptz,
    OUT end_time timestamptz,
    OUT extent box,
    OUT side float8,
    OUT max_gap interval,
    OUT srid integer,
    OUT method text,
    OUT format_version integer
)
RETURNS record LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_info(trajectory)
IS 'counts, extent and settings, from the header alone';

CREATE FUNCTION trajectory_span(traj trajectory)
RETURNS tstzrange LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_span(trajectory)
IS 'from the first fix to the last, from the header alone';

CREATE FUNCTION trajectory_points(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity'
)
RETURNS TABLE (t timestamptz, x float8, y float8, stray boolean)
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 1000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_points(trajectory, timestamptz, timestamptz)
IS 'the recorded fixes in a window';

CREATE FUNCTION trajectory_at(traj trajectory, t timestamptz)
RETURNS point LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_at(trajectory, timestamptz)
IS 'the position at a time, if it is known';

CREATE FUNCTION trajectory_check(traj trajectory)
RETURNS boolean LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_check(trajectory)
IS 'true, or an error that says how the stored value is damaged';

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

CREATE FUNCTION hotspot_geojson(stay hotspot_stay)
RETURNS jsonb LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME', 'hotspot_stay_geojson';
COMMENT ON FUNCTION hotspot_geojson(hotspot_stay)
IS 'the square as a GeoJSON Feature';

CREATE FUNCTION hotspot_geojson(place hotspot_place)
RETURNS jsonb LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
AS 'MODULE_PATHNAME', 'hotspot_place_geojson';
COMMENT ON FUNCTION hotspot_geojson(hotspot_place)
IS 'the square as a GeoJSON Feature';

CREATE FUNCTION trajectory_geojson(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity'
)
RETURNS jsonb LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_geojson(trajectory, timestamptz, timestamptz)
IS 'the path as a GeoJSON Feature';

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

CREATE FUNCTION trajectory_from_mfjson(document jsonb, settings text)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_from_mfjson(jsonb, text)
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

CREATE FUNCTION hotspot_read_gpx(file bytea)
RETURNS TABLE (id text, t timestamptz, x float8, y float8)
LANGUAGE c STABLE PARALLEL SAFE COST 50 ROWS 10000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_read_gpx(bytea)
IS 'the track points in a GPX file, plain or compressed';

-- Making fleets

CREATE FUNCTION hotspot_create_fleet(
    name text,
    source regclass,
    id text,
    t text,
    x text,
    y text,
    settings text,
    filter text DEFAULT NULL,
    t_in text DEFAULT NULL,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    follow boolean DEFAULT true,
    assumed_after interval DEFAULT NULL,
    if_not_exists boolean DEFAULT false
)
RETURNS void LANGUAGE c
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_create_fleet(text, regclass, text, text, text, text, text, text, text, float8, interval, interval, boolean, interval, boolean)
IS 'makes a schema that follows a table of fixes, and answers for all its objects';

CREATE FUNCTION hotspot_create_fleet(
    name text,
    source regclass,
    id text,
    t text,
    x text,
    y text,
    settings hotspot_settings,
    filter text DEFAULT NULL,
    t_in text DEFAULT NULL,
    max_speed float8 DEFAULT NULL,
    min_duration interval DEFAULT '5 minutes',
    max_absence interval DEFAULT '5 minutes',
    follow boolean DEFAULT true,
    assumed_after interval DEFAULT NULL,
    if_not_exists boolean DEFAULT false
)
RETURNS void LANGUAGE sql
-- A value without a max_speed has none, where text that does not mention it gets a default.
RETURN hotspot_create_fleet(name, source, id, t, x, y, 'max_speed=none;' || settings::text, filter, t_in,
                            max_speed, min_duration, max_absence, follow, assumed_after, if_not_exists);
COMMENT ON FUNCTION hotspot_create_fleet(text, regclass, text, text, text, text, hotspot_settings, text, text, float8, interval, interval, boolean, interval, boolean)
IS 'makes a schema that follows a table of fixes, and answers for all its objects';

CREATE FUNCTION hotspot_combine_fleets(name text, VARIADIC parts text[])
RETURNS void LANGUAGE c
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_combine_fleets(text, text[])
IS 'makes a schema that answers for several fleets as one';

-- What a fleet's own triggers, views and routines call
--
-- The regclass is the fleet's table "fleet". Those that read its tables have the caller's rights,
-- and the others are only for its owner.

CREATE FUNCTION hotspot_fleet_log() RETURNS trigger LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_log()
IS 'internal: the trigger that logs changes to a fleet''s source';

CREATE FUNCTION hotspot_fleet_before_drop() RETURNS event_trigger LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_before_drop()
IS 'internal: takes the locks for dropping a fleet without holding up a writer';
CREATE EVENT TRIGGER hotspot_fleet_before_drop ON ddl_command_start
WHEN TAG IN ('DROP SCHEMA', 'DROP OWNED') EXECUTE FUNCTION hotspot_fleet_before_drop();
COMMENT ON EVENT TRIGGER hotspot_fleet_before_drop
IS 'internal: keeps the drop of a fleet from deadlocking with a writer';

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

CREATE FUNCTION hotspot_fleet_reconfigure(regclass, text, float8, interval, interval, interval)
RETURNS void LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_reconfigure(regclass, text, float8, interval, interval, interval)
IS 'internal: does the work of a fleet''s reconfigure';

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

CREATE FUNCTION hotspot_fleet_stays(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, text, text, float8
)
RETURNS TABLE (period_start timestamptz, period_end timestamptz, assumed interval, stay hotspot_stay)
LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_stays(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, text, text, float8
) IS 'internal: one object''s rows of a fleet''s longest_stay_by_period';

CREATE FUNCTION hotspot_fleet_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
)
RETURNS TABLE (period_start timestamptz, period_end timestamptz, assumed interval, stay hotspot_stay)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 1
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
) IS 'internal: one object''s row of a fleet''s longest_stay';

CREATE FUNCTION hotspot_fleet_bytes(trajectory) RETURNS bytea
LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE AS 'byteasend';
COMMENT ON FUNCTION hotspot_fleet_bytes(trajectory) IS 'internal: a chunk as it is stored';

CREATE FUNCTION hotspot_fleet_position(regclass, integer, timestamptz)
RETURNS TABLE (x float8, y float8, assumed boolean)
LANGUAGE c STABLE STRICT PARALLEL SAFE COST 500 ROWS 1
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_position(regclass, integer, timestamptz)
IS 'internal: one object''s row of a fleet''s positions';

CREATE FUNCTION hotspot_fleet_rows(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
)
RETURNS TABLE (
    assumed interval, complete boolean, key bigint, settled boolean,
    kind text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, srid integer, distance float8, silence interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 50
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_rows(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
) IS 'internal: one object''s rows of a fleet''s timeline';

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

CREATE FUNCTION hotspot_fleet_site_box(integer, float8, float8, float8, bytea) RETURNS box
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_site_box(integer, float8, float8, float8, bytea)
IS 'internal: the box round a site, or an error if it does not have one valid shape';

CREATE FUNCTION hotspot_fleet_site(regclass, integer, point) RETURNS text
LANGUAGE c STABLE STRICT PARALLEL SAFE COST 20
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_site(regclass, integer, point)
IS 'internal: the smallest site that holds a position, among those that the caller may see';

CREATE FUNCTION hotspot_fleet_visits(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz, interval, interval
)
RETURNS TABLE (
    site text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    assumed interval, inside interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 50
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_visits(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz, interval, interval
) IS 'internal: one object''s rows of a fleet''s visits';

CREATE FUNCTION hotspot_fleet_crossings(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz
)
RETURNS TABLE (
    site text, t timestamptz, x float8, y float8, srid integer, direction integer, assumed boolean
)
LANGUAGE c STABLE PARALLEL SAFE COST 1000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_crossings(
    regclass, integer, timestamptz, timestamptz, regclass, timestamptz, timestamptz
) IS 'internal: one object''s rows of a fleet''s crossings';

CREATE FUNCTION hotspot_fleet_may_meet(timestamptz, timestamptz, box, bytea, tstzrange, box)
RETURNS boolean
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_may_meet(timestamptz, timestamptz, box, bytea, tstzrange, box)
IS 'internal: whether a chunk''s sketch allows it to be in a box at the given times';

CREATE FUNCTION hotspot_fleet_circle(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval,
    inside interval
)
LANGUAGE c STABLE PARALLEL SAFE COST 500 ROWS 2
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_circle(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
) IS 'internal: one object''s rows of a fleet''s near';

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

CREATE FUNCTION hotspot_fleet_apart(regclass[], record)
RETURNS boolean
LANGUAGE c STABLE PARALLEL RESTRICTED COST 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_apart(regclass[], record)
IS 'internal: fails if the parts of a combined fleet differ, or share an object';

CREATE PROCEDURE hotspot_fleet_purge(regclass, timestamptz) LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON PROCEDURE hotspot_fleet_purge(regclass, timestamptz)
IS 'internal: does the work of a fleet''s purge';

CREATE FUNCTION hotspot_fleet_erase(regclass, timestamptz, timestamptz, boolean, record)
RETURNS void LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_erase(regclass, timestamptz, timestamptz, boolean, record)
IS 'internal: does the work of a fleet''s forget';

CREATE FUNCTION hotspot_fleet_differences(regclass, timestamptz, timestamptz)
RETURNS TABLE (id text, start_time timestamptz, end_time timestamptz)
LANGUAGE c STABLE COST 100000 ROWS 10
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_differences(regclass, timestamptz, timestamptz)
IS 'internal: does the work of a fleet''s verify';

-- Its regclass is the view "latest", which a combined fleet has too.
CREATE FUNCTION hotspot_fleet_page(regclass, regclass[], timestamptz, timestamptz, text, text, text, text, record)
RETURNS text LANGUAGE c STABLE COST 100000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_page(regclass, regclass[], timestamptz, timestamptz, text, text, text, text, record)
IS 'internal: does the work of a fleet''s report';

CREATE FUNCTION hotspot_fleet_sees_support(internal)
RETURNS internal LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_sees_support(internal)
IS 'internal: has the planner test hotspot_fleet_sees first, or drop it';

CREATE FUNCTION hotspot_fleet_after_alter() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    other regclass;
    is_log boolean;
    patience text := current_setting('lock_timeout');
BEGIN
    IF NOT EXISTS (SELECT FROM pg_event_trigger_ddl_commands() WHERE object_identity LIKE '%.objects') THEN
        RETURN;
    END IF;
    FOR other, is_log IN
        SELECT c.oid, c.relname = 'changes' FROM pg_class objects JOIN pg_class c USING (relnamespace, relowner)
        JOIN pg_policy ON polrelid = c.oid AND polname = 'as_objects'
        WHERE objects.oid IN (SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass)
          AND objects.relname = 'objects' AND objects.relrowsecurity AND NOT c.relrowsecurity
        ORDER BY 2
    LOOP
        -- The source's writers queue behind the lock on the log.
        PERFORM set_config('lock_timeout', '300ms', true) WHERE is_log;
        EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', other);
    END LOOP;
    PERFORM set_config('lock_timeout', patience, true);
EXCEPTION WHEN lock_not_available THEN
    RAISE lock_not_available USING MESSAGE = SQLERRM,
        HINT = 'A transaction that uses the fleet or has written to its source is open. Try again when it has ended.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_after_alter()
IS 'internal: switches on row security for all tables of a fleet when its table objects gets that';
CREATE EVENT TRIGGER hotspot_fleet_after_alter ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION hotspot_fleet_after_alter();
ALTER EVENT TRIGGER hotspot_fleet_after_alter ENABLE ALWAYS;

-- TimescaleDB copies a fleet's trigger to each new chunk as the table's owner, who has to find the
-- view "mapping" for that. The grant is the caller's, so an ALTER that would break inserts fails.
-- It calls nothing of the extension, since whoever alters a table may have no right to that.
CREATE FUNCTION hotspot_fleet_for_chunks() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    remedy text;
    may_grant boolean;
BEGIN
    -- Most databases leave at the first test, which needs no right to a catalog.
    IF to_regnamespace('timescaledb_information') IS NULL THEN
        RETURN;
    ELSIF NOT EXISTS (SELECT FROM pg_extension WHERE extname = 'timescaledb') THEN
        RETURN;
    END IF;
    SELECT string_agg(DISTINCT format('GRANT %s TO %s;', needed.privilege, source.relowner::regrole), ' '),
           bool_and(needed.is_grantable)
    INTO remedy, may_grant
    FROM pg_event_trigger_ddl_commands() altered
    JOIN pg_class source ON (source.tableoid, source.oid) = (altered.classid, altered.objid)
    JOIN pg_depend reads ON (reads.refclassid, reads.refobjid) = (source.tableoid, source.oid)
    JOIN pg_rewrite r ON (r.tableoid, r.oid) = (reads.classid, reads.objid)
    JOIN pg_class view ON view.oid = r.ev_class AND view.relname = 'mapping'
    JOIN pg_depend fires ON (fires.refclassid, fires.refobjid) = (view.tableoid, view.oid)
    JOIN pg_trigger t ON (t.tableoid, t.oid, t.tgrelid) = (fires.classid, fires.objid, source.oid)
    JOIN pg_proc log ON log.oid = t.tgfoid
    JOIN pg_depend member ON (member.classid, member.objid, member.deptype) = (log.tableoid, log.oid, 'e')
    JOIN pg_extension e ON e.oid = member.refobjid AND e.extname = 'hotspot'
    CROSS JOIN LATERAL (
        SELECT format('USAGE ON SCHEMA %s', n::regnamespace), has_schema_privilege(n, 'USAGE WITH GRANT OPTION')
        FROM unnest(ARRAY[view.relnamespace, log.pronamespace]) n
        WHERE NOT has_schema_privilege(source.relowner, n, 'USAGE')
        UNION ALL
        SELECT format('EXECUTE ON FUNCTION %s', log.oid::regprocedure),
               has_function_privilege(log.oid, 'EXECUTE WITH GRANT OPTION')
        WHERE NOT has_function_privilege(source.relowner, log.oid, 'EXECUTE')
    ) needed (privilege, is_grantable)
    WHERE source.oid::regclass::text IN (
        SELECT format('%I.%I', hypertable_schema, hypertable_name) FROM timescaledb_information.hypertables);
    IF may_grant THEN
        EXECUTE remedy;
    ELSIF NOT may_grant THEN
        RAISE insufficient_privilege
        USING MESSAGE = 'the owner of the table could not give a new chunk the trigger of its fleet',
              HINT = format('An insert would then fail. Have this run first: %s', remedy);
    END IF;
END $$;
COMMENT ON FUNCTION hotspot_fleet_for_chunks()
IS 'internal: lets the new owner of a hypertable copy the trigger of its fleet';
CREATE EVENT TRIGGER hotspot_fleet_for_chunks ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION hotspot_fleet_for_chunks();

-- Its regclass is the table "objects".
CREATE FUNCTION hotspot_fleet_sees(regclass, integer)
RETURNS boolean LANGUAGE c STABLE PARALLEL RESTRICTED
SUPPORT hotspot_fleet_sees_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION hotspot_fleet_sees(regclass, integer)
IS 'internal: whether the policies of a fleet let the current role see an object';

-- What a dump of a fleet of 0.3.0 names besides. They are only there for it to be restored.

CREATE OR REPLACE FUNCTION hotspot_fleet_near(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval
)
LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_near(
    regclass, integer, timestamptz[], timestamptz[], float8, float8, float8, timestamptz,
    timestamptz, interval, interval
) IS 'internal: lets a dump of an earlier release be restored';

CREATE OR REPLACE FUNCTION hotspot_fleet_longest_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
)
RETURNS SETOF hotspot_stay LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_longest_stay(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz, float8
) IS 'internal: lets a dump of an earlier release be restored';

CREATE OR REPLACE FUNCTION hotspot_fleet_timeline(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
)
RETURNS TABLE (
    kind text, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, srid integer, distance float8, silence interval, assumed interval
)
LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_timeline(
    regclass, integer, timestamptz, timestamptz, timestamptz, timestamptz
) IS 'internal: lets a dump of an earlier release be restored';

CREATE FUNCTION hotspot_fleet_forget(regclass, timestamptz, timestamptz, boolean, anyelement)
RETURNS void LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_forget(regclass, timestamptz, timestamptz, boolean, anyelement)
IS 'internal: lets a dump of an earlier release be restored';

CREATE FUNCTION hotspot_fleet_verify(regclass, timestamptz, timestamptz, anyelement)
RETURNS TABLE (id anyelement, start_time timestamptz, end_time timestamptz) LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_verify(regclass, timestamptz, timestamptz, anyelement)
IS 'internal: lets a dump of an earlier release be restored';

CREATE FUNCTION hotspot_fleet_report(regclass, timestamptz, timestamptz, text, text, text, anyelement)
RETURNS text LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_report(regclass, timestamptz, timestamptz, text, text, text, anyelement)
IS 'internal: lets a dump of an earlier release be restored';

CREATE FUNCTION hotspot_fleet_check_parts(regclass[], anyelement)
RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'this fleet was made by an earlier release',
        HINT = 'As its owner, call its refresh. Drop a combined fleet, and combine its parts again.';
END $$;
COMMENT ON FUNCTION hotspot_fleet_check_parts(regclass[], anyelement)
IS 'internal: lets a dump of an earlier release be restored';
