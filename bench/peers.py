"""Stop detection by other libraries, at 100 m and 5 minutes.

Each defines a stop in its own way, so only the times compare. A peer gets its
input ready-made, and only its detection is timed.
"""

from collections.abc import Callable
from datetime import timedelta
from importlib.metadata import version
from itertools import groupby
from typing import Any

import geopandas
import movingpandas
import pandas
import pymeos
import trackintel

METRES = 100
LEAST = timedelta(minutes=5)
# Rows of id, time, longitude and latitude, in order and with no time repeated.
Rows = list[Any]


def _frame(rows: Rows) -> Any:
    frame = pandas.DataFrame(rows, columns=["user_id", "tracked_at", "lon", "lat"])
    frame["tracked_at"] = pandas.to_datetime(frame["tracked_at"], utc=True)
    points = geopandas.points_from_xy(frame["lon"], frame["lat"])
    return geopandas.GeoDataFrame(frame, geometry=points, crs=4326)


def _mobilitydb(rows: Rows) -> Callable[[], object]:
    pymeos.pymeos_initialize()
    sequences = [
        pymeos.TGeogPointSeq(
            "[" + ", ".join(f"POINT({lon} {lat})@{t}" for _, t, lon, lat in fixes) + "]"
        )
        for _, fixes in groupby(rows, key=lambda row: row[0])
    ]
    return lambda: [sequence.stops(float(METRES), LEAST) for sequence in sequences]


def _movingpandas(rows: Rows) -> Callable[[], object]:
    collection = movingpandas.TrajectoryCollection(_frame(rows), "user_id", t="tracked_at")
    detector = movingpandas.TrajectoryStopDetector(collection)
    return lambda: detector.get_stop_time_ranges(max_diameter=METRES, min_duration=LEAST)


def _trackintel(rows: Rows) -> Callable[[], object]:
    fixes = trackintel.Positionfixes(_frame(rows))
    return lambda: fixes.generate_staypoints(
        dist_threshold=METRES, time_threshold=5, gap_threshold=1e6, include_last=True
    )


MOBILITYDB = f"MobilityDB `stops`, PyMEOS {version('pymeos')}"
PEERS = {
    MOBILITYDB: _mobilitydb,
    f"MovingPandas {version('movingpandas')}": _movingpandas,
    f"trackintel {version('trackintel')}": _trackintel,
}
