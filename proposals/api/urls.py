from collections.abc import Callable
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path, re_path
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from django.views.generic import RedirectView
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.parser import Parser
from pydantic_core import from_json

from catalogue.readers.files import UPLOAD_BYTES
from proposals.api.auth import Token
from proposals.api.errors import Failure, error_response, too_large
from proposals.api.routes import cases, checks, drafting, proposals, register


class StrictJson(Parser):
    """Python's own reader lets through NaN and lone surrogates, which cannot be stored."""

    def parse_body(self, request: HttpRequest) -> Any:
        return from_json(request.body, allow_inf_nan=False)


api = NinjaAPI(
    title="SRT Desk API",
    version="1",
    description="Check a train, submit a TOVR, propose values, respond and follow a case.",
    urls_namespace="api",
    auth=Token(),
    parser=StrictJson(),
    docs_url=None,
)
for routes in (checks, drafting, cases, proposals, register):
    api.add_router("", routes.calls)
for kind in (Exception, Http404, HttpError, ValidationError):
    api.add_exception_handler(kind, error_response)


def _as_call(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """A token stands in for signing in, and what ninja refuses itself gets the usual shape."""

    @login_not_required
    @csrf_exempt
    @never_cache
    def call(request: HttpRequest, **arguments: Any) -> HttpResponse:
        # Django sets no limit on an uploaded file, and would spool all of it first.
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and float(length) > UPLOAD_BYTES + 2**16:
            return error_response(request, too_large(UPLOAD_BYTES))
        response = view(request, **arguments)
        if response.status_code != 405:
            return response
        message = f"This address takes {response['Allow']}."
        return error_response(
            request, Failure(405, "wrong_method", message, allow=response["Allow"])
        )

    return call


def _no_such_call(request: HttpRequest) -> HttpResponse:
    message = "There is no such call. They are listed at /api/v1/docs, and none ends in a slash."
    return error_response(request, Failure(404, "not_found", message))


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "proposals/api/docs.html")


_calls = api.urls
for _call in _calls[0]:
    assert isinstance(_call, URLPattern)
    _call.callback = _as_call(_call.callback)

urlpatterns = [
    path("", login_not_required(RedirectView.as_view(pattern_name="api-docs"))),
    path("docs", docs, name="api-docs"),
    path("", _calls),
    re_path("", _as_call(_no_such_call)),
]
