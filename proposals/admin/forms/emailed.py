"""Logging what an operator sent by email, with its real time of receipt."""

from collections.abc import Iterator
from functools import cached_property, partial

from django import forms

from calculations.display import minutes
from calculations.pages.sheet_fields import SheetForm
from calculations.sheets.table import Reading
from participants.models import Organisation
from proposals import services, wording
from proposals.admin.forms.base import CaseForm, minutes_cell, one_of, text_cell, yes_or_no
from proposals.counter_sheets import read_counters
from proposals.models import Stance
from proposals.pages.fields import prose
from proposals.procedures import Task
from proposals.proposal_view import ConsulteeView, ValueView
from proposals.services import Act, CounterValue


class Choose(CaseForm):
    is_emailed = True
    button = "Log the choice"

    network_rail_calculates = yes_or_no(
        "What did the operator choose?",
        "Network Rail calculates the SRTs (Option 2)",
        "The operator proposes them (Option 1)",
    )

    def field_for(self, problem_field: str) -> str | None:
        is_choice = problem_field == "choice"
        return "network_rail_calculates" if is_choice else super().field_for(problem_field)

    def act(self, act: Act) -> object:
        calculates = self.cleaned_data["network_rail_calculates"]
        return services.choose(self.case, act, network_rail_calculates=calculates)


class Withdraw(CaseForm):
    is_emailed = True
    button = "Withdraw it"

    reason = prose("Reason (optional)")

    def prepare(self) -> None:
        self.intro = (
            "The SRTs are already decided, so you must still enter them."
            if self.case.task == Task.ENTER
            else "This closes the case for good. Anyone who was consulted is told."
        )

    def act(self, act: Act) -> object:
        return services.withdraw(self.case, act, reason=self.cleaned_data["reason"])


class WithdrawProposal(CaseForm):
    is_emailed = True
    intro = "The TOVR stands, and the operator chooses again who proposes the SRTs."
    button = "Withdraw the proposal"

    reason = prose("Reason (optional)")

    def act(self, act: Act) -> object:
        return services.withdraw_proposal(self.case, act, reason=self.cleaned_data["reason"])


class RecordAppeal(CaseForm):
    is_emailed = is_for_anyone = True
    intro = (
        "Appeals go to the Access Disputes Secretary, so this is only the record of one. "
        "It is flagged if it is late or forfeited. The decision stands meanwhile."
    )
    button = "Record the appeal"

    organisation = forms.TypedChoiceField(label="Who appealed?", coerce=int)
    grounds = prose("On what grounds?", rows=5)

    def prepare(self) -> None:
        self.operators = Organisation.objects.in_bulk()
        choices = [("", "Choose an operator"), *self.operators.items()]
        self.fields["organisation"].choices = choices  # type: ignore[attr-defined]
        self.fields["organisation"].error_messages["required"] = "Choose an operator."
        self.fields["received_at"].label = "When it was lodged"
        self.fields["received_at"].help_text = "UK time."

    def act(self, act: Act) -> object:
        said = self.cleaned_data
        organisation = self.operators[said["organisation"]]
        return services.record_appeal(
            self.proposal, act, grounds=said["grounds"], organisation=organisation
        )


class Respond(CaseForm):
    """For the operator in `?organisation=`. Without one, the page asks whose response it is."""

    page = "respond"
    is_emailed = is_for_anyone = True
    button = "Log the response"

    stance = one_of("What is their response?", Stance.choices)
    reasons = prose("Their reasons", "Needed unless they agree.")

    @cached_property
    def consultee(self) -> ConsulteeView | None:
        wanted = self.request.GET.get("organisation")
        return next((c for c in self.view.consultees if str(c.organisation.pk) == wanted), None)

    @property
    def version(self) -> int:
        return self.consultee.version if self.consultee else 0

    def prepare(self) -> None:
        self.values = [row for row in self.view.values if row.is_needed]
        self.has_srts = any(row.value.key for row in self.values)
        self.was_read: list[str] = []
        for row in self.values:
            self.add_cells(
                row,
                seconds=minutes_cell(f"Their value {row.number}"),
                reason=text_cell(f"Their reason for value {row.number}"),
            )
        self.fields["received_at"].help_text = "UK time. It must be before the consultation closed."
        sent = (self.data, self.files) if self.is_bound else ()
        self.sheet = SheetForm(
            *sent, reader=partial(read_counters, values=self.values), label_suffix=""
        )

    def rows(self) -> Iterator[tuple[ValueView, list[forms.BoundField]]]:
        for row in self.values:
            yield row, [self[f"seconds_{row.number}"], self[f"reason_{row.number}"]]

    def field_for(self, problem_field: str) -> str | None:
        return super().field_for(problem_field.replace("counters.", "seconds_"))

    def submit(self) -> bool:
        has_sheet = "read" in self.data or self.files or self.data.get("cells", "").strip()
        if self.consultee and not has_sheet:
            return super().submit()
        # What a sheet holds is shown before it is saved, so the rest is not judged yet.
        self.errors.clear()
        self.sheet.sheet_required = bool(has_sheet)
        if self.sheet.is_valid() and (reading := self.sheet.cleaned_data["sheet"]):
            self._fill_from(reading)
        return False

    def _fill_from(self, reading: Reading[CounterValue]) -> None:
        proposed = {row.number: row.value.seconds for row in self.values}
        differing = 0
        for theirs in reading.rows:
            differs = theirs.seconds != proposed[theirs.number]
            differing += differs
            self.show(f"seconds_{theirs.number}", minutes(theirs.seconds) if differs else "")
            if differs and theirs.reason:
                self.show(f"reason_{theirs.number}", theirs.reason)
        if differing:
            self.show("stance", Stance.COUNTER)
        self.sheet.show("cells", "")
        read, changed = wording.count(len(reading.rows), "row"), wording.count(differing, "value")
        self.was_read = [
            f"Read {read}, with {changed} different from the proposal. "
            "Nothing is logged yet: check the table, then log the response.",
            *reading.notes,
        ]

    def act(self, act: Act) -> object:
        assert self.consultee is not None
        said = self.cleaned_data
        counters = [
            CounterValue(row.number, seconds, said[f"reason_{row.number}"])
            for row in self.values
            if (seconds := said[f"seconds_{row.number}"]) is not None
        ]
        return services.respond(
            self.proposal,
            act,
            stance=said["stance"],
            reasons=said["reasons"],
            counters=counters,
            organisation=self.consultee.organisation,
        )
