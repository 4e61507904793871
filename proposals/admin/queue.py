"""The admin's front page."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from proposals import work_queue
from proposals.access import cases_for
from proposals.admin.assigning import assign_all
from proposals.admin.forms.casework import AssigneeField
from proposals.admin.pages import page
from proposals.admin.turns import turn_of
from proposals.pages.acting import person

ROWS = 50


def queue(request: HttpRequest) -> HttpResponse:
    user, now = person(request), timezone.now()
    if request.method == "POST":
        ticked = [
            reference for reference in request.POST.getlist("case") if reference.isprintable()
        ]
        assign_all(request, cases_for(user).filter(reference__in=ticked[:1000]))
        return redirect(request.get_full_path())
    lanes = work_queue.lanes(user, now)
    counts = work_queue.counts(user, lanes)
    lane = next((lane for lane in lanes if lane.key == request.GET.get("lane")), lanes[0])
    paginator = Paginator(work_queue.cases_in(user, lane), ROWS)
    paginator.count = counts[lane.key]
    cases = paginator.get_page(request.GET.get("page"))
    return page(
        request,
        "queue",
        title="Work queue",
        lanes=[(each, counts[each.key]) for each in lanes],
        lane=lane,
        page=cases,
        rows=[(case, turn_of(case, now)) for case in cases],
        assignees=AssigneeField(user).choices,
        failed_emails=work_queue.failed_emails(now),
    )
