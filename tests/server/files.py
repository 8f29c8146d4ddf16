"""Files for the readers, and calls of hotspot_read_csv."""

import io
import subprocess
import zipfile
from datetime import UTC, datetime, timedelta
from typing import Any

from cluster import Session

START = datetime(2024, 2, 1, 20, 30, tzinfo=UTC)
FIXES = [("007", START, 5.25, 52.5), ("Zoë", START + timedelta(minutes=10), -70.5, -33.75)]
PLAIN = "id,t,lon,lat\n007,2024-02-01 20:30,5.25,52.5\nZoë,2024-02-01 20:40,-70.5,-33.75\n"


def zipped(members: dict[str, bytes], deflate: bool = True) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED if deflate else zipfile.ZIP_STORED) as zip:
        for name, content in members.items():
            zip.writestr(name, content)
    return file.getvalue()


def zstd(content: bytes, *options: str) -> bytes:
    return subprocess.run(["zstd", *options], input=content, capture_output=True, check=True).stdout


def call(columns: str, file: str | bytes, **arguments: Any) -> tuple[Any, ...]:
    """A query and its parameters."""
    named = "".join(f", {name} => %s" for name in arguments)
    content = file.encode() if isinstance(file, str) else file
    return f"SELECT {columns} FROM hotspot_read_csv(%s{named})", content, *arguments.values()


def read(db: Session, file: str | bytes, **arguments: Any) -> list[Any]:
    return db.rows(*call("id, t, x, y", file, **arguments))


def refusal(db: Session, file: str | bytes, **arguments: Any) -> str:
    """The message and the hint of an error of class 22."""
    error = db.error(*call("count(*)", file, **arguments))
    assert error.sqlstate and error.sqlstate.startswith("22"), error.message_primary
    return f"{error.message_primary} {error.message_hint}"
