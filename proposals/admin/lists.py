"""What the admin's lists share."""

import re
from typing import Any

from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.core.exceptions import BadRequest
from django.db.models import Model, Q
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString

from catalogue.admin.lists import ReadOnlyAdmin
from participants.models import User
from proposals.admin.case_filters import REFERENCE, search
from proposals.models import AuditEvent, Case, Message

ID = re.compile("[0-9]{1,18}")


class ListAdmin(ReadOnlyAdmin):
    """A stock list that nobody can edit, narrowed only by its own filters."""

    actions: Any = None
    list_per_page = 50
    empty_value_display = ""

    class Media:
        css = {"all": ["proposals/admin.css"]}

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return any(lookup == getattr(each, "parameter_name", None) for each in self.list_filter)

    def action_checkbox(self, obj: Model) -> SafeString:
        # The stock one renders two templates for each row.
        return format_html(
            '<input type="checkbox" name="{}" value="{}" class="action-select" '
            'aria-label="Tick {}">',
            ACTION_CHECKBOX_NAME,
            obj.pk,
            obj,
        )

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        # The stock list puts these into a query as they come.
        if not all(ID.fullmatch(pk) for pk in request.POST.getlist(ACTION_CHECKBOX_NAME)):
            raise BadRequest("A ticked row has no such id.")
        return super().changelist_view(request, extra_context)


@admin.display(description="case")
def case_link(row: AuditEvent | Message) -> str:
    return format_html('<a href="{}">{}</a>', row.case.admin_url, row.case) if row.case else ""


def of_case_or_person(text: str, person_field: str) -> Q:
    """These tables have millions of rows, so they are searched only by what they index."""
    if not (text := text.strip()[:200]):
        return Q()
    if REFERENCE.fullmatch(text):
        return Q(case__in=search(Case.objects.all(), text))
    people = User.objects.filter(Q(name__icontains=text) | Q(email__icontains=text))
    return Q(**{f"{person_field}__in": people})
