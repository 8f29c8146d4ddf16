"""The answers match people's diaries, and model-labelled stops of vehicles, ships and animals."""

import math

import pytest

import labelled
from cluster import Session

pytestmark = [pytest.mark.own_server, pytest.mark.usefixtures("load_real")]


def least(released: float, cases: int) -> float:
    """The lowest score that is not measurably worse than the one that release 0.3.0 had.

    A score is a share of a set's cases, so chance moves it by one standard error. Where that is
    less than one case, one case may go wrong."""
    return released - max(math.sqrt(released * (1 - released) / cases), 1 / cases)


def test_the_longest_stay_is_the_longest_true_stop(db: Session) -> None:
    labelled.load(db, "mnet")
    score = labelled.score_of(db, "mnet", "hotspots")
    print(score)
    # The longest stay is the headline answer, so at most one track in twelve may get the wrong one.
    assert score["event F1"] >= least(0.74, 135) and score["longest right"] >= 0.92


# Every machine gives the same stops, so each floor is what the model reaches, rounded down.
@pytest.mark.parametrize(
    ("name", "rows", "floor"),
    [
        ("mnet", "true", 0.83),
        ("mnet", "accuracy <= 200", 0.89),
        ("ssi", "true", 0.57),
        ("staga", "true", 1.0),
    ],
)
def test_the_stops_are_the_true_stops(db: Session, name: str, rows: str, floor: float) -> None:
    labelled.load(db, name)
    score = labelled.score_of(db, name, "trajectory_stops", rows)
    print(score)
    assert score["event F1"] >= floor
    # People read a timeline to the minute.
    assert name != "mnet" or max(score["arrival error, s"], score["departure error, s"]) <= 60


@pytest.mark.parametrize(
    ("name", "floor", "most_hours"),
    [
        ("noaa", 0.82, 19),
        ("singapore", 0.94, 0),
        ("adriatic", 0.75, 2),
        ("trimet", 1.0, 0),
        ("lossy", 1.0, 3),
        ("trucks", 0.88, 0),
        ("grouse", 0.91, 0),
        ("deer", 0.80, 0),
    ],
)
def test_the_stops_are_those_that_instruments_sensed(
    db: Session, name: str, floor: float, most_hours: int
) -> None:
    if not labelled.directory(name).exists():
        pytest.skip("the tracks with sensed stops are not there")
    labelled.load(db, name)
    score = labelled.score_of(db, name, "trajectory_stops")
    print(score)
    assert score["event F1"] >= floor
    # An invented stop is a wrong answer, so no release may add any. The hours are rounded.
    assert round(score["hours under way"]) <= most_hours
