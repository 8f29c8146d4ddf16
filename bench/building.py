"""Building, and the memory that statements take."""

from collections.abc import Iterator

import numpy as np

import tracks
from cluster import Session
from measure import Row, amount, medians, slower, statement
from tracks import SIDE, START

# Seconds between a taxi's fixes.
TAXI_STEP = 15
VEHICLE = "trajectory_agg_lonlat(t, lon, lat, trajectory_settings('vehicle'))"


def _taxi(count: int) -> tracks.Track:
    """Town traffic that never parks, with 3 m of noise. A fifth of the steps are halts."""
    random = np.random.default_rng(1)
    speed = random.uniform(2, 16, count) * (random.random(count) > 0.2)
    heading = np.cumsum(random.normal(0, 0.5, count))
    x, y = (
        np.cumsum(speed * TAXI_STEP * f(heading)) + random.normal(0, 3, count)
        for f in (np.cos, np.sin)
    )
    return x, y


def taxi(session: Session) -> str:
    """The table of a million fixes of a moving vehicle."""
    return tracks.ensure(session, "taxi", lambda: _taxi(10**6), TAXI_STEP)


def build(table: str, call: str = f"trajectory_agg(t, x, y, {SIDE})") -> str:
    return f"SELECT pg_column_size({call}) FROM {table}"


def speed(session: Session) -> Iterator[Row]:
    million = tracks.of_size(session, 6)
    exact = statement(session, build(million))
    for name, table, call, x, y in [
        ("planar", million, f"trajectory_agg(t, x, y, {SIDE})", "x", "y"),
        ("lon/lat", million, f"trajectory_agg_lonlat(t, lon, lat, {SIDE})", "lon", "lat"),
        ("a moving taxi with a preset", taxi(session), VEHICLE, "lon", "lat"),
    ]:
        arrays = ", ".join(f"pg_column_size(array_agg({column}))" for column in ("t", x, y))
        ours, floor = medians(
            statement(session, build(table, call)),
            statement(session, f"SELECT {arrays} FROM {table}"),
        )
        yield slower(f"Build from 10⁶ ordered rows, {name}", ours, "`array_agg`", floor, 1.3)

    session.run(f"CREATE TABLE shuffled AS SELECT * FROM {million} ORDER BY md5(t::text)")
    session.run("VACUUM (FREEZE, ANALYZE) shuffled")
    paper = build(million, f"trajectory_agg(t, x, y, 'side={SIDE}; method=approximate')")
    ordered, shuffled, approximate = medians(
        exact, statement(session, build("shuffled")), statement(session, paper)
    )
    yield slower("Build from shuffled rows", shuffled, "ordered", ordered)
    yield slower("Build, approximate method", approximate, "exact", ordered)

    large = build(tracks.of_size(session, 7))
    with session.cluster.connect() as two_cores:
        two_cores.run("SET max_parallel_workers_per_gather = 1")
        assert "Workers Launched: 1" in str(two_cores.rows(f"EXPLAIN ANALYZE {large}"))
        small, alone, parallel = medians(
            exact, statement(session, large), statement(two_cores, large), rounds=5
        )
    yield slower("Build time for each fix at 10⁷", alone / 1e7, "at 10⁶", small / 1e6, 1.3)
    yield slower("Build of 10⁷ rows on two cores", parallel, "on one", alone, 1)


def growth(session: Session, warm_up: str, sql: str) -> int:
    """The bytes by which `sql` raises the peak memory of a fresh backend.
    `warm_up` maps the shared buffers that it reads, so that they do not count."""
    with session.cluster.connect() as fresh:
        fresh.run("LOAD 'hotspot'")
        fresh.run(warm_up)
        before = fresh.memory("VmRSS")
        fresh.run(sql)
        return fresh.memory("VmHWM") - before


def memory(session: Session) -> Iterator[Row]:
    for power, size in [(6, "10⁶"), (7, "10⁷")]:
        table = tracks.of_size(session, power)
        scan = f"SELECT count(*) FROM {table}"
        for method in ["exact", "approximate"]:
            call = f"trajectory_agg_lonlat(t, lon, lat, 'side={SIDE}; method={method}')"
            peak = growth(session, scan, build(table, call)) / 10**power
            yield amount(f"Peak memory of an {method} build of {size}", "", peak, "bytes a fix", 80)

    track = tracks.of_size(session, 6) + "_track"
    read = f"SELECT trajectory_check(traj) FROM {track}"
    peak = growth(session, read, f"SELECT hotspot_total(traj) FROM {track}") / 1e6
    yield amount("Peak memory of `hotspot_total` on 10⁶", "", peak, "bytes a fix", 100)

    def calls(count: int) -> float:
        start = f"{START} + i::bigint * 7919 % 999000 * interval '1 second'"
        sql = (
            f"SELECT count(hotspot(traj, {start}, {start} + interval '10 minutes'))"
            f" FROM {track}, (SELECT generate_series(1, {count}) AS i) AS calls"
        )
        return growth(session, read, sql) / 2**20

    beside = f"after 10⁵ calls: {calls(100_000):.1f} MB"
    yield amount("Memory after 10⁶ calls in one statement", beside, calls(1_000_000), "MB")

    session.run(
        f"CREATE TABLE interleaved AS SELECT i % 100000 AS id, {START} + i * interval '1 s' AS t,"
        " i * 0.01::float8 AS x, 1000::float8 AS y FROM generate_series(0, 4999999) i"
    )
    session.run("VACUUM (FREEZE, ANALYZE) interleaved")
    groups = f"SELECT count(*), sum(size) FROM ({build('interleaved')} GROUP BY id) AS each (size)"
    peak = growth(session, "SELECT count(*) FROM interleaved", groups) / 2**20
    yield amount("`GROUP BY` over 100,000 interleaved objects", "`work_mem`: 4 MB", peak, "MB")

    session.run(
        f"CREATE TABLE large_groups AS SELECT i % 100 AS id, {START} + i * interval '1 s' AS t,"
        " i * 0.01::float8 AS x, 1000::float8 AS y FROM generate_series(0, 3999999) i"
    )
    session.run("VACUUM (FREEZE, ANALYZE) large_groups")
    groups = groups.replace("interleaved", "large_groups")
    for plan, setting in [("hashed", "enable_sort"), ("sorted", "enable_hashagg")]:
        warm_up = f"SET {setting} = off; SELECT count(*) FROM large_groups"
        work = f"`GROUP BY` over 100 interleaved objects of 40,000 fixes, {plan}"
        yield amount(work, "`work_mem`: 4 MB", growth(session, warm_up, groups) / 2**20, "MB")
