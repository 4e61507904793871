"""Where an operator stands on a proposal: whether it can still respond, or record an appeal."""

from dataclasses import dataclass
from datetime import datetime

from participants.models import User
from proposals import actions
from proposals.deadlines import working_calendar
from proposals.models import ConsultationState, Consultee, Proposal, Step
from proposals.procedures import TERMS, Procedure
from proposals.progress import time_left
from proposals.proposal_view import ProposalView


@dataclass(frozen=True, slots=True)
class Standing:
    step: Step | None  # the consultation's dates, for a party to it
    is_open: bool
    time_left: str
    silence_agrees: bool
    can_respond: bool
    can_appeal: bool
    appeal_is_late: bool
    appeal_is_forfeited: bool


def standing(user: User, proposal: Proposal, view: ProposalView, now: datetime) -> Standing:
    case = proposal.case
    step = proposal.consultation.step if view.consultation_state else None
    is_open = view.consultation_state == ConsultationState.OPEN and now <= (view.closes_at or now)
    has_appealed = any(
        (appeal.organisation_id, appeal.decision_id) == (user.organisation_id, proposal.decision_id)
        for appeal in view.appeals
    )
    may_appeal = bool(view.appeal_by) and not user.is_staff and not has_appealed
    return Standing(
        step=step,
        is_open=is_open,
        time_left=time_left(step, now, working_calendar()) if step and is_open else "",
        silence_agrees=TERMS[Procedure(case.procedure)].silence_agrees,
        can_respond=is_open and bool(view.mine) and actions.can("respond", case, user, now),
        can_appeal=may_appeal and actions.can("record_appeal", case, user, now),
        appeal_is_late=bool(view.appeal_by and now > view.appeal_by),
        appeal_is_forfeited=bool(view.mine and view.mine.status == Consultee.Status.DEEMED_AGREED),
    )
