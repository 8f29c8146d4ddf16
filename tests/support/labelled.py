"""Real tracks with their true stops, and the scorer that comes with them."""

import runpy
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from cluster import Session
from real import SHARED

DIRECTORY = SHARED / "labelled"
SETS = ["mnet", "ssi", "staga"]


def load(session: Session, name: str) -> None:
    """Loads a set as it is into a table of its name."""
    session.psql(
        f"CREATE TABLE {name} (id text, t timestamptz, lon float8, lat float8, accuracy float8);\n"
        f"\\copy {name} FROM PROGRAM 'gzip -dc {name}.fixes.csv.gz' CSV HEADER",
        directory=DIRECTORY,
    )


def score(name: str, stops: Iterable[tuple[str, datetime, datetime]]) -> dict[str, float]:
    found = defaultdict(list)
    for track, start, end in stops:
        found[track].append((start.timestamp(), end.timestamp()))
    return dict(runpy.run_path(str(DIRECTORY / "score.py"))["score"](DIRECTORY / name, found))


def score_of(session: Session, name: str, function: str, rows: str = "true") -> dict[str, float]:
    """The score of a function with its defaults, under the preset for a person."""
    return score(
        name,
        session.rows(f"""
            SELECT id, start_time, end_time
            FROM (SELECT id, trajectory_agg_lonlat(t, lon, lat, trajectory_settings('person')) traj
                  FROM {name} WHERE {rows} GROUP BY id) AS tracks, {function}(traj)"""),
    )
