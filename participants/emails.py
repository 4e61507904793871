"""Invitations and password resets. They hold a secret link, so they bypass the visible outbox."""

import logging
import threading

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.cache import cache
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from participants.models import User

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_RESETS = 60


def password_link(user: User) -> str:
    """Works once. Built from the configured address, never from a request's Host header."""
    uid = urlsafe_base64_encode(str(user.pk).encode())
    token = default_token_generator.make_token(user)
    return settings.SITE_URL + reverse("password_reset_confirm", args=[uid, token])


def send_invitation(user: User, *, by: User) -> bool:
    """Whether the mail server took it, so that the manager can be told."""
    return _send(_message(user, "You are invited to SRT Desk", inviter=by))


def send_password_reset(email: str) -> None:
    """Sends in the background, so that a slow mail server does not show who has an account."""
    user = User.objects.active().filter(email__iexact=email).first()
    if user and cache.add(f"reset:{user.get_session_auth_hash()}", True, SECONDS_BETWEEN_RESETS):
        message = _message(user, "Reset your SRT Desk password")
        threading.Thread(target=_send, args=[message], name="password-reset").start()


def _message(user: User, subject: str, inviter: User | None = None) -> EmailMultiAlternatives:
    context = {
        "subject": subject,
        "person": user,
        "inviter": inviter,
        "link": password_link(user),
        "days": settings.PASSWORD_RESET_TIMEOUT // 86_400,
    }
    text = render_to_string("participants/email/password_link.txt", context)
    message = EmailMultiAlternatives(subject, text, to=[user.email])
    html = render_to_string("participants/email/password_link.html", context)
    message.attach_alternative(html, "text/html")
    return message


def _send(message: EmailMultiAlternatives) -> bool:
    try:
        message.send()
    except (OSError, ValueError) as error:  # smtplib's errors are OSErrors
        logger.error("Could not send “%s” to %s: %s", message.subject, message.to[0], error)
        return False
    return True
