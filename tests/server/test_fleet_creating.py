"""The arguments of a fleet, and the kinds of table that it can follow."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import pytest

from cluster import Session
from fleets import COLUMNS, START, assert_agrees, create, follow, insert, roam
from samples import require_extension

pytestmark = pytest.mark.every_server

PROBLEMS = "SELECT id, problem, rows FROM vans.problems ORDER BY 1, 2"


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"x": "lng"}, "id, t, x, y, local, seconds, note"),
        ({"id": "van"}, "id, t, x, y"),
        ({"id": "id + 1"}, "generated column"),
        ({"id": "note"}, "sorted"),
        ({"t": "local"}, "t_in => 'UTC'"),
        ({"t": "local", "t_in": "seconds"}, "t_in => 'UTC'"),
        ({"t": "local", "t_in": "Mars/Olympus"}, "pg_timezone_names"),
        ({"t": "seconds"}, "t_in => 'seconds'"),
        ({"t": "note"}, "timestamptz"),
        ({"x": "random()"}, "immutable"),
        ({"filter": "t < now()"}, "immutable"),
        ({"filter": "x"}, "immutable"),
        ({"x": "(SELECT 1)"}, "immutable"),
        ({"x": "max(x)"}, "immutable"),
        ({"x": "generate_series(1, 2)"}, "immutable"),
        ({"x": "x, y"}, "immutable"),
        ({"x": "x) FROM gps WHERE (true"}, "immutable"),
        ({"filter": "true; DROP TABLE gps"}, "immutable"),
        ({"source": "seen"}, "follow => false"),
        ({"name": "n" * 64}, "63 bytes"),
        ({"settings": "lorry"}, "vehicle"),
        ({"settings": "vehicle; srid=4230"}, "4326"),
        ({"max_speed": 0.0}, "metres"),
    ],
    ids=str,
)
@pytest.mark.own_server
def test_a_wrong_call_says_what_to_write(db: Session, arguments: Any, advice: str) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}, local timestamp, seconds integer, note json);
               CREATE VIEW seen AS TABLE gps""")
    with pytest.raises(Exception) as caught:
        create(db, **arguments)
    error = caught.value.diag  # type: ignore[attr-defined]
    assert error.sqlstate == "22023" and advice in error.message_hint
    assert db.value("SELECT to_regnamespace('vans') IS NULL AND to_regclass('gps') IS NOT NULL")


def test_a_missing_index_gets_a_notice_with_its_statement(db: Session) -> None:
    notices: list[str] = []
    db.connection.add_notice_handler(lambda notice: notices.append(notice.message_primary or ""))
    db.run('CREATE TABLE "My gps" (id text, "T" timestamptz, x real, y numeric)')
    create(db, "first", '"My gps"', t="T")
    (notice,) = notices
    db.run(notice[notice.index("CREATE INDEX") :])
    create(db, "second", '"My gps"', t="T")
    assert notices == [notice]


@pytest.mark.parametrize(
    ("kind", "value", "t_in", "instant"),
    [
        (
            "timestamp",
            "t AT TIME ZONE 'UTC'",
            "Europe/Amsterdam",
            "t AT TIME ZONE 'Europe/Amsterdam'",
        ),
        (
            "timestamp",
            "(t + '212 days') AT TIME ZONE 'UTC'",
            "Europe/London",
            "t AT TIME ZONE 'Europe/London'",
        ),
        ("integer", "extract(epoch FROM t)", "seconds", "to_timestamp(t)"),
        ("bigint", "1000 * extract(epoch FROM t) + 1", "milliseconds", "to_timestamp(t / 1000.0)"),
        ("float8", "extract(epoch FROM t) + 0.25", "seconds", "to_timestamp(t)"),
        ("numeric", "extract(epoch FROM t) + 0.123456", "seconds", "to_timestamp(t)"),
    ],
)
def test_times_are_those_of_the_server_also_when_clocks_change(
    db: Session, kind: str, value: str, t_in: str, instant: str
) -> None:
    db.run(
        f"CREATE TABLE raw ({COLUMNS}); CREATE TABLE gps (id integer, t {kind}, x float8, y float8)"
    )
    insert(
        db, [(1, START + timedelta(minutes=7 * i), 5 + i % 9 / 1e3, 52) for i in range(800)], "raw"
    )
    create(db, t_in=t_in)
    db.run("SET TimeZone = 'Asia/Kathmandu'; SET client_min_messages = error")
    for change in [
        f"INSERT INTO gps SELECT id, {value}, x, y FROM raw",
        "DELETE FROM gps WHERE x = 5.003",
        *(
            f"DELETE FROM gps WHERE t = (SELECT t FROM gps ORDER BY t OFFSET {i} LIMIT 1)"
            for i in (378, 384, 390)
        ),
    ]:
        db.run(change)
        db.run("CALL vans.refresh()")
        assert_agrees(db, f"SELECT id, {instant}, x, y FROM gps")


@pytest.mark.parametrize(
    ("kind", "ids"),
    [
        ("uuid", ["00000000-0000-0000-0000-000000000001", "00000000-0000-0000-0000-000000000002"]),
        ("numeric", ["1.0", "2", "1.00"]),
        ("label", ["a", "b"]),
        ("colour", ["red", "green"]),
        ("integer[]", ["{1,2}", "{2}"]),
        ('text COLLATE "POSIX"', ["", "".join(str(hash((i,))) for i in range(600))]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_id_keeps_its_type(db: Session, kind: str, ids: list[str]) -> None:
    db.run(f"""CREATE DOMAIN label AS varchar(5) NOT NULL;
               CREATE TYPE colour AS ENUM ('red', 'green');
               CREATE TABLE gps (id {kind}, t timestamptz, x float8, y float8)""")
    create(db)
    db.run("SET client_min_messages = error")
    for seed, id in enumerate(ids):
        insert(db, roam(id, 60, seed))
        db.run("CALL vans.refresh()")
    assert_agrees(db)
    assert db.value("SELECT objects FROM vans.status") == 2
    assert db.value("SELECT DISTINCT pg_typeof(id) FROM vans.timeline") == db.value(
        "SELECT DISTINCT pg_typeof(id) FROM gps"
    )
    # With an index, a first refresh finds the ids in another way.
    db.run("DELETE FROM gps WHERE length(id::text) > 1000")
    db.run("CREATE INDEX ON gps (id, t)")
    create(db, "indexed")
    db.run("CALL indexed.refresh()")
    assert_agrees(db, fleet="indexed")
    db.run("TRUNCATE gps")
    db.run("CALL vans.refresh()")
    assert db.value("SELECT count(*) FROM vans.objects") == 0


@pytest.mark.parametrize("encoding", ["UTF8", "LATIN1"])
def test_names_stay_names(empty_database: Callable[..., Session], encoding: str) -> None:
    db, name = empty_database(f"ENCODING '{encoding}'"), "é'\"; %s @schema@ $$ \\"
    quoted = '"' + name.replace('"', '""') + '"'
    db.run("SET client_encoding = 'UTF8'")
    db.run(f"""CREATE SCHEMA "e x"; CREATE EXTENSION hotspot SCHEMA "e x";
               SET search_path = public, "e x";
               CREATE TABLE {quoted} ({quoted} text, "@t@" timestamptz, "x y" float8,
               "%" float8)""")
    create(
        db, name, quoted, id=name, t="@t@", x="x y", y='"%" + 0', filter=f"{quoted} <> '@x@ %\\'"
    )
    insert(db, roam(name, 50, 1), quoted)
    db.run('ALTER SCHEMA "e x" RENAME TO "ex%"; SET search_path = pg_temp')
    db.run(f"CALL {quoted}.refresh()")
    assert db.value("SHOW search_path") == "pg_temp"
    assert db.row(f"SELECT objects, fixes, id FROM {quoted}.status") == (1, 50, quoted)
    assert db.column(f"SELECT DISTINCT id FROM {quoted}.timeline") == [name]


def test_settings_are_lonlat_unless_they_say_otherwise(db: Session) -> None:
    db.run(
        f"CREATE TABLE gps ({COLUMNS}); INSERT INTO gps VALUES (1, now(), 5, 52), (2, now(), 0, 0)"
    )
    for number, (settings, srid) in enumerate(
        [
            ("'ship'", 4326),
            ("'side=5; srid=0'", 0),
            ("'person; srid=28992'", 28992),
            ("'person; srid=4258'", 4326),
            ("trajectory_settings('ais')", 4326),
            ("'SIDE=5;SRID=3857'::hotspot_settings", 3857),
        ]
    ):
        db.run(f"SELECT hotspot_create_fleet('f{number}', 'gps', 'id', 't', 'x', 'y', {settings})")
        db.run(f"CALL f{number}.refresh()")
        assert db.column(f"SELECT srid FROM f{number}.latest") == [srid] * (
            1 if srid == 4326 else 2
        )


def test_a_refresh_warns_while_no_row_can_be_used(db: Session) -> None:
    follow(db, objects=0)
    assert db.warnings == []
    insert(db, [(1, START, 155_000, 463_000)])
    db.run("CALL vans.refresh()")
    assert "none of the rows" in db.warnings.pop()
    insert(db, [(2, START, 5, 52)])
    db.run("CALL vans.refresh()")
    assert db.warnings == []


def test_unusable_rows_show_with_their_reason_until_they_are_mended(db: Session) -> None:
    follow(db, objects=1, fixes=30, max_speed=50.0, filter="y IS DISTINCT FROM 1")
    db.run(f"""INSERT INTO gps VALUES
        (NULL, '{START}', 5, 52), (NULL, NULL, 5, 52), (1, NULL, 5, 52), (1, 'infinity', 5, 52),
        (1, '-infinity', 5, 1), (1, '{START}', NULL, 52), (1, '{START}', 'NaN', 52),
        (1, '{START}', 5, 'Infinity'), (1, '{START}', 500, 52), (1, '{START}', 0, 0),
        (1, '{START}', NULL, 1), (2, now() + '2 days', 5, 52);
        INSERT INTO gps SELECT id, t, x + n, y FROM gps, unnest('{{0, 1, 1}}'::int[]) n
        WHERE t = '{START + timedelta(seconds=60)}';
        UPDATE gps SET y = 60 WHERE t = '{START + timedelta(seconds=300)}'""")
    db.run("CALL vans.refresh()")
    assert db.rows(PROBLEMS) == [
        (1, "no usable position", 3),
        (1, "no usable time", 2),
        (1, "position 0, 0", 1),
        (1, "position out of range", 1),
        (1, "second position at one time", 2),
        (1, "stray fix", 1),
        (2, "time in the future", 1),
        (None, "no id", 2),
    ]
    assert db.row("SELECT objects, fixes, pending, failed FROM vans.status") == (1, 29, 0, 0)
    db.run("TRUNCATE gps")
    insert(db, roam(1, 30, 1))
    db.run("CALL vans.refresh()")
    assert db.rows(PROBLEMS) == []


def test_a_time_that_was_too_far_ahead_is_read_once_it_is_not(db: Session) -> None:
    follow(db, objects=0)
    soon = db.value(
        "INSERT INTO gps VALUES (1, clock_timestamp() + '24:00:01.5', 5, 52) RETURNING t"
    )
    db.run("CALL vans.refresh()")
    early = db.rows(PROBLEMS)
    if datetime.now(UTC) + timedelta(days=1) < soon:
        assert early == [(1, "time in the future", 1)]
    db.run("SELECT pg_sleep_until(%s - interval '24 hours')", soon)
    db.run("CALL vans.refresh()")
    assert db.rows(PROBLEMS) == [] and db.value("SELECT seen_at FROM vans.latest") == soon


def test_a_table_like_traccars(db: Session) -> None:
    db.run("""CREATE TABLE tc_positions (id serial PRIMARY KEY, deviceid integer NOT NULL,
                  fixtime timestamp NOT NULL, valid boolean NOT NULL DEFAULT true,
                  latitude float8 NOT NULL, longitude float8 NOT NULL, address varchar(512));
              CREATE INDEX ON tc_positions (deviceid, fixtime)""")
    arguments = {"id": "deviceid", "t": "fixtime", "x": "longitude", "y": "latitude"}
    create(db, source="tc_positions", filter="valid", t_in="UTC", **arguments)
    insert(db, roam(7, 500, 7), "tc_positions (deviceid, fixtime, longitude, latitude)")
    db.run("CALL vans.refresh()")
    db.run("UPDATE tc_positions SET address = 'Main Street'")
    assert db.value("SELECT pending FROM vans.status") == 0
    db.run("UPDATE tc_positions SET valid = false WHERE id % 7 = 0")
    db.run("CALL vans.refresh()")
    rows = "deviceid, fixtime AT TIME ZONE 'UTC', longitude, latitude FROM tc_positions WHERE valid"
    assert_agrees(db, f"SELECT {rows}")


@pytest.mark.own_server
def test_a_table_like_dawarichs(db: Session) -> None:
    require_extension(db, "postgis")
    db.run(f"""CREATE EXTENSION postgis; CREATE TABLE raw ({COLUMNS});
               CREATE TABLE points (id bigserial PRIMARY KEY, user_id bigint, "timestamp" integer,
                                    lonlat geography(Point, 4326), accuracy integer, city text)""")
    x, y, wanted = (
        "ST_X(lonlat::geometry)",
        "ST_Y(lonlat::geometry)",
        "coalesce(accuracy, 0) <= 200",
    )
    create(
        db, source="points", id="user_id", t="timestamp", t_in="seconds", x=x, y=y, filter=wanted
    )
    insert(db, roam(1, 500, 2), "raw")
    db.run("INSERT INTO points (user_id, timestamp) SELECT id, extract(epoch FROM t) FROM raw")
    db.run("CALL vans.refresh()")
    assert db.rows(PROBLEMS) == [(1, "no usable position", 500)]
    db.run("""UPDATE points SET lonlat = ST_Point(x, y), accuracy = points.id % 220,
              city = 'Utrecht'
              FROM raw WHERE to_timestamp(timestamp) = t""")
    db.run("CALL vans.refresh()")
    assert_agrees(
        db, f"SELECT user_id, to_timestamp(timestamp), {x}, {y} FROM points WHERE {wanted}"
    )
    assert db.rows(PROBLEMS) == []


def test_a_view_is_followed_with_reread(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({COLUMNS}); CREATE VIEW seen AS SELECT id, t, x, y FROM gps")
    rows = roam(1, 300, 5)
    insert(db, rows[:200])
    create(db, source="seen", follow=False)
    db.run("CALL vans.refresh()")
    insert(db, rows[200:])
    db.run("DELETE FROM gps WHERE t BETWEEN %s AND %s", rows[10][1], rows[19][1])
    db.run("CALL vans.refresh()")
    assert db.rows("SELECT * FROM vans.verify('-infinity', 'infinity')") == [
        (1, rows[10][1], rows[19][1]),
        (1, rows[200][1], rows[299][1]),
    ]
    db.run("CALL vans.reread(%s, %s)", rows[200][1], rows[299][1])
    assert db.value("SELECT fixes FROM vans.status") == 300
    db.run("CALL vans.reread('-infinity', %s)", rows[19][1])
    assert_agrees(db)
