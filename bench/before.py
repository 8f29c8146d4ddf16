"""Today's library beside release 0.3.0. Each has a fresh server with the same rows."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median

import asking
import building
import following
import tracks
from building import VEHICLE, build
from cluster import Cluster, Session, installations
from measure import Row, Trial, figure, medians, pgbench, slower, statement
from tracks import SIDE, START

EARLIER = "0.3.0"
MOST = 1.1
SMALL_FIXES = 160
LONLAT = f"trajectory_agg_lonlat(t, lon, lat, {SIDE})"
APPROXIMATE = (
    f"trajectory_agg(t, x, y, trajectory_settings(side => {SIDE}, method => 'approximate'))"
)

# Makes the same trial on either server.
Work = Callable[[Session], Trial]


def _beside_earlier(rows: Callable[[Session, Session], Iterator[Row]]) -> Iterator[Row]:
    """`scripts/bench` stages the earlier release, and names its programs in HOTSPOT_EARLIER."""
    if not (earlier := os.environ.get("HOTSPOT_EARLIER")):
        print(f"Skipped before: building {EARLIER} needs a full clone", file=sys.stderr)
        return
    with ExitStack() as stack:
        new, old = (_serve(stack, programs) for programs in (installations()[0], Path(earlier)))
        assert old.value("SELECT extversion FROM pg_extension WHERE extname = 'hotspot'") == EARLIER
        yield from rows(new, old)


def values(_: Session) -> Iterator[Row]:
    return _beside_earlier(_values)


def fleets(_: Session) -> Iterator[Row]:
    return _beside_earlier(_fleets)


def _values(new: Session, old: Session) -> Iterator[Row]:
    for session in (new, old):
        _store_values(session)
    for name, work, most in _timings():
        ours, theirs = medians(work(new), work(old))
        yield slower(name, ours, EARLIER, theirs, most)
    for name, measure in _amounts():
        yield _bytes(f"{name}, bytes a fix", measure(new), measure(old), MOST)


def _fleets(new: Session, old: Session) -> Iterator[Row]:
    both = (new, old)
    minutes = [following.of_a_city(session, following.FIXES) for session in both]
    ours, theirs = medians(*(following.anew(session, "city_rows") for session in both), rounds=3)
    yield slower(f"The first refresh of {following.CITY} objects", ours, EARLIER, theirs, 0.5)
    ours, theirs = medians(*minutes, rounds=following.SPARE - 1)
    yield slower("Their refresh after a minute", ours, EARLIER, theirs, 0.33)
    ours, theirs = (median(trial.logged) / following.CITY for trial in minutes)
    yield _bytes("Its WAL, bytes an object", ours, theirs, 0.5)
    for question in following.QUESTIONS:
        ours, theirs = medians(*(statement(it, f"SELECT FROM city.{question}") for it in both))
        yield slower(f"`{question.partition('(')[0]}`", ours, EARLIER, theirs, MOST)


def _bytes(work: str, ours: float, theirs: float, most: float) -> Row:
    target = f"≤ {most}×" + ("" if ours <= most * theirs else ", **missed**")
    ratio = f"{figure(ours / theirs)}×"
    return Row(f"{work}: {figure(ours)}", f"{EARLIER}: {figure(theirs)}", ratio, target)


def _serve(stack: ExitStack, programs: Path) -> Session:
    cluster = stack.enter_context(Cluster(programs)).create()
    cluster.start(shared_buffers="1GB", max_parallel_workers_per_gather=0, autovacuum="off")
    session = stack.enter_context(cluster.connect())
    session.run("CREATE EXTENSION hotspot")
    return session


def _store_values(session: Session) -> None:
    usual, taxi = tracks.of_size(session, 6), building.taxi(session)
    session.run(f"""
        CREATE TABLE shuffled AS SELECT * FROM {usual} ORDER BY md5(t::text);
        CREATE TABLE paper AS SELECT {APPROXIMATE} AS traj FROM {usual};
        CREATE TABLE waits AS SELECT {VEHICLE} AS traj FROM {usual};
        CREATE TABLE days AS SELECT {LONLAT} AS traj FROM {usual} GROUP BY t::date;
        CREATE TABLE weeks AS SELECT {LONLAT} AS traj
            FROM (SELECT i / 40320 AS id, {START} + i % 40320 * interval '15 s' AS t, lon, lat
                  FROM {usual}, CAST(extract(epoch FROM t - {START}) AS integer) AS i) AS fixes
            GROUP BY id;
        CREATE TABLE small AS SELECT {VEHICLE} AS traj FROM {taxi}
            GROUP BY extract(epoch FROM t)::bigint / {SMALL_FIXES * building.TAXI_STEP}
            ORDER BY min(t)""")
    session.run("VACUUM (FREEZE, ANALYZE)")
    toasted = "SELECT pg_relation_size(reltoastrelid) FROM pg_class WHERE relname = 'small'"
    assert session.value(toasted) == 0


def _sql(sql: str, times: int = 1, items: int = 1) -> Work:
    """A short statement runs several `times` in each round."""
    return partial(statement, sql=";".join([sql] * times), per=times * items)


def _windows(track: str, kind: str) -> Work:
    return lambda session: asking.many(session, track, asking.window_table(session, 10**6, kind))


def _timings() -> Iterator[tuple[str, Work, float]]:
    for name, call, most in [
        ("`hotspot_agg`", "hotspot_agg(traj)", MOST),
        ("`hotspot`", "count(hotspot(traj))", MOST),
        ("`trajectory_span`", "count(trajectory_span(traj))", MOST),
    ]:
        each = _sql(f"SELECT {call} FROM small", 3, 10**6 // SMALL_FIXES)
        yield f"Opening a value of {SMALL_FIXES} fixes for {name}", each, most

    for name, sql in [
        ("planar", build("usual6")),
        ("lon/lat", build("usual6", LONLAT)),
        ("a moving taxi with a preset", build("taxi", VEHICLE)),
        ("shuffled rows", build("shuffled")),
        ("approximate method", build("usual6", APPROXIMATE)),
    ]:
        yield f"Build of 10⁶, {name}", _sql(sql), MOST

    anywhere, short = asking.KINDS
    yield f"A window among many, {anywhere}", _windows("usual6_track", anywhere), MOST
    yield f"A window among many, {short}", _windows("usual6_track", short), MOST
    yield "The same, approximate method", _windows("paper", short), MOST
    yield "The same, lon/lat with a preset", _windows("waits", short), MOST
    for mode in ["simple", "prepared"]:
        one = partial(pgbench, script=asking.one_window(6), mode=mode)
        yield f"One window in a {mode} statement", one, MOST

    day = "'2000-01-04 00:00+00', '2000-01-05 00:00+00'"
    for name, query, times in [
        ("One day on each of 25 tracks", f"count(hotspot(traj, {day})) FROM weeks", 50),
        ("Half the built side", f"hotspot(traj, side => {SIDE / 2}) FROM usual6_track", 50),
        ("`hotspot_agg` on 12 daily chunks", "hotspot_agg(traj) FROM days", 50),
        ("Merging them", "pg_column_size(trajectory_merge_agg(traj)) FROM days", 1),
        ("`hotspot_total`", "hotspot_total(traj) FROM usual6_track", 10),
        ("All stays of 5 minutes", "count(*) FROM usual6_track, hotspots(traj)", 5),
        ("All fixes as rows", "count(*) FROM usual6_track, trajectory_points(traj)", 1),
    ]:
        yield name, _sql(f"SELECT {query}", times), MOST


def _amounts() -> Iterator[tuple[str, Callable[[Session], float]]]:
    def size(sql: str, session: Session) -> float:
        return float(session.value(sql)) / 1e6

    def memory(table: str, sql: str, session: Session) -> float:
        return building.growth(session, f"SELECT count(*) FROM {table}", sql) / 1e6

    for name, table, call in [
        ("lon/lat", "usual6", LONLAT),
        ("a moving taxi with a preset", "taxi", VEHICLE),
        ("approximate method", "usual6", APPROXIMATE),
    ]:
        yield f"Stored size, {name}", partial(size, build(table, call))
        yield f"Peak memory of a build, {name}", partial(memory, table, build(table, call))
