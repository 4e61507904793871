"""The one page from which a planner works a case."""

from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from proposals import actions
from proposals.actions import Action, Who
from proposals.admin.comparison import compare
from proposals.admin.doing import label
from proposals.admin.pages import page
from proposals.case_view import case_view
from proposals.models import Case, Message
from proposals.pages.acting import person
from proposals.procedures import Task

EMAILS_SHOWN = 10
# These have their box on the page itself.
WRITTEN = ("comment", "note")


@dataclass(frozen=True, slots=True)
class Offer:
    label: str
    url: str


def offers(case: Case, allowed: list[Action]) -> dict[str, list[Offer]]:
    """The way on, what an operator may have sent by email, and the rest."""
    groups: dict[str, list[Offer]] = {"next": [], "emailed": [], "other": []}
    has_drafting = any(action.key in ("submit_tovr", "submit_proposal") for action in allowed)
    for action in allowed:
        is_edit = action.key.startswith("edit_")
        if action.key in WRITTEN or (is_edit and has_drafting):
            continue
        offer = Offer(label(action.key, case), case.action_url(action.key))
        is_emailed = action.who is Who.PARTY or (action.who is Who.OPERATOR and case.operator_id)
        if is_edit:
            groups["next"].insert(0, offer)  # the values come before anything is sent
        elif action.is_next and (case.step is None or not is_emailed):
            groups["next"].append(offer)
        else:
            groups["emailed" if is_emailed else "other"].append(offer)
    return groups


def case_page(request: HttpRequest, case: Case) -> HttpResponse:
    user, now = person(request), timezone.now()
    view = case_view(user, case, now, in_admin=True)
    if view.proposals and view.proposals[-1].pk == case.proposal_id:
        case.proposal = view.proposals[-1]  # so that the actions need not read it again
    allowed = actions.available(case, user, now)
    emails = case.messages.select_related("user").defer("notices").order_by("-pk")
    return page(
        request,
        "case/page",
        title=str(case),
        case=case,
        view=view,
        proposal=view.proposal,
        comparison=compare(view.proposal) if view.proposal else None,
        offers=offers(case, allowed),
        may_log=any(action.key == "respond" for action in allowed),
        answered=sum(bool(c.response) for c in view.proposal.consultees) if view.proposal else 0,
        can={action.key for action in allowed},
        # Once the values are in, the trains are what is left to judge.
        trains_first=case.task in (Task.RESPOND, Task.UPDATE_SCHEDULE),
        linked=case.linked.select_related("operator", "step", "assignee").order_by("-pk")[:50],
        questions=[comment for comment in view.comments if not comment.is_internal],
        notes=[comment for comment in view.comments if comment.is_internal],
        emails=emails[:EMAILS_SHOWN],
        failed_emails=emails.filter(status=Message.Status.FAILED).count(),
    )
