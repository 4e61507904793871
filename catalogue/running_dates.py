"""The dates on which a train runs. It belongs, all the way, to the date it leaves its origin."""

from collections.abc import Sequence
from datetime import date

from catalogue.schedules import Schedule
from catalogue.timelines import DAY, Srt


def first_running_date(
    schedule: Schedule, since: date = date.min, until: date = date.max
) -> date | None:
    """None if it never runs, or not between `since` and `until`."""
    first, last = max(schedule.start, since).toordinal(), min(schedule.end, until).toordinal()
    return _first_of(schedule, range(first, last + 1))


def last_running_date(schedule: Schedule) -> date | None:
    return _first_of(schedule, range(schedule.end.toordinal(), schedule.start.toordinal() - 1, -1))


def _first_of(schedule: Schedule, ordinals: range) -> date | None:
    for day in map(date.fromordinal, ordinals[:7]):
        if schedule.days.startswith("1", day.weekday()):
            return day
    return None


def cover(schedule: Schedule, periods: Sequence[Srt]) -> tuple[int | None, date | None]:
    """The longest SRT on the train's dates, or else the first of them that has none."""
    # A schedule that never runs must not look fully covered, so its start date stands in.
    day: date | None = first_running_date(schedule) or schedule.start
    longest = 0
    for period in periods:
        if day and period.covers(day):
            longest = max(longest, period.seconds)
            is_last = period.last_day >= schedule.end
            day = None if is_last else first_running_date(schedule, period.last_day + DAY)
    return (None, day) if day else (longest, None)
