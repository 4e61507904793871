"""The decision, entering it, and what becomes of an appeal against it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django import forms

from calculations.working_days import london_date
from proposals import services
from proposals.admin.comparison import Comparison, compare
from proposals.admin.forms.base import CaseForm, in_table, minutes_cell, one_of, text_cell
from proposals.entries import Entry, bplan_rows, entries_for
from proposals.models import Appeal, Criterion, Outcome, Stance
from proposals.pages.fields import prose
from proposals.services import Act, Verdict

OUTCOMES = [
    (Outcome.TAKE_FORWARD, "Take forward"),
    (Outcome.AMEND, "Amend"),
    (Outcome.REJECT, "Reject"),
]
CELLS = ("outcome", "seconds", "reason")


class Decide(CaseForm):
    page = "decide"
    intro = "The decision is sent in the next step, when you have entered the values."
    button = "Record the decision"

    reasons = prose("Reasons for the decision", "The proposer and everyone consulted see these.")
    criteria = forms.MultipleChoiceField(
        label="Decision Criteria relied on (Appendix H)",
        choices=Criterion.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    investigation_answer = prose("Answer to the request for a joint investigation")

    def prepare(self) -> None:
        needed = [row for row in self.view.values if row.is_needed]
        self.numbers = [row.number for row in needed]
        for row in needed:
            outcome = forms.ChoiceField(choices=OUTCOMES, initial=Outcome.TAKE_FORWARD)
            self.add_cells(
                row,
                outcome=in_table(f"Decision on value {row.number}", outcome),
                seconds=minutes_cell(f"Amended value {row.number}"),
                reason=text_cell(f"Reason for value {row.number}"),
            )
        # The summary of errors follows the page, where the table comes first.
        self.order_fields(list(self.subjects))
        asking = [
            consultee.organisation.name
            for consultee in self.view.consultees
            if consultee.response and consultee.response.stance == Stance.INVESTIGATE
        ]
        if asking:
            self.fields["investigation_answer"].help_text = f"Asked for by {', '.join(asking)}."
        else:
            del self.fields["investigation_answer"]

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.view)

    def rows(self) -> Iterator[tuple[Any, list[forms.BoundField]]]:
        for line in self.comparison.lines:
            if line.row.is_needed:
                yield line, [self[f"{cell}_{line.row.number}"] for cell in CELLS]

    def field_for(self, problem_field: str) -> str | None:
        name, _, number = problem_field.partition(".")
        if name != "verdicts":
            return super().field_for(problem_field)
        outcome, seconds, reason = (self.cleaned_data.get(f"{cell}_{number}") for cell in CELLS)
        value_fits = (outcome == Outcome.AMEND) == (seconds is not None)
        lacks_reason = outcome != Outcome.TAKE_FORWARD and not reason
        return f"{'reason' if value_fits and lacks_reason else 'seconds'}_{number}"

    def act(self, act: Act) -> object:
        said = self.cleaned_data
        return services.decide(
            self.case,
            act,
            [Verdict(n, *(said[f"{cell}_{n}"] for cell in CELLS)) for n in self.numbers],
            reasons=said["reasons"],
            criteria=said["criteria"],
            investigation_answer=said.get("investigation_answer", ""),
        )


class Enter(CaseForm):
    page = "enter"

    confirmed = forms.BooleanField(required=False)

    @cached_property
    def entries(self) -> list[Entry]:
        return entries_for(self.case, london_date(self.now))

    @cached_property
    def tlk_rows(self) -> str:
        has_srts = any(entry.value.key for entry in self.entries)
        return bplan_rows(self.case, self.entries) if has_srts else ""

    def prepare(self) -> None:
        if not self.entries:
            self.intro, self.button = "There is no value to enter.", "Send the decision"
            del self.fields["confirmed"]
            return
        places = dict.fromkeys("BPLAN" if e.value.key else "the rules" for e in self.entries)
        where = " and ".join(places)
        self.intro = f"SRT Desk cannot write to {where}. Enter these values there, then confirm."
        self.fields["confirmed"].label = f"I have entered these values in {where}"
        self.button = "Confirm and send the decision"

    def act(self, act: Act) -> object:
        return services.enter(self.case, act, confirmed=self.cleaned_data.get("confirmed", False))


class RecordAppealResult(CaseForm):
    intro = "An upheld appeal reopens the decision. The agreed values stand until you decide again."
    button = "Record the outcome"

    appeal = one_of("Which appeal?", coerce=int)
    result = one_of("What was the outcome?", Appeal.Result.choices)
    note = prose("What the panel said (optional)")

    def prepare(self) -> None:
        pending = [(appeal.pk, str(appeal)) for appeal in self.view.appeals if not appeal.result]
        self.fields["appeal"].choices = pending  # type: ignore[attr-defined]
        if len(pending) == 1:
            self.initial["appeal"] = pending[0][0]

    def act(self, act: Act) -> object:
        said = self.cleaned_data
        return services.record_appeal_result(
            self.case, act, appeal_id=said["appeal"], result=said["result"], note=said["note"]
        )
