-- Simulated GPS rows, in the table gps. No vehicle or bird made them.
--
--   van-1 to van-3  a week of deliveries from one depot. A van sends a fix every 30 seconds,
--                   falls silent soon after it parks, and wakes when already under way.
--   trailer         parked beside them all week, a fix every 30 minutes
--   stork           two months of nesting and migrating, a fix every 30 minutes
--
-- The table plan says where each one really was.

-- A number from 0 to 1 that depends on its seed alone, on every server.
CREATE FUNCTION pg_temp.chance(VARIADIC seed text[]) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN ('x' || left(md5(array_to_string(seed, ' ')), 7))::bit(28)::integer / 268435456::float8;

CREATE TABLE plan (device text, arrives timestamptz, leaves timestamptz, lon float8, lat float8);

-- Each van has five customers a day. It drives at 10 m a second, east or west to a corner
-- and then north or south.
INSERT INTO plan
WITH calls AS (
    SELECT 'van-' || van AS device, day, call,
           CASE WHEN call IN (0, 6) THEN 5.08
                ELSE 5.1 + 0.16 * pg_temp.chance('x', van::text, customer) END AS lon,
           CASE WHEN call IN (0, 6) THEN 52.11
                ELSE 52.06 + 0.06 * pg_temp.chance('y', van::text, customer) END AS lat,
           CASE WHEN call IN (0, 6) THEN 0
                ELSE 60 * floor(8 + 90 * pg_temp.chance('t', van::text, day::text, call::text) ^ 2)
           END AS stands
    FROM generate_series(1, 3) van, generate_series(0, 6) day, generate_series(0, 6) call,
         -- The first customer is the same every day, and the others come round again.
         CAST(CASE call WHEN 1 THEN 0 ELSE 1 + (4 * day + call) % 11 END AS text) customer
), driven AS (
    SELECT *, lag(lat) OVER route AS lat_before,
           coalesce(ceil(6850 * abs(lon - lag(lon) OVER route)), 0) AS across,
           coalesce(ceil(11130 * abs(lat - lag(lat) OVER route)), 0) AS up
    FROM calls WINDOW route AS (PARTITION BY device, day ORDER BY call)
), timed AS (
    SELECT *, timestamptz '2025-08-04 06:00+00'
               + (day * 86400 + sum(across + up + stands) OVER route) * interval '1 s' AS leaves
    FROM driven WINDOW route AS (PARTITION BY device, day ORDER BY call)
)
SELECT device, leaves - stands * interval '1 s', leaves, lon, lat FROM timed
UNION ALL
SELECT device, corner, corner, lon, lat_before
FROM timed, LATERAL (SELECT leaves - (stands + up) * interval '1 s') AS turn (corner)
WHERE call > 0;

INSERT INTO plan
SELECT 'van-' || van, '2025-08-03 22:00+00', '2025-08-03 22:00+00', 5.08, 52.11
FROM generate_series(1, 3) van;

-- One last sign of life from the depot.
INSERT INTO plan
SELECT 'van-' || van, '2025-08-10 21:59+00', '2025-08-10 22:00+00', 5.08, 52.11
FROM generate_series(1, 3) van;

INSERT INTO plan VALUES
    ('trailer', '2025-08-04 00:00+00', '2025-08-10 22:00+00', 5.0812, 52.1104),
    ('stork', '2025-07-15 00:00+00', '2025-08-03 07:00+00', 6.25, 52.68),
    ('stork', '2025-08-04 17:00+00', '2025-08-09 08:00+00', 4.65, 48.55),
    ('stork', '2025-08-12 16:00+00', '2025-08-24 09:00+00', 0.62, 41.61),
    ('stork', '2025-08-27 18:00+00', '2025-09-15 00:00+00', -6.21, 36.95);

-- Positions follow the plan, with a few metres of error.
CREATE TABLE gps AS
WITH corners AS (
    SELECT DISTINCT device, t, lon, lat FROM plan, unnest(ARRAY[arrives, leaves]) t
), legs AS (
    SELECT *, lead(t) OVER way AS next_t, lead(lon) OVER way AS next_lon,
           lead(lat) OVER way AS next_lat,
           (lon, lat) = (lead(lon) OVER way, lead(lat) OVER way) AS stands,
           (lon, lat) = (lag(lon) OVER way, lag(lat) OVER way) AS stood
    FROM corners WINDOW way AS (PARTITION BY device ORDER BY t)
)
SELECT device, seen_at,
       round((lon + share * (next_lon - lon)
              + 0.0002 * (pg_temp.chance('x', device, second) - 0.5))::numeric, 6)::float8 AS lon,
       round((lat + share * (next_lat - lat)
              + 0.0001 * (pg_temp.chance('y', device, second) - 0.5))::numeric, 6)::float8 AS lat
FROM legs,
     generate_series(t, next_t - interval '1 second',
                     CASE WHEN device LIKE 'van-%' THEN interval '30 s' ELSE '30 min' END) seen_at,
     LATERAL (SELECT extract(epoch FROM seen_at)::text,
                     date_part('epoch', seen_at - t) / date_part('epoch', next_t - t)
             ) AS moment (second, share)
WHERE device NOT LIKE 'van-%'
   OR CASE WHEN stands THEN seen_at <= t + '30 s' ELSE seen_at > t OR NOT stood END
ORDER BY seen_at, device;

DROP FUNCTION pg_temp.chance;
