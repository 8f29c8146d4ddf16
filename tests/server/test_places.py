"""Places as SQL sees them."""

from datetime import timedelta

from cluster import Session
from samples import at, build


def test_every_field_of_a_place(db: Session) -> None:
    rows = [
        (0, 500, 0),
        (3000, 500, 0),
        (3600, 9000, 0),
        (4600, 9000, 0),
        (5200, 540, 20),
        (6200, 540, 20),
    ]
    assert db.rows("SELECT * FROM trajectory_places(%s)", build(db, rows, "100")) == [
        (at(0), at(6200), timedelta(seconds=4000), 2, 510, 5, 470, -40, 570, 60, 0),
        (at(3600), at(4600), timedelta(seconds=1000), 1, 9000, 0, 8950, -50, 9050, 50, 0),
    ]


def test_ranks_count_within_each_partition_and_leave_out_nulls(db: Session) -> None:
    found = db.column("""
        SELECT hotspot_place_rank(x, 0, srid, hours * interval '1 hour', 100)
               OVER (PARTITION BY srid ORDER BY n)
        FROM (VALUES (1, 0, 0, 2), (2, 500, 0, 3), (3, 90, 0, 2), (4, NULL, 0, 9), (5, 0, 0, NULL),
                     (6, 7, NULL, 1), (7, 5, 4326, 1), (8, 179.9998, 4326, 1),
                     (9, -179.9998, 4326, 1), (10, 900, 0, 0)) AS stops (n, x, srid, hours)
        ORDER BY n""")
    assert found == [1, 2, 1, None, None, None, 2, 1, 1, 3]


def test_ranking_stops_gives_their_places_even_from_disk(db: Session) -> None:
    # It halts 300 times, for about 2 minutes each, at 97 places.
    db.run("""CREATE TABLE tracks AS
              SELECT trajectory_agg('2024-01-01'::timestamptz + i * interval '10 s',
                                    i / 12 % 97 * 50 + i / 12 * 0.001, 0, 20) traj
              FROM generate_series(0, 3599) i""")
    db.run("""CREATE TABLE stops AS SELECT s.*, repeat('x', 999) AS filler
              FROM tracks, trajectory_stops(traj, min_duration => '20 s', side => 4) s;
              SET work_mem = '64kB'""")
    ranked = db.rows("""
        SELECT sum(duration), count(filler), min(start_time)
        FROM (SELECT *, hotspot_place_rank(x, y, srid, duration, 4) OVER (ORDER BY md5(x::text)) r
              FROM stops) s GROUP BY r ORDER BY r""")
    assert len(ranked) == 97 and ranked == db.rows("""
        SELECT total_duration, visits, first_time
        FROM tracks, trajectory_places(traj, max_count => NULL,
                                       min_duration => '20 s', side => 4)""")
