"""Keys name rows for good, and a reader of the feed misses nothing."""

import re
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import psycopg
import pytest

from cluster import PROJECT, Cluster, Session, wait_until
from fleets import COLUMNS, START, Feed, create, follow, insert, roam

MINUTE = timedelta(minutes=1)


def drive(db: Session, id: int, *legs: tuple[int, float]) -> None:
    """A fix every 30 seconds. A leg is its minutes, and its metres a second to the north."""
    t, north, rows = START, 0.0, []
    for minutes, speed in legs:
        for _ in range(2 * minutes):
            t, north = t + MINUTE / 2, north + 30 * speed
            rows.append((id, t, 5, 52 + north / 111_300))
    insert(db, rows)


def stop_keys(db: Session) -> list[int]:
    db.run("CALL vans.refresh()")
    return db.column("SELECT key FROM vans.stops ORDER BY start_time")


def test_the_first_of_two_stops_keeps_its_key_when_they_merge_and_split(db: Session) -> None:
    follow(db, objects=0)
    drive(db, 1, (20, 10), (30, 0), (10, 10), (10, -10), (60, 0), (20, 10))
    first, second = stop_keys(db)
    feed = Feed(db).catch_up()
    db.run("CREATE TABLE copied AS TABLE gps")
    errand = (START + 50 * MINUTE, START + 70 * MINUTE)
    db.run("UPDATE gps SET y = 52 + 12000 / 111300. WHERE t BETWEEN %s AND %s", *errand)
    assert stop_keys(db) == [first]
    removed = "SELECT replaced_by, id, kind, srid FROM vans.feed(%s) WHERE removed AND key = %s"
    assert db.row(removed, feed.version, second) == (first, None, None, None)
    feed.catch_up()
    db.run("UPDATE gps g SET y = c.y FROM copied c WHERE c.t = g.t")
    again, new = stop_keys(db)
    assert again == first and new > feed.version
    feed.catch_up()


def test_keys_survive_and_nothing_is_sent_again(
    db: Session, empty_database: Callable[..., Session]
) -> None:
    follow(db)
    feed, timeline = Feed(db).catch_up(), "SELECT * FROM vans.timeline ORDER BY id, start_time"
    rows = db.rows(timeline)
    assert db.column("SELECT key FROM vans.timeline() ORDER BY id, start_time") == [
        row[-2] for row in rows
    ]
    for call in ["reread('-infinity', 'infinity')", "reconfigure()", "attach()", "refresh()"]:
        db.run(f"CALL vans.{call}")
    restored = empty_database()
    restored.psql(db.cluster.client("pg_dump", db.database))
    restored.run("CALL vans.refresh()")
    for session in (db, restored):
        assert session.rows(timeline) == rows
        assert session.rows("SELECT * FROM vans.feed(%s)", feed.version) == []
    db.run("CALL vans.reconfigure(min_duration => '12 minutes')")
    long_stops = {row[-2] for row in rows if row[1] == "stop" and row[4] > 15 * MINUTE}
    assert long_stops and long_stops <= set(stop_keys(db))
    feed.catch_up()


def test_a_row_that_a_window_cuts_keeps_its_key(db: Session) -> None:
    follow(db, objects=0)
    drive(db, 1, (20, 10), (30, 0), (20, 10))
    (key,) = stop_keys(db)
    cut = "SELECT kind, key FROM vans.timeline(%s, %s) ORDER BY start_time"
    rows = db.rows(cut, START + 30 * MINUTE, START + 900 * MINUTE)
    assert rows[0] == ("stop", key) and rows[-1] == ("gap", None)


def test_a_settled_row_never_changes_while_fixes_arrive_in_order(db: Session) -> None:
    follow(db, objects=0)
    feed, rows, settled = Feed(db, limit=2), roam(1, 1500, 5), {}
    for first in range(0, len(rows), 25):
        insert(db, rows[first : first + 25])
        db.run("CALL vans.refresh()")
        feed.catch_up()
        assert settled.items() <= feed.rows.items()
        settled = {key: row for key, row in feed.rows.items() if row[-1]}
    assert 5 < len(settled) < len(feed.rows)


def test_after_forget_the_feed_says_only_that_rows_were_removed(db: Session) -> None:
    follow(db)
    feed, keys = Feed(db).catch_up(), db.column("SELECT key FROM vans.timeline WHERE id = 1")
    db.run("CALL vans.purge(now())")
    db.run("CALL vans.forget('-infinity', 'infinity', 1)")
    sent = db.rows("SELECT * FROM vans.feed(%s)", feed.version)
    assert {tuple(it for it in row[1:] if it is not None) for row in sent} == {
        (True, key) for key in keys
    }


def test_one_notification_for_a_refresh_that_changed_a_row(db: Session) -> None:
    follow(db, objects=0)
    db.run("LISTEN vans")
    heard: list[str] = []
    db.connection.add_notify_handler(lambda notification: heard.append(notification.channel))
    insert(db, [row for id in range(100) for row in roam(id, 5, id)])
    for _ in range(2):
        db.run("CALL vans.refresh()")
        assert heard == ["vans"]


@pytest.mark.parametrize("ending", ["commits", "rolls back", "is killed"])
def test_a_reader_steps_over_no_version_of_a_slow_refresh(db: Session, ending: str) -> None:
    follow(db, objects=0)
    # The rows of object 1 wait at a gate after they have their versions, as at a slow commit.
    db.run("""CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                  PERFORM pg_advisory_xact_lock_shared(1);
                  RETURN NULL;
              END $$;
              CREATE TRIGGER gate AFTER INSERT ON vans.timeline_rows FOR EACH ROW
              WHEN (new.object = 1) EXECUTE FUNCTION gate();
              SELECT pg_advisory_lock(1)""")
    feed, blocked = Feed(db), "SELECT pg_blocking_pids(%s) <> '{}'"
    with (
        db.cluster.connect(db.database) as slow,
        db.cluster.connect(db.database) as fast,
        ThreadPoolExecutor() as pool,
    ):
        pids = [session.connection.info.backend_pid for session in (slow, fast)]
        insert(db, roam(1, 100, 1))
        first = pool.submit(slow.run, "CALL vans.refresh()")
        wait_until(lambda: db.value(blocked, pids[0]))
        # A second refresh has another object, and cannot commit later versions first.
        insert(db, roam(2, 100, 2))
        second = pool.submit(fast.run, "CALL vans.refresh()")
        wait_until(lambda: second.done() or db.value(blocked, pids[1]))
        feed.catch_up()
        if ending != "commits":
            verb = "cancel" if ending == "rolls back" else "terminate"
            db.run(f"SELECT pg_{verb}_backend(%s)", pids[0])
            assert isinstance(first.exception(), psycopg.OperationalError)
        db.run("SELECT pg_advisory_unlock(1)")
        second.result()
    assert {row[0] for row in feed.catch_up().rows.values()} == {1, 2}


def test_the_feed_is_read_on_a_standby(programs: Path) -> None:
    with Cluster(programs) as primary, Cluster(programs) as standby:
        with primary.create().start(wal_level="replica").connect() as db:
            db.run("CREATE EXTENSION hotspot")
            follow(db)
            feed = Feed(db).catch_up()
            db.run("DELETE FROM gps WHERE id = 1 AND extract(hour FROM t) = 1")
            db.run("CALL vans.refresh()")
            standby.as_owner(
                "pg_basebackup", "-h", primary.home, "-D", standby.data, "-RNc", "fast"
            )
        with standby.start(wal_level="replica").connect() as feed.db:
            version = feed.version
            assert feed.catch_up().version > version


def test_rows_are_found_by_key_by_time_and_by_version_through_an_index(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS})")
    insert(db, [row for id in range(30) for row in roam(id, 1000, id, step=120)])
    create(db)
    db.run("CALL vans.refresh()")
    db.run("ANALYZE")
    for query, index in [
        ("stops WHERE key = 7", "by_key"),
        ("trips ORDER BY start_time DESC LIMIT 5", "by_time"),
        ("feed(3) LIMIT 5", "by_version"),
    ]:
        plan = "\n".join(db.column(f"EXPLAIN SELECT * FROM vans.{query}"))
        assert f"timeline_rows_{index}" in plan and "Sort  " not in plan, plan


@pytest.mark.own_server
def test_the_manuals_program_tells_of_each_arrival_once(db: Session) -> None:
    (program,) = re.findall(r"(?s)```python\n(.*?)```", (PROJECT / "docs/feed.md").read_text())
    follow(db, objects=0)
    db.run("INSERT INTO vans.sites (site, x, y, radius) VALUES ('bakery', 5, 52.1078, 200)")
    environment = db.cluster.environment | {"PGDATABASE": db.database}
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as reader:
        try:
            assert reader.stdout
            for van in (7, 8):
                db.run("UPDATE gps SET t = t + '1 s' WHERE t = (SELECT max(t) FROM gps)")
                drive(db, van, (20, 10), (30, 0))
                db.run("CALL vans.refresh()")
                assert reader.stdout.readline() == f"van {van} has stopped at the bakery\n"
        finally:
            reader.kill()
