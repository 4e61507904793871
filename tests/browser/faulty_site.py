"""The site, and beside it pages that are wrong on purpose."""

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.urls import path

from tpr_site import urls

FAULTS = {
    "none": "<p>Nothing is wrong.</p>",
    "inline-style": '<p style="color: black">Styled</p>',
    "missing-file": '<img src="/static/nothing.png" alt="Nothing">',
    "script-error": '<script src="/faulty.js"></script>',
    "unlabelled": "<input>",
    "faint": '<font color="#eeeeee">Faint words</font>',
    "wide": f"<p>{'wide' * 20}</p>",
}


def page(request, slug):
    head = '<title>Faulty</title><link rel="icon" href="/static/tpr_site/icon.svg">'
    return HttpResponse(f'<!doctype html><html lang="en">{head}<main>{FAULTS[slug]}</main>')


def script(request):
    return HttpResponse("noSuchFunction();", content_type="text/javascript")


def error(request, status):
    raise BadRequest if status == 400 else RuntimeError("On purpose")


urlpatterns = [
    path("faulty/<slug:slug>/", login_not_required(page), name="faulty"),
    path("faulty.js", login_not_required(script)),
    path("error/<int:status>/", login_not_required(error), name="error"),
    *urls.urlpatterns,
]
