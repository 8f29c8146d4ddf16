"""A reader written from docs/format.md alone finds the fixes and peaks of the golden values."""

import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from itertools import accumulate
from pathlib import Path

import cbor2
import pytest

from cluster import PROJECT, Session
from samples import allow_raw_bytes, walk

GOLDEN = sorted(PROJECT.glob("tests/golden/*/*.pages"))
each_golden = pytest.mark.parametrize("path", GOLDEN, ids=lambda p: f"{p.parent.name}-{p.stem}")


def unsealed(page: bytes) -> bytes:
    assert struct.pack("<I", zlib.crc32(page[:-4])) == page[-4:]
    return page[:-4]


def signed(zigzag: int) -> int:
    return -(zigzag + 1) // 2 if zigzag % 2 else zigzag // 2


def varint(page: BytesIO) -> int:
    groups = [page.read(1)[0]]
    while groups[-1] >= 128:
        groups.append(page.read(1)[0])
    return signed(sum(group % 128 << 7 * i for i, group in enumerate(groups)))


def run(page: BytesIO, count: int, width: int) -> list[int]:
    bits = int.from_bytes(page.read((count * width + 7) // 8), "little")
    return [(bits >> i * width) % 2**width for i in range(count)]


class Reader:
    def __init__(self, value: bytes) -> None:
        magic, self.version, length = struct.unpack_from("<4sHH", value)
        assert magic == b"HOTS"
        self.header = cbor2.loads(unsealed(value[: 12 + length])[8:])
        self.body = value[12 + length :]
        self.tags: set[tuple[str, int]] = set()
        self.lists: set[int] = set()
        assert len(self.body) == self.header["body"]

    def integers(self, page: BytesIO, count: int) -> list[int]:
        (first,) = page.read(1)
        self.lists.add(first)
        if first < 128:
            base = varint(page)
            return [base + offset for offset in run(page, count, first)]
        low, (high,), base = first % 64, page.read(1), varint(page)
        flags, lows = run(page, count, 1), run(page, count, low)
        highs = iter(run(page, sum(flags), high))
        offsets = [n + (next(highs) << low if f else 0) for f, n in zip(flags, lows, strict=True)]
        return [base + (signed(offset) if first & 64 else offset) for offset in offsets]

    def column(self, page: BytesIO, count: int, kind: str) -> tuple[int, list[int]]:
        (tag,) = page.read(1)
        self.tags.add((kind, tag))
        if self.version == 1:
            width, first, base = struct.unpack("<Bqq", page.read(17))
            self.lists.add(width)
            steps = [base + offset for offset in run(page, count - 1, width)]
        else:
            first, steps = varint(page), self.integers(page, count - 1)
        unit = 10**tag if kind == "time" else 1
        sums = accumulate([first, *(step * unit for step in steps)])
        return tag, [(n + 2**63) % 2**64 - 2**63 for n in sums]

    def coordinates(self, page: BytesIO, count: int) -> list[bytes]:
        tag, integers = self.column(page, count, "coordinate")
        if tag == 255:
            return [struct.pack("<q", n) for n in integers]
        values = [n / 10 ** (tag % 16) for n in integers]
        if tag >= 16:
            values = [struct.unpack("f", struct.pack("f", value))[0] for value in values]
        return [struct.pack("<d", value) for value in values]

    def leaves(
        self, start: int, place: list[int], items: int, entry: str
    ) -> Iterator[tuple[int, BytesIO]]:
        """The first time and the content of each leaf of a tree over so many items."""
        size, fan = self.header["shape"].values()
        page = unsealed(self.body[place[0] : sum(place)])
        if items <= size:
            yield start, BytesIO(page)
            return
        each = max(size * fan**level for level in range(32) if size * fan**level < items)
        for first, *_, offset, length, _ in struct.iter_unpack(entry, page):
            yield from self.leaves(first, [offset, length], each, entry)

    def fixes(self) -> bytes:
        edges, size = self.header["fixes"] - 1, self.header["shape"]["leaf"]
        leaves = self.leaves(self.header["start"], self.header["root"], edges, "<q4d2dIHH")
        fixes: list[bytes] = []
        for number, (start, page) in enumerate(leaves):
            count, origin = min(size, edges - number * size) + 1, start * (self.version > 1)
            _turns = page.read(4) if self.version == 1 else varint(page)
            times = [struct.pack("<q", origin + t) for t in self.column(page, count, "time")[1]]
            x, y = self.coordinates(page, count), self.coordinates(page, count)
            fixes[-1:] = map(b"".join, zip(times, x, y, strict=True))
        return b"".join(fixes)

    def peak_durations(self) -> Iterator[int]:
        (peaks, root), size = self.header["peaks"], self.header["shape"]["leaf"]
        for number, (_, page) in enumerate(self.leaves(0, root, peaks, "<4qIHH")):
            count = min(size, peaks - number * size)
            (_, starts), (_, second) = (self.column(page, count, "time") for _ in range(2))
            if self.version == 1:
                yield from second
            else:
                early, late = self.integers(page, count), self.integers(page, count)
                for start, end, a, b in zip(starts, second, early, late, strict=True):
                    yield (end - start) * 10**6 + b - a


@pytest.mark.parametrize("version", [1, 2])
def test_the_golden_values_follow_the_documented_format_in_every_encoding(version: int) -> None:
    tags, lists = set(), set()
    for path in PROJECT.glob(f"tests/golden/v{version}/*.pages"):
        reader = Reader(path.read_bytes())
        sent = cbor2.loads(path.with_suffix(".binary").read_bytes())
        assert reader.version == version
        assert (reader.fixes(), reader.header["settings"]) == (sent["fixes"], sent["settings"])
        tags, lists = tags | reader.tags, lists | reader.lists
    assert {tag for kind, tag in tags if kind == "time"} == {0, 3, 6}
    assert {tag for kind, tag in tags if kind != "time"} >= {0, 2, 6, 7, 255}
    assert lists > {0, 64}
    if version == 2:
        assert ("coordinate", 16 + 4) in tags
        assert {first // 64 for first in lists} == {0, 1, 2, 3}


@each_golden
def test_the_server_opens_the_golden_values(db: Session, path: Path) -> None:
    allow_raw_bytes(db)
    db.run("CREATE TABLE tracks AS SELECT cooked(%s) traj", path.read_bytes())
    found = db.row("SELECT traj::text, trajectory_check(traj) FROM tracks")
    assert found == (path.with_suffix(".text").read_text(), True)
    sent = db.value("SELECT trajectory_send(traj) FROM tracks")
    assert cbor2.loads(sent) == cbor2.loads(path.with_suffix(".binary").read_bytes()) | {
        "version": 4
    }
    if "peaks" in (reader := Reader(path.read_bytes())).header:
        longest = db.value("SELECT extract(epoch FROM duration) * 1e6 FROM tracks, hotspot(traj)")
        assert abs(longest - max(reader.peak_durations())) <= 2


def test_jsonb_results_have_the_bytes_that_the_server_would_make(db: Session) -> None:
    db.run(f"""
        CREATE FUNCTION raw(jsonb) RETURNS bytea LANGUAGE internal STRICT AS 'byteasend';
        CREATE TABLE tracks AS
        SELECT trajectory_agg(t, x * scale, -y / 7 * scale, trajectory_settings(NULL, 20, gap)) traj
        FROM ({walk(3000)}) w, unnest('{{1, 1e-30, 1e9}}'::float8[]) scale,
             unnest('{{NULL, 1 s, 3 s, 1 ms}}'::interval[]) gap
        WHERE hashfloat8(x + y) % 4 <> 0 GROUP BY scale, gap;
        INSERT INTO tracks SELECT trajectory_agg_lonlat(t, x, 0, 20) FROM ({walk(2000)}) w""")
    found = db.rows("""
        SELECT raw(j) = raw(j::text::jsonb), j #>> '{geometry,type}'
        FROM tracks, unnest(ARRAY[trajectory_mfjson(traj), trajectory_geojson(traj),
                                  hotspot_geojson(hotspot(traj))]) j""")
    assert all(is_same for is_same, _ in found)
    kinds = {"LineString", "MultiPoint", "GeometryCollection", "Polygon"}
    assert {kind for _, kind in found} > kinds


def test_settings_are_sent_as_documented(db: Session) -> None:
    text = "SIDE=100;SRID=4326;MAX_GAP=2 hours;MIN_SPEED=1.4;METHOD=approximate"
    sent = db.value("SELECT hotspot_settings_send(%s::text::hotspot_settings)", text)
    assert sent == struct.pack("<BBidqd", 1, 1, 4326, 100, 7200 * 10**6, 1.4)
