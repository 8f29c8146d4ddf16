"""Many minutes in a row beside a writer and a reader, with autovacuum at its defaults.

A simulated minute takes under a second, while autovacuum still looks once in a real minute. So
far more dead rows pile up between two vacuums than on a real server.
"""

import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from threading import Event

from cluster import Cluster, Session
from following import size_of
from measure import Row, amount, duration, slower, statement
from scale_questions import OF_ONE_OBJECT, OF_ONE_PLACE, statements
from scale_source import Vehicles
from tracks import START

SECONDS_FOR_A_MINUTE = 0.75
STATEMENTS_IN_A_MINUTE = 20
BETWEEN_QUESTIONS = 0.02
# It starts without a dead row, so the first part only leads up to the two that are compared.
PARTS = ["first", "second", "last"]


def _read(cluster: Cluster, fleet: Vehicles, is_over: Event) -> None:
    questions = [*OF_ONE_PLACE.values(), OF_ONE_OBJECT["`timeline` of a day"], "latest"]
    texts = cycle(zip(*(statements(fleet, question, 100) for question in questions), strict=True))
    with cluster.connect() as reader:
        while not is_over.wait(BETWEEN_QUESTIONS * len(questions)):
            for text in next(texts):
                reader.run(text)


def _write(writer: Session, fleet: Vehicles) -> None:
    """The next minute, a correction of a fix of an hour ago, and the deletion of another."""
    fleet.report(writer, STATEMENTS_IN_A_MINUTE)
    old = f"t BETWEEN {START} + '{fleet.minutes - 60} min' AND {START} + '{fleet.minutes - 59} min'"
    corrected, deleted = (fleet.minutes * prime % fleet.objects for prime in (7, 11))
    writer.run(f"UPDATE {fleet.table} SET lat = lat + 0.001 WHERE id = {corrected} AND {old}")
    writer.run(f"DELETE FROM {fleet.table} WHERE id = {deleted} AND {old}")


def run(session: Session, fleet: Vehicles, minutes: int) -> Iterator[Row]:
    name, is_over = fleet.name, Event()
    refresh = statement(session, f"CALL {name}.refresh()")
    fixes = f"SELECT fixes FROM {name}.status"
    vacuums = f"SELECT pg_stat_get_autovacuum_count('{name}.chunks'::regclass)"
    bytes_a_fix = size_of(session, name) / session.value(fixes)
    times, excesses = [], []
    with ThreadPoolExecutor() as pool, session.cluster.connect() as writer:
        reading = pool.submit(_read, session.cluster, fleet, is_over)
        try:
            for part in PARTS:
                seconds, vacuums_before = [], session.value(vacuums)
                for _ in range(minutes // len(PARTS)):
                    end = time.monotonic() + SECONDS_FOR_A_MINUTE
                    writing = pool.submit(_write, writer, fleet)
                    seconds.append(refresh())
                    writing.result()
                    time.sleep(max(0, end - time.monotonic()))
                times.append(statistics.mean(seconds))
                excesses.append(size_of(session, name) - bytes_a_fix * session.value(fixes))
                work = f"The {part} {len(seconds)} minutes of {fleet.objects:,} objects"
                count = session.value(vacuums) - vacuums_before
                beside = f"a refresh: {duration(times[-1])}; vacuums of the chunks: {count}"
                yield amount(work, beside, excesses[-1] / 2**20, "MB more than a new fleet")
        finally:
            is_over.set()
        reading.result()
    refresh()
    assert session.rows(f"SELECT * FROM {name}.verify('-infinity', 'infinity')") == []
    yield slower("A refresh in the last part", times[-1], "in the second", times[-2], 1.2)
    # Bloat that grew steadily would give 1.5.
    yield amount(
        "That excess at the end", "before the last part", excesses[2] / excesses[1], "×", 1.2
    )
