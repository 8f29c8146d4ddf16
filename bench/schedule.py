"""The scheduled report that release 0.2.0 gave as an example."""

import time
from collections.abc import Iterator
from itertools import count

import tracks
from cluster import Session
from measure import ROUNDS, Row, Trial, medians, slower
from tracks import START

DEVICES = 5
STEP = 60


def _job(session: Session, days: int) -> Trial:
    """Sets the report up with so many days of history. The trial adds the next day."""
    schema = f"report{days}"
    path = f"SET search_path = {schema}, public;"
    session.psql(f"CREATE SCHEMA {schema}; {path}\n\\i tests/released/daily_report.sql")

    def insert(first: int, end: int) -> None:
        session.run(f"""
            INSERT INTO {schema}.inbox SELECT id, t, lon, lat FROM reported
            WHERE t >= {START} + '{first} days' AND t < {START} + '{end} days'""")

    insert(365 - days, 365)
    session.run(f"CALL {schema}.roll_up()")
    next_day = count(365)

    def trial() -> float:
        day = next(next_day)
        insert(day, day + 1)
        start = time.perf_counter()
        session.run(f"CALL {schema}.roll_up()")
        return time.perf_counter() - start

    return trial


def speed(session: Session) -> Iterator[Row]:
    tracks.create(session, "reported")
    fixes = (366 + ROUNDS) * 86_400 // STEP
    for device in range(DEVICES):
        tracks.append(session, "reported", tracks.usual(fixes, STEP, device), STEP, device)
    year, week = medians(_job(session, 365), _job(session, 7))
    yield slower(
        f"A run with a new day of {DEVICES} devices, after a year", year, "after a week", week, 2
    )
