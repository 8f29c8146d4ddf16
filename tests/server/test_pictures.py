"""GeoJSON and SVG."""

import re
from collections.abc import Callable
from xml.etree import ElementTree

import pytest

import real
from cluster import Session
from samples import REST, build

SVG = "{http://www.w3.org/2000/svg}"


def texts(picture: ElementTree.Element) -> list[str]:
    return ["".join(text.itertext()) for text in picture.iter(f"{SVG}text")]


def test_a_stay_is_a_feature(db: Session) -> None:
    feature = db.value(
        "SELECT hotspot_geojson(hotspot(%s, '2024-01-01 01:30'))", f"SRID=3857;{REST}"
    )
    assert feature == {
        "type": "Feature",
        "geometry": {
            "type": "Polygon",
            "crs": {"type": "name", "properties": {"name": "EPSG:3857"}},
            "coordinates": [[[0, -5], [10, -5], [10, 5], [0, 5], [0, -5]]],
        },
        "properties": {
            "start_time": "2024-01-01T01:30:00+00:00",
            "end_time": "2024-01-01T03:00:36+00:00",
            "duration": 5436,
            "fixes": 1,
            "x": pytest.approx(5 * 36 / 5436),
            "y": 0,
        },
    }


def test_a_square_is_cut_at_the_antimeridian(db: Session) -> None:
    track = build(db, [(0, 179.9999, 0), (60, -179.9999, 0)], "100", lonlat=True)
    feature = db.value("SELECT hotspot_geojson(hotspot_total(%s))", track)
    assert feature["properties"]["visits"] == 1 and "crs" not in feature["geometry"]
    west, east = (sorted({x for x, _ in ring}) for (ring,) in feature["geometry"]["coordinates"])
    edge = 180 - 50 / 111_319.5
    assert west + east == pytest.approx([edge, 180, -180, -edge], abs=1e-8)


def test_a_title_full_of_markup_stays_text(db: Session) -> None:
    title = "</text><script>alert('x')</script> & \"<![CDATA[ &amp; ]]> é \U0001f426"
    picture = ElementTree.fromstring(
        db.value("SELECT trajectory_map(%s, title => %s)", REST, title + "\x01")
    )
    assert title + " " in texts(picture)
    assert not [element for element in picture.iter() if "script" in element.tag]


def test_a_map_says_where_and_when_and_enlarges_a_crowd(db: Session) -> None:
    hours = [
        (0, 5, 60),
        (16, 5, 60),
        (17, 5.004, 60),
        (21, 5.004, 60),
        (22, 9, 62),
        (23, 9, 62),
        (40, 8, 61),
    ]
    track = build(
        db, [(3600 * h, x, y) for h, x, y in hours], "'side=100; max_gap=16 hours'", lonlat=True
    )
    picture = ElementTree.fromstring(
        db.value("SELECT trajectory_map(%s, zone => 'Asia/Tokyo')", track)
    )
    words = set(texts(picture))
    assert {"16 h", "60.0000°N 5.0040°E", "61°N", "Enlarged", "50 km at 61°N", "2 Jan"} <= words
    assert {"2024-01-01 09:00:00 Asia/Tokyo", "2024-01-03 01:00:00 Asia/Tokyo"} <= words
    whole, enlarged = picture.iterfind(f"{SVG}g/{SVG}svg")
    # The areas of the places follow their time.
    discs = [[c.attrib for c in m.iterfind(f"{SVG}circle")] for m in (whole, enlarged)]
    assert [[float(disc["r"]) for disc in shown] for shown in discs] == [[18, 9, 4.5], [18, 9]]
    assert "3" in texts(whole) and {"1", "2"} <= set(texts(enlarged)) - set(texts(whole))
    # The first two places are 0.004 degrees apart, of 55.8 km each.
    bar = enlarged.find(f"{SVG}g/{SVG}path[@class='rule']").attrib["d"]
    (metres,) = (int(word[:-2]) for word in texts(enlarged) if re.fullmatch(r"\d+ m", word))
    west, east = (float(re.findall(r"[\d.]+", disc["transform"])[0]) for disc in discs[1])
    assert (east - west) * metres / float(re.findall(r"h([\d.]+)", bar)[0]) == pytest.approx(
        223.2, rel=0.01
    )
    # The gap has no line, but a mark at each end.
    assert whole.find(f"{SVG}g/{SVG}path[@class='lost']").attrib["d"].count("M") == 2


def test_a_map_dashes_the_silences_and_no_other_edge(db: Session) -> None:
    # A fix a minute, but for one silence of five, in which it goes north.
    fixes = [(60 * m, 100 * m, 0) for m in range(9)]
    fixes += [(60 * m, 100 * (m - 5), 500) for m in range(13, 22)]
    track = build(db, fixes)
    assert len(db.rows("SELECT trajectory_silences(%s)", track)) == 1
    (dashed,) = re.findall(
        r'"way guess" d="M\d+ \d+l(.*?)"', db.value(f"SELECT trajectory_map('{track}')")
    )
    assert re.fullmatch(r"0 -\d+", dashed)


@pytest.mark.own_server
@pytest.mark.parametrize("name", real.SIDES)
def test_every_real_track_has_a_small_picture(
    db: Session, load_real: Callable[[str], None], name: str
) -> None:
    load_real(name)
    pictures = db.column(f"""
        SELECT trajectory_map(traj)
        FROM (SELECT trajectory_agg_lonlat(t, lon, lat, {real.SIDES[name]}) traj
              FROM {name} WHERE lon IS NOT NULL GROUP BY id) AS tracks""")
    assert pictures
    for picture in pictures:
        assert len(picture) < 500_000 and texts(ElementTree.fromstring(picture))
