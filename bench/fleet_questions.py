"""What it costs to ask a fleet."""

from collections.abc import Iterator

import following
import tracks
from cluster import Session
from following import FIXES, OBJECTS, STEP
from measure import Row, Trial, faster, medians, slower, statement, timed
from tracks import START

SPOTS = 200
MAPPING = "'id', 't', 'lon', 'lat', 'vehicle'"
VEHICLE = "trajectory_agg_lonlat(t, lon, lat, trajectory_settings('vehicle'))"


def _with_copies(session: Session, name: str, copy: str) -> str:
    """A fleet with ten copies `k` of the taxis' rows, of which copy 0 has to be as they are."""
    session.run(f"""
        CREATE UNLOGGED TABLE {name}_rows (id, t, lon, lat) AS
        SELECT {copy} FROM generate_series(9, 0, -1) k,
                           (SELECT * FROM taxis_rows ORDER BY id, t) AS ordered;
        CREATE INDEX ON {name}_rows (id, t);
        SELECT hotspot_create_fleet('{name}', '{name}_rows', {MAPPING})""")
    session.run(f"CALL {name}.refresh()")
    session.run(f"DROP TABLE {name}_rows CASCADE")
    session.run(f"VACUUM ANALYZE {name}.objects, {name}.chunks")
    return name


def _at_spots(session: Session, sql: str) -> Trial:
    """Asks about hours and places at which an object was, with one statement for each."""
    spots = session.rows(f"""
        SELECT lon, lat, t - interval '30 minutes', t + interval '30 minutes' FROM taxis_rows
        WHERE (id, t) IN (SELECT i % {OBJECTS}, {START} + i * 7919 % {FIXES} * interval '{STEP} s'
                          FROM generate_series(1, {SPOTS}) i) ORDER BY id, t""")
    statements = [sql.format(x=x, y=y, t0=f"'{t0}'", t1=f"'{t1}'") for x, y, t0, t1 in spots]
    return timed(lambda: [session.run(text) for text in statements], len(statements))


def _near(session: Session, fleet: str) -> Trial:
    return _at_spots(session, f"SELECT * FROM {fleet}.near({{x}}, {{y}}, 200, {{t0}}, {{t1}})")


def near(session: Session) -> Iterator[Row]:
    fleet = following.ensure(session)
    session.run("CREATE EXTENSION IF NOT EXISTS postgis")
    session.run(f"""
        CREATE UNLOGGED TABLE points AS
        SELECT id, t, ST_Point(lon, lat, 4326)::geography AS geog FROM {fleet}_rows;
        CREATE INDEX ON points USING gist (geog); CREATE INDEX ON points (t)""")
    session.run("VACUUM ANALYZE points")
    postgis = """SELECT id, min(t), max(t) FROM points
                 WHERE ST_DWithin(geog, ST_Point({x}, {y}, 4326)::geography, 200)
                   AND t BETWEEN {t0} AND {t1} GROUP BY id"""
    ours, theirs = medians(_near(session, fleet), _at_spots(session, postgis))
    beside = "PostGIS on the rows, with GiST and b-tree"
    yield slower("A fleet's `near`, 200 m and one hour", ours, beside, theirs, 2)
    session.run("DROP TABLE points")


def near_scaling(session: Session) -> Iterator[Row]:
    fleet = following.ensure(session)
    for work, copy in [
        ("the history", f"id, t - k * interval '{FIXES * STEP} s', lon, lat"),
        ("the objects elsewhere", f"id + k * {OBJECTS}, t, lon + 30 * k - 360 * (k / 6), lat"),
    ]:
        larger = _with_copies(session, "larger", copy)
        ours, base = medians(_near(session, larger), _near(session, fleet))
        yield slower(f"`near` with ten times {work}", ours, "on the fleet itself", base, 1.5)
        session.run(f"DROP SCHEMA {larger} CASCADE")


def month(session: Session) -> Iterator[Row]:
    # The taxis drive for two weeks, so a month takes a fleet of as many fixes with fewer objects.
    minutes, objects = 31 * 1440, OBJECTS * FIXES // (31 * 1440)
    rows = following.simulate(session, "months", objects, lambda i: tracks.usual(minutes, STEP, i))
    session.run(f"""CREATE INDEX ON {rows} (id, t); ANALYZE {rows};
                    SELECT hotspot_create_fleet('monthly', '{rows}', {MAPPING})""")
    session.run("CALL monthly.refresh()")
    session.run("VACUUM ANALYZE monthly.objects, monthly.chunks, monthly.timeline_rows")
    window = f"{START}, {START} + '31 days'"
    from_rows = f"""
        SELECT id, day, kind, count(*), sum(duration), sum(distance)
        FROM (SELECT id, {VEHICLE} AS traj FROM {rows} GROUP BY id) AS built,
             generate_series({window} - interval '1 day', '1 day') AS day,
             trajectory_timeline(traj, day, day + '1 day') GROUP BY id, day, kind"""
    ours, theirs = medians(
        statement(session, f"SELECT * FROM monthly.summary({window})"),
        statement(session, from_rows),
        rounds=3,
    )
    yield faster(f"`summary` of a month of {objects} objects", ours, "from the rows", theirs, 10)
    session.run(f"DROP SCHEMA monthly CASCADE; DROP TABLE {rows}")
