-- The tables that the manual's examples ask, for an empty database. `make psql` starts with them.
--
--   gps     the simulated fixes of fleet.sql
--   tracks  a trajectory for each device
--   chunks  a trajectory for each vehicle and day
--   vans    a fleet that follows the vehicles in gps
CREATE EXTENSION IF NOT EXISTS hotspot;
\ir fleet.sql

CREATE TABLE tracks AS
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, 'vehicle') AS traj
FROM gps WHERE device <> 'stork' GROUP BY device
UNION ALL
SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, 'side=100; max_gap=6 hours')
FROM gps WHERE device = 'stork' GROUP BY device;

CREATE TABLE chunks AS
SELECT device, (seen_at AT TIME ZONE 'Europe/Amsterdam')::date AS day,
       trajectory_agg_lonlat(seen_at, lon, lat, 'vehicle') AS traj
FROM gps WHERE device <> 'stork' GROUP BY 1, 2;
ALTER TABLE chunks ADD PRIMARY KEY (device, day);

CREATE INDEX ON gps (device, seen_at);
SELECT FROM hotspot_create_fleet('vans', 'gps', id => 'device', t => 'seen_at', x => 'lon', y => 'lat',
                                 settings => 'vehicle', filter => $$device <> 'stork'$$) \gset
CALL vans.refresh();
