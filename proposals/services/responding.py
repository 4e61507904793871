"""A consulted operator's response."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

from participants.models import Organisation
from proposals import limits, wording
from proposals.actions import CONSULTATION_CLOSED
from proposals.errors import Forbidden, Invalid, Problem, Refused, Stale, require
from proposals.limits import MOST_SECONDS
from proposals.mail import queue
from proposals.models import ConsultationState, Consultee, Proposal, Response, Stance
from proposals.services.case_update import Audience, CaseUpdate
from proposals.services.updating import Act, updating
from proposals.value_kinds import is_plannable

WHY_NEEDED = {
    Stance.OBJECT: "Say why you object.",
    Stance.INVESTIGATE: "Say what should be investigated.",
}


@dataclass(frozen=True, slots=True)
class CounterValue:
    number: int  # of the proposed value
    seconds: int
    reason: str = ""


def respond(
    proposal: Proposal,
    act: Act,
    *,
    stance: Stance,
    reasons: str = "",
    counters: Sequence[CounterValue] = (),
    organisation: Organisation | None = None,
) -> Response:
    """`act.seen` is the consultee's version. A planner logging an email names the organisation.

    A problem with a counter-value has the field `counters.N`, where N is the value's number.
    """
    with updating(proposal.case_id, "respond", act) as update:
        if update.case.proposal_id != proposal.pk:
            raise Refused(CONSULTATION_CLOSED)
        consultee = _consultee(update, organisation)
        _check_in_time(update, consultee)
        if act.seen not in (None, consultee.version):
            raise Stale(
                f"{consultee}'s response has changed since you opened this page, "
                "or the form was sent twice, so nothing more was done."
            )
        require(stance in Stance.values, "stance", "Choose a response.")
        stance = Stance(stance)
        reasons = limits.text(reasons, "reasons", WHY_NEEDED.get(stance, ""))
        counters = [
            replace(c, reason=limits.text(c.reason, f"counters.{c.number}")) for c in counters
        ]
        if problems := list(_counter_problems(update.proposal, stance, reasons, counters)):
            raise Invalid(*problems)
        response = Response.objects.create(
            consultee=consultee,
            number=consultee.version + 1,
            stance=stance,
            reasons=reasons,
            counters=[asdict(counter) for counter in counters],
            author=update.person,
            received_at=update.at,
        )
        consultee.response, consultee.status = response, Consultee.Status.ANSWERED
        consultee.save()
        _announce(update, consultee, response)
    return response


def _consultee(update: CaseUpdate, organisation: Organisation | None) -> Consultee:
    actor = update.person
    wanted = organisation.pk if actor.is_staff and organisation else actor.organisation_id
    consultees = update.proposal.consultation.consultees.select_related("organisation", "response")
    consultee = consultees.filter(organisation=wanted).first() if wanted else None
    if consultee is None and actor.is_staff:
        raise Invalid(Problem("organisation", "Choose an operator that was consulted."))
    if consultee is None:
        raise Forbidden("Your organisation was not consulted on this proposal.")
    return consultee


def _check_in_time(update: CaseUpdate, consultee: Consultee) -> None:
    consultation = update.proposal.consultation
    step = consultation.step
    assert step.due_at is not None
    closes = min(step.due_at, step.finished_at or step.due_at)
    if not update.person.is_staff:
        if consultation.state != ConsultationState.OPEN or update.at > closes:
            raise Refused(CONSULTATION_CLOSED)
        return
    message = f"That is after the consultation closed, at {wording.when(closes)}."
    require(update.at <= closes, "received_at", message)
    since, what = step.started_at, "the consultation opened"
    if consultee.response:
        since, what = consultee.response.received_at, "their latest response"
    message = f"That is before {what}, at {wording.when(since)}."
    require(update.at >= since.replace(second=0, microsecond=0), "received_at", message)


def _counter_problems(
    proposal: Proposal, stance: Stance, reasons: str, counters: Sequence[CounterValue]
) -> Iterator[Problem]:
    if stance != Stance.COUNTER:
        if counters:
            yield Problem("stance", "You entered other values. Counter-propose, or clear them.")
        return
    if not counters:
        yield Problem("counters", "Enter your value for at least one line.")
    values = {row.number: row.value for row in proposal.values.all()}
    for counter in counters:
        field, value = f"counters.{counter.number}", values.pop(counter.number, None)
        if value is None:
            yield Problem("counters", f"Line {counter.number} is repeated, or is not proposed.")
        elif counter.seconds > MOST_SECONDS or not is_plannable(value.kind, counter.seconds):
            yield Problem(field, f"{value.subject}: enter a whole number of half minutes.")
        elif counter.seconds == value.seconds:
            yield Problem(field, f"{value.subject}: that is the value proposed. Clear it to agree.")
        elif not (counter.reason or reasons):
            yield Problem(field, f"{value.subject}: give a reason for your value.")


def _announce(update: CaseUpdate, consultee: Consultee, response: Response) -> None:
    consultation = update.proposal.consultation
    changed = " (a changed response)" if response.number > 1 else ""
    summary = f"{consultee} {response.get_stance_display().lower()}{changed}"
    # The proposer learns of responses only with the decision.
    update.record(summary, response.reasons, Audience.INTERNAL)
    queue.drop(consultation.step.reminders.filter(organisation_id=consultee.organisation_id))
    if update.person.is_staff:
        text = f"Network Rail logged your email of {wording.when(update.at)}: {summary}."
        update.tell_of_proposal([consultee.organisation_id], "Your response is recorded", [text])
    if consultation.state != ConsultationState.OPEN:
        update.case.version += 1  # a planner about to decide has not seen it
    elif not consultation.consultees.filter(status=Consultee.Status.WAITING).exists():
        update.record("Everyone has answered, so it can close early", audience=Audience.INTERNAL)
        update.tell_network_rail()
    elif response.stance != Stance.AGREE:
        update.tell_network_rail()
