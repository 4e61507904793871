"""A proposal as one reader may see it. It holds nothing of the TOVR."""

from dataclasses import dataclass
from datetime import datetime

from calculations.report import Finding, Result, RowReport
from participants.models import Organisation, User
from proposals.access import may_see_case, proposals_for
from proposals.content import ProposalContent, Value
from proposals.errors import NotFound
from proposals.models import (
    Appeal,
    Consultation,
    Consultee,
    Decision,
    Evidence,
    Proposal,
    Response,
    Ruling,
)
from proposals.procedures import Task

SHOWN_WITH = ("proposer", "decision", "consultation__step")


@dataclass(frozen=True, slots=True)
class ValueView:
    number: int
    value: Value
    checks: RowReport
    is_needed: bool
    ruling: Ruling | None


@dataclass(frozen=True, slots=True)
class ConsulteeView:
    organisation: Organisation
    status: Consultee.Status
    why: str  # blank unless the reader is that operator or Network Rail
    responses: tuple[Response, ...]  # oldest first

    @property
    def response(self) -> Response | None:
        return self.responses[-1] if self.responses else None

    @property
    def version(self) -> int:
        return len(self.responses)


@dataclass(frozen=True, slots=True)
class ProposalView:
    reference: str
    title: str
    state: str
    state_label: str
    forum_number: str
    is_change: bool
    proposed_by: str
    case_reference: str | None  # None unless the reader may see the case
    details: ProposalContent
    values: tuple[ValueView, ...]
    findings: tuple[Finding, ...]  # about the whole proposal
    result: Result
    evidence: tuple[Evidence, ...]
    qa_reason: str
    supported: bool | None
    notice: str
    consultation_state: str | None
    closes_at: datetime | None
    number_consulted: int | None
    consultees: tuple[ConsulteeView, ...]
    mine: ConsulteeView | None  # where the reader's organisation was consulted
    decision: Decision | None
    earlier_decisions: tuple[Decision, ...]
    appeal_by: datetime | None
    appeals: tuple[Appeal, ...]


def find_proposal(user: User, reference: str) -> Proposal:
    proposals = proposals_for(user).select_related("case", *SHOWN_WITH)
    proposal = proposals.filter(reference=reference).first()
    if proposal is None:
        raise NotFound
    return proposal


def proposal_view(user: User, reference: str) -> ProposalView:
    return view_of(user, find_proposal(user, reference))


def view_of(user: User, proposal: Proposal) -> ProposalView:
    """For a proposal that `find_proposal` gave for this person, or one on a case of theirs."""
    case, decision = proposal.case, proposal.decision
    consultation: Consultation | None = getattr(proposal, "consultation", None)
    everyone = _consultees(consultation, user) if consultation else []
    mine = next((c for c in everyone if c.organisation.pk == user.organisation_id), None)
    has_case = may_see_case(user, case)
    is_party = has_case or mine is not None
    sees_responses = user.is_staff or (is_party and decision is not None)
    rulings = {r.proposed_id: r for r in decision.rulings.all()} if decision else {}
    # Only an appeal, and so only a change, leads to a second decision.
    earlier = proposal.decisions.exclude(pk=decision.pk) if decision and not case.is_tovr else ()
    window = None
    if is_party and not case.is_tovr:
        window = case.steps.filter(task=Task.APPEAL).last()
    return ProposalView(
        reference=str(proposal),
        title=proposal.title,
        state=proposal.state,
        state_label=proposal.get_state_display(),
        forum_number=proposal.forum_number,
        is_change=not case.is_tovr,
        proposed_by=_proposed_by(proposal, has_case=has_case),
        case_reference=case.reference if has_case else None,
        details=proposal.details,
        values=tuple(
            ValueView(row.number, row.value, checks, row.is_needed, rulings.get(row.pk))
            for row, checks in zip(proposal.values.all(), proposal.report.rows, strict=True)
        ),
        findings=proposal.report.findings,
        result=proposal.report.result,
        evidence=tuple(proposal.evidence.all()),
        qa_reason=proposal.qa_reason if has_case else "",
        supported=proposal.supported,
        notice=proposal.notice if is_party else "",
        consultation_state=consultation.state if consultation and is_party else None,
        closes_at=consultation.step.due_at if consultation and is_party else None,
        number_consulted=len(everyone) if consultation and is_party else None,
        consultees=tuple(everyone if sees_responses else [mine] if mine else []),
        mine=mine,
        decision=decision,
        earlier_decisions=tuple(earlier),
        appeal_by=window.due_at if window else None,
        appeals=_appeals(proposal) if window else (),
    )


def _proposed_by(proposal: Proposal, *, has_case: bool) -> str:
    if proposal.proposer is None:
        return "Network Rail"
    # The name behind a TOVR's SRTs would tell rivals who plans a train there.
    return proposal.proposer.name if has_case or not proposal.case.is_tovr else "An operator"


def _consultees(consultation: Consultation, user: User) -> list[ConsulteeView]:
    rows = consultation.consultees.select_related("organisation").prefetch_related("responses")
    return [
        ConsulteeView(
            row.organisation,
            Consultee.Status(row.status),
            row.why if user.is_staff or row.organisation_id == user.organisation_id else "",
            tuple(row.responses.all()),
        )
        for row in rows
    ]


def _appeals(proposal: Proposal) -> tuple[Appeal, ...]:
    return tuple(Appeal.objects.filter(decision__proposal=proposal).select_related("organisation"))
