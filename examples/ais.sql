-- Writes simulated_ais.csv, one day of AIS messages with MarineCadastre's columns, into the
-- current directory. No ship sent them.
--
--   111000001  a cargo ship that calls at two ports, with its transmitter off for a night at the first
--   111000002  a ferry that crosses a river and is back within 5 minutes, every half hour
--   111000003  a carrier that drifts at sea
--   111000004  a trawler that lies beside the carrier twice
COPY (
    WITH plan (mmsi, t, lon, lat) AS (
        VALUES (111000001, interval '00:00', -74.14, 40.68), (111000001, '09:00', -74.14, 40.68),
               (111000001, '15:00', -72.91, 41.28), (111000001, '24:00', -72.91, 41.28),
               (111000003, '00:00', -72.00, 40.00), (111000003, '24:00', -71.76, 40.00),
               (111000004, '00:00', -72.00, 40.10), (111000004, '01:00', -71.99, 40.001),
               (111000004, '04:00', -71.96, 40.001), (111000004, '05:00', -71.95, 40.10),
               (111000004, '06:00', -71.94, 40.001), (111000004, '09:00', -71.91, 40.001),
               (111000004, '12:00', -71.88, 40.30)
        UNION ALL
        SELECT 111000002, make_interval(hours => 6, mins => 30 * run + minute), lon, 40.70
        FROM generate_series(0, 23) AS run,
             (VALUES (0, -74.02), (25, -74.02), (27, -74.029), (28, -74.029)) AS turns (minute, lon)
    ), legs AS (
        SELECT *, lead(t) OVER way AS next_t, lead(lon) OVER way - lon AS east,
               lead(lat) OVER way - lat AS north
        FROM plan WINDOW way AS (PARTITION BY mmsi ORDER BY t)
    )
    SELECT mmsi AS "MMSI",
           to_char(date '2025-03-01' + clock, 'YYYY-MM-DD"T"HH24:MI:SS') AS "BaseDateTime",
           round(lat + share * north, 5) AS "LAT", round(lon + share * east, 5) AS "LON"
    FROM legs, generate_series(0, 1439) AS minute, make_interval(mins => minute) AS clock,
         LATERAL (SELECT extract(epoch FROM clock - t) / extract(epoch FROM next_t - t)) AS part (share)
    WHERE clock >= t AND clock < next_t
      AND NOT (mmsi = 111000001 AND clock > '01:00' AND clock < '08:00')
    ORDER BY 2, 1
) TO STDOUT (FORMAT csv, HEADER) \g simulated_ais.csv
