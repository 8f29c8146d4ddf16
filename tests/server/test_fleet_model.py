"""After any changes and a refresh, a fleet agrees with the aggregate on the rows that count."""

import os
import random
from datetime import datetime, timedelta

import pytest

from cluster import Session
from fleets import COLUMNS, START, Feed, Row, assert_agrees, create, insert, roam

SEEDS = range(int(os.environ.get("HOTSPOT_TEST_SCALE", "1")))
TABLES = {
    "plain": f"CREATE TABLE gps ({COLUMNS})",
    "partitioned": f"""
        CREATE TABLE gps ({COLUMNS}) PARTITION BY RANGE (t);
        CREATE TABLE early (y float8, x float8, t timestamptz, id integer);
        ALTER TABLE gps ATTACH PARTITION early FOR VALUES FROM (MINVALUE) TO ('2025-03-28 12:00Z');
        CREATE TABLE late PARTITION OF gps DEFAULT""",
}


class Model:
    """The rows that should count: those of the source, and the archive."""

    def __init__(self, db: Session, rng: random.Random) -> None:
        self.db, self.rng = db, rng
        self.tracks = {id: roam(id, 1500, rng.randrange(999), longitude=179.99) for id in (1, 2, 3)}
        self.sent = dict.fromkeys(self.tracks, 0)
        self.archived_before = START
        self.feed = Feed(db, limit=4)
        db.run(f"CREATE TABLE archive ({COLUMNS})")

    def stretch(self) -> tuple[int, list[Row]]:
        id = self.rng.choice(list(self.tracks))
        first = self.rng.randrange(self.sent[id] + 1)
        return id, self.tracks[id][first : first + self.rng.choice([1, 5, 60, 500])]

    def window(self) -> tuple[int, datetime, datetime]:
        id, rows = self.stretch()
        return (id, rows[0][1], rows[-1][1]) if rows else (id, START, START)

    def append(self) -> None:
        for id, track in self.tracks.items():
            more = self.rng.choice([1, 6, 200, 400])
            rows = track[self.sent[id] : self.sent[id] + more]
            self.sent[id] += len(rows)
            insert(self.db, [row for row in rows if self.rng.random() < 0.9])

    def late_and_duplicate(self) -> None:
        shift = self.rng.choice([0, 0, -1e-4, 1e-4])
        insert(self.db, [(id, t, x, y + shift) for id, t, x, y in reversed(self.stretch()[1])])

    def stray(self) -> None:
        id, rows = self.stretch()
        times = [row[1] for row in rows if self.rng.random() < 0.1]
        self.db.run("UPDATE gps SET y = 53.5 WHERE id = %s AND t = ANY (%s)", id, times)

    def update(self) -> None:
        change = self.rng.choice(["y = y + 2e-3", "t = t + '7 s'", "x = NULL"])
        self.change(change, self.window(), moves=change.startswith("t"))

    def move_to_another_object(self) -> None:
        self.change("id = id + 3", self.window(), moves=True)

    def change(self, change: str, window: tuple[int, datetime, datetime], moves: bool) -> None:
        """A row that moves takes its fix along, also out of the archive."""
        rows = "id = %s AND t BETWEEN %s AND %s"
        if moves:
            held = f"SELECT id, t FROM gps WHERE {rows}"
            self.db.run(f"DELETE FROM archive WHERE (id, t) IN ({held})", *window)
        self.db.run(f"UPDATE gps SET {change} WHERE {rows}", *window)

    def delete(self) -> None:
        self.db.run("DELETE FROM gps WHERE id = %s AND t BETWEEN %s AND %s", *self.window())

    def truncate(self) -> None:
        self.db.run("TRUNCATE gps")

    def archive_and_purge(self) -> None:
        before = self.window()[1]
        self.db.run("CALL vans.archive(%s)", before)
        self.archived_before = max(self.archived_before, before)
        self.absorb()
        self.db.run(
            "DELETE FROM gps WHERE t < %s", before - timedelta(hours=self.rng.choice([0, 2]))
        )

    def forget(self) -> None:
        id, t0, t1 = self.window()
        t1 = max(t0, min(t1, self.archived_before))
        self.db.run("DELETE FROM gps WHERE id = %s AND t BETWEEN %s AND %s", id, t0, t1)
        self.db.run("CALL vans.forget(%s, %s, %s)", t0, t1, id)
        self.absorb()
        self.db.run("DELETE FROM archive WHERE id = %s AND t BETWEEN %s AND %s", id, t0, t1)

    def reconfigure(self) -> None:
        settings = self.rng.choice(["vehicle", "ais; side=150", "side=80; max_gap=2 hours"])
        minutes = timedelta(minutes=self.rng.choice([2, 5, 30]))
        self.db.run("CALL vans.reconfigure(%s, min_duration => %s)", settings, minutes)

    def detach_and_attach(self) -> None:
        self.db.run("CALL vans.detach()")
        self.absorb()
        id, t0, t1 = self.window()
        changed = "id = %s AND t BETWEEN %s AND %s AND t >= %s"
        self.db.run(f"DELETE FROM gps WHERE {changed}", id, t0, t1, self.archived_before)
        self.db.run("CALL vans.attach()")

    def absorb(self) -> None:
        """What a refresh does to the archive: at a time that has rows, those replace its fix."""
        usable = "FROM gps WHERE t < %s AND x IS NOT NULL"
        before = self.archived_before
        self.db.run(f"DELETE FROM archive WHERE (id, t) IN (SELECT id, t {usable})", before)
        self.db.run(f"INSERT INTO archive SELECT id, t, x, y {usable}", before)

    def check(self) -> None:
        self.db.run("CALL vans.refresh()")
        self.absorb()
        rows = f"TABLE archive UNION ALL SELECT * FROM gps WHERE t >= '{self.archived_before}'"
        self.db.run(f"DROP TABLE IF EXISTS counting; CREATE TEMPORARY TABLE counting AS {rows}")
        assert_agrees(self.db, "TABLE counting")
        self.feed.catch_up()
        assert self.db.rows("SELECT * FROM vans.verify('-infinity', 'infinity')") == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("max_speed", [float("inf"), 60.0])
@pytest.mark.parametrize("table", TABLES)
def test_random_changes(db: Session, table: str, max_speed: float, seed: int) -> None:
    rng = random.Random(f"{seed} {table} {max_speed}")
    db.run(f"{TABLES[table]}; CREATE INDEX ON gps (id, t); SET client_min_messages = error")
    model = Model(db, rng)
    model.append()
    create(db, max_speed=max_speed)
    changes = [
        *[model.append] * 6,
        *[model.late_and_duplicate, model.update, model.delete, model.stray] * 2,
        *[model.archive_and_purge, model.forget, model.reconfigure, model.detach_and_attach] * 2,
        model.move_to_another_object,
        model.truncate,
    ]
    rng.shuffle(changes)
    for change in changes:
        change()
        if rng.random() < 0.5:
            model.check()
    model.check()
    assert db.value("SELECT count(*) FROM archive") > 0
