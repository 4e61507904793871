"""Carrying out a write once, however often it is sent."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from proposals.api.errors import Failure
from proposals.models import IdempotencyKey
from proposals.pages.acting import person

HEADER = "Idempotency-Key"
PATTERN = "^[!-~]{1,200}$"
KEPT_FOR = timedelta(days=30)


def once(request: HttpRequest, write: Callable[[], str]) -> tuple[str, bool]:
    """The answer, and whether it is an earlier one given again.

    The key is stored in the write's own transaction. So a retry that overlaps waits at the unique
    index for the first to finish, and a write that fails leaves its key unused.
    """
    key, now, fingerprint = request.headers.get(HEADER, ""), timezone.now(), _fingerprint(request)
    if not re.fullmatch(PATTERN, key):
        message = f"Send a new {HEADER} header with each write: a UUID, or any other 1 to 200 "
        raise Failure(422, "invalid", f"{message}ASCII characters with no space.", field=HEADER)
    IdempotencyKey.objects.filter(created_at__lt=now - KEPT_FOR).delete()
    with transaction.atomic():
        kept, is_new = IdempotencyKey.objects.get_or_create(
            user=person(request), key=key, defaults={"fingerprint": fingerprint, "created_at": now}
        )
        if is_new:
            kept.answer = write()
            kept.save(update_fields=["answer"])
    if kept.fingerprint != fingerprint:
        message = "This key was used for a different request. Send a new one."
        raise Failure(409, "key_reused", message, field=HEADER)
    return kept.answer, not is_new


def _fingerprint(request: HttpRequest) -> str:
    """A retry may space or order its JSON differently."""
    parts = [
        person(request).organisation_id,
        request.method,
        request.path,
        json.loads(request.body),
    ]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()
