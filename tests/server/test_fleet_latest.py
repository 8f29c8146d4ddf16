"""The view `latest` on real tracks."""

import pytest

import replay
from cluster import Session


@pytest.mark.own_server
@pytest.mark.parametrize(
    ("name", "settings", "step"),
    [
        ("trimet", "vehicle", "3 minutes"),
        ("lossy", "vehicle", "3 minutes"),
        ("noaa", "ais", "3 hours"),
    ],
)
def test_latest_tells_who_is_parked_from_who_is_moving(
    db: Session, name: str, settings: str, step: str
) -> None:
    if not replay.DIRECTORY.is_dir():
        pytest.skip("there are no real tracks; see docs/contributing.md")
    shares = replay.shares_of_stop(db, name, settings, step)
    print(name, shares)
    (stood, found), (moving, wrong) = shares["stood"], shares["moving"]
    assert min(stood, moving) >= 20
    assert found >= 0.95
    assert wrong <= 0.08
