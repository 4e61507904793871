"""The agreed SRTs, listed and exported under the same filters."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.pages.downloads import download
from calculations.sheets.writing import CONTENT_TYPES, write_sheet
from catalogue.agreed import each_difference, tlk_rows
from catalogue.models import AgreedSrt
from catalogue.pages.fields import DayField, LocationField
from catalogue.queries import from_to, location_names

PAGE_ROWS = 50
HEADINGS = (
    *("From", "To", "Line", "Timing load", "Entry", "Exit", "SRT (minutes)"),
    *("Starts", "Ends", "Proposal", "Agreed", "Imported BPLAN"),
)


class FilterForm(forms.Form):
    location = LocationField(label="From or to", required=False)
    timing_load = forms.CharField(label="Timing load", required=False)
    reference = forms.CharField(label="Proposal", required=False)
    on = DayField(label="In force on", required=False)
    since = DayField(label="Agreed since", required=False)
    bplan = forms.ChoiceField(
        label="Imported BPLAN",
        choices=[("", "Any"), ("differs", "Lacks it, or holds it differently")],
        required=False,
    )

    def rows(self) -> QuerySet[AgreedSrt] | list[AgreedSrt]:
        if not self.is_valid():
            return []
        chosen = self.cleaned_data
        rows = AgreedSrt.objects.standing().order_by("-pk")
        if location := chosen["location"]:
            rows = rows.filter(Q(origin=location.tiploc) | Q(destination=location.tiploc))
        if chosen["timing_load"]:
            rows = rows.filter(timing_load__icontains=chosen["timing_load"])
        if chosen["reference"]:
            rows = rows.filter(reference__icontains=chosen["reference"])
        if chosen["on"]:
            rows = rows.filter(start__lte=chosen["on"]).exclude(end__lt=chosen["on"])
        if chosen["since"]:
            rows = rows.filter(agreed_at__date__gte=chosen["since"])
        return [found.agreed for found in each_difference(rows)] if chosen["bplan"] else rows


@require_safe
def agreed_srts(request: HttpRequest) -> HttpResponse:
    form = FilterForm(request.GET)
    rows = form.rows()
    kind = request.GET.get("format", "")
    if form.is_valid() and kind in ("tlk", *CONTENT_TYPES):
        return _download(kind, list(rows))
    page = Paginator(rows, PAGE_ROWS).get_page(request.GET.get("page"))
    shown = list(page)
    names = location_names(tiploc for row in shown for tiploc in (row.origin, row.destination))
    links = [from_to((row.origin, row.destination), names) for row in shown]
    context = {
        "form": form,
        "is_filtered": form.has_changed(),
        "page": page,
        "rows": list(zip(shown, links, _in_bplan(shown), strict=True)),
    }
    return render(request, "catalogue/agreed.html", context)


def _in_bplan(rows: Sequence[AgreedSrt]) -> list[str]:
    """What the imported extract says of each row."""
    says = {found.agreed.pk: found.in_bplan for found in each_difference(rows)}
    return [says.get(row.pk, "The same") for row in rows]


def _download(kind: str, rows: list[AgreedSrt]) -> HttpResponse:
    name = f"agreed-srts-{timezone.localdate()}"
    if kind == "tlk":
        content = tlk_rows(rows).encode("cp1252", "replace")
        return download(f"{name}.pif", content, "text/plain; charset=windows-1252")
    content = write_sheet(kind, HEADINGS, map(_cells, rows, _in_bplan(rows)), title="Agreed SRTs")
    return download(f"{name}.{kind}", content, CONTENT_TYPES[kind])


def _cells(row: AgreedSrt, in_bplan: str) -> tuple[Any, ...]:
    return (
        *(row.origin, row.destination, row.line, row.timing_load, row.entry, row.exit),
        *(row.seconds / 60, row.start, row.end, row.reference),
        *(timezone.localdate(row.agreed_at), in_bplan),
    )
