"""The register of agreed values, and each rule's history."""

from collections.abc import Sequence
from datetime import date

from django import forms
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.pages.downloads import sheet_download
from catalogue.pages.fields import DayField
from catalogue.queries import from_to, location_names
from proposals.models import AgreedValue
from proposals.register_view import find_agreed, rule_history, standing_on
from proposals.value_kinds import ValueKind

PAGE_ROWS = 50
HEADINGS = (
    *("Kind", "Rule", "Place", "To", "Restrictive aspect rule", "Minutes", "Seconds"),
    *("Starts", "Ends", "Standing", "Proposal"),
)


class RegisterFilter(forms.Form):
    search = forms.CharField(label="Place, load or proposal", required=False, max_length=200)
    kind = forms.ChoiceField(choices=[("", "All"), *ValueKind.choices], required=False)
    on = DayField(label="In force on", required=False)
    past = forms.BooleanField(label="Include past values", required=False)
    restrictive = forms.BooleanField(label="Only restrictive aspect rules", required=False)

    def entries(self, today: date) -> QuerySet[AgreedValue]:
        if not self.is_valid():
            return AgreedValue.objects.none()
        chosen = self.cleaned_data
        return find_agreed(
            chosen["on"] or (None if chosen["past"] else today),
            until=chosen["on"],
            search=chosen["search"],
            kind=chosen["kind"],
            only_restrictive=chosen["restrictive"],
        )


@require_safe
def register(request: HttpRequest) -> HttpResponse:
    form, today = RegisterFilter(request.GET), timezone.localdate()
    entries = form.entries(today)
    if form.is_valid() and (kind := request.GET.get("format")):
        cells = (_cells(entry, today) for entry in entries.iterator())
        return sheet_download(kind, "Agreed values", HEADINGS, cells)
    page = Paginator(entries, PAGE_ROWS).get_page(request.GET.get("page"))
    context = {"form": form, "page": page, "rows": _rows(list(page), today)}
    return render(request, "proposals/reading/register.html", context)


@require_safe
def rule(request: HttpRequest, pk: int) -> HttpResponse:
    rows = _rows(rule_history(pk), timezone.localdate())
    if not rows:
        raise Http404
    latest, where, _ = rows[0]
    context = {"rows": rows, "latest": latest, "where": where}
    return render(request, "proposals/reading/rule.html", context)


def _rows(entries: Sequence[AgreedValue], today: date) -> list[tuple[AgreedValue, str, str]]:
    names = location_names({place for e in entries for place in (e.place, e.to_place) if place})
    return [
        (
            entry,
            from_to((entry.place, entry.to_place), names),
            standing_on(entry, today),
        )
        for entry in entries
    ]


def _cells(entry: AgreedValue, today: date) -> tuple[object, ...]:
    return (
        *(entry.get_kind_display(), entry.subject, entry.place, entry.to_place),
        *(entry.restrictive_aspect, entry.seconds / 60, entry.seconds),
        *(entry.starts_on, entry.ends_on, standing_on(entry, today)),
        entry.reference,  # type: ignore[attr-defined]
    )
