"""Check your answers, and submit."""

from datetime import datetime
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from proposals import actions, services
from proposals.assessment import ProposalAssessment, assess_change, assess_srts, assess_tovr
from proposals.deadlines import working_calendar
from proposals.errors import Invalid, Refused
from proposals.forecast import forecast_case, forecast_new
from proposals.models import Case
from proposals.pages.drafting.forms import DraftForm
from proposals.pages.drafting.overview import in_brief
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.pages.drafting.problems import linked
from proposals.procedures import Procedure, Task
from proposals.services import Act
from proposals.services.updating import OLDEST_EMAIL
from proposals.train_view import train_views


class SubmitForm(DraftForm):
    if_stale = "This page now shows the draft as it stands. Check it, then submit."


def _action(case: Case) -> str:
    if not case.is_tovr:
        return "submit_change"
    by_task = {Task.PROPOSE.value: "submit_proposal", Task.CALCULATE.value: "submit_calculation"}
    return by_task.get(case.task or "", "submit_tovr")


@draft_page(None)
def check_answers(page: DraftPage) -> HttpResponse:
    case, action = page.case, _action(page.case)
    sent = Refused(f"{case} has already been submitted, so nothing more was done.")
    try:
        # Someone who can only read may still look a draft over.
        if case.status != Case.Status.DRAFT:
            actions.check(action, case, page.user, page.now)
    except Refused as why:
        return page.turn_away(why if page.posted is None else sent)
    without_values = page.request.GET.get("values") == "none"
    ends_in_admin = action == "submit_calculation" or case.operator_id is None

    def submit(act: Act) -> Case:
        if action == "submit_tovr":
            return services.submit_tovr(case, act, without_values=without_values)
        return (services.submit_proposal if case.is_tovr else services.submit_change)(case, act)

    form = SubmitForm(case, None if ends_in_admin else page.posted, is_logging=page.user.is_staff)
    if page.action != "dates" and (submitted := form.attempt(page.request, submit)):
        messages.success(page.request, f"{case} was submitted. {submitted.procedure_reason}")
        return redirect(case.admin_url if page.user.is_staff else case.get_absolute_url())
    if form.refusal:
        # The first of two clicks may have got in since the case was read.
        latest = Case.objects.get(pk=case.pk)
        if latest.step_id != case.step_id and not actions.can(action, latest, page.user, page.now):
            case.status = latest.status
            return page.turn_away(sent)
    at = _received_at(page, form)
    context = _tovr(page, at, without_values) if action == "submit_tovr" else _values_only(page, at)
    if isinstance(form.refusal, Invalid) and context["problems"]:
        # They are listed already, each with a link to the place to mend it.
        form.errors.pop("__all__", None)
        form.add_error(None, "Nothing was submitted. Finish what is listed below first.")
    return page.render(
        "check",
        "draft-check",
        form=form,
        received_at=at if at != page.now else None,
        action=actions.ACTIONS[action],
        in_admin=case.action_url(action) if ends_in_admin else "",
        evidence=page.drafted.evidence,
        **context,
    )


def _received_at(page: DraftPage, form: SubmitForm) -> datetime:
    """The time that the draft is judged at: a logged email's, if it is a possible one."""
    given = form.cleaned_data.get("received_at") if form.is_valid() else None
    began = page.case.step.started_at if page.case.step else page.now - OLDEST_EMAIL
    return max(given, began) if given and given <= page.now else page.now


def _tovr(page: DraftPage, at: datetime, without_values: bool) -> dict[str, Any]:
    found = assess_tovr(page.drafted, at, without_values=without_values)
    gaps = len(found.coverage.gaps)
    is_part_done = 0 < found.valued < gaps and not without_values
    problems = [p for p in found.problems if not (is_part_done and p.field == "values")]
    return {
        "tovr": page.drafted.tovr,
        "trains": [*map(in_brief, train_views(page.drafted.tovr, found.coverage))],
        "found": found,
        "gaps": gaps,
        "is_part_done": is_part_done,
        "without_values": without_values and found.valued > 0,
        "forecast": found.forecast,
        "problems": linked(page, problems),
        **(_proposal(found.proposal) if found.proposal else {}),
    }


def _values_only(page: DraftPage, at: datetime) -> dict[str, Any]:
    is_change = not page.case.is_tovr
    found = (assess_change if is_change else assess_srts)(page.drafted, at)
    forecast = None
    if is_change and page.case.operator_id:
        forecast = forecast_new(Procedure.CHANGE, at, working_calendar())
    elif page.case.task == Task.PROPOSE:
        forecast = forecast_case(page.case, at, working_calendar())
    return {"problems": linked(page, found.problems), "forecast": forecast, **_proposal(found)}


def _proposal(found: ProposalAssessment) -> dict[str, Any]:
    return {
        "proposal": found.content,
        "report": found.report,
        "values": list(zip(found.content.values, found.report.rows, strict=True)),
    }
