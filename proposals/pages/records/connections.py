"""The pages where a person makes and revokes API tokens and their calendar's address."""

from contextlib import suppress
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from participants.models import User
from proposals.models import ApiToken, FeedKey
from proposals.pages.acting import page_with_form, person
from proposals.pages.records.feed import calendar_for, deadlines_for

MOST_TOKENS = 20
MOST_PREVIEWED = 10


class TokenForm(forms.Form):
    name = forms.CharField(
        max_length=60,
        help_text="Name it after the tool that will use it, so that you know which to revoke.",
        error_messages={"required": "Enter a name for the token."},
    )

    def issue(self, user: User) -> str | None:
        if not self.is_valid():
            return None
        if user.api_tokens.count() >= MOST_TOKENS:
            self.add_error(None, f"You can have up to {MOST_TOKENS} tokens. Revoke one first.")
            return None
        with suppress(IntegrityError), transaction.atomic():
            return ApiToken.issue(user, name=self.cleaned_data["name"])
        self.add_error("name", "You have a token with this name. Revoke it, or choose another.")
        return None


@page_with_form
@never_cache
def api_tokens(request: HttpRequest) -> HttpResponse:
    """A secret is in the answer to the form and nowhere else: not in the session, nor a cookie."""
    user, form, secret = person(request), TokenForm(), None
    if "revoke" in request.POST:
        for token in user.api_tokens.all():
            if str(token.pk) == request.POST["revoke"]:
                token.delete()
                messages.success(request, f"The token “{token}” is revoked.")
        return redirect("api-tokens")
    if request.method == "POST":
        if user.is_staff:
            raise PermissionDenied
        form = TokenForm(request.POST)
        secret = form.issue(user)
    context: dict[str, Any] = {"form": form, "secret": secret, "site": settings.SITE_URL}
    context["tokens"] = list(user.api_tokens.all())
    return render(request, "proposals/records/api_tokens.html", context)


@page_with_form
@never_cache
def calendar_feed(request: HttpRequest) -> HttpResponse:
    user = person(request)
    keys = FeedKey.objects.filter(user=user)
    context: dict[str, Any] = {}
    if "revoke" in request.POST:
        keys.delete()
        messages.success(request, "Your calendar feed is off. Its address no longer works.")
        return redirect("calendar-feed")
    if request.method == "POST":
        secret = _replace_feed_key(user, request.POST.get("seen", ""))
        if secret is None:
            messages.info(request, "That form had already been sent, so nothing more was done.")
            return redirect("calendar-feed")
        context["address"] = settings.SITE_URL + reverse("calendar-file", args=[secret])
    deadlines = deadlines_for(user)
    context |= {"key": keys.first(), "deadlines": deadlines[:MOST_PREVIEWED]}
    context["more"] = len(deadlines[MOST_PREVIEWED:])
    return render(request, "proposals/records/calendar_feed.html", context)


@transaction.atomic
def _replace_feed_key(user: User, seen: str) -> str | None:
    """Reloading the page must not replace the address that was just put in a calendar."""
    User.objects.select_for_update().get(pk=user.pk)
    key = FeedKey.objects.filter(user=user).first()
    if key:
        if str(key.pk) != seen:
            return None
        key.delete()
    return FeedKey.issue(user)


@login_not_required
@require_safe
@never_cache
def calendar_file(request: HttpRequest, secret: str) -> HttpResponse:
    key = FeedKey.find(secret)
    if key is None:
        raise Http404
    return HttpResponse(calendar_for(key.user, timezone.now()), "text/calendar; charset=utf-8")
