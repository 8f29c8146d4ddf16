"""What an application meets: the feed, dashboards, and keys that have to last."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from statistics import median

import following
import labelled
from cluster import Session
from measure import Row, amount, medians, pgbench, slower
from tracks import START


def dashboards(session: Session) -> Iterator[Row]:
    following.of_a_city(session)
    version = session.value("SELECT max(version) FROM city.feed()")
    session.run("CREATE INDEX ON city_rows (t)")
    for work, sql, beside, floor, most in [
        (
            "A poll of the feed that finds nothing",
            f"SELECT * FROM city.feed({version}) LIMIT 500",
            "a b-tree lookup",
            f"SELECT * FROM city_rows WHERE id = 7 AND t = {START}",
            3,
        ),
        (
            "The latest 50 stops",
            "SELECT * FROM city.stops ORDER BY start_time DESC LIMIT 50",
            "the latest 50 rows by an index",
            "SELECT * FROM city_rows ORDER BY t DESC LIMIT 50",
            10,
        ),
    ]:
        trials = (pgbench(session, f"{it};", "prepared") for it in (sql, floor))
        ours, theirs = medians(*trials, rounds=3)
        yield slower(f"{work}, prepared", ours, beside, theirs, most)


def keys(session: Session) -> Iterator[Row]:
    """Replays the lorries minute by minute."""
    labelled.load(session, "trucks")
    session.run("""CREATE INDEX ON trucks (t); CREATE TABLE replayed (LIKE trucks);
                   CREATE INDEX ON replayed (id, t); SET synchronous_commit = off""")
    following.follow(session, "replay", "replayed")
    minutes = session.column("SELECT DISTINCT date_trunc('minute', t) FROM trucks ORDER BY 1")
    first_seen: dict[int, tuple[str, datetime, datetime]] = {}
    waits: dict[int, float] = {}
    version = 0
    for minute in minutes:
        rows = "SELECT * FROM trucks WHERE t >= %s AND t < %s + '1 min'"
        session.run(f"INSERT INTO replayed {rows}", minute, minute)
        session.run("CALL replay.refresh()")
        changed = """SELECT version, key, kind, id, start_time, end_time, settled
                     FROM replay.feed(%s)"""
        for sent, key, kind, id, start, end, settled in session.rows(changed, version):
            version = sent
            if kind == "stop":
                first_seen.setdefault(key, (id, start, end))
                if settled:
                    waits.setdefault(key, (minute - end) / timedelta(minutes=1))
    session.run("RESET synchronous_commit")
    final = session.rows("SELECT key, id, start_time, end_time FROM replay.stops")
    kept = sum(
        key
        == next(
            k
            for k, (i, a, b) in first_seen.items()
            if k == key or (i == id and a < end and start < b)
        )
        for key, id, start, end in final
    )
    yield amount(
        f"Of {len(final)} stops, with another key than at first",
        "",
        100 - 100 * kept / len(final),
        "%",
        5,
    )
    yield amount(
        "Published stops whose key went", "", 100 - 100 * len(final) / len(first_seen), "%"
    )
    yield amount(
        "From a stop's end until it is settled, median",
        "",
        median(waits.values()),
        "min",
    )
