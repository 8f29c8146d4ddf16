-- Writes simulated_movebank.csv, three days of GPS fixes with the columns of a Movebank export,
-- into the current directory. No bird made them.
--
-- Ada and Bo each have a nest, and fly to a meadow each morning, where they meet. Ada also visits
-- a shore each afternoon, a little further along it every day. A tag reports every 5 minutes.
-- One fix is far off, and is marked as an outlier.
COPY (
    WITH birds (bird, nest) AS (
        VALUES ('Ada', point(6.57, 53.0)), ('Bo', point(6.6, 53.02))
    ), plan AS (
        SELECT bird, timestamp '2025-05-01' + make_interval(days => day) + clock AS t, spot
        FROM birds, generate_series(0, 2) AS day, LATERAL (VALUES
            (interval '00:00', nest), ('05:00', nest),
            ('05:10', point(6.59, 53.005)), ('07:20', point(6.59, 53.005)), ('07:30', nest),
            ('14:10', nest), ('14:30', point(6.52 - 0.01 * day, 53.01)),
            ('15:40', point(6.52 - 0.01 * day, 53.01)), ('16:00', nest), ('24:00', nest)
        ) AS turns (clock, spot)
        WHERE bird = 'Ada' OR clock NOT BETWEEN '14:00' AND '16:00'
    ), legs AS (
        SELECT *, lead(t) OVER way AS next_t, lead(spot) OVER way - spot AS step
        FROM plan WINDOW way AS (PARTITION BY bird ORDER BY t)
    )
    SELECT (NOT outlier)::text AS visible,
           to_char(seen_at, 'YYYY-MM-DD HH24:MI:SS.MS') AS "timestamp",
           -- The sines stand in for a few metres of error.
           round((spot[0] + share * step[0] + 0.00006 * sin(seed))::numeric, 6) AS "location-long",
           round((spot[1] + share * step[1] + 0.00004 * sin(2 * seed) + outlier::integer)::numeric, 6)
               AS "location-lat",
           bird AS "individual-local-identifier"
    FROM legs, generate_series(t, next_t - interval '5 minutes', '5 minutes') AS seen_at,
         LATERAL (SELECT date_part('epoch', seen_at - t) / date_part('epoch', next_t - t),
                         date_part('epoch', seen_at) + ascii(bird),
                         bird = 'Ada' AND seen_at = '2025-05-01 10:00') AS fix (share, seed, outlier)
    ORDER BY bird, seen_at
) TO STDOUT (FORMAT csv, HEADER) \g simulated_movebank.csv
