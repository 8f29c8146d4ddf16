--
-- PostgreSQL database dump
--


-- Dumped from database version 15.20 (Debian 15.20-0+deb12u1)
-- Dumped by pg_dump version 15.20 (Debian 15.20-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: everyone; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA everyone;


--
-- Name: SCHEMA everyone; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON SCHEMA everyone IS 'hotspot fleets that are asked as one';


--
-- Name: vans; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA vans;


--
-- Name: SCHEMA vans; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON SCHEMA vans IS 'a hotspot fleet';


--
-- Name: hotspot; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS hotspot WITH SCHEMA public;


--
-- Name: EXTENSION hotspot; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION hotspot IS 'trajectories, and where a moving object stayed longest';


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: sites; Type: TABLE; Schema: everyone; Owner: -
--

CREATE TABLE everyone.sites (
    site text NOT NULL,
    x double precision,
    y double precision,
    radius double precision,
    area bytea,
    CONSTRAINT sites_have_one_shape CHECK ((public.hotspot_fleet_site_box(4326, x, y, radius, area) IS NOT NULL))
);


--
-- Name: TABLE sites; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON TABLE everyone.sites IS 'your named circles, polygons and lines';


--
-- Name: fleet; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.fleet (
    only_row boolean DEFAULT true NOT NULL,
    layout integer NOT NULL,
    settings public.hotspot_settings NOT NULL,
    max_speed double precision,
    min_duration interval NOT NULL,
    max_absence interval NOT NULL,
    assumed_after interval,
    archived_before timestamp with time zone,
    ticket bigint DEFAULT 0 NOT NULL,
    refreshed_at timestamp with time zone,
    t_in text,
    follow boolean DEFAULT false NOT NULL,
    source text,
    id text,
    t text,
    x text,
    y text,
    filter text,
    row_id uuid DEFAULT gen_random_uuid() NOT NULL,
    rules integer DEFAULT 0 NOT NULL,
    version bigint DEFAULT 0 NOT NULL,
    home text,
    digest text,
    announced bigint DEFAULT 0 NOT NULL
);


--
-- Name: TABLE fleet; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.fleet IS 'internal: the arguments of this hotspot fleet';


--
-- Name: objects; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.objects (
    number integer NOT NULL,
    id text,
    seen_at timestamp with time zone,
    first_time timestamp with time zone,
    fixes bigint DEFAULT 0 NOT NULL,
    x double precision,
    y double precision,
    kind text,
    since timestamp with time zone,
    arrived_at timestamp with time zone,
    stop_from timestamp with time zone,
    gap_from timestamp with time zone,
    rules integer DEFAULT 0 NOT NULL,
    settled timestamp with time zone,
    silent_from timestamp with time zone,
    assumed bigint DEFAULT 0 NOT NULL,
    assumed_if_stopped bigint DEFAULT 0 NOT NULL,
    checkpoint bytea
)
WITH (fillfactor='50');
ALTER TABLE ONLY vans.objects ALTER COLUMN id SET STATISTICS 0;
ALTER TABLE ONLY vans.objects ALTER COLUMN x SET STATISTICS 0;
ALTER TABLE ONLY vans.objects ALTER COLUMN y SET STATISTICS 0;
ALTER TABLE ONLY vans.objects ALTER COLUMN checkpoint SET STATISTICS 0;


--
-- Name: TABLE objects; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.objects IS 'internal: each object, with its last fix and its state';


--
-- Name: crossings(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.crossings(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone) RETURNS TABLE(id text, site text, t timestamp with time zone, x double precision, y double precision, srid integer, direction integer, assumed boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     crossing.site,
     crossing.t,
     crossing.x,
     crossing.y,
     crossing.srid,
     crossing.direction,
     crossing.assumed
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_crossings(o.fleet, o.number, o.first_time, o.seen_at, 'everyone.sites'::regclass, crossings.t0, crossings.t1) crossing(site, t, x, y, srid, direction, assumed)
   WHERE ((o.first_time <= ( SELECT crossings.t1 AS t1)) AND (o.seen_at >= ( SELECT crossings.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_crossings((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, 'everyone.sites'::regclass, crossings.t0, crossings.t1) hotspot_fleet_crossings(site, t, x, y, srid, direction, assumed)))));
END;


--
-- Name: FUNCTION crossings(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.crossings(t0 timestamp with time zone, t1 timestamp with time zone) IS 'each time that an object crosses a site that is a line';


--
-- Name: encounters(double precision, timestamp with time zone, timestamp with time zone, interval, interval, interval, text[]); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.encounters(distance double precision, t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, min_duration interval DEFAULT '00:00:00'::interval, max_absence interval DEFAULT '00:05:00'::interval, max_silence interval DEFAULT NULL::interval, ids text[] DEFAULT NULL::text[]) RETURNS TABLE(id text, other_id text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, min_distance double precision, closest_time timestamp with time zone, x double precision, y double precision, srid integer, assumed interval)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN (e.is_directed OR (a.id < b.id)) THEN a.id
             ELSE b.id
         END AS id,
         CASE
             WHEN (e.is_directed OR (a.id < b.id)) THEN b.id
             ELSE a.id
         END AS id,
     e.start_time,
     e.end_time,
     e.duration,
     e.min_distance,
     e.closest_time,
     e.x,
     e.y,
     e.srid,
     e.assumed
    FROM ((public.hotspot_fleet_encounters(ARRAY['vans.fleet'::regclass],
         CASE
             WHEN (encounters.ids IS NOT NULL) THEN ARRAY( SELECT (o.key)::bigint AS key
                FROM ( SELECT part.id,
                         part.fleet,
                         part.number,
                         part.key,
                         part.first_time,
                         part.seen_at
                        FROM ( SELECT objects.id,
                                 'vans.fleet'::regclass AS fleet,
                                 objects.number,
                                 (0 + objects.number) AS key,
                                 objects.first_time,
                                 objects.seen_at
                                FROM vans.objects) part
                       WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o
               WHERE (o.id IN ( SELECT unnest(encounters.ids) AS unnest)))
             ELSE NULL::bigint[]
         END, encounters.distance, encounters.t0, encounters.t1, encounters.min_duration, encounters.max_absence, encounters.max_silence) e(one, other, is_directed, start_time, end_time, duration, min_distance, closest_time, x, y, srid, assumed)
      JOIN ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) a ON ((a.key = e.one)))
      JOIN ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) b ON ((b.key = e.other)));
END;


--
-- Name: FUNCTION encounters(distance double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval, max_silence interval, ids text[]); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.encounters(distance double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval, max_silence interval, ids text[]) IS 'each time that two objects were within a distance of each other';


--
-- Name: longest_stay(timestamp with time zone, timestamp with time zone, double precision); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.longest_stay(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, side double precision DEFAULT NULL::double precision) RETURNS TABLE(id text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, min_x double precision, min_y double precision, max_x double precision, max_y double precision, srid integer, assumed interval, site text)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     (p.stay).start_time AS start_time,
     (p.stay).end_time AS end_time,
     (p.stay).duration AS duration,
     (p.stay).fixes AS fixes,
     (p.stay).x AS x,
     (p.stay).y AS y,
     (p.stay).min_x AS min_x,
     (p.stay).min_y AS min_y,
     (p.stay).max_x AS max_x,
     (p.stay).max_y AS max_y,
     (p.stay).srid AS srid,
     p.assumed,
     public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point((p.stay).x, (p.stay).y)) AS hotspot_fleet_site
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_stay(o.fleet, o.number, o.first_time, o.seen_at, longest_stay.t0, longest_stay.t1, longest_stay.side) p(period_start, period_end, assumed, stay)
   WHERE ((o.first_time <= ( SELECT longest_stay.t1 AS t1)) AND (o.seen_at >= ( SELECT longest_stay.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_stay((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, longest_stay.t0, longest_stay.t1, longest_stay.side) hotspot_fleet_stay(period_start, period_end, assumed, stay)))));
END;


--
-- Name: FUNCTION longest_stay(t0 timestamp with time zone, t1 timestamp with time zone, side double precision); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.longest_stay(t0 timestamp with time zone, t1 timestamp with time zone, side double precision) IS 'the longest unbroken stay of each object in a square';


--
-- Name: longest_stay_by_period(text, timestamp with time zone, timestamp with time zone, text, double precision); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.longest_stay_by_period(period text DEFAULT 'day'::text, t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, zone text DEFAULT current_setting('TimeZone'::text), side double precision DEFAULT NULL::double precision) RETURNS TABLE(id text, period_start timestamp with time zone, period_end timestamp with time zone, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, min_x double precision, min_y double precision, max_x double precision, max_y double precision, srid integer, assumed interval, site text)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     p.period_start,
     p.period_end,
     (p.stay).start_time AS start_time,
     (p.stay).end_time AS end_time,
     (p.stay).duration AS duration,
     (p.stay).fixes AS fixes,
     (p.stay).x AS x,
     (p.stay).y AS y,
     (p.stay).min_x AS min_x,
     (p.stay).min_y AS min_y,
     (p.stay).max_x AS max_x,
     (p.stay).max_y AS max_y,
     (p.stay).srid AS srid,
     p.assumed,
     public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point((p.stay).x, (p.stay).y)) AS hotspot_fleet_site
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_stays(o.fleet, o.number, o.first_time, o.seen_at, longest_stay_by_period.t0, longest_stay_by_period.t1, longest_stay_by_period.period, longest_stay_by_period.zone, longest_stay_by_period.side) p(period_start, period_end, assumed, stay)
   WHERE ((o.first_time <= ( SELECT longest_stay_by_period.t1 AS t1)) AND (o.seen_at >= ( SELECT longest_stay_by_period.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_stays((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, longest_stay_by_period.t0, longest_stay_by_period.t1, longest_stay_by_period.period, longest_stay_by_period.zone, longest_stay_by_period.side) hotspot_fleet_stays(period_start, period_end, assumed, stay)))));
END;


--
-- Name: FUNCTION longest_stay_by_period(period text, t0 timestamp with time zone, t1 timestamp with time zone, zone text, side double precision); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.longest_stay_by_period(period text, t0 timestamp with time zone, t1 timestamp with time zone, zone text, side double precision) IS 'the longest stay of each object in each hour, day, week, month, quarter or year';


--
-- Name: chunks; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.chunks (
    start_time timestamp with time zone NOT NULL,
    end_time timestamp with time zone NOT NULL,
    object integer NOT NULL,
    fixes smallint NOT NULL,
    has_gap boolean NOT NULL,
    shelf box NOT NULL,
    extent box NOT NULL,
    mean point NOT NULL,
    distance double precision,
    max_speed double precision,
    silence interval,
    assumed interval,
    longest_stay interval,
    span tstzrange NOT NULL,
    sketch bytea NOT NULL,
    traj public.trajectory NOT NULL,
    jumps smallint DEFAULT 0 NOT NULL,
    first_jump timestamp with time zone,
    last_jump timestamp with time zone
)
WITH (toast_tuple_target='8160', autovacuum_vacuum_scale_factor='0.02');
ALTER TABLE ONLY vans.chunks ALTER COLUMN sketch SET STATISTICS 0;


--
-- Name: TABLE chunks; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.chunks IS 'internal: the tracks, in pieces that share their border fixes';


--
-- Name: visible_chunks; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.visible_chunks AS
 SELECT chunks.start_time,
    chunks.end_time,
    chunks.object,
    chunks.fixes,
    chunks.has_gap,
    chunks.extent,
    chunks.mean,
    chunks.longest_stay,
    chunks.span,
    chunks.sketch,
    chunks.traj,
    public.hotspot_fleet_bytes(chunks.traj) AS bytes
   FROM vans.chunks
  WHERE public.hotspot_fleet_sees('vans.objects'::regclass, chunks.object);


--
-- Name: VIEW visible_chunks; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.visible_chunks IS 'internal: the chunks of the objects that the reader may see';


--
-- Name: near(double precision, double precision, double precision, timestamp with time zone, timestamp with time zone, interval, interval); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.near(x double precision, y double precision, radius double precision, t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, min_duration interval DEFAULT '00:00:00'::interval, max_absence interval DEFAULT '00:05:00'::interval) RETURNS TABLE(id text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, assumed interval, inside interval)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     visit.start_time,
     visit.end_time,
     visit.duration,
     visit.fixes,
     visit.assumed,
     visit.inside
    FROM ( SELECT part.id,
             part.number,
             part.starts,
             part.ends,
             part.fleet
            FROM ( SELECT found.id,
                     found.number,
                     found.starts,
                     found.ends,
                     'vans.fleet'::regclass AS fleet
                    FROM ( SELECT o_1.id,
                             o_1.number,
                             array_agg(c.start_time) AS starts,
                             array_agg(c.end_time) AS ends
                            FROM (vans.visible_chunks c
                              JOIN vans.objects o_1 ON ((o_1.number = c.object)))
                           WHERE ((c.span && ( SELECT public.hotspot_fleet_reach(near.t0, near.t1, near.min_duration, near.max_absence) AS hotspot_fleet_reach)) AND (c.extent && ( SELECT public.hotspot_fleet_circle_box(4326, near.x, near.y, near.radius) AS hotspot_fleet_circle_box)) AND public.hotspot_fleet_may_meet(c.start_time, c.end_time, c.extent, c.sketch, ( SELECT public.hotspot_fleet_reach(near.t0, near.t1, near.min_duration, near.max_absence) AS hotspot_fleet_reach), ( SELECT public.hotspot_fleet_circle_box(4326, near.x, near.y, near.radius) AS hotspot_fleet_circle_box)))
                           GROUP BY o_1.number, o_1.id) found) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_circle(o.fleet, o.number, o.starts, o.ends, near.x, near.y, near.radius, near.t0, near.t1, near.min_duration, near.max_absence) visit(start_time, end_time, duration, fixes, assumed, inside);
END;


--
-- Name: FUNCTION near(x double precision, y double precision, radius double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.near(x double precision, y double precision, radius double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval) IS 'each visit of an object to a circle, joined over short absences';


--
-- Name: places(timestamp with time zone, timestamp with time zone, integer, double precision); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.places(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, max_count integer DEFAULT 10, side double precision DEFAULT NULL::double precision) RETURNS TABLE(rank integer, first_time timestamp with time zone, last_time timestamp with time zone, total_duration interval, visits integer, x double precision, y double precision, min_x double precision, min_y double precision, max_x double precision, max_y double precision, srid integer, objects integer, assumed interval, site text)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT p.rank,
     (p.place).first_time AS first_time,
     (p.place).last_time AS last_time,
     (p.place).total_duration AS total_duration,
     (p.place).visits AS visits,
     (p.place).x AS x,
     (p.place).y AS y,
     (p.place).min_x AS min_x,
     (p.place).min_y AS min_y,
     (p.place).max_x AS max_x,
     (p.place).max_y AS max_y,
     (p.place).srid AS srid,
     p.objects,
     p.assumed,
     public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point((p.place).x, (p.place).y)) AS hotspot_fleet_site
    FROM public.hotspot_fleet_places(ARRAY['vans.fleet'::regclass], places.t0, places.t1, places.max_count, places.side) p(rank, objects, assumed, place);
END;


--
-- Name: FUNCTION places(t0 timestamp with time zone, t1 timestamp with time zone, max_count integer, side double precision); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.places(t0 timestamp with time zone, t1 timestamp with time zone, max_count integer, side double precision) IS 'the squares with the most stop time of all objects, busiest first';


--
-- Name: positions(timestamp with time zone); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.positions(t timestamp with time zone) RETURNS TABLE(id text, x double precision, y double precision, srid integer, assumed boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     p.x,
     p.y,
     4326,
     p.assumed
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_position(o.fleet, o.number, positions.t) p(x, y, assumed)
   WHERE ((o.first_time <= ( SELECT positions.t AS t)) AND (o.seen_at >= ( SELECT positions.t AS t)));
END;


--
-- Name: FUNCTION positions(t timestamp with time zone); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.positions(t timestamp with time zone) IS 'where each object was at one time';


--
-- Name: sites; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.sites (
    site text NOT NULL,
    x double precision,
    y double precision,
    radius double precision,
    area bytea,
    CONSTRAINT sites_have_one_shape CHECK ((public.hotspot_fleet_site_box(4326, x, y, radius, area) IS NOT NULL))
);


--
-- Name: TABLE sites; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.sites IS 'your named circles, polygons and lines';


--
-- Name: latest; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.latest AS
 SELECT objects.id,
        CASE
            WHEN (now() > objects.gap_from) THEN 'gap'::text
            WHEN (now() >= objects.stop_from) THEN 'stop'::text
            ELSE objects.kind
        END AS kind,
        CASE
            WHEN (now() > objects.gap_from) THEN objects.seen_at
            WHEN (now() >= objects.stop_from) THEN objects.arrived_at
            ELSE objects.since
        END AS since,
    objects.seen_at,
    objects.x,
    objects.y,
    4326 AS srid,
    (
        CASE
            WHEN (now() > LEAST(objects.silent_from, objects.gap_from)) THEN make_interval(secs => date_part('epoch'::text, (now() - objects.seen_at)))
            ELSE '00:00:00'::interval
        END + ((
        CASE
            WHEN (now() > objects.gap_from) THEN '0'::bigint
            WHEN (now() >= objects.stop_from) THEN objects.assumed_if_stopped
            ELSE objects.assumed
        END)::double precision * '00:00:00.000001'::interval)) AS assumed,
    public.hotspot_fleet_site('vans.sites'::regclass, 4326, point(objects.x, objects.y)) AS site
   FROM vans.objects
  WHERE ((objects.seen_at IS NOT NULL) AND public.hotspot_fleet_sees('vans.objects'::regclass, objects.number));


--
-- Name: VIEW latest; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.latest IS 'the state of each object now, and its last fix';


--
-- Name: latest; Type: VIEW; Schema: everyone; Owner: -
--

CREATE VIEW everyone.latest AS
 SELECT parts.id,
    parts.kind,
    parts.since,
    parts.seen_at,
    parts.x,
    parts.y,
    parts.srid,
    parts.assumed,
    public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point(parts.x, parts.y)) AS site
   FROM ( SELECT part.id,
            part.kind,
            part.since,
            part.seen_at,
            part.x,
            part.y,
            part.srid,
            part.assumed,
            part.site
           FROM ( SELECT latest.id,
                    latest.kind,
                    latest.since,
                    latest.seen_at,
                    latest.x,
                    latest.y,
                    latest.srid,
                    latest.assumed,
                    latest.site
                   FROM vans.latest) part
          WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) parts;


--
-- Name: VIEW latest; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON VIEW everyone.latest IS 'the state of each object now, and its last fix';


--
-- Name: report(timestamp with time zone, timestamp with time zone, text, text, text, text[], text); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.report(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, zone text DEFAULT current_setting('TimeZone'::text), title text DEFAULT NULL::text, tiles text DEFAULT NULL::text, ids text[] DEFAULT NULL::text[], attribution text DEFAULT NULL::text) RETURNS text
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT public.hotspot_fleet_page('everyone.latest'::regclass, ARRAY['vans.fleet'::regclass], t0, t1, zone, title, tiles, attribution, ROW(ids)) AS hotspot_fleet_page;
END;


--
-- Name: FUNCTION report(t0 timestamp with time zone, t1 timestamp with time zone, zone text, title text, tiles text, ids text[], attribution text); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.report(t0 timestamp with time zone, t1 timestamp with time zone, zone text, title text, tiles text, ids text[], attribution text) IS 'one HTML page about the objects in a window';


--
-- Name: summary(timestamp with time zone, timestamp with time zone, text, text); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.summary(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, period text DEFAULT 'day'::text, zone text DEFAULT current_setting('TimeZone'::text)) RETURNS TABLE(id text, period_start timestamp with time zone, period_end timestamp with time zone, stops integer, trips integer, distance double precision, max_speed double precision, stop_duration interval, trip_duration interval, gap_duration interval, assumed interval, first_departure timestamp with time zone, last_arrival timestamp with time zone)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     totals.period_start,
     totals.period_end,
     totals.stops,
     totals.trips,
     totals.distance,
     totals.max_speed,
     totals.stop_duration,
     totals.trip_duration,
     totals.gap_duration,
     totals.assumed,
     totals.first_departure,
     totals.last_arrival
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_summary(o.fleet, o.number, o.first_time, o.seen_at, summary.t0, summary.t1, summary.period, summary.zone) totals(period_start, period_end, stops, trips, distance, max_speed, stop_duration, trip_duration, gap_duration, assumed, first_departure, last_arrival)
   WHERE ((o.first_time <= ( SELECT summary.t1 AS t1)) AND (o.seen_at >= ( SELECT summary.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_summary((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, summary.t0, summary.t1, summary.period, summary.zone) hotspot_fleet_summary(period_start, period_end, stops, trips, distance, max_speed, stop_duration, trip_duration, gap_duration, assumed, first_departure, last_arrival)))));
END;


--
-- Name: FUNCTION summary(t0 timestamp with time zone, t1 timestamp with time zone, period text, zone text); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.summary(t0 timestamp with time zone, t1 timestamp with time zone, period text, zone text) IS 'the totals of each object for each hour, day, week, month, quarter or year';


--
-- Name: timeline(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.timeline(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone) RETURNS TABLE(id text, kind text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, srid integer, distance double precision, silence interval, assumed interval, complete boolean, site text, key bigint, settled boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     r.kind,
     r.start_time,
     r.end_time,
     r.duration,
     r.fixes,
     r.x,
     r.y,
     r.srid,
     r.distance,
     r.silence,
     r.assumed,
     r.complete,
     public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point(r.x, r.y)) AS hotspot_fleet_site,
     r.key,
     r.settled
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_rows(o.fleet, o.number, o.first_time, o.seen_at, timeline.t0, timeline.t1) r(assumed, complete, key, settled, kind, start_time, end_time, duration, fixes, x, y, srid, distance, silence)
   WHERE ((o.first_time <= ( SELECT timeline.t1 AS t1)) AND (o.seen_at >= ( SELECT timeline.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_rows((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, timeline.t0, timeline.t1) hotspot_fleet_rows(assumed, complete, key, settled, kind, start_time, end_time, duration, fixes, x, y, srid, distance, silence)))));
END;


--
-- Name: FUNCTION timeline(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.timeline(t0 timestamp with time zone, t1 timestamp with time zone) IS 'the stops, trips and gaps that fill a window';


--
-- Name: tracks(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.tracks(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone) RETURNS TABLE(id text, traj public.trajectory)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     part.traj
    FROM ( SELECT part_1.id,
             part_1.fleet,
             part_1.number,
             part_1.key,
             part_1.first_time,
             part_1.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part_1
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part_1.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_track(o.fleet, o.number, tracks.t0, tracks.t1) part(traj)
   WHERE ((o.first_time <= ( SELECT tracks.t1 AS t1)) AND (o.seen_at >= ( SELECT tracks.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_track((ARRAY['vans.fleet'::regclass])[1], NULL::integer, tracks.t0, tracks.t1) hotspot_fleet_track(hotspot_fleet_track)))));
END;


--
-- Name: FUNCTION tracks(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.tracks(t0 timestamp with time zone, t1 timestamp with time zone) IS 'each object''s track in a window, as a trajectory';


--
-- Name: visits(timestamp with time zone, timestamp with time zone, interval, interval); Type: FUNCTION; Schema: everyone; Owner: -
--

CREATE FUNCTION everyone.visits(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, min_duration interval DEFAULT '00:00:00'::interval, max_absence interval DEFAULT '00:05:00'::interval) RETURNS TABLE(id text, site text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, assumed interval, inside interval)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT o.id,
     visit.site,
     visit.start_time,
     visit.end_time,
     visit.duration,
     visit.fixes,
     visit.assumed,
     visit.inside
    FROM ( SELECT part.id,
             part.fleet,
             part.number,
             part.key,
             part.first_time,
             part.seen_at
            FROM ( SELECT objects.id,
                     'vans.fleet'::regclass AS fleet,
                     objects.number,
                     (0 + objects.number) AS key,
                     objects.first_time,
                     objects.seen_at
                    FROM vans.objects) part
           WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) o,
     LATERAL public.hotspot_fleet_visits(o.fleet, o.number, o.first_time, o.seen_at, 'everyone.sites'::regclass, visits.t0, visits.t1, visits.min_duration, visits.max_absence) visit(site, start_time, end_time, duration, fixes, assumed, inside)
   WHERE ((o.first_time <= ( SELECT visits.t1 AS t1)) AND (o.seen_at >= ( SELECT visits.t0 AS t0)) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_visits((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, 'everyone.sites'::regclass, visits.t0, visits.t1, visits.min_duration, visits.max_absence) hotspot_fleet_visits(site, start_time, end_time, duration, fixes, assumed, inside)))));
END;


--
-- Name: FUNCTION visits(t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval); Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON FUNCTION everyone.visits(t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval) IS 'each visit of an object to a site that is a circle or a polygon';


--
-- Name: archive(timestamp with time zone, regclass); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.archive(IN before timestamp with time zone, IN fleet regclass DEFAULT 'vans.fleet'::regclass)
    LANGUAGE plpgsql
    AS $$
DECLARE
    path pg_catalog.text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', extnamespace::pg_catalog.regnamespace::pg_catalog.text, true)
    FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'hotspot';
    CALL hotspot_fleet_archive(fleet , before);
    PERFORM pg_catalog.set_config('search_path', path, true);
END $$;


--
-- Name: PROCEDURE archive(IN before timestamp with time zone, IN fleet regclass); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.archive(IN before timestamp with time zone, IN fleet regclass) IS 'keeps earlier fixes even when their rows are deleted';


--
-- Name: attach(regclass, text, text, text, text, text, text, boolean); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.attach(IN source regclass DEFAULT NULL::regclass, IN id text DEFAULT NULL::text, IN t text DEFAULT NULL::text, IN x text DEFAULT NULL::text, IN y text DEFAULT NULL::text, IN filter text DEFAULT NULL::text, IN t_in text DEFAULT NULL::text, IN follow boolean DEFAULT NULL::boolean)
    LANGUAGE sql
    BEGIN ATOMIC
 SELECT public.hotspot_fleet_attach('vans.fleet'::regclass, source, id, t, x, y, filter, t_in, follow) AS hotspot_fleet_attach;
END;


--
-- Name: PROCEDURE attach(IN source regclass, IN id text, IN t text, IN x text, IN y text, IN filter text, IN t_in text, IN follow boolean); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.attach(IN source regclass, IN id text, IN t text, IN x text, IN y text, IN filter text, IN t_in text, IN follow boolean) IS 'follows a table again, or with other arguments';


--
-- Name: crossings(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.crossings(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone) RETURNS TABLE(id text, site text, t timestamp with time zone, x double precision, y double precision, srid integer, direction integer, assumed boolean)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     crossing.site,
     crossing.t,
     crossing.x,
     crossing.y,
     crossing.srid,
     crossing.direction,
     crossing.assumed
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_crossings('vans.fleet'::regclass, o.number, o.first_time, o.seen_at, 'vans.sites'::regclass, crossings.t0, crossings.t1) crossing(site, t, x, y, srid, direction, assumed)
   WHERE ((o.first_time <= crossings.t1) AND (o.seen_at >= crossings.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_crossings((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, 'vans.sites'::regclass, crossings.t0, crossings.t1) hotspot_fleet_crossings(site, t, x, y, srid, direction, assumed)))));
END;


--
-- Name: FUNCTION crossings(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.crossings(t0 timestamp with time zone, t1 timestamp with time zone) IS 'each time that an object crosses a site that is a line';


--
-- Name: detach(regclass); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.detach(IN fleet regclass DEFAULT 'vans.fleet'::regclass)
    LANGUAGE plpgsql
    AS $$
DECLARE
    path pg_catalog.text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', extnamespace::pg_catalog.regnamespace::pg_catalog.text, true)
    FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'hotspot';
    CALL hotspot_fleet_detach(fleet );
    PERFORM pg_catalog.set_config('search_path', path, true);
END $$;


--
-- Name: PROCEDURE detach(IN fleet regclass); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.detach(IN fleet regclass) IS 'stops following the source, and keeps every answer';


--
-- Name: encounters(double precision, timestamp with time zone, timestamp with time zone, interval, interval, interval, text[]); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.encounters(distance double precision, t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, min_duration interval DEFAULT '00:00:00'::interval, max_absence interval DEFAULT '00:05:00'::interval, max_silence interval DEFAULT NULL::interval, ids text[] DEFAULT NULL::text[]) RETURNS TABLE(id text, other_id text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, min_distance double precision, closest_time timestamp with time zone, x double precision, y double precision, srid integer, assumed interval)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN (e.is_directed OR (a.id < b.id)) THEN a.id
             ELSE b.id
         END AS id,
         CASE
             WHEN (e.is_directed OR (a.id < b.id)) THEN b.id
             ELSE a.id
         END AS id,
     e.start_time,
     e.end_time,
     e.duration,
     e.min_distance,
     e.closest_time,
     e.x,
     e.y,
     e.srid,
     e.assumed
    FROM ((public.hotspot_fleet_encounters(ARRAY['vans.fleet'::regclass],
         CASE
             WHEN (encounters.ids IS NOT NULL) THEN ARRAY( SELECT (o.number)::bigint AS number
                FROM vans.objects o
               WHERE (o.id IN ( SELECT unnest(encounters.ids) AS unnest)))
             ELSE NULL::bigint[]
         END, encounters.distance, encounters.t0, encounters.t1, encounters.min_duration, encounters.max_absence, encounters.max_silence) e(one, other, is_directed, start_time, end_time, duration, min_distance, closest_time, x, y, srid, assumed)
      JOIN vans.objects a ON ((a.number = e.one)))
      JOIN vans.objects b ON ((b.number = e.other)));
END;


--
-- Name: FUNCTION encounters(distance double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval, max_silence interval, ids text[]); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.encounters(distance double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval, max_silence interval, ids text[]) IS 'each time that two objects were within a distance of each other';


--
-- Name: removed_rows; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.removed_rows (
    version bigint NOT NULL,
    key bigint NOT NULL,
    replaced_by bigint
);


--
-- Name: TABLE removed_rows; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.removed_rows IS 'internal: the keys that the timeline no longer has';


--
-- Name: timeline_rows; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.timeline_rows (
    start_time timestamp with time zone NOT NULL,
    end_time timestamp with time zone NOT NULL,
    fixes bigint NOT NULL,
    duration interval NOT NULL,
    silence interval NOT NULL,
    assumed interval NOT NULL,
    object integer NOT NULL,
    settled boolean,
    complete boolean,
    x double precision,
    y double precision,
    distance double precision,
    max_speed double precision,
    start_x double precision,
    start_y double precision,
    end_x double precision,
    end_y double precision,
    key bigint,
    version bigint,
    kind text NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.02');
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN x SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN y SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN distance SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN max_speed SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN start_x SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN start_y SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN end_x SET STATISTICS 0;
ALTER TABLE ONLY vans.timeline_rows ALTER COLUMN end_y SET STATISTICS 0;


--
-- Name: TABLE timeline_rows; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.timeline_rows IS 'internal: the stops, trips and gaps of the whole tracks';


--
-- Name: feed(bigint); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.feed(after bigint DEFAULT 0) RETURNS TABLE(version bigint, removed boolean, replaced_by bigint, id text, kind text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, srid integer, distance double precision, silence interval, assumed interval, complete boolean, site text, key bigint, settled boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT changed.version,
     (changed.kind IS NULL),
     changed.replaced_by,
     ( SELECT objects.id
            FROM vans.objects
           WHERE (objects.number = changed.object)) AS id,
     changed.kind,
     changed.start_time,
     changed.end_time,
     changed.duration,
     (changed.fixes)::integer AS fixes,
     changed.x,
     changed.y,
     changed.srid,
     changed.distance,
     changed.silence,
     changed.assumed,
     changed.complete,
     public.hotspot_fleet_site('vans.sites'::regclass, 4326, point(changed.x, changed.y)) AS hotspot_fleet_site,
     changed.key,
     changed.settled
    FROM ( SELECT timeline_rows.version,
             NULL::bigint AS replaced_by,
             timeline_rows.key,
             timeline_rows.object,
             timeline_rows.kind,
             timeline_rows.start_time,
             timeline_rows.end_time,
             timeline_rows.duration,
             timeline_rows.fixes,
             timeline_rows.x,
             timeline_rows.y,
             4326 AS srid,
             timeline_rows.distance,
             timeline_rows.silence,
             timeline_rows.assumed,
             timeline_rows.complete,
             timeline_rows.settled
            FROM vans.timeline_rows
         UNION ALL
          SELECT removed_rows.version,
             removed_rows.replaced_by,
             removed_rows.key,
             NULL::integer,
             NULL::text,
             NULL::timestamp with time zone,
             NULL::timestamp with time zone,
             NULL::interval,
             NULL::bigint,
             NULL::double precision,
             NULL::double precision,
             NULL::integer,
             NULL::double precision,
             NULL::interval,
             NULL::interval,
             NULL::boolean,
             NULL::boolean
            FROM vans.removed_rows) changed
   WHERE (changed.version > COALESCE(feed.after, (0)::bigint))
   ORDER BY changed.version;
END;


--
-- Name: FUNCTION feed(after bigint); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.feed(after bigint) IS 'each row of the timeline that has changed since a version';


--
-- Name: first_arguments(); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.first_arguments() RETURNS jsonb
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN '{"t": "t", "x": "x", "y": "y", "id": "id", "t_in": null, "rules": 1, "filter": null, "follow": true, "layout": 2, "source": "public.gps", "settings": "SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70", "max_speed": 70, "max_absence": "00:05:00", "min_duration": "00:05:00", "assumed_after": null}'::jsonb;


--
-- Name: FUNCTION first_arguments(); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.first_arguments() IS 'internal: the arguments, for a dump of the schema alone';


--
-- Name: forget(timestamp with time zone, timestamp with time zone, text, boolean); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.forget(IN t0 timestamp with time zone, IN t1 timestamp with time zone, IN id text DEFAULT NULL::text, IN everyone boolean DEFAULT false)
    LANGUAGE sql
    BEGIN ATOMIC
 SELECT public.hotspot_fleet_erase('vans.fleet'::regclass, t0, t1, everyone, ROW(id)) AS hotspot_fleet_erase;
END;


--
-- Name: PROCEDURE forget(IN t0 timestamp with time zone, IN t1 timestamp with time zone, IN id text, IN everyone boolean); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.forget(IN t0 timestamp with time zone, IN t1 timestamp with time zone, IN id text, IN everyone boolean) IS 'erases archived fixes, with all that was derived from them';


--
-- Name: longest_stay(timestamp with time zone, timestamp with time zone, double precision); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.longest_stay(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, side double precision DEFAULT NULL::double precision) RETURNS TABLE(id text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, min_x double precision, min_y double precision, max_x double precision, max_y double precision, srid integer, assumed interval, site text)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     (p.stay).start_time AS start_time,
     (p.stay).end_time AS end_time,
     (p.stay).duration AS duration,
     (p.stay).fixes AS fixes,
     (p.stay).x AS x,
     (p.stay).y AS y,
     (p.stay).min_x AS min_x,
     (p.stay).min_y AS min_y,
     (p.stay).max_x AS max_x,
     (p.stay).max_y AS max_y,
     (p.stay).srid AS srid,
     p.assumed,
     public.hotspot_fleet_site('vans.sites'::regclass, 4326, point((p.stay).x, (p.stay).y)) AS hotspot_fleet_site
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_stay('vans.fleet'::regclass, o.number, o.first_time, o.seen_at, longest_stay.t0, longest_stay.t1, longest_stay.side) p(period_start, period_end, assumed, stay)
   WHERE ((o.first_time <= longest_stay.t1) AND (o.seen_at >= longest_stay.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_stay((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, longest_stay.t0, longest_stay.t1, longest_stay.side) hotspot_fleet_stay(period_start, period_end, assumed, stay)))));
END;


--
-- Name: FUNCTION longest_stay(t0 timestamp with time zone, t1 timestamp with time zone, side double precision); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.longest_stay(t0 timestamp with time zone, t1 timestamp with time zone, side double precision) IS 'the longest unbroken stay of each object in a square';


--
-- Name: longest_stay_by_period(text, timestamp with time zone, timestamp with time zone, text, double precision); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.longest_stay_by_period(period text DEFAULT 'day'::text, t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, zone text DEFAULT current_setting('TimeZone'::text), side double precision DEFAULT NULL::double precision) RETURNS TABLE(id text, period_start timestamp with time zone, period_end timestamp with time zone, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, min_x double precision, min_y double precision, max_x double precision, max_y double precision, srid integer, assumed interval, site text)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     p.period_start,
     p.period_end,
     (p.stay).start_time AS start_time,
     (p.stay).end_time AS end_time,
     (p.stay).duration AS duration,
     (p.stay).fixes AS fixes,
     (p.stay).x AS x,
     (p.stay).y AS y,
     (p.stay).min_x AS min_x,
     (p.stay).min_y AS min_y,
     (p.stay).max_x AS max_x,
     (p.stay).max_y AS max_y,
     (p.stay).srid AS srid,
     p.assumed,
     public.hotspot_fleet_site('vans.sites'::regclass, 4326, point((p.stay).x, (p.stay).y)) AS hotspot_fleet_site
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_stays('vans.fleet'::regclass, o.number, o.first_time, o.seen_at, longest_stay_by_period.t0, longest_stay_by_period.t1, longest_stay_by_period.period, longest_stay_by_period.zone, longest_stay_by_period.side) p(period_start, period_end, assumed, stay)
   WHERE ((o.first_time <= longest_stay_by_period.t1) AND (o.seen_at >= longest_stay_by_period.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_stays((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, longest_stay_by_period.t0, longest_stay_by_period.t1, longest_stay_by_period.period, longest_stay_by_period.zone, longest_stay_by_period.side) hotspot_fleet_stays(period_start, period_end, assumed, stay)))));
END;


--
-- Name: FUNCTION longest_stay_by_period(period text, t0 timestamp with time zone, t1 timestamp with time zone, zone text, side double precision); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.longest_stay_by_period(period text, t0 timestamp with time zone, t1 timestamp with time zone, zone text, side double precision) IS 'the longest stay of each object in each hour, day, week, month, quarter or year';


--
-- Name: near(double precision, double precision, double precision, timestamp with time zone, timestamp with time zone, interval, interval); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.near(x double precision, y double precision, radius double precision, t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, min_duration interval DEFAULT '00:00:00'::interval, max_absence interval DEFAULT '00:05:00'::interval) RETURNS TABLE(id text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, assumed interval, inside interval)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     visit.start_time,
     visit.end_time,
     visit.duration,
     visit.fixes,
     visit.assumed,
     visit.inside
    FROM ( SELECT o_1.id,
             o_1.number,
             array_agg(c.start_time) AS starts,
             array_agg(c.end_time) AS ends
            FROM (vans.visible_chunks c
              JOIN vans.objects o_1 ON ((o_1.number = c.object)))
           WHERE ((c.span && public.hotspot_fleet_reach(near.t0, near.t1, near.min_duration, near.max_absence)) AND (c.extent && public.hotspot_fleet_circle_box(4326, near.x, near.y, near.radius)) AND public.hotspot_fleet_may_meet(c.start_time, c.end_time, c.extent, c.sketch, ( SELECT public.hotspot_fleet_reach(near.t0, near.t1, near.min_duration, near.max_absence) AS hotspot_fleet_reach), ( SELECT public.hotspot_fleet_circle_box(4326, near.x, near.y, near.radius) AS hotspot_fleet_circle_box)))
           GROUP BY o_1.number, o_1.id) o,
     LATERAL public.hotspot_fleet_circle('vans.fleet'::regclass, o.number, o.starts, o.ends, near.x, near.y, near.radius, near.t0, near.t1, near.min_duration, near.max_absence) visit(start_time, end_time, duration, fixes, assumed, inside);
END;


--
-- Name: FUNCTION near(x double precision, y double precision, radius double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.near(x double precision, y double precision, radius double precision, t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval) IS 'each visit of an object to a circle, joined over short absences';


--
-- Name: places(timestamp with time zone, timestamp with time zone, integer, double precision); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.places(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, max_count integer DEFAULT 10, side double precision DEFAULT NULL::double precision) RETURNS TABLE(rank integer, first_time timestamp with time zone, last_time timestamp with time zone, total_duration interval, visits integer, x double precision, y double precision, min_x double precision, min_y double precision, max_x double precision, max_y double precision, srid integer, objects integer, assumed interval, site text)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    BEGIN ATOMIC
 SELECT p.rank,
     (p.place).first_time AS first_time,
     (p.place).last_time AS last_time,
     (p.place).total_duration AS total_duration,
     (p.place).visits AS visits,
     (p.place).x AS x,
     (p.place).y AS y,
     (p.place).min_x AS min_x,
     (p.place).min_y AS min_y,
     (p.place).max_x AS max_x,
     (p.place).max_y AS max_y,
     (p.place).srid AS srid,
     p.objects,
     p.assumed,
     public.hotspot_fleet_site('vans.sites'::regclass, 4326, point((p.place).x, (p.place).y)) AS hotspot_fleet_site
    FROM public.hotspot_fleet_places(ARRAY['vans.fleet'::regclass], places.t0, places.t1, places.max_count, places.side) p(rank, objects, assumed, place);
END;


--
-- Name: FUNCTION places(t0 timestamp with time zone, t1 timestamp with time zone, max_count integer, side double precision); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.places(t0 timestamp with time zone, t1 timestamp with time zone, max_count integer, side double precision) IS 'the squares with the most stop time of all objects, busiest first';


--
-- Name: positions(timestamp with time zone); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.positions(t timestamp with time zone) RETURNS TABLE(id text, x double precision, y double precision, srid integer, assumed boolean)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     p.x,
     p.y,
     4326,
     p.assumed
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_position('vans.fleet'::regclass, o.number, positions.t) p(x, y, assumed)
   WHERE ((o.first_time <= positions.t) AND (o.seen_at >= positions.t));
END;


--
-- Name: FUNCTION positions(t timestamp with time zone); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.positions(t timestamp with time zone) IS 'where each object was at one time';


--
-- Name: purge(timestamp with time zone, regclass); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.purge(IN before timestamp with time zone, IN fleet regclass DEFAULT 'vans.fleet'::regclass)
    LANGUAGE plpgsql
    AS $$
DECLARE
    path pg_catalog.text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', extnamespace::pg_catalog.regnamespace::pg_catalog.text, true)
    FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'hotspot';
    CALL hotspot_fleet_purge(fleet , before);
    PERFORM pg_catalog.set_config('search_path', path, true);
END $$;


--
-- Name: PROCEDURE purge(IN before timestamp with time zone, IN fleet regclass); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.purge(IN before timestamp with time zone, IN fleet regclass) IS 'archives, and deletes the earlier rows of the source once they are read';


--
-- Name: reconfigure(text, double precision, interval, interval, interval); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.reconfigure(IN settings text DEFAULT NULL::text, IN max_speed double precision DEFAULT NULL::double precision, IN min_duration interval DEFAULT NULL::interval, IN max_absence interval DEFAULT NULL::interval, IN assumed_after interval DEFAULT NULL::interval)
    LANGUAGE sql
    BEGIN ATOMIC
 SELECT public.hotspot_fleet_reconfigure('vans.fleet'::regclass, settings, max_speed, min_duration, max_absence, assumed_after) AS hotspot_fleet_reconfigure;
END;


--
-- Name: PROCEDURE reconfigure(IN settings text, IN max_speed double precision, IN min_duration interval, IN max_absence interval, IN assumed_after interval); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.reconfigure(IN settings text, IN max_speed double precision, IN min_duration interval, IN max_absence interval, IN assumed_after interval) IS 'changes the arguments that are given, and rebuilds the fleet';


--
-- Name: reconfigure(public.hotspot_settings, double precision, interval, interval, interval); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.reconfigure(IN settings public.hotspot_settings, IN max_speed double precision DEFAULT NULL::double precision, IN min_duration interval DEFAULT NULL::interval, IN max_absence interval DEFAULT NULL::interval, IN assumed_after interval DEFAULT NULL::interval)
    LANGUAGE sql
    BEGIN ATOMIC
 SELECT public.hotspot_fleet_reconfigure('vans.fleet'::regclass, ('max_gap=none;min_speed=none;max_jump=none;max_speed=none;method=exact;'::text || (settings)::text), max_speed, min_duration, max_absence, assumed_after) AS hotspot_fleet_reconfigure;
END;


--
-- Name: PROCEDURE reconfigure(IN settings public.hotspot_settings, IN max_speed double precision, IN min_duration interval, IN max_absence interval, IN assumed_after interval); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.reconfigure(IN settings public.hotspot_settings, IN max_speed double precision, IN min_duration interval, IN max_absence interval, IN assumed_after interval) IS 'changes the arguments that are given, and rebuilds the fleet';


--
-- Name: refresh(regclass); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.refresh(IN fleet regclass DEFAULT 'vans.fleet'::regclass)
    LANGUAGE plpgsql
    AS $$
DECLARE
    path pg_catalog.text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', extnamespace::pg_catalog.regnamespace::pg_catalog.text, true)
    FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'hotspot';
    CALL hotspot_fleet_refresh(fleet );
    PERFORM pg_catalog.set_config('search_path', path, true);
END $$;


--
-- Name: PROCEDURE refresh(IN fleet regclass); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.refresh(IN fleet regclass) IS 'applies the changes that have been committed to the source';


--
-- Name: report(timestamp with time zone, timestamp with time zone, text, text, text, text[], text); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.report(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, zone text DEFAULT current_setting('TimeZone'::text), title text DEFAULT NULL::text, tiles text DEFAULT NULL::text, ids text[] DEFAULT NULL::text[], attribution text DEFAULT NULL::text) RETURNS text
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT public.hotspot_fleet_page('vans.latest'::regclass, ARRAY['vans.fleet'::regclass], t0, t1, zone, title, tiles, attribution, ROW(ids)) AS hotspot_fleet_page;
END;


--
-- Name: FUNCTION report(t0 timestamp with time zone, t1 timestamp with time zone, zone text, title text, tiles text, ids text[], attribution text); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.report(t0 timestamp with time zone, t1 timestamp with time zone, zone text, title text, tiles text, ids text[], attribution text) IS 'one HTML page about the objects in a window';


--
-- Name: reread(timestamp with time zone, timestamp with time zone, regclass); Type: PROCEDURE; Schema: vans; Owner: -
--

CREATE PROCEDURE vans.reread(IN t0 timestamp with time zone, IN t1 timestamp with time zone, IN fleet regclass DEFAULT 'vans.fleet'::regclass)
    LANGUAGE plpgsql
    AS $$
DECLARE
    path pg_catalog.text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', extnamespace::pg_catalog.regnamespace::pg_catalog.text, true)
    FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'hotspot';
    CALL hotspot_fleet_reread(fleet , t0, t1);
    PERFORM pg_catalog.set_config('search_path', path, true);
END $$;


--
-- Name: PROCEDURE reread(IN t0 timestamp with time zone, IN t1 timestamp with time zone, IN fleet regclass); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON PROCEDURE vans.reread(IN t0 timestamp with time zone, IN t1 timestamp with time zone, IN fleet regclass) IS 'reads a window again, after changes that fired no trigger';


--
-- Name: summary(timestamp with time zone, timestamp with time zone, text, text); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.summary(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, period text DEFAULT 'day'::text, zone text DEFAULT current_setting('TimeZone'::text)) RETURNS TABLE(id text, period_start timestamp with time zone, period_end timestamp with time zone, stops integer, trips integer, distance double precision, max_speed double precision, stop_duration interval, trip_duration interval, gap_duration interval, assumed interval, first_departure timestamp with time zone, last_arrival timestamp with time zone)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     totals.period_start,
     totals.period_end,
     totals.stops,
     totals.trips,
     totals.distance,
     totals.max_speed,
     totals.stop_duration,
     totals.trip_duration,
     totals.gap_duration,
     totals.assumed,
     totals.first_departure,
     totals.last_arrival
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_summary('vans.fleet'::regclass, o.number, o.first_time, o.seen_at, summary.t0, summary.t1, summary.period, summary.zone) totals(period_start, period_end, stops, trips, distance, max_speed, stop_duration, trip_duration, gap_duration, assumed, first_departure, last_arrival)
   WHERE ((o.first_time <= summary.t1) AND (o.seen_at >= summary.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_summary((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, summary.t0, summary.t1, summary.period, summary.zone) hotspot_fleet_summary(period_start, period_end, stops, trips, distance, max_speed, stop_duration, trip_duration, gap_duration, assumed, first_departure, last_arrival)))));
END;


--
-- Name: FUNCTION summary(t0 timestamp with time zone, t1 timestamp with time zone, period text, zone text); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.summary(t0 timestamp with time zone, t1 timestamp with time zone, period text, zone text) IS 'the totals of each object for each hour, day, week, month, quarter or year';


--
-- Name: timeline(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.timeline(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone) RETURNS TABLE(id text, kind text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, x double precision, y double precision, srid integer, distance double precision, silence interval, assumed interval, complete boolean, site text, key bigint, settled boolean)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     r.kind,
     r.start_time,
     r.end_time,
     r.duration,
     r.fixes,
     r.x,
     r.y,
     r.srid,
     r.distance,
     r.silence,
     r.assumed,
     r.complete,
     public.hotspot_fleet_site('vans.sites'::regclass, 4326, point(r.x, r.y)) AS hotspot_fleet_site,
     r.key,
     r.settled
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_rows('vans.fleet'::regclass, o.number, o.first_time, o.seen_at, timeline.t0, timeline.t1) r(assumed, complete, key, settled, kind, start_time, end_time, duration, fixes, x, y, srid, distance, silence)
   WHERE ((o.first_time <= timeline.t1) AND (o.seen_at >= timeline.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_rows((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, timeline.t0, timeline.t1) hotspot_fleet_rows(assumed, complete, key, settled, kind, start_time, end_time, duration, fixes, x, y, srid, distance, silence)))));
END;


--
-- Name: FUNCTION timeline(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.timeline(t0 timestamp with time zone, t1 timestamp with time zone) IS 'the stops, trips and gaps that fill a window';


--
-- Name: tracks(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.tracks(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone) RETURNS TABLE(id text, traj public.trajectory)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     part.traj
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_track('vans.fleet'::regclass, o.number, tracks.t0, tracks.t1) part(traj)
   WHERE ((o.first_time <= tracks.t1) AND (o.seen_at >= tracks.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_track((ARRAY['vans.fleet'::regclass])[1], NULL::integer, tracks.t0, tracks.t1) hotspot_fleet_track(hotspot_fleet_track)))));
END;


--
-- Name: FUNCTION tracks(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.tracks(t0 timestamp with time zone, t1 timestamp with time zone) IS 'each object''s track in a window, as a trajectory';


--
-- Name: verify(timestamp with time zone, timestamp with time zone); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.verify(t0 timestamp with time zone, t1 timestamp with time zone) RETURNS TABLE(id text, start_time timestamp with time zone, end_time timestamp with time zone)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT d.id,
     d.start_time,
     d.end_time
    FROM public.hotspot_fleet_differences('vans.fleet'::regclass, verify.t0, verify.t1) d(id, start_time, end_time);
END;


--
-- Name: FUNCTION verify(t0 timestamp with time zone, t1 timestamp with time zone); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.verify(t0 timestamp with time zone, t1 timestamp with time zone) IS 'where the fleet differs from its source';


--
-- Name: visits(timestamp with time zone, timestamp with time zone, interval, interval); Type: FUNCTION; Schema: vans; Owner: -
--

CREATE FUNCTION vans.visits(t0 timestamp with time zone DEFAULT '-infinity'::timestamp with time zone, t1 timestamp with time zone DEFAULT 'infinity'::timestamp with time zone, min_duration interval DEFAULT '00:00:00'::interval, max_absence interval DEFAULT '00:05:00'::interval) RETURNS TABLE(id text, site text, start_time timestamp with time zone, end_time timestamp with time zone, duration interval, fixes integer, assumed interval, inside interval)
    LANGUAGE sql STABLE PARALLEL SAFE
    BEGIN ATOMIC
 SELECT o.id,
     visit.site,
     visit.start_time,
     visit.end_time,
     visit.duration,
     visit.fixes,
     visit.assumed,
     visit.inside
    FROM vans.objects o,
     LATERAL public.hotspot_fleet_visits('vans.fleet'::regclass, o.number, o.first_time, o.seen_at, 'vans.sites'::regclass, visits.t0, visits.t1, visits.min_duration, visits.max_absence) visit(site, start_time, end_time, duration, fixes, assumed, inside)
   WHERE ((o.first_time <= visits.t1) AND (o.seen_at >= visits.t0) AND (NOT (EXISTS ( SELECT
            FROM public.hotspot_fleet_visits((ARRAY['vans.fleet'::regclass])[1], NULL::integer, NULL::timestamp with time zone, NULL::timestamp with time zone, 'vans.sites'::regclass, visits.t0, visits.t1, visits.min_duration, visits.max_absence) hotspot_fleet_visits(site, start_time, end_time, duration, fixes, assumed, inside)))));
END;


--
-- Name: FUNCTION visits(t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval); Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON FUNCTION vans.visits(t0 timestamp with time zone, t1 timestamp with time zone, min_duration interval, max_absence interval) IS 'each visit of an object to a site that is a circle or a polygon';


--
-- Name: backlog; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.backlog (
    object integer NOT NULL,
    first_time timestamp with time zone,
    last_time timestamp with time zone,
    erases boolean NOT NULL,
    ticket bigint NOT NULL,
    error text,
    rows bigint,
    cause text
);
ALTER TABLE ONLY vans.backlog ALTER COLUMN error SET STATISTICS 0;

ALTER TABLE ONLY vans.backlog REPLICA IDENTITY FULL;


--
-- Name: TABLE backlog; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.backlog IS 'internal: the changes that a refresh has taken and not yet applied';


--
-- Name: kept; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.kept (
    first_time timestamp with time zone NOT NULL,
    last_time timestamp with time zone NOT NULL,
    rows bigint NOT NULL,
    object integer NOT NULL
);


--
-- Name: TABLE kept; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.kept IS 'internal: the stretches whose rows went without a logged change';


--
-- Name: skipped; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.skipped (
    t timestamp with time zone NOT NULL,
    rows bigint NOT NULL,
    object integer NOT NULL,
    problem text NOT NULL
);


--
-- Name: TABLE skipped; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.skipped IS 'internal: counts of the rows that could not be used';


--
-- Name: strays; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.strays (
    t timestamp with time zone NOT NULL,
    x double precision NOT NULL,
    y double precision NOT NULL,
    object integer NOT NULL
);
ALTER TABLE ONLY vans.strays ALTER COLUMN x SET STATISTICS 0;
ALTER TABLE ONLY vans.strays ALTER COLUMN y SET STATISTICS 0;


--
-- Name: TABLE strays; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.strays IS 'internal: the fixes that max_speed keeps out of the tracks';


--
-- Name: problems; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.problems AS
 SELECT o.id,
    p.problem,
    (sum(p.rows))::bigint AS rows,
    min(p.first_time) AS first_time,
    max(p.last_time) AS last_time
   FROM (vans.objects o
     JOIN ( SELECT skipped.object,
            skipped.problem,
            skipped.rows,
            NULLIF(skipped.t, 'infinity'::timestamp with time zone) AS "nullif",
            NULLIF(skipped.t, 'infinity'::timestamp with time zone) AS "nullif"
           FROM vans.skipped
        UNION ALL
         SELECT strays.object,
            'stray fix'::text AS text,
            (1)::bigint AS int8,
            strays.t,
            strays.t
           FROM vans.strays
        UNION ALL
         SELECT chunks.object,
            'impossible jump'::text AS text,
            (chunks.jumps)::bigint AS jumps,
            chunks.first_jump,
            chunks.last_jump
           FROM vans.chunks
          WHERE (chunks.jumps > 0)
        UNION ALL
         SELECT backlog.object,
            ('failed: '::text || backlog.error),
            backlog.rows,
            backlog.first_time,
            backlog.last_time
           FROM vans.backlog
          WHERE (backlog.error IS NOT NULL)
        UNION ALL
         SELECT kept.object,
            'rows gone'::text AS text,
            kept.rows,
            kept.first_time,
            kept.last_time
           FROM vans.kept) p(object, problem, rows, first_time, last_time) ON ((p.object = o.number)))
  WHERE (public.hotspot_fleet_sees('vans.objects'::regclass, o.number) AND public.hotspot_fleet_sees('vans.objects'::regclass, p.object))
  GROUP BY o.id, p.problem;


--
-- Name: VIEW problems; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.problems IS 'the rows of the source that the fleet left out, and why';


--
-- Name: problems; Type: VIEW; Schema: everyone; Owner: -
--

CREATE VIEW everyone.problems AS
 SELECT parts.id,
    parts.problem,
    (sum(parts.rows))::bigint AS rows,
    min(parts.first_time) AS first_time,
    max(parts.last_time) AS last_time
   FROM ( SELECT part.id,
            part.problem,
            part.rows,
            part.first_time,
            part.last_time
           FROM ( SELECT problems.id,
                    problems.problem,
                    problems.rows,
                    problems.first_time,
                    problems.last_time
                   FROM vans.problems) part
          WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) parts
  GROUP BY parts.id, parts.problem;


--
-- Name: VIEW problems; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON VIEW everyone.problems IS 'the rows of the source that the fleet left out, and why';


--
-- Name: arguments; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.arguments AS
 SELECT GREATEST(candidates.layout, 2) AS layout,
    candidates.rules,
    candidates.settings,
    candidates.max_speed,
    candidates.min_duration,
    candidates.max_absence,
    candidates.assumed_after,
    candidates.archived_before,
    candidates.t_in,
    candidates.follow,
    candidates.digest,
    candidates.refreshed_at,
    candidates.source,
    candidates.id,
    candidates.t,
    candidates.x,
    candidates.y,
    candidates.filter
   FROM (( SELECT fleet.only_row,
            fleet.layout,
            fleet.settings,
            fleet.max_speed,
            fleet.min_duration,
            fleet.max_absence,
            fleet.assumed_after,
            fleet.archived_before,
            fleet.ticket,
            fleet.refreshed_at,
            fleet.t_in,
            fleet.follow,
            fleet.source,
            fleet.id,
            fleet.t,
            fleet.x,
            fleet.y,
            fleet.filter,
            fleet.row_id,
            fleet.rules,
            fleet.version,
            fleet.home,
            fleet.digest,
            fleet.announced
           FROM vans.fleet
          ORDER BY fleet.archived_before DESC NULLS LAST, fleet.ticket DESC, fleet.row_id
         LIMIT 1)
        UNION ALL
         SELECT jsonb_populate_record.only_row,
            jsonb_populate_record.layout,
            jsonb_populate_record.settings,
            jsonb_populate_record.max_speed,
            jsonb_populate_record.min_duration,
            jsonb_populate_record.max_absence,
            jsonb_populate_record.assumed_after,
            jsonb_populate_record.archived_before,
            jsonb_populate_record.ticket,
            jsonb_populate_record.refreshed_at,
            jsonb_populate_record.t_in,
            jsonb_populate_record.follow,
            jsonb_populate_record.source,
            jsonb_populate_record.id,
            jsonb_populate_record.t,
            jsonb_populate_record.x,
            jsonb_populate_record.y,
            jsonb_populate_record.filter,
            jsonb_populate_record.row_id,
            jsonb_populate_record.rules,
            jsonb_populate_record.version,
            jsonb_populate_record.home,
            jsonb_populate_record.digest,
            jsonb_populate_record.announced
           FROM jsonb_populate_record(NULL::vans.fleet, vans.first_arguments()) jsonb_populate_record(only_row, layout, settings, max_speed, min_duration, max_absence, assumed_after, archived_before, ticket, refreshed_at, t_in, follow, source, id, t, x, y, filter, row_id, rules, version, home, digest, announced)) candidates
 LIMIT 1;


--
-- Name: VIEW arguments; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.arguments IS 'internal: the row of the table fleet, or the one that it will get';


--
-- Name: changes; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.changes (
    id text,
    first_time timestamp with time zone,
    last_time timestamp with time zone,
    erases boolean NOT NULL
);
ALTER TABLE ONLY vans.changes ALTER COLUMN id SET STATISTICS 0;

ALTER TABLE ONLY vans.changes REPLICA IDENTITY FULL;


--
-- Name: TABLE changes; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.changes IS 'internal: where the source has changed since the last refresh';


--
-- Name: rereads; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.rereads (
    first_time timestamp with time zone,
    last_time timestamp with time zone
);

ALTER TABLE ONLY vans.rereads REPLICA IDENTITY FULL;


--
-- Name: TABLE rereads; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.rereads IS 'internal: the windows to read again for all objects';


--
-- Name: truncated; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.truncated (
    relation oid NOT NULL
);

ALTER TABLE ONLY vans.truncated REPLICA IDENTITY FULL;


--
-- Name: TABLE truncated; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.truncated IS 'internal: the leaves that were truncated since the last refresh';


--
-- Name: status; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.status AS
 WITH own AS NOT MATERIALIZED (
         SELECT objects.fixes
           FROM vans.objects
          WHERE public.hotspot_fleet_sees('vans.objects'::regclass, objects.number)
        ), due AS NOT MATERIALIZED (
         SELECT backlog.object,
            backlog.error
           FROM vans.backlog
          WHERE public.hotspot_fleet_sees('vans.objects'::regclass, backlog.object)
        )
 SELECT ( SELECT count(*) AS count
           FROM own
          WHERE (own.fixes > 0)) AS objects,
    ( SELECT (COALESCE(sum(own.fixes), (0)::numeric))::bigint AS "coalesce"
           FROM own) AS fixes,
    ((((( SELECT count(*) AS count
           FROM vans.changes
          WHERE public.hotspot_fleet_sees('vans.objects'::regclass, ( SELECT o.number
                   FROM vans.objects o
                  WHERE (o.id = changes.id)
                 LIMIT 1))) + ( SELECT count(*) AS count
           FROM vans.rereads)) + ( SELECT count(*) AS count
           FROM vans.truncated)) + ( SELECT count(*) AS count
           FROM due)) + num_nulls(f.digest)) AS pending,
    ( SELECT count(DISTINCT due.object) AS count
           FROM due
          WHERE (due.error IS NOT NULL)) AS failed,
    f.refreshed_at,
    f.archived_before,
    m.source,
    COALESCE(m.id, f.id) AS id,
    COALESCE(m.t, f.t) AS t,
    COALESCE(m.x, f.x) AS x,
    COALESCE(m.y, f.y) AS y,
    f.settings,
        CASE
            WHEN (m.source IS NULL) THEN f.filter
            ELSE m.filter
        END AS filter,
    f.t_in,
    f.max_speed,
    f.min_duration,
    f.max_absence,
    f.follow,
    f.assumed_after
   FROM (vans.arguments f
     LEFT JOIN public.hotspot_fleet_mapping('vans.fleet'::regclass) m(source, id, t, x, y, filter) ON (true));


--
-- Name: VIEW status; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.status IS 'the size of the fleet, the work that is left, and its arguments';


--
-- Name: status; Type: VIEW; Schema: everyone; Owner: -
--

CREATE VIEW everyone.status AS
 SELECT counted.objects,
    totals.fixes,
    totals.pending,
    totals.failed,
    totals.refreshed_at,
    totals.archived_before,
    totals.settings,
    totals.max_speed,
    totals.min_duration,
    totals.max_absence,
    totals.assumed_after
   FROM ( SELECT count(*) AS objects
           FROM everyone.latest
         HAVING (count(*) >= 0)) counted,
    ( SELECT (sum(parts.fixes))::bigint AS fixes,
            (sum(parts.pending))::bigint AS pending,
            (sum(parts.failed))::bigint AS failed,
                CASE
                    WHEN (count(parts.refreshed_at) = count(*)) THEN min(parts.refreshed_at)
                    ELSE NULL::timestamp with time zone
                END AS refreshed_at,
                CASE
                    WHEN (count(parts.archived_before) = count(*)) THEN min(parts.archived_before)
                    ELSE NULL::timestamp with time zone
                END AS archived_before,
            (array_agg(parts.settings))[1] AS settings,
            min(parts.max_speed) AS max_speed,
            min(parts.min_duration) AS min_duration,
            min(parts.max_absence) AS max_absence,
            min(parts.assumed_after) AS assumed_after
           FROM ( SELECT status.fixes,
                    status.pending,
                    status.failed,
                    status.refreshed_at,
                    status.archived_before,
                    status.settings,
                    status.max_speed,
                    status.min_duration,
                    status.max_absence,
                    status.assumed_after
                   FROM vans.status) parts) totals;


--
-- Name: VIEW status; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON VIEW everyone.status IS 'the totals of all parts, their oldest refresh, and their arguments';


--
-- Name: visible_rows; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.visible_rows AS
 SELECT o.id,
    r.kind,
    r.start_time,
    r.end_time,
    r.duration,
    r.fixes,
    r.silence,
    r.assumed,
    r.x,
    r.y,
    r.distance,
    r.max_speed,
    r.start_x,
    r.start_y,
    r.end_x,
    r.end_y,
    r.complete,
    r.key,
    r.settled,
    ( SELECT point(timeline_rows.x, timeline_rows.y) AS point
           FROM vans.timeline_rows
          WHERE ((timeline_rows.object = r.object) AND (timeline_rows.start_time < r.start_time))
          ORDER BY timeline_rows.start_time DESC
         LIMIT 1) AS from_stop,
    ( SELECT point(timeline_rows.x, timeline_rows.y) AS point
           FROM vans.timeline_rows
          WHERE ((timeline_rows.object = r.object) AND (timeline_rows.start_time > r.start_time))
          ORDER BY timeline_rows.start_time
         LIMIT 1) AS to_stop
   FROM (vans.objects o
     JOIN vans.timeline_rows r ON ((r.object = o.number)))
  WHERE (public.hotspot_fleet_sees('vans.objects'::regclass, o.number) AND public.hotspot_fleet_sees('vans.objects'::regclass, r.object));


--
-- Name: VIEW visible_rows; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.visible_rows IS 'internal: the rows of the timeline that the reader may see';


--
-- Name: stops; Type: VIEW; Schema: everyone; Owner: -
--

CREATE VIEW everyone.stops AS
 SELECT r.id,
    r.start_time,
    r.end_time,
    r.duration,
    (r.fixes)::integer AS fixes,
    r.x,
    r.y,
    4326 AS srid,
    r.silence,
    r.assumed,
    r.complete,
    public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point(r.x, r.y)) AS site,
    r.key,
    r.settled
   FROM ( SELECT part.id,
            part.kind,
            part.start_time,
            part.end_time,
            part.duration,
            part.fixes,
            part.silence,
            part.assumed,
            part.x,
            part.y,
            part.distance,
            part.max_speed,
            part.start_x,
            part.start_y,
            part.end_x,
            part.end_y,
            part.complete,
            part.key,
            part.settled,
            part.from_stop,
            part.to_stop
           FROM ( SELECT visible_rows.id,
                    visible_rows.kind,
                    visible_rows.start_time,
                    visible_rows.end_time,
                    visible_rows.duration,
                    visible_rows.fixes,
                    visible_rows.silence,
                    visible_rows.assumed,
                    visible_rows.x,
                    visible_rows.y,
                    visible_rows.distance,
                    visible_rows.max_speed,
                    visible_rows.start_x,
                    visible_rows.start_y,
                    visible_rows.end_x,
                    visible_rows.end_y,
                    visible_rows.complete,
                    visible_rows.key,
                    visible_rows.settled,
                    visible_rows.from_stop,
                    visible_rows.to_stop
                   FROM vans.visible_rows) part
          WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) r
  WHERE (r.x IS NOT NULL);


--
-- Name: VIEW stops; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON VIEW everyone.stops IS 'each stop, from arrival to departure';


--
-- Name: timeline; Type: VIEW; Schema: everyone; Owner: -
--

CREATE VIEW everyone.timeline AS
 SELECT r.id,
    r.kind,
    r.start_time,
    r.end_time,
    r.duration,
    (r.fixes)::integer AS fixes,
    r.x,
    r.y,
    4326 AS srid,
    r.distance,
    r.silence,
    r.assumed,
    r.complete,
    public.hotspot_fleet_site('everyone.sites'::regclass, 4326, point(r.x, r.y)) AS site,
    r.key,
    r.settled
   FROM ( SELECT part.id,
            part.kind,
            part.start_time,
            part.end_time,
            part.duration,
            part.fixes,
            part.silence,
            part.assumed,
            part.x,
            part.y,
            part.distance,
            part.max_speed,
            part.start_x,
            part.start_y,
            part.end_x,
            part.end_y,
            part.complete,
            part.key,
            part.settled,
            part.from_stop,
            part.to_stop
           FROM ( SELECT visible_rows.id,
                    visible_rows.kind,
                    visible_rows.start_time,
                    visible_rows.end_time,
                    visible_rows.duration,
                    visible_rows.fixes,
                    visible_rows.silence,
                    visible_rows.assumed,
                    visible_rows.x,
                    visible_rows.y,
                    visible_rows.distance,
                    visible_rows.max_speed,
                    visible_rows.start_x,
                    visible_rows.start_y,
                    visible_rows.end_x,
                    visible_rows.end_y,
                    visible_rows.complete,
                    visible_rows.key,
                    visible_rows.settled,
                    visible_rows.from_stop,
                    visible_rows.to_stop
                   FROM vans.visible_rows) part
          WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) r;


--
-- Name: VIEW timeline; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON VIEW everyone.timeline IS 'stops, trips and gaps that meet end to end';


--
-- Name: trips; Type: VIEW; Schema: everyone; Owner: -
--

CREATE VIEW everyone.trips AS
 SELECT r.id,
    r.start_time,
    r.end_time,
    r.duration,
    (r.fixes)::integer AS fixes,
    r.distance,
    r.max_speed,
    r.start_x,
    r.start_y,
    r.end_x,
    r.end_y,
    4326 AS srid,
    r.assumed,
    r.complete,
    public.hotspot_fleet_site('everyone.sites'::regclass, 4326, r.from_stop) AS from_site,
    public.hotspot_fleet_site('everyone.sites'::regclass, 4326, r.to_stop) AS to_site,
    r.key,
    r.settled
   FROM ( SELECT part.id,
            part.kind,
            part.start_time,
            part.end_time,
            part.duration,
            part.fixes,
            part.silence,
            part.assumed,
            part.x,
            part.y,
            part.distance,
            part.max_speed,
            part.start_x,
            part.start_y,
            part.end_x,
            part.end_y,
            part.complete,
            part.key,
            part.settled,
            part.from_stop,
            part.to_stop
           FROM ( SELECT visible_rows.id,
                    visible_rows.kind,
                    visible_rows.start_time,
                    visible_rows.end_time,
                    visible_rows.duration,
                    visible_rows.fixes,
                    visible_rows.silence,
                    visible_rows.assumed,
                    visible_rows.x,
                    visible_rows.y,
                    visible_rows.distance,
                    visible_rows.max_speed,
                    visible_rows.start_x,
                    visible_rows.start_y,
                    visible_rows.end_x,
                    visible_rows.end_y,
                    visible_rows.complete,
                    visible_rows.key,
                    visible_rows.settled,
                    visible_rows.from_stop,
                    visible_rows.to_stop
                   FROM vans.visible_rows) part
          WHERE (( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(NULL::integer)) AS hotspot_fleet_apart) AND ( SELECT public.hotspot_fleet_apart(ARRAY['vans.fleet'::regclass], ROW(part.id)) AS hotspot_fleet_apart))) r
  WHERE (r.distance IS NOT NULL);


--
-- Name: VIEW trips; Type: COMMENT; Schema: everyone; Owner: -
--

COMMENT ON VIEW everyone.trips IS 'each trip, from departure to arrival';


--
-- Name: fed; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.fed (
    version bigint,
    removed boolean,
    replaced_by bigint,
    id text,
    kind text,
    start_time timestamp with time zone,
    end_time timestamp with time zone,
    duration interval,
    fixes integer,
    x double precision,
    y double precision,
    srid integer,
    distance double precision,
    silence interval,
    assumed interval,
    complete boolean,
    site text,
    key bigint,
    settled boolean
);


--
-- Name: gps; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gps (
    id text,
    t timestamp with time zone,
    x double precision,
    y double precision
);


--
-- Name: named; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.named (
    key bigint,
    site text
);


--
-- Name: purged; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.purged (
    id text,
    t timestamp with time zone,
    x double precision,
    y double precision
);


--
-- Name: checkpoints; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.checkpoints (
    object integer NOT NULL,
    state bytea NOT NULL
);
ALTER TABLE ONLY vans.checkpoints ALTER COLUMN state SET STATISTICS 0;


--
-- Name: TABLE checkpoints; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.checkpoints IS 'internal: where a refresh goes on with each object';


--
-- Name: leaves; Type: TABLE; Schema: vans; Owner: -
--

CREATE TABLE vans.leaves (
    relation oid NOT NULL,
    name text NOT NULL,
    file oid NOT NULL,
    row_trigger text,
    first_time timestamp with time zone NOT NULL,
    last_time timestamp with time zone NOT NULL
);

ALTER TABLE ONLY vans.leaves REPLICA IDENTITY FULL;


--
-- Name: TABLE leaves; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON TABLE vans.leaves IS 'internal: the tables that held the source''s rows at the last refresh';


--
-- Name: mapping; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.mapping AS
 SELECT gps.id,
    gps.t,
    gps.x,
    gps.y,
    true AS filter
   FROM public.gps
  WHERE false;


--
-- Name: VIEW mapping; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.mapping IS 'internal: how the fleet reads its source';


--
-- Name: objects_number_seq; Type: SEQUENCE; Schema: vans; Owner: -
--

ALTER TABLE vans.objects ALTER COLUMN number ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME vans.objects_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: rows_of_chunks; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.rows_of_chunks AS
 SELECT c.object,
    c.span AS chunk_span,
    c.start_time AS chunk_start,
    r.start_time,
    r.end_time,
    r.fixes,
    r.silence,
    r.assumed,
    r.x,
    r.y,
    r.distance,
    r.max_speed,
    r.complete,
    r.key,
    r.settled
   FROM vans.visible_chunks c,
    LATERAL ( SELECT timeline_rows.start_time,
            timeline_rows.end_time,
            timeline_rows.fixes,
            timeline_rows.silence,
            timeline_rows.assumed,
            timeline_rows.x,
            timeline_rows.y,
            timeline_rows.distance,
            timeline_rows.max_speed,
            timeline_rows.complete,
            timeline_rows.key,
            timeline_rows.settled
           FROM vans.timeline_rows
          WHERE ((timeline_rows.object = c.object) AND (timeline_rows.start_time < c.end_time) AND (timeline_rows.start_time >= ( SELECT timeline_rows_1.start_time
                   FROM vans.timeline_rows timeline_rows_1
                  WHERE ((timeline_rows_1.object = c.object) AND (timeline_rows_1.start_time <= c.start_time))
                  ORDER BY timeline_rows_1.start_time DESC
                 LIMIT 1)) AND public.hotspot_fleet_sees('vans.objects'::regclass, timeline_rows.object))
         OFFSET 0) r;


--
-- Name: VIEW rows_of_chunks; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.rows_of_chunks IS 'internal: the rows of the timeline that share time with each chunk';


--
-- Name: stops; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.stops AS
 SELECT r.id,
    r.start_time,
    r.end_time,
    r.duration,
    (r.fixes)::integer AS fixes,
    r.x,
    r.y,
    4326 AS srid,
    r.silence,
    r.assumed,
    r.complete,
    public.hotspot_fleet_site('vans.sites'::regclass, 4326, point(r.x, r.y)) AS site,
    r.key,
    r.settled
   FROM vans.visible_rows r
  WHERE (r.x IS NOT NULL);


--
-- Name: VIEW stops; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.stops IS 'each stop, from arrival to departure';


--
-- Name: timeline; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.timeline AS
 SELECT r.id,
    r.kind,
    r.start_time,
    r.end_time,
    r.duration,
    (r.fixes)::integer AS fixes,
    r.x,
    r.y,
    4326 AS srid,
    r.distance,
    r.silence,
    r.assumed,
    r.complete,
    public.hotspot_fleet_site('vans.sites'::regclass, 4326, point(r.x, r.y)) AS site,
    r.key,
    r.settled
   FROM vans.visible_rows r;


--
-- Name: VIEW timeline; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.timeline IS 'stops, trips and gaps that meet end to end';


--
-- Name: trips; Type: VIEW; Schema: vans; Owner: -
--

CREATE VIEW vans.trips AS
 SELECT r.id,
    r.start_time,
    r.end_time,
    r.duration,
    (r.fixes)::integer AS fixes,
    r.distance,
    r.max_speed,
    r.start_x,
    r.start_y,
    r.end_x,
    r.end_y,
    4326 AS srid,
    r.assumed,
    r.complete,
    public.hotspot_fleet_site('vans.sites'::regclass, 4326, r.from_stop) AS from_site,
    public.hotspot_fleet_site('vans.sites'::regclass, 4326, r.to_stop) AS to_site,
    r.key,
    r.settled
   FROM vans.visible_rows r
  WHERE (r.distance IS NOT NULL);


--
-- Name: VIEW trips; Type: COMMENT; Schema: vans; Owner: -
--

COMMENT ON VIEW vans.trips IS 'each trip, from departure to arrival';


--
-- Data for Name: sites; Type: TABLE DATA; Schema: everyone; Owner: -
--

COPY everyone.sites (site, x, y, radius, area) FROM stdin;
\.


--
-- Data for Name: fed; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.fed (version, removed, replaced_by, id, kind, start_time, end_time, duration, fixes, x, y, srid, distance, silence, assumed, complete, site, key, settled) FROM stdin;
1	f	\N	van-1	stop	2025-03-28 00:01:00+00	2025-03-28 00:21:00+00	00:20:00	21	5.000052701382044	52.000027861476056	4326	\N	00:01:00	00:00:00	f	depot	1	t
2	f	\N	van-1	trip	2025-03-28 00:21:00+00	2025-03-28 05:11:00+00	04:50:00	289	\N	\N	4326	26094.22672747095	00:01:00	00:00:00	t	\N	2	t
3	f	\N	van-1	stop	2025-03-28 05:11:00+00	2025-03-28 09:02:39.386289+00	03:51:39.386289	1	4.6209404	52.0151852	4326	\N	03:51:39.386289	03:51:39.386289	t	\N	3	f
4	f	\N	van-1	trip	2025-03-28 09:02:39.386289+00	2025-03-28 09:33:57+00	00:31:17.613711	31	\N	\N	4326	2881.849773336562	00:01:00	00:00:17.613711	t	\N	4	f
5	f	\N	van-1	stop	2025-03-28 09:33:57+00	2025-03-28 10:30:57+00	00:57:00	58	4.579094235076605	52.01687730473157	4326	\N	00:01:00	00:00:00	f	\N	5	f
6	f	\N	van-2	stop	2025-03-28 00:01:00+00	2025-03-28 00:12:00+00	00:11:00	12	5.0000503240788	52.000027964843405	4326	\N	00:01:00	00:00:00	f	depot	6	t
15	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	8	\N
16	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	9	\N
17	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	10	\N
18	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	11	\N
19	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	12	\N
20	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	13	\N
21	f	\N	van-2	trip	2025-03-28 00:12:00+00	2025-03-28 02:58:00+00	02:46:00	165	\N	\N	4326	14946.565639882261	00:01:00	00:00:00	t	\N	7	t
22	f	\N	van-2	stop	2025-03-28 02:58:00+00	2025-03-28 07:50:22.087007+00	04:52:22.087007	1	5.0685624	51.9250867	4326	\N	04:52:22.087007	04:52:22.087007	t	\N	22	t
23	f	\N	van-2	trip	2025-03-28 07:50:22.087007+00	2025-03-28 09:48:40+00	01:58:17.912993	118	\N	\N	4326	10718.525524666316	00:01:00	00:00:17.912993	t	\N	23	t
24	f	\N	van-2	stop	2025-03-28 09:48:40+00	2025-03-28 14:09:43.408414+00	04:21:03.408414	1	5.1508051	51.8433393	4326	\N	04:21:03.408414	04:21:03.408414	t	\N	24	t
25	f	\N	van-2	trip	2025-03-28 14:09:43.408414+00	2025-03-28 14:18:02+00	00:08:18.591586	8	\N	\N	4326	808.0101274536844	00:01:00	00:00:18.591586	t	\N	25	t
26	f	\N	van-2	stop	2025-03-28 14:18:02+00	2025-03-28 21:12:58.423323+00	06:54:56.423323	1	5.1569832	51.8371692	4326	\N	06:54:56.423323	06:54:56.423323	t	\N	26	f
27	f	\N	van-2	trip	2025-03-28 21:12:58.423323+00	2025-03-28 22:46:17+00	01:33:18.576677	94	\N	\N	4326	8471.470337848143	00:01:00	00:00:18.576677	f	\N	27	f
\.


--
-- Data for Name: gps; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gps (id, t, x, y) FROM stdin;
van-1	2025-03-28 02:00:00+00	4.8706159	52.0052095
van-1	2025-03-28 02:01:00+00	4.8693433	52.005242
van-1	2025-03-28 02:02:00+00	4.8680322	52.0053354
van-1	2025-03-28 02:03:00+00	4.8666573	52.0053747
van-1	2025-03-28 02:04:00+00	4.8654002	52.0053972
van-1	2025-03-28 02:05:00+00	4.8640652	52.0054725
van-1	2025-03-28 02:06:00+00	4.8627415	52.0055206
van-1	2025-03-28 02:07:00+00	4.8614541	52.0055949
van-1	2025-03-28 02:08:00+00	4.8602004	52.0056335
van-1	2025-03-28 02:09:00+00	4.8588392	52.0056885
van-1	2025-03-28 02:10:00+00	4.8575668	52.0057219
van-1	2025-03-28 02:11:00+00	4.8562608	52.0057913
van-1	2025-03-28 02:12:00+00	4.8549091	52.0058581
van-1	2025-03-28 02:13:00+00	4.853639	52.0058806
van-1	2025-03-28 02:14:00+00	4.8523446	52.0059241
van-1	2025-03-28 02:15:00+00	4.8509942	52.0059952
van-1	2025-03-28 02:16:00+00	4.849722	52.0060428
van-1	2025-03-28 02:17:00+00	4.8483642	52.0061027
van-1	2025-03-28 02:18:00+00	4.8470791	52.0061308
van-1	2025-03-28 02:19:00+00	4.8458211	52.0062135
van-1	2025-03-28 02:20:00+00	4.8444748	52.0062482
van-1	2025-03-28 02:21:00+00	4.8431578	52.0063249
van-1	2025-03-28 02:22:00+00	4.8419038	52.0063599
van-1	2025-03-28 02:23:00+00	4.840532	52.0063895
van-1	2025-03-28 02:24:00+00	4.8392097	52.0064889
van-1	2025-03-28 02:25:00+00	4.837949	52.0065408
van-1	2025-03-28 02:26:00+00	4.8365949	52.0065869
van-1	2025-03-28 02:27:00+00	4.8353548	52.006644
van-1	2025-03-28 02:28:00+00	4.8340079	52.0066947
van-1	2025-03-28 02:29:00+00	4.8327202	52.0067243
van-1	2025-03-28 02:30:00+00	4.8313963	52.0067791
van-1	2025-03-28 02:31:00+00	4.830109	52.0068176
van-1	2025-03-28 02:32:00+00	4.8287928	52.0069067
van-1	2025-03-28 02:33:00+00	4.8274873	52.006909
van-1	2025-03-28 02:34:00+00	4.8261506	52.0069737
van-1	2025-03-28 02:35:00+00	4.8248351	52.0070228
van-1	2025-03-28 02:36:00+00	4.823581	52.0071091
van-1	2025-03-28 02:37:00+00	4.8222827	52.0071627
van-1	2025-03-28 02:38:00+00	4.8209314	52.0071916
van-1	2025-03-28 02:39:00+00	4.8196112	52.0072686
van-1	2025-03-28 02:40:00+00	4.8183564	52.0073223
van-1	2025-03-28 02:41:00+00	4.817028	52.0073266
van-1	2025-03-28 02:42:00+00	4.8157299	52.0074173
van-1	2025-03-28 02:43:00+00	4.8143703	52.0074507
van-1	2025-03-28 02:44:00+00	4.8130946	52.0075194
van-1	2025-03-28 02:45:00+00	4.8117774	52.0075419
van-1	2025-03-28 02:46:00+00	4.8104724	52.0076166
van-1	2025-03-28 02:47:00+00	4.8091984	52.0076707
van-1	2025-03-28 02:48:00+00	4.8079074	52.0077128
van-1	2025-03-28 02:49:00+00	4.8066068	52.0077788
van-1	2025-03-28 02:50:00+00	4.8052771	52.0078361
van-1	2025-03-28 02:51:00+00	4.803986	52.0078816
van-1	2025-03-28 02:52:00+00	4.8026799	52.0079399
van-1	2025-03-28 02:53:00+00	4.8013521	52.0079781
van-1	2025-03-28 02:54:00+00	4.8000007	52.0080345
van-1	2025-03-28 02:55:00+00	4.7987267	52.0081108
van-1	2025-03-28 02:56:00+00	4.7974231	52.0081634
van-1	2025-03-28 02:57:00+00	4.796146	52.0081668
van-1	2025-03-28 02:58:00+00	4.7947759	52.0082676
van-1	2025-03-28 02:59:00+00	4.7934488	52.0083067
van-1	2025-03-28 04:01:00+00	4.7124055	52.0115139
van-1	2025-03-28 04:02:00+00	4.7111654	52.0116056
van-1	2025-03-28 04:03:00+00	4.7098189	52.0116565
van-1	2025-03-28 04:04:00+00	4.7084944	52.0116867
van-1	2025-03-28 04:05:00+00	4.7072404	52.0117246
van-1	2025-03-28 04:06:00+00	4.7059222	52.0117878
van-1	2025-03-28 04:07:00+00	4.7045609	52.0118627
van-1	2025-03-28 04:08:00+00	4.7033169	52.0119056
van-1	2025-03-28 04:09:00+00	4.7020167	52.0119582
van-1	2025-03-28 04:10:00+00	4.700707	52.012009
van-1	2025-03-28 04:11:00+00	4.6993927	52.0120637
van-1	2025-03-28 04:12:00+00	4.6980879	52.0121191
van-1	2025-03-28 04:13:00+00	4.6967096	52.0121929
van-1	2025-03-28 04:14:00+00	4.6954645	52.0122032
van-1	2025-03-28 04:15:00+00	4.6941206	52.0122668
van-1	2025-03-28 04:16:00+00	4.6927907	52.0123133
van-1	2025-03-28 04:17:00+00	4.6915243	52.0123719
van-1	2025-03-28 04:18:00+00	4.6901942	52.0124421
van-1	2025-03-28 04:19:00+00	4.6888639	52.0124606
van-1	2025-03-28 04:20:00+00	4.6876193	52.0125487
van-1	2025-03-28 04:21:00+00	4.686288	52.0125738
van-1	2025-03-28 04:22:00+00	4.684973	52.012651
van-1	2025-03-28 04:23:00+00	4.6837116	52.0126676
van-1	2025-03-28 04:24:00+00	4.6823315	52.0127183
van-1	2025-03-28 04:25:00+00	4.6810939	52.0127816
van-1	2025-03-28 04:26:00+00	4.6797622	52.0128386
van-1	2025-03-28 04:27:00+00	4.6784743	52.0128926
van-1	2025-03-28 04:28:00+00	4.6771497	52.0129434
van-1	2025-03-28 04:29:00+00	4.6757927	52.0129908
van-1	2025-03-28 04:30:00+00	4.6744945	52.0130357
van-1	2025-03-28 04:31:00+00	4.6732576	52.0131154
van-1	2025-03-28 04:32:00+00	4.6719537	52.0131711
van-1	2025-03-28 04:33:00+00	4.6705788	52.0131903
van-1	2025-03-28 04:34:00+00	4.6693096	52.0132851
van-1	2025-03-28 04:35:00+00	4.6679654	52.0133365
van-1	2025-03-28 04:36:00+00	4.6666768	52.0133755
van-1	2025-03-28 04:37:00+00	4.6653743	52.0134395
van-1	2025-03-28 04:38:00+00	4.664042	52.0134749
van-1	2025-03-28 04:39:00+00	4.6627377	52.013525
van-1	2025-03-28 04:40:00+00	4.6614896	52.0135631
van-1	2025-03-28 04:41:00+00	4.6601089	52.0136506
van-1	2025-03-28 04:42:00+00	4.6588309	52.013658
van-1	2025-03-28 04:43:00+00	4.6575212	52.0137572
van-1	2025-03-28 04:44:00+00	4.6562345	52.0137898
van-1	2025-03-28 04:45:00+00	4.6549106	52.0138336
van-1	2025-03-28 04:46:00+00	4.6535667	52.0139187
van-1	2025-03-28 04:47:00+00	4.6523149	52.0139484
van-1	2025-03-28 04:48:00+00	4.6509963	52.0140252
van-1	2025-03-28 04:49:00+00	4.649712	52.0140587
van-1	2025-03-28 04:50:00+00	4.6483616	52.0140984
van-1	2025-03-28 04:51:00+00	4.6471105	52.0141565
van-1	2025-03-28 04:52:00+00	4.6457731	52.0142053
van-1	2025-03-28 04:53:00+00	4.6444538	52.0142408
van-1	2025-03-28 04:54:00+00	4.6431928	52.0142992
van-1	2025-03-28 04:55:00+00	4.6418375	52.0143735
van-1	2025-03-28 04:56:00+00	4.6405299	52.0144054
van-1	2025-03-28 04:57:00+00	4.6392514	52.0144435
van-1	2025-03-28 04:58:00+00	4.6378864	52.0144951
van-1	2025-03-28 04:59:00+00	4.636595	52.0145893
van-1	2025-03-28 05:00:00+00	4.6353384	52.0146409
van-1	2025-03-28 05:01:00+00	4.6340268	52.0146779
van-1	2025-03-28 05:02:00+00	4.6326623	52.0147578
van-1	2025-03-28 05:03:00+00	4.6313741	52.0147633
van-1	2025-03-28 05:04:00+00	4.6301177	52.0148311
van-1	2025-03-28 05:05:00+00	4.6287525	52.0148838
van-1	2025-03-28 05:06:00+00	4.6274495	52.0149627
van-1	2025-03-28 05:07:00+00	4.6261853	52.015017
van-1	2025-03-28 05:08:00+00	4.6248427	52.0150216
van-1	2025-03-28 05:09:00+00	4.6235113	52.0151098
van-1	2025-03-28 05:10:00+00	4.6222045	52.0151645
van-1	2025-03-28 05:11:00+00	4.6209404	52.0151852
van-1	2025-03-28 09:02:57+00	4.6196597	52.0152302
van-1	2025-03-28 09:03:57+00	4.6183059	52.0152823
van-1	2025-03-28 09:04:57+00	4.6170426	52.0153717
van-1	2025-03-28 09:05:57+00	4.6157274	52.0154244
van-1	2025-03-28 09:06:57+00	4.6144069	52.0154464
van-1	2025-03-28 09:07:57+00	4.6131014	52.0154917
van-1	2025-03-28 09:08:57+00	4.6117888	52.0155881
van-1	2025-03-28 09:09:57+00	4.6104643	52.0156305
van-1	2025-03-28 09:10:57+00	4.6091523	52.0156787
van-1	2025-03-28 09:11:57+00	4.6078237	52.0157315
van-1	2025-03-28 09:12:57+00	4.606518	52.0157646
van-1	2025-03-28 09:13:57+00	4.6052777	52.015832
van-1	2025-03-28 09:14:57+00	4.6039441	52.0158991
van-1	2025-03-28 09:15:57+00	4.6026504	52.0159413
van-1	2025-03-28 09:16:57+00	4.6012832	52.0160009
van-1	2025-03-28 09:17:57+00	4.5999972	52.0160601
van-1	2025-03-28 09:18:57+00	4.5986645	52.0160984
van-1	2025-03-28 09:19:57+00	4.5974313	52.0161224
van-1	2025-03-28 09:20:57+00	4.5960686	52.0161826
van-1	2025-03-28 09:21:57+00	4.5947601	52.0162437
van-1	2025-03-28 09:22:57+00	4.5935093	52.0162772
van-1	2025-03-28 09:23:57+00	4.5921676	52.0163773
van-1	2025-03-28 09:24:57+00	4.5908577	52.0163951
van-1	2025-03-28 09:25:57+00	4.5895521	52.0164633
van-1	2025-03-28 09:26:57+00	4.5882166	52.0165242
van-1	2025-03-28 09:27:57+00	4.5869446	52.01656
van-1	2025-03-28 09:28:57+00	4.5856306	52.0166165
van-1	2025-03-28 09:29:57+00	4.5843458	52.0166936
van-1	2025-03-28 09:30:57+00	4.5830264	52.0167185
van-1	2025-03-28 09:31:57+00	4.5817422	52.0167826
van-1	2025-03-28 09:32:57+00	4.5804129	52.016842
van-1	2025-03-28 09:33:57+00	4.5790651	52.0168559
van-1	2025-03-28 09:34:57+00	4.5790505	52.0168507
van-1	2025-03-28 09:35:57+00	4.5791039	52.0168542
van-1	2025-03-28 09:36:57+00	4.5791096	52.0169027
van-1	2025-03-28 09:37:57+00	4.5791026	52.0168776
van-1	2025-03-28 09:38:57+00	4.5790789	52.0168571
van-1	2025-03-28 09:39:57+00	4.5791174	52.0168863
van-1	2025-03-28 09:40:57+00	4.5790569	52.0168887
van-1	2025-03-28 09:41:57+00	4.5790778	52.0168641
van-1	2025-03-28 09:42:57+00	4.5790528	52.0168571
van-1	2025-03-28 09:43:57+00	4.5791317	52.016884
van-1	2025-03-28 09:44:57+00	4.5791095	52.0168644
van-1	2025-03-28 09:45:57+00	4.5790782	52.0169008
van-1	2025-03-28 09:46:57+00	4.5791203	52.0168842
van-1	2025-03-28 09:47:57+00	4.5791031	52.0168965
van-1	2025-03-28 09:48:57+00	4.5791094	52.0168831
van-1	2025-03-28 09:49:57+00	4.5790994	52.0168785
van-1	2025-03-28 09:50:57+00	4.5791286	52.0168837
van-1	2025-03-28 09:51:57+00	4.5790548	52.016877
van-1	2025-03-28 09:52:57+00	4.5790689	52.016873
van-1	2025-03-28 09:53:57+00	4.579072	52.0168642
van-1	2025-03-28 09:54:57+00	4.5790914	52.0168714
van-1	2025-03-28 09:55:57+00	4.5790986	52.016893
van-1	2025-03-28 09:56:57+00	4.5791008	52.016883
van-1	2025-03-28 09:57:57+00	4.5790617	52.0168536
van-1	2025-03-28 09:58:57+00	4.5791092	52.0168942
van-1	2025-03-28 09:59:57+00	4.5791201	52.016891
van-1	2025-03-28 10:00:57+00	4.5790757	52.016858
van-1	2025-03-28 10:01:57+00	4.5791229	52.0168715
van-1	2025-03-28 10:02:57+00	4.5790628	52.0168655
van-1	2025-03-28 10:03:57+00	4.5791059	52.016901
van-1	2025-03-28 10:04:57+00	4.579051	52.0168936
van-1	2025-03-28 10:05:57+00	4.5791154	52.0169004
van-1	2025-03-28 10:06:57+00	4.5790528	52.0168729
van-1	2025-03-28 10:07:57+00	4.5790742	52.0168696
van-1	2025-03-28 10:08:57+00	4.5790905	52.016855
van-1	2025-03-28 10:09:57+00	4.5791065	52.0168872
van-1	2025-03-28 10:10:57+00	4.5791228	52.0168813
van-1	2025-03-28 10:11:57+00	4.5791168	52.0168793
van-1	2025-03-28 10:12:57+00	4.5790997	52.0169018
van-1	2025-03-28 10:13:57+00	4.5790915	52.0168872
van-1	2025-03-28 10:14:57+00	4.5791044	52.0168553
van-1	2025-03-28 10:15:57+00	4.5791263	52.0168559
van-1	2025-03-28 10:16:57+00	4.5791116	52.0168724
van-1	2025-03-28 10:17:57+00	4.5790723	52.0168833
van-1	2025-03-28 10:18:57+00	4.5791301	52.0168829
van-1	2025-03-28 10:19:57+00	4.5790814	52.0168903
van-1	2025-03-28 10:20:57+00	4.5791198	52.0168624
van-1	2025-03-28 10:21:57+00	4.5790627	52.016868
van-1	2025-03-28 10:22:57+00	4.5790949	52.0168789
van-1	2025-03-28 10:23:57+00	4.5791282	52.0168904
van-1	2025-03-28 10:24:57+00	4.579101	52.0168755
van-1	2025-03-28 10:25:57+00	4.5791053	52.016901
van-1	2025-03-28 10:26:57+00	4.57907	52.016863
van-1	2025-03-28 10:27:57+00	4.5790789	52.0168628
van-1	2025-03-28 10:28:57+00	4.579115	52.0168695
van-1	2025-03-28 10:29:57+00	4.579108	52.0169001
van-1	2025-03-28 10:30:57+00	4.579085	52.0168561
van-2	2025-03-28 02:00:00+00	5.0285154	51.9649163
van-2	2025-03-28 02:01:00+00	5.0292396	51.9642596
van-2	2025-03-28 02:02:00+00	5.0299152	51.963569
van-2	2025-03-28 02:03:00+00	5.0306072	51.9628934
van-2	2025-03-28 02:04:00+00	5.0312603	51.9621849
van-2	2025-03-28 02:05:00+00	5.0320114	51.9614978
van-2	2025-03-28 02:06:00+00	5.0326647	51.9608435
van-2	2025-03-28 02:07:00+00	5.0333286	51.9601389
van-2	2025-03-28 02:08:00+00	5.0340141	51.959447
van-2	2025-03-28 02:09:00+00	5.0346954	51.9587839
van-2	2025-03-28 02:10:00+00	5.0354283	51.9580489
van-2	2025-03-28 02:11:00+00	5.0361325	51.957401
van-2	2025-03-28 02:12:00+00	5.0367829	51.9566907
van-2	2025-03-28 02:13:00+00	5.0374868	51.9560113
van-2	2025-03-28 02:14:00+00	5.0381862	51.9553046
van-2	2025-03-28 02:15:00+00	5.0389232	51.9546219
van-2	2025-03-28 02:16:00+00	5.0395414	51.9539711
van-2	2025-03-28 02:17:00+00	5.040284	51.9532818
van-2	2025-03-28 02:18:00+00	5.0409214	51.9525564
van-2	2025-03-28 02:19:00+00	5.041648	51.9518824
van-2	2025-03-28 02:20:00+00	5.0423562	51.9511901
van-2	2025-03-28 02:21:00+00	5.0430336	51.9505192
van-2	2025-03-28 02:22:00+00	5.0437004	51.9498224
van-2	2025-03-28 02:23:00+00	5.0444247	51.9491479
van-2	2025-03-28 02:24:00+00	5.0451166	51.9484554
van-2	2025-03-28 02:25:00+00	5.0457512	51.9477563
van-2	2025-03-28 02:26:00+00	5.0464582	51.9471012
van-2	2025-03-28 02:27:00+00	5.0471341	51.9464153
van-2	2025-03-28 02:28:00+00	5.0478504	51.9457307
van-2	2025-03-28 02:29:00+00	5.0485227	51.9449956
van-2	2025-03-28 02:30:00+00	5.0492628	51.9443395
van-2	2025-03-28 02:31:00+00	5.0499177	51.9436618
van-2	2025-03-28 02:32:00+00	5.0506278	51.9429555
van-2	2025-03-28 02:33:00+00	5.0513027	51.9422541
van-2	2025-03-28 02:34:00+00	5.0520469	51.9415984
van-2	2025-03-28 02:35:00+00	5.0526653	51.9408885
van-2	2025-03-28 02:36:00+00	5.0533601	51.9402201
van-2	2025-03-28 02:37:00+00	5.0540387	51.9395456
van-2	2025-03-28 02:38:00+00	5.0547788	51.9388544
van-2	2025-03-28 02:39:00+00	5.0554217	51.9381447
van-2	2025-03-28 02:40:00+00	5.056135	51.9374648
van-2	2025-03-28 02:41:00+00	5.0568544	51.936785
van-2	2025-03-28 02:42:00+00	5.0575085	51.9360625
van-2	2025-03-28 02:43:00+00	5.0582222	51.9354195
van-2	2025-03-28 02:44:00+00	5.0589245	51.9346904
van-2	2025-03-28 02:45:00+00	5.0596191	51.9340252
van-2	2025-03-28 02:46:00+00	5.0603123	51.9333205
van-2	2025-03-28 02:47:00+00	5.0609822	51.9326717
van-2	2025-03-28 02:48:00+00	5.0616851	51.9319436
van-2	2025-03-28 02:49:00+00	5.062368	51.9312596
van-2	2025-03-28 02:50:00+00	5.0630551	51.9306013
van-2	2025-03-28 02:51:00+00	5.0637643	51.929888
van-2	2025-03-28 02:52:00+00	5.0644341	51.929242
van-2	2025-03-28 02:53:00+00	5.0651591	51.928527
van-2	2025-03-28 02:54:00+00	5.0658198	51.9278184
van-2	2025-03-28 02:55:00+00	5.0664718	51.9271653
van-2	2025-03-28 02:56:00+00	5.0671642	51.9264702
van-2	2025-03-28 02:57:00+00	5.0679219	51.9257719
van-2	2025-03-28 02:58:00+00	5.0685624	51.9250867
van-2	\N	5	52
van-2	2025-03-28 07:50:40+00	5.069254	51.925404699999994
van-2	2025-03-28 07:51:40+00	5.069977	51.924726299999996
van-2	2025-03-28 07:52:40+00	5.0706706	51.9240267
van-2	2025-03-28 07:53:40+00	5.0713507	51.9233605
van-2	2025-03-28 07:54:40+00	5.0720403	51.9226762
van-2	2025-03-28 07:55:40+00	5.0727701	51.921953599999995
van-2	2025-03-28 07:56:40+00	5.073407	51.9212649
van-2	2025-03-28 07:57:40+00	5.0740955	51.9205863
van-2	2025-03-28 07:58:40+00	5.0747676	51.9198977
van-2	2025-03-28 07:59:40+00	5.0754924	51.9192111
van-2	2025-03-28 08:00:40+00	5.0761525	51.918538399999996
van-2	2025-03-28 08:01:40+00	5.0768839	51.9178624
van-2	2025-03-28 08:02:40+00	5.0775563	51.917136899999996
van-2	2025-03-28 08:03:40+00	5.078215	51.916461899999995
van-2	2025-03-28 08:04:40+00	5.0789509	51.915800399999995
van-2	2025-03-28 08:05:40+00	5.0796142	51.9150814
van-2	2025-03-28 08:06:40+00	5.0803456	51.914440299999995
van-2	2025-03-28 08:07:40+00	5.0810368	51.913748899999995
van-2	2025-03-28 08:08:40+00	5.0816751	51.9130495
van-2	2025-03-28 08:09:40+00	5.0824128	51.912377299999996
van-2	2025-03-28 08:10:40+00	5.083077	51.9116825
van-2	2025-03-28 08:11:40+00	5.0837847	51.9109549
van-2	2025-03-28 08:12:40+00	5.0844886	51.910266
van-2	2025-03-28 08:13:40+00	5.0851964	51.909611399999996
van-2	2025-03-28 08:14:40+00	5.0858944	51.908890899999996
van-2	2025-03-28 08:15:40+00	5.0865255	51.9082422
van-2	2025-03-28 08:16:40+00	5.0872588	51.907564
van-2	2025-03-28 08:17:40+00	5.0878956	51.906838099999995
van-2	2025-03-28 08:18:40+00	5.0886512	51.9061941
van-2	2025-03-28 08:19:40+00	5.0893195	51.9054879
van-2	2025-03-28 08:20:40+00	5.0899956	51.9048084
van-2	2025-03-28 08:21:40+00	5.0906771	51.904084399999995
van-2	2025-03-28 08:22:40+00	5.0913931	51.903419
van-2	2025-03-28 08:23:40+00	5.0920863	51.902737599999995
van-2	2025-03-28 08:24:40+00	5.0928016	51.902066299999994
van-2	2025-03-28 08:25:40+00	5.0934827	51.9013377
van-2	2025-03-28 08:26:40+00	5.0941042	51.9006988
van-2	2025-03-28 08:27:40+00	5.094839	51.900000999999996
van-2	2025-03-28 08:28:40+00	5.0955551	51.8992751
van-2	2025-03-28 08:29:40+00	5.0962362	51.898599399999995
van-2	2025-03-28 08:30:40+00	5.0968834	51.8979058
van-2	2025-03-28 08:31:40+00	5.0976187	51.897244099999995
van-2	2025-03-28 08:32:40+00	5.0982709	51.8965274
van-2	2025-03-28 08:33:40+00	5.0990062	51.895848699999995
van-2	2025-03-28 08:34:40+00	5.0997023	51.895195
van-2	2025-03-28 08:35:40+00	5.1003729	51.8945115
van-2	2025-03-28 08:36:40+00	5.1010635	51.8937958
van-2	2025-03-28 08:37:40+00	5.1017568	51.8931179
van-2	2025-03-28 08:38:40+00	5.1024131	51.8924514
van-2	2025-03-28 08:39:40+00	5.1031542	51.8917199
van-2	2025-03-28 08:40:40+00	5.1038075	51.8910783
van-2	2025-03-28 08:41:40+00	5.1044848	51.8903423
van-2	2025-03-28 08:42:40+00	5.105232	51.8896848
van-2	2025-03-28 08:43:40+00	5.1058457	51.8889861
van-2	2025-03-28 08:44:40+00	5.1065564	51.888292899999996
van-2	2025-03-28 08:45:40+00	5.1072586	51.8876419
van-2	2025-03-28 08:46:40+00	5.107924	51.8869289
van-2	2025-03-28 08:47:40+00	5.1086331	51.8862186
van-2	2025-03-28 08:48:40+00	5.1093562	51.8855411
van-2	2025-03-28 08:49:40+00	5.1099945	51.8848507
van-2	2025-03-28 08:50:40+00	5.1107477	51.884190399999994
van-2	2025-03-28 08:51:40+00	5.1114312	51.883476099999996
van-2	2025-03-28 08:52:40+00	5.1120657	51.8828093
van-2	2025-03-28 08:53:40+00	5.1127576	51.8821246
van-2	2025-03-28 08:54:40+00	5.1135043	51.8814128
van-2	2025-03-28 08:55:40+00	5.1141884	51.880739299999995
van-2	2025-03-28 08:56:40+00	5.1149081	51.8800483
van-2	2025-03-28 08:57:40+00	5.1155415	51.8793787
van-2	2025-03-28 08:58:40+00	5.1162115	51.8786827
van-2	2025-03-28 08:59:40+00	5.1169289	51.8780248
van-2	2025-03-28 09:00:40+00	5.1175936	51.8773209
van-2	2025-03-28 09:01:40+00	5.1183243	51.8766396
van-2	2025-03-28 09:02:40+00	5.1189918	51.8759209
van-2	2025-03-28 09:03:40+00	5.119663	51.875265
van-2	2025-03-28 09:04:40+00	5.1203833	51.874546699999996
van-2	2025-03-28 09:05:40+00	5.1211192	51.873902099999995
van-2	2025-03-28 09:06:40+00	5.1218156	51.8731747
van-2	2025-03-28 09:07:40+00	5.1224564	51.8725259
van-2	2025-03-28 09:08:40+00	5.1231369	51.871818399999995
van-2	2025-03-28 09:09:40+00	5.123867	51.871105899999996
van-2	2025-03-28 09:10:40+00	5.1245482	51.8704265
van-2	2025-03-28 09:11:40+00	5.1252752	51.869777199999994
van-2	2025-03-28 09:12:40+00	5.1259473	51.869048799999995
van-2	2025-03-28 09:13:40+00	5.126634	51.8683562
van-2	2025-03-28 09:14:40+00	5.1272765	51.8677104
van-2	2025-03-28 09:15:40+00	5.1280037	51.867023499999995
van-2	2025-03-28 09:16:40+00	5.1286811	51.866318899999996
van-2	2025-03-28 09:17:40+00	5.1294075	51.865612999999996
van-2	2025-03-28 09:18:40+00	5.1300402	51.8649262
van-2	2025-03-28 09:19:40+00	5.1307697	51.8642839
van-2	2025-03-28 09:20:40+00	5.1314219	51.8635674
van-2	2025-03-28 09:21:40+00	5.1321271	51.862891
van-2	2025-03-28 09:22:40+00	5.1328215	51.8622149
van-2	2025-03-28 09:23:40+00	5.1335592	51.8614841
van-2	2025-03-28 09:24:40+00	5.1342104	51.8608098
van-2	2025-03-28 09:25:40+00	5.1349002	51.8601333
van-2	2025-03-28 09:26:40+00	5.1356043	51.8594705
van-2	2025-03-28 09:27:40+00	5.1363151	51.8587431
van-2	2025-03-28 09:28:40+00	5.1370137	51.8580669
van-2	2025-03-28 09:29:40+00	5.1376825	51.857373599999995
van-2	2025-03-28 09:30:40+00	5.1383712	51.8566942
van-2	2025-03-28 09:31:40+00	5.1390447	51.8560144
van-2	2025-03-28 09:32:40+00	5.13976	51.855344099999996
van-2	2025-03-28 09:33:40+00	5.1404682	51.8546505
van-2	2025-03-28 09:34:40+00	5.1411566	51.8539551
van-2	2025-03-28 09:35:40+00	5.141788	51.8532863
van-2	2025-03-28 09:36:40+00	5.1424978	51.852589099999996
van-2	2025-03-28 09:37:40+00	5.1431643	51.8518781
van-2	2025-03-28 09:38:40+00	5.1439201	51.851192999999995
van-2	2025-03-28 09:39:40+00	5.1446155	51.850504
van-2	2025-03-28 09:40:40+00	5.1452227	51.8498346
van-2	2025-03-28 09:41:40+00	5.1459213	51.8491162
van-2	2025-03-28 09:42:40+00	5.1466315	51.8484457
van-2	2025-03-28 09:43:40+00	5.1473594	51.8477914
van-2	2025-03-28 09:44:40+00	5.1480309	51.847080299999995
van-2	2025-03-28 09:45:40+00	5.1486963	51.846415099999994
van-2	2025-03-28 09:46:40+00	5.1493966	51.8456967
van-2	2025-03-28 09:47:40+00	5.1501191	51.8449938
van-2	2025-03-28 09:48:40+00	5.1508051	51.844339299999994
van-2	2025-03-28 14:10:02+00	5.1515181	51.8436301
van-2	2025-03-28 14:11:02+00	5.1521584	51.842950099999996
van-2	2025-03-28 14:12:02+00	5.1528548	51.8422773
van-2	2025-03-28 14:13:02+00	5.153578	51.841562599999996
van-2	2025-03-28 14:14:02+00	5.1542343	51.8408904
van-2	2025-03-28 14:15:02+00	5.154963	51.840232099999994
van-2	2025-03-28 14:16:02+00	5.1556405	51.8395304
van-2	2025-03-28 14:17:02+00	5.1563156	51.838831199999994
van-2	2025-03-28 14:18:02+00	5.1569832	51.838169199999996
van-2	2025-03-28 21:13:17+00	5.1577209	51.837470599999996
van-2	2025-03-28 21:14:17+00	5.1584106	51.8367812
van-2	2025-03-28 21:15:17+00	5.1590802	51.836061799999996
van-2	2025-03-28 21:16:17+00	5.1598089	51.8354279
van-2	2025-03-28 21:17:17+00	5.1604738	51.834711899999995
van-2	2025-03-28 21:18:17+00	5.1611751	51.834015
van-2	2025-03-28 21:19:17+00	5.161803	51.8333326
van-2	2025-03-28 21:20:17+00	5.1624951	51.832645799999995
van-2	2025-03-28 21:21:17+00	5.1631894	51.831964
van-2	2025-03-28 21:22:17+00	5.1639504	51.8312935
van-2	2025-03-28 21:23:17+00	5.1646204	51.8305793
van-2	2025-03-28 21:24:17+00	5.1653022	51.829927
van-2	2025-03-28 21:25:17+00	5.1660078	51.8292066
van-2	2025-03-28 21:26:17+00	5.1666846	51.828534
van-2	2025-03-28 21:27:17+00	5.1674072	51.8278268
van-2	2025-03-28 21:28:17+00	5.1680992	51.8271759
van-2	2025-03-28 21:29:17+00	5.1687494	51.826445899999996
van-2	2025-03-28 21:30:17+00	5.1694746	51.8257744
van-2	2025-03-28 21:31:17+00	5.170152	51.8250743
van-2	2025-03-28 21:32:17+00	5.1708528	51.8243934
van-2	2025-03-28 21:33:17+00	5.1714963	51.8237144
van-2	2025-03-28 21:34:17+00	5.1722341	51.8230532
van-2	2025-03-28 21:35:17+00	5.1729168	51.8223275
van-2	2025-03-28 21:36:17+00	5.1735819	51.8216732
van-2	2025-03-28 21:37:17+00	5.1743022	51.8209866
van-2	2025-03-28 21:38:17+00	5.1749396	51.820263
van-2	2025-03-28 21:39:17+00	5.1756216	51.8196243
van-2	2025-03-28 21:40:17+00	5.1763446	51.8189042
van-2	2025-03-28 21:41:17+00	5.1770249	51.8182458
van-2	2025-03-28 21:42:17+00	5.1777544	51.8175111
van-2	2025-03-28 21:43:17+00	5.1783931	51.8168717
van-2	2025-03-28 21:44:17+00	5.1791543	51.8161785
van-2	2025-03-28 21:45:17+00	5.1798428	51.815456499999996
van-2	2025-03-28 21:46:17+00	5.180473	51.8148017
van-2	2025-03-28 21:47:17+00	5.1812142	51.8141288
van-2	2025-03-28 21:48:17+00	5.181893	51.8133997
van-2	2025-03-28 21:49:17+00	5.1825288	51.812753699999995
van-2	2025-03-28 21:50:17+00	5.1832597	51.8120445
van-2	2025-03-28 21:51:17+00	5.1839531	51.811333499999996
van-2	2025-03-28 21:52:17+00	5.1846089	51.810691399999996
van-2	2025-03-28 21:53:17+00	5.1853556	51.809992799999996
van-2	2025-03-28 21:54:17+00	5.1860333	51.809303799999995
van-2	2025-03-28 21:55:17+00	5.1867153	51.8086097
van-2	2025-03-28 21:56:17+00	5.1873785	51.8079447
van-2	2025-03-28 21:57:17+00	5.1880583	51.807255899999994
van-2	2025-03-28 21:58:17+00	5.1887635	51.806554299999995
van-2	2025-03-28 21:59:17+00	5.1894734	51.8058476
van-2	2025-03-28 22:00:17+00	5.1901338	51.8051446
van-2	2025-03-28 22:01:17+00	5.1908861	51.804475599999996
van-2	2025-03-28 22:02:17+00	5.191543	51.8037719
van-2	2025-03-28 22:03:17+00	5.1922083	51.8031217
van-2	2025-03-28 22:04:17+00	5.1929219	51.802448899999995
van-2	2025-03-28 22:05:17+00	5.1936452	51.801733299999995
van-2	2025-03-28 22:06:17+00	5.1942694	51.8010264
van-2	2025-03-28 22:07:17+00	5.194998	51.800344599999995
van-2	2025-03-28 22:08:17+00	5.1957224	51.799692799999995
van-2	2025-03-28 22:09:17+00	5.1964162	51.7990037
van-2	2025-03-28 22:10:17+00	5.1971168	51.798324099999995
van-2	2025-03-28 22:11:17+00	5.1977725	51.797612799999996
van-2	2025-03-28 22:12:17+00	5.1984479	51.796914799999996
van-2	2025-03-28 22:13:17+00	5.199162	51.7962345
van-2	2025-03-28 22:14:17+00	5.199836	51.7955477
van-2	2025-03-28 22:15:17+00	5.2005337	51.794868099999995
van-2	2025-03-28 22:16:17+00	5.2012134	51.794182
van-2	2025-03-28 22:17:17+00	5.2019461	51.7935093
van-2	2025-03-28 22:18:17+00	5.2026048	51.7927915
van-2	2025-03-28 22:19:17+00	5.2032821	51.7920952
van-2	2025-03-28 22:20:17+00	5.2039591	51.7914092
van-2	2025-03-28 22:21:17+00	5.2046481	51.7907364
van-2	2025-03-28 22:22:17+00	5.2053979	51.7900449
van-2	2025-03-28 22:23:17+00	5.2060789	51.7893462
van-2	2025-03-28 22:24:17+00	5.2067201	51.7887026
van-2	2025-03-28 22:25:17+00	5.2074328	51.787968799999994
van-2	2025-03-28 22:26:17+00	5.2081523	51.7872926
van-2	2025-03-28 22:27:17+00	5.2088111	51.7866049
van-2	2025-03-28 22:28:17+00	5.2094846	51.7859589
van-2	2025-03-28 22:29:17+00	5.2102362	51.785248599999996
van-2	2025-03-28 22:30:17+00	5.2108626	51.7845666
van-2	2025-03-28 22:31:17+00	5.2115843	51.7838834
van-2	2025-03-28 22:32:17+00	5.2122732	51.7831875
van-2	2025-03-28 22:33:17+00	5.2129852	51.7825194
van-2	2025-03-28 22:34:17+00	5.2136413	51.7818076
van-2	2025-03-28 22:35:17+00	5.2143253	51.781136599999996
van-2	2025-03-28 22:36:17+00	5.2150375	51.7804229
van-2	2025-03-28 22:37:17+00	5.2156854	51.779757499999995
van-2	2025-03-28 22:38:17+00	5.2164355	51.7790612
van-2	2025-03-28 22:39:17+00	5.2171534	51.7783522
van-2	2025-03-28 22:40:17+00	5.2178235	51.777664099999996
van-2	2025-03-28 22:41:17+00	5.2184535	51.7770027
van-2	2025-03-28 22:42:17+00	5.2191411	51.7762986
van-2	2025-03-28 22:43:17+00	5.2198787	51.775628999999995
van-2	2025-03-28 22:44:17+00	5.2205786	51.7749546
van-2	2025-03-28 22:45:17+00	5.2212397	51.7742711
van-2	2025-03-28 22:46:17+00	5.2219038	51.773567299999996
van-3	2025-03-28 00:02:00+00	5.0000227	52.0000126
van-3	2025-03-28 00:03:00+00	5.0000411	52.0000451
van-3	2025-03-28 00:04:00+00	5.0000558	52.0000081
van-3	2025-03-28 00:05:00+00	5.0000758	52.0000282
van-3	2025-03-28 00:06:00+00	5.0000586	52.0000035
van-3	2025-03-28 00:07:00+00	5.0000516	52.0000162
van-3	2025-03-28 00:08:00+00	5.0000756	52.0000255
van-3	2025-03-28 00:09:00+00	5.0000768	52.0000385
van-3	2025-03-28 00:10:00+00	5.0000345	52.0000432
van-3	2025-03-28 00:11:00+00	5.0000817	52.0000474
van-3	2025-03-28 00:12:00+00	5.0000119	52.0000117
van-3	2025-03-28 00:13:00+00	5.0000381	52.0000338
van-3	2025-03-28 00:14:00+00	5.0000443	52.0000208
van-3	2025-03-28 00:15:00+00	5.0000511	52.0000315
van-3	2025-03-28 00:16:00+00	5.0000596	52.0000501
van-3	2025-03-28 00:17:00+00	5.0000865	52.0000362
van-3	2025-03-28 00:18:00+00	5.0000752	52.000052
van-3	2025-03-28 00:19:00+00	5.0000497	52.0000385
van-3	2025-03-28 00:20:00+00	5.0000726	52.0000309
van-3	2025-03-28 00:21:00+00	5.0000055	52.000046
van-3	2025-03-28 00:22:00+00	5.0000077	52.0000432
van-3	2025-03-28 00:23:00+00	5.0000132	52.0000158
van-3	2025-03-28 00:24:00+00	5.0000762	52.0000024
van-3	2025-03-28 00:25:00+00	5.0000039	52.0000387
van-3	2025-03-28 00:26:00+00	5.0000769	52.0000529
van-3	2025-03-28 00:27:00+00	5.0000872	52.0000167
van-3	2025-03-28 00:28:00+00	5.0000524	52.0000017
van-3	2025-03-28 00:29:00+00	5.0000356	52.0000329
van-3	2025-03-28 00:30:00+00	5.0000037	52.0000468
van-3	2025-03-28 00:31:00+00	5.0000837	52.0000483
van-3	2025-03-28 00:32:00+00	5.0000402	52.000028
van-3	2025-03-28 00:33:00+00	5.000052	52.0000301
van-3	2025-03-28 00:34:00+00	5.0000822	52.0000273
van-3	2025-03-28 00:35:00+00	5.0000629	52.0000128
van-3	2025-03-28 00:36:00+00	5.0000854	52.0000281
van-3	2025-03-28 00:37:00+00	5.000001	52.0000224
van-3	2025-03-28 00:38:00+00	5.0000018	52.0000332
van-3	2025-03-28 00:39:00+00	5.0000052	52.0000338
van-3	2025-03-28 00:40:00+00	5.0000593	52.000019
van-3	2025-03-28 00:41:00+00	5.0000645	52.0000012
van-3	2025-03-28 00:42:00+00	5.000059	52.0000519
van-3	2025-03-28 00:43:00+00	5.0000399	52.0000319
van-3	2025-03-28 00:44:00+00	5.0000318	52.0000169
van-3	2025-03-28 00:45:00+00	5.000052	52.0000162
van-3	2025-03-28 00:46:00+00	5.0000674	52.0000015
van-3	2025-03-28 00:47:00+00	5.0000642	52.0000167
van-3	2025-03-28 00:48:00+00	5.0000702	52.0000129
van-3	2025-03-28 00:49:00+00	5.000038	52.0000376
van-3	2025-03-28 00:50:00+00	5.0000281	52.000018
van-1	2025-03-28 10:31:57+00	4.579085	52.0168561
van-1	2025-03-28 10:32:57+00	4.579085	52.0168561
van-1	2025-03-28 10:33:57+00	4.579085	52.0168561
van-1	2025-03-28 10:34:57+00	4.579085	52.0168561
van-1	2025-03-28 10:35:57+00	4.579085	52.0168561
van-1	2025-03-28 10:36:57+00	4.579085	52.0168561
van-1	2025-03-28 10:37:57+00	4.579085	52.0168561
van-1	2025-03-28 10:38:57+00	4.579085	52.0168561
van-1	2025-03-28 10:39:57+00	4.579085	52.0168561
\.


--
-- Data for Name: named; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.named (key, site) FROM stdin;
1	depot
6	depot
\.


--
-- Data for Name: purged; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.purged (id, t, x, y) FROM stdin;
van-1	2025-03-28 00:01:00+00	5.0000433	52.0000242
van-1	2025-03-28 00:02:00+00	5.0000689	52.0000051
van-1	2025-03-28 00:03:00+00	5.000073	52.0000233
van-1	2025-03-28 00:04:00+00	5.0000002	52.000024
van-1	2025-03-28 00:05:00+00	5.00002	52.000051
van-1	2025-03-28 00:06:00+00	5.0000027	52.0000014
van-1	2025-03-28 00:07:00+00	5.0000634	52.0000284
van-1	2025-03-28 00:08:00+00	5.000082	52.0000298
van-1	2025-03-28 00:09:00+00	5.0000591	52.000041
van-1	2025-03-28 00:10:00+00	5.0000809	52.0000224
van-1	2025-03-28 00:11:00+00	5.0000805	52.0000054
van-1	2025-03-28 00:12:00+00	5.0000632	52.000016
van-1	2025-03-28 00:13:00+00	5.0000782	52.0000525
van-1	2025-03-28 00:14:00+00	5.0000845	52.0000274
van-1	2025-03-28 00:15:00+00	5.0000166	52.0000153
van-1	2025-03-28 00:16:00+00	5.0000436	52.0000507
van-1	2025-03-28 00:17:00+00	5.0000745	52.0000259
van-1	2025-03-28 00:18:00+00	5.0000353	52.0000358
van-1	2025-03-28 00:19:00+00	5.0000771	52.0000418
van-1	2025-03-28 00:20:00+00	5.0000076	52.0000358
van-1	2025-03-28 00:21:00+00	5.0000143	52.0000453
van-1	2025-03-28 00:22:00+00	4.9987668	52.0000855
van-1	2025-03-28 00:23:00+00	4.9974419	52.0001137
van-1	2025-03-28 00:24:00+00	4.9960792	52.0001677
van-1	2025-03-28 00:25:00+00	4.9948187	52.0002311
van-1	2025-03-28 00:26:00+00	4.9935375	52.0002807
van-1	2025-03-28 00:27:00+00	4.9922138	52.0003468
van-1	2025-03-28 00:28:00+00	4.9908824	52.0004125
van-1	2025-03-28 00:29:00+00	4.9896236	52.0004463
van-1	2025-03-28 00:30:00+00	4.9883022	52.000482
van-1	2025-03-28 00:31:00+00	4.986969	52.0005429
van-1	2025-03-28 00:32:00+00	4.9857019	52.0005979
van-1	2025-03-28 00:33:00+00	4.9843486	52.000628
van-1	2025-03-28 00:34:00+00	4.9830738	52.0006981
van-1	2025-03-28 00:35:00+00	4.9817681	52.0007668
van-1	2025-03-28 00:36:00+00	4.9804063	52.0007899
van-1	2025-03-28 00:37:00+00	4.9791576	52.0008874
van-1	2025-03-28 00:38:00+00	4.9778583	52.0008934
van-1	2025-03-28 00:39:00+00	4.9765082	52.0009826
van-1	2025-03-28 00:40:00+00	4.9751848	52.0010372
van-1	2025-03-28 00:41:00+00	4.9738794	52.0010556
van-1	2025-03-28 00:42:00+00	4.9726299	52.0011343
van-1	2025-03-28 00:43:00+00	4.9712652	52.0011891
van-1	2025-03-28 00:44:00+00	4.9699421	52.0012204
van-1	2025-03-28 00:45:00+00	4.9686944	52.0012698
van-1	2025-03-28 00:46:00+00	4.9673813	52.0013609
van-1	2025-03-28 00:47:00+00	4.966048	52.0014131
van-1	2025-03-28 00:48:00+00	4.9647377	52.0014148
van-1	2025-03-28 00:49:00+00	4.9634346	52.0014925
van-1	2025-03-28 00:50:00+00	4.962161	52.0015702
van-1	2025-03-28 00:51:00+00	4.9608418	52.0015941
van-1	2025-03-28 00:52:00+00	4.9594765	52.0016586
van-1	2025-03-28 00:53:00+00	4.9582241	52.0016975
van-1	2025-03-28 00:54:00+00	4.9568702	52.0017383
van-1	2025-03-28 00:55:00+00	4.9555581	52.0017833
van-1	2025-03-28 00:56:00+00	4.9542706	52.00184
van-1	2025-03-28 00:57:00+00	4.9529487	52.001914
van-1	2025-03-28 00:58:00+00	4.9516816	52.0019479
van-1	2025-03-28 00:59:00+00	4.9503629	52.0020331
van-1	2025-03-28 01:00:00+00	4.9490835	52.0020744
van-1	2025-03-28 01:01:00+00	4.9477256	52.0020985
van-1	2025-03-28 01:02:00+00	4.9464791	52.0021773
van-1	2025-03-28 01:03:00+00	4.9451754	52.0022188
van-1	2025-03-28 01:04:00+00	4.9437877	52.0022831
van-1	2025-03-28 01:05:00+00	4.9425035	52.0023109
van-1	2025-03-28 01:06:00+00	4.9412424	52.0023851
van-1	2025-03-28 01:07:00+00	4.9399018	52.0024215
van-1	2025-03-28 01:08:00+00	4.9385901	52.0024889
van-1	2025-03-28 01:09:00+00	4.9373229	52.0025405
van-1	2025-03-28 01:10:00+00	4.9359889	52.0025676
van-1	2025-03-28 01:11:00+00	4.9346467	52.0026254
van-1	2025-03-28 01:12:00+00	4.9333512	52.0026866
van-1	2025-03-28 01:13:00+00	4.9320428	52.0027393
van-1	2025-03-28 01:14:00+00	4.9307338	52.0028243
van-1	2025-03-28 01:15:00+00	4.9294684	52.0028521
van-1	2025-03-28 01:16:00+00	4.9281659	52.0028953
van-1	2025-03-28 01:17:00+00	4.9268245	52.0029838
van-1	2025-03-28 01:18:00+00	4.9254949	52.0029889
van-1	2025-03-28 01:19:00+00	4.9242576	52.0030392
van-1	2025-03-28 01:20:00+00	4.9229189	52.0031387
van-1	2025-03-28 01:21:00+00	4.9215879	52.0031685
van-1	2025-03-28 01:22:00+00	4.9203332	52.0031978
van-1	2025-03-28 01:23:00+00	4.9189734	52.0032774
van-1	2025-03-28 01:24:00+00	4.9176764	52.0033412
van-1	2025-03-28 01:25:00+00	4.9163494	52.0033913
van-1	2025-03-28 01:26:00+00	4.9150398	52.0034256
van-1	2025-03-28 01:27:00+00	4.9137322	52.0034992
van-1	2025-03-28 01:28:00+00	4.9124953	52.0035495
van-1	2025-03-28 01:29:00+00	4.9111752	52.003588
van-1	2025-03-28 01:30:00+00	4.9098239	52.0036218
van-1	2025-03-28 01:31:00+00	4.9084915	52.0037054
van-1	2025-03-28 01:32:00+00	4.9072453	52.0037326
van-1	2025-03-28 01:33:00+00	4.9059094	52.0037711
van-1	2025-03-28 01:34:00+00	4.9046198	52.0038445
van-1	2025-03-28 01:35:00+00	4.9033285	52.0039142
van-1	2025-03-28 01:36:00+00	4.9020284	52.0039499
van-1	2025-03-28 01:37:00+00	4.9006614	52.0039881
van-1	2025-03-28 01:38:00+00	4.8993696	52.0040735
van-1	2025-03-28 01:39:00+00	4.8980966	52.0040865
van-1	2025-03-28 01:40:00+00	4.8967531	52.0041462
van-1	2025-03-28 01:41:00+00	4.8954198	52.0041963
van-1	2025-03-28 01:42:00+00	4.8941594	52.0042882
van-1	2025-03-28 01:43:00+00	4.8928104	52.0043239
van-1	2025-03-28 01:44:00+00	4.8915023	52.0043551
van-1	2025-03-28 01:45:00+00	4.8902221	52.00441
van-1	2025-03-28 01:46:00+00	4.8889434	52.004449
van-1	2025-03-28 01:47:00+00	4.887638	52.0045196
van-1	2025-03-28 01:48:00+00	4.8863401	52.004558
van-1	2025-03-28 01:49:00+00	4.8849865	52.0046323
van-1	2025-03-28 01:50:00+00	4.8836662	52.0046653
van-1	2025-03-28 01:51:00+00	4.8824188	52.004726
van-1	2025-03-28 01:52:00+00	4.8811088	52.0047943
van-1	2025-03-28 01:53:00+00	4.8797467	52.0048436
van-1	2025-03-28 01:54:00+00	4.8784894	52.0049108
van-1	2025-03-28 01:55:00+00	4.8771727	52.0049486
van-1	2025-03-28 01:56:00+00	4.8758929	52.0049822
van-1	2025-03-28 01:57:00+00	4.8745464	52.0050261
van-1	2025-03-28 01:58:00+00	4.8732137	52.0051177
van-1	2025-03-28 01:59:00+00	4.8719238	52.0051513
van-2	2025-03-28 00:01:00+00	5.0000585	52.0000166
van-2	2025-03-28 00:02:00+00	5.000053	52.0000313
van-2	2025-03-28 00:03:00+00	5.0000376	52.0000212
van-2	2025-03-28 00:04:00+00	5.0000869	52.0000512
van-2	2025-03-28 00:05:00+00	5.0000389	52.0000145
van-2	2025-03-28 00:06:00+00	5.0000024	52.0000251
van-2	2025-03-28 00:07:00+00	5.0000332	52.0000481
van-2	2025-03-28 00:08:00+00	5.000049	52.0000127
van-2	2025-03-28 00:09:00+00	5.0000284	52.0000074
van-2	2025-03-28 00:10:00+00	5.0000872	52.0000364
van-2	2025-03-28 00:11:00+00	5.000078	52.000043
van-2	2025-03-28 00:12:00+00	5.0000792	52.0000411
van-2	2025-03-28 00:13:00+00	4.9992189	52.0006555
van-2	2025-03-28 00:14:00+00	4.9983524	52.0012602
van-2	2025-03-28 00:15:00+00	4.9975029	52.0018955
van-2	2025-03-28 00:16:00+00	4.9966893	52.0025161
van-2	2025-03-28 00:17:00+00	4.9958148	52.0031341
van-2	2025-03-28 00:18:00+00	4.9949607	52.0037134
van-2	2025-03-28 00:19:00+00	4.9941324	52.0043273
van-2	2025-03-28 00:20:00+00	4.9932478	52.0049844
van-2	2025-03-28 00:21:00+00	4.992461	52.0055902
van-2	2025-03-28 00:22:00+00	4.9915756	52.0062042
van-2	2025-03-28 00:23:00+00	4.9907107	52.0067971
van-2	2025-03-28 00:24:00+00	4.9899181	52.0074364
van-2	2025-03-28 00:25:00+00	4.9890612	52.0080589
van-2	2025-03-28 00:26:00+00	4.9881593	52.0086768
van-2	2025-03-28 00:27:00+00	4.9873526	52.0092683
van-2	2025-03-28 00:28:00+00	4.9865251	52.0098762
van-2	2025-03-28 00:29:00+00	4.9856763	52.0105006
van-2	2025-03-28 00:30:00+00	4.9848317	52.0111271
van-2	2025-03-28 00:31:00+00	4.9839106	52.0117407
van-2	2025-03-28 00:32:00+00	4.9831196	52.0123425
van-2	2025-03-28 00:33:00+00	4.9822161	52.0129943
van-2	2025-03-28 00:34:00+00	4.9813892	52.0136157
van-2	2025-03-28 00:35:00+00	4.980536	52.0142261
van-2	2025-03-28 00:36:00+00	4.9796768	52.0148591
van-2	2025-03-28 00:37:00+00	4.9788292	52.0154411
van-2	2025-03-28 00:38:00+00	4.9780439	52.0160456
van-2	2025-03-28 00:39:00+00	4.9771348	52.0166806
van-2	2025-03-28 00:40:00+00	4.9763498	52.0173219
van-2	2025-03-28 00:41:00+00	4.9755135	52.0179282
van-2	2025-03-28 00:42:00+00	4.9746109	52.0185427
van-2	2025-03-28 00:43:00+00	4.9753503	52.0178463
van-2	2025-03-28 00:44:00+00	4.9760492	52.0171514
van-2	2025-03-28 00:45:00+00	4.9767485	52.0164811
van-2	2025-03-28 00:46:00+00	4.9774383	52.015795
van-2	2025-03-28 00:47:00+00	4.9780568	52.015081
van-2	2025-03-28 00:48:00+00	4.9787564	52.0144341
van-2	2025-03-28 00:49:00+00	4.9794297	52.013711
van-2	2025-03-28 00:50:00+00	4.9801242	52.0130149
van-2	2025-03-28 00:51:00+00	4.9808777	52.0123572
van-2	2025-03-28 00:52:00+00	4.9815592	52.0116515
van-2	2025-03-28 00:53:00+00	4.9822034	52.0109702
van-2	2025-03-28 00:54:00+00	4.9829257	52.0102671
van-2	2025-03-28 00:55:00+00	4.9835735	52.0096158
van-2	2025-03-28 00:56:00+00	4.9842647	52.0089243
van-2	2025-03-28 00:57:00+00	4.9850002	52.0082217
van-2	2025-03-28 00:58:00+00	4.9857107	52.0075254
van-2	2025-03-28 00:59:00+00	4.9863722	52.0068282
van-2	2025-03-28 01:00:00+00	4.9871028	52.0061901
van-2	2025-03-28 01:01:00+00	4.9877971	52.0054887
van-2	2025-03-28 01:02:00+00	4.9884092	52.0048177
van-2	2025-03-28 01:03:00+00	4.9891303	52.004116
van-2	2025-03-28 01:04:00+00	4.989816	52.0034389
van-2	2025-03-28 01:05:00+00	4.9904891	52.0027154
van-2	2025-03-28 01:06:00+00	4.9912428	52.0020614
van-2	2025-03-28 01:07:00+00	4.9919172	52.0013555
van-2	2025-03-28 01:08:00+00	4.9926059	52.0006438
van-2	2025-03-28 01:09:00+00	4.9932699	51.9999954
van-2	2025-03-28 01:10:00+00	4.9939768	51.9992756
van-2	2025-03-28 01:11:00+00	4.9946873	51.9985898
van-2	2025-03-28 01:12:00+00	4.9953931	51.9979089
van-2	2025-03-28 01:13:00+00	4.9960603	51.9972262
van-2	2025-03-28 01:14:00+00	4.9967157	51.9965268
van-2	2025-03-28 01:15:00+00	4.9974291	51.9958364
van-2	2025-03-28 01:16:00+00	4.9981042	51.9951987
van-2	2025-03-28 01:17:00+00	4.9988024	51.994486
van-2	2025-03-28 01:18:00+00	4.9995233	51.9938121
van-2	2025-03-28 01:19:00+00	5.0001943	51.9931225
van-2	2025-03-28 01:20:00+00	5.0008557	51.9924309
van-2	2025-03-28 01:21:00+00	5.0015936	51.9917494
van-2	2025-03-28 01:22:00+00	5.0022873	51.9910557
van-2	2025-03-28 01:23:00+00	5.0029299	51.9903669
van-2	2025-03-28 01:24:00+00	5.0036838	51.9896935
van-2	2025-03-28 01:25:00+00	5.0043556	51.9890071
van-2	2025-03-28 01:26:00+00	5.005072	51.9882974
van-2	2025-03-28 01:27:00+00	5.0057551	51.9876071
van-2	2025-03-28 01:28:00+00	5.0063936	51.9869107
van-2	2025-03-28 01:29:00+00	5.007144	51.986238
van-2	2025-03-28 01:30:00+00	5.0077719	51.9855558
van-2	2025-03-28 01:31:00+00	5.0084548	51.9848921
van-2	2025-03-28 01:32:00+00	5.0092082	51.9841733
van-2	2025-03-28 01:33:00+00	5.0098863	51.9834921
van-2	2025-03-28 01:34:00+00	5.0105842	51.9828005
van-2	2025-03-28 01:35:00+00	5.0112386	51.9820957
van-2	2025-03-28 01:36:00+00	5.0119172	51.9814452
van-2	2025-03-28 01:37:00+00	5.0126425	51.9807381
van-2	2025-03-28 01:38:00+00	5.013339	51.9800808
van-2	2025-03-28 01:39:00+00	5.0140391	51.9793837
van-2	2025-03-28 01:40:00+00	5.0146747	51.9787015
van-2	2025-03-28 01:41:00+00	5.0154261	51.9780198
van-2	2025-03-28 01:42:00+00	5.0160857	51.9773322
van-2	2025-03-28 01:43:00+00	5.0167462	51.9766014
van-2	2025-03-28 01:44:00+00	5.0174405	51.9759399
van-2	2025-03-28 01:45:00+00	5.0181312	51.9752746
van-2	2025-03-28 01:46:00+00	5.0188519	51.9745783
van-2	2025-03-28 01:47:00+00	5.0195745	51.9738793
van-2	2025-03-28 01:48:00+00	5.0202382	51.9731615
van-2	2025-03-28 01:49:00+00	5.0209177	51.9725016
van-2	2025-03-28 01:50:00+00	5.0216287	51.9718393
van-2	2025-03-28 01:51:00+00	5.0222878	51.9711486
van-2	2025-03-28 01:52:00+00	5.0230065	51.9704163
van-2	2025-03-28 01:53:00+00	5.0237196	51.9697754
van-2	2025-03-28 01:54:00+00	5.0244063	51.9690634
van-2	2025-03-28 01:55:00+00	5.0250741	51.9683703
van-2	2025-03-28 01:56:00+00	5.0257933	51.9677183
van-2	2025-03-28 01:57:00+00	5.0264567	51.9670224
van-2	2025-03-28 01:58:00+00	5.0270976	51.9663173
van-2	2025-03-28 01:59:00+00	5.0278427	51.9656117
van-1	2025-03-28 00:20:15+00	6	52
\.


--
-- Data for Name: backlog; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.backlog (object, first_time, last_time, erases, ticket, error, rows, cause) FROM stdin;
\.


--
-- Data for Name: changes; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.changes (id, first_time, last_time, erases) FROM stdin;
van-1	2025-03-28 03:00:00+00	2025-03-28 03:00:00+00	t
van-1	2025-03-28 03:01:00+00	2025-03-28 03:01:59.999999+00	t
van-1	2025-03-28 03:02:00+00	2025-03-28 03:02:59.999999+00	t
van-1	2025-03-28 03:03:00+00	2025-03-28 03:03:59.999999+00	t
van-1	2025-03-28 03:00:00+00	2025-03-28 03:59:59.999999+00	t
van-1	2025-03-28 04:00:00+00	2025-03-28 04:59:59.999999+00	t
van-2	2025-03-28 07:50:40+00	2025-03-28 07:50:40+00	t
van-2	2025-03-28 07:51:00+00	2025-03-28 07:51:59.999999+00	t
van-2	2025-03-28 07:52:00+00	2025-03-28 07:52:59.999999+00	t
van-2	2025-03-28 07:53:00+00	2025-03-28 07:53:59.999999+00	t
van-2	2025-03-28 07:00:00+00	2025-03-28 07:59:59.999999+00	t
van-2	2025-03-28 08:00:00+00	2025-03-28 08:59:59.999999+00	t
van-2	2025-03-28 09:00:00+00	2025-03-28 09:59:59.999999+00	t
van-2	2025-03-28 14:00:00+00	2025-03-28 14:59:59.999999+00	t
van-2	2025-03-28 00:00:00+00	2025-03-28 23:59:59.999999+00	t
van-3	2025-03-28 00:02:00+00	2025-03-28 00:02:00+00	f
van-3	2025-03-28 00:03:00+00	2025-03-28 00:03:59.999999+00	f
van-3	2025-03-28 00:04:00+00	2025-03-28 00:04:59.999999+00	f
van-3	2025-03-28 00:05:00+00	2025-03-28 00:05:59.999999+00	f
van-3	2025-03-28 00:00:00+00	2025-03-28 00:59:59.999999+00	f
van-1	2025-03-28 10:31:57+00	2025-03-28 10:31:57+00	f
van-1	2025-03-28 10:32:00+00	2025-03-28 10:32:59.999999+00	f
van-1	2025-03-28 10:33:00+00	2025-03-28 10:33:59.999999+00	f
van-1	2025-03-28 10:34:00+00	2025-03-28 10:34:59.999999+00	f
van-1	2025-03-28 10:00:00+00	2025-03-28 10:59:59.999999+00	f
\.


--
-- Data for Name: checkpoints; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.checkpoints (object, state) FROM stdin;
1	\\x0180ccc684da96ea028084b7afcd97ea028202809c9c3900568a8bf151acd6403ad5f4e66394f83f1c21a8bf030014405e02017c01004a40174e2db6a4a61240d656ec2fbb014a4000000000000000000000000000000000000000000180d9f8f0cf98ea0286d162df045512407d5ef1d423024a40018084bed6db97ea02e2bafc9dc398ea02860fdbccd77b12400db1b096f1014a40e2b6bec767809c928cd196ea02
2	\\x01befdccf5a298ea0280ec88b5ce98ea0262809c9c39c2d28a117341a99ce73ec14093a2d060b8b5f83febf0c63835461440773bb13d69f64940cbcd812f968b1440516fa186caed494000000000000000000000000000000000000000000180f991ee9e9bea02f274536fb2c21440a420d335eee649400280b8d9e6d798ea02bcccbec0cc99ea02b147f2a66c9a14403c77cc8af2eb4940bc94e5d97480eafd9bd099ea02b68088db899bea02f1153834c0a01440f79b3f5c28eb4940b6968abfb901809c928cd196ea02
\.


--
-- Data for Name: chunks; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.chunks (start_time, end_time, object, fixes, has_gap, shelf, extent, mean, distance, max_speed, silence, assumed, longest_stay, span, sketch, traj, jumps, first_jump, last_jump) FROM stdin;
2025-03-28 00:01:00+00	2025-03-28 02:41:00+00	1	161	f	(796441555501056,34.5),(796424375631872,34)	(5.0000845,52.0073266),(4.817028,52.0000014)	(4.920373392117881,52.00321574519333)	\N	\N	\N	\N	00:22:00	["2025-03-28 00:01:00+00","2025-03-28 02:41:00+00"]	\\x10ff00ff0120ff00ff0130ed01ff1240db12ed2450c924db3760b637c94970a449b65b80925ba46e907f6e9281a06d817f92b05b926da5c049a55bb7d036b749cae024ca36dcf012dc24eeff00ee12ff	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70;[POINT(5.0000433 52.0000242)@2025-03-28 00:01:00+00, POINT(5.0000689 52.0000051)@2025-03-28 00:02:00+00, POINT(5.000073 52.0000233)@2025-03-28 00:03:00+00, POINT(5.0000002 52.000024)@2025-03-28 00:04:00+00, POINT(5.00002 52.000051)@2025-03-28 00:05:00+00, POINT(5.0000027 52.0000014)@2025-03-28 00:06:00+00, POINT(5.0000634 52.0000284)@2025-03-28 00:07:00+00, POINT(5.000082 52.0000298)@2025-03-28 00:08:00+00, POINT(5.0000591 52.000041)@2025-03-28 00:09:00+00, POINT(5.0000809 52.0000224)@2025-03-28 00:10:00+00, POINT(5.0000805 52.0000054)@2025-03-28 00:11:00+00, POINT(5.0000632 52.000016)@2025-03-28 00:12:00+00, POINT(5.0000782 52.0000525)@2025-03-28 00:13:00+00, POINT(5.0000845 52.0000274)@2025-03-28 00:14:00+00, POINT(5.0000166 52.0000153)@2025-03-28 00:15:00+00, POINT(5.0000436 52.0000507)@2025-03-28 00:16:00+00, POINT(5.0000745 52.0000259)@2025-03-28 00:17:00+00, POINT(5.0000353 52.0000358)@2025-03-28 00:18:00+00, POINT(5.0000771 52.0000418)@2025-03-28 00:19:00+00, POINT(5.0000076 52.0000358)@2025-03-28 00:20:00+00, POINT(5.0000143 52.0000453)@2025-03-28 00:21:00+00, POINT(4.9987668 52.0000855)@2025-03-28 00:22:00+00, POINT(4.9974419 52.0001137)@2025-03-28 00:23:00+00, POINT(4.9960792 52.0001677)@2025-03-28 00:24:00+00, POINT(4.9948187 52.0002311)@2025-03-28 00:25:00+00, POINT(4.9935375 52.0002807)@2025-03-28 00:26:00+00, POINT(4.9922138 52.0003468)@2025-03-28 00:27:00+00, POINT(4.9908824 52.0004125)@2025-03-28 00:28:00+00, POINT(4.9896236 52.0004463)@2025-03-28 00:29:00+00, POINT(4.9883022 52.000482)@2025-03-28 00:30:00+00, POINT(4.986969 52.0005429)@2025-03-28 00:31:00+00, POINT(4.9857019 52.0005979)@2025-03-28 00:32:00+00, POINT(4.9843486 52.000628)@2025-03-28 00:33:00+00, POINT(4.9830738 52.0006981)@2025-03-28 00:34:00+00, POINT(4.9817681 52.0007668)@2025-03-28 00:35:00+00, POINT(4.9804063 52.0007899)@2025-03-28 00:36:00+00, POINT(4.9791576 52.0008874)@2025-03-28 00:37:00+00, POINT(4.9778583 52.0008934)@2025-03-28 00:38:00+00, POINT(4.9765082 52.0009826)@2025-03-28 00:39:00+00, POINT(4.9751848 52.0010372)@2025-03-28 00:40:00+00, POINT(4.9738794 52.0010556)@2025-03-28 00:41:00+00, POINT(4.9726299 52.0011343)@2025-03-28 00:42:00+00, POINT(4.9712652 52.0011891)@2025-03-28 00:43:00+00, POINT(4.9699421 52.0012204)@2025-03-28 00:44:00+00, POINT(4.9686944 52.0012698)@2025-03-28 00:45:00+00, POINT(4.9673813 52.0013609)@2025-03-28 00:46:00+00, POINT(4.966048 52.0014131)@2025-03-28 00:47:00+00, POINT(4.9647377 52.0014148)@2025-03-28 00:48:00+00, POINT(4.9634346 52.0014925)@2025-03-28 00:49:00+00, POINT(4.962161 52.0015702)@2025-03-28 00:50:00+00, POINT(4.9608418 52.0015941)@2025-03-28 00:51:00+00, POINT(4.9594765 52.0016586)@2025-03-28 00:52:00+00, POINT(4.9582241 52.0016975)@2025-03-28 00:53:00+00, POINT(4.9568702 52.0017383)@2025-03-28 00:54:00+00, POINT(4.9555581 52.0017833)@2025-03-28 00:55:00+00, POINT(4.9542706 52.00184)@2025-03-28 00:56:00+00, POINT(4.9529487 52.001914)@2025-03-28 00:57:00+00, POINT(4.9516816 52.0019479)@2025-03-28 00:58:00+00, POINT(4.9503629 52.0020331)@2025-03-28 00:59:00+00, POINT(4.9490835 52.0020744)@2025-03-28 01:00:00+00, POINT(4.9477256 52.0020985)@2025-03-28 01:01:00+00, POINT(4.9464791 52.0021773)@2025-03-28 01:02:00+00, POINT(4.9451754 52.0022188)@2025-03-28 01:03:00+00, POINT(4.9437877 52.0022831)@2025-03-28 01:04:00+00, POINT(4.9425035 52.0023109)@2025-03-28 01:05:00+00, POINT(4.9412424 52.0023851)@2025-03-28 01:06:00+00, POINT(4.9399018 52.0024215)@2025-03-28 01:07:00+00, POINT(4.9385901 52.0024889)@2025-03-28 01:08:00+00, POINT(4.9373229 52.0025405)@2025-03-28 01:09:00+00, POINT(4.9359889 52.0025676)@2025-03-28 01:10:00+00, POINT(4.9346467 52.0026254)@2025-03-28 01:11:00+00, POINT(4.9333512 52.0026866)@2025-03-28 01:12:00+00, POINT(4.9320428 52.0027393)@2025-03-28 01:13:00+00, POINT(4.9307338 52.0028243)@2025-03-28 01:14:00+00, POINT(4.9294684 52.0028521)@2025-03-28 01:15:00+00, POINT(4.9281659 52.0028953)@2025-03-28 01:16:00+00, POINT(4.9268245 52.0029838)@2025-03-28 01:17:00+00, POINT(4.9254949 52.0029889)@2025-03-28 01:18:00+00, POINT(4.9242576 52.0030392)@2025-03-28 01:19:00+00, POINT(4.9229189 52.0031387)@2025-03-28 01:20:00+00, POINT(4.9215879 52.0031685)@2025-03-28 01:21:00+00, POINT(4.9203332 52.0031978)@2025-03-28 01:22:00+00, POINT(4.9189734 52.0032774)@2025-03-28 01:23:00+00, POINT(4.9176764 52.0033412)@2025-03-28 01:24:00+00, POINT(4.9163494 52.0033913)@2025-03-28 01:25:00+00, POINT(4.9150398 52.0034256)@2025-03-28 01:26:00+00, POINT(4.9137322 52.0034992)@2025-03-28 01:27:00+00, POINT(4.9124953 52.0035495)@2025-03-28 01:28:00+00, POINT(4.9111752 52.003588)@2025-03-28 01:29:00+00, POINT(4.9098239 52.0036218)@2025-03-28 01:30:00+00, POINT(4.9084915 52.0037054)@2025-03-28 01:31:00+00, POINT(4.9072453 52.0037326)@2025-03-28 01:32:00+00, POINT(4.9059094 52.0037711)@2025-03-28 01:33:00+00, POINT(4.9046198 52.0038445)@2025-03-28 01:34:00+00, POINT(4.9033285 52.0039142)@2025-03-28 01:35:00+00, POINT(4.9020284 52.0039499)@2025-03-28 01:36:00+00, POINT(4.9006614 52.0039881)@2025-03-28 01:37:00+00, POINT(4.8993696 52.0040735)@2025-03-28 01:38:00+00, POINT(4.8980966 52.0040865)@2025-03-28 01:39:00+00, POINT(4.8967531 52.0041462)@2025-03-28 01:40:00+00, POINT(4.8954198 52.0041963)@2025-03-28 01:41:00+00, POINT(4.8941594 52.0042882)@2025-03-28 01:42:00+00, POINT(4.8928104 52.0043239)@2025-03-28 01:43:00+00, POINT(4.8915023 52.0043551)@2025-03-28 01:44:00+00, POINT(4.8902221 52.00441)@2025-03-28 01:45:00+00, POINT(4.8889434 52.004449)@2025-03-28 01:46:00+00, POINT(4.887638 52.0045196)@2025-03-28 01:47:00+00, POINT(4.8863401 52.004558)@2025-03-28 01:48:00+00, POINT(4.8849865 52.0046323)@2025-03-28 01:49:00+00, POINT(4.8836662 52.0046653)@2025-03-28 01:50:00+00, POINT(4.8824188 52.004726)@2025-03-28 01:51:00+00, POINT(4.8811088 52.0047943)@2025-03-28 01:52:00+00, POINT(4.8797467 52.0048436)@2025-03-28 01:53:00+00, POINT(4.8784894 52.0049108)@2025-03-28 01:54:00+00, POINT(4.8771727 52.0049486)@2025-03-28 01:55:00+00, POINT(4.8758929 52.0049822)@2025-03-28 01:56:00+00, POINT(4.8745464 52.0050261)@2025-03-28 01:57:00+00, POINT(4.8732137 52.0051177)@2025-03-28 01:58:00+00, POINT(4.8719238 52.0051513)@2025-03-28 01:59:00+00, POINT(4.8706159 52.0052095)@2025-03-28 02:00:00+00, POINT(4.8693433 52.005242)@2025-03-28 02:01:00+00, POINT(4.8680322 52.0053354)@2025-03-28 02:02:00+00, POINT(4.8666573 52.0053747)@2025-03-28 02:03:00+00, POINT(4.8654002 52.0053972)@2025-03-28 02:04:00+00, POINT(4.8640652 52.0054725)@2025-03-28 02:05:00+00, POINT(4.8627415 52.0055206)@2025-03-28 02:06:00+00, POINT(4.8614541 52.0055949)@2025-03-28 02:07:00+00, POINT(4.8602004 52.0056335)@2025-03-28 02:08:00+00, POINT(4.8588392 52.0056885)@2025-03-28 02:09:00+00, POINT(4.8575668 52.0057219)@2025-03-28 02:10:00+00, POINT(4.8562608 52.0057913)@2025-03-28 02:11:00+00, POINT(4.8549091 52.0058581)@2025-03-28 02:12:00+00, POINT(4.853639 52.0058806)@2025-03-28 02:13:00+00, POINT(4.8523446 52.0059241)@2025-03-28 02:14:00+00, POINT(4.8509942 52.0059952)@2025-03-28 02:15:00+00, POINT(4.849722 52.0060428)@2025-03-28 02:16:00+00, POINT(4.8483642 52.0061027)@2025-03-28 02:17:00+00, POINT(4.8470791 52.0061308)@2025-03-28 02:18:00+00, POINT(4.8458211 52.0062135)@2025-03-28 02:19:00+00, POINT(4.8444748 52.0062482)@2025-03-28 02:20:00+00, POINT(4.8431578 52.0063249)@2025-03-28 02:21:00+00, POINT(4.8419038 52.0063599)@2025-03-28 02:22:00+00, POINT(4.840532 52.0063895)@2025-03-28 02:23:00+00, POINT(4.8392097 52.0064889)@2025-03-28 02:24:00+00, POINT(4.837949 52.0065408)@2025-03-28 02:25:00+00, POINT(4.8365949 52.0065869)@2025-03-28 02:26:00+00, POINT(4.8353548 52.006644)@2025-03-28 02:27:00+00, POINT(4.8340079 52.0066947)@2025-03-28 02:28:00+00, POINT(4.8327202 52.0067243)@2025-03-28 02:29:00+00, POINT(4.8313963 52.0067791)@2025-03-28 02:30:00+00, POINT(4.830109 52.0068176)@2025-03-28 02:31:00+00, POINT(4.8287928 52.0069067)@2025-03-28 02:32:00+00, POINT(4.8274873 52.006909)@2025-03-28 02:33:00+00, POINT(4.8261506 52.0069737)@2025-03-28 02:34:00+00, POINT(4.8248351 52.0070228)@2025-03-28 02:35:00+00, POINT(4.823581 52.0071091)@2025-03-28 02:36:00+00, POINT(4.8222827 52.0071627)@2025-03-28 02:37:00+00, POINT(4.8209314 52.0071916)@2025-03-28 02:38:00+00, POINT(4.8196112 52.0072686)@2025-03-28 02:39:00+00, POINT(4.8183564 52.0073223)@2025-03-28 02:40:00+00, POINT(4.817028 52.0073266)@2025-03-28 02:41:00+00]	0	\N	\N
2025-03-28 02:41:00+00	2025-03-28 09:11:57+00	1	161	f	(796458735370240,35.5),(796424375631872,35)	(4.817028,52.0157315),(4.6078237,52.0073266)	(4.65857403234642,52.013685532005404)	\N	\N	\N	\N	03:52:42.03506	["2025-03-28 02:41:00+00","2025-03-28 09:11:57+00"]	\\x06f000ff100ddf10f01f13d01fdf311ac031d04120b041c05027a050b0602d9060a070347f70907f3a707f7f90416090709f48509f60b04e3fb050c05530c03fd05b20d030df6210df20efff00ef10ff	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70;[POINT(4.817028 52.0073266)@2025-03-28 02:41:00+00, POINT(4.8157299 52.0074173)@2025-03-28 02:42:00+00, POINT(4.8143703 52.0074507)@2025-03-28 02:43:00+00, POINT(4.8130946 52.0075194)@2025-03-28 02:44:00+00, POINT(4.8117774 52.0075419)@2025-03-28 02:45:00+00, POINT(4.8104724 52.0076166)@2025-03-28 02:46:00+00, POINT(4.8091984 52.0076707)@2025-03-28 02:47:00+00, POINT(4.8079074 52.0077128)@2025-03-28 02:48:00+00, POINT(4.8066068 52.0077788)@2025-03-28 02:49:00+00, POINT(4.8052771 52.0078361)@2025-03-28 02:50:00+00, POINT(4.803986 52.0078816)@2025-03-28 02:51:00+00, POINT(4.8026799 52.0079399)@2025-03-28 02:52:00+00, POINT(4.8013521 52.0079781)@2025-03-28 02:53:00+00, POINT(4.8000007 52.0080345)@2025-03-28 02:54:00+00, POINT(4.7987267 52.0081108)@2025-03-28 02:55:00+00, POINT(4.7974231 52.0081634)@2025-03-28 02:56:00+00, POINT(4.796146 52.0081668)@2025-03-28 02:57:00+00, POINT(4.7947759 52.0082676)@2025-03-28 02:58:00+00, POINT(4.7934488 52.0083067)@2025-03-28 02:59:00+00, POINT(4.7922077 52.0083416)@2025-03-28 03:00:00+00, POINT(4.7908479 52.0083764)@2025-03-28 03:01:00+00, POINT(4.7895259 52.008474)@2025-03-28 03:02:00+00, POINT(4.7882537 52.0085141)@2025-03-28 03:03:00+00, POINT(4.7869508 52.0085434)@2025-03-28 03:04:00+00, POINT(4.7856477 52.0085964)@2025-03-28 03:05:00+00, POINT(4.7843475 52.0086379)@2025-03-28 03:06:00+00, POINT(4.7830272 52.0086953)@2025-03-28 03:07:00+00, POINT(4.7816954 52.0087438)@2025-03-28 03:08:00+00, POINT(4.7803981 52.0088075)@2025-03-28 03:09:00+00, POINT(4.7790874 52.0088614)@2025-03-28 03:10:00+00, POINT(4.7778204 52.0089448)@2025-03-28 03:11:00+00, POINT(4.7764929 52.0089781)@2025-03-28 03:12:00+00, POINT(4.7751707 52.00904)@2025-03-28 03:13:00+00, POINT(4.7738861 52.0090719)@2025-03-28 03:14:00+00, POINT(4.7725645 52.0091266)@2025-03-28 03:15:00+00, POINT(4.7712456 52.0091903)@2025-03-28 03:16:00+00, POINT(4.7699382 52.0092426)@2025-03-28 03:17:00+00, POINT(4.768666 52.009308)@2025-03-28 03:18:00+00, POINT(4.7673362 52.0093644)@2025-03-28 03:19:00+00, POINT(4.7660154 52.0093812)@2025-03-28 03:20:00+00, POINT(4.7647504 52.009466)@2025-03-28 03:21:00+00, POINT(4.7634299 52.0095217)@2025-03-28 03:22:00+00, POINT(4.7621544 52.0095485)@2025-03-28 03:23:00+00, POINT(4.7608325 52.0096242)@2025-03-28 03:24:00+00, POINT(4.7594843 52.00965)@2025-03-28 03:25:00+00, POINT(4.7581679 52.0097174)@2025-03-28 03:26:00+00, POINT(4.7568625 52.0097503)@2025-03-28 03:27:00+00, POINT(4.7556188 52.0097878)@2025-03-28 03:28:00+00, POINT(4.7542301 52.0098782)@2025-03-28 03:29:00+00, POINT(4.7529639 52.0099185)@2025-03-28 03:30:00+00, POINT(4.7516909 52.0099662)@2025-03-28 03:31:00+00, POINT(4.7503301 52.0100277)@2025-03-28 03:32:00+00, POINT(4.7490182 52.0100595)@2025-03-28 03:33:00+00, POINT(4.7477571 52.0101518)@2025-03-28 03:34:00+00, POINT(4.746409 52.0101811)@2025-03-28 03:35:00+00, POINT(4.7451164 52.0102179)@2025-03-28 03:36:00+00, POINT(4.7437793 52.0102678)@2025-03-28 03:37:00+00, POINT(4.7424637 52.0103089)@2025-03-28 03:38:00+00, POINT(4.7412327 52.0104066)@2025-03-28 03:39:00+00, POINT(4.7398649 52.0104219)@2025-03-28 03:40:00+00, POINT(4.7385969 52.0105084)@2025-03-28 03:41:00+00, POINT(4.737267 52.0105652)@2025-03-28 03:42:00+00, POINT(4.7359752 52.010584)@2025-03-28 03:43:00+00, POINT(4.7346755 52.0106389)@2025-03-28 03:44:00+00, POINT(4.7333582 52.0107032)@2025-03-28 03:45:00+00, POINT(4.7320855 52.0107693)@2025-03-28 03:46:00+00, POINT(4.7307133 52.0108065)@2025-03-28 03:47:00+00, POINT(4.7294138 52.0108759)@2025-03-28 03:48:00+00, POINT(4.7281211 52.010902)@2025-03-28 03:49:00+00, POINT(4.7267975 52.0109708)@2025-03-28 03:50:00+00, POINT(4.7255188 52.0110314)@2025-03-28 03:51:00+00, POINT(4.7241976 52.0110788)@2025-03-28 03:52:00+00, POINT(4.7229375 52.0111423)@2025-03-28 03:53:00+00, POINT(4.7215926 52.0111842)@2025-03-28 03:54:00+00, POINT(4.7203186 52.011202)@2025-03-28 03:55:00+00, POINT(4.7189843 52.0113029)@2025-03-28 03:56:00+00, POINT(4.7176392 52.011308)@2025-03-28 03:57:00+00, POINT(4.7163341 52.0113783)@2025-03-28 03:58:00+00, POINT(4.7150647 52.0114567)@2025-03-28 03:59:00+00, POINT(4.7137456 52.0114652)@2025-03-28 04:00:00+00, POINT(4.7124055 52.0115139)@2025-03-28 04:01:00+00, POINT(4.7111654 52.0116056)@2025-03-28 04:02:00+00, POINT(4.7098189 52.0116565)@2025-03-28 04:03:00+00, POINT(4.7084944 52.0116867)@2025-03-28 04:04:00+00, POINT(4.7072404 52.0117246)@2025-03-28 04:05:00+00, POINT(4.7059222 52.0117878)@2025-03-28 04:06:00+00, POINT(4.7045609 52.0118627)@2025-03-28 04:07:00+00, POINT(4.7033169 52.0119056)@2025-03-28 04:08:00+00, POINT(4.7020167 52.0119582)@2025-03-28 04:09:00+00, POINT(4.700707 52.012009)@2025-03-28 04:10:00+00, POINT(4.6993927 52.0120637)@2025-03-28 04:11:00+00, POINT(4.6980879 52.0121191)@2025-03-28 04:12:00+00, POINT(4.6967096 52.0121929)@2025-03-28 04:13:00+00, POINT(4.6954645 52.0122032)@2025-03-28 04:14:00+00, POINT(4.6941206 52.0122668)@2025-03-28 04:15:00+00, POINT(4.6927907 52.0123133)@2025-03-28 04:16:00+00, POINT(4.6915243 52.0123719)@2025-03-28 04:17:00+00, POINT(4.6901942 52.0124421)@2025-03-28 04:18:00+00, POINT(4.6888639 52.0124606)@2025-03-28 04:19:00+00, POINT(4.6876193 52.0125487)@2025-03-28 04:20:00+00, POINT(4.686288 52.0125738)@2025-03-28 04:21:00+00, POINT(4.684973 52.012651)@2025-03-28 04:22:00+00, POINT(4.6837116 52.0126676)@2025-03-28 04:23:00+00, POINT(4.6823315 52.0127183)@2025-03-28 04:24:00+00, POINT(4.6810939 52.0127816)@2025-03-28 04:25:00+00, POINT(4.6797622 52.0128386)@2025-03-28 04:26:00+00, POINT(4.6784743 52.0128926)@2025-03-28 04:27:00+00, POINT(4.6771497 52.0129434)@2025-03-28 04:28:00+00, POINT(4.6757927 52.0129908)@2025-03-28 04:29:00+00, POINT(4.6744945 52.0130357)@2025-03-28 04:30:00+00, POINT(4.6732576 52.0131154)@2025-03-28 04:31:00+00, POINT(4.6719537 52.0131711)@2025-03-28 04:32:00+00, POINT(4.6705788 52.0131903)@2025-03-28 04:33:00+00, POINT(4.6693096 52.0132851)@2025-03-28 04:34:00+00, POINT(4.6679654 52.0133365)@2025-03-28 04:35:00+00, POINT(4.6666768 52.0133755)@2025-03-28 04:36:00+00, POINT(4.6653743 52.0134395)@2025-03-28 04:37:00+00, POINT(4.664042 52.0134749)@2025-03-28 04:38:00+00, POINT(4.6627377 52.013525)@2025-03-28 04:39:00+00, POINT(4.6614896 52.0135631)@2025-03-28 04:40:00+00, POINT(4.6601089 52.0136506)@2025-03-28 04:41:00+00, POINT(4.6588309 52.013658)@2025-03-28 04:42:00+00, POINT(4.6575212 52.0137572)@2025-03-28 04:43:00+00, POINT(4.6562345 52.0137898)@2025-03-28 04:44:00+00, POINT(4.6549106 52.0138336)@2025-03-28 04:45:00+00, POINT(4.6535667 52.0139187)@2025-03-28 04:46:00+00, POINT(4.6523149 52.0139484)@2025-03-28 04:47:00+00, POINT(4.6509963 52.0140252)@2025-03-28 04:48:00+00, POINT(4.649712 52.0140587)@2025-03-28 04:49:00+00, POINT(4.6483616 52.0140984)@2025-03-28 04:50:00+00, POINT(4.6471105 52.0141565)@2025-03-28 04:51:00+00, POINT(4.6457731 52.0142053)@2025-03-28 04:52:00+00, POINT(4.6444538 52.0142408)@2025-03-28 04:53:00+00, POINT(4.6431928 52.0142992)@2025-03-28 04:54:00+00, POINT(4.6418375 52.0143735)@2025-03-28 04:55:00+00, POINT(4.6405299 52.0144054)@2025-03-28 04:56:00+00, POINT(4.6392514 52.0144435)@2025-03-28 04:57:00+00, POINT(4.6378864 52.0144951)@2025-03-28 04:58:00+00, POINT(4.636595 52.0145893)@2025-03-28 04:59:00+00, POINT(4.6353384 52.0146409)@2025-03-28 05:00:00+00, POINT(4.6340268 52.0146779)@2025-03-28 05:01:00+00, POINT(4.6326623 52.0147578)@2025-03-28 05:02:00+00, POINT(4.6313741 52.0147633)@2025-03-28 05:03:00+00, POINT(4.6301177 52.0148311)@2025-03-28 05:04:00+00, POINT(4.6287525 52.0148838)@2025-03-28 05:05:00+00, POINT(4.6274495 52.0149627)@2025-03-28 05:06:00+00, POINT(4.6261853 52.015017)@2025-03-28 05:07:00+00, POINT(4.6248427 52.0150216)@2025-03-28 05:08:00+00, POINT(4.6235113 52.0151098)@2025-03-28 05:09:00+00, POINT(4.6222045 52.0151645)@2025-03-28 05:10:00+00, POINT(4.6209404 52.0151852)@2025-03-28 05:11:00+00, POINT(4.6196597 52.0152302)@2025-03-28 09:02:57+00, POINT(4.6183059 52.0152823)@2025-03-28 09:03:57+00, POINT(4.6170426 52.0153717)@2025-03-28 09:04:57+00, POINT(4.6157274 52.0154244)@2025-03-28 09:05:57+00, POINT(4.6144069 52.0154464)@2025-03-28 09:06:57+00, POINT(4.6131014 52.0154917)@2025-03-28 09:07:57+00, POINT(4.6117888 52.0155881)@2025-03-28 09:08:57+00, POINT(4.6104643 52.0156305)@2025-03-28 09:09:57+00, POINT(4.6091523 52.0156787)@2025-03-28 09:10:57+00, POINT(4.6078237 52.0157315)@2025-03-28 09:11:57+00]	0	\N	\N
2025-03-28 09:11:57+00	2025-03-28 10:30:57+00	1	80	f	(796596174323712,0.5),(796046418509824,0)	(4.6078237,52.0169027),(4.5790505,52.0157315)	(4.583226343990775,52.01671268717278)	\N	\N	\N	\N	00:58:01.297031	["2025-03-28 09:11:57+00","2025-03-28 10:30:57+00"]	\\x208b00ff6f40176f8be56100e517ff8100f600ffa200f500fec200f500ffe200f500ffff00f500ff	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70;[POINT(4.6078237 52.0157315)@2025-03-28 09:11:57+00, POINT(4.606518 52.0157646)@2025-03-28 09:12:57+00, POINT(4.6052777 52.015832)@2025-03-28 09:13:57+00, POINT(4.6039441 52.0158991)@2025-03-28 09:14:57+00, POINT(4.6026504 52.0159413)@2025-03-28 09:15:57+00, POINT(4.6012832 52.0160009)@2025-03-28 09:16:57+00, POINT(4.5999972 52.0160601)@2025-03-28 09:17:57+00, POINT(4.5986645 52.0160984)@2025-03-28 09:18:57+00, POINT(4.5974313 52.0161224)@2025-03-28 09:19:57+00, POINT(4.5960686 52.0161826)@2025-03-28 09:20:57+00, POINT(4.5947601 52.0162437)@2025-03-28 09:21:57+00, POINT(4.5935093 52.0162772)@2025-03-28 09:22:57+00, POINT(4.5921676 52.0163773)@2025-03-28 09:23:57+00, POINT(4.5908577 52.0163951)@2025-03-28 09:24:57+00, POINT(4.5895521 52.0164633)@2025-03-28 09:25:57+00, POINT(4.5882166 52.0165242)@2025-03-28 09:26:57+00, POINT(4.5869446 52.01656)@2025-03-28 09:27:57+00, POINT(4.5856306 52.0166165)@2025-03-28 09:28:57+00, POINT(4.5843458 52.0166936)@2025-03-28 09:29:57+00, POINT(4.5830264 52.0167185)@2025-03-28 09:30:57+00, POINT(4.5817422 52.0167826)@2025-03-28 09:31:57+00, POINT(4.5804129 52.016842)@2025-03-28 09:32:57+00, POINT(4.5790651 52.0168559)@2025-03-28 09:33:57+00, POINT(4.5790505 52.0168507)@2025-03-28 09:34:57+00, POINT(4.5791039 52.0168542)@2025-03-28 09:35:57+00, POINT(4.5791096 52.0169027)@2025-03-28 09:36:57+00, POINT(4.5791026 52.0168776)@2025-03-28 09:37:57+00, POINT(4.5790789 52.0168571)@2025-03-28 09:38:57+00, POINT(4.5791174 52.0168863)@2025-03-28 09:39:57+00, POINT(4.5790569 52.0168887)@2025-03-28 09:40:57+00, POINT(4.5790778 52.0168641)@2025-03-28 09:41:57+00, POINT(4.5790528 52.0168571)@2025-03-28 09:42:57+00, POINT(4.5791317 52.016884)@2025-03-28 09:43:57+00, POINT(4.5791095 52.0168644)@2025-03-28 09:44:57+00, POINT(4.5790782 52.0169008)@2025-03-28 09:45:57+00, POINT(4.5791203 52.0168842)@2025-03-28 09:46:57+00, POINT(4.5791031 52.0168965)@2025-03-28 09:47:57+00, POINT(4.5791094 52.0168831)@2025-03-28 09:48:57+00, POINT(4.5790994 52.0168785)@2025-03-28 09:49:57+00, POINT(4.5791286 52.0168837)@2025-03-28 09:50:57+00, POINT(4.5790548 52.016877)@2025-03-28 09:51:57+00, POINT(4.5790689 52.016873)@2025-03-28 09:52:57+00, POINT(4.579072 52.0168642)@2025-03-28 09:53:57+00, POINT(4.5790914 52.0168714)@2025-03-28 09:54:57+00, POINT(4.5790986 52.016893)@2025-03-28 09:55:57+00, POINT(4.5791008 52.016883)@2025-03-28 09:56:57+00, POINT(4.5790617 52.0168536)@2025-03-28 09:57:57+00, POINT(4.5791092 52.0168942)@2025-03-28 09:58:57+00, POINT(4.5791201 52.016891)@2025-03-28 09:59:57+00, POINT(4.5790757 52.016858)@2025-03-28 10:00:57+00, POINT(4.5791229 52.0168715)@2025-03-28 10:01:57+00, POINT(4.5790628 52.0168655)@2025-03-28 10:02:57+00, POINT(4.5791059 52.016901)@2025-03-28 10:03:57+00, POINT(4.579051 52.0168936)@2025-03-28 10:04:57+00, POINT(4.5791154 52.0169004)@2025-03-28 10:05:57+00, POINT(4.5790528 52.0168729)@2025-03-28 10:06:57+00, POINT(4.5790742 52.0168696)@2025-03-28 10:07:57+00, POINT(4.5790905 52.016855)@2025-03-28 10:08:57+00, POINT(4.5791065 52.0168872)@2025-03-28 10:09:57+00, POINT(4.5791228 52.0168813)@2025-03-28 10:10:57+00, POINT(4.5791168 52.0168793)@2025-03-28 10:11:57+00, POINT(4.5790997 52.0169018)@2025-03-28 10:12:57+00, POINT(4.5790915 52.0168872)@2025-03-28 10:13:57+00, POINT(4.5791044 52.0168553)@2025-03-28 10:14:57+00, POINT(4.5791263 52.0168559)@2025-03-28 10:15:57+00, POINT(4.5791116 52.0168724)@2025-03-28 10:16:57+00, POINT(4.5790723 52.0168833)@2025-03-28 10:17:57+00, POINT(4.5791301 52.0168829)@2025-03-28 10:18:57+00, POINT(4.5790814 52.0168903)@2025-03-28 10:19:57+00, POINT(4.5791198 52.0168624)@2025-03-28 10:20:57+00, POINT(4.5790627 52.016868)@2025-03-28 10:21:57+00, POINT(4.5790949 52.0168789)@2025-03-28 10:22:57+00, POINT(4.5791282 52.0168904)@2025-03-28 10:23:57+00, POINT(4.579101 52.0168755)@2025-03-28 10:24:57+00, POINT(4.5791053 52.016901)@2025-03-28 10:25:57+00, POINT(4.57907 52.016863)@2025-03-28 10:26:57+00, POINT(4.5790789 52.0168628)@2025-03-28 10:27:57+00, POINT(4.579115 52.0168695)@2025-03-28 10:28:57+00, POINT(4.579108 52.0169001)@2025-03-28 10:29:57+00, POINT(4.579085 52.0168561)@2025-03-28 10:30:57+00]	0	\N	\N
2025-03-28 00:01:00+00	2025-03-28 02:41:00+00	2	161	f	(796441555501056,34.5),(796424375631872,34)	(5.0568544,52.0185427),(4.9746109,51.936785)	(5.009211414058431,51.985262171568785)	\N	\N	\N	\N	00:13:00	["2025-03-28 00:01:00+00","2025-03-28 02:41:00+00"]	\\x104fc54fc62037c64fd7301cd737ea4002ea1cfe5000ec13ff6013d729ec7029c13ed7803eac53c190539669aca069817f96b07f6b9481c09456aa6bd0aa40bf56e0bf2bd440f0d415ea2bffea00ff15	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70;[POINT(5.0000585 52.0000166)@2025-03-28 00:01:00+00, POINT(5.000053 52.0000313)@2025-03-28 00:02:00+00, POINT(5.0000376 52.0000212)@2025-03-28 00:03:00+00, POINT(5.0000869 52.0000512)@2025-03-28 00:04:00+00, POINT(5.0000389 52.0000145)@2025-03-28 00:05:00+00, POINT(5.0000024 52.0000251)@2025-03-28 00:06:00+00, POINT(5.0000332 52.0000481)@2025-03-28 00:07:00+00, POINT(5.000049 52.0000127)@2025-03-28 00:08:00+00, POINT(5.0000284 52.0000074)@2025-03-28 00:09:00+00, POINT(5.0000872 52.0000364)@2025-03-28 00:10:00+00, POINT(5.000078 52.000043)@2025-03-28 00:11:00+00, POINT(5.0000792 52.0000411)@2025-03-28 00:12:00+00, POINT(4.9992189 52.0006555)@2025-03-28 00:13:00+00, POINT(4.9983524 52.0012602)@2025-03-28 00:14:00+00, POINT(4.9975029 52.0018955)@2025-03-28 00:15:00+00, POINT(4.9966893 52.0025161)@2025-03-28 00:16:00+00, POINT(4.9958148 52.0031341)@2025-03-28 00:17:00+00, POINT(4.9949607 52.0037134)@2025-03-28 00:18:00+00, POINT(4.9941324 52.0043273)@2025-03-28 00:19:00+00, POINT(4.9932478 52.0049844)@2025-03-28 00:20:00+00, POINT(4.992461 52.0055902)@2025-03-28 00:21:00+00, POINT(4.9915756 52.0062042)@2025-03-28 00:22:00+00, POINT(4.9907107 52.0067971)@2025-03-28 00:23:00+00, POINT(4.9899181 52.0074364)@2025-03-28 00:24:00+00, POINT(4.9890612 52.0080589)@2025-03-28 00:25:00+00, POINT(4.9881593 52.0086768)@2025-03-28 00:26:00+00, POINT(4.9873526 52.0092683)@2025-03-28 00:27:00+00, POINT(4.9865251 52.0098762)@2025-03-28 00:28:00+00, POINT(4.9856763 52.0105006)@2025-03-28 00:29:00+00, POINT(4.9848317 52.0111271)@2025-03-28 00:30:00+00, POINT(4.9839106 52.0117407)@2025-03-28 00:31:00+00, POINT(4.9831196 52.0123425)@2025-03-28 00:32:00+00, POINT(4.9822161 52.0129943)@2025-03-28 00:33:00+00, POINT(4.9813892 52.0136157)@2025-03-28 00:34:00+00, POINT(4.980536 52.0142261)@2025-03-28 00:35:00+00, POINT(4.9796768 52.0148591)@2025-03-28 00:36:00+00, POINT(4.9788292 52.0154411)@2025-03-28 00:37:00+00, POINT(4.9780439 52.0160456)@2025-03-28 00:38:00+00, POINT(4.9771348 52.0166806)@2025-03-28 00:39:00+00, POINT(4.9763498 52.0173219)@2025-03-28 00:40:00+00, POINT(4.9755135 52.0179282)@2025-03-28 00:41:00+00, POINT(4.9746109 52.0185427)@2025-03-28 00:42:00+00, POINT(4.9753503 52.0178463)@2025-03-28 00:43:00+00, POINT(4.9760492 52.0171514)@2025-03-28 00:44:00+00, POINT(4.9767485 52.0164811)@2025-03-28 00:45:00+00, POINT(4.9774383 52.015795)@2025-03-28 00:46:00+00, POINT(4.9780568 52.015081)@2025-03-28 00:47:00+00, POINT(4.9787564 52.0144341)@2025-03-28 00:48:00+00, POINT(4.9794297 52.013711)@2025-03-28 00:49:00+00, POINT(4.9801242 52.0130149)@2025-03-28 00:50:00+00, POINT(4.9808777 52.0123572)@2025-03-28 00:51:00+00, POINT(4.9815592 52.0116515)@2025-03-28 00:52:00+00, POINT(4.9822034 52.0109702)@2025-03-28 00:53:00+00, POINT(4.9829257 52.0102671)@2025-03-28 00:54:00+00, POINT(4.9835735 52.0096158)@2025-03-28 00:55:00+00, POINT(4.9842647 52.0089243)@2025-03-28 00:56:00+00, POINT(4.9850002 52.0082217)@2025-03-28 00:57:00+00, POINT(4.9857107 52.0075254)@2025-03-28 00:58:00+00, POINT(4.9863722 52.0068282)@2025-03-28 00:59:00+00, POINT(4.9871028 52.0061901)@2025-03-28 01:00:00+00, POINT(4.9877971 52.0054887)@2025-03-28 01:01:00+00, POINT(4.9884092 52.0048177)@2025-03-28 01:02:00+00, POINT(4.9891303 52.004116)@2025-03-28 01:03:00+00, POINT(4.989816 52.0034389)@2025-03-28 01:04:00+00, POINT(4.9904891 52.0027154)@2025-03-28 01:05:00+00, POINT(4.9912428 52.0020614)@2025-03-28 01:06:00+00, POINT(4.9919172 52.0013555)@2025-03-28 01:07:00+00, POINT(4.9926059 52.0006438)@2025-03-28 01:08:00+00, POINT(4.9932699 51.9999954)@2025-03-28 01:09:00+00, POINT(4.9939768 51.9992756)@2025-03-28 01:10:00+00, POINT(4.9946873 51.9985898)@2025-03-28 01:11:00+00, POINT(4.9953931 51.9979089)@2025-03-28 01:12:00+00, POINT(4.9960603 51.9972262)@2025-03-28 01:13:00+00, POINT(4.9967157 51.9965268)@2025-03-28 01:14:00+00, POINT(4.9974291 51.9958364)@2025-03-28 01:15:00+00, POINT(4.9981042 51.9951987)@2025-03-28 01:16:00+00, POINT(4.9988024 51.994486)@2025-03-28 01:17:00+00, POINT(4.9995233 51.9938121)@2025-03-28 01:18:00+00, POINT(5.0001943 51.9931225)@2025-03-28 01:19:00+00, POINT(5.0008557 51.9924309)@2025-03-28 01:20:00+00, POINT(5.0015936 51.9917494)@2025-03-28 01:21:00+00, POINT(5.0022873 51.9910557)@2025-03-28 01:22:00+00, POINT(5.0029299 51.9903669)@2025-03-28 01:23:00+00, POINT(5.0036838 51.9896935)@2025-03-28 01:24:00+00, POINT(5.0043556 51.9890071)@2025-03-28 01:25:00+00, POINT(5.005072 51.9882974)@2025-03-28 01:26:00+00, POINT(5.0057551 51.9876071)@2025-03-28 01:27:00+00, POINT(5.0063936 51.9869107)@2025-03-28 01:28:00+00, POINT(5.007144 51.986238)@2025-03-28 01:29:00+00, POINT(5.0077719 51.9855558)@2025-03-28 01:30:00+00, POINT(5.0084548 51.9848921)@2025-03-28 01:31:00+00, POINT(5.0092082 51.9841733)@2025-03-28 01:32:00+00, POINT(5.0098863 51.9834921)@2025-03-28 01:33:00+00, POINT(5.0105842 51.9828005)@2025-03-28 01:34:00+00, POINT(5.0112386 51.9820957)@2025-03-28 01:35:00+00, POINT(5.0119172 51.9814452)@2025-03-28 01:36:00+00, POINT(5.0126425 51.9807381)@2025-03-28 01:37:00+00, POINT(5.013339 51.9800808)@2025-03-28 01:38:00+00, POINT(5.0140391 51.9793837)@2025-03-28 01:39:00+00, POINT(5.0146747 51.9787015)@2025-03-28 01:40:00+00, POINT(5.0154261 51.9780198)@2025-03-28 01:41:00+00, POINT(5.0160857 51.9773322)@2025-03-28 01:42:00+00, POINT(5.0167462 51.9766014)@2025-03-28 01:43:00+00, POINT(5.0174405 51.9759399)@2025-03-28 01:44:00+00, POINT(5.0181312 51.9752746)@2025-03-28 01:45:00+00, POINT(5.0188519 51.9745783)@2025-03-28 01:46:00+00, POINT(5.0195745 51.9738793)@2025-03-28 01:47:00+00, POINT(5.0202382 51.9731615)@2025-03-28 01:48:00+00, POINT(5.0209177 51.9725016)@2025-03-28 01:49:00+00, POINT(5.0216287 51.9718393)@2025-03-28 01:50:00+00, POINT(5.0222878 51.9711486)@2025-03-28 01:51:00+00, POINT(5.0230065 51.9704163)@2025-03-28 01:52:00+00, POINT(5.0237196 51.9697754)@2025-03-28 01:53:00+00, POINT(5.0244063 51.9690634)@2025-03-28 01:54:00+00, POINT(5.0250741 51.9683703)@2025-03-28 01:55:00+00, POINT(5.0257933 51.9677183)@2025-03-28 01:56:00+00, POINT(5.0264567 51.9670224)@2025-03-28 01:57:00+00, POINT(5.0270976 51.9663173)@2025-03-28 01:58:00+00, POINT(5.0278427 51.9656117)@2025-03-28 01:59:00+00, POINT(5.0285154 51.9649163)@2025-03-28 02:00:00+00, POINT(5.0292396 51.9642596)@2025-03-28 02:01:00+00, POINT(5.0299152 51.963569)@2025-03-28 02:02:00+00, POINT(5.0306072 51.9628934)@2025-03-28 02:03:00+00, POINT(5.0312603 51.9621849)@2025-03-28 02:04:00+00, POINT(5.0320114 51.9614978)@2025-03-28 02:05:00+00, POINT(5.0326647 51.9608435)@2025-03-28 02:06:00+00, POINT(5.0333286 51.9601389)@2025-03-28 02:07:00+00, POINT(5.0340141 51.959447)@2025-03-28 02:08:00+00, POINT(5.0346954 51.9587839)@2025-03-28 02:09:00+00, POINT(5.0354283 51.9580489)@2025-03-28 02:10:00+00, POINT(5.0361325 51.957401)@2025-03-28 02:11:00+00, POINT(5.0367829 51.9566907)@2025-03-28 02:12:00+00, POINT(5.0374868 51.9560113)@2025-03-28 02:13:00+00, POINT(5.0381862 51.9553046)@2025-03-28 02:14:00+00, POINT(5.0389232 51.9546219)@2025-03-28 02:15:00+00, POINT(5.0395414 51.9539711)@2025-03-28 02:16:00+00, POINT(5.040284 51.9532818)@2025-03-28 02:17:00+00, POINT(5.0409214 51.9525564)@2025-03-28 02:18:00+00, POINT(5.041648 51.9518824)@2025-03-28 02:19:00+00, POINT(5.0423562 51.9511901)@2025-03-28 02:20:00+00, POINT(5.0430336 51.9505192)@2025-03-28 02:21:00+00, POINT(5.0437004 51.9498224)@2025-03-28 02:22:00+00, POINT(5.0444247 51.9491479)@2025-03-28 02:23:00+00, POINT(5.0451166 51.9484554)@2025-03-28 02:24:00+00, POINT(5.0457512 51.9477563)@2025-03-28 02:25:00+00, POINT(5.0464582 51.9471012)@2025-03-28 02:26:00+00, POINT(5.0471341 51.9464153)@2025-03-28 02:27:00+00, POINT(5.0478504 51.9457307)@2025-03-28 02:28:00+00, POINT(5.0485227 51.9449956)@2025-03-28 02:29:00+00, POINT(5.0492628 51.9443395)@2025-03-28 02:30:00+00, POINT(5.0499177 51.9436618)@2025-03-28 02:31:00+00, POINT(5.0506278 51.9429555)@2025-03-28 02:32:00+00, POINT(5.0513027 51.9422541)@2025-03-28 02:33:00+00, POINT(5.0520469 51.9415984)@2025-03-28 02:34:00+00, POINT(5.0526653 51.9408885)@2025-03-28 02:35:00+00, POINT(5.0533601 51.9402201)@2025-03-28 02:36:00+00, POINT(5.0540387 51.9395456)@2025-03-28 02:37:00+00, POINT(5.0547788 51.9388544)@2025-03-28 02:38:00+00, POINT(5.0554217 51.9381447)@2025-03-28 02:39:00+00, POINT(5.056135 51.9374648)@2025-03-28 02:40:00+00, POINT(5.0568544 51.936785)@2025-03-28 02:41:00+00]	0	\N	\N
2025-03-28 02:41:00+00	2025-03-28 21:27:17+00	2	161	f	(796458735370240,36.5),(796390015893504,36)	(5.1674072,51.936785),(5.0568544,51.8268268)	(5.12624780308828,51.867738491864166)	\N	\N	\N	\N	06:56:02.719107	["2025-03-28 02:41:00+00","2025-03-28 21:27:17+00"]	\\x0200ef10ff4610df1fef491fcf2fdf4b2fbf3fcf4d3faf4fbf4f4f9f5faf525f90709f5470807f90567f6f8f80598f5f9f6f5b9f50af5f5daf40bf505fbf30cf409dcf1fdf30fddf10ef1fffef00ff10	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70;[POINT(5.0568544 51.936785)@2025-03-28 02:41:00+00, POINT(5.0575085 51.9360625)@2025-03-28 02:42:00+00, POINT(5.0582222 51.9354195)@2025-03-28 02:43:00+00, POINT(5.0589245 51.9346904)@2025-03-28 02:44:00+00, POINT(5.0596191 51.9340252)@2025-03-28 02:45:00+00, POINT(5.0603123 51.9333205)@2025-03-28 02:46:00+00, POINT(5.0609822 51.9326717)@2025-03-28 02:47:00+00, POINT(5.0616851 51.9319436)@2025-03-28 02:48:00+00, POINT(5.062368 51.9312596)@2025-03-28 02:49:00+00, POINT(5.0630551 51.9306013)@2025-03-28 02:50:00+00, POINT(5.0637643 51.929888)@2025-03-28 02:51:00+00, POINT(5.0644341 51.929242)@2025-03-28 02:52:00+00, POINT(5.0651591 51.928527)@2025-03-28 02:53:00+00, POINT(5.0658198 51.9278184)@2025-03-28 02:54:00+00, POINT(5.0664718 51.9271653)@2025-03-28 02:55:00+00, POINT(5.0671642 51.9264702)@2025-03-28 02:56:00+00, POINT(5.0679219 51.9257719)@2025-03-28 02:57:00+00, POINT(5.0685624 51.9250867)@2025-03-28 02:58:00+00, POINT(5.069254 51.9244047)@2025-03-28 07:50:40+00, POINT(5.069977 51.9237263)@2025-03-28 07:51:40+00, POINT(5.0706706 51.9230267)@2025-03-28 07:52:40+00, POINT(5.0713507 51.9223605)@2025-03-28 07:53:40+00, POINT(5.0720403 51.9216762)@2025-03-28 07:54:40+00, POINT(5.0727701 51.9209536)@2025-03-28 07:55:40+00, POINT(5.073407 51.9202649)@2025-03-28 07:56:40+00, POINT(5.0740955 51.9195863)@2025-03-28 07:57:40+00, POINT(5.0747676 51.9188977)@2025-03-28 07:58:40+00, POINT(5.0754924 51.9182111)@2025-03-28 07:59:40+00, POINT(5.0761525 51.9175384)@2025-03-28 08:00:40+00, POINT(5.0768839 51.9168624)@2025-03-28 08:01:40+00, POINT(5.0775563 51.9161369)@2025-03-28 08:02:40+00, POINT(5.078215 51.9154619)@2025-03-28 08:03:40+00, POINT(5.0789509 51.9148004)@2025-03-28 08:04:40+00, POINT(5.0796142 51.9140814)@2025-03-28 08:05:40+00, POINT(5.0803456 51.9134403)@2025-03-28 08:06:40+00, POINT(5.0810368 51.9127489)@2025-03-28 08:07:40+00, POINT(5.0816751 51.9120495)@2025-03-28 08:08:40+00, POINT(5.0824128 51.9113773)@2025-03-28 08:09:40+00, POINT(5.083077 51.9106825)@2025-03-28 08:10:40+00, POINT(5.0837847 51.9099549)@2025-03-28 08:11:40+00, POINT(5.0844886 51.909266)@2025-03-28 08:12:40+00, POINT(5.0851964 51.9086114)@2025-03-28 08:13:40+00, POINT(5.0858944 51.9078909)@2025-03-28 08:14:40+00, POINT(5.0865255 51.9072422)@2025-03-28 08:15:40+00, POINT(5.0872588 51.906564)@2025-03-28 08:16:40+00, POINT(5.0878956 51.9058381)@2025-03-28 08:17:40+00, POINT(5.0886512 51.9051941)@2025-03-28 08:18:40+00, POINT(5.0893195 51.9044879)@2025-03-28 08:19:40+00, POINT(5.0899956 51.9038084)@2025-03-28 08:20:40+00, POINT(5.0906771 51.9030844)@2025-03-28 08:21:40+00, POINT(5.0913931 51.902419)@2025-03-28 08:22:40+00, POINT(5.0920863 51.9017376)@2025-03-28 08:23:40+00, POINT(5.0928016 51.9010663)@2025-03-28 08:24:40+00, POINT(5.0934827 51.9003377)@2025-03-28 08:25:40+00, POINT(5.0941042 51.8996988)@2025-03-28 08:26:40+00, POINT(5.094839 51.899001)@2025-03-28 08:27:40+00, POINT(5.0955551 51.8982751)@2025-03-28 08:28:40+00, POINT(5.0962362 51.8975994)@2025-03-28 08:29:40+00, POINT(5.0968834 51.8969058)@2025-03-28 08:30:40+00, POINT(5.0976187 51.8962441)@2025-03-28 08:31:40+00, POINT(5.0982709 51.8955274)@2025-03-28 08:32:40+00, POINT(5.0990062 51.8948487)@2025-03-28 08:33:40+00, POINT(5.0997023 51.894195)@2025-03-28 08:34:40+00, POINT(5.1003729 51.8935115)@2025-03-28 08:35:40+00, POINT(5.1010635 51.8927958)@2025-03-28 08:36:40+00, POINT(5.1017568 51.8921179)@2025-03-28 08:37:40+00, POINT(5.1024131 51.8914514)@2025-03-28 08:38:40+00, POINT(5.1031542 51.8907199)@2025-03-28 08:39:40+00, POINT(5.1038075 51.8900783)@2025-03-28 08:40:40+00, POINT(5.1044848 51.8893423)@2025-03-28 08:41:40+00, POINT(5.105232 51.8886848)@2025-03-28 08:42:40+00, POINT(5.1058457 51.8879861)@2025-03-28 08:43:40+00, POINT(5.1065564 51.8872929)@2025-03-28 08:44:40+00, POINT(5.1072586 51.8866419)@2025-03-28 08:45:40+00, POINT(5.107924 51.8859289)@2025-03-28 08:46:40+00, POINT(5.1086331 51.8852186)@2025-03-28 08:47:40+00, POINT(5.1093562 51.8845411)@2025-03-28 08:48:40+00, POINT(5.1099945 51.8838507)@2025-03-28 08:49:40+00, POINT(5.1107477 51.8831904)@2025-03-28 08:50:40+00, POINT(5.1114312 51.8824761)@2025-03-28 08:51:40+00, POINT(5.1120657 51.8818093)@2025-03-28 08:52:40+00, POINT(5.1127576 51.8811246)@2025-03-28 08:53:40+00, POINT(5.1135043 51.8804128)@2025-03-28 08:54:40+00, POINT(5.1141884 51.8797393)@2025-03-28 08:55:40+00, POINT(5.1149081 51.8790483)@2025-03-28 08:56:40+00, POINT(5.1155415 51.8783787)@2025-03-28 08:57:40+00, POINT(5.1162115 51.8776827)@2025-03-28 08:58:40+00, POINT(5.1169289 51.8770248)@2025-03-28 08:59:40+00, POINT(5.1175936 51.8763209)@2025-03-28 09:00:40+00, POINT(5.1183243 51.8756396)@2025-03-28 09:01:40+00, POINT(5.1189918 51.8749209)@2025-03-28 09:02:40+00, POINT(5.119663 51.874265)@2025-03-28 09:03:40+00, POINT(5.1203833 51.8735467)@2025-03-28 09:04:40+00, POINT(5.1211192 51.8729021)@2025-03-28 09:05:40+00, POINT(5.1218156 51.8721747)@2025-03-28 09:06:40+00, POINT(5.1224564 51.8715259)@2025-03-28 09:07:40+00, POINT(5.1231369 51.8708184)@2025-03-28 09:08:40+00, POINT(5.123867 51.8701059)@2025-03-28 09:09:40+00, POINT(5.1245482 51.8694265)@2025-03-28 09:10:40+00, POINT(5.1252752 51.8687772)@2025-03-28 09:11:40+00, POINT(5.1259473 51.8680488)@2025-03-28 09:12:40+00, POINT(5.126634 51.8673562)@2025-03-28 09:13:40+00, POINT(5.1272765 51.8667104)@2025-03-28 09:14:40+00, POINT(5.1280037 51.8660235)@2025-03-28 09:15:40+00, POINT(5.1286811 51.8653189)@2025-03-28 09:16:40+00, POINT(5.1294075 51.864613)@2025-03-28 09:17:40+00, POINT(5.1300402 51.8639262)@2025-03-28 09:18:40+00, POINT(5.1307697 51.8632839)@2025-03-28 09:19:40+00, POINT(5.1314219 51.8625674)@2025-03-28 09:20:40+00, POINT(5.1321271 51.861891)@2025-03-28 09:21:40+00, POINT(5.1328215 51.8612149)@2025-03-28 09:22:40+00, POINT(5.1335592 51.8604841)@2025-03-28 09:23:40+00, POINT(5.1342104 51.8598098)@2025-03-28 09:24:40+00, POINT(5.1349002 51.8591333)@2025-03-28 09:25:40+00, POINT(5.1356043 51.8584705)@2025-03-28 09:26:40+00, POINT(5.1363151 51.8577431)@2025-03-28 09:27:40+00, POINT(5.1370137 51.8570669)@2025-03-28 09:28:40+00, POINT(5.1376825 51.8563736)@2025-03-28 09:29:40+00, POINT(5.1383712 51.8556942)@2025-03-28 09:30:40+00, POINT(5.1390447 51.8550144)@2025-03-28 09:31:40+00, POINT(5.13976 51.8543441)@2025-03-28 09:32:40+00, POINT(5.1404682 51.8536505)@2025-03-28 09:33:40+00, POINT(5.1411566 51.8529551)@2025-03-28 09:34:40+00, POINT(5.141788 51.8522863)@2025-03-28 09:35:40+00, POINT(5.1424978 51.8515891)@2025-03-28 09:36:40+00, POINT(5.1431643 51.8508781)@2025-03-28 09:37:40+00, POINT(5.1439201 51.850193)@2025-03-28 09:38:40+00, POINT(5.1446155 51.849504)@2025-03-28 09:39:40+00, POINT(5.1452227 51.8488346)@2025-03-28 09:40:40+00, POINT(5.1459213 51.8481162)@2025-03-28 09:41:40+00, POINT(5.1466315 51.8474457)@2025-03-28 09:42:40+00, POINT(5.1473594 51.8467914)@2025-03-28 09:43:40+00, POINT(5.1480309 51.8460803)@2025-03-28 09:44:40+00, POINT(5.1486963 51.8454151)@2025-03-28 09:45:40+00, POINT(5.1493966 51.8446967)@2025-03-28 09:46:40+00, POINT(5.1501191 51.8439938)@2025-03-28 09:47:40+00, POINT(5.1508051 51.8433393)@2025-03-28 09:48:40+00, POINT(5.1515181 51.8426301)@2025-03-28 14:10:02+00, POINT(5.1521584 51.8419501)@2025-03-28 14:11:02+00, POINT(5.1528548 51.8412773)@2025-03-28 14:12:02+00, POINT(5.153578 51.8405626)@2025-03-28 14:13:02+00, POINT(5.1542343 51.8398904)@2025-03-28 14:14:02+00, POINT(5.154963 51.8392321)@2025-03-28 14:15:02+00, POINT(5.1556405 51.8385304)@2025-03-28 14:16:02+00, POINT(5.1563156 51.8378312)@2025-03-28 14:17:02+00, POINT(5.1569832 51.8371692)@2025-03-28 14:18:02+00, POINT(5.1577209 51.8364706)@2025-03-28 21:13:17+00, POINT(5.1584106 51.8357812)@2025-03-28 21:14:17+00, POINT(5.1590802 51.8350618)@2025-03-28 21:15:17+00, POINT(5.1598089 51.8344279)@2025-03-28 21:16:17+00, POINT(5.1604738 51.8337119)@2025-03-28 21:17:17+00, POINT(5.1611751 51.833015)@2025-03-28 21:18:17+00, POINT(5.161803 51.8323326)@2025-03-28 21:19:17+00, POINT(5.1624951 51.8316458)@2025-03-28 21:20:17+00, POINT(5.1631894 51.830964)@2025-03-28 21:21:17+00, POINT(5.1639504 51.8302935)@2025-03-28 21:22:17+00, POINT(5.1646204 51.8295793)@2025-03-28 21:23:17+00, POINT(5.1653022 51.828927)@2025-03-28 21:24:17+00, POINT(5.1660078 51.8282066)@2025-03-28 21:25:17+00, POINT(5.1666846 51.827534)@2025-03-28 21:26:17+00, POINT(5.1674072 51.8268268)@2025-03-28 21:27:17+00]	0	\N	\N
2025-03-28 21:27:17+00	2025-03-28 22:46:17+00	2	80	f	(796596174323712,0.5),(796046418509824,0)	(5.2219038,51.8268268),(5.1674072,51.7725673)	(5.194416664321254,51.79994535195435)	\N	\N	\N	\N	00:01:48.701503	["2025-03-28 21:27:17+00","2025-03-28 22:46:17+00"]	\\x2000df20ff4020bf40df61409e61bf81617e819ea2815ea27ec2a23dc25ee2c21de23dffe200ff1d	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70;[POINT(5.1674072 51.8268268)@2025-03-28 21:27:17+00, POINT(5.1680992 51.8261759)@2025-03-28 21:28:17+00, POINT(5.1687494 51.8254459)@2025-03-28 21:29:17+00, POINT(5.1694746 51.8247744)@2025-03-28 21:30:17+00, POINT(5.170152 51.8240743)@2025-03-28 21:31:17+00, POINT(5.1708528 51.8233934)@2025-03-28 21:32:17+00, POINT(5.1714963 51.8227144)@2025-03-28 21:33:17+00, POINT(5.1722341 51.8220532)@2025-03-28 21:34:17+00, POINT(5.1729168 51.8213275)@2025-03-28 21:35:17+00, POINT(5.1735819 51.8206732)@2025-03-28 21:36:17+00, POINT(5.1743022 51.8199866)@2025-03-28 21:37:17+00, POINT(5.1749396 51.819263)@2025-03-28 21:38:17+00, POINT(5.1756216 51.8186243)@2025-03-28 21:39:17+00, POINT(5.1763446 51.8179042)@2025-03-28 21:40:17+00, POINT(5.1770249 51.8172458)@2025-03-28 21:41:17+00, POINT(5.1777544 51.8165111)@2025-03-28 21:42:17+00, POINT(5.1783931 51.8158717)@2025-03-28 21:43:17+00, POINT(5.1791543 51.8151785)@2025-03-28 21:44:17+00, POINT(5.1798428 51.8144565)@2025-03-28 21:45:17+00, POINT(5.180473 51.8138017)@2025-03-28 21:46:17+00, POINT(5.1812142 51.8131288)@2025-03-28 21:47:17+00, POINT(5.181893 51.8123997)@2025-03-28 21:48:17+00, POINT(5.1825288 51.8117537)@2025-03-28 21:49:17+00, POINT(5.1832597 51.8110445)@2025-03-28 21:50:17+00, POINT(5.1839531 51.8103335)@2025-03-28 21:51:17+00, POINT(5.1846089 51.8096914)@2025-03-28 21:52:17+00, POINT(5.1853556 51.8089928)@2025-03-28 21:53:17+00, POINT(5.1860333 51.8083038)@2025-03-28 21:54:17+00, POINT(5.1867153 51.8076097)@2025-03-28 21:55:17+00, POINT(5.1873785 51.8069447)@2025-03-28 21:56:17+00, POINT(5.1880583 51.8062559)@2025-03-28 21:57:17+00, POINT(5.1887635 51.8055543)@2025-03-28 21:58:17+00, POINT(5.1894734 51.8048476)@2025-03-28 21:59:17+00, POINT(5.1901338 51.8041446)@2025-03-28 22:00:17+00, POINT(5.1908861 51.8034756)@2025-03-28 22:01:17+00, POINT(5.191543 51.8027719)@2025-03-28 22:02:17+00, POINT(5.1922083 51.8021217)@2025-03-28 22:03:17+00, POINT(5.1929219 51.8014489)@2025-03-28 22:04:17+00, POINT(5.1936452 51.8007333)@2025-03-28 22:05:17+00, POINT(5.1942694 51.8000264)@2025-03-28 22:06:17+00, POINT(5.194998 51.7993446)@2025-03-28 22:07:17+00, POINT(5.1957224 51.7986928)@2025-03-28 22:08:17+00, POINT(5.1964162 51.7980037)@2025-03-28 22:09:17+00, POINT(5.1971168 51.7973241)@2025-03-28 22:10:17+00, POINT(5.1977725 51.7966128)@2025-03-28 22:11:17+00, POINT(5.1984479 51.7959148)@2025-03-28 22:12:17+00, POINT(5.199162 51.7952345)@2025-03-28 22:13:17+00, POINT(5.199836 51.7945477)@2025-03-28 22:14:17+00, POINT(5.2005337 51.7938681)@2025-03-28 22:15:17+00, POINT(5.2012134 51.793182)@2025-03-28 22:16:17+00, POINT(5.2019461 51.7925093)@2025-03-28 22:17:17+00, POINT(5.2026048 51.7917915)@2025-03-28 22:18:17+00, POINT(5.2032821 51.7910952)@2025-03-28 22:19:17+00, POINT(5.2039591 51.7904092)@2025-03-28 22:20:17+00, POINT(5.2046481 51.7897364)@2025-03-28 22:21:17+00, POINT(5.2053979 51.7890449)@2025-03-28 22:22:17+00, POINT(5.2060789 51.7883462)@2025-03-28 22:23:17+00, POINT(5.2067201 51.7877026)@2025-03-28 22:24:17+00, POINT(5.2074328 51.7869688)@2025-03-28 22:25:17+00, POINT(5.2081523 51.7862926)@2025-03-28 22:26:17+00, POINT(5.2088111 51.7856049)@2025-03-28 22:27:17+00, POINT(5.2094846 51.7849589)@2025-03-28 22:28:17+00, POINT(5.2102362 51.7842486)@2025-03-28 22:29:17+00, POINT(5.2108626 51.7835666)@2025-03-28 22:30:17+00, POINT(5.2115843 51.7828834)@2025-03-28 22:31:17+00, POINT(5.2122732 51.7821875)@2025-03-28 22:32:17+00, POINT(5.2129852 51.7815194)@2025-03-28 22:33:17+00, POINT(5.2136413 51.7808076)@2025-03-28 22:34:17+00, POINT(5.2143253 51.7801366)@2025-03-28 22:35:17+00, POINT(5.2150375 51.7794229)@2025-03-28 22:36:17+00, POINT(5.2156854 51.7787575)@2025-03-28 22:37:17+00, POINT(5.2164355 51.7780612)@2025-03-28 22:38:17+00, POINT(5.2171534 51.7773522)@2025-03-28 22:39:17+00, POINT(5.2178235 51.7766641)@2025-03-28 22:40:17+00, POINT(5.2184535 51.7760027)@2025-03-28 22:41:17+00, POINT(5.2191411 51.7752986)@2025-03-28 22:42:17+00, POINT(5.2198787 51.774629)@2025-03-28 22:43:17+00, POINT(5.2205786 51.7739546)@2025-03-28 22:44:17+00, POINT(5.2212397 51.7732711)@2025-03-28 22:45:17+00, POINT(5.2219038 51.7725673)@2025-03-28 22:46:17+00]	0	\N	\N
\.


--
-- Data for Name: fleet; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.fleet (only_row, layout, settings, max_speed, min_duration, max_absence, assumed_after, archived_before, ticket, refreshed_at, t_in, follow, source, id, t, x, y, filter, row_id, rules, version, home, digest, announced) FROM stdin;
t	2	SIDE=100;SRID=4326;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=70	70	00:05:00	00:05:00	\N	2025-03-28 02:00:00+00	5	2027-01-04 17:01:23.757107+00	\N	t	public.gps	id	t	x	y	\N	d5bfc841-90ef-4048-9842-c8d68642d68a	1	27	7726998709822066900 16558	7726998709822066900 16758 1 -6707300838622902356	27
\.


--
-- Data for Name: kept; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.kept (first_time, last_time, rows, object) FROM stdin;
\.


--
-- Data for Name: leaves; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.leaves (relation, name, file, row_trigger, first_time, last_time) FROM stdin;
16546	public.gps	16546	16762 729	4714-12-24 00:00:00+00 BC	294276-12-02 00:00:00+00
\.


--
-- Data for Name: objects; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.objects (number, id, seen_at, first_time, fixes, x, y, kind, since, arrived_at, stop_from, gap_from, rules, settled, silent_from, assumed, assumed_if_stopped, checkpoint) FROM stdin;
1	van-1	2025-03-28 10:30:57+00	2025-03-28 00:01:00+00	400	4.579085	52.0168561	stop	2025-03-28 09:33:57+00	2025-03-28 09:33:57+00	2025-03-28 10:30:57+00	2025-04-04 10:30:57+00	1	2025-03-28 08:17:56.999999+00	2025-03-28 10:34:27+00	0	0	\N
2	van-2	2025-03-28 22:46:17+00	2025-03-28 00:01:00+00	400	5.2219038	51.7725673	trip	2025-03-28 21:12:58.423323+00	2025-03-28 22:46:17+00	2025-03-28 22:51:17+00	2025-04-04 22:46:17+00	1	2025-03-28 20:45:16.999999+00	2025-03-28 22:49:47+00	18576677	0	\N
\.


--
-- Data for Name: removed_rows; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.removed_rows (version, key, replaced_by) FROM stdin;
15	8	\N
16	9	\N
17	10	\N
18	11	\N
19	12	\N
20	13	\N
\.


--
-- Data for Name: rereads; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.rereads (first_time, last_time) FROM stdin;
\.


--
-- Data for Name: sites; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.sites (site, x, y, radius, area) FROM stdin;
depot	5.0000503240788	52.000027964843405	150	\N
\.


--
-- Data for Name: skipped; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.skipped (t, rows, object, problem) FROM stdin;
infinity	1	2	no usable time
\.


--
-- Data for Name: strays; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.strays (t, x, y, object) FROM stdin;
2025-03-28 00:20:15+00	6	52	1
\.


--
-- Data for Name: timeline_rows; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.timeline_rows (start_time, end_time, fixes, duration, silence, assumed, object, settled, complete, x, y, distance, max_speed, start_x, start_y, end_x, end_y, key, version, kind) FROM stdin;
2025-03-28 00:01:00+00	2025-03-28 00:21:00+00	21	00:20:00	00:01:00	00:00:00	1	t	f	5.000052701382044	52.000027861476056	\N	\N	\N	\N	\N	\N	1	1	stop
2025-03-28 00:21:00+00	2025-03-28 05:11:00+00	289	04:50:00	00:01:00	00:00:00	1	t	t	\N	\N	26094.22672747095	1.5362280866368807	5.0000143	52.0000453	4.6209404	52.0151852	2	2	trip
2025-03-28 05:11:00+00	2025-03-28 09:02:39.386289+00	1	03:51:39.386289	03:51:39.386289	03:51:39.386289	1	f	t	4.6209404	52.0151852	\N	\N	\N	\N	\N	\N	3	3	stop
2025-03-28 09:02:39.386289+00	2025-03-28 09:33:57+00	31	00:31:17.613711	00:01:00	00:00:17.613711	1	f	t	\N	\N	2881.849773336562	1.5348470009849444	4.6209404	52.0151852	4.5790651	52.0168559	4	4	trip
2025-03-28 09:33:57+00	2025-03-28 10:30:57+00	58	00:57:00	00:01:00	00:00:00	1	f	f	4.579094235076605	52.01687730473157	\N	\N	\N	\N	\N	\N	5	5	stop
2025-03-28 00:01:00+00	2025-03-28 00:12:00+00	12	00:11:00	00:01:00	00:00:00	2	t	f	5.0000503240788	52.000027964843405	\N	\N	\N	\N	\N	\N	6	6	stop
2025-03-28 00:12:00+00	2025-03-28 02:58:00+00	165	02:46:00	00:01:00	00:00:00	2	t	t	\N	\N	14946.565639882261	1.5328736035723307	5.0000792	52.0000411	5.0685624	51.9250867	7	21	trip
2025-03-28 02:58:00+00	2025-03-28 07:50:22.087007+00	1	04:52:22.087007	04:52:22.087007	04:52:22.087007	2	t	t	5.0685624	51.9250867	\N	\N	\N	\N	\N	\N	22	22	stop
2025-03-28 07:50:22.087007+00	2025-03-28 09:48:40+00	118	01:58:17.912993	00:01:00	00:00:17.912993	2	t	t	\N	\N	10718.525524666316	1.545213947746835	5.0685624	51.9250867	5.1508051	51.8433393	23	23	trip
2025-03-28 09:48:40+00	2025-03-28 14:09:43.408414+00	1	04:21:03.408414	04:21:03.408414	04:21:03.408414	2	t	t	5.1508051	51.8433393	\N	\N	\N	\N	\N	\N	24	24	stop
2025-03-28 14:09:43.408414+00	2025-03-28 14:18:02+00	8	00:08:18.591586	00:01:00	00:00:18.591586	2	t	t	\N	\N	808.0101274536844	1.6205851645753293	5.1508051	51.8433393	5.1569832	51.8371692	25	25	trip
2025-03-28 14:18:02+00	2025-03-28 21:12:58.423323+00	1	06:54:56.423323	06:54:56.423323	06:54:56.423323	2	f	t	5.1569832	51.8371692	\N	\N	\N	\N	\N	\N	26	26	stop
2025-03-28 21:12:58.423323+00	2025-03-28 22:46:17+00	94	01:33:18.576677	00:01:00	00:00:18.576677	2	f	f	\N	\N	8471.470337848143	1.5543003615620345	5.1569832	51.8371692	5.2219038	51.7725673	27	27	trip
\.


--
-- Data for Name: truncated; Type: TABLE DATA; Schema: vans; Owner: -
--

COPY vans.truncated (relation) FROM stdin;
\.


--
-- Name: objects_number_seq; Type: SEQUENCE SET; Schema: vans; Owner: -
--

SELECT pg_catalog.setval('vans.objects_number_seq', 2, true);


--
-- Name: sites sites_pkey; Type: CONSTRAINT; Schema: everyone; Owner: -
--

ALTER TABLE ONLY everyone.sites
    ADD CONSTRAINT sites_pkey PRIMARY KEY (site);


--
-- Name: checkpoints checkpoints_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.checkpoints
    ADD CONSTRAINT checkpoints_pkey PRIMARY KEY (object);


--
-- Name: chunks chunks_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.chunks
    ADD CONSTRAINT chunks_pkey PRIMARY KEY (object, start_time);


--
-- Name: fleet fleet_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.fleet
    ADD CONSTRAINT fleet_pkey PRIMARY KEY (row_id);


--
-- Name: kept kept_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.kept
    ADD CONSTRAINT kept_pkey PRIMARY KEY (object, first_time);


--
-- Name: objects objects_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.objects
    ADD CONSTRAINT objects_pkey PRIMARY KEY (number);


--
-- Name: removed_rows removed_rows_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.removed_rows
    ADD CONSTRAINT removed_rows_pkey PRIMARY KEY (version);


--
-- Name: sites sites_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.sites
    ADD CONSTRAINT sites_pkey PRIMARY KEY (site);


--
-- Name: skipped skipped_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.skipped
    ADD CONSTRAINT skipped_pkey PRIMARY KEY (object, t, problem);


--
-- Name: strays strays_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.strays
    ADD CONSTRAINT strays_pkey PRIMARY KEY (object, t);


--
-- Name: timeline_rows timeline_rows_pkey; Type: CONSTRAINT; Schema: vans; Owner: -
--

ALTER TABLE ONLY vans.timeline_rows
    ADD CONSTRAINT timeline_rows_pkey PRIMARY KEY (object, start_time);


--
-- Name: sites_by_place; Type: INDEX; Schema: everyone; Owner: -
--

CREATE INDEX sites_by_place ON everyone.sites USING gist (public.hotspot_fleet_site_box(4326, x, y, radius, area));


--
-- Name: gps_id_t_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX gps_id_t_idx ON public.gps USING btree (id, t);


--
-- Name: backlog_object_ticket_idx; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX backlog_object_ticket_idx ON vans.backlog USING btree (object, ticket);


--
-- Name: backlog_of_losses; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX backlog_of_losses ON vans.backlog USING btree (object) WHERE (cause = 'lost'::text);


--
-- Name: chunks_by_stay; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX chunks_by_stay ON vans.chunks USING btree (object, longest_stay DESC, start_time) WHERE (longest_stay IS NOT NULL);


--
-- Name: chunks_by_time_and_place; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX chunks_by_time_and_place ON vans.chunks USING gist (shelf, extent, span);


--
-- Name: chunks_with_jumps; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX chunks_with_jumps ON vans.chunks USING btree (object) WHERE (jumps > 0);


--
-- Name: objects_by_id; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX objects_by_id ON vans.objects USING hash (id);


--
-- Name: sites_by_place; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX sites_by_place ON vans.sites USING gist (public.hotspot_fleet_site_box(4326, x, y, radius, area));


--
-- Name: skipped_for_now; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX skipped_for_now ON vans.skipped USING btree (t) WHERE (problem = 'time in the future'::text);


--
-- Name: timeline_rows_by_key; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX timeline_rows_by_key ON vans.timeline_rows USING btree (key);


--
-- Name: timeline_rows_by_time; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX timeline_rows_by_time ON vans.timeline_rows USING btree (start_time);


--
-- Name: timeline_rows_by_version; Type: INDEX; Schema: vans; Owner: -
--

CREATE INDEX timeline_rows_by_version ON vans.timeline_rows USING btree (version);


--
-- Name: gps hotspot_vans; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER hotspot_vans AFTER INSERT OR DELETE OR UPDATE ON public.gps FOR EACH ROW WHEN (('vans.mapping'::regclass IS NOT NULL)) EXECUTE FUNCTION public.hotspot_fleet_log();

ALTER TABLE public.gps ENABLE ALWAYS TRIGGER hotspot_vans;


--
-- Name: gps hotspot_vans_truncate; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER hotspot_vans_truncate AFTER TRUNCATE ON public.gps FOR EACH STATEMENT WHEN (('vans.mapping'::regclass IS NOT NULL)) EXECUTE FUNCTION public.hotspot_fleet_log();

ALTER TABLE public.gps ENABLE ALWAYS TRIGGER hotspot_vans_truncate;


--
-- Name: backlog as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.backlog USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: changes as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.changes USING (public.hotspot_fleet_sees('vans.objects'::regclass, ( SELECT o.number
   FROM vans.objects o
  WHERE (o.id = changes.id)
 LIMIT 1)));


--
-- Name: checkpoints as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.checkpoints USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: chunks as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.chunks USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: kept as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.kept USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: skipped as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.skipped USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: strays as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.strays USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: timeline_rows as_objects; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY as_objects ON vans.timeline_rows USING (public.hotspot_fleet_sees('vans.objects'::regclass, object));


--
-- Name: backlog; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.backlog ENABLE ROW LEVEL SECURITY;

--
-- Name: changes; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.changes ENABLE ROW LEVEL SECURITY;

--
-- Name: checkpoints; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.checkpoints ENABLE ROW LEVEL SECURITY;

--
-- Name: chunks; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.chunks ENABLE ROW LEVEL SECURITY;

--
-- Name: kept; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.kept ENABLE ROW LEVEL SECURITY;

--
-- Name: objects; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.objects ENABLE ROW LEVEL SECURITY;

--
-- Name: objects own; Type: POLICY; Schema: vans; Owner: -
--

CREATE POLICY own ON vans.objects USING ((id = 'van-2'::text));


--
-- Name: skipped; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.skipped ENABLE ROW LEVEL SECURITY;

--
-- Name: strays; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.strays ENABLE ROW LEVEL SECURITY;

--
-- Name: timeline_rows; Type: ROW SECURITY; Schema: vans; Owner: -
--

ALTER TABLE vans.timeline_rows ENABLE ROW LEVEL SECURITY;

--
-- Name: COLUMN objects.number; Type: ACL; Schema: vans; Owner: -
--

GRANT SELECT(number) ON TABLE vans.objects TO PUBLIC;


--
-- PostgreSQL database dump complete
--


