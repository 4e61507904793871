"""Things done on a case that move no step."""

from participants.models import User
from proposals import limits
from proposals.errors import Stale, require
from proposals.models import Case, Comment
from proposals.services.case_update import Audience, CaseUpdate
from proposals.services.updating import Act, updating


def assign(case: Case, act: Act, *, assignee: User | None) -> Case:
    with updating(case, "assign", act) as update:
        case = update.case
        if assignee:
            require(assignee.is_staff and assignee.has_access, "assignee", "Choose a planner.")
        if case.assignee == assignee:
            raise Stale(f"{case} is already assigned to {assignee or 'nobody'}.")
        was = f", in place of {case.assignee}" if case.assignee else ""
        case.assignee = assignee
        update.record(f"Assigned to {assignee or 'nobody'}{was}", audience=Audience.INTERNAL)
        if assignee not in (None, update.actor):
            update.tell_network_rail()
    return update.case


def set_forum_number(case: Case, act: Act, *, number: str) -> Case:
    with updating(case, "set_forum_number", act) as update:
        proposal = update.proposal
        number = limits.text(number, "number", "Enter the forum's number.", most=50)
        if number == proposal.forum_number:
            raise Stale(f"{proposal} already has the number {number}.")
        was = f", in place of {proposal.forum_number}" if proposal.forum_number else ""
        proposal.forum_number = number
        proposal.save()
        update.record(f"The forum's number for {proposal} is {number}{was}")
    return update.case


def send_again(case: Case, act: Act) -> Case:
    """Tell whoever the step waits on, once more. No clock restarts."""
    with updating(case, "send_again", act) as update:
        update.record("Notice sent again. No deadline has changed")
        update.tell_owners = True
    return update.case


def comment(case: Case, act: Act, *, text: str) -> Case:
    """A question or an answer, between the operator and Network Rail."""
    with updating(case, "comment", act) as update:
        text = _add_comment(update, text, is_internal=False)
        if update.person.is_staff:
            update.record("Message from Network Rail", text)
            update.tell_operator()
        else:
            update.record(f"Message from {update.case.operator}", text)
            update.tell_network_rail()
    return update.case


def note(case: Case, act: Act, *, text: str) -> Case:
    with updating(case, "note", act) as update:
        _add_comment(update, text, is_internal=True)
        update.record("Internal note added", audience=Audience.INTERNAL)
    return update.case


def _add_comment(update: CaseUpdate, text: str, *, is_internal: bool) -> str:
    text = limits.text(text, "text", "Write something first.")
    last = update.case.comments.filter(is_internal=is_internal).last()
    if last and (last.author_id, last.text) == (update.person.pk, text):
        raise Stale("You have already sent that, so it was not sent again.")
    Comment.objects.create(
        case=update.case, author=update.person, at=update.now, text=text, is_internal=is_internal
    )
    return text
