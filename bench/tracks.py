"""Seeded tracks in metres, and the tables that hold them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cluster import Session

Floats = NDArray[np.float64]
Track = tuple[Floats, Floats]
SIDE = 100
# The width of the city, in metres.
CITY = 30_000
START = "timestamptz '2000-01-01 00:00+00'"
COPY_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
COPY_TRAILER = b"\xff\xff"


def usual(count: int, step: int = 1, seed: int = 1) -> Track:
    """Rests, strolls and drives in turn, with 3 m of noise, a fix every `step` seconds."""
    random = np.random.default_rng(seed)
    legs = count * step // 300 + 3
    kind = np.arange(legs) % 3
    seconds = np.choose(
        kind,
        [
            random.lognormal(np.log(1200), 1.0, legs),
            random.uniform(120, 1200, legs),
            random.uniform(300, 2400, legs),
        ],
    )
    leg = np.searchsorted(np.cumsum(seconds), np.arange(count) * step)
    stride = np.array([0.0, 1.4, 14.0])[kind[leg]] * step
    heading = np.cumsum(random.normal(0, 0.05 * step**0.5, count))
    x, y = (np.cumsum(stride * f(heading)) + random.normal(0, 3, count) for f in (np.cos, np.sin))
    return x, y


def in_city(count: int, step: int, seed: int) -> Track:
    """A usual track from a random start, which turns back at the city's borders."""
    starts = np.random.default_rng(seed).uniform(0, 2 * CITY, 2)
    ways = zip(usual(count, step, seed), starts, strict=True)
    x, y = (abs((way + start) % (2 * CITY) - CITY) for way, start in ways)
    return x, y


def _spiral(i: Floats) -> Track:
    """Outwards at 0.5 m a second, with 10 m between its turns."""
    angle = np.sqrt(2 * 0.5 * i / (10 / (2 * np.pi)))
    radius = 10 * angle / (2 * np.pi)
    return radius * np.cos(angle), radius * np.sin(angle)


# The position at each second.
BAD: dict[str, Callable[[Floats], Track]] = {
    "never moved": lambda i: (0 * i, 0 * i),
    "straight drive": lambda i: (12 * i, 5 * i),
    "slow spiral": _spiral,
    "zigzag": lambda i: (SIDE * (i % 2), 0.5 * i),
}
BAD_FOR_STOPS = {name: BAD[name] for name in ["never moved", "straight drive"]} | {
    "flipping receiver": lambda i: (5 * SIDE * (i % 2), 0 * i)
}


def create(session: Session, table: str) -> None:
    session.run(
        f"CREATE UNLOGGED TABLE {table}"
        " (id bigint, t timestamptz, x float8, y float8, lon float8, lat float8)"
    )


def degrees(track: Track) -> Track:
    """Longitudes and latitudes, to seven decimals."""
    x, y = track
    lon, lat = (x / 68_700 + 185) % 360 - 180, 52 + y / 111_300
    return np.round(lon, 7), np.round(lat, 7).clip(-90, 90)


def copy_data(rows: NDArray[np.void]) -> bytes:
    return COPY_HEADER + rows.tobytes() + COPY_TRAILER


def append(session: Session, table: str, track: Track, step: int = 1, device: int = 0) -> None:
    """Positions are in centimetres, and in degrees."""
    x, _ = track
    columns = [
        np.full(len(x), device, ">i8"),
        (np.arange(len(x)) * step * 1_000_000).astype(">i8"),
        *((np.round(metres, 2) + 0.0).astype(">f8") for metres in track),
        *(angles.astype(">f8") for angles in degrees(track)),
    ]
    rows = np.empty(len(x), [("count", ">i2"), ("fields", [("size", ">i4"), ("bytes", "V8")], 6)])
    rows["count"] = len(columns)
    rows["fields"]["size"] = 8
    rows["fields"]["bytes"] = np.stack([column.view("V8") for column in columns], axis=1)
    session.copy_in(f"COPY {table} FROM STDIN (FORMAT binary)", copy_data(rows))


def ensure(session: Session, name: str, make: Callable[[], Track], step: int = 1) -> str:
    """Makes the table of rows `name`, and `name_track` with its planar trajectory."""
    if session.value("SELECT to_regclass(%s) IS NULL", name):
        create(session, name)
        append(session, name, make(), step)
        session.run(f"VACUUM (FREEZE, ANALYZE) {name}")
        session.run(
            f"CREATE TABLE {name}_track AS"
            f" SELECT trajectory_agg(t, x, y, {SIDE}) AS traj FROM {name}"
        )
        session.run(f"VACUUM (FREEZE, ANALYZE) {name}_track")
    return name


def of_size(session: Session, power: int) -> str:
    """The usual track of 10 ** power fixes."""
    return ensure(session, f"usual{power}", lambda: usual(10**power))
