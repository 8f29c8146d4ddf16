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
FERRY = "greatest(0, least(1, (abs(i % 96 - 48) - 15) / 18.0::float8))"
# Awkward tracks with a fix every 10 s: x and y of fix i, the preset, and max_absence.
SHAPES = {
    "a ferry": (f"330 * {FERRY}, 430 * {FERRY}", "ship", "5 minutes"),
    "a ferry with a long `max_absence`": (f"330 * {FERRY}, 430 * {FERRY}", "ship", "365 days"),
    "stops ever further on with a long `max_absence`": ("i / 60 * 500, 0", "vehicle", "365 days"),
    "a long round with a long `max_absence`": ("i / 60 % 500 * 500, 0", "vehicle", "83 hours"),
    "an endless creep": ("0.4 * i, 0.3 * i", "vehicle", "5 minutes"),
    "an endless jam": ("i / 18 * 30, 0", "vehicle", "5 minutes"),
    "standing in wide noise": ("80 * random(), 80 * random()", "person", "5 minutes"),
}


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


def growth(session: Session) -> Iterator[Row]:
    for number, (name, (position, preset, absence)) in enumerate(SHAPES.items()):
        tables = [f"shape{number}_{power}" for power in (6, 5)]
        for table in tables:
            session.run(f"""SELECT setseed(0); CREATE TABLE {table} AS
                SELECT trajectory_agg({START} + i * interval '10 s', {position},
                                      trajectory_settings('{preset}')) AS traj
                FROM generate_series(1, 1e{table[-1]}::int) i""")
        questions = {f"All stops of {name}": (f"max_absence => '{absence}'", 12.0)}
        if name == "a ferry":
            hour = f"{START} + '120 hours', {START} + '121 hours'"
            questions["One hour of a ferry"] = (hour, 1.5)
        for work, (arguments, most) in questions.items():
            sql = f"SELECT count(*) FROM {{}}, trajectory_stops(traj, {arguments})"
            long, short = medians(*(statement(session, sql.format(table)) for table in tables))
            yield slower(f"{work}, 10⁶ fixes", long, "10⁵ fixes", short, most)


def accuracy(session: Session) -> Iterator[Row]:
    from peers import STOP_FINDERS  # Importing them takes seconds.

    for name in labelled.PRESETS:
        labelled.load(session, name)
    for name, rows in [("mnet", "accuracy <= 200"), *((name, "true") for name in labelled.PRESETS)]:
        scores = {
            f"`{function}`": labelled.score_of(session, name, function, rows)
            for function in ["trajectory_stops", "hotspots"]
        }
        if labelled.PRESETS[name] == "person":  # The others' settings are meant for people.
            fixes = session.rows(
                f"SELECT DISTINCT ON (id, t) id, t, lon, lat FROM {name}"
                f" WHERE {rows} ORDER BY 1, 2, 3, 4"
            )
            scores |= {peer: labelled.score(name, f(fixes)) for peer, f in STOP_FINDERS.items()}
        for finder, score in scores.items():
            result = ", ".join(f"{figure} {value:.3g}" for figure, value in score.items())
            yield Row(f"True stops of `{name}` where {rows}", finder, result)
