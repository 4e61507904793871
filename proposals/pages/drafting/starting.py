"""Starting a draft, from nothing, a file or an earlier TOVR, and discarding one."""

from collections.abc import Callable
from typing import Any
from uuid import NAMESPACE_URL, uuid4, uuid5

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from calculations.pages.downloads import download
from participants.models import Organisation, Role, User
from proposals import services
from proposals.access import cases_for
from proposals.actions import READ_ONLY
from proposals.content import ProposalContent, Term, TovrContent
from proposals.demo import railway
from proposals.errors import NotFound, Refused
from proposals.models import Case
from proposals.pages.acting import ActionForm, case_or_404, page_with_form, person
from proposals.pages.drafting.change_forms import kind_field, value_from_query
from proposals.pages.drafting.forms import DraftForm
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.pages.drafting.schedule_files import Picker, file_field
from proposals.pages.drafting.train import onward
from proposals.services import Act

RECENT = 5


class StartForm(ActionForm):
    use_required_attribute = False

    token = forms.UUIDField(
        widget=forms.HiddenInput,
        error_messages=dict.fromkeys(("required", "invalid"), "Reload the page and try again."),
    )
    operator = forms.ModelChoiceField(
        Organisation.objects.filter(is_active=True).order_by("name"),
        label="The operator whose email you are logging",
        error_messages={"required": "Choose the operator."},
    )

    def __init__(self, request: HttpRequest, **initial: Any) -> None:
        if person(request).role == Role.VIEWER:
            raise PermissionDenied(READ_ONLY)
        data = (request.POST, request.FILES) if request.method == "POST" else ()
        super().__init__(*data, version=0, initial={"token": uuid4(), **initial})
        self.request = request
        if not person(request).is_staff:
            del self.fields["operator"]

    def start(self, service: Callable[..., Case], content: object) -> Case | None:
        def call(act: Act) -> Case:
            # With the content in it, going back to start something else is no double click.
            token = uuid5(self.cleaned_data["token"], repr(content))
            return service(act, content, operator=self.cleaned_data.get("operator"), token=token)

        return self.attempt(self.request, call)


class NewTovrForm(StartForm):
    file = file_field()


class NewChangeForm(StartForm):
    kind = kind_field()
    operator = forms.ModelChoiceField(
        Organisation.objects.filter(is_active=True).order_by("name"),
        label="Who proposes it",
        empty_label="Network Rail",
        required=False,
        help_text="Choose an operator to log a change that came by email.",
    )


@page_with_form
def new_tovr(request: HttpRequest) -> HttpResponse:
    form, picker = NewTovrForm(request), None
    if request.POST.get("do") == "enter":
        if case := form.start(services.start_tovr, TovrContent()):
            return redirect("draft-train", case.reference, 1)
    elif form.is_bound:
        picker = Picker(request, form)
        if trains := picker.picked():
            term = Term.WTT if all(train.schedule.stp == "P" for train in trains) else Term.STP
            if case := form.start(services.start_tovr, TovrContent(term=term, trains=trains)):
                return onward(DraftPage(request, case), 1, trains)
    if picker and picker.schedules:
        return render(request, "proposals/drafting/pick.html", {"form": form, "picker": picker})
    context = {"form": form, "recent": _recent(person(request))}
    return render(request, "proposals/drafting/new_tovr.html", context)


def _recent(user: User) -> list[Case]:
    if user.is_staff:
        return []
    cases = cases_for(user).filter(kind=Case.Kind.TOVR).exclude(received_at=None)
    return list(cases.order_by("-updated_at")[:RECENT])


@require_safe
def sample_train(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    return download("made-up-train.cif", railway.sample_train(timezone.localdate()))


@require_POST
def copy_tovr(request: HttpRequest, reference: str) -> HttpResponse:
    source, user = case_or_404(request, reference), person(request)
    # The masked CSRF token differs on each page drawn, so it too marks a double click.
    drawn = request.POST.get("token") or request.POST.get("csrfmiddlewaretoken") or uuid4()
    token = uuid5(NAMESPACE_URL, f"{user.pk}/{reference}/{drawn}")
    try:
        case = services.copy_tovr(source, Act(user, timezone.now()), token=token)
    except NotFound:
        raise Http404 from None
    except Refused as why:
        messages.error(request, str(why))
        return redirect(source.get_absolute_url())
    messages.success(request, f"This is a copy of {source}. Check each train's dates.")
    return redirect("draft", case.reference)


@page_with_form
def new_change(request: HttpRequest) -> HttpResponse:
    asked = value_from_query(request.GET)
    form = NewChangeForm(request, kind=asked.kind if asked else None)
    if form.is_valid():
        kind = form.cleaned_data["kind"]
        values = (asked,) if asked and asked.kind == kind and asked.places[0] else ()
        if case := form.start(services.start_change, ProposalContent(values=values)):
            return redirect(f"{DraftPage(request, case).url('draft-value', 1)}?kind={kind}")
    return render(request, "proposals/drafting/new_change.html", {"form": form, "asked": asked})


@draft_page("discard")
def discard(page: DraftPage) -> HttpResponse:
    form = DraftForm(page.case, page.posted)
    form.if_stale = ""
    if form.attempt(page.request, lambda act: services.discard(page.case, act)):
        messages.success(page.request, f"The draft {page.case} was discarded.")
        return redirect("admin:index" if page.user.is_staff else "/")
    if form.refusal and not page.can("discard"):
        return page.turn_away(form.refusal)
    return page.render("discard", "", form=form)
