"""The small forms with which an operator acts on a case or a proposal."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest

from calculations.pages.sheet_fields import DurationField
from proposals.errors import Stale
from proposals.limits import MOST_SECONDS
from proposals.pages.acting import ActionForm
from proposals.pages.fields import prose
from proposals.proposal_view import ValueView
from proposals.services import Act, CounterValue

T = TypeVar("T")


class SmallForm(ActionForm):
    def attempt(self, request: HttpRequest, service: Callable[[Act], T]) -> T | None:
        """Someone who has been told that the page was stale can send the same form again."""
        result = super().attempt(request, service)
        if isinstance(self.refusal, Stale):
            self.show("seen", self.initial["seen"])
        return result


class ChoiceForm(SmallForm):
    choice = forms.ChoiceField(
        label="Who proposes the SRTs",
        choices=[("operator", "We will propose them"), ("network_rail", "Ask Network Rail")],
        widget=forms.RadioSelect,
        error_messages={"required": "Choose one."},
    )


class WithdrawalForm(SmallForm):
    reason = prose("Reason (optional)")


class MessageForm(SmallForm):
    text = prose("Your question or answer", "It stays on the case. No deadline moves.")


class AppealForm(SmallForm):
    grounds = prose(
        "Grounds of the appeal", "Everyone party to the proposal can read them.", rows=4
    )


class ResponseForm(SmallForm):
    reasons = prose("Reasons", rows=4)


class CounterForm(ResponseForm):
    def __init__(self, *args: Any, values: Sequence[ValueView], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.values = values
        self.fields["reasons"].label = "Reasons for the whole response"
        self.fields["reasons"].help_text = "Needed unless each of your values has its own reason."
        for number in (view.number for view in values):
            self.fields[f"seconds-{number}"] = DurationField(
                label=f"Your value {number}", required=False, max_seconds=MOST_SECONDS
            )
            self.fields[f"reason-{number}"] = forms.CharField(
                label=f"Reason {number}", required=False
            )

    def field_for(self, problem_field: str) -> str | None:
        return super().field_for(problem_field.replace("counters.", "seconds-"))

    def clean(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        for number in (view.number for view in self.values):
            if cleaned.get(f"reason-{number}") and cleaned.get(f"seconds-{number}", 0) is None:
                self.add_error(f"seconds-{number}", "Enter your value, or clear its reason.")
        return cleaned

    def counters(self) -> list[CounterValue]:
        return [
            CounterValue(view.number, seconds, self.cleaned_data[f"reason-{view.number}"])
            for view in self.values
            if (seconds := self.cleaned_data[f"seconds-{view.number}"]) is not None
        ]

    def lines(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"seconds-{v.number}"], self[f"reason-{v.number}"]) for v in self.values]


def counter_fields(counter: CounterValue) -> dict[str, Any]:
    return {
        f"seconds-{counter.number}": counter.seconds,
        f"reason-{counter.number}": " ".join(counter.reason.split()),
    }
