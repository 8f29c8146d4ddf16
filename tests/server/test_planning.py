"""Plans: none caches results by trajectory, and planning them is safe."""

import pytest

from cluster import Session
from samples import CALLS, LITERALS, store_walk

pytestmark = pytest.mark.every_server

PLAN = "EXPLAIN SELECT * FROM events JOIN tracks USING (id), {}"


@pytest.fixture
def joined(db: Session) -> Session:
    """Has 3,333 events for each of three tracks."""
    store_walk(db, 5000, 3)
    db.run("CREATE TABLE events AS SELECT 1 + i % 3 AS id FROM generate_series(1, 9999) i; ANALYZE")
    assert memoizes(db, "generate_series(events.id, events.id + 9)")
    return db


def memoizes(db: Session, relation: str) -> bool:
    return "Memoize" in str(db.rows(PLAN.format(relation)))


def test_no_plan_caches_results_by_trajectory(joined: Session) -> None:
    arguments = LITERALS | {"traj": "traj", "t0": "to_timestamp(events.id)", "side": "events.id"}
    for call in CALLS:
        if "hotspot_agg" not in call:
            relation = f"LATERAL (SELECT {call.format(**arguments)} OFFSET 0) AS s"
            with joined.cluster.connect(joined.database) as fresh:
                assert not memoizes(fresh, relation), call
                fresh.run("SET hotspot.planner_hook = off")
                assert memoizes(fresh, relation), call
    assert not memoizes(joined, "hotspots(traj, max_count => events.id)")
    found = "SELECT count(*) FROM {} LEFT JOIN hotspots(traj, min_duration => '1 min') ON true"
    each = joined.value(found.format("tracks"))
    assert joined.value(found.format("events JOIN tracks USING (id)")) == 3333 * each


def test_a_setting_turns_that_off(joined: Session) -> None:
    relation = "hotspots(traj, max_count => events.id)"
    assert joined.value("SHOW hotspot.planner_hook") == "on" and not memoizes(joined, relation)
    with joined.cluster.connect(joined.database) as fresh:
        fresh.run("SET hotspot.planner_hook = off")
        assert memoizes(fresh, relation)


def test_nor_by_a_domain_over_it(joined: Session) -> None:
    joined.run("""CREATE DOMAIN route AS trajectory; CREATE DOMAIN tour AS route;
                  ALTER TABLE tracks ALTER traj TYPE tour; ANALYZE""")
    with joined.cluster.connect(joined.database) as fresh:
        assert not memoizes(fresh, "hotspots(traj, max_count => events.id)")


def test_nor_for_a_users_function_once_the_library_is_loaded(joined: Session) -> None:
    joined.run("""CREATE FUNCTION best(trajectory, integer) RETURNS SETOF hotspot_stay STABLE
                  LANGUAGE plpgsql AS 'BEGIN RETURN NEXT hotspot($1); END'""")
    assert not memoizes(joined, "best(traj, events.id)")
    joined.run(f"ALTER DATABASE {joined.database} SET session_preload_libraries = hotspot")
    with joined.cluster.connect(joined.database) as fresh:
        assert not memoizes(fresh, "best(traj, events.id)")


def test_trajectories_still_hash_in_every_kind_of_query(joined: Session) -> None:
    assert len(joined.rows("SELECT traj FROM tracks, generate_series(1, 9) GROUP BY traj")) == 3
    recursive = "WITH RECURSIVE r AS (SELECT traj FROM tracks UNION SELECT traj FROM r) TABLE r"
    assert len(joined.rows(recursive)) == 3


def test_a_join_of_twelve_relations_goes_through_the_genetic_planner(db: Session) -> None:
    db.run("""
        CREATE TABLE s AS SELECT id, 'SIDE=100;[POINT(0 0)@2024-01-01]'::trajectory traj
        FROM generate_series(1, 3) id;
        CREATE TABLE k AS SELECT id, timestamptz '2024-01-01' t FROM generate_series(1, 3) id;
        ANALYZE s, k""")
    tables = ", ".join(f"k k{i}" for i in range(1, 11))
    joins = " AND ".join(f"k{i}.id = s.id" for i in range(1, 11))
    count = db.value(f"""
        SELECT count(*) FROM s, LATERAL trajectory_despike(s.traj, 50) AS clean, {tables}
        WHERE trajectory_span(clean) @> k1.t AND {joins}""")
    assert count == 3
