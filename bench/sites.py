"""What it costs to ask about many sites, with 500 vehicles in one city."""

from collections.abc import Iterator

import following
import tracks
from cluster import Session
from measure import Row, faster, medians, slower, statement
from tracks import START

VEHICLES = 500
DAYS = 3
DAY = f"{START} + '1 day', {START} + '2 days'"
ALL = f"SELECT count(*) FROM city.visits({DAY})"
EACH = f"SELECT count(*) FROM city.sites, city.near(x, y, radius, {DAY})"


def _fill(session: Session, count: int) -> None:
    """Circles of 100 m round some of the stops."""
    session.run(f"""TRUNCATE city.sites; INSERT INTO city.sites
                    SELECT row_number() OVER (), x, y, 100 FROM (
                        SELECT x, y FROM city.stops ORDER BY md5(id || ' ' || start_time)
                        LIMIT {count}
                    ) AS chosen;
                    ANALYZE city.sites""")


def speed(session: Session) -> Iterator[Row]:
    rows = following.simulate(
        session, "city_rows", VEHICLES, lambda i: tracks.in_city(DAYS * 1440, following.STEP, i)
    )
    session.run(f"CREATE INDEX ON {rows} (id, t); ANALYZE {rows}")
    following.follow(session, "city", rows)
    session.run("CALL city.refresh()")
    session.run("VACUUM ANALYZE city.objects, city.chunks, city.timeline_rows")
    _fill(session, 1000)
    few, each = medians(statement(session, ALL), statement(session, EACH), rounds=3)
    yield faster("`visits` of a day at 1,000 sites", few, "`near` for each", each, 25)
    few /= session.value(ALL)

    _fill(session, 10_000)
    (many,) = medians(statement(session, ALL, per=session.value(ALL)), rounds=3)
    yield slower("`visits` at 10,000 sites, for each visit", many, "at 1,000", few, 1)

    session.run("""
        CREATE EXTENSION IF NOT EXISTS postgis;
        CREATE TABLE city_zones AS
        SELECT site, ST_Buffer(ST_Point(x, y, 4326)::geography, radius, 4)::geometry AS geom
        FROM city.sites;
        CREATE INDEX ON city_zones USING gist (geom);
        TRUNCATE city.sites; INSERT INTO city.sites (site, area) TABLE city_zones;
        ANALYZE city_zones, city.sites""")
    joined = """SELECT count(z.site) FROM city.stops
                LEFT JOIN city_zones z ON ST_Covers(geom, ST_Point(x, y, 4326))"""
    ours, theirs = medians(
        statement(session, "SELECT count(site) FROM city.stops"), statement(session, joined)
    )
    yield slower(
        "All stops with their `site`, of 10,000 polygons",
        ours,
        "a PostGIS join with GiST",
        theirs,
        1,
    )
    session.run(f"DROP SCHEMA city CASCADE; DROP TABLE {rows}, city_zones")
