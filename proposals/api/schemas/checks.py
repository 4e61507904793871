"""What a draft would come to if it were submitted now."""

from datetime import date

from pydantic import Field

from calculations.report import Finding, Result, Suggestion
from calculations.srts import SrtKey
from catalogue.gaps import LoadChoice
from proposals.api.schemas.common import Checks, EvidenceFile, Forecast, Shown
from proposals.content import ProposalContent, TovrContent, Value
from proposals.errors import Problem
from proposals.procedures import Procedure


class CheckedLeg(Shown):
    key: SrtKey
    status: str = Field(description="`ok`, `missing_srt`, `no_link` or `choose_timing_load`.")
    net_seconds: int = Field(description="As timed, less allowances.")
    srt_seconds: int | None
    is_too_fast: bool
    lines: list[str] = Field(description="Those that exist between the two points.")


class CheckedTrain(Shown):
    identity: str
    legs: list[CheckedLeg]
    loads: list[LoadChoice] = Field(description="The timing loads that fit each stretch.")


class Gap(Shown):
    key: SrtKey
    missing_from: date
    suggestion: Suggestion | None


class CheckedValue(Shown):
    value: Value
    checks: Checks


class Check(Shown):
    problems: list[Problem] = Field(description="What would stop it being submitted.")
    result: Result | None = Field(None, description="The worst result of the quality checks.")
    findings: list[Finding] = Field([], description="About the proposal as a whole.")
    values: list[CheckedValue] = []


class TovrCheck(Check):
    procedure: Procedure | None
    why: str
    forecast: Forecast | None
    gaps: list[Gap]
    trains: list[CheckedTrain]


class FileCheck(TovrCheck):
    tovr: TovrContent = Field(description="What was read, ready to send to `POST /tovrs`.")


class Draft(Shown):
    version: int
    tovr: TovrContent | None
    proposal: ProposalContent
    evidence: list[EvidenceFile]
    check: TovrCheck | Check
