"""Turning technical values into half minutes."""

import math
from collections.abc import Mapping, Sequence

from calculations.srts import NATIONAL, ROUTE

HALF_MINUTE = 30
PARAGRAPHS = {NATIONAL: "§1.4.11", ROUTE: "Kent 5.1.2"}


def _half_minutes(seconds: float) -> float:
    if not math.isfinite(seconds) or seconds < 0:
        raise ValueError(f"A time must be zero or more seconds, not {seconds}.")
    # Floating point makes 900 s plus 10% a shade over 990, which must not round up.
    return round(seconds / HALF_MINUTE, 9)


def round_srt(seconds: float) -> int:
    """To the nearest half minute, with 15 s and 45 s going up (§1.4.7-9)."""
    return math.floor(_half_minutes(seconds) + 0.5) * HALF_MINUTE


def round_up(seconds: float) -> int:
    """To the next half minute. An exact one stays."""
    return math.ceil(_half_minutes(seconds)) * HALF_MINUTE


def round_down(seconds: float) -> int:
    return math.floor(_half_minutes(seconds)) * HALF_MINUTE


def uplift(seconds: float, percent: float) -> float:
    """A time with a percentage added (§1.4.5), not yet rounded."""
    return seconds * (100 + percent) / 100


def next_value(total: float, planned: int, method: str, *, last: bool) -> int:
    """The SRT for a leg that brings the technical total to `total`, with `planned` before it."""
    if method not in PARAGRAPHS:
        raise ValueError(f"The rounding method is {NATIONAL!r} or {ROUTE!r}, not {method!r}.")
    rule = round_srt if method == NATIONAL else round_up if last else round_down
    return rule(max(total - planned, 0))


def _along(seconds: Sequence[float], fixed: Mapping[int, int], method: str) -> list[int]:
    values: list[int] = []
    total, planned = 0.0, 0
    for index, technical in enumerate(seconds):
        _half_minutes(technical)
        total += technical
        value = next_value(total, planned, method, last=index == len(seconds) - 1)
        values.append(fixed.get(index, value))
        planned += values[-1]
    return values


def round_cumulative(seconds: Sequence[float], fixed: Mapping[int, int] | None = None) -> list[int]:
    """Round the running total to the nearest half minute and take differences (§1.4.11).

    `fixed` maps a position, from 0, to a value that the planner has chosen (§1.4.10).
    The values after it adjust.
    """
    return _along(seconds, fixed or {}, NATIONAL)


def round_route(seconds: Sequence[float], fixed: Mapping[int, int] | None = None) -> list[int]:
    """Round running totals down, and the last one up (Kent 5.1.2)."""
    return _along(seconds, fixed or {}, ROUTE)
