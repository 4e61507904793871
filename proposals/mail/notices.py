"""What emails say. An operator that is only consulted is told of the proposal, never the case."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from calculations.working_days import london_date
from participants.models import User
from proposals import wording
from proposals.models import Case, Proposal, Step
from proposals.procedures import Party, Procedure

Fact = tuple[str, str]

MOST_FACTS = 40  # the page has the rest


@dataclass(frozen=True, slots=True)
class Notice:
    """The outbox stores these, so a new field needs a default."""

    subject: str
    about: str
    path: str
    paragraphs: tuple[str, ...] = ()
    facts: tuple[Fact, ...] = ()
    needed: str = ""  # only when it is the reader's turn
    by: str = ""
    status: str = ""  # whose turn it is, otherwise


def whose_turn(case: Case) -> str:
    step = case.step
    if step is None:
        return f"This case is closed: {case.outcome}." if case.outcome else ""
    who = str(case.operator) if step.party == Party.OPERATOR else step.get_party_display()
    by = f", by {wording.when(step.due_at)}" if step.due_at else ""
    return f"Next: {step} ({who}){by}."


def case_notice(
    case: Case, user: User, headline: str, paragraphs: Sequence[str], *, turn: Step | None
) -> Notice:
    """`turn` is the live step, if it is this person's."""
    under = Procedure(case.procedure).label if case.procedure else ""
    return Notice(
        subject=f"{case}: {headline}",
        about=" · ".join(filter(None, [str(case), case.title, under])),
        path=case.admin_url if user.is_staff else case.get_absolute_url(),
        paragraphs=tuple(filter(None, paragraphs)),
        needed=turn.duty.needed if turn else "",
        by=wording.when(turn.due_at) if turn and turn.due_at else "",
        status="" if turn else whose_turn(case),
    )


def proposal_notice(
    proposal: Proposal,
    headline: str,
    paragraphs: Sequence[str],
    facts: Sequence[Fact] = (),
    *,
    turn: Step | None,
) -> Notice:
    if len(facts) > MOST_FACTS:
        facts = [*facts[:MOST_FACTS], (f"And {len(facts) - MOST_FACTS} more", "")]
    return Notice(
        subject=f"{proposal}: {headline}",
        about=f"{proposal} · {proposal.title}",
        path=proposal.get_absolute_url(),
        paragraphs=tuple(filter(None, paragraphs)),
        facts=tuple(facts),
        needed=turn.duty.needed if turn else "",
        by=wording.when(turn.due_at) if turn and turn.due_at else "",
    )


def turn_headline(step: Step) -> str:
    by = f" by {wording.day(london_date(step.due_at))}" if step.due_at else ""
    return f"Your turn{by} – {step}"


def turn_notice(step: Step, user: User, headline: str, paragraphs: Sequence[str] = ()) -> Notice:
    """For someone whom the step waits on, in the terms that they may see."""
    proposal = step.case.proposal
    if proposal and step.party in (Party.CONSULTEES, Party.APPELLANTS):
        return proposal_notice(proposal, headline, paragraphs, turn=step)
    return case_notice(step.case, user, headline, paragraphs, turn=step)


def reminder(step: Step, user: User, now: datetime, *, is_copy: bool = False) -> Notice:
    if step.due_at is None:
        lead, text = "Still waiting", f"This has waited since {wording.when(step.started_at)}."
    elif now > step.due_at:
        lead, text = "Overdue", f"This was due at {wording.when(step.due_at)}."
    elif london_date(step.due_at) == london_date(now):
        lead, text = "Due today", ""
    else:
        lead, text = f"Due {wording.day(london_date(step.due_at))}", ""
    copied = "You are copied in as a manager." if is_copy else ""
    return turn_notice(step, user, f"{lead} – {step}", [text, copied])
