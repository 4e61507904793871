"""Who may sign in, and what a failed attempt is counted against."""

from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from participants.models import User


class Backend(ModelBackend):
    """Asked on every request, so deactivating a person or an organisation works at once."""

    def user_can_authenticate(self, user: Any) -> bool:
        return user.has_access

    def get_user(self, user_id: int) -> User | None:
        return User.objects.active().select_related("organisation").filter(pk=user_id).first()


def attempted_email(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Lower case, or each way of capitalising an address would get its own five guesses."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return typed.strip().lower()[:254]


def client_address(request: HttpRequest) -> str | None:
    """Believes X-Forwarded-For only as far back as our own proxies wrote it."""
    peer = request.META.get("REMOTE_ADDR")
    if not settings.PROXY_COUNT:
        return peer
    hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    try:
        return str(ip_address(hops[-settings.PROXY_COUNT].strip()))
    except (IndexError, ValueError):
        return peer
