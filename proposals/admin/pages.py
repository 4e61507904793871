"""What the admin's own pages share."""

from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest
from django.template.response import TemplateResponse

from proposals.access import cases_for
from proposals.models import Case
from proposals.pages.acting import person


def page(request: HttpRequest, name: str, *, status: int = 200, **context: Any) -> TemplateResponse:
    request.current_app = admin.site.name
    context = {"subtitle": None, **context}
    return TemplateResponse(request, f"admin/proposals/{name}.html", context, status=status)


def find_case(request: HttpRequest, pk: str | int) -> Case:
    related = ("operator", "assignee", "step", "tovr__version")
    try:
        return cases_for(person(request)).select_related(*related).get(pk=pk)
    except (Case.DoesNotExist, ValueError):
        raise Http404 from None
