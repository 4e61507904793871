"""A person's deadlines as an iCalendar file."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.conf import settings
from django.db.models import Q
from icalendar import Alarm, Calendar, Event

from participants.models import Role, User
from proposals import access
from proposals.models import Case, Consultee, Step
from proposals.procedures import Party, Task

REFRESH = timedelta(hours=1)
WARNING = timedelta(hours=3)


@dataclass(frozen=True, slots=True)
class Entry:
    step: Step  # it has a deadline
    reference: str
    title: str
    path: str
    is_yours: bool

    @property
    def summary(self) -> str:
        verb = "closes" if self.step.duty.ends_by_itself else "due"
        whose = " from Network Rail" * (self.step.party == Party.NETWORK_RAIL and not self.is_yours)
        return f"{self.reference}: {self.step} {verb}{whose}"


def deadlines_for(user: User) -> list[Entry]:
    """Soonest first. A step leaves the list when it ends."""
    entries = {entry.step.pk: entry for entry in _on_cases(user)}
    for entry in _as_consultee(user):
        # An operator is consulted on its own case when Network Rail calculates the SRTs.
        if entry.is_yours or entry.step.pk not in entries:
            entries[entry.step.pk] = entry
    return sorted(entries.values(), key=lambda entry: (entry.step.due_at, entry.step.pk))


def _on_cases(user: User) -> Iterator[Entry]:
    cases = access.cases_for(user).filter(status=Case.Status.OPEN, step__due_at__isnull=False)
    if user.is_staff:
        cases = cases.filter(Q(assignee=user) | Q(assignee=None))
    for case in cases.select_related("step").defer("step__working"):
        assert case.step is not None
        path = case.admin_url if user.is_staff else case.get_absolute_url()
        is_yours = user.is_staff and case.step.party == Party.NETWORK_RAIL
        yield Entry(case.step, str(case), case.title, path, is_yours)


def _as_consultee(user: User) -> Iterator[Entry]:
    """These name only the proposal, since the case may be someone else's."""
    proposal = "consultation__proposal"
    asked = access.consultations_for(user).filter(
        Q(consultation__step__finished_at=None)
        | Q(**{f"{proposal}__case__step__task": Task.APPEAL}),
        **{f"{proposal}__case__status": Case.Status.OPEN},
    )
    asked = asked.select_related(f"{proposal}__case__step")
    for consultee in asked.defer(f"{proposal}__stored", f"{proposal}__stored_report"):
        about = consultee.consultation.proposal
        assert about.case.step is not None
        is_yours = consultee.status == Consultee.Status.WAITING
        yield Entry(about.case.step, str(about), about.title, about.get_absolute_url(), is_yours)


def calendar_for(user: User, now: datetime) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//SRT Desk//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "SRT Desk deadlines")
    calendar.add("refresh-interval", REFRESH, parameters={"VALUE": "DURATION"})
    for entry in deadlines_for(user):
        calendar.add_component(_event(entry, now, can_act=user.role != Role.VIEWER))
    return calendar.to_ical()


def _event(entry: Entry, now: datetime, *, can_act: bool) -> Event:
    assert entry.step.due_at is not None
    url, due_at = settings.SITE_URL + entry.path, entry.step.due_at.astimezone(UTC)
    needed = entry.step.duty.needed if entry.is_yours else ""
    event = Event()
    # An extension moves a step's deadline and keeps its id, so the calendar moves the event.
    event.add("uid", f"step-{entry.step.pk}@{settings.SITE_HOST}")
    event.add("dtstamp", now.astimezone(UTC))
    event.add("dtstart", due_at)
    event.add("summary", entry.summary)
    event.add("description", "\n".join(filter(None, (entry.title, needed, url))))
    event.add("url", url)
    event.add("transp", "TRANSPARENT")
    if entry.is_yours and can_act:
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", entry.summary)
        alarm.add("trigger", -WARNING)
        event.add_component(alarm)
    return event
