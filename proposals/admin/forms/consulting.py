"""The steps that open a consultation, or end before one, and changes to one that is open."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django import forms

from calculations.report import Report, Result, RowReport
from calculations.working_days import london_date
from participants.models import Organisation
from proposals import services
from proposals.admin.forms.base import CaseForm, working_days, yes_or_no
from proposals.affected import suggest_consultees
from proposals.assessment import ProposalAssessment, assess_change, assess_srts
from proposals.content import Value
from proposals.drafts import read_draft
from proposals.pages.fields import prose
from proposals.services import Act, Invitation


@dataclass(frozen=True, slots=True)
class Candidate:
    organisation: Organisation
    why: str
    is_ticked: bool


class Inviting(CaseForm):
    """The planner confirms who is consulted. Those suggested start ticked."""

    page = "invite"

    organisations = forms.TypedMultipleChoiceField(
        label="Who to consult",
        coerce=int,
        required=False,
        error_messages={"invalid_choice": "One of those operators can no longer be consulted."},
    )
    why_nobody = prose(
        "If you consult nobody, why is nobody affected?",
        "The case then goes straight to the decision.",
        rows=2,
    )
    comments = prose("Comments for those consulted (optional)")
    reason = prose(
        "Why go ahead although a check has failed?",
        "The operator sees this, and it stays in the audit trail.",
    )

    @cached_property
    def draft(self) -> ProposalAssessment | None:
        """Network Rail's own values, while they are not yet a proposal."""
        return None

    @property
    def values(self) -> Sequence[Value]:
        if self.draft:
            return self.draft.content.values
        return [row.value for row in self.view.values if row.is_needed]

    @property
    def report(self) -> Report:
        return self.draft.report if self.draft else self.proposal.report

    def drafted_values(self) -> list[tuple[Value, RowReport]]:
        return list(zip(self.values, self.report.rows, strict=True))

    @property
    def may_override(self) -> bool:
        return self.case.is_tovr and self.report.result == Result.FAIL

    def prepare(self) -> None:
        proposer = None if self.draft else self.proposal.proposer_id
        active = Organisation.objects.filter(is_active=True)
        self.operators = {o.pk: o for o in active if o.pk != proposer}
        self.suggested = suggest_consultees(
            self.case, self.values, london_date(self.now), by_network_rail=proposer is None
        )
        self.fields["organisations"].choices = self.operators.items()  # type: ignore[attr-defined]
        self.initial["organisations"] = [organisation.pk for organisation in self.suggested]
        if not self.may_override:
            del self.fields["reason"]

    def candidates(self) -> list[Candidate]:
        ticked = set(map(str, self["organisations"].value() or ()))
        return [
            Candidate(organisation, self.suggested.get(organisation, ""), str(pk) in ticked)
            for pk, organisation in self.operators.items()
        ]

    def adds_others(self) -> bool:
        return not self.suggested or any(c.is_ticked and not c.why for c in self.candidates())

    def questions(self) -> list[forms.BoundField]:
        return [field for field in super().questions() if field.name != "organisations"]

    @property
    def invitation(self) -> Invitation:
        said = self.cleaned_data
        chosen = [self.operators[pk] for pk in said["organisations"]]
        return Invitation(chosen, said["comments"], said["why_nobody"])


class PassQa(Inviting):
    intro = "Those you consult get the values, their checks and the evidence, but not the TOVR."

    def act(self, act: Act) -> object:
        reason = self.cleaned_data.get("reason", "")
        return services.pass_qa(self.case, act, self.invitation, reason=reason)


class SubmitCalculation(Inviting):
    intro = "These values become Network Rail's proposal, with their working as its evidence."
    button = "Open the consultation"

    @cached_property
    def draft(self) -> ProposalAssessment:
        return assess_srts(read_draft(self.case, self.user), self.now)

    def field_for(self, problem_field: str) -> str | None:
        # The draft has a reason of its own, which is not mended on this page.
        return None if self.draft.problems else super().field_for(problem_field)

    def act(self, act: Act) -> object:
        reason = self.cleaned_data.get("reason", "")
        return services.submit_calculation(self.case, act, self.invitation, reason=reason)


class GiveNotice(Inviting):
    intro = "An operator that does not answer in time is deemed to agree, and cannot appeal."
    button = "Send the notice"
    field_order = ["why_nobody", "supported"]

    supported = yes_or_no(
        "Does Network Rail support the change?", "Yes, it supports it", "No, it does not"
    )
    comments = prose("Comments for those notified", "If it does not support the change, say why.")

    def act(self, act: Act) -> object:
        supported = self.cleaned_data["supported"]
        return services.give_notice(self.case, act, self.invitation, supported=supported)


class SubmitChange(Inviting):
    """Network Rail's own starts with its notice. An operator's is only logged and acknowledged."""

    is_emailed = True

    @cached_property
    def draft(self) -> ProposalAssessment:
        return assess_change(read_draft(self.case, self.user), self.now)

    def prepare(self) -> None:
        if self.case.operator:
            self.intro = f"{self.case.operator} gets an acknowledgement, and the clock starts."
            self.fields = {name: self.fields[name] for name in ("seen", "received_at")}
        else:
            self.intro, self.button = GiveNotice.intro, "Submit it and send the notice"
            super().prepare()

    def act(self, act: Act) -> object:
        invitation = None if self.case.operator else self.invitation
        return services.submit_change(self.case, act, invitation)


class FailQa(CaseForm):
    page = "fail_qa"

    reason = prose("What must be revised?", "The operator gets this as you write it.", rows=6)

    def prepare(self) -> None:
        self.intro = (
            "The operator is asked for a new proposal. The response to the TOVR stands."
            if self.case.is_answered
            else "This rejects the TOVR. The operator can resubmit it from a filled-in copy."
        )
        failures = [
            *(f.message for f in self.view.findings if f.result == Result.FAIL),
            *(
                f"{row.value.subject}: {finding.message}"
                for row in self.view.values
                for finding in row.checks.findings
                if row.is_needed and finding.result == Result.FAIL
            ),
        ]
        self.initial["reason"] = "\n".join(failures[:20])

    def act(self, act: Act) -> object:
        return services.fail_qa(self.case, act, reason=self.cleaned_data["reason"])


class Extend(CaseForm):
    intro = "The operator and everyone consulted are told the new closing date."

    working_days = working_days("How many more working days?")
    reason = prose("Why is it extended?", "Everyone who is told sees this.")

    def act(self, act: Act) -> object:
        days, reason = self.cleaned_data["working_days"], self.cleaned_data["reason"]
        return services.extend_consultation(self.case, act, working_days=days, reason=reason)


class CloseEarly(CaseForm):
    page = "close"
    intro = "Everyone has answered. Closing fixes their responses and starts the time to decide."

    def act(self, act: Act) -> object:
        return services.close_consultation(self.case, act)
