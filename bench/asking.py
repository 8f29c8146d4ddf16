"""Queries on stored trajectories."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import tracks
from building import build
from cluster import Session
from measure import Row, Trial, amount, faster, medians, pgbench, slower, statement
from tracks import SIDE, START

WINDOWS = 200_000
# How the ends of a window are drawn, as shares of the track, from u and v in [0, 1).
KINDS = {
    "any two times": ("least(u, v)", "greatest(u, v)"),
    "1 minute to 1 day": ("u", "u + 60 * 1440 ^ v / {seconds}"),
}


def window_table(session: Session, seconds: int, kind: str) -> str:
    name = f"windows_{seconds}_{list(KINDS).index(kind)}"
    t0, t1 = (end.format(seconds=seconds) for end in KINDS[kind])
    session.run("SELECT setseed(0.5)")
    session.run(
        f"CREATE TABLE IF NOT EXISTS {name} AS"
        f" SELECT {START} + ({t0}) * {seconds} * interval '1 s' AS t0,"
        f" {START} + ({t1}) * {seconds} * interval '1 s' AS t1,"
        f" {START} + floor(u * {seconds}) * interval '1 s' AS fix"
        f" FROM (SELECT random() u, random() v FROM generate_series(1, {WINDOWS})) AS draws"
    )
    session.run(f"VACUUM (FREEZE, ANALYZE) {name}")
    return name


def many(session: Session, track: str, windows: str) -> Trial:
    return statement(
        session, f"SELECT count(hotspot(traj, t0, t1)) FROM {track}, {windows}", WINDOWS
    )


def single(seconds: int, query: str) -> str:
    """A pgbench script with a window between any two times."""
    times = {name: f"{START} + :{name} * interval '1 s'" for name in ("t0", "t1", "a")}
    return (
        f"\\set a random(0, {seconds - 1})\n\\set b random(0, {seconds - 1})\n"
        f"\\set t0 least(:a, :b)\n\\set t1 greatest(:a, :b)\n{query.format(**times)};"
    )


def one_window(power: int) -> str:
    return single(10**power, f"SELECT hotspot(traj, {{t0}}, {{t1}}) FROM usual{power}_track")


def windows(session: Session) -> Iterator[Row]:
    million = tracks.of_size(session, 6)
    session.run(f"CREATE INDEX ON {million} (t)")
    session.run(
        "CREATE TABLE paper AS"
        f" SELECT trajectory_reindex(traj, method => 'approximate') AS traj FROM {million}_track"
    )
    for kind in KINDS:
        table = window_table(session, 10**6, kind)
        lookups = f"SELECT count((SELECT x FROM {million} WHERE t = fix)) FROM {table}"
        ours, floor, paper = medians(
            many(session, f"{million}_track", table),
            statement(session, lookups, WINDOWS),
            many(session, "paper", table),
        )
        yield slower(f"A window among many on 10⁶, {kind}", ours, "a b-tree lookup", floor, 1)
        yield slower("The same, approximate method", paper, "exact", ours, 4)

    lookup = single(10**6, f"SELECT x, y FROM {million} WHERE t = {{a}}")
    for mode, most in [("simple", 4), ("prepared", 1.5)]:
        ours, floor = medians(pgbench(session, one_window(6), mode), pgbench(session, lookup, mode))
        yield slower(f"One window in a {mode} statement", ours, "one b-tree lookup", floor, most)
    (interval,) = medians(pgbench(session, one_window(6), "prepared", clients=2))
    yield amount("`pgbench`, two clients, prepared", "", 1 / interval, "queries a second")


def scaling(session: Session) -> Iterator[Row]:
    for power in (4, 5, 7):
        tracks.of_size(session, power)
    tiny, small, large = medians(*(pgbench(session, one_window(power)) for power in (4, 5, 7)))
    yield slower("One window in a statement, on 10⁵ fixes", small, "on 10⁴", tiny)
    yield slower("One window in a statement, on 10⁷ fixes", large, "on 10⁵", small, 2)
    for kind in KINDS:
        small, large = medians(
            *(many(session, f"usual{p}_track", window_table(session, 10**p, kind)) for p in (5, 7)),
            rounds=3,
        )
        yield slower(f"A window among many on 10⁷, {kind}", large, "on 10⁵", small, 3)


def fleet(session: Session) -> Iterator[Row]:
    tracks.create(session, "fleet")
    for device in range(100):
        tracks.append(session, "fleet", tracks.usual(7 * 8640, 10, device), 10, device)
    session.run("CREATE INDEX ON fleet (id, t)")
    session.run(
        f"CREATE TABLE fleet_track AS SELECT id, trajectory_agg_lonlat(t, lon, lat, {SIDE}) AS traj"
        " FROM fleet GROUP BY id"
    )
    session.run("VACUUM (FREEZE, ANALYZE) fleet, fleet_track")
    t0, t1 = "'2000-01-04 00:00+00'", "'2000-01-05 00:00+00'"
    reading = (
        "SELECT sum(rows) FROM fleet_track, LATERAL (SELECT count(lon + lat) AS rows FROM fleet"
        f" WHERE id = fleet_track.id AND t BETWEEN {t0} AND {t1}) AS day"
    )
    ours, floor = medians(
        statement(session, f"SELECT count(hotspot(traj, {t0}, {t1})) FROM fleet_track"),
        statement(session, reading),
        rounds=15,
    )
    yield faster("One day on each of 100 tracks", ours, "reading those rows by b-tree", floor, 20)


def reports(session: Session) -> Iterator[Row]:
    million = tracks.of_size(session, 6)
    track = f"{million}_track"
    built, stays, total = medians(
        statement(session, build(million)),
        statement(session, f"SELECT count(*) FROM {track}, hotspots(traj)"),
        statement(session, f"SELECT hotspot_total(traj) FROM {track}"),
    )
    yield slower("All stays of 5 minutes on 10⁶", stays, "one build", built, 1)
    yield slower("`hotspot_total` on 10⁶", total, "one build", built, 3)
    for side, most in [(250, 0.1), (50, 0.1), (5, 1)]:
        ours, rebuilt = medians(*other_side(session, track, side))
        yield slower(f"Side {side} on a track built with {SIDE}", ours, "a reindex", rebuilt, most)

    tracks.ensure(session, "month", lambda: tracks.usual(30 * 86400))
    session.run(
        f"CREATE TABLE chunks AS SELECT trajectory_agg(t, x, y, {SIDE}) AS traj"
        " FROM month GROUP BY t::date"
    )
    ours, merged = medians(
        statement(session, "SELECT hotspot_agg(traj) FROM chunks"),
        statement(session, "SELECT hotspot(trajectory_merge_agg(traj)) FROM chunks"),
    )
    yield faster("`hotspot_agg` on 30 chunks of 86,400", ours, "merging first", merged, 20)


def overlaps(session: Session) -> Iterator[Row]:
    """Chunks that share their border fix, with the first of them once and twice."""
    session.run(
        f"CREATE TABLE bordering AS SELECT k, trajectory_agg({START} + i * interval '10 s',"
        f" 3000 * sin(i * 0.013), 3000 * cos(i * 0.017), {SIDE}) AS traj"
        " FROM generate_series(0, 4999) k, generate_series(200 * k, 200 * k + 200) i GROUP BY k"
    )
    session.run("CREATE TABLE repeated AS TABLE bordering")
    session.run("INSERT INTO repeated SELECT * FROM bordering WHERE k = 0")
    hour = f", {START} + interval '100 days', {START} + interval '100 days 1 hour'"
    for name, window in [("one hour", hour), ("all time", "")]:
        ours, clean = medians(
            *(
                statement(session, f"SELECT hotspot_agg(traj{window}) FROM {table}")
                for table in ("repeated", "bordering")
            )
        )
        work = f"`hotspot_agg` for {name} on 5,000 chunks, one of them twice"
        yield slower(work, ours, "none twice", clean, 1.2)


def other_side(session: Session, track: str, side: int) -> tuple[Trial, Trial]:
    return (
        statement(session, f"SELECT hotspot(traj, side => {side}) FROM {track}"),
        statement(session, build(track, f"trajectory_reindex(traj, {side})")),
    )


def bad_cases(session: Session) -> Iterator[Row]:
    usual = tracks.of_size(session, 6)
    table = window_table(session, 10**6, "1 minute to 1 day")
    for name, position in tracks.BAD.items():
        bad = tracks.ensure(session, name.replace(" ", "_"), partial(position, np.arange(1e6)))
        total, built, usual_built, asked, usual_asked = medians(
            statement(session, f"SELECT hotspot_total(traj) FROM {bad}_track"),
            *(statement(session, build(rows)) for rows in (bad, usual)),
            *(many(session, f"{rows}_track", table) for rows in (bad, usual)),
            rounds=3,
        )
        yield slower(f"Build, {name}", built, "the usual track", usual_built, 3)
        yield slower(f"A window, {name}", asked, "the usual track", usual_asked, 3)
        ours, rebuilt = medians(*other_side(session, f"{bad}_track", 250), rounds=15)
        yield slower(f"Side 250, {name}", ours, "a reindex", rebuilt, 1)
        yield slower(f"`hotspot_total`, {name}", total, "one build", built, 3)


def ferry(session: Session) -> Iterator[Row]:
    """10,000 crossings of 200 km, with fixes in port only."""
    session.run("SELECT setseed(0.5)")
    session.run(
        f"""
        CREATE TABLE ferry AS
        SELECT trajectory_agg_lonlat({START} + i * interval '6 h',
                   CASE i %% 2 WHEN 0 THEN 4.12 ELSE 1.26 END + random() * 0.002,
                   CASE i %% 2 WHEN 0 THEN 51.97 ELSE 51.94 END + random() * 0.002, {SIDE}) AS traj
        FROM generate_series(1, %s) i""",
        10_000,
    )
    usual = tracks.of_size(session, 6)
    ours, floor = medians(
        *(
            statement(session, f"SELECT hotspot_total(traj) FROM {t}")
            for t in ("ferry", f"{usual}_track")
        )
    )
    yield slower("`hotspot_total`, a ferry's 10,000 crossings", ours, "the usual track", floor)


def silences(session: Session) -> Iterator[Row]:
    """The vehicle's min_speed gives a wait to most edges of the usual track's rests and strolls."""
    million = tracks.of_size(session, 6)
    table = window_table(session, 10**6, "1 minute to 1 day")
    for name, call in [
        ("planar", "trajectory_agg(t, x, y"),
        ("lon/lat", "trajectory_agg_lonlat(t, lon, lat"),
    ]:
        calls = [
            f"{call}, trajectory_settings(side => {SIDE}, min_speed => {v}))" for v in (5, "NULL")
        ]
        for stored, each in zip(("waits", "plain"), calls, strict=True):
            session.run(f"DROP TABLE IF EXISTS {stored}")
            session.run(f"CREATE TABLE {stored} AS SELECT {each} AS traj FROM {million}")
        built, plain_built, asked, plain_asked = medians(
            *(statement(session, build(million, each)) for each in calls),
            *(many(session, stored, table) for stored in ("waits", "plain")),
        )
        yield slower(f"Build with `min_speed`, {name}", built, "without", plain_built, 1.2)
        yield slower(f"A window with `min_speed`, {name}", asked, "without", plain_asked, 1.2)
