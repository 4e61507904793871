"""Lengths of time after a spreadsheet has had its way with them.

A typed 2:30 is stored as two and a half hours, and comes back as 02:30:00. A typed 0:30 comes back
as 00:30:00, which is also how half an hour is written, so the rest of the column has to decide.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from calculations.durations import Unit, parse_duration
from calculations.problems import ReadError, quote

_STORED = re.compile(r"(\d{1,2}):([0-5]\d):([0-5]\d)(?: ?([ap])m)?", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?-[a-z]{3}(-\d+)?|\d\d?/\d\d?/\d+", re.IGNORECASE)
_SHARE_OF_A_DAY = re.compile(r"0[.,](0\d{3,}|1\d{4,})")
_SCIENTIFIC = re.compile(r"-?[0-9]([.,][0-9]{1,20})?E[+-]0?[0-9]", re.IGNORECASE)
_LIKELY_SECONDS = 30  # few running times are half an hour

AS_TYPED = (
    "The spreadsheet stored these as hours and minutes. They were read as minutes and seconds"
)


@dataclass(frozen=True)
class Habit:
    """What a column's other cells show about how its times were typed."""

    shortest: int  # the fewest seconds that anyone would put in it
    has_shifted: bool
    has_true: bool

    @classmethod
    def of(cls, cells: Iterable[str], shortest: int) -> "Habit":
        times = [parts for cell in cells if (parts := _parts(cell))]
        has_true = any(s or (not h and 0 < m < shortest) for h, m, s in times)
        has_shifted = any(
            not s and (h or (m >= _LIKELY_SECONDS and not has_true)) for h, m, s in times
        )
        return cls(shortest, has_shifted, has_true)


def read_duration(text: str, bare: Unit, habit: Habit) -> tuple[int, bool]:
    """Seconds, and whether hours and minutes were read as minutes and seconds."""
    if _SCIENTIFIC.fullmatch(text):
        text = f"{Decimal(text.replace(',', '.')).normalize():f}"
    if _DATE.fullmatch(text):
        raise ReadError(f"The spreadsheet has made this a date, {quote(text)}. Write ½ as 0.5.")
    if _SHARE_OF_A_DAY.fullmatch(text):
        raise ReadError(
            f"{quote(text)} looks like a time that has lost its format. Write it like 2½ or 150s."
        )
    if not (parts := _parts(text)):
        return parse_duration(text, bare=bare), False
    hours, minutes, seconds = parts
    if seconds or (not hours and minutes < habit.shortest):
        shifted = False
    elif hours or (habit.has_shifted and not habit.has_true):
        shifted = True
    elif not habit.has_shifted and (habit.has_true or bare == "minutes"):
        shifted = False
    else:
        raise ReadError(
            f"{quote(text)} could be minutes or seconds. Write {minutes}m or {minutes}s."
        )
    return hours * 60 + minutes if shifted else hours * 3600 + minutes * 60 + seconds, shifted


def _parts(text: str) -> tuple[int, int, int] | None:
    if not (match := _STORED.fullmatch(text)):
        return None
    hours = int(match[1])
    if match[4]:
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    return hours, int(match[2]), int(match[3])
