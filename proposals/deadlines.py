"""This installation's calendar, and when a step's reminders fall."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time
from itertools import takewhile

from django.conf import settings

from calculations.working_days import LONDON, Calendar, london_date
from proposals.models import Holiday, Step
from proposals.procedures import Task, chase_every

REMINDER_TIME = time(9)


def working_calendar(added: Mapping[date, str] | None = None) -> Calendar:
    if added is None:
        added = dict(Holiday.objects.values_list("day", "name"))
    return Calendar(settings.CUT_OFF, settings.SCOTTISH_HOLIDAYS, added)


def reminder_times(step: Step, calendar: Calendar) -> Iterator[datetime]:
    """In order, and without end for a step that can be overdue or has no deadline."""
    if step.task == Task.APPEAL_OUTCOME:
        return  # the panel sets the pace, and chasing a planner cannot change it
    if step.due_at is None:
        stride = max(1, chase_every())
        day = calendar.add(calendar.day_zero(step.started_at), stride)
    else:
        stride = 1
        day = calendar.add(london_date(step.due_at), -1)
    while True:
        moment = datetime.combine(day, REMINDER_TIME, LONDON)
        if step.duty.ends_by_itself and step.due_at and moment > step.due_at:
            return
        yield moment
        day = calendar.add(day, stride)


def next_reminder(step: Step, calendar: Calendar, after: datetime) -> datetime | None:
    return next((moment for moment in reminder_times(step, calendar) if moment > after), None)


def latest_reminder(step: Step, calendar: Calendar, now: datetime) -> datetime | None:
    """After an outage this is the only one sent."""
    return max(
        takewhile(lambda moment: moment <= now, reminder_times(step, calendar)), default=None
    )
