"""The scheduled report and its weekly page, which users have copied from release 0.2.0."""

import random
from datetime import UTC, datetime, timedelta
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import pytest

from cluster import Cluster, Session, wait_until
from samples import require_extension

REPORT = "\\i tests/released/daily_report.sql\n\\i tests/released/weekly_page.sql"
ZONES = ["UTC", "Pacific/Kiritimati", "America/Los_Angeles", "Asia/Kathmandu"]
# The days of one build of all usable rows.
DAYS = """
    SELECT device, (period_start AT TIME ZONE zone)::date AS day, traj, days.*
    FROM report_settings,
         LATERAL (SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, settings) traj FROM inbox
                  WHERE id NOT IN (SELECT id FROM rejected_rows) GROUP BY 1) AS tracks,
         hotspot_by_period(traj, 'day', zone => zone) AS days"""
STAYS = "SELECT device, day, (stay).* FROM {} ORDER BY 1, 2"
TIMELINE = "SELECT * FROM {} ORDER BY device, day, start_time"
WHOLE = f"""(SELECT device, day, r.* FROM ({DAYS}) d,
             trajectory_timeline(traj, period_start, period_end) r) AS whole"""


def assert_report_is_right(db: Session) -> None:
    for stored, expected in [
        (STAYS.format("daily_hotspots"), STAYS.format(f"({DAYS}) d")),
        (TIMELINE.format("daily_timeline"), TIMELINE.format(WHOLE)),
    ]:
        for found, row in zip(db.rows(stored), db.rows(expected), strict=True):
            near = (
                pytest.approx(v, rel=1e-9, abs=1e-9) if isinstance(v, float) else v for v in row
            )
            assert found == tuple(near)


def journey(draw: random.Random, device: str, t: datetime) -> list[tuple[Any, ...]]:
    """Three weeks of drives, rests that go on reporting, and silences of up to nine days."""
    rows, end, x, y = [], t + timedelta(weeks=3), 5.0, 52.0
    while t < end:
        speed, step, count = draw.choice(
            [(12, 60, 20), (0.05, 600, 20), (0, 3600, 90), (0, 120, 9), (0, 4e4, 3), (0, 4e5, 1)]
        )
        for _ in range(draw.randint(1, count)):
            seconds = step * draw.uniform(0.1, 2)
            t, x = t + timedelta(seconds=seconds), x + speed * seconds / 68_000
            stray = 0.01 * (draw.random() < 0.02)
            rows.append((device, t, x + draw.uniform(0, 1e-4), y + stray + draw.uniform(0, 1e-4)))
    return rows


@pytest.mark.parametrize("seed", range(6))
def test_any_batches_in_any_order_give_the_report_of_all_rows(db: Session, seed: int) -> None:
    draw = random.Random(seed)
    db.psql(REPORT)
    # Havana sets its clocks at midnight.
    zone, days = [
        ("Europe/Amsterdam", [(3, 20), (10, 16)]),
        ("America/Havana", [(3, 1), (10, 23)]),
    ][seed % 2]
    db.run("UPDATE report_settings SET zone = %s", zone)
    rows = [
        row for day in days for row in journey(draw, f"van {day}", datetime(2025, *day, tzinfo=UTC))
    ]
    # Rows arrive on time, at random, or in blocks that are days late.
    lateness = {day: draw.choice([0, 0, 9]) for day in range(366)}
    delay = [lambda t: 0, lambda t: draw.uniform(0, 30), lambda t: lateness[t.timetuple().tm_yday]][
        seed % 3
    ]
    rows.sort(key=lambda row: row[1].timestamp() / 86_400 + delay(row[1]))
    while rows:
        count = draw.choice([1, 5, 40, 120])
        batch, rows = rows[:count], rows[count:]
        db.run("SELECT set_config('TimeZone', %s, false)", draw.choice(ZONES))
        db.connection.cursor().executemany(
            "INSERT INTO inbox VALUES (%s, %s, %s, %s)", batch + batch[:1]
        )
        db.run("CALL roll_up()")
        assert_report_is_right(db)
    assert db.value("SELECT count(*) FROM daily_hotspots") > 20


def test_a_van_that_is_parked_over_the_weekend_has_every_day(db: Session) -> None:
    db.psql(REPORT)
    for t, x in [("2025-08-01 16:00", 5.1), ("2025-08-01 16:10", 5), ("2025-08-04 06:00", 5.001)]:
        db.run("INSERT INTO inbox VALUES ('van', %s, %s, 52)", t, x)
        db.run("CALL roll_up()")
    hours = (
        "SELECT round(date_part('epoch', (stay).duration) / 3600) FROM daily_hotspots ORDER BY day"
    )
    assert db.column(hours) == [6, 24, 24, 8]


def test_unusable_rows_are_kept_aside_and_a_second_run_changes_nothing(db: Session) -> None:
    db.psql(REPORT)
    db.run("""
        INSERT INTO inbox VALUES
            ('van', '2025-08-01', 5, 52), ('van', '294276-12-31 23:59Z', 5, 52),
            ('van', '-infinity', 5, 52), ('van', NULL, 5, 52), ('van', '2025-08-02', 'NaN', 52),
            ('van', '2025-08-02', 181, 91), ('van', '2025-08-02', 0, 0),
            ((SELECT string_agg(md5(i::text), '') FROM generate_series(1, 200) i), now(), 5, 52)""")
    db.run("CALL roll_up()")
    assert db.column("SELECT id FROM rejected_rows ORDER BY id") == list(range(2, 9))
    assert_report_is_right(db)
    versions = "SELECT xmin::text FROM chunks UNION ALL SELECT xmin::text FROM daily_timeline"
    before = db.rows(versions)
    db.run("CALL roll_up()")
    assert len(before) == 2 and db.rows(versions) == before and not db.warnings
    keyless = """SELECT relname FROM pg_class c
                 WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
                 AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = c.oid AND indisprimary)"""
    assert db.rows(keyless) == []


def test_markup_in_a_name_stays_text_on_the_page(db: Session) -> None:
    name = "</h2><script>alert('x')</script> & \"%s\" <img src=x>"
    db.psql(REPORT)
    for t in ["2025-08-05 08:00", "2025-08-05 09:30"]:
        db.run("INSERT INTO inbox VALUES (%s, %s, 5, 52)", name, t)
    db.run("CALL roll_up()")
    tags, words = set(), []

    class Page(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            tags.update([tag, *(key for key, _ in attrs)])

        def handle_data(self, data: str) -> None:
            words.append(data)

    Page().feed(db.value("SELECT weekly_page('2025-08-04')"))
    # In the summary, in the top places, and over its days and its map.
    assert words.count(name) == 3 and "1:30" in words
    assert "svg" in tags and not tags & {"script", "img", "src", "href", "link"}


@pytest.mark.own_server
def test_the_report_under_pg_cron(db: Session, programs: Path) -> None:
    require_extension(db, "pg_cron")
    settings = {"shared_preload_libraries": "pg_cron", "cron.use_background_workers": "on"}
    with Cluster(programs) as cluster, cluster.create().start(**settings).connect() as job:
        job.run("CREATE EXTENSION hotspot; CREATE EXTENSION pg_cron")
        job.psql(f"\\i examples/fleet.sql\n{REPORT}")
        job.run("INSERT INTO inbox SELECT * FROM gps WHERE device <> 'stork'")
        job.run("SELECT cron.schedule('daily report', '* * * * *', 'CALL roll_up()')")
        ended = "SELECT status FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')"
        wait_until(lambda: job.rows(ended))
        assert job.column(ended) == ["succeeded"]
        assert job.value("SELECT count(*) FROM daily_hotspots") == 4 * 7
        assert_report_is_right(job)
