"""Timing side by side, and the table of results."""

import os
import platform
import re
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cluster import Session

# Does its work once, and returns the seconds that it took.
Trial = Callable[[], float]
ROUNDS = 7
# The share of its objects that the large scene has. `--size` sets it.
SIZE = 1.0
# `beside` takes as many rounds as fit in about this many seconds.
PATIENCE = 0.2


def timed(work: Callable[[], object], per: int = 1) -> Trial:
    def trial() -> float:
        start = time.perf_counter()
        work()
        return (time.perf_counter() - start) / per

    return trial


def statement(session: Session, sql: str, per: int = 1) -> Trial:
    return timed(lambda: session.run(sql), per)


def pgbench(session: Session, script: str, mode: str = "simple", clients: int = 1) -> Trial:
    """The seconds between two finished runs of a script."""

    def trial() -> float:
        options = ["-n", "-f-", "-t3000", "--random-seed=1", f"-M{mode}", f"-c{clients}"]
        report = session.cluster.client("pgbench", *options, session.database, input=script)
        return 1 / float(re.findall(r"tps = ([\d.]+)", report)[0])

    return trial


def medians(*trials: Trial, rounds: int = ROUNDS) -> list[float]:
    """Runs the trials in turn, after one round that warms up."""
    times = [[trial() for trial in trials] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{figure(seconds * scale)} {unit}"


def heading(session: Session) -> str:
    """The server, the machine and the head of the table."""
    model = Path("/proc/cpuinfo").read_text().partition("model name")[2].split("\n")[0]
    return (
        f"PostgreSQL {session.value('SHOW server_version')}, {os.cpu_count()} cores,\n"
        f"{model.strip(chr(9) + ': ') or platform.machine()}\n\n"
        "| Work | Beside | Result | Target |\n| --- | --- | --- | --- |"
    )


@dataclass
class Row:
    work: str
    beside: str
    result: str
    target: str = ""
    # How many times as long the work takes as what it is beside.
    ratio: float = 0

    def __str__(self) -> str:
        return f"| {self.work} | {self.beside} | {self.result} | {self.target} |"


def _target(text: str, holds: bool) -> str:
    return text if holds else f"{text}, **missed**"


def slower(work: str, ours: float, beside: str, theirs: float, most: float | None = None) -> Row:
    ratio = ours / theirs
    target = "" if most is None else _target(f"≤ {most}×", ratio <= most)
    sides = f"{work}: {duration(ours)}", f"{beside}: {duration(theirs)}"
    return Row(*sides, f"{figure(ratio)}×", target, ratio)


def beside(
    session: Session, work: str, sql: str, floor: str, other: str, most: float | None = None
) -> Row:
    """Two statements. If they are slow, their first run is the only one."""
    trials = statement(session, sql), statement(session, other)
    ours, theirs = (trial() for trial in trials)
    if ours + theirs < 5 * PATIENCE:
        rounds = range(min(1 + int(PATIENCE / (ours + theirs)), 25))
        times = [[trial() for trial in trials] for _ in rounds]
        ours, theirs = (statistics.median(column) for column in zip(*times, strict=True))
    return slower(work, ours, floor, theirs, most)


def faster(work: str, ours: float, beside: str, theirs: float, least: float | None = None) -> Row:
    row = slower(work, ours, beside, theirs)
    row.result = f"{figure(theirs / ours)}× faster"
    row.target = "" if least is None else _target(f"≥ {least}×", theirs / ours >= least)
    return row


def amount(work: str, beside: str, value: float, unit: str, most: float | None = None) -> Row:
    target = "" if most is None else _target(f"≤ {most}", value <= most)
    return Row(work, beside, f"{figure(value)} {unit}", target)
