"""Ending a case, or its proposal, before it has run its course."""

from proposals import limits
from proposals.models import Case
from proposals.procedures import Procedure, Task
from proposals.services import steps
from proposals.services.proposing import end_proposal
from proposals.services.updating import Act, updating


def withdraw(case: Case, act: Act, *, reason: str = "") -> Case:
    """SRTs that are already decided still go in."""
    with updating(case, "withdraw", act) as update:
        case, reason = update.case, limits.text(reason, "reason")
        summary, outcome = f"{case.get_kind_display()} withdrawn", "Withdrawn"
        if case.is_tovr and case.tovr.is_wanted:
            steps.stop_response_period(update)
            case.tovr.withdraw()
        elif case.is_tovr:
            summary, outcome = "Work on the SRTs withdrawn", case.tovr.get_state_display()
        if case.task == Task.ENTER:
            update.record(f"{summary}. The decided SRTs still go in", reason)
        else:
            update.record(summary, reason)
            end_proposal(update)
            steps.close(update, outcome, steps.STOPPED)
        update.tell_operator()
        update.tell_network_rail()
    return update.case


def withdraw_proposal(case: Case, act: Act, *, reason: str = "") -> Case:
    """The TOVR stands, and the operator chooses again."""
    with updating(case, "withdraw_proposal", act) as update:
        case = update.case
        update.record(f"{update.proposal} withdrawn", limits.text(reason, "reason"))
        end_proposal(update)
        case.procedure = Procedure.OPTION_3A if case.is_answered else Procedure.OPTION_2
        case.procedure_reason = "The proposal was withdrawn, so the operator chooses again."
        steps.go_to(update, Task.CHOOSE, steps.STOPPED)
        update.tell_network_rail()
    return update.case


def close_lapsed(case: Case, act: Act, *, reason: str = "") -> Case:
    with updating(case, "close_lapsed", act) as update:
        tovr = update.case.tovr
        if not tovr.is_answered:
            steps.stop_response_period(update)
            tovr.lapse()
        update.record("Closed, as its last running date has passed", limits.text(reason, "reason"))
        end_proposal(update)
        outcome = tovr.get_state_display() if tovr.is_answered else "Its dates passed"
        steps.close(update, outcome, steps.STOPPED)
        update.tell_operator()
    return update.case
