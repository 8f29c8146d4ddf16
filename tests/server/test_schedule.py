"""The example of a scheduled report."""

from pathlib import Path

import pytest

from cluster import Cluster, Session, wait_until
from samples import require_extension

SETUP = "\\i examples/fleet.sql\n\\i examples/daily_report.sql"
REPORT = (
    "SELECT device, day, (stay).start_time, (stay).end_time, (stay).fixes FROM {} ORDER BY 1, 2"
)
# The same from one build of all rows.
EXPECTED = """(
    SELECT device, (period_start AT TIME ZONE 'Europe/Amsterdam')::date AS day, stay
    FROM (SELECT device, trajectory_agg_lonlat(seen_at, lon, lat, 100, '2 hours') traj
          FROM inbox GROUP BY 1) AS tracks,
         hotspot_by_period(traj, 'day', zone => 'Europe/Amsterdam')) AS expected"""
# Rows that arrive late: some at random, and the first hour of one day.
LATE = "(md5(seen_at::text) < '2' OR date_trunc('hour', seen_at) = '2025-08-06 22:00+00')"


def assert_report_is_right(db: Session) -> None:
    expected = db.rows(REPORT.format(EXPECTED))
    assert len(expected) == 4 * 7 + 63
    assert db.rows(REPORT.format("daily_hotspots")) == expected


def test_late_rows_are_taken_in_and_a_second_run_changes_nothing(db: Session) -> None:
    db.psql(SETUP)
    for rows in [f"NOT {LATE}", LATE, "device = 'van-1'"]:
        db.run(f"INSERT INTO inbox SELECT * FROM gps WHERE {rows}")
        db.run("INSERT INTO inbox VALUES ('van-1', NULL, 5, 52), ('broken', now(), 181, 91)")
        db.run("CALL roll_up()")
        assert_report_is_right(db)
    versions = "SELECT xmin::text FROM chunks UNION ALL SELECT xmin::text FROM daily_hotspots"
    before = db.rows(versions)
    db.run("CALL roll_up()")
    assert db.rows(versions) == before


@pytest.mark.own_server
def test_the_report_under_pg_cron(db: Session, programs: Path) -> None:
    require_extension(db, "pg_cron")
    settings = {"shared_preload_libraries": "pg_cron", "cron.use_background_workers": "on"}
    with Cluster(programs) as cluster, cluster.create().start(**settings).connect() as job:
        job.run("CREATE EXTENSION hotspot; CREATE EXTENSION pg_cron")
        job.psql(SETUP)
        job.run("INSERT INTO inbox SELECT * FROM gps")
        job.run("SELECT cron.schedule('daily hotspots', '* * * * *', 'CALL roll_up()')")
        ended = "SELECT status FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')"
        wait_until(lambda: job.rows(ended))
        assert job.column(ended) == ["succeeded"]
        assert_report_is_right(job)
