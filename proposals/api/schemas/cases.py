"""A case, for its own operator."""

from datetime import datetime
from typing import Any, Literal

from django.conf import settings
from pydantic import Field, computed_field

from calculations.working_days import Deadline
from participants.models import Role
from proposals.api.schemas.common import Forecast, Operator, Shown, read_from
from proposals.case_view import CaseView
from proposals.content import TovrContent
from proposals.models import Case, ProposalState, TovrState
from proposals.procedures import Party, Procedure, Task


class Caller(Shown):
    name: str
    email: str
    role: Role
    organisation: Operator


class Turn(Shown):
    task: Task
    party: Party
    needed: str = read_from("duty.needed")
    started_at: datetime
    due_at: datetime | None


class CaseSummary(Shown):
    reference: str
    kind: Case.Kind
    title: str
    status: Case.Status
    version: int
    procedure: Procedure | Literal[""]
    tovr_state: TovrState | None = read_from("tovr.state", default=None)
    turn: Turn | None = read_from("step", description="Null unless the case is open.")
    received_at: datetime | None
    closed_at: datetime | None
    outcome: str

    @computed_field  # type: ignore[prop-decorator]
    @property
    def page(self) -> str:
        return settings.SITE_URL + Case(reference=self.reference).get_absolute_url()


class CaseStep(Shown):
    task: Task
    party: Party
    state: Literal["done", "stopped", "live", "forecast"]
    started_at: datetime | None
    finished_at: datetime | None
    due_at: datetime | None
    working_days: int | None
    is_late: bool
    deadline: Deadline | None = Field(description="How `due_at` was counted.")


class ResponsePeriod(Shown):
    state: Literal["running", "paused", "ended"]
    days: int
    used: int


class TovrVersion(Shown):
    number: int
    received_at: datetime
    answer: Literal["", "accept", "modify", "reject"]
    reasons: str
    answered_at: datetime | None


class ProposalSummary(Shown):
    reference: str
    title: str
    state: ProposalState


class CaseDetail(CaseSummary):
    procedure_reason: str
    actions: list[str] = Field(description="What you may do now.")
    steps: list[CaseStep]
    forecast: Forecast | None
    response_period: ResponsePeriod | None
    versions: list[TovrVersion]
    proposals: list[ProposalSummary] = Field(description="Oldest first.")

    @classmethod
    def of(cls, view: CaseView) -> "CaseDetail":
        case = view.case
        return cls.model_validate(
            {
                **dict(CaseSummary.model_validate(case)),
                "procedure_reason": case.procedure_reason,
                "actions": sorted(view.can),
                "steps": view.steps,
                "forecast": view.forecast,
                "response_period": view.response_period,
                "versions": list(case.tovr.versions.defer("stored")) if case.is_tovr else [],
                "proposals": list(case.proposals.defer("stored", "stored_report")),
            }
        )


class SubmittedTovr(TovrVersion):
    tovr: TovrContent = read_from("content")


class Event(Shown):
    at: datetime
    recorded_at: datetime
    action: str
    summary: str
    reason: str
    changes: list[dict[str, Any]]
    by: str | None = read_from("actor.name", default=None, description="Null if it was automatic.")


class Message(Shown):
    by: str = read_from("author.name")
    is_from_network_rail: bool = read_from("author.is_staff")
    at: datetime
    text: str
