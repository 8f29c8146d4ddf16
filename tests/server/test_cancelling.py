"""A call stops soon after a cancel, wherever in its work it is."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import psycopg
import pytest

from cluster import Session
from samples import CALLS, LANES, WHOLE, walk

WORK = [
    *(call.format(**WHOLE) for call in CALLS),
    "hotspot(traj, side => 0.001)",
    "(SELECT hotspot_agg(chunk) FROM unnest(ARRAY[traj, traj]) chunk)",
    "trajectory_merge_agg(traj)",
    "traj || traj",
    "trajectory_reindex(traj, 1)",
    "trajectory_reindex(traj, 1, method => 'approximate')",
    "trajectory_despike(traj, 1)",
    "trajectory_stops(traj, min_duration => '1 s')",
    "trajectory_places(traj, min_duration => '1 s')",
    "(SELECT hotspot_place_rank(i, 0, 0, '1 h', 9) OVER () FROM generate_series(1, 3e5) i LIMIT 1)",
    "traj::text",
    "written::trajectory",
    "trajectory_from_mfjson(document, 'SIDE=20')",
]
# The shares of a call's work after which it is cancelled.
EARLY, LATE = 0.1, 0.7


def cpu_seconds(db: Session) -> float:
    """The backend's own clock, which other work on the machine does not advance."""
    return time.clock_gettime(~db.connection.info.backend_pid << 3 | 2)


def run(db: Session, call: str, cancel_after: float | None = None) -> tuple[float, bool]:
    """The seconds from the start or the cancel to the end, and whether the call was cut short.

    PostgreSQL raises 57014 after the call anyway, so that proves nothing. But it takes the
    lock first, if the call returned, and an error does not undo that."""
    sql = f"""SELECT pg_advisory_lock(coalesce(pg_column_size(r), 0))
              FROM (SELECT {call} AS r FROM tracks LIMIT 1) AS called"""
    with ThreadPoolExecutor(1) as pool:
        start = cpu_seconds(db)
        running = pool.submit(db.run, sql)
        if cancel_after is not None:
            while not running.done() and cpu_seconds(db) < start + cancel_after:
                time.sleep(0.0005)
            os.kill(db.connection.info.backend_pid, signal.SIGINT)
            start = cpu_seconds(db)
        error = running.exception()
    seconds = cpu_seconds(db) - start
    assert error is None or isinstance(error, psycopg.errors.QueryCanceled), call
    locks = db.rows("SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()")
    db.run("SELECT pg_advisory_unlock_all()")
    return seconds, not locks


def assert_stops_soon(db: Session, call: str, share: float, whole: float) -> None:
    """Every try must end within half of the work that is left after the later cancel, so a call
    that does not look for one fails. The 10 ms are for freeing memory and reporting the error.

    A busy machine may send the cancel as the call ends. Only then is there another try."""
    for _ in range(8):
        after, was_cut = run(db, call, share * whole)
        print(f"{call}: cancelled at {share} of {whole:.3f} s, ran {after:.3f} s more, {was_cut=}")
        assert after < 0.01 + (1 - LATE) / 2 * whole, (call, share)
        if was_cut:
            return
        whole, _ = run(db, call)
    pytest.fail(f"no cancel reached {call} before its end")


@pytest.mark.own_server
def test_every_long_call_notices_a_cancel_early_and_late_in_its_work(db: Session) -> None:
    db.run(f"""
        CREATE TABLE tracks (traj trajectory, written text, document jsonb);
        ALTER TABLE tracks ALTER written SET STORAGE external, ALTER document SET STORAGE external;
        INSERT INTO tracks SELECT traj, traj::text, trajectory_mfjson(traj)
        FROM (SELECT trajectory_agg(t, x, y, 20) traj FROM ({walk(500_000)}) w) AS built""")
    long = {call: whole for call in WORK if (whole := run(db, call)[0]) > 0.05}
    assert len(long) >= 5
    for (call, whole), share in product(long.items(), [EARLY, LATE]):
        assert_stops_soon(db, call, share, whole)
    assert db.value("SELECT trajectory_check(traj) FROM tracks")


def test_calls_that_would_never_end_stop_on_statement_timeout(db: Session) -> None:
    endless = "'SIDE=1e-9;[POINT(0 0)@2000-01-01, POINT(1 1)@200000-01-01]'"
    for call in [
        f"hotspots({endless}, min_duration => '1 microsecond')",
        f"hotspot_by_period({endless}, 'hour')",
        f"hotspot_total({LANES})",
    ]:
        error = db.error(f"SET LOCAL statement_timeout = '50ms'; SELECT {call} IS NULL")
        assert error.sqlstate == "57014", call
