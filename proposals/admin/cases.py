"""The list of cases, and the addresses of everything that belongs to one."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.html import format_html

from proposals import wording
from proposals.access import cases_for
from proposals.admin import case_filters, downloads
from proposals.admin.assigning import assign_all
from proposals.admin.case_page import case_page
from proposals.admin.doing import do
from proposals.admin.forms.casework import AssigneeField
from proposals.admin.lists import ListAdmin
from proposals.admin.pages import find_case
from proposals.admin.report import report
from proposals.admin.turns import turn_of
from proposals.models import Case
from proposals.pages.acting import person

SHOWN_WITH = ("operator", "assignee", "step")


@admin.register(Case)
class CaseAdmin(ListAdmin):
    list_display = ["case", "about", "operator_name", "option", "turn", "due", "planner"]
    list_display_links = None
    list_filter = case_filters.FILTERS
    list_per_page = 25
    list_select_related = SHOWN_WITH
    ordering = ["-pk"]
    search_fields = ["title"]
    search_help_text = "A reference, a forum's number, or words of the train, place or operator."
    actions = ["assign"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Case]:
        return cases_for(person(request)).exclude(status=Case.Status.DISCARDED)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Case], search_term: str
    ) -> tuple[QuerySet[Case], bool]:
        return case_filters.search(queryset, search_term).defer("step__working", "shortened"), False

    @admin.display(ordering="pk")
    def case(self, case: Case) -> str:
        return format_html('<a href="{}">{}</a>', case.admin_url, case)

    @admin.display(ordering="title")
    def about(self, case: Case) -> str:
        return case.title

    @admin.display(description="operator", ordering="operator__name")
    def operator_name(self, case: Case) -> str:
        return str(case.operator or "Network Rail")

    @admin.display(ordering="procedure")
    def option(self, case: Case) -> str:
        return f"{case.get_procedure_display()}{', expedited' if case.is_urgent else ''}"

    @admin.display(description="step and whose turn")
    def turn(self, case: Case) -> str:
        turn = turn_of(case, timezone.now())
        return format_html('{}<span class="under">{}</span>', turn.step, turn.who)

    @admin.display(description="by when", ordering="step__due_at")
    def due(self, case: Case) -> str:
        turn = turn_of(case, timezone.now())
        if not turn.flag:
            return turn.by
        return format_html('{} <b class="tag {}">{}</b>', turn.by, turn.flag.lower(), turn.flag)

    @admin.display(ordering="assignee__name")
    def planner(self, case: Case) -> str:
        return str(case.assignee or "")

    @admin.action(description="Assign the ticked cases")
    def assign(self, request: HttpRequest, cases: QuerySet[Case]) -> None:
        assign_all(request, cases)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        assignees = AssigneeField(person(request)).choices
        return super().changelist_view(request, {"assignees": assignees})

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied("A case changes only through its actions.")
        return case_page(request, find_case(request, object_id))

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        return redirect(f"{find_case(request, object_id).admin_url}#history")

    def export(self, request: HttpRequest, kind: str) -> HttpResponse:
        try:
            found = self.get_changelist_instance(request)
        except IncorrectLookupParameters:
            raise Http404 from None
        if kind == "xlsx" and found.result_count > downloads.MOST_XLSX_ROWS:
            most = wording.count(downloads.MOST_XLSX_ROWS, "case")
            messages.error(request, f"An xlsx holds up to {most}. Filter the list, or choose CSV.")
            return redirect(
                f"{reverse('admin:proposals_case_changelist')}?{request.GET.urlencode()}"
            )
        return downloads.cases_sheet(kind, found.queryset)

    def get_urls(self) -> list[URLPattern]:
        views: list[tuple[str, str, Any]] = [
            ("export.<slug:kind>", "export", self.export),
            ("report/", "report", report),
            ("<int:pk>/do/<slug:key>/", "do", do),
            ("<int:pk>/proposed.<slug:kind>", "proposed", downloads.proposed_sheet),
            ("<int:pk>/tlk.txt", "tlk", downloads.tlk_file),
        ]
        staff_only = self.admin_site.admin_view
        own = [
            path(at, staff_only(view), name=f"proposals_case_{name}") for at, name, view in views
        ]
        return [*own, *super().get_urls()]
