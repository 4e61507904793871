"""Every action on a case: who may take it and when.

Services enforce this table, and pages read it to offer only what is allowed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import Enum

from calculations.working_days import london_date
from participants.models import Role, User
from proposals.errors import Forbidden, Refused
from proposals.models import Case, Consultee
from proposals.procedures import TERMS, Procedure, Task

DRAFT = "draft"  # stands for the task of a case that is not submitted
CLOSED = "closed"
READ_ONLY = "Your account can only read. Ask a member of your organisation to do this."
CONSULTATION_CLOSED = "The consultation has closed, so the response was not recorded."

# Gives the reason for refusing, or None.
Guard = Callable[[Case, datetime], str | None]


class Who(Enum):
    NETWORK_RAIL = "Network Rail"
    OPERATOR = "the operator, or a planner logging what came by email"
    EITHER = "the operator or Network Rail"
    PARTY = "an operator party to the proposal, or a planner logging what came by email"


@dataclass(frozen=True, slots=True)
class Action:
    key: str
    label: str
    who: Who
    during: tuple[str, ...]
    kind: str | None = None  # of case, if it is not for both
    guard: Guard | None = None
    is_next: bool = False  # it is the way on from its step
    is_aside: bool = False  # it leaves other people's open pages valid
    touches_others: bool = False  # it reads or changes other cases too
    too_late: str = ""  # for a party to the proposal, who must not learn how the case stands


def _undecided(case: Case, now: datetime) -> str | None:
    return None if case.proposal and case.proposal.is_undecided else "It has been decided."


def _can_withdraw(case: Case, now: datetime) -> str | None:
    if not case.is_tovr:
        return _undecided(case, now)
    # After a rejection under 3a, there may still be SRT work to withdraw from.
    ended = not case.tovr.is_wanted and case.task == Task.ENTER
    return "This TOVR has already ended." if ended else None


def _own_proposal(case: Case, now: datetime) -> str | None:
    if case.proposal and case.proposal.proposer_id:
        return None
    return "This is Network Rail's proposal, not the operator's."


def _can_move(case: Case, now: datetime) -> str | None:
    target = TERMS[Procedure(case.procedure)].may_move_to
    if target is None:
        return "This case is not under one of the four options."
    if case.task == Task.RESPOND and case.procedure != Procedure.OPTION_3A:
        return "The SRT work on this case is over."
    if case.is_answered and Procedure.OPTION_3A in (case.procedure, target):
        return "The TOVR has already been answered under Option 3a."
    return _has_gaps(case)


def _has_gaps(case: Case) -> str | None:
    return None if case.srt_uses.exclude(missing_from=None).exists() else "No SRT is missing."


def _can_pause(case: Case, now: datetime) -> str | None:
    if case.procedure == Procedure.OPTION_3A:
        return "Under Option 3a the period keeps running. Move to Option 2 to pause it."
    return _has_gaps(case)


def _still_open(case: Case, now: datetime) -> str | None:
    # The sweep may not have got to it yet, but the deadline is what closes it.
    if case.step and case.step.due_at and now > case.step.due_at:
        return "The consultation has closed."
    return None


def _all_answered(case: Case, now: datetime) -> str | None:
    waiting = Consultee.objects.filter(
        consultation__proposal=case.proposal_id, status=Consultee.Status.WAITING
    )
    return _still_open(case, now) or ("Not everyone has answered." if waiting.exists() else None)


def _dates_passed(case: Case, now: datetime) -> str | None:
    last = case.tovr.last_runs_on
    if last is None or last >= london_date(now):
        return "Its last running date has not passed."
    return "Enter the decided SRTs first." if case.task == Task.ENTER else None


def _was_notified(case: Case, now: datetime) -> str | None:
    decision = case.proposal.decision if case.proposal else None
    return None if decision and decision.notified_at else "No decision has been notified."


def _appeal_pending(case: Case, now: datetime) -> str | None:
    pending = case.proposals.filter(decisions__appeals__result="")
    return None if pending.exists() else "No appeal is waiting for an outcome."


def _has_proposal(case: Case, now: datetime) -> str | None:
    return None if case.proposal_id else "There is no proposal yet."


def _has_operator(case: Case, now: datetime) -> str | None:
    return None if case.operator_id else "This is Network Rail's own change."


T = Task
NR, OP = Who.NETWORK_RAIL, Who.OPERATOR
TOVR, CHANGE = Case.Kind.TOVR, Case.Kind.CHANGE
OPEN = tuple(Task)
SUBMITTED = (*OPEN, CLOSED)
UNCONSULTED = (T.CHOOSE, T.PROPOSE, T.QA, T.CALCULATE, T.VALIDATE, T.RESPOND)

# fmt: off
_TABLE = (
    Action("edit_tovr", "Edit the TOVR", Who.EITHER, (DRAFT, T.RESUBMIT), TOVR),
    Action("edit_proposal", "Edit the proposal", Who.EITHER,
           (DRAFT, T.RESUBMIT, T.PROPOSE, T.CALCULATE)),
    Action("discard", "Discard the draft", Who.EITHER, (DRAFT,)),
    Action("submit_tovr", "Submit the TOVR", OP, (DRAFT, T.RESUBMIT), TOVR,
           is_next=True, touches_others=True),
    Action("submit_proposal", "Submit the proposal", OP, (T.PROPOSE,), is_next=True),
    Action("choose", "Choose who proposes the SRTs", OP, (T.CHOOSE, T.PROPOSE), is_next=True),
    Action("submit_change", "Submit the change", OP, (DRAFT,), CHANGE, is_next=True),
    Action("pass_qa", "Pass QA and consult", NR, (T.QA,), is_next=True),
    Action("fail_qa", "Fail QA", NR, (T.QA,), is_next=True),
    Action("submit_calculation", "Consult on the calculated SRTs", NR, (T.CALCULATE,),
           is_next=True),
    Action("record_trts", "Record the TRTs", NR, (T.VALIDATE,), is_next=True),
    Action("give_notice", "Notify those affected", NR, (T.NOTIFY,), is_next=True),
    Action("respond", "Respond to the consultation", Who.PARTY, (T.CONSULT, T.DECIDE),
           guard=_undecided, is_aside=True, too_late=CONSULTATION_CLOSED),
    Action("extend_consultation", "Extend the consultation", NR, (T.CONSULT,), guard=_still_open),
    Action("close_consultation", "Close the consultation early", NR, (T.CONSULT,),
           guard=_all_answered, is_next=True),
    Action("decide", "Decide", NR, (T.DECIDE,), is_next=True),
    Action("enter", "Enter the values and send the decision", NR, (T.ENTER,),
           is_next=True, touches_others=True),
    Action("answer_tovr", "Respond to the TOVR", NR, (T.RESPOND,), is_next=True),
    Action("update_schedule", "Record the schedule update", NR, (T.UPDATE_SCHEDULE,),
           is_next=True),
    Action("record_appeal", "Record an appeal", Who.PARTY,
           (T.APPEAL, T.APPEAL_OUTCOME, T.DECIDE, CLOSED), CHANGE, _was_notified, is_aside=True,
           too_late="There is no decision to appeal against."),
    Action("record_appeal_result", "Record an appeal's outcome", NR,
           (T.APPEAL, T.APPEAL_OUTCOME, T.DECIDE), CHANGE, _appeal_pending, is_next=True),
    Action("move_option", "Move to another option", NR, UNCONSULTED, TOVR, _can_move),
    Action("pause_for_gap", "Pause for a missing SRT", NR, (T.RESPOND,), TOVR, _can_pause),
    Action("shorten_periods", "Shorten the periods", NR,
           (T.NOTIFY, T.CONSULT, T.DECIDE), CHANGE),
    Action("withdraw_proposal", "Withdraw the proposal only", OP, (T.QA, T.CONSULT, T.DECIDE),
           TOVR, _own_proposal),
    Action("withdraw", "Withdraw", OP, OPEN, guard=_can_withdraw),
    Action("close_lapsed", "Close: its dates have passed", NR, OPEN, TOVR, _dates_passed),
    Action("assign", "Assign", NR, OPEN, is_aside=True),
    Action("set_forum_number", "Record the forum's number", NR, SUBMITTED,
           guard=_has_proposal, is_aside=True),
    Action("send_again", "Send the notice again", NR, OPEN),
    Action("comment", "Ask or answer a question", Who.EITHER, SUBMITTED,
           guard=_has_operator, is_aside=True),
    Action("note", "Add an internal note", NR, SUBMITTED, is_aside=True),
)
# fmt: on

ACTIONS = {action.key: action for action in _TABLE}


def check(key: str, case: Case, actor: User, now: datetime) -> None:
    """Raise the reason why not. Whether the actor may see the case is for `access` to say."""
    action = ACTIONS[key]
    if actor.role == Role.VIEWER:
        raise Forbidden(READ_ONLY)
    is_calculating = key == "edit_proposal" and case.task == Task.CALCULATE
    if (action.who is Who.NETWORK_RAIL or is_calculating) and not actor.is_staff:
        raise Forbidden("Only Network Rail can do this.")
    if reason := _why_not(action, case, now):
        raise Refused(action.too_late or f"“{action.label}” is not possible{reason}")


def _why_not(action: Action, case: Case, now: datetime) -> str | None:
    if action.kind not in (None, case.kind):
        return " for this kind of case."
    if (case.task or case.status) not in action.during:
        return f" now: {_position(case)}."
    reason = action.guard(case, now) if action.guard else None
    return reason and f". {reason}"


def _position(case: Case) -> str:
    if case.step:
        return f"the next step is “{case.step}”"
    return {DRAFT: "it is still a draft", CLOSED: "it has closed"}.get(
        case.status, "the draft was discarded"
    )


def can(key: str, case: Case, actor: User, now: datetime) -> bool:
    try:
        check(key, case, actor, now)
    except Refused:
        return False
    return True


def available(case: Case, actor: User, now: datetime) -> list[Action]:
    """The ways on come first. Actions for a party to the proposal are offered to staff only."""
    actions = [
        action
        for action in _TABLE
        if (actor.is_staff or action.who is not Who.PARTY) and can(action.key, case, actor, now)
    ]
    return sorted(actions, key=lambda action: not action.is_next)
