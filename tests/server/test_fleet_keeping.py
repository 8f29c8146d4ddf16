"""A fleet's procedures, its rights, and changes of its table."""

from collections.abc import Callable
from datetime import timedelta

import pytest

from cluster import Session
from fleets import COLUMNS, START, assert_agrees, create, follow, insert, roam

TIMELINE = "SELECT * FROM vans.timeline ORDER BY id, start_time"
TRIGGERS = "SELECT count(*) FROM pg_trigger WHERE NOT tgisinternal"
NOON = START + timedelta(hours=2)


def test_renames_and_other_changes_of_the_table_just_work(db: Session) -> None:
    db.run(f"""CREATE TABLE gps (note text, {COLUMNS}) PARTITION BY LIST (id);
               CREATE TABLE one PARTITION OF gps FOR VALUES IN (1)""")
    create(db, filter="gps.y > 0")
    create(db, "other", settings="ship")
    db.run("""ALTER TABLE gps DROP note; ALTER TABLE gps RENAME x TO lon;
              ALTER TABLE gps RENAME y TO lat;
              ALTER TABLE gps RENAME t TO seen; ALTER TABLE gps RENAME TO fixes;
              ALTER SCHEMA vans RENAME TO lorries; CREATE TABLE two PARTITION OF fixes DEFAULT""")
    create(db, source="fixes", t="seen", x="lon", y="lat")
    insert(db, roam(1, 200, 1), "fixes")
    insert(db, roam(2, 200, 2), "two")
    for fleet in ["lorries", "other", "vans"]:
        db.run(f"CALL {fleet}.refresh()")
        assert_agrees(db, "TABLE fixes", fleet)
    status = db.row("SELECT source::text, t, x, filter FROM lorries.status")
    assert status == ("fixes", "seen", "lon", "(lat > (0)::double precision)")
    assert db.error("ALTER TABLE fixes DROP lon").sqlstate == "2BP01"
    assert db.error("ALTER TABLE fixes ALTER lat TYPE real").sqlstate == "0A000"
    db.run("DROP SCHEMA lorries, other, vans CASCADE")
    assert db.value(TRIGGERS) == 0
    db.run("ALTER TABLE fixes DROP lon")


def test_the_archive_outlasts_whatever_happens_to_the_source(db: Session) -> None:
    follow(db)
    before = db.rows(TIMELINE)
    db.run("CALL vans.archive(now())")
    for statement in [
        "UPDATE gps SET x = NULL",
        "DELETE FROM gps WHERE id = 1",
        "TRUNCATE gps",
        "CALL vans.reread('-infinity', 'infinity')",
        "CALL vans.archive('2000-01-01')",
    ]:
        db.run(statement)
        db.run("CALL vans.refresh()")
        assert db.rows(TIMELINE) == before, statement
    db.run("DROP TABLE gps CASCADE")
    assert db.error("CALL vans.refresh()").sqlstate == "55000"
    assert db.rows(TIMELINE) == before
    assert "source =>" in (db.error("CALL vans.attach()").message_hint or "")
    db.run(f"CREATE TABLE anew ({COLUMNS}); CALL vans.attach('anew')")
    db.run("CALL vans.refresh()")
    assert db.rows(TIMELINE) == before
    assert db.error("CALL vans.archive(now() + '1 minute')").sqlstate == "22023"


def test_archive_reads_what_no_trigger_saw(db: Session) -> None:
    follow(db, objects=1)
    db.run("ALTER TABLE gps DISABLE TRIGGER USER")
    insert(db, roam(2, 100, 2))
    db.run("ALTER TABLE gps ENABLE TRIGGER USER; CREATE TABLE copied AS TABLE gps")
    db.run("CALL vans.archive(now())")
    db.run("TRUNCATE gps")
    db.run("CALL vans.refresh()")
    assert_agrees(db, "TABLE copied")


def test_an_insert_removes_no_fix_of_a_dropped_partition(db: Session) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}) PARTITION BY RANGE (t);
               CREATE TABLE late PARTITION OF gps DEFAULT;
               CREATE TABLE early PARTITION OF gps FOR VALUES FROM (MINVALUE) TO ('{NOON}')""")
    create(db)
    rows = [(1, NOON + timedelta(minutes=i), 5.0, 52.0) for i in range(-50, 50)]
    insert(db, rows[:60])
    db.run("CALL vans.refresh()")
    db.run("DROP TABLE early")
    insert(db, rows[60:])
    db.run("DELETE FROM gps WHERE t = %s", NOON)
    db.run("CALL vans.refresh()")
    assert db.value("SELECT fixes FROM vans.status") == 99
    assert db.rows("SELECT * FROM vans.verify('-infinity', 'infinity')") == []
    assert db.rows("TABLE vans.problems") == [(1, "rows gone", 50, rows[0][1], rows[49][1])]


def test_forget_erases_every_trace_and_nothing_by_a_slip(db: Session) -> None:
    follow(db, max_speed=50.0)
    db.run(f"UPDATE gps SET y = 60 WHERE t = '{START + timedelta(seconds=90)}'")
    db.run(f"INSERT INTO gps VALUES (1, '{START}', 0, 0)")
    db.run("CALL vans.archive(now())")
    others = db.rows("SELECT * FROM vans.timeline WHERE id = 2 ORDER BY start_time")
    for arguments in ["", ", NULL", ", 1, true", ", everyone => NULL"]:
        assert db.error(f"CALL vans.forget('-infinity', 'infinity'{arguments})").sqlstate == "22023"
    for call in ["forget(NULL, now(), 1)", "reread(now(), NULL)", "archive(NULL)"]:
        assert db.error(f"CALL vans.{call}").sqlstate == "22023"
    assert db.error("CALL vans.forget('-infinity', 'infinity', 1)").sqlstate == "55000"
    number = db.value("SELECT number FROM vans.objects WHERE id = 1")
    db.run("DELETE FROM gps WHERE id = 1")
    db.run("CALL vans.forget('-infinity', 'infinity', 1)")
    assert db.rows(TIMELINE) == others
    for table in ["chunks", "timeline_rows", "strays", "skipped", "backlog"]:
        assert db.rows(f"SELECT FROM vans.{table} WHERE object = %s", number) == []
    assert db.rows("SELECT id FROM vans.objects UNION SELECT id FROM vans.changes") == [(2,)]
    db.run("CALL vans.detach()")
    db.run("CALL vans.forget('-infinity', 'infinity', everyone => true)")
    assert db.rows("SELECT FROM vans.objects") == db.rows("SELECT FROM vans.chunks") == []


def test_reconfigure_brings_strays_back_from_the_archive(db: Session) -> None:
    follow(db, max_speed=50.0)
    db.run(f"UPDATE gps SET y = 60 WHERE t = '{START + timedelta(seconds=90)}'")
    db.run("CALL vans.archive(now())")
    db.run("CREATE TABLE copied AS TABLE gps; TRUNCATE gps; SET client_min_messages = error")
    db.run("CALL vans.refresh()")
    assert_agrees(db, "TABLE copied")
    assert db.value("SELECT sum(rows) FROM vans.problems WHERE problem = 'stray fix'") == 2
    db.run("CALL vans.reconfigure(trajectory_settings('ship'), max_speed => 'infinity')")
    assert_agrees(db, "TABLE copied")
    assert db.row(
        "SELECT settings::text LIKE 'SIDE=500;SRID=4326%', max_speed FROM vans.status"
    ) == (True, None)
    assert db.error("CALL vans.reconfigure('ship; srid=0')").sqlstate == "22023"


def test_attach_takes_a_new_type_of_id_and_keeps_the_grants(
    owned: tuple[Session, str, Session],
) -> None:
    _, _, db = owned
    db.run("CREATE EXTENSION hotspot")
    follow(db)
    db.run(f"CALL vans.archive('{NOON}')")
    db.run("""GRANT SELECT ON vans.stops TO pg_monitor WITH GRANT OPTION;
              GRANT SELECT (id) ON vans.trips TO PUBLIC;
              REVOKE EXECUTE ON FUNCTION vans.tracks FROM PUBLIC""")
    rights = """SELECT (SELECT relacl::text FROM pg_class WHERE oid = 'vans.stops'::regclass),
                       has_column_privilege('pg_monitor', 'vans.trips', 'id', 'SELECT'),
                       has_function_privilege('pg_monitor', 'vans.tracks'::regproc, 'EXECUTE')"""
    before = db.row(rights)
    db.run("CALL vans.detach()")
    assert db.value(TRIGGERS) == 0 and db.value("SELECT source FROM vans.status") is None
    db.run(f"CREATE TABLE copied AS TABLE gps; DELETE FROM gps WHERE t < '{NOON}'")
    db.run("ALTER TABLE gps ALTER id TYPE uuid USING md5(id::text)::uuid")
    assert db.error("CALL vans.attach()").sqlstate == "22023"
    db.run(
        """DROP TABLE gps;
           CREATE TABLE gps AS SELECT id::text AS van, t, x, y FROM copied WHERE t >= '"""
        + str(NOON)
        + "'"
    )
    db.run("CALL vans.attach(id => 'van')")
    db.run("CALL vans.refresh()")
    assert_agrees(db, "SELECT id::text, t, x, y FROM copied")
    assert db.row(rights) == before and before[1:] == (True, False)


@pytest.mark.parametrize(
    "fault",
    [
        "DROP TRIGGER hotspot_vans ON gps",
        "DROP TRIGGER hotspot_vans_truncate ON gps",
        "ALTER TABLE rest DISABLE TRIGGER ALL",
        "ALTER TABLE gps ENABLE REPLICA TRIGGER hotspot_vans",
    ],
)
def test_a_refresh_fails_without_its_triggers_until_attach(db: Session, fault: str) -> None:
    db.run(
        f"""CREATE TABLE gps ({COLUMNS}) PARTITION BY LIST (id);
            CREATE TABLE rest PARTITION OF gps DEFAULT"""
    )
    create(db)
    db.run("CALL vans.refresh()")
    db.run(fault)
    insert(db, roam(1, 50, 1))
    error = db.error("CALL vans.refresh()")
    assert error.sqlstate == "55000" and "vans.attach()" in (error.message_hint or "")
    db.run("CALL vans.attach()")
    db.run("CALL vans.refresh()")
    assert_agrees(db)


def test_an_altered_log_fails_the_refresh_and_no_write(db: Session) -> None:
    follow(db, objects=0)
    db.run("CREATE INDEX extra ON vans.changes (id)")
    insert(db, roam(1, 5, 1))
    assert len(db.warnings) == 1 and db.error("CALL vans.refresh()").sqlstate == "55000"


def test_detach_locks_no_table_that_the_fleet_has_no_trigger_on(db: Session) -> None:
    follow(db, objects=0)
    db.run(f"""CREATE TABLE other ({COLUMNS}); CREATE OR REPLACE VIEW vans.mapping AS
               SELECT *, true AS filter FROM other""")
    db.run("BEGIN; CALL vans.detach()")
    modes = db.column("SELECT mode FROM pg_locks WHERE relation = 'other'::regclass")
    assert set(modes) <= {"AccessShareLock"}


def test_an_id_that_its_domain_no_longer_allows_blocks_nothing(db: Session) -> None:
    db.run(
        "CREATE DOMAIN label AS text; CREATE TABLE gps (id label, t timestamptz, x real, y real)"
    )
    create(db)
    db.run("INSERT INTO gps VALUES ('', now(), 5, 52), ('a', now(), 5, 52)")
    db.run("ALTER DOMAIN label ADD CHECK (VALUE <> '') NOT VALID")
    db.run("CALL vans.refresh()")
    assert db.value("SELECT objects FROM vans.status") == 2


def test_a_failing_row_stands_alone_in_any_encoding_and_when_clocks_change(
    empty_database: Callable[..., Session],
) -> None:
    db = empty_database("ENCODING 'LATIN1'")
    db.run("SET client_encoding = 'UTF8'")
    db.run("""CREATE EXTENSION hotspot; CREATE TABLE gps (id integer, t timestamp, x text, y real);
              INSERT INTO gps SELECT 1, timestamp '2025-03-30 05:00' + i * interval '5 minutes',
                                     CASE i WHEN 30 THEN '5°' ELSE '5' END, 52
              FROM generate_series(1, 60) i;
              INSERT INTO gps VALUES (2, '2025-01-01', '6°', 52)""")
    create(db, t_in="Europe/Amsterdam")
    assert db.error("CALL vans.refresh()").sqlstate == "22000"
    found = db.rows("SELECT id, right(problem, 4), rows FROM vans.problems ORDER BY id")
    assert found == [(1, '"5°"', 1), (2, '"6°"', 1)]
    assert db.value("SELECT fixes FROM vans.status") == 59


def test_a_row_that_raises_an_error_fails_the_refresh_and_holds_up_nothing(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS}, divisor integer DEFAULT 1); CREATE INDEX ON gps (id, t)")
    create(db, x="x / divisor", filter="2 / (divisor + 1) >= 0")
    rows = roam(1, 500, 1) + roam(2, 500, 2)
    insert(db, rows, "gps (id, t, x, y)")
    db.run(
        "UPDATE gps SET divisor = -(t = %s)::integer WHERE id = 1 AND t IN (%s, %s)",
        *[rows[i][1] for i in (7, 7, 300)],
    )
    for _ in range(2):
        error = db.error("CALL vans.refresh()")
        assert error.sqlstate == "22000" and "division by zero" in (error.message_primary or "")
    assert db.rows("TABLE vans.problems") == [
        (1, "failed: division by zero", 2, rows[7][1], rows[300][1])
    ]
    assert db.row("SELECT fixes, failed FROM vans.status") == (998, 1)
    assert db.error("CALL vans.archive(now())").sqlstate == "22000"
    assert db.value("SELECT archived_before FROM vans.status") is None
    db.warnings.clear()
    with db.connection.transaction():
        insert(db, roam(3, 10, 3), "gps (id, t, x, y)")
        db.run("CALL vans.refresh()")
    assert len(db.warnings) == 1 and db.value("SELECT objects FROM vans.status") == 3
    db.run("UPDATE gps SET divisor = 1")
    db.run("CALL vans.refresh()")
    assert_agrees(db)
    assert db.rows("TABLE vans.problems") == []


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_it_is_kept_at_read_committed_or_not_at_all(db: Session, level: str) -> None:
    follow(db, objects=0)
    db.run(f"SET default_transaction_isolation = '{level}'")
    insert(db, roam(1, 50, 1))
    for call in ["refresh()", "archive(now())", "reconfigure('ship')", "attach()", "detach()"]:
        db.run("BEGIN")
        error = db.error(f"CALL vans.{call}")
        db.run("ROLLBACK")
        assert error.sqlstate == "25000" and "READ COMMITTED" in (error.message_hint or "")
    db.run("CALL vans.refresh()")
    assert_agrees(db)


def test_rights(owned: tuple[Session, str, Session]) -> None:
    admin, owner, db = owned
    writer, keeper = f"{owner}_writer", f"{owner}_keeper"
    admin.run(f"CREATE ROLE {writer}; CREATE ROLE {keeper}")
    db.run(f"""CREATE EXTENSION hotspot; CREATE TABLE gps ({COLUMNS});
               GRANT CREATE ON DATABASE {db.database} TO {keeper};
               GRANT SELECT, TRIGGER ON gps TO {keeper}; GRANT INSERT ON gps TO {writer};
               CREATE FUNCTION only_as(who text) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
               AS 'BEGIN ASSERT current_user = who; RETURN true; END'""")
    admin.run(f"SET ROLE {keeper}")
    create(admin, filter=f"only_as('{keeper}' || left(id::text, 0))")
    (warning,) = admin.warnings
    db.run(warning[warning.index("ALTER TABLE") :])
    admin.run(f"SET ROLE {writer}")
    insert(admin, roam(1, 50, 1))
    assert admin.error("TABLE vans.stops").sqlstate == "42501"
    admin.run("RESET ROLE")
    admin.run("CALL vans.refresh()")
    assert_agrees(admin)

    admin.run(
        f"""GRANT USAGE ON SCHEMA vans TO {writer};
            GRANT SELECT ON ALL TABLES IN SCHEMA vans TO {writer}"""
    )
    admin.run(f"SET ROLE {writer}; SET default_transaction_read_only = on")
    assert admin.value("SELECT fixes FROM vans.status") == 50
    assert len(admin.rows("SELECT * FROM vans.tracks()")) == 1
    assert admin.rows("TABLE vans.mapping") == []
    admin.run("SET default_transaction_read_only = off")
    for call in ["refresh()", "detach()", "attach()", "archive(now())", "forget(now(), now(), 1)"]:
        assert admin.error(f"CALL vans.{call}").sqlstate == "42501"
    assert admin.error("SELECT * FROM vans.verify(now(), now())").sqlstate == "42501"

    admin.run("RESET ROLE")
    db.run("ALTER TABLE gps ENABLE ROW LEVEL SECURITY")
    assert admin.error("CALL vans.reread('-infinity', 'infinity')").sqlstate == "42501"
    assert admin.value("SELECT fixes FROM vans.status") == 50


def test_the_trigger_logs_only_for_the_table_that_the_fleet_reads(db: Session) -> None:
    follow(db, objects=0)
    db.run(f"""CREATE TABLE other ({COLUMNS});
               CREATE TRIGGER copied AFTER INSERT ON other FOR EACH ROW
               WHEN ('vans.mapping'::regclass IS NOT NULL) EXECUTE FUNCTION hotspot_fleet_log();
               CREATE TRIGGER bare AFTER INSERT ON other FOR EACH ROW
               EXECUTE FUNCTION hotspot_fleet_log()""")
    insert(db, roam(1, 5, 1), "other")
    assert db.value("SELECT pending FROM vans.status") == 0


def test_a_condition_on_id_reads_only_that_object(db: Session) -> None:
    follow(db, objects=3, fixes=20)
    for question in ["tracks()", "tracks('2025-01-01', now())"]:
        plan = db.value(
            f"EXPLAIN (ANALYZE, FORMAT JSON) SELECT * FROM vans.{question} WHERE id = 2"
        )
        scans = [node for node in plan[0]["Plan"]["Plans"] if node["Node Type"] == "Function Scan"]
        assert [(scan["Function Name"], scan["Actual Loops"]) for scan in scans] == [
            ("hotspot_fleet_track", 1)
        ]


def test_a_view_that_keeps_the_ids_from_changing_type_gets_a_hint(db: Session) -> None:
    follow(db)
    db.run("CREATE VIEW mine AS SELECT count(*) FROM vans.stops")
    db.run("CALL vans.detach()")
    db.run("ALTER TABLE gps ALTER id TYPE bigint")
    error = db.error("CALL vans.attach()")
    assert (error.sqlstate, "Drop your own" in (error.message_hint or "")) == ("55000", True)
    db.run("DROP VIEW mine; CALL vans.attach()")
    db.run("CALL vans.refresh()")
    assert_agrees(db)
