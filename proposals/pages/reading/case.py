"""An operator's own case, and the simple things that it can do to it."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from proposals import actions, services
from proposals.case_view import CaseView, case_view
from proposals.errors import Refused
from proposals.forecast import forecast_choice
from proposals.models import Case
from proposals.pages.acting import case_or_404, page_with_form, person, posted
from proposals.pages.reading.forms import ChoiceForm, MessageForm, SmallForm, WithdrawalForm


@page_with_form
def case_page(request: HttpRequest, reference: str) -> HttpResponse:
    """A post is a message to Network Rail."""
    case, user = case_or_404(request, reference), person(request)
    if case.status == Case.Status.DISCARDED:
        messages.info(request, f"{case} was a draft, and has been discarded.")
        return redirect("home")
    if case.status == Case.Status.DRAFT:
        return redirect("draft", reference)
    if user.is_staff:
        return redirect(case.admin_url)
    form = MessageForm(posted(request), version=case.version)
    if form.attempt(request, lambda act: services.comment(case, act, **_answers(form))):
        messages.success(request, "Your message has gone to Network Rail.")
        return redirect(case)
    view = case_view(user, case, timezone.now())
    context = {"view": view, "case": case, "form": form, "token": uuid4()}
    if "choose" in view.can:
        context["choices"] = _choices(view)
    return render(request, "proposals/reading/case.html", context)


def _answers(form: SmallForm) -> dict[str, Any]:
    return {name: value for name, value in form.cleaned_data.items() if name != "seen"}


def _choices(view: CaseView) -> dict[str, Any]:
    return {
        who: forecast_choice(view.case, view.now, view.calendar, network_rail_calculates=asks)
        for who, asks in (("operator", False), ("network_rail", True))
    }


@page_with_form
def choose(request: HttpRequest, reference: str) -> HttpResponse:
    case = case_or_404(request, reference)
    form = ChoiceForm(posted(request), version=case.version)
    asks = request.POST.get("choice") == "network_rail"
    if form.attempt(request, lambda act: services.choose(case, act, network_rail_calculates=asks)):
        if not asks:
            return redirect("draft-values", reference)
        messages.success(request, "Network Rail has been asked to calculate the SRTs.")
        return redirect(case)
    return _action_page(request, case, "choose", form)


@page_with_form
def withdraw(request: HttpRequest, reference: str) -> HttpResponse:
    return _withdrawal(request, reference, services.withdraw, "{} has been withdrawn.")


@page_with_form
def withdraw_proposal(request: HttpRequest, reference: str) -> HttpResponse:
    done = "The proposal has been withdrawn. {} still stands."
    return _withdrawal(request, reference, services.withdraw_proposal, done)


def _withdrawal(
    request: HttpRequest, reference: str, service: Callable[..., Case], done: str
) -> HttpResponse:
    case = case_or_404(request, reference)
    form = WithdrawalForm(posted(request), version=case.version)
    if form.attempt(request, lambda act: service(case, act, **_answers(form))):
        messages.success(request, done.format(case))
        return redirect(case)
    return _action_page(request, case, service.__name__, form)


def _action_page(request: HttpRequest, case: Case, key: str, form: SmallForm) -> HttpResponse:
    user = person(request)
    if user.is_staff:
        return redirect(case.admin_url)
    view = case_view(user, case, timezone.now())
    if not form.is_bound:
        try:
            actions.check(key, case, user, view.now)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(case)
    context = {"view": view, "case": case, "form": form, "is_possible": key in view.can}
    if key == "choose" and key in view.can:
        context["choices"] = _choices(view)
    return render(request, f"proposals/reading/{key}.html", context)
