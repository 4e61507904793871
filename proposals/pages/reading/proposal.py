"""A proposal, as its proposer, those consulted and readers of the register see it."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from proposals import services
from proposals.access import evidence_for
from proposals.errors import NotFound
from proposals.evidence import as_download
from proposals.models import Proposal
from proposals.pages.acting import page_with_form, person, posted
from proposals.pages.reading.forms import AppealForm
from proposals.proposal_view import ProposalView, find_proposal, view_of
from proposals.standing import Standing, standing


@dataclass(frozen=True)
class Opened:
    record: Proposal  # for services only: it leads to the TOVR, so no template is given it
    view: ProposalView
    standing: Standing

    def render(self, request: HttpRequest, page: str, **context: object) -> HttpResponse:
        context |= {"proposal": self.view, "standing": self.standing}
        return render(request, f"proposals/reading/{page}.html", context)


def open_or_404(request: HttpRequest, reference: str) -> Opened:
    user = person(request)
    try:
        record = find_proposal(user, reference)
    except NotFound:
        raise Http404 from None
    view = view_of(user, record)
    return Opened(record, view, standing(user, record, view, timezone.now()))


@require_safe
def proposal_page(request: HttpRequest, reference: str) -> HttpResponse:
    return open_or_404(request, reference).render(request, "proposal")


@page_with_form
def appeal(request: HttpRequest, reference: str) -> HttpResponse:
    opened = open_or_404(request, reference)
    form = AppealForm(posted(request), version=0)
    if form.attempt(
        request,
        lambda act: services.record_appeal(
            opened.record, act, grounds=form.cleaned_data["grounds"]
        ),
    ):
        messages.success(request, "Your appeal is recorded. The decision stands meanwhile.")
        return redirect(opened.record)
    if not (form.is_bound or opened.standing.can_appeal):
        messages.error(request, f"You cannot record an appeal on {reference} now.")
        return redirect(opened.record)
    return opened.render(request, "appeal", form=form, is_possible=opened.standing.can_appeal)


@require_safe
def evidence(request: HttpRequest, pk: int) -> HttpResponseBase:
    found = get_object_or_404(evidence_for(person(request)), pk=pk)
    if response := as_download(found):
        return response
    return render(request, "proposals/reading/lost_file.html", {"name": found.name}, status=503)
