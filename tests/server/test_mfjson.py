"""MF-JSON, with the real libraries on the other side."""

import json
from datetime import timedelta
from typing import Any

import pytest

from cluster import PROJECT, Session
from manual import examples
from samples import REST, at, build

READ = "SELECT trajectory_from_mfjson(%s, 'SIDE=10;MAX_GAP=1 hour')"
POINT = {"type": "MovingPoint", "coordinates": [[5, 52]], "datetimes": ["2024-01-01T00:00:00Z"]}
TWO = POINT | {"coordinates": [[5, 52], [6, 52]], "datetimes": ["2024-01-01", "2024-01-02"]}
# Two lines and a lone fix, at a max_gap of an hour.
ROWS = [
    (0, 5.1, 52.1),
    (60.5, 5.2, 52.2),
    (9000, 5.3, 52.3),
    (20_000, 5.4, 52.4),
    (20_001, 5.5, 52.5),
]


def named(name: str) -> dict[str, Any]:
    return {"type": "Name", "properties": {"name": name}}


def prisms(*points: Any) -> dict[str, Any]:
    return {"type": "MovingGeometryCollection", "prisms": points}


def feature(geometry: Any) -> dict[str, Any]:
    return {"type": "Feature", "temporalGeometry": geometry}


def collection(geometry: Any) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": [feature(geometry)]}


def at_each_level(member: dict[str, Any]) -> list[Any]:
    return [
        collection(prisms(POINT)) | member,
        {"features": [feature(prisms(POINT)) | member]},
        collection(prisms(POINT) | member),
        collection(prisms(POINT | member)),
        collection(prisms({"type": "MovingPoint", "sequences": [POINT | member]})),
    ]


def read(db: Session, document: Any) -> Any:
    return db.value(READ, json.dumps(document))


@pytest.fixture(scope="module")
def meos() -> Any:
    import pymeos

    pymeos.pymeos_initialize("Asia/Kathmandu")
    return pymeos


@pytest.mark.own_server
@pytest.mark.parametrize("lonlat", [True, False])
def test_pymeos_reads_ours_and_we_read_it_back(db: Session, meos: Any, lonlat: bool) -> None:
    for rows, lines in [(ROWS, [2, 1, 2]), (ROWS[:2], [2]), (ROWS[:1], [1])]:
        track = build(db, rows, "'side=10; max_gap=1 hour'", lonlat)
        theirs = meos.TGeomPoint.from_mfjson(db.value("SELECT trajectory_mfjson(%s)::text", track))
        parts = theirs.sequences() if len(lines) > 1 else [theirs]
        assert [part.num_instants() for part in parts] == lines
        assert theirs.srid() == 4326 * lonlat
        assert [(i.timestamp(), i.value().x, i.value().y) for i in theirs.instants()] == [
            (at(t), x, y) for t, x, y in rows
        ]
        assert db.value(READ, theirs.as_mfjson(srs=None if lonlat else "EPSG:0")) == track


@pytest.mark.own_server
def test_what_else_pymeos_writes(db: Session, meos: Any) -> None:
    instant = meos.TGeogPointInst("POINT(5 52 7)@2024-01-01 00:00:00+00")
    assert db.value(READ, instant.as_mfjson()) == read(db, POINT)
    projected = meos.TGeomPointSeq("[POINT(500000 6000000)@2024-01-01 00:00:00+00]")
    assert "SRID=3857" in db.value(READ, projected.as_mfjson(srs="EPSG:3857"))
    assert "crs" in db.error(READ, projected.as_mfjson()).message_hint
    fixes = "POINT(1 2)@2024-01-01, POINT(3 4)@2024-01-02"
    for other, named in [
        (meos.TGeomPointSeq(f"Interp=Step;[{fixes}]"), "Step"),
        (meos.TGeomPointSeq(f"{{{fixes}}}"), "Discrete"),
        (meos.TFloatSeq("[1@2024-01-01, 2@2024-01-02]"), "MovingFloat"),
    ]:
        error = db.error(READ, other.as_mfjson())
        assert error.sqlstate == "22023" and named in error.message_primary and error.message_hint


@pytest.mark.own_server
@pytest.mark.filterwarnings("ignore")
def test_what_movingpandas_writes(db: Session) -> None:
    import movingpandas
    import pandas

    frame = pandas.DataFrame(
        [(id, at(t + 0.5).replace(microsecond=0), x, y) for id in "ab" for t, x, y in ROWS],
        columns=["id", "t", "x", "y"],
    )
    collection = movingpandas.TrajectoryCollection(frame, "id", t="t", x="x", y="y")
    expected = build(
        db, [(int(t + 0.5), x, y) for t, x, y in ROWS], "'side=10; max_gap=1 hour'", lonlat=True
    )
    db.run("SET TimeZone = 'Asia/Tokyo'")
    assert read(db, collection.trajectories[0].to_mf_json()) == expected
    both = json.dumps(collection.to_mf_json())
    assert "jsonb_array_elements" in db.error(READ, both).message_hint
    each = (
        "SELECT trajectory_from_mfjson(f, %s) FROM jsonb_array_elements(%s::jsonb -> 'features') f"
    )
    assert db.column(each, "SIDE=10;MAX_GAP=1 hour", both) == [expected] * 2


def test_the_standards_other_spellings(db: Session) -> None:
    expected = read(db, POINT)
    assert "SRID=4326" in expected
    for document in [
        POINT | {"datetimes": [1704067200000], "crs": None},
        POINT | {"crs": {"type": "Name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}},
        POINT | {"type": "MovingGeomPoint", "interpolations": ["Linear"]},
        {"type": "MovingGeometryCollection", "prisms": [POINT]},
        {"type": "Feature", "temporalGeometry": POINT, "properties": {"deep": [[[[[]]]]]}},
    ]:
        assert read(db, document) == expected
    link = {"type": "Link", "properties": {"href": "http://www.opengis.net/def/crs/EPSG/0/28992"}}
    assert "SRID=28992" in read(db, {"crs": link, "temporalGeometry": POINT})
    assert read(db, POINT | {"coordinates": [], "datetimes": []}) is None


def test_crs_and_trs_count_at_every_level(db: Session) -> None:
    gregorian = {"properties": {"href": "http://www.opengis.net/def/uom/ISO-8601/0/Gregorian"}}
    for member, srid in [
        ({"crs": named("EPSG:2154"), "trs": named("urn:ogc:data:time:iso8601")}, 2154),
        ({"crs": named("urn:ogc:def:crs:EPSG::6668"), "trs": gregorian}, 4326),
    ]:
        assert all(f"SRID={srid};" in read(db, document) for document in at_each_level(member))
    for member, cause in [
        ({"crs": named("EPSG:3821")}, "geographic"),
        ({"crs": named("urn:ogc:def:crs,crs:EPSG::4258,crs:EPSG::5709")}, "unknown"),
        ({"trs": named("urn:ogc:def:crs:OGC::JulianDate")}, "trs"),
    ]:
        for document in at_each_level(member):
            error = db.error(READ, json.dumps(document))
            assert error.sqlstate == "22023" and cause in error.message_primary, document
    assert not db.warnings


def test_all_positions_must_have_one_crs(db: Session) -> None:
    later, utm = POINT | {"datetimes": ["2024-01-01T00:10Z"]}, {"crs": named("EPSG:32631")}
    for document in [
        prisms(POINT | utm, later),
        prisms(POINT, later | utm),
        prisms(POINT, later | utm) | {"crs": named("EPSG:32632")},
        collection(POINT | utm) | {"crs": named("EPSG:4326")},
    ]:
        error = db.error(READ, json.dumps(document))
        assert error.sqlstate == "22023" and "crs differs" in error.message_primary, document
    assert "SRID=32631" in read(db, prisms(POINT, later | utm) | utm)
    assert "SRID=32631" in read(db, feature(POINT | utm) | {"crs": named("EPSG:4326")})
    assert "SRID=4326" in read(db, prisms(POINT, later | {"crs": named("EPSG:4258")}))


def test_prisms_may_touch_in_time_but_not_overlap(db: Session) -> None:
    after = TWO | {"coordinates": [[6, 52], [7, 52]], "datetimes": ["2024-01-02", "2024-02"]}
    assert read(db, prisms(after, TWO, POINT)).count("POINT") == 3 and not db.warnings
    during = POINT | {"datetimes": ["2024-01-20"]}
    for document in [prisms(during, TWO, after), {"type": "MovingPoint", "sequences": [TWO, TWO]}]:
        error = db.error(READ, json.dumps(document))
        assert error.sqlstate == "22023" and "overlap" in error.message_primary


def test_a_planar_build_in_a_geographic_system_warns(db: Session) -> None:
    literal = "SIDE=1;SRID={};[POINT(5 52)@1970-01-01 00:00:00+00]"
    for srid, count in [(4283, 1), (4277, 1), (27700, 0), (4326, 0)]:
        for call in [
            f"trajectory_agg('epoch', 5, 52, 'SIDE=1;SRID={srid}'::hotspot_settings)",
            f"'{literal.format(srid)}'::trajectory",
        ]:
            db.warnings.clear()
            assert db.value(f"SELECT {call}") == literal.format(srid)
            assert len(db.warnings) == count, call


def test_the_manual_gives_the_standards_form_of_a_track_with_gaps(db: Session) -> None:
    (recipe,) = [e.code for e in examples(PROJECT / "docs/exchange.md") if "prisms" in e.code]
    for rows, lines in [(ROWS, [2, 1, 2]), (ROWS[:2], [2])]:
        track = build(db, rows, "'side=10; max_gap=1 hour'", lonlat=True)
        tracks = "WITH tracks AS (SELECT 'stork' AS device, %s::trajectory AS traj) "
        document = db.value(tracks + recipe.split("\\g")[0], track)
        parts = [(part["type"], len(part["datetimes"])) for part in document["prisms"]]
        assert parts == [("MovingPoint", count) for count in lines]
        assert read(db, document) == track


def test_a_window_has_only_the_recorded_fixes(db: Session) -> None:
    document = db.value("SELECT trajectory_mfjson(%s, %s)", REST, at(0) + timedelta(hours=2))
    assert document["coordinates"] == [[0, 0], [1000, 0]]
    assert document["datetimes"] == ["2024-01-01T03:00:00+00:00", "2024-01-01T04:00:00+00:00"]


def test_bad_documents_are_refused_with_a_hint(db: Session) -> None:
    for document, named in [
        (7, "MovingPoint"),
        ([POINT], "MovingPoint"),
        ({"type": "LineString", "coordinates": [[1, 2]]}, "MovingPoint"),
        (POINT | {"type": "MovingPolygon"}, "MovingPolygon"),
        (TWO | {"interpolation": "Quadratic"}, "Quadratic"),
        (TWO | {"datetimes": ["2024-01-01"]}, "2 coordinates, but 1"),
        (TWO | {"coordinates": [[1, 2], None]}, "coordinates[1]"),
        (POINT | {"coordinates": [[[1, 2]]]}, "coordinates[0]"),
        (POINT | {"datetimes": ["01/02/2024"]}, "01/02/2024"),
        (POINT | {"sequences": {}}, "sequences"),
        (POINT | {"sequences": [POINT, None]}, "coordinates"),
        (POINT | {"crs": {"properties": {"name": "Mars"}}}, "MARS"),
        (POINT | {"crs": {"properties": {"name": "EPSG:4267"}}}, "geographic"),
        ({"features": []}, "0 features"),
    ]:
        error = db.error(READ, json.dumps(document))
        assert error.sqlstate == "22023" and named in error.message_primary, document
        assert error.message_hint
    nested = '{"prisms": [' * 2000 + json.dumps(POINT) + "]}" * 2000
    assert db.error(READ, nested).sqlstate == "22023"
    assert (
        db.value(READ, json.dumps(TWO).replace("6,", "1e99999,")) == read(db, POINT) and db.warnings
    )


@pytest.mark.own_server
def test_too_many_fixes_are_refused_before_any_is_read(db: Session) -> None:
    error = db.error("""
        SELECT trajectory_from_mfjson(jsonb_build_object('type', 'MovingPoint', 'sequences',
                   (SELECT jsonb_agg(part ORDER BY i) FROM generate_series(1, 101) i)), 'SIDE=1')
        FROM to_jsonb(array_fill(true, '{100000}')) AS junk,
             jsonb_build_object('coordinates', junk, 'datetimes', junk) AS part""")
    assert error.sqlstate == "54000"
