"""The answers match the diaries of people, and the model-labelled stops of buses and ships."""

import pytest

import labelled
from cluster import Session

pytestmark = [pytest.mark.own_server, pytest.mark.usefixtures("load_real")]


def test_the_longest_stay_is_the_longest_true_stop(db: Session) -> None:
    labelled.load(db, "mnet")
    score = labelled.score_of(db, "mnet", "hotspots")
    print(score)
    assert score["event F1"] >= 0.72 and score["longest right"] >= 0.93


@pytest.mark.parametrize(
    ("name", "rows", "least"),
    [
        ("mnet", "true", 0.75),
        ("mnet", "accuracy <= 200", 0.85),
        ("ssi", "true", 0.65),
        ("staga", "true", 0.88),
    ],
)
def test_the_stops_are_the_true_stops(db: Session, name: str, rows: str, least: float) -> None:
    labelled.load(db, name)
    score = labelled.score_of(db, name, "trajectory_stops", rows)
    print(score)
    assert score["event F1"] >= least
    assert name != "mnet" or max(score["arrival error, s"], score["departure error, s"]) <= 60


@pytest.mark.parametrize(
    ("name", "least", "most_hours"),
    [
        ("noaa", 0.79, 20),
        ("singapore", 0.88, 1),
        ("adriatic", 0.60, 4),
        ("trimet", 0.99, 0),
        ("lossy", 0.91, 99.19),
    ],
)
def test_the_stops_are_those_that_instruments_sensed(
    db: Session, name: str, least: float, most_hours: float
) -> None:
    if not labelled.directory(name).exists():
        pytest.skip("the tracks with sensed stops are not there")
    labelled.load(db, name)
    score = labelled.score_of(db, name, "trajectory_stops")
    print(score)
    assert score["event F1"] >= least and score["hours under way"] <= most_hours
