"""A fleet's encounters: beside other ways to find them, and as the fleet grows."""

import math
from collections.abc import Callable, Iterator
from importlib.metadata import version
from itertools import combinations, groupby

import real_sets
from cluster import Session
from measure import Row, amount, faster, medians, slower, statement, timed

METRES = 500
ALL = "SELECT count(*), sum(duration) FROM {}.encounters({})"


def _fleet(session: Session, name: str, source: str, settings: str) -> None:
    columns = "'id', 't', 'lon', 'lat'"
    session.run(f"SELECT hotspot_create_fleet('{name}', '{source}', {columns}, '{settings}')")
    session.run(f"CALL {name}.refresh()")
    session.run(f"VACUUM ANALYZE {name}.objects, {name}.chunks")


def _mobilitydb(session: Session) -> Callable[[], object]:
    """It gets planar metres, on which it is fastest, and its tracks ready-made."""
    import pymeos  # It takes a second.

    pymeos.pymeos_initialize()
    rows = session.rows("""SELECT id, t, x * 84500, y * 111050
                           FROM harbor.tracks(), trajectory_points(traj) ORDER BY id, t""")
    tracks = [
        pymeos.TGeomPointSeq(f"[{', '.join(f'POINT({x} {y})@{t}' for _, t, x, y in fixes)}]")
        for _, fixes in groupby(rows, key=lambda row: row[0])
    ]

    def all_pairs() -> object:
        found = (a.within_distance(b, float(METRES)) for a, b in combinations(tracks, 2))
        return [within.when_true() for within in found if within is not None]

    return all_pairs


def ships(session: Session) -> Iterator[Row]:
    real_sets.load(session, "ais_ny_harbor")
    session.run("CREATE INDEX harbor_by_time ON ais_ny_harbor (id, t)")
    _fleet(session, "harbor", "ais_ny_harbor", "ais")
    work = f"All encounters of the New York ships within {METRES} m"
    (mine,) = medians(statement(session, ALL.format("harbor", METRES)))
    # The others take seconds, and are timed once.
    theirs = timed(_mobilitydb(session))()
    yield faster(work, mine, f"all pairs in PyMEOS {version('pymeos')}", theirs, 10)

    # The join only finds pairs of fixes that lie within a minute of each other.
    session.run("""
        CREATE EXTENSION IF NOT EXISTS postgis;
        CREATE TABLE harbor_rows AS
        SELECT id, t, tstzrange(t, t, '[]') AS instant,
               ST_Transform(ST_Point(lon, lat, 4326), 32618) AS geom
        FROM ais_ny_harbor ORDER BY t;
        ANALYZE harbor_rows""")
    join = f"""SELECT a.id, b.id, min(a.t), max(a.t) FROM harbor_rows a JOIN harbor_rows b
               ON a.id < b.id AND ST_DWithin(a.geom, b.geom, {METRES}) AND {{}} GROUP BY 1, 2"""
    minute = "a.t - interval '1 minute'", "a.t + interval '1 minute'"
    others = []
    # With both indexes at once, the planner combines them in a plan that takes many minutes.
    for index, time in [
        ("(t)", "b.t BETWEEN {} AND {}"),
        ("USING gist (instant, geom)", "b.instant && tstzrange({}, {}, '[]')"),
    ]:
        session.run(f"CREATE INDEX harbor_index ON harbor_rows {index}")
        others.append(statement(session, join.format(time.format(*minute)))())
        session.run("DROP INDEX harbor_index")
    yield faster(work, mine, "an indexed self-join in PostGIS", min(others), 10)
    session.run("DROP SCHEMA harbor CASCADE; DROP TABLE harbor_rows; DROP INDEX harbor_by_time")


def _roaming(session: Session, name: str, objects: int) -> None:
    """Eight hours with a fix a minute. Each object roams 3 km round its home, one to a km².

    They turn back at the border. Otherwise a small fleet would be spread more thinly."""
    width = max(n for n in range(1, math.isqrt(objects) + 1) if objects % n == 0)

    def within(position: str, size: int) -> str:
        return f"({size} - abs({size} - abs(0.5 + {position})))"

    x = within(f"id % {width} + 3 * sin(i / (9.0 + id % 7) + id)", width)
    y = within(f"id / {width} + 3 * cos(i / (8.0 + id % 11) + id * id)", objects // width)
    session.run(f"""
        CREATE UNLOGGED TABLE {name}_rows AS
        SELECT id, to_timestamp(60 * i + id % 60) AS t,
               5 + {x} / 68.7 AS lon, 52 + {y} / 111.3 AS lat
        FROM generate_series(0, {objects - 1}) id, generate_series(0, 480) i;
        CREATE INDEX ON {name}_rows (id, t)""")
    _fleet(session, name, f"{name}_rows", "vehicle")


def growth(session: Session) -> Iterator[Row]:
    sizes = {"town": 400, "crowd": 4000}
    for name, objects in sizes.items():
        _roaming(session, name, objects)
    few, many = medians(*(statement(session, ALL.format(name, 50)) for name in sizes), rounds=3)
    yield slower("All encounters of 4,000 objects", many, "of 400 at the same density", few, 13)
    few, many = (session.row(ALL.format(name, 50))[0] for name in sizes)
    yield amount(f"Their number: {many:,}", f"of 400: {few:,}", many / few, "×")
    # Both have neighbours all round.
    middles = {"town": 210, "crowd": 2025}
    asked = [ALL.format(name, f"50, ids => '{{{id}}}'") for name, id in middles.items()]
    few, many = medians(*(statement(session, sql) for sql in asked))
    yield slower("Those of one object among 4,000", many, "among 400", few)
    for name in sizes:
        session.run(f"DROP SCHEMA {name} CASCADE; DROP TABLE {name}_rows")
