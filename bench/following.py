"""What it costs to keep a fleet: its triggers, its refreshes and its size."""

import time
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

import tracks
from cluster import Session
from measure import ROUNDS, Row, Trial, amount, medians, pgbench, slower, statement
from tracks import START

OBJECTS = 100
FIXES = 20_000
STEP = 60
# Minutes that are held back, for the refreshes to add.
SPARE = 4 * (ROUNDS + 1)
# The objects of the fleet `city`. They join over the length of a chunk, so that their last chunks
# are of all lengths, as those of real devices are.
CITY, JOINING = 500, 160
DAY = f"{START} + '1 day', {START} + '2 days'"
QUESTIONS = [
    *["stops", "latest", f"timeline({DAY})", f"summary({DAY})", f"longest_stay({DAY})"],
    *[f"tracks({DAY})", f"places({DAY})"],
]
TABLE = "(id integer, t timestamptz, lon float8, lat float8)"


def simulate(
    session: Session, name: str, objects: int, track: Callable[[int], tracks.Track]
) -> str:
    """Makes the unlogged table `name` of `id, t, lon, lat` in time order, a fix a minute."""
    if session.value("SELECT to_regclass(%s) IS NULL", name):
        tracks.create(session, "simulated")
        for device in range(objects):
            tracks.append(session, "simulated", track(device), STEP, device)
        session.run(f"""CREATE UNLOGGED TABLE {name} AS
                        SELECT id::integer, t, lon, lat FROM simulated ORDER BY t, id;
                        DROP TABLE simulated; CREATE INDEX ON {name} USING brin (t)""")
    return name


def _usual(session: Session) -> str:
    return simulate(
        session, "drives", OBJECTS, lambda seed: tracks.usual(FIXES + SPARE, STEP, seed)
    )


def _minutes(first: int, end: int) -> str:
    return f"t >= {START} + '{first} minutes' AND t < {START} + '{end} minutes'"


def _source(session: Session, name: str, rows: str, first: int, end: int) -> None:
    session.run(f"""CREATE TABLE {name} {TABLE};
                    INSERT INTO {name} SELECT * FROM {rows} WHERE {_minutes(first, end)};
                    CREATE INDEX ON {name} (id, t)""")
    session.run(f"VACUUM (FREEZE, ANALYZE) {name}")


def follow(session: Session, name: str, source: str) -> None:
    columns = "'id', 't', 'lon', 'lat'"
    session.run(f"SELECT hotspot_create_fleet('{name}', '{source}', {columns}, 'vehicle')")


def size_of(session: Session, fleet: str) -> float:
    """The bytes of a fleet's tables and indexes."""
    tables = f"pg_class WHERE relnamespace = '{fleet}'::regnamespace AND relkind = 'r'"
    return float(session.value(f"SELECT sum(pg_total_relation_size(oid)) FROM {tables}"))


def _fleet(session: Session, name: str, rows: str, first: int, end: int) -> None:
    """Makes the fleet `name` on the table `name_rows`, which gets those minutes of `rows`."""
    _source(session, f"{name}_rows", rows, first, end)
    follow(session, name, f"{name}_rows")
    session.run(f"CALL {name}.refresh()")
    session.run(f"VACUUM ANALYZE {name}.objects, {name}.chunks, {name}.timeline_rows")


def ensure(session: Session) -> str:
    """The fleet `taxis` of 100 objects and 2 million fixes, on the table `taxis_rows`."""
    if session.value("SELECT to_regnamespace('taxis') IS NULL"):
        _fleet(session, "taxis", _usual(session), 0, FIXES)
    return "taxis"


class _Minutes:
    """A trial that adds the next minute of rows to a table, and times a call."""

    def __init__(self, session: Session, rows: str, first: int, table: str, call: str) -> None:
        self.session, self.call, self.minutes = session, call, count(first)
        self.insert = f"INSERT INTO {table} SELECT * FROM {rows} WHERE "
        self.logged: list[float] = []

    def __call__(self) -> float:
        minute = next(self.minutes)
        self.session.run(self.insert + _minutes(minute, minute + 1))
        position = self.session.value("SELECT pg_current_wal_insert_lsn()")
        start = time.perf_counter()
        self.session.run(f"CALL {self.call}")
        seconds = time.perf_counter() - start
        written = "SELECT pg_current_wal_insert_lsn() - %s"
        self.logged.append(float(self.session.value(written, position)))
        return seconds


def _refreshes(session: Session, name: str, rows: str, first: int, end: int) -> _Minutes:
    _fleet(session, name, rows, first, end)
    return _Minutes(session, rows, end, f"{name}_rows", f"{name}.refresh()")


def of_a_city(session: Session, minutes: int = 3 * 1440) -> _Minutes:
    """Makes the fleet `city` with that much history, on the table `city_rows`."""
    session.run("DROP SCHEMA IF EXISTS city CASCADE; DROP TABLE IF EXISTS city_rows")
    length = minutes + SPARE
    rows = simulate(session, f"city{minutes}", CITY, lambda seed: tracks.usual(length, STEP, seed))
    session.run(f"DELETE FROM {rows} WHERE t < {START} + id % {JOINING} * interval '1 minute'")
    return _refreshes(session, "city", rows, 0, minutes)


def anew(session: Session, source: str) -> Trial:
    """Times the first refresh of a fleet."""

    def trial() -> float:
        follow(session, "anew", source)
        seconds = statement(session, "CALL anew.refresh()")()
        session.run("DROP SCHEMA anew CASCADE")
        return seconds

    return trial


def writing(session: Session) -> Iterator[Row]:
    rows = _usual(session)
    for table in ["followed", "alone"]:
        session.run(f"CREATE TABLE {table} {TABLE}; CREATE INDEX ON {table} (id, t)")
    follow(session, "follower", "followed")

    def bulk(table: str) -> Trial:
        load = statement(session, f"INSERT INTO {table} SELECT * FROM {rows}")

        def trial() -> float:
            session.run(f"TRUNCATE {table}; CHECKPOINT")
            return load()

        return trial

    ours, theirs = medians(bulk("followed"), bulk("alone"), rounds=3)
    yield slower("Inserting 2 million rows under a fleet", ours, "without one", theirs, 1.3)
    one = "\\set id random(1, 100)\nINSERT INTO {} VALUES (:id, now(), 5, 52);"
    ours, theirs = medians(
        *(pgbench(session, one.format(table)) for table in ["followed", "alone"])
    )
    yield slower("A transaction of one row under a fleet", ours, "without one", theirs, 2)
    session.run("DROP SCHEMA follower CASCADE; DROP TABLE followed, alone")


def first_refresh(session: Session) -> Iterator[Row]:
    fleet = ensure(session)
    whole = f"""SELECT count(*) FROM (
                    SELECT trajectory_agg_lonlat(t, lon, lat,
                    trajectory_settings('vehicle')) AS traj
                    FROM {fleet}_rows GROUP BY id) AS tracks, trajectory_timeline(traj)"""
    ours, theirs = medians(anew(session, f"{fleet}_rows"), statement(session, whole), rounds=3)
    beside = "all trajectories and timelines from the table"
    yield slower("The first refresh of 2 million fixes", ours, beside, theirs, 2)
    share = size_of(session, fleet) / session.value(
        f"SELECT pg_total_relation_size('{fleet}_rows')"
    )
    yield amount("The fleet's size, with indexes", "the source's", share, "×", 0.25)


def minutes(session: Session) -> Iterator[Row]:
    rows = _usual(session)
    refresh = _refreshes(session, "minutely", rows, 0, FIXES)
    session.run("CHECKPOINT")
    (seconds,) = medians(refresh, rounds=SPARE - 1)
    work = f"A refresh after a minute of {OBJECTS} objects"
    yield amount(work, "", seconds / OBJECTS * 1e6, "µs an object")
    yield amount("Its WAL", "", float(np.median(refresh.logged)) / OBJECTS / 1e3, "kB an object")
    session.run("DROP SCHEMA minutely CASCADE; DROP TABLE minutely_rows")


def corrections(session: Session) -> Iterator[Row]:
    fixes, changed = 10**6, 100
    x, y = np.random.default_rng(1).normal(0, 3, (2, fixes))
    _fleet(session, "moored", simulate(session, "mooring", 1, lambda _: (x, y)), 0, fixes)
    assert session.value("SELECT count(*) FROM moored.timeline") == 1
    scattered = f"""SELECT {START} + minute * interval '1 minute'
                    FROM generate_series(500, {fixes}, {fixes // changed}) AS minute"""

    def correct() -> float:
        session.run(f"UPDATE moored_rows SET lat = lat + 1e-5 WHERE id = 0 AND t IN ({scattered})")
        return statement(session, "CALL moored.refresh()")()

    ours, theirs = medians(correct, anew(session, "moored_rows"), rounds=3)
    work = f"{changed} scattered corrections in a stop of a million fixes"
    yield slower(work, ours, "its first refresh", theirs, 2)
    session.run("DROP SCHEMA moored CASCADE; DROP TABLE moored_rows")


def history(session: Session) -> Iterator[Row]:
    year, week, month, few = 365 * 1440, 7 * 1440, 30 * 1440, 4
    rows = simulate(session, "years", few, lambda seed: tracks.usual(year + SPARE, STEP, seed))
    trials = [_refreshes(session, f"back{n}", rows, year - n, year) for n in (year, week)]
    long, short = medians(*trials, rounds=SPARE - 1)
    yield slower(f"That refresh for {few} objects, after a year", long, "after a week", short, 1.5)

    def parking(length: int) -> Trial:
        def track(seed: int) -> tracks.Track:
            noise = np.random.default_rng(seed).normal(0, 3, (2, length + SPARE))
            x, y = tracks.usual(week, STEP, seed)
            return np.append(x, x[-1] + 500 + noise[0]), np.append(y, y[-1] + noise[1])

        rows = simulate(session, f"parked{length}", 20, track)
        return _refreshes(session, f"stood{length}", rows, 0, week + length)

    long, short = medians(parking(month), parking(60), rounds=SPARE - 1)
    yield slower(
        "That refresh for 20 objects that have stood for a month", long, "for an hour", short, 3
    )


def partitions(session: Session) -> Iterator[Row]:
    days = 1000
    session.run(f"CREATE TABLE plain {TABLE}; CREATE TABLE daily {TABLE} PARTITION BY RANGE (t)")
    for day in range(days):
        bounds = f"FROM ({START} + '{day * 24} hours') TO ({START} + '{day * 24 + 24} hours')"
        session.run(f"CREATE TABLE daily{day} PARTITION OF daily FOR VALUES {bounds}")
    trials = []
    for table in ["daily", "plain"]:
        session.run(f"""CREATE INDEX ON {table} (id, t);
                        INSERT INTO {table} SELECT i % 4, {START} + i * interval '1 hour', 5, 52
                        FROM generate_series(0, {days * 24 - 1}) i""")
        follow(session, f"on_{table}", table)
        session.run(f"CALL on_{table}.refresh()")
        trials.append(statement(session, f"CALL on_{table}.refresh()"))
    session.run("ANALYZE pg_class, pg_inherits, pg_trigger")
    ours, theirs = medians(*trials)
    work = f"A refresh with nothing to do on {days:,} partitions"
    yield slower(work, ours, "on a plain table", theirs, 50)
    session.run("DROP SCHEMA on_daily, on_plain CASCADE")
    session.run("DROP TABLE daily, plain")
