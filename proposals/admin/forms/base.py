"""What the admin's action forms share."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils import timezone
from django.utils.text import capfirst

from calculations.pages.sheet_fields import DurationField
from proposals.limits import MOST_SECONDS
from proposals.models import Case, Proposal
from proposals.pages.acting import ActionForm, person
from proposals.proposal_view import ProposalView, ValueView, proposal_view
from proposals.services import Act


def one_of(label: str, choices: Iterable[tuple[Any, str]] = (), **options: Any) -> Any:
    return forms.TypedChoiceField(
        label=label,
        choices=list(choices),
        widget=forms.RadioSelect,
        empty_value=None,
        error_messages=dict.fromkeys(("required", "invalid_choice"), "Choose one."),
        **options,
    )


def yes_or_no(label: str, yes: str, no: str, **options: Any) -> Any:
    return one_of(label, [("yes", yes), ("no", no)], coerce=lambda said: said == "yes", **options)


def working_days(label: str, **options: Any) -> forms.IntegerField:
    messages = dict.fromkeys(("required", "invalid"), "Enter a whole number of working days.")
    widget = forms.TextInput({"inputmode": "numeric", "class": "short"})
    return forms.IntegerField(label=label, widget=widget, error_messages=messages, **options)


def in_table(name: str, field: forms.Field) -> forms.Field:
    """A table's cell has no room for a label, so the box carries its own."""
    field.label = field.widget.attrs["aria-label"] = name
    return field


def minutes_cell(name: str) -> forms.Field:
    widget = forms.TextInput({"class": "short"})
    return in_table(name, DurationField(required=False, max_seconds=MOST_SECONDS, widget=widget))


def text_cell(name: str) -> forms.Field:
    return in_table(name, forms.CharField(required=False))


class CaseForm(ActionForm):
    """One action on one case. `prepare` fits the form to the case and `act` calls the service."""

    use_required_attribute = False

    page = "plain"  # in templates/admin/proposals/do/
    intro = ""
    button = ""  # the action's label, unless this is set
    is_emailed = False  # the operator's action, which a planner is logging

    def __init__(self, request: HttpRequest, case: Case) -> None:
        self.request, self.case, self.user = request, case, person(request)
        self.now: datetime = timezone.now()
        sent = (request.POST, request.FILES) if request.method == "POST" else ()
        is_logging = self.is_emailed and (case.operator_id is not None or self.is_for_anyone)
        super().__init__(*sent, version=self.version, is_logging=is_logging, label_suffix="")
        if is_logging:
            self.fields["received_at"].error_messages["required"] = "Enter the date and time."
        self.subjects: dict[str, str] = {}
        self.prepare()

    @property
    def version(self) -> int:
        return self.case.version

    @property
    def is_for_anyone(self) -> bool:
        """The email can be from an operator other than the case's own."""
        return False

    @property
    def proposal(self) -> Proposal:
        assert self.case.proposal is not None
        return self.case.proposal

    @cached_property
    def view(self) -> ProposalView:
        return proposal_view(self.user, str(self.proposal))

    def prepare(self) -> None: ...

    def act(self, act: Act) -> object:
        raise NotImplementedError

    def submit(self) -> bool:
        return self.attempt(self.request, self.act) is not None

    def add_error(self, field: str | None, error: Any) -> None:
        """A service names the value that it refuses, which beside that value's row is clutter."""
        subject = self.subjects.get(field or "")
        if subject and isinstance(error, str) and error.startswith(f"{subject}: "):
            error = capfirst(error.removeprefix(f"{subject}: "))
        super().add_error(field, error)

    def add_cells(self, row: ValueView, **cells: forms.Field) -> None:
        """The boxes in one value's row, each named with its number."""
        for name, field in cells.items():
            self.fields[f"{name}_{row.number}"] = field
            self.subjects[f"{name}_{row.number}"] = row.value.subject

    def questions(self) -> list[forms.BoundField]:
        """The fields that the page does not lay out by itself."""
        return [f for f in self.visible_fields() if "aria-label" not in f.field.widget.attrs]
