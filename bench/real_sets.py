"""Real tracks: stored size, the peers, and the approximate method's share."""

from collections.abc import Iterator

import real
from cluster import Session
from measure import Row, amount, faster, medians, statement, timed

# Each set's name in the table, and how many times faster than MobilityDB to be.
COMPARED = {"oystercatchers": ("oystercatchers", 5), "ais_ny_harbor": ("New York ships", 10)}
MOST_BYTES = {"oystercatchers": 7, "ais_ny_harbor": 6.5}
# A peer that needs longer than this is timed once.
PATIENCE = 2


def load(session: Session, name: str) -> str:
    """Loads a set, and returns the query that builds its trajectories."""
    if session.value("SELECT to_regclass(%s) IS NULL", name):
        real.load(session, name)
        session.run(f"VACUUM FREEZE {name}")
    return (
        f"SELECT id, trajectory_agg_lonlat(t, lon, lat, {{side}}) AS traj FROM {name} GROUP BY id"
    )


def size(session: Session) -> Iterator[Row]:
    for name, (label, _) in COMPARED.items():
        query = load(session, name).format(side=100)
        each = "sum(pg_column_size(traj))::float8 / sum((trajectory_info(traj)).fixes)"
        ours = session.value(f"SELECT {each} FROM ({query}) AS tracks")
        session.run(f"CREATE INDEX by_time ON {name} (id, t)")
        rows = session.value(f"SELECT pg_total_relation_size('{name}') / count(*) FROM {name}")
        session.run("DROP INDEX by_time")
        beside = f"rows with a b-tree: {rows} bytes"
        yield amount(f"Stored size, {label}", beside, ours, "bytes a fix", MOST_BYTES[name])
        narrow = query.replace("t, lon, lat", "t, lon::real, lat::real")
        reals = session.value(f"SELECT {each} FROM ({narrow}) AS tracks")
        yield amount("The same from `real` columns", "", reals, "bytes a fix", round(ours, 2))


def peers(session: Session) -> Iterator[Row]:
    from peers import MOBILITYDB, PEERS  # Importing them takes seconds.

    for name, (label, least) in COMPARED.items():
        query = load(session, name).format(side=100)
        ours = statement(
            session, f"SELECT count(*) FROM ({query}) AS tracks, trajectory_stops(traj)"
        )
        rows = session.rows(
            f"SELECT id, t, x, y FROM ({query}) AS tracks, trajectory_points(traj) ORDER BY id, t"
        )
        for peer, prepare in PEERS.items():
            theirs = timed(prepare(rows))
            first = theirs()
            mine, other = [*medians(ours), first] if first > PATIENCE else medians(ours, theirs)
            target = least if peer == MOBILITYDB else None
            yield faster(f"Build and all stops, {label}", mine, peer, other, target)


def share(session: Session) -> Iterator[Row]:
    """On 20,000 windows for each set, each between two random fixes of one track."""
    for name, side in real.SIDES.items():
        session.run(
            "CREATE TEMPORARY TABLE pairs AS"
            " SELECT id, traj, trajectory_reindex(traj, method => 'approximate') AS paper,"
            " ARRAY(SELECT t FROM trajectory_points(traj)) AS times"
            f" FROM ({load(session, name).format(side=side)}) AS tracks WHERE traj IS NOT NULL"
        )
        session.run("SELECT setseed(0.5)")
        least, mean = session.row("""
            WITH draws AS MATERIALIZED (
                SELECT traj, paper, times[1 + floor(random() * cardinality(times))] AS a,
                       times[1 + floor(random() * cardinality(times))] AS b
                FROM (SELECT * FROM pairs ORDER BY id) AS ordered,
                     generate_series(1, 20000 / (SELECT count(*) FROM pairs)))
            SELECT min(share), avg(share)
            FROM draws, hotspot(traj, least(a, b), greatest(a, b)) AS best,
                 hotspot(paper, least(a, b), greatest(a, b)) AS found,
                 LATERAL (SELECT date_part('epoch', found.duration)
                                 / nullif(date_part('epoch', best.duration), 0)) AS ratio (share)
        """)
        session.run("DROP TABLE pairs")
        result = f"least {least:.3f}, mean {mean:.3f}"
        yield Row(f"Approximate stay, `{name}`, side {side} m", "the longest stay", result)
