"""Stop detection by other libraries, at 100 m and 5 minutes.

Each defines a stop in its own way, so only the times compare. A peer gets its
input ready-made, and only its detection is timed.
"""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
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


Stops = list[tuple[str, datetime, datetime]]


def _thinned(rows: Rows) -> Rows:
    """The first fix of every ten seconds. MovingPandas is too slow for a fix a second."""
    return [
        next(run) for _, run in groupby(rows, key=lambda row: (row[0], row[1].timestamp() // 10))
    ]


def _movingpandas_stops(rows: Rows) -> Stops:
    ranges: Any = _movingpandas(_thinned(rows))()
    return [(r.traj_id, r.t_0.replace(tzinfo=UTC), r.t_n.replace(tzinfo=UTC)) for r in ranges]


def _trackintel_stops(rows: Rows, **options: Any) -> Stops:
    names = sorted({row[0] for row in rows})
    fixes = trackintel.Positionfixes(_frame([(names.index(id), *rest) for id, *rest in rows]))
    _, found = fixes.generate_staypoints(**options)
    return [(names[row.user_id], row.started_at, row.finished_at) for row in found.itertuples()]


STOP_FINDERS: dict[str, Callable[[Rows], Stops]] = {
    f"trackintel {version('trackintel')}, defaults": _trackintel_stops,
    f"trackintel {version('trackintel')}, 50 m, gaps of a day, last stop kept": partial(
        _trackintel_stops, dist_threshold=50, gap_threshold=24 * 60, include_last=True
    ),
    f"MovingPandas {version('movingpandas')}, 100 m": _movingpandas_stops,
}
