"""What every calculation shares: its result, its working and how it refuses its input."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from calculations.display import in_minutes, number
from calculations.rounding import HALF_MINUTE, round_up


@dataclass(frozen=True, slots=True)
class Step:
    """One line of working: what is found, how, the answer and the rule behind it."""

    label: str
    detail: str
    result: str
    paragraph: str = ""


@dataclass(frozen=True, slots=True)
class Calculation:
    """Seconds. The technical value is exact, and the planning value is what a timetable uses."""

    technical: float
    planning: int
    working: tuple[Step, ...]
    warnings: tuple[str, ...] = ()


class InputError(ValueError):
    """A calculation cannot use what it was given. `field` names the argument at fault."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def require_positive(**values: float) -> None:
    for field, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise InputError(field, "Enter a number above zero.")


def require_not_negative(**values: float) -> None:
    for field, value in values.items():
        if not (math.isfinite(value) and value >= 0):
            raise InputError(field, "Enter zero or a number above it.")


def in_seconds(seconds: float) -> str:
    if round(seconds, 1) % HALF_MINUTE == 0 and round(seconds, 6) % HALF_MINUTE:
        # Shown as 120, it would seem that 120.04 had no need to round up.
        return f"{seconds:,.3f} s"
    return f"{number(seconds)} s"


def require_half_minutes(**values: float) -> None:
    require_not_negative(**values)
    for field, value in values.items():
        if value % HALF_MINUTE:
            raise InputError(field, "Enter whole or half minutes, such as ½ or 2.")


def total(label: str, parts: Iterable[float], paragraph: str) -> tuple[float, Step]:
    terms = [part for part in parts if part]
    detail = " + ".join(map(number, terms)).replace("+ -", "− ")
    return sum(terms), Step(label, detail, in_seconds(sum(terms)), paragraph)


def planned(technical: float, working: Iterable[Step], extra: int, paragraph: str) -> Calculation:
    """Round up, then add the agreed uplift, so that the result is never too low (§1.2.6)."""
    require_half_minutes(extra=extra)
    planning = round_up(technical) + extra
    detail = f"{in_seconds(technical)} rounded up to a half minute"
    if extra:
        detail += f", plus {in_minutes(extra)} of agreed uplift"
    step = Step("Planning value", detail, in_minutes(planning), paragraph)
    return Calculation(technical, planning, (*working, step))
