"""The time and the size of a fleet's report."""

from collections.abc import Iterator

import following
import tracks
from cluster import Session
from measure import Row, amount, duration, medians, slower, statement, timed
from tracks import START

OBJECTS = 1000
# A fix every two hours keeps a year of so many objects quick to load.
STEP = 7200


def speed(session: Session) -> Iterator[Row]:
    fleet, week = following.ensure(session), f"{START} + '3 days', {START} + '10 days'"
    page, parts = medians(
        statement(session, f"SELECT length({fleet}.report({week}))"),
        statement(
            session,
            f"""SELECT (SELECT count(traj) FROM {fleet}.tracks({week})),
                       (SELECT count(duration) FROM {fleet}.timeline({week}))""",
        ),
    )
    yield slower("The report on a week of 100 vehicles", page, "`tracks` and `timeline`", parts, 3)

    tracks.create(session, "herd_rows")
    for device in range(OBJECTS):
        track = tracks.usual(365 * 86_400 // STEP, STEP, device)
        tracks.append(session, "herd_rows", track, STEP, device)
    session.run("""CREATE INDEX ON herd_rows (id, t); ANALYZE herd_rows;
                   SELECT hotspot_create_fleet('herd', 'herd_rows', 'id', 't', 'lon', 'lat',
                                               'vehicle', assumed_after => '3 hours')""")
    session.run("CALL herd.refresh()")
    sizes: list[int] = []
    seconds = timed(lambda: sizes.append(session.value("SELECT octet_length(herd.report())")))()
    work = f"The report on a year of {OBJECTS:,} objects, in {duration(seconds)}"
    yield amount(work, "", sizes[0] / 1e6, "MB", 5)
    session.run("DROP SCHEMA herd CASCADE; DROP TABLE herd_rows")
