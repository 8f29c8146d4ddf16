"""Real tracks, which are not part of the project. They are read from the
directory that HOTSPOT_SHARED names, or else from `shared` beside the project."""

import os
from pathlib import Path

from cluster import PROJECT, Session

SHARED = Path(os.environ.get("HOTSPOT_SHARED", PROJECT.parent / "shared"))
DATA = SHARED / "data"
# Each set, and the side in metres that suits it.
SIDES = {
    "oystercatchers": 100,
    "ais_ny_harbor": 200,
    "ais_suez": 500,
    "seals_aleutian": 2000,
    "icebergs_antarctic": 10000,
}


def load(session: Session, name: str, table: str = "") -> None:
    """Loads a set as it is into a table, by default of its name."""
    table = table or name
    session.psql(
        f"CREATE TABLE {table} (id text, t timestamptz, lon float8, lat float8);\n"
        f"\\copy {table} FROM PROGRAM 'gzip -dc {name}.csv.gz' CSV HEADER\n"
        f"ANALYZE {table};",
        directory=DATA,
    )
