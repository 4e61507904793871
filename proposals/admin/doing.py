"""One page for each action on a case."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from proposals import actions
from proposals.actions import ACTIONS
from proposals.admin.forms import DRAFTED, FORMS, LABELS
from proposals.admin.pages import find_case, page
from proposals.errors import Refused, Stale
from proposals.mail.notices import whose_turn
from proposals.models import AuditEvent, Case
from proposals.pages.acting import as_typed, person
from proposals.procedures import Task

NOT_TYPED = ("read", "organisation", "organisations", "appeal", "assignee")


def label(key: str, case: Case) -> str:
    if key == "edit_proposal" and case.task == Task.CALCULATE:
        return "Calculate the SRTs"
    if key == "withdraw" and case.operator_id is None:
        return "Withdraw the change"
    return LABELS.get(key, ACTIONS[key].label)


def do(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    case = find_case(request, pk)
    if key not in ACTIONS:
        raise Http404
    try:
        actions.check(key, case, person(request), timezone.now())
    except Refused as refusal:
        return _refused(request, case, key, refusal)
    if key in DRAFTED:
        is_values = key == "edit_proposal" and case.is_tovr
        return redirect("draft-values" if is_values else "draft", case.reference)

    form = FORMS[key](request, case)
    if form.is_bound:
        before = case.events.values_list("pk", flat=True).last() or 0
        if form.submit():
            return _done(request, find_case(request, pk), key, before)
        if isinstance(form.refusal, Stale):
            # The page now shows the case as it stands, so sending it again is a new decision.
            form.show("seen", form.version)
    is_conflict = isinstance(form.refusal, Stale)
    return page(
        request,
        f"do/{form.page}",
        status=409 if is_conflict else 200,
        title=label(key, case),
        case=case,
        form=form,
        turn=whose_turn(case),
    )


def _done(request: HttpRequest, case: Case, key: str, before: int) -> HttpResponse:
    event = case.events.filter(pk__gt=before, actor=person(request), action=key).earliest("pk")
    messages.success(request, f"{event.summary}. {whose_turn(case)}".strip())
    return redirect("admin:index" if case.status == Case.Status.DISCARDED else case.admin_url)


def _refused(request: HttpRequest, case: Case, key: str, refusal: Refused) -> HttpResponse:
    """The form no longer fits the case, so what was typed is handed back as text."""
    typed = [
        (name, ", ".join(values))
        for name, values in as_typed(request, NOT_TYPED)
        if values != ["take_forward"]
    ]
    return page(
        request,
        "do/refused",
        status=409,
        title=label(key, case),
        case=case,
        refusal=refusal,
        latest=case.events.exclude(audience=AuditEvent.Audience.DRAFT)
        .select_related("actor")
        .last(),
        typed=typed,
        turn=whose_turn(case),
    )
