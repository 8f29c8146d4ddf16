-- The tables that `make psql` had in release 0.2.0.
\ir ../../../examples/fleet.sql

CREATE TABLE tracks AS
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, trajectory_settings('vehicle')) AS traj
FROM gps WHERE device <> 'stork' GROUP BY device
UNION ALL
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat,
                                     trajectory_settings(side => 100, max_gap => '6 hours'))
FROM gps WHERE device = 'stork' GROUP BY device;

\ir ../daily_report.sql
\ir ../weekly_page.sql
SET TimeZone = 'Europe/Amsterdam';
INSERT INTO inbox SELECT * FROM gps WHERE device <> 'stork';
CALL roll_up();
