-- Simulated fixes of two phones in a working week, in the table phones. No person made them.
--
-- Ann and Ben share a home. Ann works from there on three days. Ben takes a child to school on
-- his way to work. A phone reports every minute under way and every 10 minutes at rest, and now
-- and then from a distant mast, with a poor accuracy.
CREATE TABLE phones AS
WITH spots (home, office, school, workshop) AS (
    VALUES (point(5.1, 52.08), point(5.17, 52.09), point(5.09, 52.085), point(5.05, 52.11))
), plan AS (
    SELECT person, (timestamp '2025-09-01' + make_interval(days => day) + clock)
                   AT TIME ZONE 'Europe/Amsterdam' AS t, spot
    FROM spots, generate_series(0, 4) AS day, LATERAL (VALUES
        ('Ann', interval '00:00', home), ('Ann', '08:00', home), ('Ann', '08:25', office),
        ('Ann', '17:00', office), ('Ann', '17:25', home), ('Ann', '24:00', home),
        ('Ben', '00:00', home), ('Ben', '08:10', home), ('Ben', '08:15', school),
        ('Ben', '08:25', school), ('Ben', '08:45', workshop), ('Ben', '16:30', workshop),
        ('Ben', '16:50', home), ('Ben', '24:00', home)
    ) AS turns (person, clock, spot)
    WHERE person = 'Ben' OR day IN (1, 3) OR spot ~= home
), legs AS (
    SELECT *, lead(t) OVER way AS next_t, lead(spot) OVER way - spot AS step
    FROM plan WINDOW way AS (PARTITION BY person ORDER BY t)
)
-- The sines stand in for the error.
SELECT person, seen_at,
       round((spot[0] + share * step[0] + 1e-5 * accuracy * sin(seed))::numeric, 6)::float8 AS lon,
       round((spot[1] + share * step[1] + 6e-6 * accuracy * sin(2 * seed))::numeric, 6)::float8 AS lat,
       accuracy
FROM legs,
     generate_series(t, next_t - interval '1 minute',
                     CASE WHEN step ~= point(0, 0) THEN interval '10 min' ELSE '1 min' END) AS seen_at,
     LATERAL (SELECT date_part('epoch', seen_at - t) / date_part('epoch', next_t - t),
                     date_part('epoch', seen_at) + ascii(person)) AS fix (share, seed),
     LATERAL (SELECT CASE WHEN sin(3 * seed) > 0.995 THEN 1500 ELSE 15 END) AS error (accuracy);
