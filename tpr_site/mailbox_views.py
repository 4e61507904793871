"""The demo's mailbox. It shows everyone's email to anyone, so elsewhere it answers 404."""

from csp.decorators import csp_replace
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.clickjacking import xframe_options_sameorigin

from tpr_site import mailbox


def _letters() -> list[mailbox.Letter]:
    if not settings.DEMO:
        raise Http404
    return mailbox.letters()


def _letter(letter_id: str) -> mailbox.Letter:
    for letter in _letters():
        if letter.id == letter_id:
            return letter
    raise Http404


@login_not_required
def inbox(request: HttpRequest) -> HttpResponse:
    letters = _letters()
    if search := request.GET.get("q", "").strip():
        letters = [
            each for each in letters if search.lower() in f"{each.to} {each.subject}".lower()
        ]
    page = Paginator(letters, 30).get_page(request.GET.get("page"))
    return render(request, "tpr_site/mailbox.html", {"page": page, "search": search})


@login_not_required
def message(request: HttpRequest, letter_id: str) -> HttpResponse:
    return render(request, "tpr_site/mailbox_message.html", {"letter": _letter(letter_id)})


@login_not_required
@xframe_options_sameorigin
@csp_replace(  # type: ignore[arg-type]  # Its hints allow a view no arguments.
    {"script-src": ["'none'"], "style-src": ["'unsafe-inline'"], "frame-ancestors": ["'self'"]}
)
def message_html(request: HttpRequest, letter_id: str) -> HttpResponse:
    """Email is styled inline, so it gets a frame with its own policy. Links leave the frame."""
    return HttpResponse(_letter(letter_id).html + '<base target="_top">')
