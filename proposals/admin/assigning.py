"""Assigning several cases at once, from the queue or the list."""

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from proposals import services, wording
from proposals.admin.forms.casework import AssigneeField
from proposals.errors import Refused
from proposals.models import Case
from proposals.pages.acting import person

MOST_AT_ONCE = 200


def assign_all(request: HttpRequest, cases: QuerySet[Case]) -> None:
    """To the planner posted as `assignee`. Each case is its own change, with its own event."""
    user = person(request)
    try:
        assignee = AssigneeField(user).clean(request.POST.get("assignee"))
    except forms.ValidationError:
        messages.error(request, "Choose a planner. Nothing was assigned.")
        return
    chosen = list(cases[: MOST_AT_ONCE + 1])
    if not 0 < len(chosen) <= MOST_AT_ONCE:
        messages.error(request, f"Tick from 1 to {MOST_AT_ONCE} cases. Nothing was assigned.")
        return
    done = 0
    left: dict[str, list[str]] = {}
    for case in chosen:
        try:
            services.assign(case, services.Act(user, timezone.now()), assignee=assignee)
            done += 1
        except Refused:
            is_theirs = case.status == Case.Status.OPEN
            why = f"Already assigned to {assignee or 'nobody'}" if is_theirs else "Not open"
            left.setdefault(why, []).append(str(case))
    if done:
        messages.success(
            request, f"{wording.count(done, 'case')} assigned to {assignee or 'nobody'}."
        )
    for why, references in left.items():
        messages.warning(
            request, f"{why}, so not changed: {wording.one_line(', '.join(references), 300)}."
        )
