"""Every audit event, newest first."""

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join

from proposals import wording
from proposals.admin.case_filters import Filter, Options
from proposals.admin.lists import ListAdmin, case_link, of_case_or_person
from proposals.models import AuditEvent

Audience = AuditEvent.Audience


class AboutFilter(Filter):
    title, parameter_name = "what it concerns", "about"

    def options(self, request: HttpRequest) -> Options:
        return {
            "site": ("Holidays, periods and the outbox", Q(case=None)),
            "system": ("What SRT Desk did by itself", Q(actor=None)),
        }


@admin.register(AuditEvent)
class AuditAdmin(ListAdmin):
    list_display = ["when", case_link, "who", "what", "changed"]
    list_display_links = None
    list_filter = [AboutFilter]
    ordering = ["-pk"]
    sortable_by = ()
    search_fields = ["summary"]
    search_help_text = "A case's reference, or part of a person's name or address."
    fields = ["when", "case", "who", "what", "changed"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[AuditEvent]:
        # Work on a draft is its author's own.
        events = AuditEvent.objects.exclude(audience=Audience.DRAFT)
        return events.select_related("case", "actor")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[AuditEvent], search_term: str
    ) -> tuple[QuerySet[AuditEvent], bool]:
        return queryset.filter(of_case_or_person(search_term, "actor")), False

    def when(self, event: AuditEvent) -> str:
        at, recorded = wording.when(event.at), wording.when(event.recorded_at)
        later = f"Recorded at {recorded}" if recorded != at else ""
        return format_html('{}<span class="under">{}</span>', at, later)

    def who(self, event: AuditEvent) -> str:
        return str(event.actor or "SRT Desk")

    def what(self, event: AuditEvent) -> str:
        reason = wording.one_line(event.reason, 300)
        return format_html('{}<span class="under">{}</span>', event.summary, reason)

    def changed(self, event: AuditEvent) -> str:
        changes = ((c["what"], c["from"] or "none", c["to"] or "none") for c in event.changes)
        return format_html_join("", '<span class="under">{}: {} → {}</span>', changes)
