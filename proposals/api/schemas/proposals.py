"""A proposal, filled from `proposal_view`, and the register."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from calculations.report import Finding, Result
from proposals import models
from proposals.api.schemas.common import Checks, EvidenceFile, Operator, Shown, read_from
from proposals.content import Method, Value
from proposals.services import CounterValue
from proposals.value_kinds import ValueKind


class Ruling(Shown):
    outcome: models.Outcome
    seconds: int | None
    reason: str


class ProposedValue(Shown):
    number: int
    value: Value
    checks: Checks
    is_needed: bool
    ruling: Ruling | None


class Basis(Shown):
    """The contents that §1.3 asks for."""

    reason: str
    planned_date: date | None
    assumptions: str
    method: Method | None
    rounding: str
    tried_first: str
    impact_assessed: bool | None
    impact_note: str


class Response(Shown):
    stance: models.Stance
    reasons: str
    counters: list[CounterValue]
    received_at: datetime


class Consultee(Shown):
    organisation: Operator
    status: models.Consultee.Status
    why: str = Field(description="Why it was asked. Blank for any organisation but yours.")
    version: int
    responses: list[Response] = Field(description="Oldest first. The last one stands.")


class Decision(Shown):
    reasons: str
    criteria: list[models.Criterion]
    investigation_answer: str
    decided_at: datetime
    notified_at: datetime | None


class Appeal(Shown):
    organisation: Operator
    lodged_at: datetime
    grounds: str
    is_late: bool
    is_forfeited: bool
    result: Literal["", "upheld", "dismissed", "withdrawn"]
    result_note: str


class Proposal(Shown):
    reference: str
    title: str
    state: models.ProposalState
    forum_number: str
    is_change: bool
    proposed_by: str
    case_reference: str | None = Field(description="Null unless the case is yours.")
    details: Basis
    values: list[ProposedValue]
    result: Result
    findings: list[Finding]
    evidence: list[EvidenceFile]
    qa_reason: str
    supported: bool | None
    notice: str
    consultation_state: models.ConsultationState | None
    closes_at: datetime | None
    number_consulted: int | None
    mine: Consultee | None
    consultees: list[Consultee] = Field(description="Only your own until the decision.")
    decision: Decision | None
    earlier_decisions: list[Decision]
    appeal_by: datetime | None
    appeals: list[Appeal]


class Consultation(Shown):
    proposal: str = read_from("consultation.proposal.reference")
    title: str = read_from("consultation.proposal.title")
    state: models.ConsultationState = read_from("consultation.state")
    closes_at: datetime = read_from("consultation.step.due_at")
    status: models.Consultee.Status
    why: str
    version: int


class AgreedValue(Shown):
    kind: ValueKind
    subject: str
    place: str
    to_place: str
    restrictive_aspect: bool
    seconds: int
    starts_on: date
    ends_on: date | None
    is_set_aside: bool
    proposal_reference: str = read_from("reference")
