-- The report of `make demo`, on the rows of fleet.sql. The psql variable
-- "picture" names the SVG file to write.
\pset footer off

\echo '\n== The data is simulated: three vans, a trailer and a stork\n'
SELECT device, count(*) AS fixes, min(seen_at), max(seen_at) FROM gps GROUP BY 1 ORDER BY 1;

\echo '== One trajectory each: the preset for vehicles, and settings of its own for the bird\n'
CREATE TABLE tracks AS
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, trajectory_settings('vehicle')) AS traj
FROM gps WHERE device <> 'stork' GROUP BY device
UNION ALL
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat,
                                     trajectory_settings(side => 100, max_gap => '6 hours'))
FROM gps WHERE device = 'stork' GROUP BY device;

\echo '\n== Where did each stay longest on Tuesday morning?\n'
SELECT device, start_time::timestamptz(0), duration::interval(0),
       x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM tracks, hotspot(traj, '2025-08-05 06:00', '2025-08-05 09:00')
ORDER BY device;

\echo '== A daily report: the longest stay of van-1 on each day, in Amsterdam time\n'
SET TimeZone = 'Europe/Amsterdam';
SELECT period_start::date AS day, (stay).start_time::time(0) AS arrived,
       (stay).end_time::time(0) AS departed, (stay).duration::interval(0)
FROM tracks, hotspot_by_period(traj, 'day')
WHERE device = 'van-1';

\echo '== Its stops of 15 minutes or more in one working day\n'
SELECT start_time::time(0) AS arrived, duration::interval(0),
       x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM tracks, hotspots(traj, '2025-08-05 08:00', '2025-08-05 14:00', '15 minutes')
WHERE device = 'van-1' ORDER BY start_time;

\echo '== Where is home? The square with the most time over all visits\n'
SELECT device, visits, total_duration::interval(0), x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM tracks, hotspot_total(traj)
ORDER BY device;

\echo '== A picture\n'
SELECT trajectory_svg(traj, '2025-08-05 07:00', '2025-08-05 15:00', max_count => 6,
                      title => 'van-1 on 5 August 2025 (simulated)') AS svg
FROM tracks WHERE device = 'van-1' \gset
\set ECHO none
\out :picture
\qecho :svg
\out
\echo '\nWrote' :picture
