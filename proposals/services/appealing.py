"""The record of appeals against a decision on a change (§3.5)."""

from django.db.models import QuerySet

from participants.models import Organisation
from proposals import limits, wording
from proposals.entries import rulings_on
from proposals.errors import Forbidden, Stale, require
from proposals.mail import queue
from proposals.models import Appeal, Case, Consultee, Proposal, ProposalState
from proposals.procedures import Task
from proposals.services import steps
from proposals.services.case_update import CaseUpdate
from proposals.services.proposing import consulted
from proposals.services.updating import Act, updating


def record_appeal(
    proposal: Proposal, act: Act, *, grounds: str, organisation: Organisation | None = None
) -> Appeal:
    """A planner names the organisation, and gives the time of lodging as the time of receipt."""
    with updating(proposal.case_id, "record_appeal", act) as update:
        case, actor, decision = update.case, update.person, update.proposal.decision
        assert decision and decision.notified_at
        if not actor.is_staff:
            organisation = actor.organisation
            if actor.organisation_id not in (case.operator_id, *consulted(update)):
                raise Forbidden("Your organisation was not consulted. Ask Network Rail to log it.")
        require(organisation, "organisation", "Choose the operator that appealed.")
        assert organisation is not None
        notified = decision.notified_at.replace(second=0, microsecond=0)
        message = f"That is before the decision was sent, at {wording.when(notified)}."
        require(update.at >= notified, "received_at", message)
        if decision.appeals.filter(organisation=organisation).exists():
            raise Stale(f"{organisation}'s appeal against this decision is already recorded.")

        window = case.steps.filter(task=Task.APPEAL).latest("pk")
        silent = update.proposal.consultation.consultees.filter(
            organisation=organisation, status=Consultee.Status.DEEMED_AGREED
        )
        appeal = Appeal.objects.create(
            decision=decision,
            organisation=organisation,
            lodged_at=update.at,
            grounds=limits.text(grounds, "grounds", "Give the grounds of the appeal."),
            is_late=bool(window.due_at and update.at > window.due_at),
            is_forfeited=silent.exists(),
        )
        flags = ["late"] * appeal.is_late + ["forfeited by silence"] * appeal.is_forfeited
        summary = f"{appeal} recorded" + (f" ({', '.join(flags)})" if flags else "")
        update.record(summary, appeal.grounds)
        queue.drop(window.reminders.filter(organisation_id=organisation.pk))
        if case.step is None:
            steps.go_to(update, Task.APPEAL_OUTCOME)
            case.version += 1
        update.tell_network_rail()
        _tell_parties(update, summary, "The decision stands meanwhile.")
    return appeal


def record_appeal_result(
    case: Case, act: Act, *, appeal_id: int, result: Appeal.Result, note: str = ""
) -> Case:
    with updating(case, "record_appeal_result", act) as update:
        case, proposal = update.case, update.proposal
        appeal = _pending(case).filter(pk=appeal_id).first()
        require(appeal, "appeal", "Choose an appeal that is waiting for its outcome.")
        require(result in Appeal.Result.values, "result", "Choose the outcome.")
        assert appeal is not None
        appeal.result, appeal.result_at = result, update.at
        appeal.result_note = limits.text(note, "note")
        appeal.save()
        summary = f"{appeal} {appeal.get_result_display().lower()}"
        update.record(summary, appeal.result_note)
        is_upheld = result == Appeal.Result.UPHELD
        if is_upheld and proposal.state == ProposalState.COMPLETE:
            proposal.reopen_on_appeal()
            proposal.save()
            ending = steps.STOPPED if case.task == Task.APPEAL else steps.DONE
            steps.go_to(update, Task.DECIDE, ending)
        elif case.task == Task.APPEAL_OUTCOME and not _pending(case).exists():
            steps.close(update, _outcome(case))
        _tell_parties(update, summary, "Network Rail will decide again." if is_upheld else "")
    return update.case


def close_appeal_window(update: CaseUpdate) -> None:
    if _pending(update.case).exists():
        steps.go_to(update, Task.APPEAL_OUTCOME)
    else:
        steps.close(update, _outcome(update.case))


def _pending(case: Case) -> QuerySet[Appeal]:
    return Appeal.objects.filter(decision__proposal__case=case, result="")


def _outcome(case: Case) -> str:
    agreed = [ruling.seconds is not None for ruling in rulings_on(case)]
    return "Agreed" if all(agreed) else "Agreed in part" if any(agreed) else "Rejected"


def _tell_parties(update: CaseUpdate, headline: str, text: str) -> None:
    update.tell_operator()
    update.tell_of_proposal(consulted(update), headline, [text])
