"""hotspot_read_csv: the forms that it reads without being told, and those that it refuses."""

import csv
import gzip
import io
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import pytest

import real
from cluster import Session
from files import FIXES, PLAIN, call, read, refusal, zipped, zstd

HEADER, FIRST, SECOND = PLAIN.splitlines()
WESTERN = "Zoë Åse Søren Müller Ærø José François Niño João Björn Straße Þór ÉLAN Città €5 N°7"


def with_notes(*notes: str) -> str:
    lines = zip([HEADER, FIRST, SECOND], ["note", *notes], strict=True)
    return "".join(f"{line},{note}\n" for line, note in lines)


def with_times(*times: str, header: str = "t") -> str:
    return f"x;y;{header}\n" + "".join(f"1;2;{time}\n" for time in times)


def times(db: Session, *written: str, **arguments: Any) -> list[datetime]:
    return [t for _, t, _, _ in read(db, with_times(*written), **arguments)]


def utc(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


FORMS = {
    "plain": PLAIN,
    **{f"separator {s!r}": PLAIN.replace(",", s) for s in [";", "\t", "|", ", ", "\xa0,\xa0"]},
    **{f"line end {end!r}": PLAIN.replace("\n", end) for end in ["\r\n", "\r", "\r\r\n"]},
    "no last line end": PLAIN.rstrip(),
    "a sep line": "sep=~\n" + PLAIN.replace(",", "~"),
    "a title": 'Time, place; and "more"\n\nExported,2024-03-01\n' + PLAIN,
    "units": PLAIN.replace("lat\n", "lat\n,UTC,degrees_east,[°]\n"),
    "patterns as units": PLAIN.replace("lat\n", "lat\ntext,yyyy-MM-ddTHH:mm,WGS 84,deg N\n"),
    "dashes as units": PLAIN.replace("lat\n", "lat\n,,-,-\n"),
    "units in the names": PLAIN.replace("t,lon,lat", "Time (UTC),Lon [deg],Lat [deg]"),
    "blank rows": PLAIN.replace("\n", '\n\n  \n,,,\n"",""\n'),
    "a separator after each row": PLAIN.replace("5\n", "5,\n"),
    "a separator after one row": PLAIN.replace("52.5\n", "52.5,\n"),
    "two files joined": f"{HEADER}\n{FIRST}\n\ufeff{HEADER}\n{SECOND}\n\x1a",
    "another order": "".join(",".join(line.split(",")[::-1]) + "\n" for line in PLAIN.splitlines()),
    "a row that ends before a note": with_notes("a", "b").replace(",a\n", "\n"),
    "an inch mark": with_notes('19" wheel', '21" wheel'),
    "quotes at the start of a note": with_notes('"Big" Joe', '"a, ""b""\nc" '),
    "a line break before the time": f'a,{HEADER}\n"b\nc",{FIRST}\nd,{SECOND}\n',
    "a date as the title": "Exported,2024-03-01,,\n" + PLAIN,
    "all in quotes": re.sub(r"[^,\n]+", r'"\g<0>"', PLAIN),
    "a space before each quote": re.sub(r",([^,\n]+)", r', "\1"', PLAIN),
    "units after the names": PLAIN.replace("t,lon,lat", "time_utc,Longitude_degrees,lat_dd"),
    "hemispheres": PLAIN.replace("5.25,52.5", "5.25E,N 52.5").replace(
        "-70.5,-33.75", "70.5° W,33.75s"
    ),
    "Unix seconds": PLAIN.replace("2024-02-01 20:30", "1706819400").replace(
        "2024-02-01 20:40", "1706820000"
    ),
    "a fence of Markdown": f"```csv\n{PLAIN}```\n",
    "a minus at the end": PLAIN.replace("-70.5", "70.5-"),
    "wide digits": PLAIN.replace("-70.5", "\uff0d\uff17\uff10\uff0e\uff15"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "decimal commas in quotes": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', PLAIN),
    "degree signs": re.sub(r"(\d\.\d+)", r"\1°", PLAIN),
    "exponents and a minus sign": PLAIN.replace("5.25", "525E-2").replace(",-", ",\u2212"),
}


def test_every_layout_in_every_encoding(db: Session) -> None:
    for name, text in FORMS.items():
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "cp1252"]:
            if encoding != "cp1252" or not re.search("[\ufeff\u2212\uff0d]", text):
                assert read(db, text.encode(encoding)) == FIXES, (name, encoding)


def test_every_packing_round_every_encoding(db: Session) -> None:
    for encoding in ["utf-8", "utf-8-sig", "utf-16", "cp1252"]:
        text = PLAIN.encode(encoding)
        skipped_frame = b"\x50\x2a\x4d\x18\x02\0\0\0ab"
        for file in [
            gzip.compress(text),
            gzip.compress(text[:25]) + gzip.compress(text[25:]),
            gzip.compress(text) + bytes(512),
            zipped({"readme.txt": b"Terms of use", "a.csv": text, "a.pdf": b""}),
            zstd(text),
            skipped_frame + zstd(text[:25]) + zstd(text[25:], "--long"),
            zipped({"a.csv": text}),
            zipped({"a/": b"", "a/a.csv": text, "__MACOSX/a/._a.csv": b"x"}, deflate=False),
        ]:
            assert read(db, file) == FIXES, (encoding, file)


def test_the_usual_names(db: Session) -> None:
    movebank = (
        "individual-local-identifier,timestamp,location-long,location-lat,tag-local-identifier"
    )
    for header in [
        movebank,
        movebank.replace("-", "_"),
        movebank.replace("-", " ").title(),
        "MMSI,BaseDateTime,LON,LAT,VesselName",
        "mmsi,base_date_time,longitude,latitude,vessel_name",
        "Device ID,Date-Time,Lng,LATITUDE,name",
        "id,time,x,y,event-id",
        "DeployID,Date,Longitude,Latitude,Ptt",
        "ssvid,timestamp,lon,lat,speed",
    ]:
        assert read(db, with_notes("1", "2").replace(HEADER + ",note", header)) == FIXES, header
    assert read(db, PLAIN.replace("id,", "tag-local-identifier,")) == [
        (None, *f[1:]) for f in FIXES
    ]


def test_named_columns_and_those_passed_through(db: Session) -> None:
    text = "Title\nwer,Tag,Uhr,Ost,Nord,x,Höhe,Ort\n\n007,2024-02-01,20:30,5.25,52.5,1, NA ,\n"
    names = {"id": "Wer", "t": "tag, uhr", "x": "OST", "y": "nord", "more": ["ort", "höhe", "x"]}
    assert db.rows(*call("*", text, **names)) == [(*FIXES[0], [None, "NA", "1"], 4)]
    assert db.rows(*call("more, line", PLAIN)) == [(None, 2), (None, 3)]
    assert db.column(*call("more", PLAIN, more=[])) == [[], []]
    assert db.rows("SELECT * FROM hotspot_read_csv(NULL)") == read(db, HEADER) == []
    assert "null" in refusal(db, PLAIN, more=[None])


def test_columns_that_change_a_values_meaning(db: Session) -> None:
    logger = "date,time,AM/PM,LATITUDE,N/S,LONGITUDE,E/W\n2024-02-01,8:30,PM,33.75,S,70.5,{}\n"
    assert read(db, logger.format("W")) == [(None, FIXES[0][1], -70.5, -33.75)]
    assert read(db, logger.format("E").replace("33", "-33"))[0][2:] == (70.5, -33.75)
    assert '"N" in the column "E/W" is not the hemisphere' in refusal(db, logger.format("N"))
    assert read(db, PLAIN.replace("lon", "Lon (W)"), x="lon") == FIXES
    assert read(db, PLAIN.replace(",t,", ",local time,"), t_in="UTC") == FIXES
    assert read(db, with_notes("UTC", "+00:00").replace("note", "timezone")) == FIXES
    parts = with_times("2024-02-01;20;30", header="date;hour;minute")
    arguments = {"t": "date, hour, minute", "t_format": "YYYY-MM-DD HH24 MI"}
    assert db.column(*call("t", parts, **arguments)) == [FIXES[0][1]]


def test_a_short_row_may_lack_its_last_values_but_no_others(db: Session) -> None:
    header, full = "t,speed,lon,lat,alt\n", "2024-01-01,3,5.25,52.5,10\n"
    ragged, shifted = "2024-01-02,4,-70.5,-33.75\n", "2024-01-02,5.26,52.51,11\n"
    assert db.column(*call("x", header + ragged + full + ragged)) == [-70.5, 5.25, -70.5]
    assert "line 3: the row lacks a value" in refusal(db, header + full + shifted)
    assert "line 2: the row lacks a value" in refusal(db, header + shifted + full)


def test_a_value_is_decoded_as_its_file_is(db: Session) -> None:
    def ids(*written: bytes) -> list[str]:
        return db.column(*call("id", b"t,x,y,id\n" + b"".join(b",1,2,%s\n" % id for id in written)))

    windows = [name.encode("cp1252") for name in ["Zoë", "Åse", "Søren", "JOSÉ’S"]]
    assert ids(*windows) == ["Zoë", "Åse", "Søren", "JOSÉ’S"]
    for name in [*WESTERN.split(), "Мива"]:
        assert ids(name.encode()) == [name]
    for name in WESTERN.split():
        assert ids(name.encode("cp1252")) == [name]


def test_the_id_is_the_column_that_tells_the_objects_apart(db: Session) -> None:
    def file(header: str, rows: str) -> str:
        return f"t,x,y,{header}\n" + "".join(f"2024-02-01,1,2,{row}\n" for row in rows.split())

    for header, rows in [
        ("id,device", "1,a 2,b 3,a"),
        ("id,device", "a,1 b,2 a,3"),
        ("id,uuid", "1,a 2,b 3,a"),
        ("id,name", "1,a 2,b 3,a"),
        ("animal_id,collar_id", "N/A,a ,b -,a"),
        ("animal_id,collar_id", "a,1 b,2 a,3"),
        ("mmsi,name", "a,x b,x a,x"),
    ]:
        assert db.column(*call("id", file(header, rows))) == ["a", "b", "a"], (header, rows)
    assert db.column(*call("id", file("uuid", "1 2"))) == [None, None]
    assert db.column(*call("id", file("mmsi,name", "1,x 2,x"))) == ["1", "2"]
    named = file("animal,collar_id", "Nan,1 b,2 Nan,1 b,2")
    assert db.column(*call("id", named)) == ["Nan", "b"] * 2
    some = file("animal,collar_id", "a,1 a,1 N/A,2 N/A,3")
    assert 'line 5: the id "N/A" stands for several values of "collar_id"' in refusal(db, some)
    assert db.column(*call("id", some, id="collar_id")) == ["1", "1", "2", "3"]


def test_an_exact_name_is_never_ambiguous(db: Session) -> None:
    text = "ID,id,Time (GMT),Time (LMT),x,y\na,b,2024-02-01 20:30,2024-02-01 10:30,1,2\n"
    assert read(db, text, id="ID", t="Time (GMT)") == [("a", FIXES[0][1], 1, 2)]
    assert read(db, text, id="id", t="Time (LMT)") == [("b", utc("2024-02-01 10:30"), 1, 2)]


def test_missing_values(db: Session) -> None:
    for mark in ["", " ", "NA", "NULL", "null", "n/a", "NaN", "None"]:
        assert read(db, f"{HEADER}\nNA,{mark},{mark},{mark}\n,{mark},1,2") == [
            ("NA", None, None, None),
            (None, None, 1, 2),
        ]


def test_thousands_are_told_from_decimals(db: Session) -> None:
    def xs(*numbers: str) -> str:
        return "t\tx\ty\n" + "".join(f"2024-01-01\t{number}\t1\n" for number in numbers)

    for written, expected in [
        (["155,250", "155,250.5", "1,155,250"], [155_250, 155_250.5, 1_155_250]),
        (["155.250", "155.250,5"], [155_250, 155_250.5]),
        (["155,250", "155\xa0250,5", "-0,125"], [155.25, 155_250.5, -0.125]),
        (["155.250"], [155.25]),
    ]:
        assert db.column(*call("x", xs(*written))) == expected
    assert 'line 2: "155,250"' in refusal(db, xs("155,250"))
    assert db.column(*call("x", xs("155,250").replace("x\ty", "lon\tlat"))) == [155.25]


def test_times_that_need_no_pattern(db: Session) -> None:
    for written in [
        *("2024-02-13T20:30:00Z", "2024-02-13 20:30", "2024/2/13 20:30:00.000", "20240213T203000"),
        *("2024-02-14T02:00:00+05:30", "2024-02-13 15:30 -0500", "2024-02-13 22:30:00,0 UTC+2"),
        *("13 Feb 2024 20:30", "13-FEB-24 8:30 pm", "February 13th, 2024 at 8:30\u202fPM"),
        *("Tue, 13 Feb 2024 20:30:00 GMT", "Tue Feb 13 20:30:00 UTC 2024", "20:30:00 13-Feb-2024"),
        *("Tue Feb 13 2024 21:30:00 GMT+0100 (Central European Time)", "13FEB2024:20:30:00"),
        *("2024-02-13 21:30:00 +0100 CET", "2024-02-13T21:30+01:00[Europe/Paris]"),
        *("13/02/2024 20:30", "2/13/2024 8:30:00 p.m.", "13.02.24 20:30", "2/13/24 20:30"),
    ]:
        assert times(db, written) == [utc("2024-02-13 20:30")], written
    assert times(db, "2024-02-13 12:05 AM", "2024-02-13 12:05:00.25 PM", "2024-02-13") == [
        utc(f"2024-02-13 {clock}") for clock in ["00:05", "12:05:00.25", "00:00"]
    ]
    two = with_times("13/02/2024;8:30 PM", "14/02/2024;NA", header="Date;Time")
    assert db.column(*call("t", two)) == [utc("2024-02-13 20:30"), None]


def test_midnight_is_a_date_beside_its_time_and_a_time_among_others(db: Session) -> None:
    for date in ["2024-02-13 00:00:00", "2024-02-13T00:00:00.000", "13/02/2024 0:00"]:
        two = with_times(f"{date};20:30", f"{date};00:00", header="date;time")
        assert db.column(*call("t", two)) == [utc("2024-02-13 20:30"), utc("2024-02-13")], date
    crowd = with_times(*["2024-02-13 00:00;0:05"] * 2000, "2024-02-13 20:30;0:05", header="t;idle")
    assert db.column(*call("DISTINCT t", crowd)).count(utc("2024-02-13 20:30")) == 1
    daily = with_times("2024-02-13;00:00", header="date;time")
    assert db.column(*call("t", daily)) == [utc("2024-02-13")]


def test_any_date_of_the_file_settles_whether_the_day_comes_first(db: Session) -> None:
    early = ["01/02/2024"] * 20_000
    assert times(db, *early, "13/02/2024")[0] == utc("2024-02-01")
    assert times(db, *early, "02/13/2024")[0] == utc("2024-01-02")
    assert times(db, "03/03/2024") == [utc("2024-03-03")]


def test_t_in(db: Session) -> None:
    assert times(db, "1706819400.25", t_in="seconds") == [utc("2024-02-01 20:30:00.25")]
    assert times(db, "-1001", t_in="Milliseconds") == [utc("1969-12-31 23:59:58.999")]
    assert times(db, "2024-02-01 20:30Z", "2024-02-01 17:00", t_in="-3.5") == [FIXES[0][1]] * 2
    local = [datetime(2024, 1, 1) + timedelta(minutes=30 * step) for step in range(366 * 48)]
    for zone in ["Europe/Amsterdam", "America/New_York", "Australia/Lord_Howe"]:
        expected = db.column("SELECT unnest(%s::timestamp[]) AT TIME ZONE %s", local, zone)
        assert times(db, *map(str, local), t_in=zone) == expected


def test_a_fleet_too_refuses_an_offset_that_postgresql_reads_as_west(db: Session) -> None:
    db.run("CREATE TABLE fixes (id int, t timestamp, x float8, y float8)")
    create = "SELECT hotspot_create_fleet('f', 'fixes', 'id', 't', 'x', 'y', 'ship', t_in => %s)"
    assert "east or west" in db.error(create, "UTC+2").message_primary
    db.run(create, "Etc/GMT+2")


def test_t_format_reads_what_to_timestamp_reads(db: Session) -> None:
    db.run("SET TimeZone = 'Asia/Kathmandu'")
    for pattern in [
        *("DD/MM/YYYY HH24:MI:SS", "FMMM/FMDD/YY FMHH12:MI AM", "YYYYMMDDHH24MISSMS"),
        *("Dy, DDth Mon YYYY HH:MI:SS.US p.m.", 'YYYY-MM-DD"T"HH24:MI:SS.FF2TZH:TZM'),
        *(
            "YYYY DDD SSSS TZH:TZM",
            "YYYY DDD SSSS",
            "Day Month dd yyyy",
            'YY.MM.DD "um" HH24"h"MI TZH',
        ),
    ]:
        written, expected = db.row(
            """SELECT array_agg(written), array_agg(to_timestamp(written, %s))
               FROM generate_series(0, 300) i,
                    to_char(to_timestamp(i * 7654321.123), %s) written""",
            *(pattern, pattern),
        )
        assert times(db, *written, t_format=pattern, t_in="Asia/Kathmandu") == expected, pattern
    mixed = ["2024-02-01 15:30:00-05", "2024-02-01 15:30-05", "2024-02-01 21:30:00.0+01"]
    assert times(db, *mixed, t_format="YYYY-MM-DD HH24:MI:SS.USOF") == [FIXES[0][1]] * 3
    for written, pattern in [
        ("2024-02-01 20.30.00", "YYYY-MM-DD HH24:MI:SS"),
        ("01022024 8:30 PM", "DD/MM/YYYY HH:MIAM"),
    ]:
        assert times(db, written, t_format=pattern) == [FIXES[0][1]]
    short = times(db, "1/2/2024 15:30 -05", "1/2/2024", t_format="DD/MM/YYYY HH24:MI TZH")
    assert short == [FIXES[0][1], utc("2024-02-01")]


# A file, what its error must say, and any arguments.
REFUSED: list[tuple[Any, ...]] = [
    (with_times("2024-01-01", "01/02/2024 20:30"), 'line 3: "01/02/2024 20:30".*t_format'),
    (with_times("24-02-13"), "line 2.*t_format"),
    (with_times("13/02/2024", "02/14/2024"), 'line 3: "02/14/2024".*another order'),
    *(
        (with_times(number), f'line 2: "{number}".*t_in')
        for number in ["2024020120", "1702011230", "1075750200", "45323.85", "2024-02-01 20"]
    ),
    (with_times("20240201"), "t_in.*t_format"),
    (with_times("1706819400000"), "line 2.*out of range", {"t_in": "seconds"}),
    (with_times("2024-02-01"), "line 2.*no Unix time", {"t_in": "seconds"}),
    *(
        (with_times("2024-01-01", time), f'line 3: "{time}" is no time')
        for time in ["now", "2024-02-30", "20:30", "2024-02-01 25:00", "2024-02-01 20:30 CST"]
        + ["2024-02-01-05:00", "2024-02-01 13:00 AM", "2024-02-01 20:30 21:00", "Feb 1 20:30"]
        + ["2024-02-13 08.05", "2024-02-13 8 05", "2024-02-13 08:05:", "Wed 13 Feb 2024"]
        + ["Feb 13 20:10:30", "13 Feb 12:00 AM", "20:30:15.25 Feb 13"]
    ),
    *(
        (
            with_times(time),
            f'line 2: "{re.escape(time)}" {cause}',
            {"t_format": "DD/MM/YYYY HH24:MI"},
        )
        for time, cause in [
            ("01/02/2024 08:30 PM", "has text left over"),
            ("01/02/2024 08:30+01", "has text left over"),
            ("01/02/2024 08:30:15", "has text left over"),
            ("01/02/24 08:30", "does not match"),
        ]
    ),
    (PLAIN, "MM twice", {"t_format": "YYYY-MM-DD HH24:MM"}),
    (PLAIN, "unknown pattern", {"t_format": "%Y-%m-%d"}),
    (PLAIN, "unknown time zone", {"t_in": "Mars"}),
    *(
        (PLAIN, "east or west", {"t_in": zone})
        for zone in ["+02:00", "02:00", "UTC2", "+0100", "-0030", "5.30", "24"]
    ),
    (with_times("2024-02-01 20:30-05"), "left over", {"t_format": "YYYY-MM-DD HH24:MI:SS"}),
    (
        with_times("2024-02-01 20:30:00", "2024-02-01 20:30:15"),
        "line 3.*does not match",
        {"t_format": 'YYYY-MM-DD HH24:MI":00"'},
    ),
    (with_times("130224"), "does not match", {"t_format": "YYYY-DDD"}),
    (with_times("63015 2"), "does not match", {"t_format": "SSSS YYYY-DDD"}),
    (with_times("2024-02-01 130"), "does not match", {"t_format": "YYYY-MM-DD HH24MI"}),
    (with_times("2024-02-01;2030", header="date;hhmm"), '"hhmm" could be its time'),
    (with_times("2024-02-01;20:30", header="UTC date;local time"), "several columns"),
    *(
        (PLAIN.replace(",t,", f",{name},"), "may not be in UTC.*t_in")
        for name in ["local time", "Time (UTC+10)", "t [CEST]", "time (Europe/Paris)"]
    ),
    (PLAIN.replace("lat\n", "lat\n,CET,deg,deg\n"), '"CET" says.*t_in'),
    (with_notes("+01:00", "").replace("note", "tz"), "may not be in UTC.*t_in"),
    (with_notes("0", "1").replace("note", "utc_offset"), 'line 3.*"1" says.*t_in'),
    (with_notes("", "Asia/Tokyo").replace("note", "timezone"), 'line 3.*"Asia/Tokyo" says'),
    (with_times("2024-02-01 20:30 +0100 UTC"), "is no time"),
    (PLAIN.replace("lon", "Longitude (W)"), "counts to the west.*x or y"),
    (PLAIN.replace("lat\n", "lat\n,,degrees_east,degrees_south\n"), "counts to the south"),
    (with_notes("1", "2").replace("note", "device"), "several columns could be the id"),
    ("t;lon;lat\n2024-02-01;5.123.456;52.5\n", 'line 2: "5.123.456".*no number of degrees'),
    (PLAIN.replace("5.25", "5 123"), 'line 2: "5 123".*no number of degrees'),
    (f"{HEADER},a,b\n7,2024-02-01,5,123,52,456\n", "line 2.*5,123,52,456.*decimal commas"),
    (f"{HEADER}\na,no time,,\n", 'line 2: "no time"'),
    ("t,x,y\nno time,,\n", 'line 2: "no time"'),
    (with_times("2024-02-01;20:30", header="date;Uhr"), '"Uhr" could be its time'),
    (with_times("2024-02-01;", "2024-02-01;20:30", header="date;Uhr"), 'line 3.*"Uhr" could be'),
    (with_times("2024-02-01 00:00:00;20:30", header="date;Uhr"), '"Uhr" could be its time'),
    (with_times("1.2.2024;20:30", header="date;Uhr"), '"Uhr" could', {"t_format": "DD.MM.YYYY"}),
    (PLAIN.replace(",lat", ",height"), 'no column could be y.*"id", "t", "lon", "height"'),
    ("Title\n" + PLAIN.replace(",t,", ",wann,"), 'line 2: no column could be the time.*"wann"'),
    (with_notes("1", "2").replace("note", "x"), 'several columns could be x.*"lon", "x"'),
    (with_notes("1", "2").replace("note", "timestamp"), "several columns could be the time"),
    (with_notes("1", "2").replace("note", "device_id"), "several columns could be the id"),
    (",".join(f"column {number}" for number in range(150)), '"column 0".*"column 149"'),
    (PLAIN, 'no column can be meant by "speed".*"lon"', {"more": ["speed"]}),
    (f"{FIRST}\n{SECOND}\n", "no column"),
    (f"{FIRST}\n{PLAIN}", "line 1: a row of data stands above the header"),
    ("", "empty"),
    (PLAIN.replace(".", ","), 'line 2: the value "52" lies beyond'),
    (f"{HEADER},a,b\n7,2024-02-01,5,25,52,5,,\n", "line 2.*5,25,52,5.*decimal commas"),
    (PLAIN.replace(",-33.75", ""), 'line 3.*-70.5" ends before the column "lat"'),
    (with_notes('"19 wheel', "b"), "line 2: a quote never closes.*19 wheel"),
    (with_notes('"19 wheel', '"b"'), "line 2: a quote never closes.*19 wheel"),
    (with_notes('"big', '19"'), "line 2: a quote swallows the row on line 3"),
    (f'a,{HEADER}\n"b,{FIRST}\nc",{SECOND}\n', "line 2: a quote swallows the row on line 3"),
    (with_notes('"big', '19"').replace("007", '"0,7"'), "line 2: a quote.*the row on line 3"),
    (with_notes('"a\nb"', "ok\0"), 'line 4: a NUL byte follows ".*ok"'),
    (PLAIN + "Total,,-65.25,18.75\n", "line 4.*totals"),
    *(
        (PLAIN.replace("52.5", number), f'line 2: "{number}" in the column "lat" is no number')
        for number in ["52.5X", "north", "Infinity", "1e999", "5 2", "52.5.1", "#VALUE!"]
    ),
    (f"{HEADER}\nvan,-,-,-\n", "line 2"),
    (PLAIN.replace("52.5", "52.5E"), "line 2.*not the hemisphere"),
    (PLAIN.replace("52.5", "5230.000N"), "line 2.*degrees and minutes"),
    (with_notes(' "a, b"', "c"), "line 2: a quote.*no space before"),
    (PLAIN.encode("utf-16-le"), "UTF-16 needs a byte order mark"),
    (PLAIN.encode("utf-16-be"), "UTF-16 needs a byte order mark"),
    (PLAIN.encode("cp1252") + SECOND.encode(), "line 4.*mixes encodings"),
    (PLAIN.encode("utf-16")[:-1], "line 3.*is no number"),
    (PLAIN.encode("utf-32"), "UTF-32"),
    (zipped({"[Content_Types].xml": b"", "xl/workbook.xml": b""}), "spreadsheet"),
    (zipped({"mimetype": b"", "content.xml": b""}), "spreadsheet"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "spreadsheet"),
    (zipped({"a.csv": b"", "b.csv": b""}), 'zip of several files.*"a.csv", "b.csv"'),
    (zipped({"a.csv.gz": gzip.compress(PLAIN.encode())}), "packed twice"),
    ('<?xml version="1.0"?><gpx/>', "is GPX.*hotspot_read_gpx"),
    ('{"type": "FeatureCollection", "features": []}', "is JSON"),
    ('[\n {"t": "2024-02-01", "lon": 5, "lat": 52}\n]', "is JSON"),
    ("$GPRMC,203000,A,5230.000,N,00515.000,E,0.0,0.0,010224,,*1D\n", "is NMEA"),
    ("!AIVDM,1,1,,A,13aEOK?P00PD2wVMdLDRhgvL289?,0*26\n", "is NMEA"),
    ("/data/gps.csv", "is only a name.*pg_read_binary_file"),
]


def test_a_doubtful_file_is_refused_with_its_cause(db: Session) -> None:
    for file, expected, *arguments in REFUSED:
        said = refusal(db, file, **dict(*arguments))
        assert re.search(expected, said), (file, said)


def test_no_setting_of_the_session_or_the_database_counts(
    owned: tuple[Session, str, Session], empty_database: Callable[..., Session]
) -> None:
    text = PLAIN.replace("2024-02-01", "01/02/2024") + "b,13/02/2024,1,2\n"
    for db in [owned[2], empty_database("ENCODING 'LATIN1' LOCALE 'C'")]:
        db.run("CREATE EXTENSION hotspot; SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'ISO, MDY'")
        assert read(db, text)[:2] == read(db, text.encode("cp1252"))[:2] == FIXES
        assert db.column(*call("more", PLAIN.replace("id", "é"), more=["É"])) == [["007"], ["Zoë"]]
        assert "line 2" in refusal(db, PLAIN.replace("52.5", "北"))


@pytest.mark.own_server
@pytest.mark.usefixtures("load_real")
def test_real_files_load_as_they_are(db: Session) -> None:
    movebank = ["individual-local-identifier", "timestamp", "location-long", "location-lat"]
    for path in real.DATA.glob("*.csv.gz"):
        rows = csv.DictReader(io.StringIO(gzip.decompress(path.read_bytes()).decode()))
        names = movebank if path.name.startswith("O_ASSEN") else HEADER.split(",")
        expected = [
            (id, utc(t), float(x) if x else None, float(y) if y else None)
            for id, t, x, y in ([row[name] for name in names] for row in rows)
        ]
        assert expected and read(db, path.read_bytes()) == expected, path
