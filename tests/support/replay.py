"""Real tracks, cut at many moments, each with that moment moved to now."""

from cluster import Session
from real import SHARED

DIRECTORY = SHARED / "sensed"


def shares_of_stop(
    session: Session, name: str, settings: str, step: str
) -> dict[str, tuple[int, float]]:
    """For the cuts at which an object had `stood` for 30 minutes, and for those at which it was
    `moving`: their number, and the share that the view `latest` calls a stop."""
    session.psql(
        f"""CREATE SCHEMA {name}; SET search_path = {name};
            CREATE TABLE fixes (id text, t timestamptz, lon float8, lat float8);
            CREATE TABLE stops (piece text, start_time timestamptz, end_time timestamptz);
            CREATE TABLE cover (LIKE stops);
            \\copy fixes FROM PROGRAM 'gzip -dc {name}.fixes.csv.gz' CSV HEADER
            \\copy stops FROM '{name}.stops.csv' CSV HEADER
            \\copy cover FROM '{name}.cover.csv' CSV HEADER
            CREATE INDEX ON fixes (id, t); CREATE INDEX ON stops (piece); ANALYZE fixes, stops;
            CREATE TABLE cuts AS
            SELECT row_number() OVER () AS cut, left(c.piece, -5) AS id, moment,
                   CASE WHEN s.piece IS NULL THEN 'moving' ELSE 'stood' END AS truth
            FROM cover c CROSS JOIN generate_series(c.start_time, c.end_time, '{step}') moment
            LEFT JOIN stops s ON s.piece = c.piece AND moment BETWEEN s.start_time AND s.end_time
            WHERE moment > c.start_time
              AND (s.piece IS NULL OR moment - s.start_time >= '30 minutes');""",
        directory=DIRECTORY,
    )
    # The clock stands still within a transaction.
    with session.connection.transaction():
        session.run(f"""
            CREATE TABLE {name}.moved AS
            SELECT cut, now() - (moment - t) AS t, lon, lat
            FROM {name}.cuts c, LATERAL (SELECT * FROM {name}.fixes WHERE id = c.id AND t <= moment
                                         ORDER BY t DESC LIMIT 150) AS recent;
            CREATE INDEX ON {name}.moved (cut, t); ANALYZE {name}.moved;
            SELECT hotspot_create_fleet('{name}_now', '{name}.moved', 'cut', 't', 'lon', 'lat',
                                        '{settings}')""")
        session.run(f"CALL {name}_now.refresh()")
        rows = session.rows(f"""
            SELECT truth, count(*), avg((kind = 'stop')::integer)::float8
            FROM {name}.cuts JOIN {name}_now.latest l ON l.id = cut GROUP BY truth""")
    return {truth: (count, share) for truth, count, share in rows}
