"""What may be stored at all. A draft can be unfinished, but never outside these."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from pydantic import ValidationError

from calculations.clock_times import DAY
from calculations.decoding import MEGABYTE
from catalogue.schedules import MOST_POINTS
from proposals.content import (
    ROUNDING_METHODS,
    ProposalContent,
    TovrContent,
    Value,
    from_json,
    to_json,
)
from proposals.errors import Invalid, Problem, require
from proposals.value_kinds import ValueKind

MOST_TRAINS = 50
MOST_VALUES = 10_000
MOST_SECONDS = 999 * 60  # BPLAN holds three digits of minutes
MOST_TEXT = 10_000
MOST_WORKING = 200_000
MOST_NAME = 200
MOST_CODE = 40
MOST_EVIDENCE_BYTES = 25 * MEGABYTE
MOST_EVIDENCE_FILES = 50
FIRST_DAY, LAST_DAY = date(2000, 1, 1), date(2099, 12, 31)

# PostgreSQL holds no NUL, and UTF-8 no lone surrogate.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")

_CODES = {"tiploc", "origin", "destination", "place", "to_place", "line", "timing_load"}
_LENGTHS = {
    **dict.fromkeys([*_CODES, "entry", "exit", "uid", "identity"], MOST_CODE),
    **dict.fromkeys(["applies_to", "operator_reference"], MOST_NAME),
    "working": MOST_WORKING,
}
_RANGES = {
    **dict.fromkeys(["seconds", "current", "technical", "observed"], (0, MOST_SECONDS)),
    **dict.fromkeys(["engineering", "pathing", "performance"], (0, MOST_SECONDS)),
    **dict.fromkeys(["arrive", "depart", "passing"], (0, DAY - 1)),
    **dict.fromkeys(["public_arrive", "public_depart"], (0, DAY - 1)),
    "adjustment": (-MOST_SECONDS, MOST_SECONDS),
    "uplift_percent": (0, 100),
}


def text(value: str, field: str, missing: str = "", most: int = MOST_TEXT) -> str:
    """Stripped. `missing` is the message for a blank, where one is not allowed."""
    value = value.strip()
    require(value or not missing, field, missing)
    if problem := _text_problem(value, most):
        raise Invalid(Problem(field, f"This {problem}"))
    return value


def stored_tovr(content: TovrContent) -> Any:
    count = len(content.trains)
    require(count <= MOST_TRAINS, "trains", f"A TOVR can have up to {MOST_TRAINS} trains.")
    check_day(content.run_date, "run_date")
    for index, train in enumerate(content.trains):
        schedule, field = train.schedule, f"trains.{index}"
        message = f"A train can have up to {MOST_POINTS:,} timing points."
        require(len(schedule.points) <= MOST_POINTS, field, message)
        message = "The days must be seven 0s and 1s, Monday first."
        require(re.fullmatch("[01]{7}", schedule.days), field, message)
        check_day(schedule.start, field)
        check_day(schedule.end, field)
    return _stored(content)


def stored_proposal(content: ProposalContent) -> Any:
    count = len(content.values)
    require(count <= MOST_VALUES, "values", f"A proposal can have up to {MOST_VALUES:,} values.")
    require(content.rounding in ROUNDING_METHODS, "rounding", "Choose a rounding method.")
    check_day(content.planned_date, "planned_date")
    for index, value in enumerate(content.values):
        _check_value(value, f"values.{index}")
    return _stored(content)


def _check_value(value: Value, field: str) -> None:
    is_srt = value.kind == ValueKind.SRT
    require(is_srt == bool(value.key), field, "An SRT needs a key, and no other value has one.")
    # JSON would turn a NaN into a null before the walk below could see it.
    require(0 <= value.uplift_percent <= 100, field, "The uplift must be from 0 to 100%.")


def check_day(day: date | None, field: str) -> None:
    message = f"Enter a date from {FIRST_DAY.year} to {LAST_DAY.year}."
    require(day is None or FIRST_DAY <= day <= LAST_DAY, field, message)


def _stored(content: TovrContent | ProposalContent) -> Any:
    try:
        stored = to_json(content)
        from_json(type(content), stored)
    except ValidationError as error:
        first = error.errors()[0]
        raise Invalid(_problem(first["loc"], f"is not valid. {first['msg']}.")) from None
    except ValueError:
        raise Invalid(Problem("", "Some text holds a character that cannot be stored.")) from None
    if problems := list(_walk(stored, ())):
        raise Invalid(*problems[:20])
    return stored


def _walk(data: Any, path: tuple[str | int, ...], name: str = "") -> Iterator[Problem]:
    if isinstance(data, dict):
        for key, item in data.items():
            if item:
                yield from _walk(item, (*path, key), key)
    elif isinstance(data, list):
        for index, item in enumerate(data):
            yield from _walk(item, (*path, index), name)
    elif isinstance(data, str):
        if problem := _text_problem(data, _LENGTHS.get(name, MOST_TEXT)):
            yield _problem(path, problem)
    elif isinstance(data, int | float):
        least, most = _RANGES.get(name, (0, 1_000_000))
        if not least <= data <= most:
            yield _problem(path, f"must be from {least:,} to {most:,}.")


def _text_problem(value: str, most: int) -> str | None:
    if len(value) > most:
        return f"is {len(value):,} characters long. The limit is {most:,}."
    return "holds a character that cannot be stored." if UNSTORABLE.search(value) else None


def _problem(path: tuple[str | int, ...], message: str) -> Problem:
    """Names the place as people count: trains 1, points 3, arrive."""
    words = "".join(f" {part + 1}" if isinstance(part, int) else f", {part}" for part in path)
    place = words.removeprefix(", ").replace("_", " ").capitalize()
    return Problem(".".join(map(str, path[:2])), f"{place} {message}")
