"""Reminders, escalations and daily digests."""

from collections import defaultdict
from datetime import date, datetime
from typing import NamedTuple

from django.db import transaction

from calculations.working_days import Calendar, london_date
from participants.models import User
from proposals import logs, wording
from proposals.deadlines import latest_reminder, next_reminder, working_calendar
from proposals.locks import lock_cases
from proposals.mail import notices, queue
from proposals.mail.recipients import Directory
from proposals.models import Message, Step

NextTimes = dict[Step, datetime | None]


class Reminder(NamedTuple):
    step: Step
    day: date
    user: User
    notice: notices.Notice


def queue_reminders(now: datetime) -> int:
    """Returns the number of messages. One transaction, so that each digest is whole."""
    due = Step.objects.filter(finished_at=None, remind_at__lte=now)
    if not due.exists():
        return 0
    with transaction.atomic():
        lock_cases(all_of_them=True)
        steps = list(
            due.select_related("case__proposal")
            .defer("working", "case__proposal__stored", "case__proposal__stored_report")
            .order_by("due_at", "pk")
        )
        reminders, next_times = _reminders(steps, now)
        messages = _messages(reminders, now)
        dealt_with = due.exclude(pk__in=[step.pk for step in steps if step not in next_times])
        queue.drop(Message.objects.filter(reminder_for__in=dealt_with))
        digests = [m.user_id for m in messages if m.reminder_for_id is None]
        older = Message.objects.filter(key__startswith="digest:", user__in=digests)
        queue.drop(older.exclude(key__in=[m.key for m in messages if m.reminder_for_id is None]))
        queue.queue(messages)
        _schedule(next_times)
    return len(messages)


def _reminders(steps: list[Step], now: datetime) -> tuple[list[Reminder], NextTimes]:
    """A step that fails has no next time, so it stays due."""
    calendar, directory = working_calendar(), Directory()
    owners = directory.owners(steps)
    reminders: list[Reminder] = []
    next_times = {}
    for step in steps:
        with logs.carrying_on(step.case, "The sweep could not write this case's reminder"):
            following = next_reminder(step, calendar, now)
            if day := _day_due(step, calendar, now):
                own = owners[step.pk]
                copied = directory.managers() if step.is_late(now) else []
                reminders += [
                    Reminder(step, day, u, notices.reminder(step, u, now, is_copy=u not in own))
                    for u in dict.fromkeys([*own, *copied])
                ]
            next_times[step] = following
    return reminders, next_times


def _day_due(step: Step, calendar: Calendar, now: datetime) -> date | None:
    if step.duty.ends_by_itself and step.due_at and now > step.due_at:
        return None
    latest = latest_reminder(step, calendar, now)
    if latest is None or (step.remind_at and latest < step.remind_at):
        return None  # its day has since been made a holiday
    return london_date(latest)


def _messages(reminders: list[Reminder], now: datetime) -> list[Message]:
    messages = []
    digests: dict[User, list[tuple[date, notices.Notice]]] = defaultdict(list)
    for step, day, user, notice in reminders:
        if user.wants_digest:
            digests[user].append((day, notice))
        else:
            key = f"reminder:{step.pk}:{day}"
            messages.append(
                queue.message(key, user, [notice], now, case=step.case, reminder_for=step)
            )
    for user, items in digests.items():
        day = max(day for day, _ in items)
        subject = f"Your digest for {wording.day(day)}: {wording.count(len(items), 'reminder')}"
        parts = [notice for _, notice in items]
        messages.append(queue.message(f"digest:{day}", user, parts, now, subject=subject))
    return messages


def _schedule(next_times: NextTimes) -> None:
    by_time = defaultdict(list)
    for step, moment in next_times.items():
        by_time[moment].append(step.pk)
    for moment, ids in by_time.items():
        Step.objects.filter(pk__in=ids).update(remind_at=moment)
