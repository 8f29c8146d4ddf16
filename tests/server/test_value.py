"""The type: its text and binary forms, equality, and ways of being stored."""

import random
import struct
from collections.abc import Callable

import cbor2
import psycopg
import pytest

from cluster import Session
from samples import REST, allow_raw_bytes, store_walk, walk

pytestmark = pytest.mark.every_server

CANONICAL = (
    "SIDE=100;SRID=4326;MAX_GAP=26:00:00.5;MIN_SPEED=1.4;METHOD=approximate;"
    "[POINT(6.59 53.01)@0044-03-15 12:00:00+00 BC,"
    " POINT(-0 0.30000000000000004)@2018-05-04 09:43:14.000001+00]"
)
ANSWERS = """
    SELECT hotspot(traj), hotspot(traj, '2024-01-01 00:01', '2024-01-01 02:00', 7),
           hotspot_total(traj), trajectory_info(traj), md5(traj::text), trajectory_check(traj),
           (SELECT count(*) FROM hotspots(traj)),
           (SELECT hotspot_agg(t.traj) FROM {0} t WHERE t.id = o.id)
    FROM {0} o ORDER BY id
"""


def test_output_is_the_same_under_every_setting(db: Session) -> None:
    for settings in [
        "",
        "SET DateStyle = 'German, DMY'; SET IntervalStyle = sql_standard",
        "SET DateStyle = 'SQL, YMD'; SET IntervalStyle = iso_8601",
        "SET TimeZone = 'Asia/Kathmandu'; SET extra_float_digits = -10",
    ]:
        db.run(settings)
        assert db.value("SELECT %s::trajectory", CANONICAL) == CANONICAL


def test_input_takes_any_order_case_spacing_and_time(db: Session) -> None:
    db.run("SET TimeZone = 'Europe/Amsterdam'")
    loose = """ method = APPROXIMATE ; max_gap = 1 day 2 hours 0.5 seconds;\r\n srid=4326; Side=1e2;
        Min_Speed = 1.40;
        [ Point ( -0.0\t+.30000000000000004 ) @ May 4, 2018
          11:43:14.000001 , point(6.59 53.01)@0044-03-15T12:00Z BC,POINT(6.59 53.01)@
          0044-03-15 12:00:00+00 BC ]\n"""
    assert db.value("SELECT %s::trajectory", loose) == CANONICAL


def test_malformed_text_gives_its_position(db: Session) -> None:
    for fault in ["yesteryear", "2024-13-01", "2024-01-01 Mars/Olympus", "300000-01-01", "", "é"]:
        error = db.error("SELECT %s::text::trajectory", f"SIDE=1;[POINT(0 0)@{fault}]")
        assert error.sqlstate == "22P02" and "character 20:" in error.message_primary, fault
    for text in ["SIDE=1;[POINT(0 0)@infinity]", f"MAX_GAP=a while;{REST}"]:
        assert db.error("SELECT %s::text::trajectory", text).sqlstate == "22P02"


def test_text_can_be_validated_without_an_error(db: Session) -> None:
    if db.connection.info.server_version < 160000:
        pytest.skip("soft errors came with version 16")
    check = "SELECT pg_input_is_valid(t, 'trajectory'), sql_error_code, hint IS NOT NULL"
    check += " FROM CAST(%s AS text) t, pg_input_error_info(t, 'trajectory')"
    assert db.row(check, REST) == (True, None, False)
    assert db.row(check, "SIDE=1;[POINT(0 0)@never]") == (False, "22P02", True)
    assert db.row(check, REST.replace("=10", "=0")) == (False, "22023", False)


def test_analyze_compares_no_values(db: Session) -> None:
    db.run(
        "CREATE TABLE tracks AS SELECT unnest(ARRAY[t, t, t, NULL]) traj"
        f" FROM CAST('{REST}' AS trajectory) t"
    )
    db.run("ANALYZE tracks")
    found = (
        "SELECT null_frac, avg_width > 200, most_common_vals FROM pg_stats WHERE attname = 'traj'"
    )
    assert db.row(found) == (0.25, True, None)


def test_binary_input_is_validated(db: Session) -> None:
    db.run("CREATE TABLE tracks (traj trajectory)")

    def receive(message: bytes) -> None:
        row = struct.pack(">hi", 1, len(message)) + message
        data = b"PGCOPY\n\xff\r\n\0" + bytes(8) + row + b"\xff\xff"
        db.copy_in("COPY tracks FROM STDIN (FORMAT binary)", data)

    settings = {"side": 2.5, "srid": 0, "max_gap": None, "method": "exact"}
    good = {"version": 4, "settings": settings, "count": 1, "fixes": struct.pack("<qdd", 0, 1, 2)}
    receive(cbor2.dumps(good))
    assert db.value("SELECT traj FROM tracks") == "SIDE=2.5;[POINT(1 2)@2000-01-01 00:00:00+00]"
    assert cbor2.loads(db.value("SELECT trajectory_send(traj) FROM tracks")) == good
    for message, sqlstate in [
        (b"", "22P03"),
        (cbor2.dumps(good) + b"\0", "22P03"),
        (b"\x81" * 100_000, "22P03"),
        (b"\xa1\x65fixes\x5b\x00\x00\x10" + bytes(5), "22P03"),
        (cbor2.dumps(good | {"settings": settings | {"method": "a\0b"}}), "22P03"),
        (cbor2.dumps(good | {"settings": settings | {"side": -1}}), "22P03"),
        (cbor2.dumps(good | {"strays": struct.pack("<qdd", 1, 1, 2)}), "22P03"),
        (cbor2.dumps(good | {"count": 2**40}), "54000"),
        (cbor2.dumps({"version": 5}), "0A000"),
    ]:
        with pytest.raises(psycopg.DatabaseError) as raised:
            receive(message)
        assert raised.value.sqlstate == sqlstate, message[:80]


def test_equality_and_hashing_follow_fixes_and_settings(db: Session) -> None:
    same = [REST, REST.replace("(0 0)", "(-0 0)"), f"METHOD=exact;{REST}"]
    others = [
        f"{setting};{REST}"
        for setting in ["SRID=3857", "MAX_GAP=9 days", "METHOD=approximate", "MIN_SPEED=1"]
    ]
    others += [REST.replace("=10", "=11"), REST.replace("(0 0)", "(0 1e-300)", 1)]
    db.run("CREATE TABLE tracks AS SELECT unnest(%s::text[])::trajectory traj", same + others)
    db.run("CREATE INDEX ON tracks USING hash (traj); ANALYZE tracks; SET enable_seqscan = off")
    assert db.value("SELECT count(*) FROM tracks WHERE traj = %s", REST) == len(same)
    assert db.value("SELECT count(*) FROM tracks WHERE traj <> %s", REST) == len(others)
    assert len(db.rows("SELECT DISTINCT traj FROM tracks")) == 1 + len(others)
    assert db.value("""SELECT bool_and(trajectory_hash(traj)::bit(32)
                                       = trajectory_hash_extended(traj, 0)::bit(32)) FROM tracks""")


def test_every_storage_gives_the_same_answers(db: Session) -> None:
    # Much the same leaf over and over, which compresses.
    db.run("""CREATE TABLE tracks AS
              SELECT id, trajectory_agg(to_timestamp(1704067200 + i), i % 64, 500, 20) traj
              FROM unnest('{1, 300, 6000, 300000}'::int[]) id, generate_series(1, id) i
              GROUP BY id""")
    expected = db.rows(ANSWERS.format("tracks"))
    where = """SELECT count(pg_column_compression(traj)),
               (SELECT pg_relation_size(reltoastrelid) > 0
               FROM pg_class WHERE relname = '{0}') FROM {0}"""
    assert db.row(where.format("tracks")) == (0, True)
    for storage in ["extended", "main"]:
        db.run(
            f"CREATE TABLE {storage} (LIKE tracks);"
            f" ALTER TABLE {storage} ALTER traj SET STORAGE {storage}"
        )
        db.run(f"INSERT INTO {storage} SELECT id, trajectory_reindex(traj) FROM tracks")
        assert db.row(where.format(storage)) == (2, True)
        assert db.rows(ANSWERS.format(storage)) == expected
    unstored = "WITH fresh AS MATERIALIZED (SELECT id, trajectory_reindex(traj) traj FROM tracks)"
    assert db.rows(unstored + ANSWERS.format("fresh")) == expected


def test_a_first_query_on_a_million_fixes_reads_at_most_twenty_slices(db: Session) -> None:
    db.run(f"CREATE TABLE tracks AS SELECT trajectory_agg(t, x, y, 20) traj FROM ({walk(10**6)}) w")
    index = db.value("""SELECT indexrelid FROM pg_index, pg_class
                        WHERE indrelid = reltoastrelid AND relname = 'tracks'""")

    def slices(call: str) -> int:
        """Each slice is one scan of the TOAST table's index."""
        with db.connection.transaction():
            before = db.value("SELECT pg_stat_get_xact_numscans(%s)", index)
            assert db.value(f"SELECT {call} IS NOT NULL FROM tracks")
            return db.value("SELECT pg_stat_get_xact_numscans(%s)", index) - before

    draw = random.Random(1)
    for _ in range(300):
        start = 1704067200 + draw.uniform(0, 999_000)
        window = f"to_timestamp({start}), to_timestamp({start + 10 ** draw.uniform(0, 6)})"
        assert 3 <= slices(f"hotspot(traj, {window}, NULL)::text") <= 20
    assert slices("trajectory_span(traj)") == slices("trajectory_info(traj)::text") == 1
    repeated = "(SELECT count(hotspot(traj, side => 20 + 0 * i)) FROM generate_series(1, 999) i)"
    assert slices(repeated) == slices("hotspot(traj)::text")


def test_damaged_values_answer_rightly_or_raise_xx001(db: Session) -> None:
    store_walk(db, 3000)
    allow_raw_bytes(db)
    db.run("CREATE TABLE damaged AS TABLE tracks")
    draw = random.Random(2)
    calls = [
        *["hotspot(traj)", "hotspot(traj, side => 3)", "hotspots(traj)", "hotspot_total(traj)"],
        *["hotspot_by_period(traj, 'hour')", "hotspot_agg(traj)", "trajectory_points(traj)"],
        *["traj::text", "traj || traj", "trajectory_map(traj)", "trajectory_info(traj)"],
    ]
    for method in ["exact", "approximate"]:
        sound = db.value("SELECT raw(trajectory_reindex(traj, method => %s)) FROM tracks", method)
        db.run("UPDATE damaged SET traj = cooked(%s)", sound)
        right = {call: db.rows(f"SELECT ({call})::text FROM damaged") for call in calls}
        for _ in range(40):
            value = bytearray(sound)
            value[draw.randrange(6, draw.choice([200, len(value)]))] ^= 1 << draw.randrange(8)
            db.run(
                "UPDATE damaged SET traj = cooked(%s)", value[: draw.choice([None, None, 5, 3000])]
            )
            assert db.error("SELECT trajectory_check(traj) FROM damaged").sqlstate == "XX001"
            for call in calls:
                try:
                    assert db.rows(f"SELECT ({call})::text FROM damaged") == right[call], call
                except psycopg.DatabaseError as error:
                    assert error.sqlstate == "XX001", call
    newer = db.error("SELECT hotspot(cooked(set_byte(raw(traj), 4, 5))) FROM tracks")
    assert newer.sqlstate == "0A000" and "version 5" in newer.message_primary


def test_other_database_encodings(empty_database: Callable[..., Session]) -> None:
    db = empty_database("ENCODING LATIN1")
    db.run("CREATE EXTENSION hotspot")
    assert "Z&#252;rich" in db.value("SELECT trajectory_map(%s, title => %s)", REST, "Zürich")
    assert db.error("SELECT hotspot_by_period(%s, 'année')", REST).sqlstate == "22023"
    assert db.error("SELECT 'SIDE=é'::trajectory").sqlstate == "22P02"
