"""Network Rail's decision on each value."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calculations.working_days import london_date
from proposals import limits
from proposals.change_checks import below_technical, unrestricted_rules
from proposals.content import Value
from proposals.errors import Invalid, Problem
from proposals.limits import MOST_SECONDS
from proposals.models import Case, Criterion, Decision, Outcome, ProposedValue, Ruling, Stance
from proposals.services import steps
from proposals.services.case_update import CaseUpdate
from proposals.services.updating import Act, updating
from proposals.value_kinds import is_plannable


@dataclass(frozen=True, slots=True)
class Verdict:
    number: int  # of the proposed value
    outcome: Outcome
    seconds: int | None = None  # for an amendment
    reason: str = ""


def decide(
    case: Case,
    act: Act,
    verdicts: Sequence[Verdict],
    *,
    reasons: str,
    criteria: Sequence[str],
    investigation_answer: str = "",
) -> Case:
    """A problem with a verdict has the field `verdicts.N`, where N is the value's number."""
    with updating(case, "decide", act) as update:
        proposal = update.proposal
        rows = list(proposal.values.filter(is_needed=True))
        given = {verdict.number: verdict for verdict in verdicts}
        reasons = limits.text(reasons, "reasons")
        answer = limits.text(investigation_answer, "investigation_answer")
        problems = [
            Problem(f"verdicts.{row.number}", f"{row}: {message}")
            for row in rows
            if (message := _verdict_problem(row.value, given.get(row.number)))
        ]
        problems = problems or list(_lone_restrictive_rules(update, rows, given))
        problems += _decision_problems(update, reasons, criteria, answer)
        if problems:
            raise Invalid(*problems)
        proposal.decision = decision = Decision.objects.create(
            proposal=proposal,
            reasons=reasons,
            criteria=sorted(set(criteria)),
            investigation_answer=answer,
            decided_by=update.person,
            decided_at=update.at,
        )
        rulings = Ruling.objects.bulk_create(_ruling(decision, r, given[r.number]) for r in rows)
        proposal.decide()
        proposal.save()
        update.record(f"{proposal} decided: {tally(rulings)}", reasons)
        steps.go_on(update)
    return update.case


def tally(rulings: Sequence[Ruling]) -> str:
    counts = Counter(ruling.outcome for ruling in rulings)
    return ", ".join(f"{counts[o]} {o.label.lower()}" for o in Outcome if counts[o])


def _ruling(decision: Decision, row: ProposedValue, verdict: Verdict) -> Ruling:
    seconds = {Outcome.TAKE_FORWARD: row.value.seconds, Outcome.AMEND: verdict.seconds}
    return Ruling(
        decision=decision,
        proposed=row,
        outcome=verdict.outcome,
        seconds=seconds.get(verdict.outcome),
        reason=limits.text(verdict.reason, f"verdicts.{row.number}"),
    )


def _verdict_problem(value: Value, verdict: Verdict | None) -> str | None:
    if verdict is None or verdict.outcome not in Outcome.values:
        return "take it forward, amend it or reject it."
    if verdict.outcome != Outcome.AMEND:
        if verdict.seconds not in (None, value.seconds):
            return "you entered another value. Amend it, or clear the value."
    elif verdict.seconds is None:
        return "enter the amended value."
    elif verdict.seconds > MOST_SECONDS or not is_plannable(value.kind, verdict.seconds):
        return "enter a whole number of half minutes (§1.2.12)."
    elif verdict.seconds == value.seconds:
        return "that is the value proposed. Take it forward, or enter another."
    elif below_technical(value, verdict.seconds):
        return f"that is below the technical value of {value.technical} s (§1.2.6)."
    if verdict.outcome != Outcome.TAKE_FORWARD and not verdict.reason.strip():
        return "give a reason."
    return None


def _lone_restrictive_rules(
    update: CaseUpdate, rows: Sequence[ProposedValue], given: dict[int, Verdict]
) -> Iterator[Problem]:
    kept = [row for row in rows if given[row.number].outcome != Outcome.REJECT]
    if not any(row.value.restrictive_aspect for row in kept):
        return
    today = london_date(update.at)
    on = max(update.proposal.details.planned_date or today, today)
    unrestricted = unrestricted_rules([row.value for row in kept], on)
    for row in kept:
        if (row.value.kind, *row.value.places) not in unrestricted:
            message = f"{row}: a restrictive aspect rule cannot stand alone (§1.2.9)."
            yield Problem(f"verdicts.{row.number}", message)


def _decision_problems(
    update: CaseUpdate, reasons: str, criteria: Sequence[str], answer: str
) -> Iterator[Problem]:
    if not reasons:
        yield Problem("reasons", "Give the reasons for the decision.")
    if not criteria or not set(criteria) <= set(Criterion.values):
        yield Problem("criteria", "Choose the Decision Criteria that you relied on.")
    asked = update.proposal.consultation.consultees.filter(response__stance=Stance.INVESTIGATE)
    if not answer and (names := list(asked.values_list("organisation__name", flat=True))):
        message = f"Answer the request for a joint investigation from {', '.join(names)}."
        yield Problem("investigation_answer", message)
