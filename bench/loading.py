"""Reading CSV files, beside COPY."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import tracks
from cluster import Session
from measure import Row, Trial, medians, slower, statement


def write(session: Session, rows: int) -> Path:
    """A clean file with that many rows of the usual track, where the server can read it."""
    path = session.cluster.home / f"fixes{rows}.csv"
    session.run(
        "COPY (SELECT 'van-' || i % 100 AS id, t, round(lon::numeric, 6) AS lon,"
        f" round(lat::numeric, 6) AS lat FROM (SELECT *, row_number() OVER () AS i"
        f" FROM {tracks.of_size(session, 6)} LIMIT {rows}) AS fixes) TO '{path}' CSV HEADER"
    )
    return path


def load(session: Session, sql: str) -> Trial:
    fill = statement(session, sql)

    def trial() -> float:
        session.run("DROP TABLE IF EXISTS loaded")
        session.run("CREATE TABLE loaded (id text, t timestamptz, x float8, y float8)")
        return fill()

    return trial


def csv(session: Session) -> Iterator[Row]:
    tenth, whole = write(session, 10**5), write(session, 10**6)
    packed = whole.with_suffix(".gz")
    packed.write_bytes(gzip.compress(whole.read_bytes(), 6))
    insert = (
        "INSERT INTO loaded SELECT id, t, x, y FROM hotspot_read_csv(pg_read_binary_file('{}'))"
    )
    copied, ours, smaller, unpacked = medians(
        load(session, f"COPY loaded FROM '{whole}' CSV HEADER"),
        *(load(session, insert.format(path)) for path in (whole, tenth, packed)),
        rounds=5,
    )
    yield slower("Insert 10⁶ rows from `hotspot_read_csv`", ours, "`COPY`", copied, 2)
    yield slower("The same", ours, "10⁵ rows", smaller, 12)
    yield slower("The same from gzip", unpacked, "`COPY` of the plain file", copied)
