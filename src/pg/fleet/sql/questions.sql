-- The functions that ask a fleet or a combined fleet. They are made with its schema as the
-- search_path. They are SQL, STABLE and BEGIN ATOMIC, without STRICT or SET, so that the server
-- inlines them and a condition on id reaches the index of the objects. The call with NULL for the
-- object runs once, and only checks the arguments.
--
-- Every argument has exactly its parameter's type, since a function of the same name that fits
-- better would get the call. So an id, whose type varies, is passed in a ROW.
--
-- The blank "window" is the parameters t0 and t1, and "has_fixes" the test that o has fixes in it.
--
-- Blank      In a fleet          In a combined fleet
-- objects    the table objects   those of all parts
-- holder     the table fleet     that of the part which has the object o
-- parts      an array of it      an array of those of all parts
-- object     the holder, and the number and the span of o
-- nobody     a holder, and NULL for the rest of those
-- once       nothing             SELECT, since postgres_fdw can send the value of any subquery

--> questions
COMMENT ON VIEW timeline IS 'stops, trips and gaps that meet end to end';
COMMENT ON VIEW stops IS 'each stop, from arrival to departure';
COMMENT ON VIEW trips IS 'each trip, from departure to arrival';
COMMENT ON VIEW latest IS 'the state of each object now, and its last fix';
COMMENT ON VIEW problems IS 'the rows of the source that the fleet left out, and why';

CREATE OR REPLACE FUNCTION tracks(@window@)
RETURNS TABLE (id @id_type@, traj @hotspot@.trajectory) LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, part.traj
    FROM @objects@ o, @hotspot@.hotspot_fleet_track(@holder@, o.number, t0, t1) AS part (traj)
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_track((@parts@)[1], NULL::integer, t0, t1));
END;
COMMENT ON FUNCTION tracks IS 'each object''s track in a window, as a trajectory';

CREATE OR REPLACE FUNCTION longest_stay(
    @window@,
    side float8 DEFAULT NULL
)
RETURNS TABLE (
    id @id_type@, start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, min_x float8, min_y float8, max_x float8, max_y float8, srid integer,
    assumed interval, site text
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, (p.stay).*, p.assumed,
           @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point((p.stay).x, (p.stay).y))
    FROM @objects@ o, @hotspot@.hotspot_fleet_stay(@object@, t0, t1, side) p
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_stay(@nobody@, t0, t1, side));
END;
COMMENT ON FUNCTION longest_stay IS 'the longest unbroken stay of each object in a square';

CREATE OR REPLACE FUNCTION longest_stay_by_period(
    period text DEFAULT 'day',
    @window@,
    zone text DEFAULT pg_catalog.current_setting('TimeZone'::text),
    side float8 DEFAULT NULL
)
RETURNS TABLE (
    id @id_type@, period_start timestamptz, period_end timestamptz,
    start_time timestamptz, end_time timestamptz, duration interval, fixes integer,
    x float8, y float8, min_x float8, min_y float8, max_x float8, max_y float8, srid integer,
    assumed interval, site text
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, p.period_start, p.period_end, (p.stay).*, p.assumed,
           @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point((p.stay).x, (p.stay).y))
    FROM @objects@ o, @hotspot@.hotspot_fleet_stays(@object@, t0, t1, period, zone, side) p
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_stays(@nobody@, t0, t1, period, zone, side));
END;
COMMENT ON FUNCTION longest_stay_by_period
IS 'the longest stay of each object in each hour, day, week, month, quarter or year';

CREATE OR REPLACE FUNCTION positions(t timestamptz)
RETURNS TABLE (id @id_type@, x float8, y float8, srid integer, assumed boolean)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, p.x, p.y, @srid@, p.assumed
    FROM @objects@ o, @hotspot@.hotspot_fleet_position(@holder@, o.number, t) p
    WHERE o.first_time <= (@once@ t) AND o.seen_at >= (@once@ t);
END;
COMMENT ON FUNCTION positions IS 'where each object was at one time';

CREATE OR REPLACE FUNCTION timeline(@window@)
RETURNS TABLE (
    id @id_type@, kind text, start_time timestamptz, end_time timestamptz, duration interval,
    fixes integer, x float8, y float8, srid integer, distance float8, silence interval, assumed interval,
    complete boolean, site text, key bigint, settled boolean
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, r.kind, r.start_time, r.end_time, r.duration, r.fixes, r.x, r.y, r.srid, r.distance,
           r.silence, r.assumed, r.complete,
           @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point(r.x, r.y)), r.key, r.settled
    FROM @objects@ o, @hotspot@.hotspot_fleet_rows(@object@, t0, t1) r
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_rows(@nobody@, t0, t1));
END;
COMMENT ON FUNCTION timeline IS 'the stops, trips and gaps that fill a window';

CREATE OR REPLACE FUNCTION summary(
    @window@,
    period text DEFAULT 'day',
    zone text DEFAULT current_setting('TimeZone'::text)
)
RETURNS TABLE (
    id @id_type@, period_start timestamptz, period_end timestamptz, stops integer, trips integer,
    distance float8, max_speed float8, stop_duration interval, trip_duration interval,
    gap_duration interval, assumed interval, first_departure timestamptz, last_arrival timestamptz
)
LANGUAGE sql STABLE PARALLEL @parallel@
BEGIN ATOMIC
    SELECT o.id, totals.*
    FROM @objects@ o, @hotspot@.hotspot_fleet_summary(@object@, t0, t1, period, zone) totals
    WHERE @has_fixes@ AND NOT EXISTS (SELECT FROM @hotspot@.hotspot_fleet_summary(@nobody@, t0, t1, period, zone));
END;
COMMENT ON FUNCTION summary
IS 'the totals of each object for each hour, day, week, month, quarter or year';

CREATE OR REPLACE FUNCTION places(
    @window@,
    max_count integer DEFAULT 10,
    side float8 DEFAULT NULL
)
RETURNS TABLE (
    rank integer, first_time timestamptz, last_time timestamptz, total_duration interval,
    visits integer, x float8, y float8, min_x float8, min_y float8, max_x float8, max_y float8,
    srid integer, objects integer, assumed interval, site text
)
LANGUAGE sql STABLE PARALLEL RESTRICTED
BEGIN ATOMIC
    SELECT p.rank, (p.place).*, p.objects, p.assumed,
           @hotspot@.hotspot_fleet_site('sites'::regclass, @srid@, point((p.place).x, (p.place).y))
    FROM @hotspot@.hotspot_fleet_places(@parts@, t0, t1, max_count, side) p;
END;
COMMENT ON FUNCTION places IS 'the squares with the most stop time of all objects, busiest first';

CREATE OR REPLACE FUNCTION report(
    @window@,
    zone text DEFAULT pg_catalog.current_setting('TimeZone'::text),
    title text DEFAULT NULL,
    tiles text DEFAULT NULL,
    ids @id_array@ DEFAULT NULL,
    attribution text DEFAULT NULL
)
RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT @hotspot@.hotspot_fleet_page('latest'::regclass, @parts@, t0, t1, zone, title, tiles,
                                        attribution, ROW(ids));
END;
COMMENT ON FUNCTION report IS 'one HTML page about the objects in a window';
