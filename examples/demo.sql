-- The report of `make demo`, on the rows of fleet.sql. The psql variables "picture" and
-- "page" name the SVG file and the HTML file to write.
\pset footer off

\echo '\n== The data is simulated: three vans, a trailer and a stork\n'
SELECT device, count(*) AS fixes, min(seen_at), max(seen_at) FROM gps GROUP BY 1 ORDER BY 1;

\echo '== One trajectory each: the preset for vehicles, and settings of its own for the bird\n'
CREATE TABLE tracks AS
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, 'vehicle') AS traj
FROM gps WHERE device <> 'stork' GROUP BY device
UNION ALL
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, 'side=100; max_gap=6 hours')
FROM gps WHERE device = 'stork' GROUP BY device;

\echo '\n== Where did each stay longest on Tuesday morning?\n'
SELECT device, start_time::timestamptz(0), duration::interval(0),
       x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM tracks, hotspot(traj, '2025-08-05 06:00', '2025-08-05 09:00')
ORDER BY device;

\echo '== The Tuesday of van-1, in Amsterdam time\n'
SET TimeZone = 'Europe/Amsterdam';
SELECT kind, start_time::time(0), duration::interval(0), round(distance) AS metres,
       x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM tracks, trajectory_timeline(traj, '2025-08-05', '2025-08-06')
WHERE device = 'van-1';

\echo '== Its depot and its regular calls\n'
SELECT visits, total_duration::interval(0), x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM tracks, trajectory_places(traj, max_count => 3)
WHERE device = 'van-1';

\echo '== A fleet follows the table, and answers for all the vehicles in it\n'
CREATE INDEX ON gps (device, seen_at);
SELECT hotspot_create_fleet('vans', 'gps', id => 'device', t => 'seen_at', x => 'lon', y => 'lat',
                            settings => 'vehicle', filter => $$device <> 'stork'$$);
CALL vans.refresh();

\echo '\n== What did each vehicle do on Tuesday?\n'
SELECT id, stops, round(distance / 1000) AS km, trip_duration::interval(0) AS moving,
       first_departure::time(0), last_arrival::time(0)
FROM vans.summary('2025-08-05', '2025-08-06') ORDER BY id;

\echo '== Who was within 200 m of the depot at noon, and how much of that is assumed?\n'
SELECT id, duration::interval(0), assumed::interval(0)
FROM vans.near(5.08, 52.11, 200, '2025-08-05 12:00', '2025-08-05 13:00') ORDER BY id;

\echo '== Where does the fleet spend its time?\n'
SELECT objects, visits, total_duration::interval(0), x::numeric(8, 5) AS lon, y::numeric(8, 5) AS lat
FROM vans.places(max_count => 3);

\echo '== A map of the Tuesday of van-1, and the report on the week\n'
SELECT trajectory_map(traj, '2025-08-05', '2025-08-06', 'van-1 on 5 August 2025 (simulated)') AS svg
FROM tracks WHERE device = 'van-1' \gset
SELECT vans.report('2025-08-04', '2025-08-11', title => 'A week of deliveries (simulated)') AS html \gset
\set ECHO none
\out :picture
\qecho :svg
\out :page
\qecho :html
\out
\echo '\nWrote' :picture 'and' :page
