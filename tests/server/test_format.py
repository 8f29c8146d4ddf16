"""A reader written from docs/format.md alone finds the fixes of the golden values."""

import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from itertools import accumulate
from pathlib import Path

import cbor2
import pytest

from cluster import PROJECT, Session
from samples import allow_raw_bytes

GOLDEN = sorted(PROJECT.glob("tests/golden/v1/*.pages"))


def unsealed(page: bytes) -> bytes:
    assert struct.pack("<I", zlib.crc32(page[:-4])) == page[-4:]
    return page[:-4]


class Reader:
    def __init__(self, value: bytes) -> None:
        magic, version, length = struct.unpack_from("<4sHH", value)
        assert (magic, version) == (b"HOTS", 1)
        self.header = cbor2.loads(unsealed(value[: 12 + length])[8:])
        self.body = value[12 + length :]
        self.encodings: set[tuple[str, int, int]] = set()
        assert len(self.body) == self.header["body"]

    def column(self, page: BytesIO, count: int, kind: str) -> list[bytes]:
        tag, width, first, least = struct.unpack("<BBqq", page.read(18))
        self.encodings.add((kind, tag, width))
        bits = int.from_bytes(page.read(((count - 1) * width + 7) // 8), "little")
        unit = 10**tag if kind == "time" else 1
        steps = [(least + (bits >> i * width) % 2**width) * unit for i in range(count - 1)]
        integers = [(n + 2**63) % 2**64 - 2**63 for n in accumulate([first, *steps])]
        if kind == "time" or tag == 255:
            return [struct.pack("<q", n) for n in integers]
        return [struct.pack("<d", n / 10**tag) for n in integers]

    def leaves(self, offset: int, length: int, level: int) -> Iterator[bytes]:
        page = unsealed(self.body[offset : offset + length])
        if level == 0:
            yield page
        else:
            for *_, child, size, _ in struct.iter_unpack("<q4d2dIHH", page):
                yield from self.leaves(child, size, level - 1)

    def fixes(self) -> bytes:
        edges, size, fan = self.header["fixes"] - 1, *self.header["shape"].values()
        level = next(level for level in range(64) if size * fan**level >= edges)
        fixes: list[bytes] = []
        for number, leaf in enumerate(self.leaves(*self.header["root"], level)):
            page, count = BytesIO(leaf[4:]), min(size, edges - number * size) + 1
            columns = [self.column(page, count, kind) for kind in ("time", "x", "y")]
            fixes[-1:] = map(b"".join, zip(*columns, strict=True))
        return b"".join(fixes)


def test_the_golden_values_follow_the_documented_format_in_every_encoding() -> None:
    encodings = set()
    for path in GOLDEN:
        reader, sent = (
            Reader(path.read_bytes()),
            cbor2.loads(path.with_suffix(".binary").read_bytes()),
        )
        assert (reader.fixes(), reader.header["settings"]) == (sent["fixes"], sent["settings"])
        encodings |= reader.encodings
    assert {tag for kind, tag, _ in encodings if kind == "time"} == {0, 3, 6}
    assert {tag for kind, tag, _ in encodings if kind != "time"} >= {0, 2, 6, 7, 255}
    assert {width for *_, width in encodings} > {0, 64}


@pytest.mark.parametrize("path", GOLDEN, ids=lambda path: path.stem)
def test_the_server_opens_the_golden_values(db: Session, path: Path) -> None:
    allow_raw_bytes(db)
    db.run("CREATE TABLE tracks AS SELECT cooked(%s) traj", path.read_bytes())
    found = db.row("SELECT traj::text, trajectory_check(traj) FROM tracks")
    assert found == (path.with_suffix(".text").read_text(), True)
