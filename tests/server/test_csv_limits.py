"""hotspot_read_csv on files that are damaged, huge, or made to be."""

import gzip
import struct
import zlib
from collections.abc import Callable

import psycopg
import pytest

from cluster import Session
from files import FIXES, PLAIN, call, read, refusal, zipped, zstd
from test_memory import MEGABYTE, cap

HEADER = b"id,t,lon,lat\n"
# A megabyte of rows.
ROWS = b"7,2024-02-01 20:30:00,5.25,52.5\n" * 2**15
PAST_THE_LIMIT = 8193


def gzip_of(megabytes: int) -> bytes:
    return gzip.compress(HEADER) + gzip.compress(ROWS) * megabytes


def zstd_of(megabytes: int) -> bytes:
    return zstd(HEADER) + zstd(ROWS * 64) * -(-megabytes // 64)


def zip_of(megabytes: int, declared: int | None = None) -> bytes:
    """Its checksum is wrong, which only shows at its end."""
    packer = zlib.compressobj(wbits=-15)
    header, rows = (packer.compress(p) + packer.flush(zlib.Z_FULL_FLUSH) for p in (HEADER, ROWS))
    data = header + rows * megabytes + packer.flush()
    zip64 = struct.pack("<HHQ", 1, 8, declared or len(HEADER) + megabytes * MEGABYTE)
    about = struct.pack("<5H3I2H", 45, 0, 8, 0, 0, 0, len(data), 2**32 - 1, 1, len(zip64))
    member = b"PK\3\4" + about + b"a" + zip64 + data
    directory = b"PK\1\2\x2d\0" + about + bytes(14) + b"a" + zip64
    end = struct.pack("<4H2IH", 0, 0, 1, 1, len(directory), len(member), 0)
    return member + directory + b"PK\5\6" + end


def store(db: Session, file: bytes) -> None:
    db.run("DROP TABLE IF EXISTS files")
    db.run("CREATE TABLE files AS SELECT %s::bytea AS file", file)


def test_a_packed_file_that_is_cut_off_or_damaged_gives_no_other_rows(db: Session) -> None:
    text = PLAIN.encode()
    for name, file in {
        "gzip": gzip.compress(text),
        "zstd": zstd(text),
        "zip": zipped({"a.csv": text}, deflate=False),
    }.items():
        for at in range(4, len(file)):
            assert f"{name} file is cut off" in refusal(db, file[:at]), at
            try:
                assert read(db, file[:at] + bytes([file[at] ^ 1]) + file[at + 1 :]) == FIXES
            except psycopg.DatabaseError as error:
                assert str(error.sqlstate).startswith(("22", "54")), (name, at, error)
    # Also when only the first row is asked for.
    first = "SELECT hotspot_read_csv(%s) LIMIT 1"
    assert "cut off" in db.error(first, gzip_of(8)[:-1]).message_primary


@pytest.mark.own_server
@pytest.mark.parametrize("packed", [gzip_of, zstd_of, zip_of])
def test_a_small_file_past_the_limit_is_refused_in_little_memory_and_time(
    db: Session, packed: Callable[[int], bytes]
) -> None:
    store(db, packed(PAST_THE_LIMIT))
    db.run("SET statement_timeout = '60s'; SET temp_file_limit = 0")
    cap(db, 48 * MEGABYTE)
    # Both readers unpack in the same way.
    reader = "hotspot_read_gpx" if packed is zip_of else "hotspot_read_csv"
    error = db.error(f"SELECT count(*) FROM files, {reader}(file)")
    assert error.sqlstate == "54000" and "unpacks to more than" in error.message_primary


def test_other_limits(db: Session) -> None:
    assert "damaged" in refusal(db, zip_of(PAST_THE_LIMIT, declared=100))
    note = "t,x,y,note\n2024-01-01,1,2,"
    assert db.value(*call("length(more[1])", note + "a" * 1_000_000, more=["note"])) == 1_000_000
    for file, cause in [
        (note + "a" * MEGABYTE + "\n", "line 2 is longer"),
        (gzip.compress(b"a" * MEGABYTE) * 50, "line 1 is longer"),
        (zstd(PLAIN.encode(), "--long=28"), "window"),
    ]:
        error = db.error(*call("count(*)", file))
        assert error.sqlstate == "54000" and cause in error.message_primary
    assert "line 2: a quote never closes" in refusal(db, f'{note}"a\n'.encode() + ROWS * 2)


@pytest.mark.own_server
def test_memory_stays_near_the_size_of_the_file(db: Session) -> None:
    text = b"t,x,y,note\n" + (b"2024-02-01,5,52," + b"a" * 1007 + b"\n") * 2**16
    for file, size in [(gzip.compress(text), 0), (zstd(text), 0), (text, 64)]:
        store(db, file)
        with db.cluster.connect(db.database) as fresh:
            fresh.run("LOAD 'hotspot'")
            cap(fresh, (size + 24) * MEGABYTE)
            count = "SELECT count(*) FROM (SELECT hotspot_read_csv(file) FROM files) AS rows"
            assert fresh.value(count) == 2**16


@pytest.mark.own_server
def test_running_out_of_memory_is_an_error(db: Session) -> None:
    wide = b"t,x,y" + b",a" * 200_000 + b"\n2024-01-01,1,2," + b"\x80" * 330_000
    outcomes = set()
    for file in [zstd(HEADER + ROWS, "--long"), gzip_of(1), zipped({"a": wide})]:
        store(db, file)
        for room in [1, 5, 6, 8, 12, 20, 40, 100, 200]:
            with db.cluster.connect(db.database) as fresh:
                fresh.run("LOAD 'hotspot'")
                cap(fresh, room * MEGABYTE)
                try:
                    outcomes.add(fresh.value("SELECT count(t) FROM files, hotspot_read_csv(file)"))
                except psycopg.DatabaseError as error:
                    outcomes.add(error.sqlstate)
    assert outcomes == {"53200", 2**15, 1}


@pytest.mark.own_server
def test_a_read_notices_a_cancel_wherever_it_is(db: Session) -> None:
    """Each of these files would be refused in the end, with another SQLSTATE."""
    undecided = (
        gzip.compress(HEADER) + gzip.compress(ROWS.replace(b"2024-02-01", b"01/02/2024")) * 60
    )
    blank = gzip.compress(HEADER) + gzip.compress(b",\n" * 2**19) * 40 + gzip.compress(b"a")
    for file in [gzip_of(2000)[:-1], zstd_of(2000)[:-1], undecided, blank]:
        store(db, file)
        query = "SET LOCAL statement_timeout = '150ms'; SELECT hotspot_read_csv(file) FROM files"
        assert db.error(query).sqlstate == "57014"
