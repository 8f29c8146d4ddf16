\echo Use "ALTER EXTENSION hotspot UPDATE TO '0.3.0'" to load this file. \quit

-- A released script never changes: docs/contributing.md says how to add an upgrade.
--
-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. It replaces nothing, and every name in it is built in, or is the extension's
-- own with exactly the argument types given.

-- Silences and visits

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
IS 'each long time between two fixes, in time order';

-- t0, t1 and min_duration have no defaults, so that no call of the older forms is ambiguous.
CREATE FUNCTION trajectory_near(
    traj trajectory,
    x float8,
    y float8,
    radius float8,
    t0 timestamptz,
    t1 timestamptz,
    min_duration interval,
    max_absence interval DEFAULT '5 minutes',
    assumed_after interval DEFAULT '15 minutes'
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_near_joined';
COMMENT ON FUNCTION trajectory_near(
    trajectory, float8, float8, float8, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a circle, joined over short absences';

CREATE FUNCTION trajectory_visits(
    traj trajectory,
    area box,
    t0 timestamptz,
    t1 timestamptz,
    min_duration interval,
    max_absence interval DEFAULT '5 minutes',
    assumed_after interval DEFAULT '15 minutes'
)
RETURNS TABLE (
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer, assumed interval
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 500 ROWS 20
SUPPORT trajectory_support
AS 'MODULE_PATHNAME', 'trajectory_visits_joined';
COMMENT ON FUNCTION trajectory_visits(
    trajectory, box, timestamptz, timestamptz, interval, interval, interval
) IS 'each visit to a box, joined over short absences';
