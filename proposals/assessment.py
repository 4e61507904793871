"""A draft, judged as it would be on submission. Pages show this and services enforce it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime

from calculations.report import Finding, Report, Result, RowReport
from calculations.srts import SrtKey
from calculations.working_days import london_date
from catalogue.quality import check_srts
from proposals.change_checks import check_changes, with_current_values
from proposals.content import ProposalContent, Value
from proposals.deadlines import working_calendar
from proposals.drafts import Drafted
from proposals.errors import Problem
from proposals.forecast import Forecast, forecast_new
from proposals.models import TimetablePeriod
from proposals.procedures import Procedure
from proposals.tovr_rules import find_period, pick_option, tovr_problems
from proposals.trains import Coverage, coverage, first_runs_at


@dataclass(frozen=True, slots=True)
class ProposalAssessment:
    content: ProposalContent  # as it would be submitted
    report: Report  # a row for each of its values
    problems: tuple[Problem, ...]  # a failed check is not one: QA judges that


@dataclass(frozen=True, slots=True)
class TovrAssessment:
    coverage: Coverage
    period: TimetablePeriod | None
    procedure: Procedure | None  # None while the values or the urgency leave it open
    why: str
    valued: int  # gaps that the draft has a value for
    proposal: ProposalAssessment | None  # if one would go with it
    forecast: Forecast | None
    problems: tuple[Problem, ...]


def values_for_gaps(content: ProposalContent, covered: Coverage) -> tuple[Value, ...]:
    """One for each gap, blank if the draft has none. Its values for other keys are left out."""
    drafted = {value.key: value for value in content.values}
    return tuple(drafted.get(key) or Value(key=key) for key in covered.gaps)


def assess_srts(
    drafted: Drafted, at: datetime, covered: Coverage | None = None
) -> ProposalAssessment:
    """A proposal for the gaps in the draft's trains."""
    covered = covered or coverage(drafted.tovr)
    content = replace(drafted.proposal, values=values_for_gaps(drafted.proposal, covered))
    report = check_srts(
        [value.as_srt() for value in content.values],
        on=min(covered.gaps.values(), default=london_date(at)),
        needed=covered.gaps,
        runs=covered.runs,
        rounding=content.rounding,
        has_evidence=bool(drafted.evidence),
        has_assumptions=bool(content.assumptions.strip()),
    )
    problems = list(_content_problems(content))
    if blank := [value for value in content.values if value.seconds is None]:
        more = f" and {len(blank) - 1} more" if len(blank) > 1 else ""
        problems.insert(0, Problem("values", f"Enter a value for {blank[0].key}{more}."))
    return ProposalAssessment(content, report, tuple(problems))


def assess_tovr(drafted: Drafted, at: datetime, *, without_values: bool = False) -> TovrAssessment:
    content, today = drafted.tovr, london_date(at)
    covered = coverage(content)
    problems = list(tovr_problems(content, covered, today))
    period = find_period(content, today)
    if isinstance(period, Problem):
        problems.append(period)
        period = None
    valued = sum(v.seconds is not None for v in values_for_gaps(drafted.proposal, covered))
    option = pick_option(content.urgency, len(covered.gaps), 0 if without_values else valued)
    procedure, why, proposal, forecast = None, "", None, None
    if isinstance(option, Problem):
        problems.append(option)
    else:
        procedure, why = option
        forecast = forecast_new(procedure, at, working_calendar(), first_runs_at(content))
        if valued and not without_values:
            proposal = assess_srts(drafted, at, covered)
            problems += proposal.problems
    return TovrAssessment(
        covered, period, procedure, why, valued, proposal, forecast, tuple(problems)
    )


def assess_change(drafted: Drafted, at: datetime) -> ProposalAssessment:
    """A value's problems have the field `values.N`, counting from 0."""
    today = london_date(at)
    on = drafted.proposal.planned_date or today
    content = replace(drafted.proposal, values=with_current_values(drafted.proposal.values, on))
    srt_report = check_srts(
        [value.as_srt() for value in content.values if value.key],
        on=on,
        rounding=content.rounding,
        changing=True,
    )
    srt_rows = iter(srt_report.rows)
    problems = [*_content_problems(content), *_change_problems(content, today)]
    rows = []
    for index, (value, findings) in enumerate(
        zip(content.values, check_changes(content, on), strict=True)
    ):
        row = next(srt_rows) if value.key else _row_for(value)
        own = {finding.code for finding in findings}
        others = (finding for finding in row.findings if finding.code not in own)
        rows.append(replace(row, findings=(*findings, *others)))
        problems += [
            Problem(f"values.{index}", f"{value.subject}: {finding.message}")
            for finding in findings
            if finding.result == Result.FAIL
        ]
    whole = []
    if not (drafted.evidence or any(value.working for value in content.values)):
        message = "Attach evidence of how the values were worked out."
        whole.append(Finding("incomplete", Result.FAIL, message, "§1.2.7"))
    return ProposalAssessment(content, Report(tuple(rows), tuple(whole)), tuple(problems))


def _row_for(value: Value) -> RowReport:
    """Reports are keyed like SRTs, and other kinds of value fill in only the places."""
    return RowReport(SrtKey(*value.places, "", "", "", ""), value.seconds, ())


def _content_problems(content: ProposalContent) -> Iterator[Problem]:
    if not content.reason.strip():
        yield Problem("reason", "Say why the values are proposed (§1.3.1).")
    if not content.method:
        yield Problem("method", "Choose the method that gave the values (§1.3.2).")


def _change_problems(content: ProposalContent, today: date) -> Iterator[Problem]:
    if not content.values:
        yield Problem("values", "Add a value to change.")
    if content.planned_date is None:
        yield Problem("planned_date", "Enter the date on which the change takes effect.")
    elif content.planned_date < today:
        yield Problem("planned_date", "The change cannot take effect in the past.")
    if not content.assumptions.strip():
        yield Problem("assumptions", "Give the source data and assumptions (§1.3.2).")
    if content.impact_assessed is None:
        yield Problem("impact_assessed", "Say whether the impact was assessed (§1.2.3).")
