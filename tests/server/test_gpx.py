"""hotspot_read_gpx: what it reads, what it refuses, and its limits."""

import gzip
import re
from typing import Any

import pytest

from cluster import Session
from files import FIXES, PLAIN, START, zipped, zstd
from test_memory import MEGABYTE, cap

QUERY = "SELECT * FROM hotspot_read_gpx(%s)"
POINT = '<trkpt lat="52.5" lon="5.25"><ele>3</ele><time>2024-02-01T20:30:00Z</time></trkpt>'
GPX = f"""<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
<metadata><name>Walks</name><time>2020-01-01T00:00:00Z</time></metadata>
<wpt lat="1" lon="2"><name>Home</name></wpt><rte><rtept lat="1" lon="2"/></rte>
<trk><name>007</name><trkseg>{POINT}</trkseg></trk>
<trk><name>Zoë</name><trkseg/><trkseg>
<trkpt lon="-70.5" lat="-33.75"><time>2024-02-01T21:40:00+01:00</time><name>Top</name></trkpt>
</trkseg></trk>
</gpx>
"""
FORMS = {
    "plain": GPX,
    "version 1.0": GPX.replace("1.1", "1.0").replace("1/1", "1/0"),
    "no declaration": GPX.split("\n", 1)[1],
    "a prefix": re.sub(r"<(/?)(\w)", r"<\1g:\2", GPX).replace("xmlns", "xmlns:g"),
    "spaces round values": re.sub(r">([^<\n]+)<", r">\r\n \1 <", GPX).replace('"52.5"', "' 52.5'"),
    "escapes": GPX.replace("Zoë", "<![CDATA[Z]]>o<!-- -->&#235;"),
    "no offset": GPX.replace("00Z", "00"),
    "a named zone": GPX.replace("T20:30:00Z", " 20:30:00 UTC"),
    "extensions": GPX.replace("<ele>3</ele>", "<extensions><time>1</time><trkpt/></extensions>"),
    "a name after the points": re.sub(r"(<name>007</name>)(.*)(</trk>)", r"\2\1\3", GPX),
    "an entity that no value uses": GPX.replace("<gpx", '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx'),
}


def read(db: Session, file: str | bytes) -> list[Any]:
    return db.rows(QUERY, file.encode() if isinstance(file, str) else file)


def test_every_form_encoding_and_packing(db: Session) -> None:
    db.run("SET TimeZone = 'Asia/Tokyo'")
    for name, text in FORMS.items():
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "cp1252"]:
            assert read(db, text.encode(encoding)) == FIXES, (name, encoding)
    for file in [gzip.compress(GPX.encode()), zstd(GPX.encode()), zipped({"a.gpx": GPX.encode()})]:
        assert read(db, file) == FIXES
    czech = GPX.replace("UTF-8", "ISO-8859-2").replace("Zoë", "Kůň")
    assert read(db, czech.encode("iso-8859-2"))[1][0] == "Kůň"


def test_what_a_file_leaves_out(db: Session) -> None:
    bare = '<trk><trkseg><trkpt lat="1" lon="NaN"/></trkseg></trk>'
    file = f"<gpx><trk/><trk><name/><trkseg>{POINT}</trkseg></trk>{bare}</gpx>"
    assert read(db, file) == [("2", START, 5.25, 52.5), ("3", None, None, 1)]
    assert read(db, "<gpx/>") == db.rows(QUERY, None) == []


def test_a_doubtful_file_is_refused_with_its_cause(db: Session) -> None:
    own = GPX.replace("<gpx", '<!DOCTYPE gpx [<!ENTITY a "1">]><gpx')
    for file, cause in [
        (own.replace("007", "&a;"), 'line 5: "&a;" has an unknown entity'),
        (own.replace("52.5", "&a;"), "line 5.*unknown entity"),
        (GPX.replace("-33.75", "south"), 'line 7: the lat "south" is no number'),
        (GPX.replace(' lon="5.25"', ""), "line 5: a trkpt has no lon"),
        (GPX.replace("2024-02-01T20", "01/02/2024 20"), "line 5.*is no time"),
        (GPX.replace("2024-02-01T20", "999999-02-01T20"), "line 5.*is no time"),
        (GPX.replace("</ele>", ""), "line 5.*damaged"),
        (f"<gpx><trk>{POINT}</trk></gpx>", "not in a trkseg"),
        ("\x0e\x10C\x08x\x06\0\0.FIT\0\0", "FIT"),
        ("<kml/>", "KML"),
        (PLAIN, "not GPX"),
        ("", "not GPX"),
        *((GPX[:at], "cut off") for at in range(GPX.index("<metadata"), len(GPX) - 1, 7)),
    ]:
        error = db.error(QUERY, file.encode())
        assert error.sqlstate == "22P04" and re.search(cause, error.message_primary), file


@pytest.mark.own_server
def test_a_small_file_past_a_limit_is_refused_in_little_memory_and_time(db: Session) -> None:
    db.run("LOAD 'hotspot'; SET statement_timeout = '30s'")
    cap(db, 48 * MEGABYTE)
    for start, piece, cause in [
        (b"<gpx>", b"<a>", "nested too deeply"),
        (b"<gpx><!--", b"a", "longer than"),
        (b"<gpx a='", b"a", "longer than"),
        (b"<gpx><trk><name>", b"a&amp;", "longer than"),
    ]:
        file = gzip.compress(start) + gzip.compress(piece * (MEGABYTE // len(piece))) * 100
        error = db.error(QUERY, file)
        assert error.sqlstate == "54000" and cause in error.message_primary


def test_a_read_notices_a_cancel(db: Session) -> None:
    db.run("SET statement_timeout = '150ms'")
    endless = gzip.compress(b"<gpx>") + gzip.compress(b"<a/>" * 2**18) * 60
    assert db.error(QUERY, endless).sqlstate == "57014"
