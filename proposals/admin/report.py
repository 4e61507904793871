"""The managers' report, as a page with charts and as a CSV."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from calculations.display import number
from calculations.pages.sheet_fields import sheet_download
from calculations.working_days import london_date
from proposals import wording
from proposals.admin.dates import DayField
from proposals.admin.pages import page
from proposals.deadlines import working_calendar
from proposals.pages.acting import person
from proposals.timekeeping import Share, Timekeeping, Times, total

USUAL_SPAN = timedelta(days=90)
ROW_HEIGHT = 44
HEADINGS = (
    *("First day", "Last day", "Measure", "Group", "Number", "Of which met", "Per cent"),
    *("Median working days", "Mean working days", "Most working days"),
)


class SpanForm(forms.Form):
    first = DayField(label="From", error_messages={"required": "Enter the first day."})
    last = DayField(label="To", error_messages={"required": "Enter the last day."})

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The last day cannot be before the first.")


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    text: str
    width: str  # as a percentage, so that the chart fits any screen and its words keep their size
    top: int
    figures: tuple[float | None, ...]  # under HEADINGS, from Number on


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    note: str
    bars: list[Bar]
    met: str = ""  # for shares: the heading of the number that met the measure

    @property
    def height(self) -> int:
        return len(self.bars) * ROW_HEIGHT


def percent(share: Share) -> str:
    """Only all is 100%, and only none is 0%."""
    if share.percent is None:
        return "–"
    whole = round(share.percent)
    return f"{min(max(whole, 1), 99) if 0 < share.part < share.whole else whole}%"


def share_chart(title: str, note: str, met: str, shares: Mapping[str, Share]) -> Chart:
    bars = [
        Bar(
            label,
            f"{percent(share)} of {share.whole:,}",
            f"{share.percent:.1f}%",
            index * ROW_HEIGHT,
            (share.whole, share.part, round(share.percent or 0, 1), None, None, None),
        )
        for index, (label, share) in enumerate(shares.items())
    ]
    return Chart(title, note, bars, met)


def time_chart(title: str, note: str, groups: Mapping[str, Times]) -> Chart:
    scale = max([1, *(times.median for times in groups.values())])
    bars = [
        Bar(
            label,
            f"{number(times.median)} day{'' if times.median == 1 else 's'}",
            f"{100 * times.median / scale:.1f}%",
            index * ROW_HEIGHT,
            (times.count, None, None, times.median, round(times.mean, 1), times.longest),
        )
        for index, (label, times) in enumerate(groups.items())
    ]
    return Chart(title, note, bars)


def charts(figures: Timekeeping) -> list[Chart]:
    steps = figures.steps
    return [
        share_chart(
            "On time, by step",
            "Network Rail's steps that had a deadline. One that was stopped is left out.",
            "On time",
            {task.label: share for task, share in steps.on_time.items()},
        ),
        share_chart(
            "On time, by month",
            "The same steps, by the month in which they were finished.",
            "On time",
            {f"{month:%B %Y}": share for month, share in steps.on_time_by_month.items()},
        ),
        time_chart(
            "Time taken, by option",
            "Median working days from receipt to closing, under the option that a case ended in.",
            {option.label: times for option, times in figures.cases.items()},
        ),
        share_chart(
            "First-time QA passes",
            "Each case's first quality assurance, by the operator that proposed.",
            "Passed",
            figures.first_time_passes,
        ),
        time_chart(
            "Time taken, by step",
            "Median working days. A step finished on the day that it began took 0.",
            {f"{option.label}: {task.label}": t for (option, task), t in steps.times.items()},
        ),
        share_chart(
            "Response rates",
            "Consultations that closed, by the operator asked. Silence is not a response.",
            "Answered",
            figures.responses,
        ),
    ]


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
