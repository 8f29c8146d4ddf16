"""The questions of the long benchmark, on a fleet and on one with a tenth of its objects."""

from collections.abc import Iterator

from cluster import Session
from measure import Row, Trial, medians, slower, timed
from scale_source import Vehicles
from tracks import START

SPOTS = 50
SQUARE = "ST_Expand(ST_Point({x}, {y}, 4326), 0.002)"
IN_THE_DAY = "tstzrange(start_time, end_time) && tstzrange({day})"
# These have a row or more for each object.
OF_EACH = {
    "`latest`": "latest WHERE true",
    "`stops` of a day": f"stops WHERE {IN_THE_DAY}",
    "`trips` of a day": f"trips WHERE {IN_THE_DAY}",
    "`timeline` of a day": "timeline({day}) WHERE true",
    "`tracks` of a day": "tracks({day}) WHERE true",
    "`longest_stay` of all time": "longest_stay() WHERE true",
    "`summary` of all days": "summary() WHERE true",
}
OF_ONE_PLACE = {
    "`near`, 200 m and one hour": "near({x}, {y}, 200, {hour}) WHERE true",
    "`within`, a square and one hour": f"within({SQUARE}, {{hour}}) WHERE true",
}
OF_ALL = OF_EACH | {
    "`places` of a day": "places({day})",
    "`encounters` within 50 m in an hour": "encounters(50, {hour})",
    "The report on a day": "report({day})",
    "`status`": "status",
}
OF_ONE_OBJECT = {
    work: f"{question} AND id = {{id}}"
    for work, question in (OF_EACH | OF_ONE_PLACE | {"`problems`": "problems WHERE true"}).items()
} | {
    "`encounters` within 50 m in an hour": "encounters(50, {hour}, ids => ARRAY[{id}])",
    "The report on a day": "report({day}, ids => ARRAY[{id}])",
}


def statements(fleet: Vehicles, question: str, count: int) -> list[str]:
    """Each is about an object, and a time and place at which it was."""

    def window(end: int, minutes: int) -> str:
        return f"{START} + '{end - minutes} minutes', {START} + '{end} minutes'"

    return [
        f"SELECT count(answer) FROM (SELECT * FROM {fleet.name}.{question}) AS answer".format(
            id=device, x=x, y=y, hour=window(minute + 30, 60), day=window(minute, 1440)
        )
        for device, minute, x, y in fleet.spots(count)
    ]


def ask(session: Session, large: Vehicles, small: Vehicles) -> Iterator[Row]:
    def trial(fleet: Vehicles, question: str, count: int) -> Trial:
        texts = statements(fleet, question, count)
        return timed(lambda: [session.run(text) for text in texts], count)

    for questions, whose, count, rounds, most in [
        (OF_ONE_PLACE, "", SPOTS, 7, 2),
        (OF_ONE_OBJECT, ", one object", SPOTS // 5, 7, 2),
        (OF_ALL, ", all objects", 1, 1, None),
    ]:
        for work, question in questions.items():
            trials = [trial(fleet, question, count) for fleet in (large, small)]
            ours, tenth = medians(*trials, rounds=rounds)
            yield slower(work + whose, ours, "a tenth", tenth, most)
