"""What a fleet's report says. test_report_in_browser.py has how it looks."""

import html
import math
import re
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any

import pytest

import fleets
from cluster import Session
from fleets import START

HOUR, DAY = 3600, 86_400
PLANAR = "srid=0; side=10; min_speed=1; max_gap=3 days"


def make(db: Session, rows: Iterable[tuple[Any, float, float, float]], **arguments: Any) -> None:
    """The fleet `vans`, from rows whose times are seconds after Friday 28 March 2025, 00:00."""
    db.run("CREATE TABLE gps (id text, t timestamptz, x float8, y float8)")
    fleets.insert(db, [(id, START + timedelta(seconds=t), x, y) for id, t, x, y in rows])
    fleets.create(db, **arguments)
    db.run("CALL vans.refresh()")


def stand(id: str, start: int, end: int, x: float = 0, y: float = 0) -> list[Any]:
    return [(id, t, x, y) for t in range(start, end + 1, 600)]


def words(markup: str) -> str:
    markup = re.sub(r"(?s)<(style|svg)\b.*?</\1>|</?(?:a|b|bdi|em|span|small)\b[^>]*>", "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def sections(page: str) -> dict[str, str]:
    found = re.findall(r'(?s)<section class="object".*?</section>', page)
    return {words(section.split("</h2>")[0]): section for section in found}


def rows(table: str) -> list[str]:
    return [words("<tr" + row) for row in table.split("</table>")[0].split("<tr")[2:]]


def glance(page: str) -> list[str]:
    return rows(page.split('id="fleet"')[1])


def runs(strip: str) -> dict[str, list[tuple[float, float]]]:
    """The hours at which each ink starts and ends on the strip of a day."""
    layers = re.findall(r'class="([\w ]+)" d="((?:M\d+ 0h\d+)+)"', strip)
    return {
        ink: [(int(a) / 12, (int(a) + int(b)) / 12) for a, b in re.findall(r"M(\d+) 0h(\d+)", data)]
        for ink, data in layers
    }


def lines(section: str, kind: str) -> list[tuple[int, int]]:
    """The steps east and south that a layer of the map draws."""
    data = "".join(re.findall(f'<path class="{kind}" d="([^"]*)"', section.split("<figure>")[1]))
    numbers = [int(n) for part in re.findall(r"l([-\d ]+)", data) for n in part.split()]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def marked(page: str) -> dict[str, str]:
    """The first warning of each object that is red."""
    found = re.findall(r'(?s)<tr class="marked">.*?<bdi>(.*?)</bdi>.*?"warning">(.*?)</', page)
    return {name: words(warning) for name, warning in found}


def drive(id: str, start: int, end: int) -> list[Any]:
    return [(id, t, 10 * (t - start), 0) for t in range(start, end + 1, 60)]


def test_a_dead_device_stands_out_and_is_not_simply_parked(db: Session) -> None:
    make(
        db,
        [
            *(fix for n in range(8) for fix in stand(f"ok{n}", 0, 5 * DAY)),
            *stand("new", 3 * DAY, 5 * DAY),
            *stand("later", 6 * DAY, 7 * DAY),
            *stand("died", 0, DAY),
            *stand("gone", -9 * DAY, -8 * DAY),
            *stand("sold", -41 * DAY, -40 * DAY),
            *stand("woke", 0, DAY),
            *stand("woke", 3 * DAY, 5 * DAY),
            # Its silence runs past the end of the window, and is taken for a wait.
            *stand("wakes", 0, 3 * DAY - 600),
            *stand("wakes", 5 * DAY, 6 * DAY),
            *stand("wrong", 0, 5 * DAY),
            ("wrong", 7, float("nan"), 0),
            (None, 7, 0, 0),
        ],
        settings=PLANAR,
    )
    page = db.value("SELECT vans.report('2025-03-28', '2025-04-01 12:00')")
    assert [row for row in glance(page) if not re.match("ok[1-7]", row)] == [
        "Worth a look",
        "died Silent for the last 3 d 12 h – – 24 h 00 – – 1 Last seen Sat 29 Mar, 00:00, stopped",
        "gone Silent for the last 12 d 12 h – – – – – – Last seen Thu 20 Mar, 00:00, stopped",
        "wakes Silent for the last 1 d 12 h – – 108 h 00 36 h 10 – 1"
        " Last seen Sun 30 Mar, 23:50, stopped",
        "woke Was silent for 2 d – – 108 h 00 48 h 00 – 1 Last seen Tue 1 Apr, 12:00, stopped",
        "Nothing unusual",
        "new – – 36 h 00 – – 1 Last seen Tue 1 Apr, 12:00, stopped",
        "ok0 – – 108 h 00 – – 1 Last seen Tue 1 Apr, 12:00, stopped",
        "wrong – – 108 h 00 – – 1 Last seen Tue 1 Apr, 12:00, stopped",
        "Without a position",
        "sold – – – – – – Last seen Sun 16 Feb, 00:00, stopped",
    ]
    assert (
        "4 objects are worth a look. 4 of 15 objects had no usable fix for over a day by the end."
        " 1 row not used: no id." in words(page)
    )
    assert "Data 1 row not used: no usable position" in words(sections(page)["wrong"])
    assert "Longest stop 108 h 00 (48 h 00 assumed)" in words(sections(page)["woke"])
    assert "gone" not in sections(page)
    assert "hereabouts unknown" not in page


def test_a_silence_that_is_usual_for_the_object_or_the_fleet_is_not_marked(db: Session) -> None:
    make(
        db,
        [
            *(fix for n in range(12) for fix in stand(f"ok{n}", 0, 9 * DAY)),
            *stand("died", 0, 6 * DAY),
            *[("trailer", day * DAY, 0, 0) for day in range(-12, 8, 2)],
            *(fix for day in (-14, -7, 0) for fix in stand("weekday", day * DAY, (day + 4) * DAY)),
        ],
        settings=PLANAR,
    )

    def names(start: float, end: float) -> set[str]:
        window = START + timedelta(start), START + timedelta(end)
        return set(marked(db.value("SELECT vans.report(%s, %s)", *window)))

    # The trailer is heard every other day, and the van's weekends last three days.
    assert names(0, 7.5) == names(6.5, 7.5) == {"died"}
    assert names(8, 8.9) == {"died", "weekday"}
    # All have fallen silent by then, as at the end of a study.
    assert names(0, 20) == set()
    for end, is_dead in [(8, False), (20, True), (50, False)]:
        page = words(db.value("SELECT vans.report(%s, %s)", START, START + timedelta(end)))
        assert ("No object has sent a fix for" in page) == is_dead, end


def test_ships_that_leave_the_harbour_are_not_marked_but_a_lone_loss_is(db: Session) -> None:
    moored = [fix for n in range(15) for fix in stand(f"moored{n}", 0, 3 * DAY)]
    left = [fix for n in range(3) for fix in drive(f"left{n}", 0, HOUR)]
    make(db, [*moored, *left, *stand("died", 0, DAY)], settings=PLANAR)
    assert set(marked(db.value("SELECT vans.report()"))) == {"died"}
    db.run("DELETE FROM gps WHERE id IN ('left1', 'left2')")
    db.run("CALL vans.refresh()")
    assert set(marked(db.value("SELECT vans.report()"))) == {"died", "left0"}


def test_many_unusable_rows_and_a_failed_refresh_are_marked(db: Session) -> None:
    # Each has 145 fixes, so 17 more rows are over a tenth of all.
    counts = {"few": 16, "many": 17, "failed": 0}
    good = [fix for id in counts for fix in stand(id, 0, DAY)]
    bad = [(id, t + 1, float("nan"), 0) for id, count in counts.items() for t in range(count)]
    make(db, [*good, *bad, ("never", 0, float("nan"), 0)], settings=PLANAR)
    db.run("""ALTER TABLE vans.chunks ADD CHECK (false) NOT VALID;
              INSERT INTO gps VALUES ('failed', '2025-03-28 00:01', 0, 0)""")
    db.error("CALL vans.refresh()")
    page = db.value("SELECT vans.report()")
    warnings = marked(page)
    assert warnings.pop("failed").startswith("1 row not used: failed")
    assert warnings == {"many": "17 rows not used: no usable position"}
    assert glance(page)[-1].startswith("never 1 row not used")


def test_only_time_between_two_fixes_is_unknown(db: Session) -> None:
    make(db, [("a", DAY, 0, 0), *stand("a", 5 * DAY, 6 * DAY)], settings=PLANAR)
    for start, end, unknown in [(0, 9, "96 h 00"), (2, 3, "24 h 00"), (5, 9, "–")]:
        window = START + timedelta(start), START + timedelta(end)
        (row,) = glance(db.value("SELECT vans.report(%s, %s)", *window))
        assert re.search(f" {unknown} [1–] Last seen", row), row
    page = db.value("SELECT vans.report('2025-03-28', '2025-04-06')")
    first, second, _total = rows(sections(page)["a"])
    assert first == "Sat 29 Mar to Tue 1 Apr: whereabouts unknown" and second.startswith("Wed 2")


def test_a_last_silence_hides_no_longer_one_and_a_long_stop_is_in_days(db: Session) -> None:
    days = [(0, 1), (3, 4), (7, 12)]
    parked = [fix for start, end in days for fix in stand("a", start * DAY, end * DAY)]
    make(db, parked, settings=PLANAR)
    page = db.value("SELECT vans.report('2025-03-28', '2025-04-02 12:00')")
    assert marked(page) == {"a": "Silent for the last 1 d 12 h, and earlier for 2 d"}
    assert "Longest stop 12 d (120 h 00 assumed)" in words(db.value("SELECT vans.report()"))


def test_a_ship_that_swings_at_anchor_leads_with_her_whole_stop(db: Session) -> None:
    turn = [(t, t / (12 * HOUR) * math.tau) for t in range(0, 2 * DAY + 1, 180)]
    swing = [("a", t, 70 * math.cos(angle), 70 * math.sin(angle)) for t, angle in turn]
    make(db, swing, settings="srid=0; side=100; min_speed=2")
    stop = db.value("SELECT max(duration) FROM vans.stops")
    assert stop > 2 * db.value("SELECT duration FROM vans.longest_stay()")
    hours, minutes = divmod(round(stop.total_seconds() / 60), 60)
    assert f"Longest stop {hours} h {minutes:02} at" in words(db.value("SELECT vans.report()"))


def test_the_top_places_have_tracks_and_a_far_one_squashes_no_others(db: Session) -> None:
    town = [
        fix for n in range(4) for fix in stand(f"a{n}", 0, HOUR * (9 - n), 500 * n, n % 2 * 300)
    ]
    make(db, [*town, *drive("b", 0, 120)], settings=PLANAR)

    def maps() -> list[str]:
        page = db.value("SELECT vans.report()")
        return re.findall(r"(?s)<figure>.*?</figure>", page.split('class="object"')[0])

    def pins(figure: str) -> list[str]:
        return re.findall(r'<circle r="10"/><text y="4">(\d+)', figure)

    (near,) = maps()
    assert pins(near) == ["1", "2", "3", "4"] and lines(near, "way")
    fleets.insert(db, [("far", START + timedelta(hours=h), 1e6, 0) for h in (0, 1)])
    db.run("CALL vans.refresh()")
    whole, enlarged = maps()
    assert pins(whole) == ["5"] and "enlarged" in whole and enlarged == near


def test_each_position_has_its_site_for_those_who_may_read_it(db: Session) -> None:
    day = [*stand("a", 0, HOUR), *drive("a", HOUR, 2 * HOUR)[1:-1]]
    make(db, [*day, *stand("a", 2 * HOUR, 4 * HOUR, 36_000)], settings=PLANAR)
    db.run("""INSERT INTO vans.sites (site, x, y, radius)
              VALUES ('Depot', 0, 0, 50), ('<b>A & B', 36000, 0, 50), ('Town', 0, 0, 1000)""")
    page = words(db.value("SELECT vans.report()"))
    # Each is a top place, a place of the object and a row of its day.
    assert page.count("Depot 0, 0") == 3 and "Town" not in page
    assert "Longest stop 2 h 00 at <b>A & B 36000, 0" in page
    assert page.count("<b>A & B 36000, 0") == page.count("36000, 0") == 5
    assert "04:00, stopped at <b>A & B" in page
    reader = f"{db.database}_reader"
    db.run(f"""CREATE ROLE {reader}; GRANT USAGE ON SCHEMA vans TO {reader};
               GRANT SELECT ON ALL TABLES IN SCHEMA vans TO {reader};
               ALTER TABLE vans.sites ENABLE ROW LEVEL SECURITY;
               CREATE POLICY own ON vans.sites USING (site = 'Town'); SET ROLE {reader}""")
    page = words(db.value("SELECT vans.report()"))
    assert page.count("Town 0, 0") == 3 and "Depot" not in page and "A & B" not in page


def test_a_week_is_not_named_like_a_day(db: Session) -> None:
    make(db, [("a", day * DAY, 0, 0) for day in range(40)], settings=PLANAR)
    assert rows(sections(db.value("SELECT vans.report()"))["a"])[1].startswith("Week of Mon 31 Mar")


def test_a_trip_over_midnight_sets_out_once_by_the_clock_of_the_zone(db: Session) -> None:
    # 23:00 to 01:00 in Amsterdam, in the night in which 02:00 becomes 03:00.
    start, end = 2 * DAY - 2 * HOUR, 2 * DAY
    trip = [("a", t, 10 * (t - start), 0) for t in range(start + 60, end, 60)]
    parked = [*stand("a", 0, start), *stand("a", end, end + 4 * HOUR, 72_000)]
    make(db, [*parked, *trip, *stand("a", end + 10 * HOUR, 4 * DAY, 72_000)], settings=PLANAR)
    page = db.value(
        "SELECT vans.report('2025-03-29 06:00+01', '2025-03-31 00:00+02', 'Europe/Amsterdam')"
    )
    assert "Sat 29 Mar 2025, 06:00 to Mon 31 Mar 2025, 00:00" in words(page)
    assert "Times are in the zone Europe/Amsterdam" in words(page)
    section = sections(page)["a"]
    assert rows(section)[:2] == [
        "Sat 29 Mar 36,000 1 h 00 17 h 00 – – – First out 23:00",
        "Sun 30 Mar 36,000 1 h 00 22 h 00 6 h 00 – 1 Last in 01:00",
    ]
    saturday, sunday = map(runs, re.findall(r'<svg class="strip".*?</svg>', section))
    assert saturday == {"out": [(0, 6)], "halt": [(6, 23)], "go": [(23, 24)]}
    assert sunday == {"go": [(0, 1)], "halt": [(1, 6), (12, 24)], "halt guess": [(6, 12)]}
    assert "from Sun 30 Mar, 01:00 to the end of the report" in words(section)


def test_an_object_that_only_passes_neither_departs_nor_arrives(db: Session) -> None:
    make(db, [("a", HOUR + t, 10 * t, 0) for t in range(0, 601, 60)], settings=PLANAR)
    for window in ["", "'2025-03-28', '2025-03-29'"]:
        section = sections(db.value(f"SELECT vans.report({window})"))["a"]
        (row,) = rows(section)
        assert row.endswith("first seen 01:00 last seen 01:10") and "Longest" not in words(section)


def test_only_a_gap_loses_an_object(db: Session) -> None:
    make(db, [*drive("a", HOUR, 2 * HOUR), *drive("a", 5 * DAY, 5 * DAY + HOUR)], settings=PLANAR)
    first, _unknown, last, _total = rows(sections(db.value("SELECT vans.report()"))["a"])
    assert first.endswith("first seen 01:00 lost 02:00")
    assert last.endswith("found 00:00 last seen 01:00")


def test_a_gap_is_no_line_and_an_assumed_edge_is_another_than_a_seen_one(db: Session) -> None:
    # Seen going east, assumed going north, and then found far to the west.
    fixes = [(0, 0, 0), (60, 1000, 0), (HOUR, 1000, 1000), (5 * DAY, -2000, 1000)]
    make(db, [("a", *fix) for fix in fixes], settings=PLANAR, assumed_after="15 minutes")
    section = sections(db.value("SELECT vans.report()"))["a"]
    ((east, _),) = lines(section, "way")
    assert lines(section, "way") == [(east, 0)] and east > 300
    assert lines(section, "way guess") == [(0, pytest.approx(-east, abs=1))]
    assert lines(section, "lost") == [(0, 0)] * 2
    # A few minutes of that edge are just as assumed.
    section = sections(db.value("SELECT vans.report('2025-03-28 00:55', '2025-03-28 00:57')"))["a"]
    assert lines(section, "way guess") and not lines(section, "way")
    assert "Last seen Fri 28 Mar, 00:01" in words(section) and "… … Trip: 120.0 2 min" in words(
        section
    )


@pytest.mark.parametrize("longitude", [5, 179.99, -0.01])
def test_top_places_are_those_of_the_fleet_and_link_to_the_map(db: Session, longitude: int) -> None:
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    fleets.insert(db, [row for id in (1, 2, 3) for row in fleets.roam(id, 1500, id, 30, longitude)])
    fleets.create(db)
    db.run("CALL vans.refresh()")
    expected = db.rows("SELECT y, x FROM vans.places() ORDER BY rank")
    tables = [
        db.value(f"SELECT vans.report({ids})").split('id="places"')[1].split("</section>")[0]
        for ids in ["", "ids => '{1,2,3}'", "ids => '{2}'"]
    ]
    links = re.findall(r'"https://www.openstreetmap.org/\?mlat=(.*?)&amp;mlon=(.*?)&', tables[0])
    assert [(float(y), float(x)) for y, x in links] == [
        pytest.approx(p, abs=1e-5) for p in expected
    ]
    assert len(links) == 10 and rows(tables[0]) == rows(tables[1]) != rows(tables[2])
    assert {row.split()[-1] for row in rows(tables[2])} == {"1"}


@pytest.mark.parametrize(
    ("kind", "ids", "chosen"),
    [
        ("bigint", ["10", "9"], "{9,NULL,7}"),
        ('varchar(5) COLLATE "C"', ["a", "b c"], '{"b c"}'),
        (
            "uuid",
            [f"{n:08}-0000-0000-0000-000000000000" for n in (1, 2)],
            "{00000002" + "0" * 24 + "}",
        ),
        ("integer[]", ["{1}", "{1,2}"], '{"{1,2}"}'),
        ("pair", ["(1,a)", "(1,b)"], '{"(1,b)"}'),
        ("positive", ["1", "2"], "{2,-1}"),
        ("mood", ["sad", "glad"], "{glad}"),
    ],
)
def test_ids_of_any_type_select_objects(
    db: Session, kind: str, ids: list[str], chosen: str
) -> None:
    db.run(f"""CREATE TYPE pair AS (a int, b text); CREATE TYPE mood AS ENUM ('sad', 'glad');
               CREATE DOMAIN positive AS int CHECK (VALUE > 0);
               CREATE TABLE gps (id {kind}, t timestamptz, x float8, y float8)""")
    fleets.insert(db, [row for id in ids for row in fleets.roam(id, 50, 1)])
    fleets.create(db)
    db.run("CALL vans.refresh()")
    in_order = db.column("SELECT id::text FROM vans.latest l ORDER BY l.id")
    assert list(sections(db.value("SELECT vans.report()"))) == in_order
    assert list(sections(db.value(f"SELECT vans.report(ids => '{chosen}')"))) == ids[1:]
    assert "No object has a position" in db.value("SELECT vans.report(ids => '{}')")


@pytest.mark.parametrize("encoding", ["LATIN1", "EUC_JP", "SQL_ASCII"])
def test_a_reader_of_any_encoding_gets_ascii(
    empty_database: Callable[..., Session], encoding: str
) -> None:
    db = empty_database(f"ENCODING {encoding}")
    db.run("CREATE EXTENSION hotspot; SET client_encoding = UTF8")
    make(db, stand("café\x01", 0, HOUR, 5, 52))
    reader = f"{db.database}_reader"
    db.run(f"""ALTER SCHEMA vans RENAME TO "Our ""café"" vans"; CREATE ROLE {reader};
               SET search_path = "Our ""café"" vans";
               GRANT USAGE ON SCHEMA "Our ""café"" vans" TO {reader};
               GRANT SELECT ON ALL TABLES IN SCHEMA "Our ""café"" vans" TO {reader};
               SET ROLE {reader}; SET default_transaction_read_only = on""")
    page = db.value("SELECT report()")
    assert page.isascii() and "\x01" not in page and list(sections(page)) == ["café"]
    assert 'Report on Our "café" vans' in words(page)


def test_any_window_and_any_position_give_a_page(db: Session) -> None:
    circling = [("round", HOUR * i, (i * 50 + 180) % 360 - 180, -60) for i in range(40)]
    polar = [("pole", HOUR * i, i * 20 - 170, 89.9 + i / 100) for i in range(11)]
    make(db, [*circling, *polar, ("lone", HOUR, 5, 52)], settings="side=100")
    for window, names in [
        ("'-infinity', 'infinity'", {"lone", "pole", "round"}),
        ("'4713-01-01 BC', '294276-12-31'", {"lone", "pole", "round"}),
        ("'2025-03-28 01:00', '2025-03-28 01:00'", {"lone", "pole", "round"}),
        ("'2025-03-29', 'infinity'", {"round"}),
        ("'2025-04-01', '2025-04-02'", set()),
        ("'2025-04-01', 'infinity'", set()),
        ("'-infinity', '2020-01-01'", set()),
        ("'-infinity', '-infinity'", set()),
        ("'infinity', 'infinity'", set()),
        ("'294276-12-30', '294276-12-31'", set()),
    ]:
        page = db.value(
            f"SELECT vans.report({window}, tiles => 'http://127.0.0.1/{{z}}/{{x}}/{{y}}')"
        )
        assert set(sections(page)) == names and not re.search(r"NaN|\binf\b", page), window
        assert ("No object has a position" in page) == (not names)
    found = sections(db.value("SELECT vans.report(tiles => 'http://127.0.0.1/{z}/{x}/{y}')"))
    # No tiles reach the pole, and a track that circles the earth goes east all the way.
    assert "url(" not in found["pole"] and 0 < found["round"].count("url(") < 20
    assert all(east > 0 for east, _ in lines(found["round"], "way guess"))
    assert db.value("SELECT vans.report(NULL)") is None


def test_a_fleet_that_lags_behind_its_table_says_so(db: Session) -> None:
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    fleets.create(db)
    assert "has not been refreshed yet" in db.value("SELECT vans.report()")
    db.run("CALL vans.refresh()")
    assert "refresh" not in db.value("SELECT vans.report()")
    fleets.insert(db, fleets.roam(1, 5, 1))
    assert "until the fleet's next refresh" in words(db.value("SELECT vans.report()"))
    db.run("UPDATE vans.fleet SET refreshed_at = '2025-03-28 09:00'")
    page = db.value("SELECT vans.report('2025-03-28', '2025-03-29')")
    assert "last refreshed on Fri 28 Mar, 09:00" in page


def test_wrong_arguments_are_refused(db: Session) -> None:
    make(db, stand("a", 0, HOUR, 5, 52))
    fleets.create(db, "plane", settings=PLANAR)
    for url in [
        "",
        "javascript:alert(1)//://{z}/{x}/{y}",
        "file:///{z}/{x}/{y}",
        "//127.0.0.1/{z}/{x}/{y}",
        "http:///{z}/{x}/{y}",
        "http://127.0.0.1/{z}/{x}",
        "http://127.0.0.1/{z}/{x}/{y}{r}",
        "http://127.0.0.1/{z}/{x}/{y}?" + "a" * 1000,
    ]:
        error = db.error(f"SELECT vans.report(tiles => '{url}')")
        assert (error.sqlstate, error.message_primary[:10]) == ("22023", "tiles must"), url
    for call in [
        "plane.report(tiles => 'http://127.0.0.1/{z}/{x}/{y}')",
        "vans.report(tiles => 'http://127.0.0.1/{z}/{x}/{y}', attribution => repeat('a', 1001))",
        "vans.report('2025-01-02', '2025-01-01')",
        "vans.report(zone => 'Mars')",
        "vans.report(zone => NULL)",
    ]:
        assert db.error(f"SELECT {call}").sqlstate == "22023", call


@pytest.mark.own_server
def test_thousands_of_objects_stay_under_5_mb_and_are_all_counted(db: Session) -> None:
    db.run("""CREATE TABLE gps AS
              SELECT id || repeat(chr(128038), 200) AS id,
                     timestamptz '2025-01-01' + i * interval '5 days' AS t,
                     (5 + id / 1e3 + i % 2 / 10.0)::float8 AS x, 52::float8 AS y
              FROM generate_series(1, 1500) id, generate_series(0, 6) i;
              CREATE INDEX ON gps (id, t)""")
    fleets.create(db)
    db.run("CALL vans.refresh()")
    page = db.value("SELECT vans.report()")
    assert 4e6 < len(page) < 5e6 and "1,500 objects" in words(page[:30_000])
    shown, linked = sections(page), re.findall(r'href="#(o\d+)"', page)
    assert linked == re.findall(r'class="object" id="(\w+)"', page) and len(linked) == len(shown)
    assert (
        f"this table leaves out {1500 - len(glance(page)):,} objects, and there is no section for"
        f" {1500 - len(shown):,} objects. The report's argument ids selects" in words(page)
    )


@pytest.mark.own_server
def test_a_long_track_is_read_in_pages_and_thinned(db: Session) -> None:
    # It crosses a square again and again at a fix a second, and then leaves for a corner.
    db.run("""CREATE TABLE gps AS
              SELECT 1 AS id, timestamptz '2025-01-01' + i * interval '1 s' AS t,
                     1e4 * sin(i / 700.0::float8) + 50 * greatest(i - 599000, 0) AS x,
                     1e4 * sin(i / 997.0::float8) AS y
              FROM generate_series(0, 600000) i;
              CREATE INDEX ON gps (id, t)""")
    fleets.create(db, settings=PLANAR)
    db.run("CALL vans.refresh()")
    section = sections(db.value("SELECT vans.report()"))["1"]
    steps = lines(section, "way")
    assert len(steps) > 1000 and len(section) < 150_000 and not lines(section, "way guess")
    # Nothing is drawn between pages, and the last page is there.
    assert max(abs(east) + abs(south) for east, south in steps) < 60
    assert float(re.findall(r'translate\(([\d.]+) [\d.]+\)"><path class="last"', section)[0]) == 564
