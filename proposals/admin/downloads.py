"""The list of cases as a sheet, and one case's values as files."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone

from calculations.pages.downloads import download, sheet_download
from calculations.srts import ProposedSrt
from calculations.working_days import LONDON, london_date
from catalogue.readers.srt_sheet import TEMPLATE_HEADINGS, template_rows
from proposals.admin.pages import find_case
from proposals.entries import bplan_rows, entries_for
from proposals.models import Case
from proposals.procedures import Party, Procedure, Task

# Writing xlsx is slow, and CSV has no limit.
MOST_XLSX_ROWS = 10_000

COLUMNS = {
    "reference": "Reference",
    "title": "Title",
    "operator__name": "Operator",
    "procedure": "Option",
    "is_urgent": "Expedited",
    "status": "Status",
    "step__task": "Step",
    "step__party": "Whose turn",
    "step__due_at": "Due",
    "assignee__name": "Planner",
    "received_at": "Received",
    "closed_at": "Closed",
    "outcome": "Outcome",
}
WORDS = {
    "procedure": dict(Procedure.choices),
    "status": dict(Case.Status.choices),
    "step__task": dict(Task.choices),
    "step__party": dict(Party.choices),
}


def cases_sheet(kind: str, cases: QuerySet[Case]) -> HttpResponse:
    return sheet_download(kind, "Cases", list(COLUMNS.values()), _rows(cases))


def _rows(cases: QuerySet[Case]) -> Iterator[list[object]]:
    for row in cases.values_list(*COLUMNS).iterator():
        yield [_cell(column, value) for column, value in zip(COLUMNS, row, strict=True)]


def _cell(column: str, value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(LONDON)
    return WORDS[column].get(str(value)) if column in WORDS else value


def proposed_sheet(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    """The proposed SRTs with no notes, for writing an operator's own values over."""
    proposal = find_case(request, pk).proposal
    if proposal is None:
        raise Http404
    values = [row.value for row in proposal.values.filter(is_needed=True) if row.value.key]
    srts: list[ProposedSrt] = [replace(v.as_srt(), note="", override_reason="") for v in values]
    return sheet_download(kind, f"{proposal} SRTs", TEMPLATE_HEADINGS, template_rows(srts))


def tlk_file(request: HttpRequest, pk: int) -> HttpResponse:
    case = find_case(request, pk)
    if case.task != Task.ENTER:
        raise Http404
    rows = bplan_rows(case, entries_for(case, london_date(timezone.now())))
    return download(f"{case.proposal}-tlk.txt", rows)
