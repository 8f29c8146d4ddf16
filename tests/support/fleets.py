"""A table of fixes, a fleet on it, and the whole tracks that the fleet has to agree with."""

import math
import random
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any, Self

from cluster import Session

START = datetime(2025, 3, 28, tzinfo=UTC)
COLUMNS = "id integer, t timestamptz, x float8, y float8"
TIMELINE = "id, kind, start_time, end_time, duration, fixes, x, y, srid, distance, silence"
TRIPS = """id, start_time, end_time, duration, fixes, distance, max_speed, start_x, start_y,
           end_x, end_y, srid, assumed"""
Row = tuple[Any, datetime, float, float]


def roam(id: Any, count: int, seed: int, step: float = 30, longitude: float = 5) -> list[Row]:
    """Rests, drives and silences in turn, in lon/lat. Some rests last for hundreds of fixes."""
    rng = random.Random(seed)
    rows: list[Row] = []
    t, east, north = START, 0.0, 0.0
    while len(rows) < count:
        speed, heading = rng.choice([0, 0, 1.5, 12]), rng.uniform(0, 2 * math.pi)
        for _ in range(rng.randrange(300, 600) if rng.random() < 0.15 else rng.randrange(2, 50)):
            silence = rng.uniform(0, 9 * 3600) if rng.random() < 0.006 else 0
            t += timedelta(seconds=round(step + silence))
            east += speed * step * math.cos(heading)
            north += speed * step * math.sin(heading)
            x = (longitude + (east + rng.uniform(0, 6)) / 68_700 + 180) % 360 - 180
            rows.append((id, t, round(x, 7), round(52 + (north + rng.uniform(0, 6)) / 111_300, 7)))
    return rows[:count]


def insert(db: Session, rows: Iterable[tuple[Any, ...]], table: str = "gps") -> None:
    with db.connection.cursor().copy(f"COPY {table} FROM STDIN".encode()) as copy:
        for row in rows:
            copy.write_row(row)


def create(db: Session, name: str = "vans", source: str = "gps", **arguments: Any) -> None:
    """Makes a fleet. The columns are `id`, `t`, `x` and `y` unless the arguments say otherwise."""
    given = {"id": "id", "t": "t", "x": "x", "y": "y", "settings": "vehicle"} | arguments
    named = ", ".join(f"{key} => %s" for key in given)
    db.run(f"SELECT hotspot_create_fleet(%s, %s, {named})", name, source, *given.values())


def follow(db: Session, objects: int = 2, fixes: int = 400, **arguments: Any) -> None:
    """Makes the table `gps` with some tracks, and the refreshed fleet `vans` on it."""
    db.run(f"CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    insert(db, [row for id in range(1, objects + 1) for row in roam(id, fixes, id)])
    create(db, **arguments)
    db.run("CALL vans.refresh()")


def are_close(found: list[Any], expected: list[Any]) -> bool:
    """Whether rows are equal, apart from rounding in their floats."""

    def same(a: Any, b: Any) -> bool:
        if isinstance(a, float) and isinstance(b, float):
            return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-8)
        return bool(a == b)

    return len(found) == len(expected) and all(
        same(a, b)
        for row, other in zip(found, expected, strict=True)
        for a, b in zip(row, other, strict=True)
    )


def assert_agrees(
    db: Session, rows: str = "SELECT id, t, x, y FROM gps", fleet: str = "vans"
) -> None:
    """Compares a fleet with the aggregate on some rows of `id, t, x, y`."""
    whole = f"""(SELECT id, trajectory_agg(t, x, y, (SELECT settings FROM {fleet}.status)) AS traj
                 FROM ({rows}) AS r (id, t, x, y) WHERE id IS NOT NULL GROUP BY id) AS whole"""
    rule = "min_duration => s.min_duration, max_absence => s.max_absence"
    rule_of = f"(SELECT min_duration, max_absence, assumed_after FROM {fleet}.status) AS s"
    for question, oracle in [
        (
            f"SELECT id, traj::text FROM {fleet}.tracks()",
            f"SELECT id, traj::text FROM {whole} WHERE traj IS NOT NULL",
        ),
        (
            f"SELECT {TIMELINE} FROM {fleet}.timeline",
            f"SELECT {TIMELINE} FROM {whole}, {rule_of}, trajectory_timeline(traj, {rule})",
        ),
        (
            f"SELECT {TRIPS} FROM {fleet}.trips",
            f"""SELECT id, r.* FROM {whole}, {rule_of},
                trajectory_trips(traj, {rule}, assumed_after => s.assumed_after) r""",
        ),
    ]:
        order = "1" if "tracks" in question else "1, start_time"
        found, expected = (db.rows(f"{sql} ORDER BY {order}") for sql in (question, oracle))
        if not are_close(found, expected):
            pairs = zip(found, expected, strict=False)
            first = next((pair for pair in pairs if not are_close([pair[0]], [pair[1]])), None)
            raise AssertionError(
                f"{question}: {len(found)} rows, not {len(expected)}; {first!s:.900}"
            )
    pending = db.value(f"SELECT pending FROM {fleet}.status")
    if pending != 0:
        raise AssertionError(f"{pending} changes are pending")


class Feed:
    """A reader of the feed of `vans`, with its copy of the timeline by key."""

    def __init__(self, db: Session, limit: int = 7) -> None:
        self.db, self.limit, self.version = db, limit, 0
        self.rows: dict[int, tuple[Any, ...]] = {}
        self.removed: set[int] = set()

    def catch_up(self) -> Self:
        """Reads page after page, and then compares its copy with the view."""
        while page := self.db.rows(
            "SELECT * FROM vans.feed(%s) LIMIT %s", self.version, self.limit
        ):
            for version, removed, _, *fields in page:
                key = fields[-2]
                if (
                    version <= self.version
                    or key in self.removed
                    or self.rows.get(key) == (*fields,)
                ):
                    raise AssertionError(f"key {key} is out of order, reused or sent again")
                self.version, self.rows[key] = version, tuple(fields)
                if removed:
                    self.removed.add(key)
                    del self.rows[key]
        if self.rows != {row[-2]: row for row in self.db.rows("TABLE vans.timeline")}:
            raise AssertionError("the copy differs from the timeline")
        return self


def comparable(db: Session, rows: str) -> list[Any]:
    """The rows of a query in their order, without keys, which each fleet gives out in its own."""
    found = db.run(rows)
    kept = [at for at, column in enumerate(found.description or []) if column.name != "key"]
    return [tuple(row[at] for at in kept) for row in found]
