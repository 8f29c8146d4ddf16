"""The type hotspot_settings, min_speed as SQL sees it, and the warnings about doubtful rows."""

from datetime import timedelta

import pytest

from cluster import Session
from samples import PARALLEL, REST, at, build, store_walk

# Silent from 100 s to 1000 s. At 5 units a second, the last 600 units take 120 s.
SILENT = [(0, -1000, 0), (100, 0, 0), (1000, 600, 0)]
VEHICLE = "trajectory_settings('vehicle')"


def test_the_presets_and_their_overrides(db: Session) -> None:
    for arguments, text in {
        "'person'": "SIDE=100;MAX_GAP=168:00:00;MIN_SPEED=1.4;MAX_JUMP=10000;MAX_SPEED=400",
        "' Vehicle '": "SIDE=100;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=100",
        "'ship'": "SIDE=500;MAX_GAP=168:00:00;MIN_SPEED=2;MAX_JUMP=10000;MAX_SPEED=50",
        "'animal'": "SIDE=100;MAX_GAP=168:00:00;MIN_SPEED=0.5;MAX_JUMP=10000;MAX_SPEED=60",
        "'ship', 9, '1 h', 0.5, 'approximate'": (
            "SIDE=9;MAX_GAP=01:00:00;MIN_SPEED=0.5;MAX_JUMP=10000;MAX_SPEED=50;METHOD=approximate"
        ),
        "'ais'": "SIDE=500;MAX_GAP=168:00:00;MIN_SPEED=2;MAX_JUMP=500;MAX_SPEED=50",
        "'vehicle; max_jump=2000; max_speed=infinity'": (
            "SIDE=100;MAX_GAP=168:00:00;MIN_SPEED=5;MAX_JUMP=2000"
        ),
        "'side=50; max_gap=3 days; min_speed=0.1; max_jump=100'": (
            "SIDE=50;MAX_GAP=72:00:00;MIN_SPEED=0.1;MAX_JUMP=100"
        ),
        "' AIS ;; Max_Jump = NONE ;max_gap=none;max_speed=none'": "SIDE=500;MIN_SPEED=2",
        "'side=1; side=2; method=approximate; srid=3857; method=none'": "SIDE=2;SRID=3857",
        "'side=-1; max_jump=9', side => 3, min_speed => 1": "SIDE=3;MIN_SPEED=1;MAX_JUMP=9",
        f"trajectory_settings('{REST}'::trajectory) || '; min_speed=3'": "SIDE=10;MIN_SPEED=3",
        "side => 30": "SIDE=30",
        f"'SRID=3857;{REST}'::trajectory": "SIDE=10;SRID=3857",
    }.items():
        assert db.value(f"SELECT trajectory_settings({arguments})") == text
        assert db.value("SELECT %s::hotspot_settings", f" {text.lower()}; ") == text


def test_malformed_settings_give_their_position(db: Session) -> None:
    for text, position in {"SIDE=1;[": 8, "SIDE=1; vehicle": 9}.items():
        error = db.error("SELECT %s::text::hotspot_settings", text)
        assert error.sqlstate == "22P02" and f"character {position}:" in error.message_primary
        assert "'vehicle; max_jump=2000'" in error.message_hint


def test_a_bad_preset_is_named_with_a_hint(db: Session) -> None:
    for preset, named in {
        "": 'unknown preset ""',
        "lorry; side=5": 'unknown preset "lorry"',
        "vehicle, max_jump=5": "character 1:",
        "side=5; vehicle": "character 9:",
        "vehicle; maxjump=5": "MAX_SPEED or METHOD",
        "vehicle; max_jump=2 km": "a number",
        "vehicle; max_jump=": "a number",
        "vehicle; max_gap=soon": "an interval",
        "vehicle; max_gap=1 month": "month",
        "vehicle; max_jump=0": "max_jump must be positive",
        "vehicle; max_jump=inf": "Infinity",
        "vehicle; max_speed=0": "max_speed must be positive",
        "vehicle; side=none": "side",
        "ais; min_speed=none": "max_jump needs min_speed",
    }.items():
        error = db.error("SELECT trajectory_settings(%s::text)", preset)
        assert error.sqlstate == "22023" and named in error.message_primary, preset
        assert error.message_hint, preset


def test_the_hint_for_a_bad_preset_fits_settings_as_text(db: Session) -> None:
    for preset, remedy in {
        "vehicle side=200": "semicolons",
        "max_jump=5000": "'side=100'",
        "vehicle; min_speed=0": "min_speed=none",
    }.items():
        assert remedy in db.error("SELECT trajectory_settings(%s::text)", preset).message_hint


def test_chunks_with_another_max_jump_are_not_merged(db: Session) -> None:
    ship, ais = (build(db, SILENT, f"trajectory_settings('{name}')") for name in ("ship", "ais"))
    error = db.error("SELECT %s::trajectory || %s::trajectory", ship, ais)
    assert "max_jump differs" in error.message_primary


def test_settings_are_stored_copied_and_grouped(db: Session) -> None:
    db.run("""CREATE TABLE kinds AS SELECT trajectory_settings(kind) AS settings
              FROM unnest('{ship, ais, ship}'::text[]) kind""")
    for options in ["", "(FORMAT binary)"]:
        db.copy_in(
            f"COPY kinds FROM STDIN {options}", db.copy_out(f"COPY kinds TO STDOUT {options}")
        )
    counts = "SELECT settings <> trajectory_settings('ship'), count(*) FROM kinds GROUP BY settings"
    assert sorted(db.rows(counts)) == [(False, 8), (True, 4)]


@pytest.mark.parametrize(
    ("given", "value"),
    [
        ("20", "side => 20"),
        ("'20'", "side => 20"),
        ("'ship'", "'ship'"),
        ("'ship'::hotspot_settings", "'ship'"),
        ("'side=20; max_gap=1 hour; method=approximate'", "NULL, 20, '1 h', NULL, 'approximate'"),
    ],
)
def test_every_form_of_settings_builds_the_same(db: Session, given: str, value: str) -> None:
    store_walk(db, 20_000)
    db.run(PARALLEL)
    for call in [
        "trajectory_agg(t, x, y, {})",
        "trajectory_agg_lonlat(t, x / 999, y / 999, {})",
        "trajectory_reindex(trajectory_agg(t, x, y, 7), {})",
    ]:
        expected = call.format(f"trajectory_settings({value})")
        assert db.value(f"SELECT {call.format(given)} = {expected} FROM fixes")


def test_each_group_has_the_settings_of_its_own_text(db: Session) -> None:
    found = db.rows("""
        SELECT kind, (trajectory_info(trajectory_agg(to_timestamp(i), 1000 * i, 0, kind))).side
        FROM generate_series(1, 9) i, LATERAL (SELECT (i % 3 + 1)::text) AS k (kind)
        GROUP BY kind ORDER BY kind""")
    assert found == [("1", 1), ("2", 2), ("3", 3)]
    error = db.error("SELECT trajectory_agg(now(), 0, 0, 'ship' || repeat(' ', 20000))")
    assert error.sqlstate == "22023" and "bytes long" in error.message_primary


def test_a_reindex_by_text_changes_only_its_keys_unless_it_names_a_preset(db: Session) -> None:
    track = "SIDE=9;SRID=3857;MAX_GAP=01:00:00;MIN_SPEED=3;[POINT(0 0)@2024-01-01]"
    query = "SELECT trajectory_settings(trajectory_reindex(%s, %s))"
    for text, expected in {
        "side=200": "SIDE=200;SRID=3857;MAX_GAP=01:00:00;MIN_SPEED=3",
        "200": "SIDE=200;SRID=3857;MAX_GAP=01:00:00;MIN_SPEED=3",
        "max_gap=none; srid=4326": "SIDE=9;SRID=3857;MIN_SPEED=3",
        None: "SIDE=9;SRID=3857;MAX_GAP=01:00:00;MIN_SPEED=3",
        "ship; side=7": db.value("SELECT trajectory_settings('ship; side=7; srid=3857')"),
    }.items():
        assert db.value(query, track, text) == expected, text


def test_the_srid_is_that_of_the_positions_if_they_have_one(db: Session) -> None:
    projected = "'SIDE=5;SRID=3857'::hotspot_settings"
    srid = "SELECT (trajectory_info({})).srid"
    assert db.value(srid.format(f"trajectory_agg(now(), 1, 2, {projected})")) == 3857
    assert db.value(srid.format(f"trajectory_agg_lonlat(now(), 1, 2, {projected})")) == 4326
    assert db.value(srid.format(f"trajectory_reindex('{REST}', {projected})")) == 0


def test_a_wait_moves_the_path_but_is_no_fix(db: Session) -> None:
    track = build(db, SILENT, VEHICLE)
    positions = "SELECT trajectory_at(%s, t)::text FROM unnest(%s::timestamptz[]) t"
    assert db.column(positions, track, [at(50), at(880), at(940)]) == [
        "(-500,0)",
        "(0,0)",
        "(300,0)",
    ]
    assert db.row("SELECT start_time, end_time, fixes FROM hotspot(%s)", track) == (
        at(100),
        at(900),
        1,
    )
    assert db.rows("SELECT t, x, y FROM trajectory_points(%s)", track) == [
        (at(t), x, y) for t, x, y in SILENT
    ]
    assert len(db.value("SELECT trajectory_geojson(%s)", track)["geometry"]["coordinates"]) == 3
    assert track is not None and track.count("POINT") == 3 and "MIN_SPEED=5;" in track


def test_degrees_under_a_preset_are_refused_unless_it_has_an_srid(db: Session) -> None:
    rows = "FROM generate_series(1, 9) i, to_timestamp(60 * i) t"
    error = db.error(f"SELECT trajectory_agg(t, 5 + i / 100.0, 52, 'vehicle') {rows}")
    assert error.sqlstate == "22023" and "trajectory_agg_lonlat" in error.message_hint
    assert db.value(f"SELECT trajectory_agg(t, 5 + i / 100.0, 52, 'vehicle; srid=0') {rows}")


def test_a_parallel_build_keeps_max_jump(db: Session) -> None:
    store_walk(db, 20_000)
    db.run(PARALLEL)
    query = (
        "SELECT trajectory_settings(trajectory_agg(t, x, y, trajectory_settings('ais'))) FROM fixes"
    )
    assert "Partial Aggregate" in " ".join(db.column(f"EXPLAIN {query}"))
    assert db.value(query).endswith("MAX_JUMP=500;MAX_SPEED=50")


def test_reindexing_brings_a_value_under_a_preset_and_the_old_form_keeps_it(db: Session) -> None:
    old, new = (build(db, SILENT, arguments) for arguments in ("7", VEHICLE))
    assert db.value(f"SELECT trajectory_reindex(%s, {VEHICLE})", old) == new
    kept = "SELECT trajectory_settings(trajectory_reindex(%s, 9, clear_max_gap => true))"
    assert db.value(kept, new) == "SIDE=9;MIN_SPEED=5;MAX_JUMP=10000;MAX_SPEED=100"


def test_every_field_of_the_stats(db: Session) -> None:
    rows = [(0, 500, 0), (10, 530, 40), (30, 530, 60), (4030, 0, 0), (4060, 0, 30)]
    found = db.row(
        "SELECT * FROM trajectory_stats(%s)", build(db, rows, "'side=10; max_gap=1 hour'")
    )
    seconds = [timedelta(seconds=s) for s in (25, 4000, 4000)]
    assert found == (5, 50 + 20 + 30, *seconds[:2], 1, seconds[2], 5)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(7200 * i, 5, 52) for i in range(11)], ["10 of the 10 edges", "02:00:00", "'06:00:00'"]),
        ([(i + 7200 * (i // 3), 5, 52) for i in range(13)], ["4 of the 12", "is 00:00:01"]),
        ([(i + 7200 * (i // 4), 5, 52) for i in range(13)], None),
        ([(7200 * i, 5, 52) for i in range(10)], None),
        ([(0, 5, 52), (30_831_148_799, 5, 52)], None),
        ([(0, 5, 52), (30_831_148_800, 5, 52)], ["1 fix lies", "3001-01-01 00:00:00", "/ 1000"]),
        ([(0, 5, 52), (1, 0, 0), (2, 0, 0)], ["2 fixes lie", "00:00:01", "WHERE"]),
        ([(0, 0.5, 0.5), (1, 0, 0), (2, -0.5, 0), (3, 40, 0)], None),
        # A hundredth of a degree north is 1,113 m.
        (
            [(0, 5, 52), (3, 5, 52.01), (6, 5, 52)],
            ["1 fix jumps", "00:00:03", "trajectory_despike"],
        ),
        ([(0, 5, 52), (4, 5, 52.01), (8, 5, 52)], None),
        ([(i, 5, 52 + i % 2) for i in range(7)], ["3 fixes jump", "00:00:01"]),
        ([(i, 5, 52 + i / 100) for i in range(7)], None),
        ([(0, 179.9999, 0), (1, -179.9999, 0), (2, 179.9999, 0)], None),
        ([(0, 5, 52), (1, 0, 0), (2, 5, 52)], ["1 fix lies", "WHERE"]),
    ],
)
def test_doubtful_rows_are_built_with_a_warning(
    db: Session, rows: list[tuple[float, ...]], words: list[str] | None
) -> None:
    track = build(db, rows, "'side=100; max_gap=1 hour'", lonlat=True)
    assert track is not None and track.count("POINT") == len(rows)
    assert len(db.warnings) == bool(words) and all(w in db.warnings[0] for w in words or [])
    db.warnings.clear()
    assert db.value("SELECT %s::trajectory || %s", track, track) == track and not db.warnings
