"""Reminders, escalations and daily digests."""

from collections import defaultdict
from datetime import date, datetime

from django.db import transaction

from calculations.working_days import london_date
from participants.models import User
from proposals import wording
from proposals.deadlines import latest_reminder, next_reminder, working_calendar
from proposals.locks import lock_cases
from proposals.mail import notices, queue
from proposals.mail.recipients import Directory
from proposals.models import Message, Step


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
        messages = _messages(steps, now)
        queue.drop(Message.objects.filter(reminder_for__in=due))
        digests = [m.user_id for m in messages if m.reminder_for_id is None]
        older = Message.objects.filter(key__startswith="digest:", user__in=digests)
        queue.drop(older.exclude(key__in=[m.key for m in messages if m.reminder_for_id is None]))
        queue.queue(messages)
        _schedule_next(steps, now)
    return len(messages)


def _messages(steps: list[Step], now: datetime) -> list[Message]:
    calendar, directory = working_calendar(), Directory()
    owners = directory.owners(steps)
    messages = []
    digests: dict[User, list[tuple[date, notices.Notice]]] = defaultdict(list)
    for step in steps:
        if step.duty.ends_by_itself and step.due_at and now > step.due_at:
            continue
        latest = latest_reminder(step, calendar, now)
        if latest is None or (step.remind_at and latest < step.remind_at):
            continue  # its day has since been made a holiday
        day = london_date(latest)
        copied = directory.managers() if step.is_late(now) else []
        for user in dict.fromkeys([*owners[step.pk], *copied]):
            notice = notices.reminder(step, user, now, is_copy=user not in owners[step.pk])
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


def _schedule_next(steps: list[Step], now: datetime) -> None:
    calendar = working_calendar()
    by_time = defaultdict(list)
    for step in steps:
        by_time[next_reminder(step, calendar, now)].append(step.pk)
    for moment, ids in by_time.items():
        Step.objects.filter(pk__in=ids).update(remind_at=moment)
