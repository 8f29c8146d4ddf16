"""The simulated vehicles of the long benchmark, and their table.

Each vehicle reports once a minute, at a second of its own that has nothing to do with its id.
The rows lie in the order of their times, as they do in a table that devices write to. So in a
fleet of more than 136 vehicles, a page never holds two rows of one of them. The vehicles join one
after another, so their chunks do not end together.

The table is unlogged, is frozen as it is loaded, and gets its index afterwards. That makes
loading cheap, and leaves it as a user's table is after a vacuum.
"""

import math
from collections.abc import Iterator

import numpy as np

import tracks
from cluster import Session
from following import STEP, TABLE

# The side of the square of land that there is for each vehicle, in metres.
ROOM = 3000
# The minutes over which they join, which is the length of a chunk.
JOINING = 160
ROWS_AT_A_TIME = 500_000
COLUMNS = {"id": ">i4", "t": ">i8", "lon": ">f8", "lat": ">f8"}
ROW = np.dtype(
    [("count", ">i2")]
    + [field for name, kind in COLUMNS.items() for field in [(f"{name} size", ">i4"), (name, kind)]]
)


class Vehicles:
    """They have about `fixes` fixes each in the first `minutes`, and go on for `spare` more."""

    def __init__(self, name: str, objects: int, fixes: int, spare: int) -> None:
        self.name, self.table, self.objects = name, f"{name}_rows", objects
        random, joining = np.random.default_rng(objects), min(JOINING, fixes)
        self.minutes = fixes + joining // 2
        # All arrays are in the order in which the vehicles report within a minute.
        self.ids = random.permutation(objects)
        self.microseconds = np.sort(random.integers(0, STEP, objects)) * 1_000_000
        self.first_minutes = self.ids % joining
        self.centimetres = np.empty((2, objects, self.minutes + spare), np.int32)
        side = ROOM * math.sqrt(objects)
        for position, device in enumerate(self.ids):
            track = np.stack(tracks.usual(self.minutes + spare, STEP, device))
            track += random.uniform(0, 2 * side, (2, 1))
            # A vehicle turns back at the border, so they stay evenly spread.
            self.centimetres[:, position] = 100 * np.abs(track % (2 * side) - side)

    @property
    def fixes(self) -> int:
        return int((self.minutes - self.first_minutes).sum())

    def spots(self, count: int) -> Iterator[tuple[int, int, float, float]]:
        """An id, a minute in the second half of the history, and where the vehicle was then."""
        random = np.random.default_rng(1)
        for position in random.integers(0, self.objects, count):
            minute = int(random.integers(self.minutes // 2, self.minutes))
            lon, lat = tracks.degrees(tuple(self.centimetres[:, position, minute] / 100))
            yield int(self.ids[position]), minute, float(lon), float(lat)

    def rows(self, first: int, end: int) -> np.ndarray:
        """Those of some minutes, in COPY's binary format."""
        minutes = np.arange(first, end)[:, None]
        rows = np.empty((end - first, self.objects), ROW)
        rows["count"] = len(COLUMNS)
        for name in COLUMNS:
            rows[f"{name} size"] = ROW[name].itemsize
        rows["id"], rows["t"] = self.ids, minutes * STEP * 1_000_000 + self.microseconds
        x, y = self.centimetres[:, :, first:end] / 100
        rows["lon"], rows["lat"] = tracks.degrees((x.T, y.T))
        return rows.ravel() if first >= JOINING else rows[minutes >= self.first_minutes]

    def report(self, session: Session, statements: int = 1) -> None:
        """Adds the next minute to the table."""
        for rows in np.array_split(self.rows(self.minutes, self.minutes + 1), statements):
            session.copy_in(f"COPY {self.table} FROM STDIN (FORMAT binary)", tracks.copy_data(rows))
        self.minutes += 1

    def load(self, session: Session) -> None:
        stride = max(1, ROWS_AT_A_TIME // self.objects)
        with session.connection.transaction():
            session.run(f"CREATE UNLOGGED TABLE {self.table} {TABLE}")
            statement = f"COPY {self.table} FROM STDIN (FORMAT binary, FREEZE)"
            with session.connection.cursor().copy(statement.encode()) as copy:
                copy.write(tracks.COPY_HEADER)
                for first in range(0, self.minutes, stride):
                    copy.write(self.rows(first, min(first + stride, self.minutes)).tobytes())
                copy.write(tracks.COPY_TRAILER)
            session.run("SET LOCAL maintenance_work_mem = '1GB'")
            session.run(f"CREATE INDEX ON {self.table} (id, t)")
        session.run(f"VACUUM ANALYZE {self.table}")
