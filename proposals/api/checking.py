"""A draft's assessment, as the API gives it."""

from datetime import datetime
from typing import Any

from catalogue.gaps import load_choices
from catalogue.quality import suggest
from proposals.api.drafts import placed, stray_values
from proposals.api.schemas.checks import Check, TovrCheck
from proposals.assessment import ProposalAssessment, assess_srts, assess_tovr
from proposals.drafts import Drafted


def check_of_values(found: ProposalAssessment) -> Check:
    return Check.model_validate({"problems": placed(found.problems), **_report(found)})


def check_of_tovr(drafted: Drafted, now: datetime) -> TovrCheck:
    found = assess_tovr(drafted, now)
    covered, gaps = found.coverage, found.coverage.gaps
    # Values that are unfinished, or only technical, still get their checks and rounding.
    proposal = found.proposal
    if proposal is None and gaps and drafted.proposal.values:
        proposal = assess_srts(drafted, now, covered)
    if proposal:
        suggestions = {row.key: row.suggestion for row in proposal.report.rows}
    else:
        suggestions = suggest(gaps, on=min(gaps.values())) if gaps else {}
    schedules = [train.schedule for train in drafted.tovr.trains]
    return TovrCheck.model_validate(
        {
            "problems": placed([*found.problems, *stray_values(drafted.proposal, covered)]),
            "procedure": found.procedure,
            "why": found.why,
            "forecast": found.forecast,
            "gaps": [
                {"key": key, "missing_from": day, "suggestion": suggestions.get(key)}
                for key, day in gaps.items()
            ],
            "trains": [
                {"identity": schedule.identity, "legs": legs, "loads": load_choices(schedule)}
                for schedule, legs in zip(schedules, covered.legs, strict=True)
            ],
            **(_report(proposal) if proposal else {}),
        }
    )


def _report(found: ProposalAssessment) -> dict[str, Any]:
    rows = zip(found.content.values, found.report.rows, strict=True)
    return {
        "result": found.report.result,
        "findings": found.report.findings,
        "values": [{"value": value, "checks": checks} for value, checks in rows],
    }
