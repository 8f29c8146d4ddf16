\echo Use "CREATE EXTENSION hotspot" to load this file. \quit

-- A released script never changes: docs/contributing.md says how to add an upgrade.
--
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
AS 'MODULE_PATHNAME';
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

CREATE FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, float8, interval)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, float8, interval)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(
    t timestamptz, x float8, y float8, side float8, max_gap interval
) (
    SFUNC = trajectory_agg_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, float8, float8, float8, interval)
IS 'builds a planar trajectory from rows in any order';

CREATE FUNCTION trajectory_agg_step(
    internal,
    timestamptz,
    float8,
    float8,
    float8,
    interval,
    text
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_step(internal, timestamptz, float8, float8, float8, interval, text)
IS 'adds a row to trajectory_agg';
CREATE AGGREGATE trajectory_agg(
    t timestamptz, x float8, y float8, side float8, max_gap interval, method text
) (
    SFUNC = trajectory_agg_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(timestamptz, float8, float8, float8, interval, text)
IS 'builds a planar trajectory from rows in any order';

CREATE FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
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

CREATE FUNCTION trajectory_agg_lonlat_step(
    internal,
    timestamptz,
    float8,
    float8,
    float8,
    interval
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8, interval)
IS 'adds a row to trajectory_agg_lonlat';
CREATE AGGREGATE trajectory_agg_lonlat(
    t timestamptz, lon float8, lat float8, side float8, max_gap interval
) (
    SFUNC = trajectory_agg_lonlat_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg_lonlat(timestamptz, float8, float8, float8, interval)
IS 'builds a trajectory from degrees, with side in metres';

CREATE FUNCTION trajectory_agg_lonlat_step(
    internal,
    timestamptz,
    float8,
    float8,
    float8,
    interval,
    text
)
RETURNS internal LANGUAGE c IMMUTABLE PARALLEL SAFE
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_agg_lonlat_step(internal, timestamptz, float8, float8, float8, interval, text)
IS 'adds a row to trajectory_agg_lonlat';
CREATE AGGREGATE trajectory_agg_lonlat(
    t timestamptz, lon float8, lat float8, side float8, max_gap interval, method text
) (
    SFUNC = trajectory_agg_lonlat_step, STYPE = internal,
    SSPACE = 65536, FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
    SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg_lonlat(timestamptz, float8, float8, float8, interval, text)
IS 'builds a trajectory from degrees, with side in metres';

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
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_reindex(trajectory, float8, interval, text, boolean)
IS 'the same fixes under new settings';

CREATE FUNCTION trajectory_despike(
    traj trajectory,
    max_speed float8,
    max_run integer DEFAULT 3
)
RETURNS trajectory LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_despike(trajectory, float8, integer)
IS 'drops short runs of fixes that imply more than max_speed';

-- Asking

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

CREATE FUNCTION trajectory_visits(
    traj trajectory,
    area box,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity'
)
RETURNS TABLE (start_time timestamptz, end_time timestamptz, duration interval)
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_visits(trajectory, box, timestamptz, timestamptz)
IS 'each visit to a box, in time order';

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
RETURNS TABLE (t timestamptz, x float8, y float8)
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
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_check(trajectory)
IS 'true, or an error that says how the stored value is damaged';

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

CREATE FUNCTION trajectory_svg(
    traj trajectory,
    t0 timestamptz DEFAULT '-infinity',
    t1 timestamptz DEFAULT 'infinity',
    max_count integer DEFAULT 5,
    title text DEFAULT NULL
)
RETURNS text LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000
SUPPORT trajectory_support
AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION trajectory_svg(trajectory, timestamptz, timestamptz, integer, text)
IS 'a picture of the path and its longest stays';
