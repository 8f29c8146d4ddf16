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
