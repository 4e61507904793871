"""Sending the outbox. A message is marked sent only after the mail server has taken it."""

import logging
import smtplib
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from typing import Any
from uuid import UUID, uuid4

from django.conf import settings
from django.core.mail import EmailMultiAlternatives, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from proposals import logs
from proposals.models import Message

logger = logging.getLogger(__name__)

BATCH = 100
FIRST_RETRY = timedelta(seconds=30)
LONGEST_RETRY = timedelta(minutes=15)
MOST_FAILURES = 3  # in a row, before it is taken to be the server's fault and not a message's

Status = Message.Status


class _Unreachable(Exception):
    pass


def build(message: Message) -> EmailMultiAlternatives:
    context = {"subject": message.subject, "notices": message.notices, "site": settings.SITE_URL}
    email = EmailMultiAlternatives(
        message.subject,
        render_to_string("proposals/email/message.txt", context),
        to=[message.user.email],
        headers={"Message-ID": message.message_id, "Auto-Submitted": "auto-generated"},
    )
    email.attach_alternative(render_to_string("proposals/email/message.html", context), "text/html")
    return email


def send_outbox() -> Counter[str]:
    """Send all that is due over one connection. Returns how many ended in each status."""
    counts: Counter[str] = Counter()
    backend = get_connection()
    try:
        while batch := _claim(uuid4()):
            if not _send_batch(batch, backend, counts):
                break
    finally:
        with suppress(OSError):
            backend.close()
    return counts


def _lease() -> timedelta:
    return timedelta(seconds=settings.OUTBOX_LEASE_SECONDS)


def _claim(claim: UUID) -> list[Message]:
    """Put off a batch's next attempt: no other worker takes it, and a killed one loses nothing."""
    now = timezone.now()
    due = Message.objects.filter(send_at__lte=now).order_by("send_at", "pk")
    if not due.exists():
        return []
    ids = _update_batch(due, claim=claim, send_at=now + _lease())
    return list(
        Message.objects.filter(pk__in=ids, claim=claim)
        .select_related("user__organisation")
        .annotate(reference=F("case__reference"))
        .order_by("pk")
    )


@transaction.atomic
def _update_batch(messages: QuerySet[Message], **changes: Any) -> list[int]:
    """Passes over locked rows. Waiting could deadlock with a change that is dropping reminders."""
    ids = list(messages.select_for_update(skip_locked=True).values_list("pk", flat=True)[:BATCH])
    Message.objects.filter(pk__in=ids).update(**changes)
    return ids


def _still_claimed(messages: list[Message]) -> QuerySet[Message]:
    ids = [message.pk for message in messages]
    return Message.objects.filter(pk__in=ids, claim=messages[0].claim, send_at__isnull=False)


def _send_batch(batch: list[Message], backend: BaseEmailBackend, counts: Counter[str]) -> bool:
    """False when the mail server is down, and there is no use going on."""
    # Stop well inside the lease, or another worker could send the same messages.
    stop_at = timezone.now() + _lease() / 2
    failures = 0
    for index, message in enumerate(batch):
        if failures == MOST_FAILURES or timezone.now() > stop_at:
            _update_batch(_still_claimed(batch[index:]), claim=None, send_at=timezone.now())
            break
        if message.reminder_for_id and not _still_claimed([message]).exists():
            continue  # the person has acted since the batch was claimed
        with logs.about(getattr(message, "reference", None)):
            try:
                status, error = _send(message, backend)
            except _Unreachable as why:
                logger.warning("Message %s was not sent: %s", message.pk, why)
                for waiting in batch[index:]:
                    _settle(waiting, Status.WAITING, str(why))
                counts[Status.WAITING] += len(batch) - index
                return False
            if error:
                logger.warning("Message %s was not sent: %s", message.pk, error)
        _settle(message, status, error)
        counts[status] += 1
        failures = failures + 1 if status == Status.WAITING else 0
        if failures:  # the connection may be dead, so the next message gets a new one
            with suppress(OSError):
                backend.close()
    return failures < MOST_FAILURES


def _send(message: Message, backend: BaseEmailBackend) -> tuple[Status, str]:
    user = message.user
    if not user.has_access or user.organisation_id != message.organisation_id:
        return Status.DROPPED, "The person no longer has access."
    try:
        backend.open()
    except OSError as error:
        raise _Unreachable(f"The mail server could not be reached: {error}") from error
    try:
        backend.send_messages([build(message)])
    except smtplib.SMTPRecipientsRefused as error:
        return _refusal(*next(iter(error.recipients.values())), is_of_address=True)
    except smtplib.SMTPDataError as error:
        return _refusal(error.smtp_code, error.smtp_error, is_of_address=False)
    except OSError as error:
        return Status.WAITING, f"The mail server failed: {error}"
    except Exception as error:
        # An address that cannot be encoded, say. It must not hold up the rest.
        logger.exception("Message %s could not be built", message.pk)
        return Status.FAILED, str(error)
    return Status.SENT, ""


def _refusal(code: int, reply: bytes | str, *, is_of_address: bool) -> tuple[Status, str]:
    text = f"{code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}"
    if code >= 500:
        return Status.FAILED, text
    # The server's own trouble, such as a full disk or closing down (421), stalls the outbox.
    return Status.DEFERRED if is_of_address and code != 421 else Status.WAITING, text


def _settle(message: Message, status: Status, error: str) -> None:
    now = timezone.now()
    row = Message.objects.filter(pk=message.pk)
    send_at = None
    if status in (Status.WAITING, Status.DEFERRED):
        send_at = now + min(FIRST_RETRY * 2 ** min(message.attempts, 10), LONGEST_RETRY)
        row = row.filter(claim=message.claim).exclude(send_at=None)
    row.update(
        status=status,
        send_at=send_at,
        claim=None,
        sent_at=now if status == Status.SENT else None,
        attempts=message.attempts + 1,
        error=error.replace("\0", ""),
    )
