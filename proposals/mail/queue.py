"""Writing messages to the outbox, inside the transaction that calls for them."""

import logging
import threading
from collections.abc import Iterable, Sequence
from datetime import datetime
from urllib.parse import urlsplit
from uuid import uuid4

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from participants.models import User
from proposals import wording
from proposals.content import to_json
from proposals.mail.notices import Notice
from proposals.models import Case, Message, Step

logger = logging.getLogger(__name__)

_this_thread = threading.local()


def message(
    key: str,
    user: User,
    notices: Sequence[Notice],
    now: datetime,
    *,
    subject: str = "",
    case: Case | None = None,
    reminder_for: Step | None = None,
) -> Message:
    return Message(
        key=f"{key}:{user.pk}",
        message_id=f"<{uuid4().hex}@{urlsplit(settings.SITE_URL).hostname}>",
        user_id=user.pk,
        organisation_id=user.organisation_id,
        case_id=case.pk if case else None,
        reminder_for_id=reminder_for.pk if reminder_for else None,
        subject=wording.one_line(subject or notices[0].subject, 200),
        notices=[to_json(notice) for notice in notices],
        created_at=now,
        send_at=now,
    )


def queue(messages: Iterable[Message]) -> None:
    """A key that is already in the outbox is not queued again."""
    if Message.objects.bulk_create(messages, ignore_conflicts=True):
        wake_sender()


def drop(messages: QuerySet[Message]) -> None:
    """Unsent reminders that events have overtaken."""
    messages.filter(send_at__isnull=False).update(status=Message.Status.DROPPED, send_at=None)


def wake_sender() -> None:
    """Once a transaction, however many cases it touches: a hung broker costs seconds a call."""
    _this_thread.has_woken = False
    transaction.on_commit(_wake, robust=True)


def _wake() -> None:
    if _this_thread.has_woken:
        return
    _this_thread.has_woken = True
    try:
        current_app.send_task("proposals.tasks.send_outbox", retry=False)
    except Exception as error:
        # Each broker has errors of its own, and none matters: the next sweep sends the mail.
        logger.warning("The broker is not answering (%s). Mail waits for the sweep.", error)
