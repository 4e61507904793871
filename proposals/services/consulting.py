"""Opening, extending and closing a consultation. Every procedure shares this."""

from collections.abc import Collection
from dataclasses import dataclass

from calculations.display import in_minutes
from calculations.working_days import london_date
from participants.models import Organisation
from proposals import limits, wording
from proposals.affected import suggest_consultees
from proposals.content import Value
from proposals.errors import require
from proposals.mail import notices
from proposals.models import Case, Consultation, Consultee
from proposals.procedures import TERMS, Procedure, Task
from proposals.services import steps
from proposals.services.case_update import Audience, CaseUpdate
from proposals.services.proposing import consulted
from proposals.services.updating import Act, updating

LONGEST_EXTENSION = 60  # working days
PLANNERS_CHOICE = "Network Rail judged that you are affected."


@dataclass(frozen=True, slots=True)
class Invitation:
    """Whom the planner has confirmed for a consultation."""

    organisations: Collection[Organisation] = ()
    comments: str = ""  # for those consulted
    why_nobody: str = ""


def open_consultation(update: CaseUpdate, invitation: Invitation) -> None:
    case, proposal = update.case, update.proposal
    organisations = list(dict.fromkeys(invitation.organisations))
    for organisation in organisations:
        require(organisation.is_active, "organisations", f"{organisation} is deactivated.")
        message = f"{organisation} made this proposal, so it is not consulted on it."
        require(organisation.pk != proposal.proposer_id, "organisations", message)
    why_nobody = ""
    if not organisations:
        missing = "Choose who to consult, or say why nobody is affected."
        why_nobody = limits.text(invitation.why_nobody, "why_nobody", missing)

    proposal.notice = limits.text(invitation.comments, "comments")
    proposal.consult()
    proposal.save()
    step = steps.go_to(update, Task.CONSULT)
    consultation = Consultation.objects.create(proposal=proposal, step=step, why_nobody=why_nobody)
    update.tell_operator()
    if not organisations:
        update.record("Nobody needs to be consulted", why_nobody)
        finish_consultation(update)
        return

    values = [row.value for row in proposal.values.filter(is_needed=True)]
    suggested = suggest_consultees(
        case, values, london_date(update.now), by_network_rail=proposal.proposer_id is None
    )
    consultees = Consultee.objects.bulk_create(
        Consultee(consultation=consultation, organisation=o, why=suggested.get(o, PLANNERS_CHOICE))
        for o in organisations
    )
    update.record(f"Consultation opened with {wording.count(len(consultees), 'operator')}")
    update.record("Operators consulted", wording.listing(organisations, 100), Audience.INTERNAL)
    facts = [(value.subject, _proposed(value)) for value in values]
    for consultee in consultees:
        paragraphs = [f"Why you are asked: {consultee.why}", *_terms(update), proposal.notice]
        headline = notices.turn_headline(step)
        update.tell_of_proposal([consultee.organisation_id], headline, paragraphs, facts)


def _proposed(value: Value) -> str:
    now = "" if value.current is None else f" (now {in_minutes(value.current)})"
    return f"{in_minutes(value.seconds or 0)}{now}"


def _silence_agrees(case: Case) -> bool:
    return TERMS[Procedure(case.procedure)].silence_agrees


def _terms(update: CaseUpdate) -> list[str]:
    terms = []
    if update.proposal.supported is not None:
        stance = "supports" if update.proposal.supported else "does not support"
        terms.append(f"Network Rail {stance} this change.")
    if _silence_agrees(update.case):
        terms.append("If you do not respond, you are deemed to agree and cannot appeal.")
    return terms


def extend_consultation(case: Case, act: Act, *, working_days: int, reason: str) -> Case:
    with updating(case, "extend_consultation", act) as update:
        message = f"Enter from 1 to {LONGEST_EXTENSION} working days."
        require(1 <= working_days <= LONGEST_EXTENSION, "working_days", message)
        reason = limits.text(reason, "reason", "Say why it is extended.")
        step, consultation = update.step, update.proposal.consultation
        consultation.extend()
        consultation.save()
        steps.set_deadline(update, step, step.counted_from, (step.working_days or 0) + working_days)
        update.record(
            f"Consultation extended by {wording.count(working_days, 'working day')}", reason
        )
        tell_of_new_deadline(update, reason)
    return update.case


def tell_of_new_deadline(update: CaseUpdate, reason: str) -> None:
    """Whoever the step waits on is told anyway. This is for everyone else who waits for it."""
    step = update.step
    update.tell_operator()
    if step.duty.ends_by_itself and step.due_at:
        headline = f"{step} now closes on {wording.day(london_date(step.due_at))}"
        paragraphs = [f"It closes at {wording.when(step.due_at)}.", reason]
        update.tell_of_proposal(consulted(update), headline, paragraphs)


def close_consultation(case: Case, act: Act) -> Case:
    with updating(case, "close_consultation", act) as update:
        update.record("Consultation closed early, since everyone has answered")
        finish_consultation(update)
    return update.case


def finish_consultation(update: CaseUpdate) -> None:
    proposal, consultation = update.proposal, update.proposal.consultation
    silent = consultation.consultees.filter(status=Consultee.Status.WAITING)
    status = Consultee.Status.NO_RESPONSE
    if _silence_agrees(update.case):
        status = Consultee.Status.DEEMED_AGREED
    if names := list(silent.values_list("organisation__name", flat=True)):
        update.record(f"{status.label}: {', '.join(names)}", audience=Audience.INTERNAL)
        silent.update(status=status)
    consultation.close()
    consultation.save()
    proposal.close_consultation()
    proposal.save()
    steps.go_on(update)
