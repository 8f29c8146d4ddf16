"""The answers match the diaries of people who carried phones."""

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
