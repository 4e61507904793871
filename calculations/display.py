"""Times as planners write them."""

from collections.abc import Iterable
from functools import lru_cache


def clock(seconds: float) -> str:
    """150 is 2:30. Minutes run past 59, since no planning value is written in hours."""
    whole = int(abs(seconds) + 0.5)
    sign = "-" if seconds < 0 and whole else ""
    return f"{sign}{whole // 60}:{whole % 60:02}"


def minutes(seconds: float) -> str:
    """150 is 2½. A time that is not a whole number of half minutes is shown as 2:34."""
    if seconds % 30:
        return clock(seconds)
    whole, half = divmod(int(abs(seconds)), 60)
    sign = "-" if seconds < 0 else ""
    return f"{sign}{whole if whole or not half else ''}{'½' if half else ''}"


@lru_cache(maxsize=1000)  # A long train's checks quote a few values thousands of times.
def in_minutes(seconds: float) -> str:
    """A time with its unit, for a sentence: 2½ min, or 2:34."""
    return clock(seconds) if seconds % 30 else f"{minutes(seconds)} min"


def number(value: float) -> str:
    """To one decimal place, which is left off a whole number."""
    return f"{round(value, 1) + 0:,.1f}".removesuffix(".0")


def signed(seconds: float) -> str:
    """A difference in seconds: +12 s."""
    return f"{'+' if round(seconds, 1) > 0 else ''}{number(seconds)} s"


def listed(words: Iterable[str], last: str = "and") -> str:
    """A, B and C."""
    *first, final = words
    return f"{', '.join(first)} {last} {final}" if first else final
