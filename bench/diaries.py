"""Stops and the timeline: their speed, and how well they match true diaries."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import labelled
import tracks
from building import build
from cluster import Session
from measure import Row, medians, slower, statement, timed
from tracks import START

CALLS = 300


def count(track: str, function: str) -> str:
    return f"SELECT count(*) FROM {track}_track, {function}(traj)"


def speed(session: Session) -> Iterator[Row]:
    usual = tracks.of_size(session, 6)
    built, stops, timeline = medians(
        statement(session, build(usual)),
        statement(session, count(usual, "trajectory_stops")),
        statement(session, count(usual, "trajectory_timeline")),
    )
    yield slower("All stops of 10⁶ fixes", stops, "one build", built, 0.5)
    yield slower("The timeline of 10⁶ fixes", timeline, "one build", built, 1)

    for name, position in tracks.BAD_FOR_STOPS.items():
        bad = tracks.ensure(session, name.replace(" ", "_"), partial(position, np.arange(1e6)))
        for function in ["trajectory_stops", "trajectory_timeline"]:
            ours, floor = medians(*(statement(session, count(t, function)) for t in (bad, usual)))
            yield slower(f"`{function}`, {name}", ours, "the usual track", floor, 3)

    # The week is the start of the year, so both are asked about the same days.
    year = tracks.ensure(session, "a_year", lambda: tracks.usual(365 * 8640, 10), step=10)
    session.run(
        "CREATE TABLE a_week_track AS"
        f" SELECT trajectory_slice(traj, t1 => {START} + '7 days') AS traj FROM {year}_track"
    )

    def days(track: str) -> float:
        day = f"{START} + (1 + %s %% 5) * interval '1 day'"
        sql = f"SELECT count(*) FROM {track}_track, trajectory_stops(traj, {day}, {day} + '1 day')"
        return timed(lambda: [session.run(sql, i, i) for i in range(CALLS)], CALLS)()

    long, short = medians(partial(days, year), partial(days, "a_week"))
    yield slower("One day of stops on a stored year", long, "on a stored week", short, 2)


def accuracy(session: Session) -> Iterator[Row]:
    from peers import STOP_FINDERS  # Importing them takes seconds.

    for name in labelled.SETS:
        labelled.load(session, name)
    for name, rows in [
        ("mnet", "true"),
        ("mnet", "accuracy <= 200"),
        ("ssi", "true"),
        ("staga", "true"),
    ]:
        scores = {
            f"`{function}`": labelled.score_of(session, name, function, rows)
            for function in ["trajectory_stops", "hotspots"]
        }
        fixes = session.rows(
            f"SELECT DISTINCT ON (id, t) id, t, lon, lat FROM {name}"
            f" WHERE {rows} ORDER BY 1, 2, 3, 4"
        )
        scores |= {peer: labelled.score(name, find(fixes)) for peer, find in STOP_FINDERS.items()}
        for finder, score in scores.items():
            result = ", ".join(f"{figure} {value:.3g}" for figure, value in score.items())
            yield Row(f"True stops of `{name}` where {rows}", finder, result)
