"""Who is calling, and whether they are calling too often."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Case, F, Q, When
from django.db.models.functions import Greatest
from django.http import HttpRequest
from django.utils import timezone
from ninja.security import HttpBearer

from participants.models import User
from proposals.api.errors import Failure
from proposals.models import ApiToken, RateCount


class Token(HttpBearer):
    """The session is never read, so another site cannot make a browser call the API."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        found = ApiToken.find(token.strip())
        if found is None or found.user.is_staff:
            return None
        now = timezone.now()
        count_call(found.user, now)
        if found.last_used_at is None or now - found.last_used_at > timedelta(minutes=1):
            ApiToken.objects.filter(pk=found.pk).update(last_used_at=now)
        request.user = found.user
        return found.user


def count_call(user: User, now: datetime) -> None:
    """One statement both tests and counts, so racing processes cannot pass the limit."""
    limit, minute = settings.API_CALLS_A_MINUTE, now.replace(second=0, microsecond=0)
    is_new_minute = Q(minute__lt=minute)
    with_room = RateCount.objects.filter(is_new_minute | Q(calls__lt=limit), user=user)
    counted = {
        "calls": Case(When(is_new_minute, then=1), default=F("calls") + 1),
        "minute": Greatest("minute", minute),
    }
    if not limit or with_room.update(**counted):
        return
    RateCount.objects.get_or_create(user=user, defaults={"minute": minute})
    if not with_room.update(**counted):
        wait = 60 - now.second
        message = f"You may make {limit} calls a minute. Try again in {wait} s."
        raise Failure(429, "too_many_calls", message, retry_after=str(wait))
