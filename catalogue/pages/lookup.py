"""Looking up a link's SRTs, and the JSON behind the location and line boxes of other forms."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.srts import LINK_TYPES
from catalogue import queries
from catalogue.loads import Loads
from catalogue.models import Edition, Location, NetworkLink
from catalogue.pages.fields import DayField, LocationField
from catalogue.timelines import Srt
from catalogue.traffic import operators_on


class LookUpForm(forms.Form):
    origin = LocationField(
        label="From", error_messages={"required": "Enter where the link starts."}
    )
    destination = LocationField(label="To (optional)", required=False)
    timing_load = forms.CharField(label="Timing load (optional)", required=False)
    on = DayField(label="On (today if blank)", required=False)


class LoadRow(NamedTuple):
    timing_load: str
    description: str
    srts: list[Srt | None]  # one for each of LINK_TYPES


@require_safe
def look_up(request: HttpRequest) -> HttpResponse:
    form = LookUpForm(request.GET if "origin" in request.GET else None)
    context = {"form": form, "edition": Edition.objects.current().defer("fit").first()}
    if form.is_valid():
        origin, destination = form.cleaned_data["origin"], form.cleaned_data["destination"]
        day = form.cleaned_data["on"] or timezone.localdate()
        context |= {"origin": origin, "destination": destination}
        if destination:
            context |= _link(origin, destination, day, form.cleaned_data["timing_load"])
        if not context.get("links"):
            context |= _onward(origin)
    return render(request, "catalogue/look_up.html", context)


def _link(origin: Location, destination: Location, day: date, load: str) -> dict[str, Any]:
    pair = (origin.tiploc, destination.tiploc)
    descriptions = Loads().descriptions
    srts = [
        srt
        for key, periods in sorted(queries.timelines_on_links([pair]).items())
        if load.casefold()
        in f"{key.timing_load} {descriptions.get(key.timing_load, '')}".casefold()
        for srt in periods
    ]

    def is_in_grid(srt: Srt) -> bool:
        return srt.covers(day) and (srt.key.entry, srt.key.exit) in LINK_TYPES

    return {
        "day": day,
        "links": queries.links_between([pair]).get(pair, []),
        "link_types": LINK_TYPES,
        "grids": _grids(filter(is_in_grid, srts), descriptions),
        "others": [srt for srt in srts if not is_in_grid(srt)],
        "operators": operators_on([pair])[pair].items(),
    }


def _grids(srts: Iterable[Srt], descriptions: dict[str, str]) -> list[tuple[str, list[LoadRow]]]:
    """For each line, a row for each load."""
    lines: dict[str, dict[str, LoadRow]] = defaultdict(dict)
    for srt in srts:
        label = srt.key.timing_load
        empty = LoadRow(label, descriptions.get(label, ""), [None] * len(LINK_TYPES))
        row = lines[srt.key.line].setdefault(label, empty)
        row.srts[LINK_TYPES.index((srt.key.entry, srt.key.exit))] = srt
    return [(line, list(rows.values())) for line, rows in lines.items()]


def _onward(origin: Location) -> dict[str, Any]:
    links = NetworkLink.objects.current().filter(origin=origin.tiploc)
    tiplocs = set(links.exclude(line__iexact=NetworkLink.BUS).values_list("destination", flat=True))
    names = queries.location_names(tiplocs)
    return {"onward": sorted((names.get(tiploc, tiploc), tiploc) for tiploc in tiplocs)}


@require_safe
def locations(request: HttpRequest) -> JsonResponse:
    found = queries.search_locations(request.GET.get("q", ""))
    return JsonResponse({"locations": [{"tiploc": one.tiploc, "name": one.name} for one in found]})


@require_safe
def lines(request: HttpRequest) -> JsonResponse:
    origin, destination = (request.GET.get(end, "").strip().upper() for end in ("from", "to"))
    pair = (origin, destination)
    return JsonResponse({"lines": queries.lines_between([pair]).get(pair, ())})
