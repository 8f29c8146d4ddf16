"""Stops and the timeline as SQL sees them."""

from collections.abc import Callable
from datetime import timedelta

import pytest

from cluster import Session
from samples import at, build

# An hour at rest, a drive of 5000, half an hour at rest, a gap, and a lone fix.
DAY = [(0, 500, 0), (1200, 500, 0), (3600, 500, 0), (3900, 3500, 0), (4200, 3500, 2000)]
DAY += [(6000, 3500, 2000), (20_000, 0, 0)]


def test_every_field_of_the_timeline(db: Session) -> None:
    track = build(db, DAY, "'side=100; max_gap=1 hour'")
    rows = db.rows("SELECT * FROM trajectory_timeline(%s, %s, %s)", track, at(-100), at(30_000))
    assert rows == [
        (kind, at(start), at(end), timedelta(seconds=end - start), fixes, x, y, 0, distance)
        + (timedelta(seconds=silence),)
        for kind, start, end, fixes, x, y, distance, silence in [
            ("gap", -100, 0, 0, None, None, None, 100),
            ("stop", 0, 3600, 3, 500, 0, None, 2400),
            ("trip", 3600, 4200, 1, None, None, 5000, 300),
            ("stop", 4200, 6000, 2, 3500, 2000, None, 1800),
            ("gap", 6000, 30_000, 1, None, None, None, 14_000),
        ]
    ]


def test_every_field_of_a_trip_and_of_one_that_the_window_cuts(db: Session) -> None:
    track = build(db, DAY, "'side=100; max_gap=1 hour'")
    assert db.rows("SELECT * FROM trajectory_trips(%s)", track) == [
        (at(3600), at(4200), timedelta(seconds=600), 1, 5000, pytest.approx(5000 / 600))
        + (500, 0, 3500, 2000, 0, timedelta(0))
    ]
    cut = "SELECT * FROM trajectory_trips(%s, %s, %s, assumed_after => '4 minutes')"
    assert db.rows(cut, track, at(3750), at(4050)) == [
        (at(3750), at(4050), timedelta(seconds=300), 1, 2500, pytest.approx(2500 / 300))
        + (2000, 0, 3500, 1000, 0, timedelta(seconds=300))
    ]


@pytest.mark.own_server
def test_a_negative_assumed_after_is_refused_for_trips_and_for_a_fleet(db: Session) -> None:
    db.run("CREATE TABLE gps (id int, t timestamptz, x float8, y float8)")
    for call in [
        "trajectory_trips('SIDE=10;[POINT(0 0)@2024-01-01]'",
        "hotspot_create_fleet('vans', 'gps', id => 'id', t => 't', x => 'x', y => 'y',"
        " settings => 'vehicle'",
    ]:
        error = db.error(f"SELECT {call}, assumed_after => '-1 s')")
        assert error.sqlstate == "22023", call
        assert "assumed_after must not be negative" in error.message_primary, call


def test_a_stop_that_the_window_cuts_short_is_listed_with_its_square(db: Session) -> None:
    track = build(db, DAY, "'side=100; max_gap=1 hour'")
    found = db.row("SELECT * FROM trajectory_stops(%s, %s, %s)", track, at(3590), at(4000))
    assert found == (at(3590), at(3600), timedelta(seconds=10), 1, 500, 0, 450, -50, 550, 50, 0)


def test_a_window_outside_the_track_is_one_gap_unless_it_is_endless(db: Session) -> None:
    kinds = "SELECT kind FROM trajectory_timeline(%s, %s, %s)"
    track = build(db, DAY)
    assert db.column(kinds, track, at(-90), at(-9)) == ["gap"]
    assert (
        db.column(kinds, track, "-infinity", at(-9)) == db.column(kinds, track, at(9), at(9)) == []
    )


@pytest.mark.own_server
@pytest.mark.parametrize(
    ("name", "settings"),
    [("ais_ny_harbor", "'ship'"), ("oystercatchers", "side => 100, max_gap => '6 hours'")],
)
def test_the_days_of_real_tracks_add_up(
    db: Session, load_real: Callable[[str], None], name: str, settings: str
) -> None:
    load_real(name)
    db.run(f"""CREATE TABLE tracks AS
               SELECT id, trajectory_agg_lonlat(t, lon, lat, trajectory_settings({settings})) traj
               FROM {name} GROUP BY id""")
    sums = """SELECT id, kind, x, y, sum(r.duration), round(sum(distance))
              FROM tracks, {} r WHERE kind <> 'gap' GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4"""
    days = """trajectory_info(traj) i, generate_series(i.start_time::date, i.end_time, '1 day') d,
              trajectory_timeline(traj, d, d + '1 day')"""
    whole = db.rows(sums.format("trajectory_timeline(traj)"))
    assert len(whole) > 100 and db.rows(sums.format(days)) == whole
