"""Databases as an earlier release made them, on a server that has only today's library."""

import os
from pathlib import Path

from cluster import PROJECT, Session
from samples import require_extension

RELEASES = ["0.1.0", "0.2.0", "0.3.0"]


def install_release(db: Session, release: str, name: str = "hotspot", options: str = "") -> None:
    """Runs the scripts that the release shipped. `db` is a superuser's session.

    As after an upgrade of the package, some functions then name symbols that the library lacks.
    """
    if name == "hotspot_postgis":
        require_extension(db, "postgis")
        db.run("CREATE EXTENSION IF NOT EXISTS postgis")
    shipped = {
        path.stem.split("--")[-1]: path.read_text()
        for path in PROJECT.glob(f"tests/released/{name}--*.sql")
    }
    shared = Path(db.value("SELECT setting FROM pg_config WHERE name = 'SHAREDIR'"))
    assert shared.resolve().is_relative_to(Path(os.environ["HOTSPOT_SCRATCH"]).resolve())
    version = f"test{os.getpid()}"
    script = shared / f"extension/{name}--{version}.sql"
    script.write_text("\n".join(shipped[it] for it in RELEASES[: RELEASES.index(release) + 1]))
    try:
        script.chmod(0o644)
        db.run(f"""
            UPDATE pg_language SET lanvalidator = 0 WHERE lanname = 'c';
            CREATE EXTENSION {name} VERSION '{version}' {options};
            UPDATE pg_language SET lanvalidator = 'fmgr_c_validator'::regproc WHERE lanname = 'c';
            UPDATE pg_extension SET extversion = '{release}' WHERE extname = '{name}'""")
    finally:
        script.unlink()
