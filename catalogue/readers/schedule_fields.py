"""The values that CIF and the JSON feed write in the same way. The caller adds the line."""

import re
from datetime import date

from calculations.problems import ReadError, quote
from catalogue.schedules import MOST_POINTS, TimingPoint, Traction

_TIMES: dict[str, int | None] = {"": None} | {
    f"{minute // 60:02}{minute % 60:02}{half}": minute * 60 + 30 * len(half)
    for minute in range(24 * 60)
    for half in ("", "H")
}
_ALLOWANCE = re.compile(r"([0-9]{0,2})(H?)")
_DAYS = re.compile(r"[01]{7}")


def working_time(text: str) -> int | None:
    try:
        return _TIMES[text.strip()]
    except KeyError:
        raise ReadError(f"{quote(text)} is not a time like 1027 or 1027H.") from None


def public_time(text: str) -> int | None:
    """0000 stands for no public time."""
    return working_time(text) or None


def allowance(text: str) -> int:
    if not (text := text.strip()):
        return 0
    if not (match := _ALLOWANCE.fullmatch(text)):
        raise ReadError(f"{quote(text)} is not an allowance like H, 1 or 1H.")
    return int(match[1] or 0) * 60 + 30 * len(match[2])


def traction(power: str, load: str, speed: str) -> Traction | None:
    found = Traction(power.strip(), load.strip(), speed.strip())
    return None if found == Traction() else found


def check_running(start: date, end: date, days: str) -> None:
    if end < start:
        raise ReadError(f"The schedule ends on {end:%d/%m/%Y}, before it starts.")
    if not _DAYS.fullmatch(days):
        raise ReadError(f"{quote(days)} is not a set of running days like 1111100.")


def check_point(point: TimingPoint, kind: str, position: int) -> None:
    """`kind` is LO, LI or LT, and `position` counts from 0."""
    if position >= MOST_POINTS:
        raise ReadError(f"A train can have at most {MOST_POINTS:,} timing points.")
    if not point.tiploc:
        raise ReadError("The location has no TIPLOC.")
    times = (point.arrive is not None, point.depart is not None, point.passing is not None)
    if kind == "LO" and times != (False, True, False):
        raise ReadError(f"The origin, {point.tiploc}, needs a departure time only.")
    if kind == "LT" and times != (True, False, False):
        raise ReadError(f"The destination, {point.tiploc}, needs an arrival time only.")
    if kind == "LI" and times not in ((True, True, False), (False, False, True)):
        raise ReadError(f"{point.tiploc} needs either an arrival and a departure, or a pass.")
