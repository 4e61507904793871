"""The one page from which a planner works a case."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from proposals import actions
from proposals.actions import Action, Who
from proposals.admin.comparison import compare
from proposals.admin.doing import label
from proposals.admin.pages import page
from proposals.admin.turns import TASKS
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


# These two read plain values: whole joined records are slow to build.


def _emails(case: Case) -> list[dict[str, Any]]:
    columns = ("pk", "subject", "created_at", "status", "error", "user__name")
    labels = dict(Message.Status.choices)
    rows = case.messages.order_by("-pk").values(*columns)[:EMAILS_SHOWN]
    return [{**row, "state": labels[row["status"]]} for row in rows]


def _linked(case: Case) -> list[dict[str, Any]]:
    columns = ("pk", "reference", "outcome", "operator__name", "step__task", "assignee__name")
    rows = case.linked.order_by("-pk").values(*columns)[:50]
    return [{**row, "stage": TASKS.get(row["step__task"], row["outcome"])} for row in rows]


def case_page(request: HttpRequest, case: Case) -> HttpResponse:
    user, now = person(request), timezone.now()
    view = case_view(user, case, now, in_admin=True)
    if view.proposals and view.proposals[-1].pk == case.proposal_id:
        case.proposal = view.proposals[-1]  # so that the actions need not read it again
    allowed = actions.available(case, user, now)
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
        linked=_linked(case),
        questions=[comment for comment in view.comments if not comment.is_internal],
        notes=[comment for comment in view.comments if comment.is_internal],
        emails=_emails(case),
        failed_emails=case.messages.filter(status=Message.Status.FAILED).count(),
    )
