"""Read-only lists of the catalogue in use. Each is ordered and searched by its own index."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest
from django.utils.functional import cached_property
from django.utils.html import format_html

from calculations.display import minutes
from catalogue import bulk
from catalogue.imports import summary_rows
from catalogue.models import (
    AgreedSrt,
    Edition,
    Location,
    NetworkLink,
    TimingLink,
    TimingLoad,
    Traffic,
)
from catalogue.models.rows import KEY_FIELDS, DatedSrt


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    actions = None
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False


class RowAdmin(ReadOnlyAdmin):
    list_display_links = None
    sortable_by = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return self.model.objects.current().order_by(*self.get_ordering(request))

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        return ["edition_id", *bulk.key_columns(self.model)]


class LinkAdmin(RowAdmin):
    search_fields = ["origin"]
    search_help_text = "Enter the TIPLOC that a link is from, or two TIPLOCs: from and to."

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        tiplocs = search_term.upper().replace("\0", "").replace(" TO ", " ").split()
        return queryset.filter(Q(*zip(("origin", "destination"), tiplocs, strict=False))), False


@admin.display(description="SRT (minutes)")
def srt(row: DatedSrt) -> str:
    return minutes(row.seconds)


@admin.register(Location)
class LocationAdmin(RowAdmin):
    list_display = ["tiploc", "name", "stanox", "timing_point_type", "easting", "northing"]
    search_fields = ["^tiploc", "name", "=stanox"]


@admin.register(TimingLoad)
class TimingLoadAdmin(RowAdmin):
    list_display = ["label", "description", "power", "load", "limiting_speed"]
    search_fields = ["label", "description"]


@admin.register(NetworkLink)
class NetworkLinkAdmin(LinkAdmin):
    list_display = ["origin", "destination", "line", "metres", "start", "end"]


class CountedAtImport(Paginator[Any]):
    """Counting a million rows would take longer than all the rest of the page."""

    @cached_property
    def count(self) -> int:
        edition = Edition.objects.current().values_list("summary", flat=True).first()
        return edition.get("timing_links", 0) if edition else 0


@admin.register(TimingLink)
class TimingLinkAdmin(LinkAdmin):
    list_display = [*KEY_FIELDS, srt, "start", "end"]

    def get_paginator(
        self, request: HttpRequest, queryset: QuerySet[Any], *args: Any, **kwargs: Any
    ) -> Paginator[Any]:
        is_whole = all(name == "p" or not value for name, value in request.GET.items())
        return (CountedAtImport if is_whole else Paginator)(queryset, *args, **kwargs)


@admin.register(Traffic)
class TrafficAdmin(LinkAdmin):
    list_display = ["origin", "destination", "operator", "trains"]


@admin.register(AgreedSrt)
class AgreedSrtAdmin(ReadOnlyAdmin):
    list_display = [*KEY_FIELDS, srt, "start", "end", "proposal", "superseded_at"]
    list_display_links = None
    search_fields = ["=origin", "=destination", "=timing_load", "=reference"]
    ordering = ["-pk"]

    def proposal(self, row: AgreedSrt) -> str:
        return format_html('<a href="/proposals/{0}/">{0}</a>', row.reference)


@admin.register(Edition)
class EditionAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "state", "source", "changed_at", "holds"]
    list_display_links = None
    exclude = ["fit"]
    ordering = ["-pk"]

    def holds(self, edition: Edition) -> str:
        return "; ".join(": ".join(row) for row in summary_rows(edition.summary))
