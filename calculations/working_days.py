"""Working days, and deadlines counted in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import holidays

LONDON = ZoneInfo("Europe/London")
ONE_DAY = timedelta(days=1)


def london_date(moment: datetime) -> date:
    return moment.astimezone(LONDON).date()


@cache
def _bank_holidays(subdivision: str, year: int) -> dict[date, str]:
    # Without a subdivision the library leaves out Easter Monday.
    return dict(holidays.country_holidays("GB", subdiv=subdivision, years=year, language="en_GB"))


@dataclass(frozen=True, slots=True)
class Day:
    """One line of a deadline's working. `number` is None for a day that does not count."""

    date: date
    number: int | None
    note: str = ""


@dataclass(frozen=True, slots=True)
class Deadline:
    due: datetime
    days: tuple[Day, ...]


@dataclass(frozen=True)
class Calendar:
    cut_off: time = time(17)
    scotland: bool = False
    extra_holidays: Mapping[date, str] = field(default_factory=dict)

    def day_off(self, day: date) -> str | None:
        """Why the day is not a working day, if it is not."""
        if day.weekday() >= 5:
            return "Weekend"
        return (
            _bank_holidays("ENG", day.year).get(day)
            or (_bank_holidays("SCT", day.year).get(day) if self.scotland else None)
            or self.extra_holidays.get(day)
        )

    def is_working_day(self, day: date) -> bool:
        return self.day_off(day) is None

    def add(self, day: date, working_days: int) -> date:
        """Count forwards, or backwards for a negative number."""
        stride = ONE_DAY if working_days > 0 else -ONE_DAY
        for _ in range(abs(working_days)):
            day += stride
            while not self.is_working_day(day):
                day += stride
        return day

    def cut_off_on(self, day: date) -> datetime:
        return datetime.combine(day, self.cut_off, LONDON)

    def day_zero(self, moment: datetime) -> date:
        """The working day on which something that arrives at this moment counts as received."""
        if moment.utcoffset() is None:
            raise ValueError("The time needs a time zone.")
        day = london_date(moment)
        in_time = self.is_working_day(day) and moment <= self.cut_off_on(day)
        return day if in_time else self.add(day, 1)

    def days_between(self, start: datetime, end: datetime) -> int:
        """The number of the working day that `end` falls on, counting from `start`."""
        first, last = self.day_zero(start), self.day_zero(end)
        return sum(
            self.is_working_day(first + ONE_DAY * n) for n in range(1, (last - first).days + 1)
        )

    def deadline(self, start: datetime, working_days: int) -> Deadline:
        if working_days < 0:
            raise ValueError("The number of working days cannot be negative.")
        zero = self.day_zero(start)
        last = self.add(zero, working_days)
        days, number, day = [], 0, london_date(start)
        while day <= last:
            if reason := self.day_off(day):
                days.append(Day(day, None, reason))
            elif day < zero:
                days.append(Day(day, None, f"After the {self.cut_off:%H:%M} cut-off"))
            else:
                note = "Due" if day == last else "Counts as received" if day == zero else ""
                days.append(Day(day, number, note))
                number += 1
            day += ONE_DAY
        return Deadline(self.cut_off_on(last), tuple(days))
