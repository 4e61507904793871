"""Changes to the installation's holidays, timetable periods and outbox."""

from datetime import date, datetime, time

from django.db import transaction

from calculations.working_days import LONDON
from participants.models import User
from proposals import limits, wording
from proposals.deadlines import working_calendar
from proposals.errors import Forbidden, Stale, require
from proposals.locks import lock_cases
from proposals.mail import queue
from proposals.models import AuditEvent, Holiday, Message, Step, TimetablePeriod
from proposals.services import steps
from proposals.services.case_update import Audience
from proposals.services.consulting import tell_of_new_deadline
from proposals.services.updating import Act, fresh_actor, updating_by_itself


@transaction.atomic
def add_holiday(act: Act, *, day: date, name: str) -> int:
    """Returns the number of open deadlines that moved. Finished ones never do."""
    lock_cases(all_of_them=True)
    actor = _manager(act)
    name = limits.text(name, "name", "Give the holiday a name.", most=100)
    limits.check_day(day, "day")
    reason = working_calendar().day_off(day)
    require(not reason, "day", f"{wording.day(day)} is already not a working day: {reason}.")
    Holiday.objects.create(day=day, name=name)
    summary = f"{wording.day(day)} was made a holiday ({name})"
    _record(actor, act, "add_holiday", summary)

    calendar, moved = working_calendar(), 0
    touched = Step.objects.filter(
        finished_at=None,
        counted_from__lte=datetime.combine(day, time.max, LONDON),
        due_at__gte=datetime.combine(day, time.min, LONDON),
    )
    for pk in list(touched.order_by("case").values_list("case", flat=True)):
        with updating_by_itself(pk, "add_holiday", act.now) as update:
            update.actor, update.calendar, step = actor, calendar, update.step
            assert step.counted_from and step.due_at and step.working_days is not None
            # It may not have counted that day, or may still allow for a holiday since removed.
            if calendar.deadline(step.counted_from, step.working_days).due <= step.due_at:
                continue
            steps.set_deadline(update, step, step.counted_from, step.working_days)
            update.record("Deadline moved", f"{summary}.")
            tell_of_new_deadline(update, f"{summary}.")
            moved += 1
    return moved


@transaction.atomic
def remove_holiday(holiday: Holiday, act: Act) -> None:
    """Deadlines that are already set stay, since people have planned on them."""
    actor = _manager(act)
    if not Holiday.objects.filter(pk=holiday.pk).delete()[0]:
        raise Stale("That holiday has already been removed.")
    _record(actor, act, "remove_holiday", f"{wording.day(holiday.day)} is no longer a holiday")


@transaction.atomic
def save_period(period: TimetablePeriod, act: Act) -> None:
    actor = _manager(act)
    limits.check_day(period.starts_on, "starts_on")
    limits.check_day(period.ends_on, "ends_on")
    period.save()
    dates = f"{wording.day(period.starts_on)} to {wording.day(period.ends_on)}"
    _record(actor, act, "save_period", f"Timetable period {period} runs from {dates}")


@transaction.atomic
def retry_message(message: Message, act: Act) -> None:
    """It keeps its Message-ID, and goes to the address that the person has now."""
    actor = fresh_actor(act)
    if not actor.is_staff:
        raise Forbidden("Only Network Rail can do this.")
    tried = Message.objects.filter(pk=message.pk, attempts__gt=0)
    unsent = tried.exclude(status__in=[Message.Status.SENT, Message.Status.DROPPED])
    # One that a worker is sending would go twice.
    if not unsent.exclude(claim__isnull=False, send_at__gt=act.now).update(
        status=Message.Status.DEFERRED, send_at=act.now, attempts=0
    ):
        raise Stale(f"“{message}” is not waiting for another try.")
    _record(actor, act, "retry_message", f"Email {message.pk} was queued again")
    queue.wake_sender()


def _manager(act: Act) -> User:
    actor = fresh_actor(act)
    if not actor.is_manager:
        raise Forbidden("Only a Network Rail manager can do this.")
    return actor


def _record(actor: User, act: Act, action: str, summary: str) -> None:
    AuditEvent.objects.create(
        actor=actor,
        at=act.now,
        recorded_at=act.now,
        action=action,
        summary=summary,
        audience=Audience.INTERNAL,
    )
