-- A scheduled report. Insert rows into inbox at any time and in any order, and
-- CALL roll_up(). It keeps, for each device and each day:
--
--   chunks          its fixes, as one trajectory
--   daily_hotspots  its longest stay
--   daily_timeline  its stops, trips and gaps
--
-- Every expression names the zone, so nothing depends on the session's TimeZone.

-- Change this row to suit your data, before the first run.
CREATE TABLE report_settings (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    settings hotspot_settings NOT NULL,
    zone text NOT NULL,
    plausible_times tstzrange NOT NULL
);
INSERT INTO report_settings (settings, zone, plausible_times)
VALUES (trajectory_settings('vehicle'), 'Europe/Amsterdam', '[1990-01-01 00:00Z, 2100-01-01 00:00Z)');

-- Rows stay here, marked as rolled, until you delete them.
CREATE TABLE inbox (
    device text NOT NULL,
    seen_at timestamptz,
    lon float8,
    lat float8,
    rolled boolean NOT NULL DEFAULT false,
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY
);
CREATE INDEX ON inbox (id) WHERE NOT rolled;

-- The rows of inbox that could not be used, and why.
CREATE TABLE rejected_rows (
    id bigint PRIMARY KEY,
    device text NOT NULL,
    seen_at timestamptz,
    lon float8,
    lat float8,
    reason text NOT NULL
);

CREATE TABLE chunks (device text, day date, traj trajectory NOT NULL, PRIMARY KEY (device, day));

CREATE TABLE daily_hotspots (device text, day date, stay hotspot_stay, PRIMARY KEY (device, day));

CREATE TABLE daily_timeline (
    device text,
    day date,
    kind text NOT NULL,
    start_time timestamptz,
    end_time timestamptz NOT NULL,
    duration interval NOT NULL,
    fixes integer NOT NULL,
    x float8,
    y float8,
    srid integer NOT NULL,
    distance float8,
    silence interval NOT NULL,
    PRIMARY KEY (device, day, start_time)
);

-- A device's path on some days. The nearest chunk on each side supplies the edges that
-- lead into them, however long the device was silent.
CREATE FUNCTION report_path(of_device text, first_day date, last_day date) RETURNS trajectory
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN trajectory_merge_agg(traj) FROM (
        (SELECT traj FROM chunks WHERE device = of_device AND day < first_day ORDER BY day DESC LIMIT 1)
        UNION ALL
        SELECT traj FROM chunks WHERE device = of_device AND day BETWEEN first_day AND last_day
        UNION ALL
        (SELECT traj FROM chunks WHERE device = of_device AND day > last_day ORDER BY day LIMIT 1)
    ) AS parts;
END $$;

-- Those of some days on which a path has a position, each with its longest stay.
CREATE FUNCTION report_days(path trajectory, first_day date, last_day date, zone text)
RETURNS TABLE (day date, t0 timestamptz, t1 timestamptz, stay hotspot_stay) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT DISTINCT ON (day) day, period_start, period_end, stay
    FROM hotspot_by_period(path, 'day', (first_day - 1)::timestamp AT TIME ZONE zone,
                           (last_day + 2)::timestamp AT TIME ZONE zone, zone),
         CAST(period_start AT TIME ZONE zone AS date) AS day
    WHERE day BETWEEN first_day AND last_day
    ORDER BY day, period_end - period_start DESC;
END;

-- Whether a path gives the timeline that is stored for a day.
CREATE FUNCTION report_agrees(path trajectory, of_device text, on_day date, zone text)
RETURNS boolean LANGUAGE sql STABLE
RETURN NOT EXISTS (
    SELECT
    FROM (SELECT r.* FROM report_days(path, on_day, on_day, zone), trajectory_timeline(path, t0, t1) r) AS new
    FULL JOIN (SELECT * FROM daily_timeline WHERE device = of_device AND day = on_day) AS old USING (start_time)
    WHERE (new.kind, new.end_time, new.fixes) IS DISTINCT FROM (old.kind, old.end_time, old.fixes)
       OR abs(new.x - old.x) + abs(new.y - old.y) > 1e-10);

-- Writes a changed day anew, with all the days that depend on it, and returns the last.
-- A fix can change a stop that began days before, so it goes out on each side to a day
-- that comes out as it is stored.
CREATE FUNCTION report_mend(of_device text, changed_day date, zone text) RETURNS date
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    before integer := 2;
    after integer := 2;
    first_day date;
    last_day date;
    path trajectory;
BEGIN
    LOOP
        first_day := changed_day - before + 1;
        last_day := changed_day + after - 1;
        path := report_path(of_device, first_day - 1, last_day + 1);
        IF NOT report_agrees(path, of_device, first_day - 1, zone) THEN
            before := 2 * before;
        ELSIF NOT report_agrees(path, of_device, last_day + 1, zone) THEN
            after := 2 * after;
        ELSE
            EXIT;
        END IF;
    END LOOP;

    DELETE FROM daily_hotspots WHERE device = of_device AND day BETWEEN first_day AND last_day;
    DELETE FROM daily_timeline WHERE device = of_device AND day BETWEEN first_day AND last_day;
    WITH days AS (
        SELECT * FROM report_days(path, first_day, last_day, zone)
    ), stays AS (
        INSERT INTO daily_hotspots SELECT of_device, day, stay FROM days
    )
    INSERT INTO daily_timeline
    SELECT of_device, day, r.* FROM days, trajectory_timeline(path, t0, t1) r;
    RETURN last_day;
END $$;

-- A run reads only a few rows of each table, whatever the planner's statistics say.
CREATE PROCEDURE roll_up() LANGUAGE plpgsql
SET search_path FROM CURRENT
SET enable_seqscan = off SET enable_bitmapscan = off SET jit = off AS $$
DECLARE
    report report_settings;
    changed record;
    day_due date;
    mended_until date;
BEGIN
    -- One run at a time. Readers and inserts into inbox go on.
    LOCK TABLE daily_hotspots IN EXCLUSIVE MODE;
    SELECT * INTO STRICT report FROM report_settings WHERE only_row;

    -- Marking rows and merging them is one statement, so each row is merged once,
    -- however late it arrives.
    FOR changed IN
        WITH fresh AS (
            UPDATE inbox SET rolled = true WHERE NOT rolled
            RETURNING id, device, seen_at, lon, lat, CASE
                WHEN num_nulls(seen_at, lon, lat) > 0 THEN 'no time or no position'
                WHEN NOT report.plausible_times @> seen_at THEN 'implausible time'
                WHEN NOT (lon BETWEEN -180 AND 360 AND lat BETWEEN -90 AND 90) THEN 'not on earth'
                WHEN lon = 0 AND lat = 0 THEN 'position 0, 0'
                WHEN octet_length(device) > 1000 THEN 'name too long'
            END AS reason
        ), rejected AS (
            INSERT INTO rejected_rows SELECT * FROM fresh WHERE reason IS NOT NULL
            ON CONFLICT DO NOTHING
        ), merged AS (
            INSERT INTO chunks
            SELECT device, (seen_at AT TIME ZONE report.zone)::date,
                   trajectory_agg_lonlat(seen_at, lon, lat, report.settings)
            FROM fresh WHERE reason IS NULL GROUP BY 1, 2
            ON CONFLICT (device, day) DO UPDATE SET traj = chunks.traj || excluded.traj
            RETURNING device, day
        )
        SELECT device, array_agg(day ORDER BY day) AS days FROM merged GROUP BY device
    LOOP
        mended_until := '-infinity';
        FOREACH day_due IN ARRAY changed.days LOOP
            IF day_due > mended_until THEN
                mended_until := report_mend(changed.device, day_due, report.zone);
            END IF;
        END LOOP;
    END LOOP;
END $$;
