"""Real tracks with their true stops, and the scorer that comes with them."""

import gzip
import runpy
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from cluster import Session
from real import SHARED

# The preset of each set. People labelled their own stops; those of the others are model-labelled.
PRESETS = {"mnet": "person", "ssi": "person", "staga": "person"}
PRESETS |= {"trimet": "vehicle", "lossy": "vehicle", "trucks": "vehicle"}
PRESETS |= {"grouse": "animal", "deer": "animal"}
PRESETS |= {"noaa": "ais", "singapore": "ais", "adriatic": "ais"}


def directory(name: str) -> Path:
    return SHARED / ("labelled" if PRESETS[name] == "person" else "sensed")


def load(session: Session, name: str) -> None:
    """Loads a set as it is into a table of its name."""
    with gzip.open(directory(name) / f"{name}.fixes.csv.gz", "rt") as file:
        more = "".join(f", {column} float8" for column in file.readline().strip().split(",")[4:])
    session.psql(
        f"CREATE TABLE {name} (id text, t timestamptz, lon float8, lat float8{more});\n"
        f"\\copy {name} FROM PROGRAM 'gzip -dc {name}.fixes.csv.gz' CSV HEADER",
        directory=directory(name),
    )


def score(name: str, stops: Iterable[tuple[str, datetime, datetime]]) -> dict[str, float]:
    found = defaultdict(list)
    for track, start, end in stops:
        found[track].append((start.timestamp(), end.timestamp()))
    scorer = runpy.run_path(str(directory(name) / "score.py"))["score"]
    return dict(scorer(directory(name) / name, found))


def score_of(session: Session, name: str, function: str, rows: str = "true") -> dict[str, float]:
    """The score of a function with its defaults, under the set's preset."""
    settings = f"trajectory_settings('{PRESETS[name]}')"
    return score(
        name,
        session.rows(f"""
            SELECT id, start_time, end_time
            FROM (SELECT id, trajectory_agg_lonlat(t, lon, lat, {settings}) traj
                  FROM {name} WHERE {rows} GROUP BY id) AS tracks, {function}(traj)"""),
    )
