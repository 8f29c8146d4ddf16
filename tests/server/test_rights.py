"""A role that may read a view needs no rights on what the view's functions use."""

import pytest

from cluster import Session
from samples import require_extension


@pytest.mark.own_server
def test_no_srid_needs_rights_on_the_schema_of_postgis(
    owned: tuple[Session, str, Session],
) -> None:
    admin, owner, db = owned
    require_extension(admin, "postgis")
    admin.run(f"""
        CREATE SCHEMA maps; CREATE EXTENSION postgis SCHEMA maps;
        CREATE EXTENSION hotspot_postgis CASCADE; SET search_path = public, maps;
        INSERT INTO spatial_ref_sys (srid, srtext, proj4text) VALUES
            (910001, NULL, '+proj=longlat +R=3396190'), (910002, 'GEOGCS["Moon"]', NULL),
            (910003, NULL, '+proj=merc +R=3396190');
        CREATE VIEW built AS
        SELECT srid, (trajectory_info(traj)).srid AS kept, ST_SRID(traj::geometry) AS given,
               (SELECT count(*) FROM trajectory_within(traj, ST_Expand(traj::geometry, 1))) visits
        FROM (SELECT srid, trajectory_agg(to_timestamp(i), ST_Point(i, 0, srid), 1) traj
              FROM unnest('{{27700, 910001, 910002, 910003, 910004}}'::int[]) srid,
                   generate_series(1, 2) i GROUP BY srid) AS tracks;
        GRANT SELECT ON built TO {owner}""")
    assert db.error("TABLE maps.spatial_ref_sys").sqlstate == "42501"
    query = "SELECT kept, given, visits FROM built WHERE srid = {}"
    for srid in [27700, 910003, 910004]:
        assert db.row(query.format(srid)) == (srid, srid, 1)
    for srid in [910001, 910002]:
        error = db.error(query.format(srid))
        assert error.sqlstate == "22023" and "geographic" in error.message_primary
