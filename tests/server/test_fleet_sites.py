"""A fleet's table `sites`, the columns that name a site, `visits` and `crossings`."""

import struct
from collections.abc import Callable
from datetime import timedelta

import pytest

from cluster import Session
from fleets import COLUMNS, START, are_close, create, follow, insert

Vertices = list[tuple[float, float]]
# Circles round the stops, of which some nest.
AT_STOPS = """
    INSERT INTO vans.sites (site, x, y, radius)
    SELECT format('%s/%s', n, radius), x, y, radius
    FROM (SELECT row_number() OVER (ORDER BY id, start_time) AS n, x, y FROM vans.stops) AS s,
         unnest('{80, 3000}'::float8[]) AS radius WHERE n % 3 > 0"""


def ewkb(*parts: Vertices, kind: int = 3, srid: int = 4326) -> bytes:
    """A polygon of rings, or with `kind` 2 a line."""
    head = struct.pack("<BII", 1, kind | 1 << 29, srid)
    count = struct.pack("<I", len(parts)) if kind == 3 else b""
    flat = [struct.pack(f"<I{2 * len(part)}d", len(part), *sum(part, ())) for part in parts]
    return head + count + b"".join(flat)


def box(west: float, south: float, east: float, north: float) -> Vertices:
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def add(db: Session, site: str, area: bytes, fleet: str = "vans") -> None:
    db.run(f"INSERT INTO {fleet}.sites (site, area) VALUES (%s, %s)", site, area)


def commute(db: Session, longitude: float = 5, **arguments: object) -> None:
    """Two vans rest at x = 0, 0.1 and 0.2 east of `longitude`, for 20 minutes each."""
    db.run(f"CREATE TABLE gps ({COLUMNS}); CREATE INDEX ON gps (id, t)")
    east = [0.1 * (m // 30) + 0.01 * max(m % 30 - 20, 0) for m in range(81)]
    path = [
        (START + timedelta(minutes=m), (longitude + x + 180) % 360 - 180)
        for m, x in enumerate(east)
    ]
    insert(db, [(id, t, x, 52) for id in (1, 2) for t, x in path])
    create(db, **arguments)
    db.run("CALL vans.refresh()")


def test_each_question_names_the_smallest_site(db: Session) -> None:
    commute(db)
    stops = "SELECT site FROM vans.stops WHERE id = 1 ORDER BY start_time"
    assert db.column(stops) == [None] * 3
    assert db.rows("SELECT FROM vans.visits() UNION ALL SELECT FROM vans.crossings()") == []
    db.run("""INSERT INTO vans.sites (site, x, y, radius)
              VALUES ('b', 5, 52, 100), ('a', 5.0001, 52, 100), ('end', 5.2, 52, 100)""")
    add(db, "Town", ewkb(box(4.9, 51.9, 5.3, 52.1), box(5.09, 51.99, 5.11, 52.01)))
    add(db, "gate", ewkb([(5.155, 51.9), (5.155, 52.1)], kind=2))
    assert db.column(stops) == ["a", None, "end"]
    for timeline in ["timeline", "timeline()"]:
        named = f"SELECT site FROM vans.{timeline} WHERE id = 1 ORDER BY start_time"
        assert db.column(named) == ["a", None, None, None, "end"]
    trips = "SELECT from_site, to_site FROM vans.trips WHERE id = 2 ORDER BY start_time"
    assert db.rows(trips) == [("a", None), (None, "end")]
    assert db.column("SELECT site FROM vans.latest") == ["end"] * 2
    late = START + timedelta(minutes=50)
    assert db.column("SELECT site FROM vans.longest_stay(%s)", late) == ["end"] * 2
    assert db.column("SELECT site FROM vans.places() ORDER BY x") == ["a", None, "end"]
    visits = 'SELECT site FROM vans.visits() WHERE id = 1 ORDER BY site COLLATE "C"'
    assert db.column(visits) == ["Town", "Town", "a", "b", "end"]
    crossing = db.rows("SELECT * FROM vans.crossings() WHERE id = 1")
    assert are_close(
        crossing, [(1, "gate", START + timedelta(minutes=55.5), 5.155, 52.0, 4326, 1, False)]
    )
    db.run(
        "DELETE FROM vans.sites WHERE site = 'a'; UPDATE vans.sites SET x = 6 WHERE site = 'end'"
    )
    assert db.column(stops) == ["b", None, "Town"]


@pytest.mark.parametrize("east", [180.15, -179.85])
def test_sites_may_lie_across_the_antimeridian(db: Session, east: float) -> None:
    commute(db, 179.9)
    add(db, "both", ewkb(box(179.95, 51, east, 53)))
    add(db, "gate", ewkb([(179.99, 51), (east - 0.1, 53)], kind=2))
    assert db.column("SELECT site FROM vans.stops WHERE id = 1 ORDER BY start_time") == [
        None,
        "both",
        "both",
    ]
    assert db.column("SELECT start_time FROM vans.visits()") == [START + timedelta(minutes=25)] * 2
    assert (
        db.rows("SELECT round(x::numeric, 6)::float8, direction FROM vans.crossings()")
        == [(-179.98, 1)] * 2
    )


def test_visits_are_those_of_near_and_the_index_finds_the_same_sites(db: Session) -> None:
    follow(db, objects=3, fixes=1500)
    db.run(AT_STOPS)
    for arguments in [
        "t0 => '-infinity'",
        "'2025-03-28 03:00Z', '2025-03-28 09:00Z', '3 min', '1 hour'",
    ]:
        found = db.rows(f"SELECT * FROM vans.visits({arguments}) ORDER BY 1, 2, 3")
        each = f"SELECT id, site, n.* FROM vans.sites, vans.near(x, y, radius, {arguments}) n"
        expected = [row[:2] + row[3:] for row in db.rows(f"{each} ORDER BY 1, 2, start_time")]
        assert found == expected and len(found) > 5
    stops = "SELECT site FROM vans.stops ORDER BY id, start_time"
    before = db.column(stops)
    db.run("""INSERT INTO vans.sites SELECT 'far ' || i, i / 1000.0, -40, 50
              FROM generate_series(1, 20000) i; ANALYZE vans.sites""")
    scans = "SELECT pg_stat_get_xact_numscans('vans.sites_by_place'::regclass)"
    with db.connection.transaction():
        earlier = db.value(scans)
        assert db.column(stops) == before and len(set(before)) > 5
        assert db.value(scans) - earlier == len(before)


def test_a_question_reads_only_what_it_needs(db: Session) -> None:
    commute(db)
    db.run("INSERT INTO vans.sites VALUES ('a', 5, 52, 100)")
    for view in ["stops", "trips", "timeline", "latest", "timeline()", "longest_stay()"]:
        assert "fleet_site" not in str(db.rows(f"EXPLAIN VERBOSE SELECT id FROM vans.{view}"))
    for name in ["visits", "crossings"]:
        plan = db.column(f"EXPLAIN ANALYZE SELECT * FROM vans.{name}() WHERE id = 2")
        calls = [line for line in plan if f"Scan on hotspot_fleet_{name}" in line]
        assert len(calls) == 2 and all("loops=1)" in line for line in calls)
        assert "is after" in str(
            db.error(f"SELECT vans.{name}('2001-01-02', '2001-01-01')").message_primary
        )
    db.run("SET default_transaction_read_only = on")
    assert db.column("SELECT site FROM vans.visits()") == ["a"] * 2


def test_a_row_without_one_valid_shape_is_refused(db: Session) -> None:
    commute(db)
    square = ewkb(box(5, 52, 6, 53))
    for row, message in [
        ((None, None, None, None), "one shape"),
        ((5, 52, None, None), "one shape"),
        ((5, 52, 100, square), "one shape"),
        ((5, 52, 0, None), "radius"),
        ((5, 95, 100, None), "no longitude and latitude"),
        ((float("nan"), 52, 100, None), "not finite"),
        ((None, None, None, ewkb(box(5, 52, 6, 53), srid=28992)), "srid 28992"),
        ((None, None, None, ewkb(box(5e5, 52, 6, 53))), "impossible vertex"),
        ((None, None, None, ewkb(box(37, -123, 38, -122))), "beyond a pole"),
        ((None, None, None, ewkb([(35, 139), (36, 140)], kind=2)), "beyond a pole"),
        ((None, None, None, ewkb(box(5, 52, 6, 53)[:-1])), "not closed"),
        ((None, None, None, ewkb([(5, 52)] * 2, kind=2)), "empty"),
        ((None, None, None, ewkb()), "empty"),
        ((None, None, None, square[:-1]), "ends too early"),
        ((None, None, None, b"POLYGON((0 0, 1 0, 1 1, 0 0))"), "not valid EWKB"),
    ]:
        error = db.error("INSERT INTO vans.sites VALUES ('a', %s, %s, %s, %s)", *row)
        assert error.sqlstate == "22023" and message in str(error.message_primary), row


@pytest.mark.every_server
def test_a_reader_is_told_only_of_the_sites_that_they_may_see(
    owned: tuple[Session, str, Session],
) -> None:
    admin, owner, db = owned
    reader = f"{owner}_reader"
    admin.run(f"CREATE EXTENSION hotspot; CREATE ROLE {reader} LOGIN")
    commute(db)
    db.run(f"""ALTER TABLE vans.sites ADD secret boolean;
               INSERT INTO vans.sites VALUES ('home', 5, 52, 100, NULL, true),
                                             ('town', 5, 52, 900, NULL, false);
               CREATE VIEW halts AS SELECT * FROM vans.stops; GRANT SELECT ON halts TO {reader}""")
    add(db, "gate", ewkb([(5.155, 51.9), (5.155, 52.1)], kind=2))
    with admin.cluster.connect(admin.database, reader) as other:

        def told(view: str, column: str = "site") -> list[str]:
            return other.column(
                f"SELECT DISTINCT {column} FROM {view} WHERE {column} IS NOT NULL ORDER BY 1"
            )

        assert told("halts") == []
        db.run(f"GRANT USAGE ON SCHEMA vans TO {reader}; GRANT SELECT ON vans.stops TO {reader}")
        assert told("vans.stops") == [] and other.value("SELECT count(*) FROM vans.stops") == 6
        db.run(f"GRANT SELECT ON ALL TABLES IN SCHEMA vans TO {reader}")
        assert told("halts") == ["home"] and told("vans.visits()") == ["home", "town"]
        assert told("vans.crossings()") == ["gate"]
        db.run("ALTER TABLE vans.sites ENABLE ROW LEVEL SECURITY")
        db.run("CREATE POLICY open ON vans.sites USING (NOT secret)")
        for view in ["halts", "vans.timeline", "vans.timeline()", "vans.places()", "vans.visits()"]:
            assert told(view) == ["town"], view
        assert told("vans.trips", "from_site") == ["town"] and told("vans.crossings()") == []
        db.run("""UPDATE vans.sites SET secret = false;
                  ALTER TABLE vans.objects ENABLE ROW LEVEL SECURITY;
                  CREATE POLICY own ON vans.objects USING (id = 2)""")
        assert told("vans.visits()", "id") == told("vans.crossings()", "id") == [2]


def test_sites_outlast_a_new_type_of_id_new_settings_and_a_dump(
    db: Session, empty_database: Callable[..., Session]
) -> None:
    commute(db)
    db.run("INSERT INTO vans.sites VALUES ('a', 5, 52, 100); ALTER TABLE vans.sites ADD note text")
    for statement in [
        "CALL vans.detach()",
        "ALTER TABLE gps ALTER id TYPE bigint",
        "CALL vans.attach()",
        "CALL vans.reconfigure(settings => 'vehicle; side=200')",
        "ALTER SCHEMA vans RENAME TO lorries",
    ]:
        db.run(statement)
    copy = empty_database()
    copy.psql(db.cluster.client("pg_dump", db.database))
    for session in [db, copy]:
        for view in ["stops", "visits()"]:
            assert session.value(f"SELECT count(*) FROM lorries.{view} WHERE site = 'a'") == 2


def test_a_combined_fleet_has_sites_of_its_own(db: Session) -> None:
    follow(db, objects=4, fixes=700)
    db.run(AT_STOPS)
    add(db, "gate", ewkb([(5.003, 51), (5.003, 53)], kind=2))
    for name, rest in [("even", 0), ("odd", 1)]:
        create(db, name, filter=f"mod(id, 2) = {rest}")
        db.run(f"CALL {name}.refresh()")
        db.run(f"INSERT INTO {name}.sites VALUES ('of a part', 5, 52, 1e6)")
    db.run("SELECT hotspot_combine_fleets('all_vans', 'even', 'odd')")
    db.run("INSERT INTO all_vans.sites TABLE vans.sites")
    for view, columns in [
        ("stops", "id, start_time, site"),
        ("timeline", "id, start_time, site"),
        ("trips", "id, start_time, from_site, to_site"),
        ("latest", "id, site"),
        ("places()", "rank, site"),
        ("visits()", "*"),
        ("crossings()", "*"),
    ]:
        one, combined = (
            sorted(db.rows(f"SELECT {columns} FROM {fleet}.{view}"), key=str)
            for fleet in ["vans", "all_vans"]
        )
        assert one == combined and one, view


@pytest.mark.own_server
def test_long_visits_to_many_sites_take_little_memory_and_can_be_cancelled(db: Session) -> None:
    db.run(f"""CREATE TABLE gps ({COLUMNS}); INSERT INTO gps
               SELECT 1, to_timestamp(30 * i), 5 + i / 1e6, 52 FROM generate_series(1, 40000) i""")
    create(db)
    db.run("CALL vans.refresh()")
    db.run("INSERT INTO vans.sites SELECT i, 5, 52, 1e5 + i FROM generate_series(1, 2000) i")
    with db.cluster.connect(db.database) as fresh:
        fresh.run("SELECT FROM vans.visits('2000-01-01')")
        before = fresh.memory("VmHWM")
        assert fresh.rows("SELECT fixes, count(*) FROM vans.visits() GROUP BY 1") == [(40000, 2000)]
        assert fresh.memory("VmHWM") - before < 20 << 20
        fresh.run("SET statement_timeout = '20ms'")
        assert fresh.error("SELECT count(*) FROM vans.visits()").sqlstate == "57014"


@pytest.mark.own_server
def test_postgis_shapes_are_sites_as_they_are(db: Session) -> None:
    follow(db, objects=2, fixes=1000)
    db.run("CREATE EXTENSION hotspot_postgis CASCADE")
    db.run("CALL vans.refresh()")
    db.run("""
        CREATE TABLE shapes AS
        SELECT format('%s %s', id, start_time) AS name,
               ST_Point(end_x, end_y, 4326)::geography AS centre FROM vans.trips;
        INSERT INTO vans.sites (site, area) SELECT name, ST_Buffer(centre, 300) FROM shapes;
        INSERT INTO vans.sites (site, area)
        SELECT 'rings', ST_Force3D(ST_Difference(ST_Union(ST_Buffer(centre, 500)::geometry),
                                                 ST_Union(ST_Buffer(centre, 200)::geometry)))
        FROM shapes""")
    found = db.rows("SELECT * FROM vans.visits() ORDER BY 1, 2, 3")
    each = "SELECT id, site, w.* FROM vans.sites, vans.within(area::geometry) w"
    expected = [row[:2] + row[3:] for row in db.rows(f"{each} ORDER BY 1, 2, start_time")]
    assert found == expected and len(found) > 10
    point = "INSERT INTO vans.sites (site, area) VALUES ('a', ST_Point(5, 52, 4326))"
    assert "not a POINT" in str(db.error(point).message_primary)
