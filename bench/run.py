"""Prints the table of benchmarks. Arguments name the groups to run; the default is all.

A last argument `--size=0.2` gives the groups values, fleets, combined and policies a fifth of
the objects of their large scene.
"""

import sys

import applications
import asking
import before
import building
import catalog
import diaries
import encounters
import fleet_questions
import following
import loading
import measure
import places
import real
import real_sets
import report
import sites
import sweep
from cluster import Cluster, installations

WORST = 10
SEEDED = {
    "build": building.speed,
    "csv": loading.csv,
    "windows": asking.windows,
    "silences": asking.silences,
    "scaling": asking.scaling,
    "fleet": asking.fleet,
    "reports": asking.reports,
    "overlaps": asking.overlaps,
    "stops": diaries.speed,
    "shapes": diaries.growth,
    "places": places.ranking,
    "report": report.speed,
    "writing": following.writing,
    "first": following.first_refresh,
    "minutes": following.minutes,
    "corrections": following.corrections,
    "history": following.history,
    "partitions": following.partitions,
    "near": fleet_questions.near,
    "near-scaling": fleet_questions.near_scaling,
    "month": fleet_questions.month,
    "sites": sites.speed,
    "crowds": encounters.growth,
    "bad": asking.bad_cases,
    "ferry": asking.ferry,
    "memory": building.memory,
    "values": catalog.values,
    "fleets": sweep.fleets,
    "combined": sweep.combined,
    "policies": sweep.policies,
    "dashboards": applications.dashboards,
    "before": before.values,
    "before-fleet": before.fleets,
}
REAL = {
    "size": real_sets.size,
    "peers": real_sets.peers,
    "share": real_sets.share,
    "areas": places.areas,
    "encounters": encounters.ships,
    "keys": applications.keys,
    "accuracy": diaries.accuracy,
}


def main(names: list[str]) -> None:
    groups, rows = SEEDED | REAL, []
    if names and names[-1].startswith("--size="):
        measure.SIZE = float(names.pop().removeprefix("--size="))
    if unknown := set(names) - set(groups):
        sys.exit(f"unknown group {unknown.pop()}; choose from: {' '.join(groups)}")
    with Cluster(installations()[0]) as cluster:
        cluster.create().start(
            shared_buffers="4GB", max_parallel_workers_per_gather=0, autovacuum="off"
        )
        with cluster.connect() as session:
            session.run("CREATE EXTENSION hotspot")
            print(measure.heading(session))
            for name in names or groups:
                if name in REAL and not real.DATA.is_dir():
                    print(f"Skipped {name}: there are no real tracks", file=sys.stderr)
                    continue
                for row in groups[name](session):
                    print(row, flush=True)
                    rows.append(row)
    print("\nThe greatest ratios:\n")
    print(*sorted(rows, key=lambda row: -row.ratio)[:WORST], sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
