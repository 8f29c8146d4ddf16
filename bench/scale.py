"""The long benchmark: a large fleet beside one with a tenth of its objects, at the same density."""

import argparse
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import scale_questions
import scale_running
from cluster import Cluster, Session, installations
from following import follow, size_of
from measure import Row, Trial, amount, faster, figure, heading, medians, slower, statement, timed
from scale_source import Vehicles

GROUPS = ["first", "questions", "minute", "running"]
ROUNDS = 5
# For each fix: both sources with their indexes, the sort that builds one, and the fleets.
DISK_FOR_A_FIX = 170
WAL_GIGABYTES = 4


def first_refresh(session: Session, fleet: Vehicles, sessions: int) -> tuple[float, int]:
    """Makes the fleet anew. It gives the seconds, and the peak private memory of a session."""
    session.run(f"DROP SCHEMA IF EXISTS {fleet.name} CASCADE")
    follow(session, fleet.name, fleet.table)
    session.run("CHECKPOINT")
    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        fresh = [stack.enter_context(session.cluster.connect()) for _ in range(sessions)]
        # Shared buffers are mapped from the start, so they add nothing to the peak address space.
        shared = [each.memory("VmSize") - each.memory("RssAnon") for each in fresh]
        call = f"CALL {fleet.name}.refresh()"
        seconds = timed(lambda: list(pool.map(lambda each: each.run(call), fresh)))()
        peak = max(each.memory("VmPeak") - size for each, size in zip(fresh, shared, strict=True))
    counts = f"SELECT objects, pending, fixes FROM {fleet.name}.status"
    assert session.row(counts) == (fleet.objects, 0, fleet.fixes)
    return seconds, peak


def first(session: Session, large: Vehicles, small: Vehicles) -> Iterator[Row]:
    # The later questions get the fleets that one session has made.
    seconds = {}
    for sessions, by in [(2, "two sessions"), (1, "one session")]:
        tenth, little = first_refresh(session, small, sessions)
        seconds[sessions], peak = first_refresh(session, large, sessions)
        yield slower(f"The first refresh, {by}", seconds[sessions], "a tenth", tenth, 11)
        beside = f"a tenth: {figure(little / 2**20)} MB"
        yield amount("The peak private memory of a session", beside, peak / 2**20, "MB", 256)
    yield faster("The first refresh by two sessions", seconds[2], "by one", seconds[1], 1.6)
    size, tenth = (size_of(session, fleet.name) / 2**20 for fleet in (large, small))
    yield amount(f"The size: {figure(size)} MB", f"a tenth: {figure(tenth)} MB", size / tenth, "×")
    source = session.value(f"SELECT pg_total_relation_size('{large.table}')") / 2**20
    yield amount("That size", f"the source's: {figure(source)} MB", size / source, "×", 0.25)


def minute(session: Session, large: Vehicles, small: Vehicles) -> Iterator[Row]:
    def trial(fleet: Vehicles) -> Trial:
        def next_minute() -> float:
            fleet.report(session)
            return statement(session, f"CALL {fleet.name}.refresh()")()

        return next_minute

    ours, tenth = medians(trial(large), trial(small), rounds=ROUNDS)
    yield slower("A refresh after a minute in which all report", ours, "a tenth", tenth, 12)
    pace, beside = 60 * large.objects / ours, f"a tenth: {figure(60 * small.objects / tenth)}"
    yield amount("What one session refreshes at that pace", beside, pace, "objects a minute")


def measure(session: Session, options: argparse.Namespace) -> Iterator[Row]:
    each, spare = options.fixes // options.objects, ROUNDS + 1 + options.minutes
    large = Vehicles("large", options.objects, each, spare)
    small = Vehicles("small", options.objects // 10, each, spare)
    ours, tenth = (timed(partial(fleet.load, session))() for fleet in (large, small))
    work = f"Loading {large.fixes:,} fixes of {large.objects:,} objects"
    yield slower(work, ours, "a tenth of the objects", tenth)
    if "first" in options.groups:
        yield from first(session, large, small)
    else:
        for fleet in (large, small):
            first_refresh(session, fleet, 2)
    session.run("VACUUM ANALYZE")
    if "questions" in options.groups:
        yield from scale_questions.ask(session, large, small)
    if "minute" in options.groups:
        yield from minute(session, large, small)
    if "running" in options.groups:
        # The smaller fleet gets through several chunks of each object in the time.
        yield from scale_running.run(session, small, options.minutes)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench-scale ARGS=", description=__doc__)
    parser.add_argument("objects", type=int, nargs="?", default=10_000)
    parser.add_argument("fixes", type=int, nargs="?", help="in all; by default 10,000 an object")
    parser.add_argument(
        "--minutes",
        type=int,
        default=480,
        help="for 'running'; with fewer, a part may lack a vacuum",
    )
    parser.add_argument("--groups", nargs="+", choices=GROUPS, default=GROUPS)
    options = parser.parse_args()
    options.fixes = options.fixes or 10_000 * options.objects
    if options.objects < 10 or options.fixes < 100 * options.objects or options.minutes < 3:
        parser.error("it takes at least 10 objects, 100 fixes for each, and 3 minutes")
    scratch = os.environ["HOTSPOT_SCRATCH"]
    needed = DISK_FOR_A_FIX * options.fixes / 2**30 + 1.5 * WAL_GIGABYTES
    if (free := shutil.disk_usage(scratch).free / 2**30) < needed:
        sys.exit(
            f"this size needs {needed:,.0f} GB of disk, and {scratch} has {free:,.0f} GB free;"
            " set TMPDIR to another place, or give a smaller size"
        )
    with Cluster(installations()[0]) as cluster:
        cluster.create().start(
            shared_buffers="4GB",
            max_wal_size=f"{WAL_GIGABYTES}GB",
            max_parallel_workers_per_gather=0,
        )
        with cluster.connect() as session:
            session.run("CREATE EXTENSION hotspot_postgis CASCADE")
            print(heading(session), flush=True)
            for row in measure(session, options):
                print(row, flush=True)


if __name__ == "__main__":
    main()
