-- A week of the scheduled report as one HTML page that needs no other file.
-- Load daily_report.sql first. Then, in psql:
--
--   SELECT weekly_page('2025-08-04') \g (format=unaligned tuples_only) week.html

-- Text as HTML. Every name goes through this, so that it stays text.
CREATE FUNCTION page_text(words text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN replace(replace(replace(replace(replace(
    words, '&', '&amp;'), '<', '&lt;'), '>', '&gt;'), '"', '&quot;'), '''', '&#39;');

-- A row of a table, from cells of plain text.
CREATE FUNCTION page_row(tag text, VARIADIC cells text[]) RETURNS text LANGUAGE sql IMMUTABLE
RETURN (SELECT '<tr>' || string_agg(format('<%1$s>%2$s</%1$s>', tag, page_text(cell)), '' ORDER BY n) || '</tr>'
        FROM unnest(cells) WITH ORDINALITY AS each (cell, n));

CREATE FUNCTION page_table(heading text, body text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN format('<div class="wide"><table><thead>%s</thead><tbody>%s</tbody></table></div>', heading, body);

CREATE FUNCTION page_hours(duration interval) RETURNS text LANGUAGE sql IMMUTABLE
RETURN (SELECT format('%s:%s', minutes / 60, to_char(minutes % 60, 'FM00'))
        FROM CAST(coalesce(date_part('epoch', duration), 0) / 60 AS bigint) AS minutes);

CREATE FUNCTION page_km(metres float8) RETURNS text LANGUAGE sql IMMUTABLE
RETURN round(coalesce(metres, 0)::numeric / 1000, 1);

CREATE FUNCTION weekly_page(first_day date) RETURNS text
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $function$
WITH week AS (
    SELECT zone, first_day::timestamp AT TIME ZONE zone AS t0,
           (first_day + 7)::timestamp AT TIME ZONE zone AS t1,
           format('Week of %s', to_char(first_day::timestamp, 'FMDD FMMonth YYYY')) AS title
    FROM report_settings
), entries AS (
    -- A stop that runs past midnight has a row on each day, but is one stop.
    SELECT *, kind = 'stop' AND (lag(kind) OVER way, lag(day) OVER way)
                                IS DISTINCT FROM (kind, day - 1) AS is_new_stop
    FROM daily_timeline WHERE day BETWEEN first_day AND first_day + 6
    WINDOW way AS (PARTITION BY device ORDER BY start_time)
), totals AS (
    -- For each day of each device, and with no day for its whole week.
    SELECT device, day, count(*) FILTER (WHERE is_new_stop)::text AS stops,
           page_km(sum(distance)) AS km,
           page_hours(sum(duration) FILTER (WHERE kind = 'trip')) AS moving,
           page_hours(sum(duration) FILTER (WHERE kind = 'stop')) AS stopped,
           page_hours(sum(duration) FILTER (WHERE kind = 'gap')) AS unknown,
           min(start_time) FILTER (WHERE kind = 'trip') AS sets_out,
           max(end_time) FILTER (WHERE kind = 'trip') AS ends
    FROM entries GROUP BY device, ROLLUP (day)
), paths AS (
    SELECT device, report_path(device, first_day, first_day + 6) AS traj
    FROM totals WHERE day IS NULL
), places AS (
    SELECT rank, count(DISTINCT device) AS devices, count(*) AS stops, sum(duration) AS total,
           min(device) AS one_device,
           (array_agg(x ORDER BY duration DESC))[1] AS x, (array_agg(y ORDER BY duration DESC))[1] AS y
    FROM (SELECT device, stop.*, hotspot_place_rank(x, y, stop.srid, duration, side) OVER () AS rank
          FROM week, paths, trajectory_info(traj), trajectory_stops(traj, t0, t1) AS stop) AS ranked
    WHERE rank <= 10 GROUP BY rank
)
SELECT format($page$<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%1$s</title>
<style>
body { font: 15px/1.4 system-ui, sans-serif; color: #222; max-width: 800px; margin: 2em auto; padding: 0 12px }
h2 { margin-top: 1.8em; overflow-wrap: anywhere }
p { color: #667 }
.wide { overflow-x: auto; margin: 1em 0 }
.wide svg { width: 100%%; height: auto }
table { border-collapse: collapse; width: 100%%; font-variant-numeric: tabular-nums }
th, td { padding: 4px 8px; text-align: right; border-bottom: 1px solid #e3e5ec; white-space: nowrap }
th { color: #667; font-weight: 600 }
th:first-child, td:first-child { text-align: left }
@media (max-width: 500px) { table { font-size: 11.5px } th, td { padding: 4px 3px } }
section { break-before: page }
</style></head><body>
<h1>%1$s</h1>
<p>Times are those of %2$s. Durations are in hours and minutes.</p>
<h2>Fleet</h2>
%3$s
<h2>Top places</h2>
%4$s
%5$s
</body></html>$page$,
    page_text(title), page_text(zone),
    page_table(page_row('th', 'Device', 'Stops', 'km', 'Moving', 'Stopped', 'Unknown'),
               (SELECT string_agg(page_row('td', device, stops, km, moving, stopped, unknown), '' ORDER BY device)
                FROM totals WHERE day IS NULL)),
    page_table(page_row('th', 'Place', 'Time', 'Stops', 'Who', 'Latitude, longitude'),
               (SELECT string_agg(page_row('td', rank::text, page_hours(total), stops::text,
                                           CASE devices WHEN 1 THEN one_device ELSE devices || ' devices' END,
                                           round(y::numeric, 5) || ', ' || round(x::numeric, 5)),
                                  '' ORDER BY rank)
                FROM places)),
    (SELECT string_agg(format(E'<section><h2>%s</h2>\n%s\n<div class="wide">%s</div></section>',
                              page_text(device), days, trajectory_map(traj, t0, t1, zone => zone)),
                       E'\n' ORDER BY device)
     FROM paths, LATERAL (
         SELECT page_table(page_row('th', 'Day', 'Sets out', 'Ends', 'Stops', 'km', 'Moving', 'Stopped'),
                           string_agg(page_row('td', to_char(day::timestamp, 'Dy FMDD Mon'),
                                               to_char(sets_out AT TIME ZONE zone, 'HH24:MI'),
                                               to_char(ends AT TIME ZONE zone, 'HH24:MI'),
                                               stops, km, moving, stopped),
                                      '' ORDER BY day))
         FROM totals WHERE totals.device = paths.device AND day IS NOT NULL) AS listed (days)))
FROM week
$function$;
