"""An operator's front page: what needs it, then its cases or its consultations."""

from datetime import datetime
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.pages.downloads import sheet_download
from proposals import worklists
from proposals.deadlines import working_calendar
from proposals.models import Case, Consultee
from proposals.pages.acting import person
from proposals.procedures import Procedure

PAGE_ROWS = 25
CASE_HEADINGS = (
    *("Reference", "Title", "Kind", "Procedure", "Received", "Status"),
    *("Step", "Whose turn", "Due", "Closed", "Outcome"),
)
CONSULTATION_HEADINGS = ("Proposal", "Title", "Opened", "Closes", "Status", "Our response")


def _states(states: dict[str, Any]) -> forms.ChoiceField:
    choices = [("", "All"), *((key, label) for key, (label, _) in states.items())]
    return forms.ChoiceField(label="Show", choices=choices, required=False)


class ConsultationFilter(forms.Form):
    search = forms.CharField(label="Reference or place", required=False, max_length=200)
    state = _states(worklists.CONSULTATION_STATES)


class CaseFilter(forms.Form):
    search = forms.CharField(label="Reference, train or place", required=False, max_length=200)
    state = _states(worklists.CASE_STATES)
    procedure = forms.ChoiceField(choices=[("", "All"), *Procedure.choices], required=False)


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user, now = person(request), timezone.now()
    if user.is_staff:
        return redirect("admin:index")
    of_cases = request.GET.get("list") != "consultations"
    form = (CaseFilter if of_cases else ConsultationFilter)(request.GET)
    find: Any = worklists.find_cases if of_cases else worklists.find_consultations
    rows: Any = find(user, **form.cleaned_data) if form.is_valid() else []
    if form.is_valid() and (kind := request.GET.get("format")):
        if of_cases:
            return sheet_download(kind, "Cases", CASE_HEADINGS, map(_case_cells, rows.iterator()))
        cells = map(_consultation_cells, rows.iterator())
        return sheet_download(kind, "Consultations", CONSULTATION_HEADINGS, cells)
    context: dict[str, Any] = {
        "form": form,
        "of_cases": of_cases,
        "page": Paginator(rows, PAGE_ROWS).get_page(request.GET.get("page")),
        "now": now,
        "most_shown": worklists.MOST_SHOWN,
    }
    # Someone who is searching or paging wants the list, and on a phone it would be far down.
    if not request.GET:
        context["needs"] = worklists.needs(user, now, working_calendar())
    return render(request, "proposals/reading/home.html", context)


def _local(moment: datetime | None) -> datetime | None:
    return moment and timezone.localtime(moment)


def _case_cells(case: Case) -> tuple[object, ...]:
    step = case.step
    turn = (str(step), step.get_party_display(), _local(step.due_at)) if step else (None,) * 3
    return (
        *(case.reference, case.title, case.get_kind_display(), case.get_procedure_display()),
        *(_local(case.received_at), case.get_status_display(), *turn),
        *(_local(case.closed_at), case.outcome),
    )


def _consultation_cells(asked: Consultee) -> tuple[object, ...]:
    proposal, step = asked.consultation.proposal, asked.consultation.step
    return (
        *(proposal.reference, proposal.title, _local(step.started_at)),
        *(_local(step.finished_at or step.due_at), proposal.get_state_display()),
        str(asked.response or asked.get_status_display()),
    )
