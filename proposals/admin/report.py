"""The managers' report, as a page with charts and as a CSV."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from calculations.pages.downloads import sheet_download
from calculations.working_days import london_date
from proposals import wording
from proposals.admin.charts import charts, percent
from proposals.admin.pages import page
from proposals.deadlines import working_calendar
from proposals.pages.acting import person
from proposals.pages.fields import PlanningDayField
from proposals.timekeeping import Timekeeping, total

USUAL_SPAN = timedelta(days=90)
HEADINGS = (
    *("First day", "Last day", "Measure", "Group", "Number", "Of which met", "Per cent"),
    *("Median working days", "Mean working days", "Most working days"),
)


class SpanForm(forms.Form):
    first = PlanningDayField(label="From", error_messages={"required": "Enter the first day."})
    last = PlanningDayField(label="To", error_messages={"required": "Enter the last day."})

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The last day cannot be before the first.")


def _rows(figures: Timekeeping) -> Iterator[tuple[object, ...]]:
    for chart in charts(figures):
        for bar in chart.bars:
            yield (figures.first, figures.last, chart.title, bar.label, *bar.figures)


def _headlines(figures: Timekeeping) -> Iterator[tuple[str, str, str]]:
    for shares, what, noun in (
        (figures.steps.on_time, "Finished on time", "step"),
        (figures.first_time_passes, "Passed QA first time", "case"),
        (figures.responses, "Consultations answered", "request"),
    ):
        share = total(shares)
        yield percent(share), what, f"{share.part:,} of {wording.count(share.whole, noun)}"


def report(request: HttpRequest) -> HttpResponse:
    if not person(request).is_manager:
        raise PermissionDenied("The report is for managers.")
    today = london_date(timezone.now())
    usual = {"first": today - USUAL_SPAN, "last": today}
    form = SpanForm({name: request.GET.get(name, day) for name, day in usual.items()})
    context: dict[str, Any] = {}
    if form.is_valid():
        figures = Timekeeping(**form.cleaned_data, calendar=working_calendar())
        if "csv" in request.GET:
            name = f"Report {figures.first} to {figures.last}"
            return sheet_download("csv", name, HEADINGS, _rows(figures))
        context = {"charts": charts(figures), "headlines": list(_headlines(figures))}
    return page(request, "report", title="Report", form=form, **context)
