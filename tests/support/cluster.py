"""Throwaway PostgreSQL servers. They listen on a Unix socket and nowhere else."""

import os
import pwd
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self

import psycopg

PROJECT = Path(__file__).resolve().parents[2]
SUPERUSER = "tester"
# Settings for every server, such as "geqo_threshold=2 work_mem=1MB".
SETTINGS = dict(pair.split("=") for pair in os.environ.get("HOTSPOT_SETTINGS", "").split())

# No setting of the user's may lead to another server, or change its messages.
for _name in [name for name in os.environ if name.startswith("PG") or name == "RUST_BACKTRACE"]:
    del os.environ[_name]


def installations() -> list[Path]:
    """The program directories that `scripts/stage` made for this run."""
    return [Path(part) for part in os.environ["HOTSPOT_SERVERS"].split(":")]


@cache
def major_version(programs: Path) -> int:
    output = subprocess.check_output([programs / "pg_config", "--version"], text=True)
    return int(output.split()[1].split(".")[0])


def wait_until(condition: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} seconds")
        time.sleep(0.05)


class Session:
    """A connection in autocommit mode that keeps its warnings."""

    def __init__(self, cluster: "Cluster", database: str, user: str) -> None:
        self.cluster = cluster
        self.database = database
        self.connection = psycopg.connect(
            host=str(cluster.home), dbname=database, user=user, autocommit=True
        )
        self.connection.prepare_threshold = None
        self.warnings: list[str] = []
        self.connection.add_notice_handler(self._keep)

    def _keep(self, notice: psycopg.errors.Diagnostic) -> None:
        if notice.severity_nonlocalized == "WARNING":
            self.warnings.append(f"{notice.message_primary} {notice.message_hint or ''}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def run(self, sql: str, *parameters: Any) -> psycopg.Cursor[Any]:
        return self.connection.execute(sql.encode(), parameters or None)

    def rows(self, sql: str, *parameters: Any) -> list[Any]:
        return self.run(sql, *parameters).fetchall()

    def column(self, sql: str, *parameters: Any) -> list[Any]:
        return [value for (value,) in self.rows(sql, *parameters)]

    def row(self, sql: str, *parameters: Any) -> Any:
        (only,) = self.rows(sql, *parameters)
        return only

    def value(self, sql: str, *parameters: Any) -> Any:
        (only,) = self.row(sql, *parameters)
        return only

    def error(self, sql: str, *parameters: Any) -> psycopg.errors.Diagnostic:
        try:
            self.run(sql, *parameters)
        except psycopg.DatabaseError as error:
            return error.diag
        raise AssertionError(f"no error from: {sql}")

    def copy_in(self, sql: str, data: bytes) -> None:
        with self.connection.cursor().copy(sql.encode()) as copy:
            copy.write(data)

    def copy_out(self, sql: str) -> bytes:
        with self.connection.cursor().copy(sql.encode()) as copy:
            return b"".join(copy)

    def psql(self, script: str, directory: Path = PROJECT) -> str:
        """Runs a script in a psql of its own, and returns what that prints."""
        options = ["--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=on"]
        return self.cluster.client("psql", *options, self.database, input=script, cwd=directory)

    def memory(self, field: str) -> int:
        """A figure from the backend's /proc status, in bytes."""
        status = Path(f"/proc/{self.connection.info.backend_pid}/status").read_text()
        return 1024 * int(status.split(f"{field}:")[1].split()[0])


class Cluster:
    """A directory for a server. Leaving the `with` block stops and removes it."""

    def __init__(self, programs: Path) -> None:
        self.programs = programs
        self.home = Path(tempfile.mkdtemp(dir=os.environ["HOTSPOT_SCRATCH"]))
        self.data = self.home / "data"
        self.environment = os.environ | {"PGHOST": str(self.home), "PGUSER": SUPERUSER}
        self.owner: dict[str, Any] = {}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            os.chown(self.home, nobody.pw_uid, nobody.pw_gid)
            self.owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if (self.data / "postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.home)

    def client(self, program: str, *arguments: object, **options: Any) -> str:
        command = [str(self.programs / program), *map(str, arguments)]
        options = {"env": self.environment} | options
        done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
        if done.returncode != 0:
            raise RuntimeError(f"{program} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        return str(done.stdout)

    def as_owner(self, program: str, *arguments: object) -> str:
        return self.client(program, *arguments, cwd=self.home, **self.owner)

    def create(self, *options: str) -> Self:
        defaults = ["--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        self.as_owner("initdb", "-D", self.data, "-U", SUPERUSER, *defaults, *options)
        return self

    def start(self, **settings: object) -> Self:
        defaults = {
            "listen_addresses": "",
            "unix_socket_directories": self.home,
            "fsync": "off",
            "jit": "off",
            "TimeZone": "UTC",
            **SETTINGS,
        }
        with (self.data / "postgresql.conf").open("a") as file:
            file.writelines(f"{key} = '{value}'\n" for key, value in (defaults | settings).items())
        self.as_owner("pg_ctl", "-D", self.data, "-l", self.home / "log", "-t", 300, "start")
        return self

    def stop(self, mode: str = "fast") -> None:
        self.as_owner("pg_ctl", "-D", self.data, "-m", mode, "stop")

    def connect(self, database: str = "postgres", user: str = SUPERUSER) -> Session:
        return Session(self, database, user)

    def log(self) -> str:
        return (self.home / "log").read_text(errors="replace")
