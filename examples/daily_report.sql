-- A scheduled report: each object's longest stay of each day, in daily_hotspots.
-- Insert rows into inbox at any time and in any order, and CALL roll_up().
-- Change the side, the max_gap and the zone to suit your data.

CREATE TABLE inbox (
    device text NOT NULL,
    seen_at timestamptz,
    lon float8,
    lat float8,
    rolled boolean NOT NULL DEFAULT false
);
CREATE INDEX ON inbox (device) WHERE NOT rolled;

CREATE TABLE chunks (device text, day date, traj trajectory NOT NULL, PRIMARY KEY (device, day));

CREATE TABLE daily_hotspots (device text, day date, stay hotspot_stay, PRIMARY KEY (device, day));

CREATE PROCEDURE roll_up() LANGUAGE plpgsql
SET search_path FROM CURRENT SET TimeZone = 'Europe/Amsterdam' AS $$
DECLARE
    devices text[];
    days date[];
BEGIN
    -- One run at a time. Readers and inserts into inbox go on.
    LOCK TABLE daily_hotspots IN EXCLUSIVE MODE;

    -- Marking rows and merging them is one statement, so each row is merged once,
    -- however late it arrives.
    WITH fresh AS (
        UPDATE inbox SET rolled = true WHERE NOT rolled RETURNING *
    ), built AS (
        SELECT device, seen_at::date AS day,
               trajectory_agg_lonlat(seen_at, lon, lat, 100, '2 hours') AS traj
        FROM fresh GROUP BY 1, 2
    ), changed AS (
        INSERT INTO chunks SELECT * FROM built WHERE traj IS NOT NULL
        ON CONFLICT (device, day) DO UPDATE SET traj = chunks.traj || excluded.traj
        RETURNING device, day
    )
    SELECT array_agg(device), array_agg(day) INTO devices, days FROM changed;

    -- The edge across midnight belongs to both days. So a day's stay needs the
    -- chunks next to it, and a changed chunk changes the days next to it.
    INSERT INTO daily_hotspots
    SELECT device, due.day, hotspot_agg(near.traj, due.day::timestamptz, (due.day + 1)::timestamptz)
    FROM chunks AS due JOIN chunks AS near USING (device)
    WHERE near.day BETWEEN due.day - 1 AND due.day + 1
      AND (device, due.day) IN (
          SELECT device, day + step
          FROM unnest(devices, days) AS changed (device, day), generate_series(-1, 1) AS step)
    GROUP BY device, due.day
    ON CONFLICT (device, day) DO UPDATE SET stay = excluded.stay;
END $$;
