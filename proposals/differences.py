"""What changed from one version of a TOVR to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from datetime import date
from difflib import SequenceMatcher
from typing import Any

from django.db.models import Choices

from calculations.clock_times import format_clock
from calculations.display import in_minutes
from catalogue.schedules import ALLOWANCES, TimingPoint
from proposals import wording
from proposals.content import TovrContent, Train, Value
from proposals.train_view import days_in_words

_LABELS = {
    "start": "first date",
    "end": "last date",
    "arrive": "arrival",
    "depart": "departure",
    "passing": "passing time",
    "public_arrive": "public arrival",
    "public_depart": "public departure",
    "uid": "UID",
    "uic": "UIC code",
    "stp": "STP indicator",
    "operator_reference": "operator's reference",
}
_CLOCKS = ("arrive", "depart", "passing", "public_arrive", "public_depart")
_PARTS = ("trains", "schedule", "points")


@dataclass(frozen=True, slots=True)
class Difference:
    what: str
    before: str  # blank where there was nothing
    after: str


def tovr_differences(old: TovrContent, new: TovrContent) -> list[Difference]:
    found = list(_fields("", old, new))
    names = [[train.schedule.identity for train in tovr.trains] for tovr in (old, new)]
    for before, after in _paired(old.trains, new.trains, *names, renames=True):
        if before and after:
            found += _train(before, after)
        else:
            sides = (train.schedule.identity if train else "" for train in (before, after))
            found.append(Difference("Train added" if after else "Train removed", *sides))
    return found


def value_differences(old: Sequence[Value], new: Sequence[Value]) -> list[Difference]:
    before, after = (
        {v.subject: "" if v.seconds is None else in_minutes(v.seconds) for v in values}
        for values in (old, new)
    )
    return [
        Difference(subject, before.get(subject, ""), after.get(subject, ""))
        for subject in before | after
        if before.get(subject) != after.get(subject)
    ]


def _train(old: Train, new: Train) -> Iterator[Difference]:
    name = new.schedule.identity
    yield from _fields(name, old.schedule, new.schedule)
    yield from _fields(name, old, new)
    routes = old.schedule.points, new.schedule.points
    for before, after in _paired(*routes, *([p.tiploc for p in route] for route in routes)):
        if before and after:
            yield from _fields(f"{name} at {after.tiploc}", before, after)
        else:
            what = f"{name}: timing point {'added' if after else 'removed'}"
            yield Difference(what, _place(before), _place(after))


def _place(point: TimingPoint | None) -> str:
    return point.tiploc if point else ""


def _paired(
    old: Sequence[Any], new: Sequence[Any], a: list[str], b: list[str], *, renames: bool = False
) -> Iterator[tuple[Any, Any]]:
    """Matched by the names `a` and `b`. One with no match is paired with None."""
    for tag, i, i_end, j, j_end in SequenceMatcher(None, a, b).get_opcodes():
        if tag == "equal" or (renames and i_end - i == j_end - j):
            yield from zip(old[i:i_end], new[j:j_end], strict=True)
        else:
            yield from ((item, None) for item in old[i:i_end])
            yield from ((None, item) for item in new[j:j_end])


def _fields(where: str, old: Any, new: Any) -> Iterator[Difference]:
    for name in (field.name for field in fields(old) if field.name not in _PARTS):
        before, after = getattr(old, name), getattr(new, name)
        if before != after:
            label = _LABELS.get(name, name.replace("_", " "))
            what = f"{where}: {label}" if where else label.capitalize()
            yield Difference(what, _text(name, before), _text(name, after))


def _text(name: str, value: Any) -> str:
    if name in _CLOCKS:
        return format_clock(value)
    if name in ALLOWANCES:
        return in_minutes(value) if value else ""
    if name == "days":
        return days_in_words(value)
    match value:
        case None:
            return ""
        case Choices():
            return str(value.label)
        case bool():
            return "Yes" if value else "No"
        case date():
            return wording.day(value)
        case tuple():
            return "; ".join(_text("", item) for item in value)
    if is_dataclass(value):
        return " ".join(filter(None, (_text("", getattr(value, f.name)) for f in fields(value))))
    return str(value)
