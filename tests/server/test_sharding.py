"""Chunks that are sharded over two servers, by the recipe of release 0.2.0."""

from contextlib import ExitStack
from pathlib import Path

from cluster import PROJECT, Cluster, Session
from manual import examples
from samples import require_extension, walk


def test_shards_compute_the_answers_of_one_server(db: Session, programs: Path) -> None:
    require_extension(db, "postgres_fdw")
    recipe = examples(PROJECT / "tests/released/sharding-0.2.0.md")
    on_shard, on_coordinator, question = (example.code for example in recipe)
    with ExitStack() as stack:
        shards = [stack.enter_context(Cluster(programs)).create().start() for _ in range(2)]
        for number, shard in enumerate(shards):
            on_coordinator = on_coordinator.replace(f"shard{number}.example.com", str(shard.home))
            with shard.connect() as session:
                session.run(on_shard)
        assert "example.com" not in on_coordinator
        db.run("DROP EXTENSION hotspot")
        db.run(on_coordinator.replace("'reporter'", "'tester'"))
        db.run(f"""
            CREATE TABLE local_chunks AS
            SELECT 'van-' || id AS device, date_trunc('hour', t)::date AS day,
                   trajectory_agg(t, x, y, 20) AS traj
            FROM (SELECT id, now() - (t - '2024-01-01') * 40 AS t, x, y
                  FROM ({walk(20_000, 8)}) w) s
            GROUP BY 1, 2;
            INSERT INTO chunks TABLE local_chunks; ANALYZE chunks""")

        plan = db.column(f"EXPLAIN (VERBOSE) {question}")
        remote = [line for line in plan if "Remote SQL" in line]
        assert len(remote) == 2 and all("hotspot_agg(traj" in line for line in remote), plan
        with db.connection.transaction():
            answers = sorted(db.rows(question))
            assert answers == sorted(db.rows(question.replace("chunks", "local_chunks")))
        assert len(answers) == 8 and all(stay for _, stay in answers)
