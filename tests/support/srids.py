"""Writes src/srid/codes.rs from the EPSG registry, as PROJ's database has it:

python3 tests/support/srids.py /usr/share/proj/proj.db > src/srid/codes.rs
"""

import math
import sqlite3
import sys
import textwrap
from collections.abc import Iterable

# A datum is near WGS 84 if transformations lead there that add up to so many metres at most.
NEAR = 5.0
RADIUS = 6_378_137
WGS84_DATUM = "EPSG:6326"
# Realisations of the ITRS (China 2000), ETRS89, NAD83 and SIRGAS that no such steps reach.
ALSO_NEAR = {f"EPSG:{code}" for code in (1043, 1403, 1412, 1211, 1212, 1418, 1225, 1254, 1428)}
# RRAF 1991 is listed as equal to WGS 84, but also as 12 to 16 m from its successor.
NOT_NEAR = {"EPSG:1047", "EPSG:6640"}
# PostGIS lists Esri's systems under their own codes, where EPSG does not use those.
LISTED = """(c.auth_name = 'EPSG' OR c.auth_name = 'ESRI'
             AND c.code NOT IN (SELECT code FROM crs_view WHERE auth_name = 'EPSG'))"""

SYSTEMS = f"""
    WITH horizontal AS (
        SELECT auth_name, code, auth_name AS base_auth, code AS base FROM geodetic_crs UNION ALL
        SELECT auth_name, code, horiz_crs_auth_name, horiz_crs_code FROM compound_crs)
    SELECT c.code, g.datum_auth_name || ':' || g.datum_code,
           abs(e.semi_major_axis - {RADIUS}) < 2 AND m.longitude = 0 AND a.uom_code IN (9102, 9122)
    FROM horizontal c
    JOIN geodetic_crs g ON (g.auth_name, g.code) = (c.base_auth, c.base)
    LEFT JOIN geodetic_datum d ON (d.auth_name, d.code) = (g.datum_auth_name, g.datum_code)
    LEFT JOIN ellipsoid e ON (e.auth_name, e.code) = (d.ellipsoid_auth_name, d.ellipsoid_code)
    LEFT JOIN prime_meridian m
        ON (m.auth_name, m.code) = (d.prime_meridian_auth_name, d.prime_meridian_code)
    LEFT JOIN axis a ON a.coordinate_system_order = 1
        AND a.coordinate_system_auth_name = g.coordinate_system_auth_name
        AND a.coordinate_system_code = g.coordinate_system_code
    WHERE g.type LIKE 'geographic%' AND {LISTED}"""

TRANSFORMATIONS = """
    SELECT s.datum_auth_name || ':' || s.datum_code, t.datum_auth_name || ':' || t.datum_code,
           coalesce(h.accuracy, 999), tx * m.conv_factor, ty * m.conv_factor, tz * m.conv_factor,
           rx * r.conv_factor, ry * r.conv_factor, rz * r.conv_factor
    FROM helmert_transformation h
    JOIN geodetic_crs s ON (s.auth_name, s.code) = (source_crs_auth_name, source_crs_code)
    JOIN geodetic_crs t ON (t.auth_name, t.code) = (target_crs_auth_name, target_crs_code)
    JOIN unit_of_measure m ON m.auth_name = 'EPSG' AND m.code = translation_uom_code
    LEFT JOIN unit_of_measure r ON r.auth_name = 'EPSG' AND r.code = rotation_uom_code
    WHERE NOT h.deprecated"""

MEMBERS = """
    SELECT ensemble_auth_name || ':' || ensemble_code, member_auth_name || ':' || member_code, 0
    FROM geodetic_datum_ensemble_member"""


def near_datums(registry: sqlite3.Connection) -> set[str]:
    """A step counts as the most that it moves a point, or as its accuracy if that is worse."""
    steps = registry.execute(MEMBERS).fetchall()
    for source, target, accuracy, *parameters in registry.execute(TRANSFORMATIONS):
        shift, rotation = parameters[:3], [angle or 0 for angle in parameters[3:]]
        metres = math.hypot(*shift) + RADIUS * math.hypot(*rotation)
        steps.append((source, target, max(metres, accuracy)))
    steps += [(target, source, metres) for source, target, metres in steps]
    away = {WGS84_DATUM: 0.0}
    while shorter := [
        (away[source] + metres, target)
        for source, target, metres in steps
        if away.get(source, math.inf) + metres < away.get(target, NEAR + 1e-9)
    ]:
        away.update((datum, metres) for metres, datum in sorted(shorter, reverse=True))
    return (set(away) | ALSO_NEAR) - NOT_NEAR


def function(name: str, codes: Iterable[int]) -> str:
    runs: list[list[int]] = []
    for code in sorted(codes):
        if runs and runs[-1][1] == code - 1:
            runs[-1][1] = code
        else:
            runs.append([code, code])
    items = " | ".join(str(first) if first == last else f"{first}..={last}" for first, last in runs)
    lines = textwrap.fill(items, 100, initial_indent=8 * " ", subsequent_indent=8 * " ")
    head = f"#[rustfmt::skip]\npub fn {name}(srid: i32) -> bool"
    return f"{head} {{\n    matches!(srid,\n{lines})\n}}"


def main(path: str) -> None:
    registry = sqlite3.connect(f"file:{path}?mode=ro", uri=True)
    about, near = dict(registry.execute("SELECT * FROM metadata")), near_datums(registry)
    systems = {
        int(code): bool(is_alike) and datum in near
        for code, datum, is_alike in registry.execute(SYSTEMS)
    }
    print(
        f"//! Written by `tests/support/srids.py` from the database of PROJ {about['PROJ.VERSION']}"
        f", which has the\n//! EPSG Dataset {about['EPSG.VERSION']} (© IOGP) and Esri's codes"
        f" of {about['ESRI.VERSION']}.\n\n"
        f"{function('is_near_wgs84', filter(systems.get, systems))}\n\n"
        f"{function('is_other_geographic', (code for code in systems if not systems[code]))}"
    )


if __name__ == "__main__":
    main(sys.argv[1])
