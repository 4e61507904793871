"""Sending the outbox. A message is marked sent only after the mail server has taken it."""

import logging
import smtplib
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from uuid import UUID, uuid4

from django.conf import settings
from django.core.mail import EmailMultiAlternatives, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone

from proposals import logs
from proposals.models import Message

logger = logging.getLogger(__name__)

BATCH = 100
FIRST_RETRY = timedelta(seconds=30)
LONGEST_RETRY = timedelta(minutes=15)

Status = Message.Status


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
        while batch := _claim(claim := uuid4()):
            if not _send_batch(batch, claim, backend, counts):
                break
    finally:
        with suppress(OSError):
            backend.close()
    return counts


def _lease() -> timedelta:
    return timedelta(seconds=settings.OUTBOX_LEASE_SECONDS)


def _claim(claim: UUID) -> list[Message]:
    """Put off a batch's next attempt: no other worker takes it, and a killed one loses nothing."""
    while True:
        now = timezone.now()
        due = Message.objects.filter(send_at__lte=now)
        ids = list(due.order_by("send_at", "pk").values_list("pk", flat=True)[:BATCH])
        if not ids:
            return []
        if due.filter(pk__in=ids).update(claim=claim, send_at=now + _lease()):
            mine = Message.objects.filter(pk__in=ids, claim=claim)
            return list(
                mine.select_related("user__organisation")
                .annotate(reference=F("case__reference"))
                .order_by("pk")
            )


def _send_batch(
    batch: list[Message], claim: UUID, backend: BaseEmailBackend, counts: Counter[str]
) -> bool:
    """False when the mail server is down, and there is no use going on."""
    # Stop well inside the lease, or another worker could send the same messages.
    stop_at = timezone.now() + _lease() / 2
    for index, message in enumerate(batch):
        if timezone.now() > stop_at:
            rest = Message.objects.filter(pk__in=[m.pk for m in batch[index:]], claim=claim)
            rest.exclude(send_at=None).update(send_at=timezone.now())
            break
        with logs.about(getattr(message, "reference", None)):
            status, error = _send(message, backend)
            if error:
                logger.warning("Message %s was not sent: %s", message.pk, error)
        if status == Status.WAITING:
            for waiting in batch[index:]:
                _settle(waiting, status, error)
            counts[status] += len(batch) - index
            return False
        _settle(message, status, error)
        counts[status] += 1
    return True


def _send(message: Message, backend: BaseEmailBackend) -> tuple[Status, str]:
    user = message.user
    if not user.has_access or user.organisation_id != message.organisation_id:
        return Status.DROPPED, "The person no longer has access."
    try:
        backend.open()
    except OSError as error:
        return Status.WAITING, f"The mail server could not be reached: {error}"
    try:
        backend.send_messages([build(message)])
    except smtplib.SMTPRecipientsRefused as error:
        return _refusal(*next(iter(error.recipients.values())), backend)
    except smtplib.SMTPDataError as error:
        return _refusal(error.smtp_code, error.smtp_error, backend)
    except OSError as error:
        return Status.WAITING, f"The mail server failed: {error}"
    except Exception as error:
        # An address that cannot be encoded, say. It must not hold up the rest.
        logger.exception("Message %s could not be built", message.pk)
        return Status.FAILED, str(error)
    return Status.SENT, ""


def _refusal(code: int, reply: bytes | str, backend: BaseEmailBackend) -> tuple[Status, str]:
    if code == 421:  # the server has hung up, so the next message needs a new connection
        with suppress(OSError):
            backend.close()
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return Status.FAILED if code >= 500 else Status.DEFERRED, f"{code} {text}"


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
        sent_at=now if status == Status.SENT else None,
        attempts=message.attempts + 1,
        error=error.replace("\0", ""),
    )
