"""What every calculation hands back, and how it refuses its input."""

import math
from dataclasses import dataclass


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
