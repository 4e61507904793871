"""The values that one SRT key has over time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta

from calculations.srts import SrtKey

DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Srt:
    key: SrtKey
    seconds: int
    start: date
    end: date | None = None  # inclusive
    reference: str = ""  # of the proposal that agreed it; blank for one of BPLAN's

    @property
    def last_day(self) -> date:
        return self.end or date.max

    def covers(self, day: date) -> bool:
        return self.start <= day <= self.last_day


def timeline(rows: Iterable[Srt]) -> list[Srt]:
    """One key's rows in date order, cut so that none overlaps another.

    An agreed row prevails over BPLAN's, and of two of BPLAN's the later start prevails.
    """
    periods: list[Srt] = []
    for row in sorted(rows, key=lambda row: (bool(row.reference), row.start)):
        if row.start > row.last_day:
            continue
        before = [
            replace(period, end=min(period.last_day, row.start - DAY))
            for period in periods
            if period.start < row.start
        ]
        after = [
            replace(period, start=max(period.start, row.last_day + DAY))
            for period in periods
            if period.last_day > row.last_day
        ]
        periods = [*before, row, *after]
    return periods


def value_on(periods: Iterable[Srt], day: date) -> Srt | None:
    return next((period for period in periods if period.covers(day)), None)


def end_before_next(periods: Iterable[Srt], start: date) -> date | None:
    """The last day of a value that begins on `start`, if another follows it."""
    return next((period.start - DAY for period in periods if period.start > start), None)
