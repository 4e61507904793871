"""Network Rail's open cases, sorted into the lanes of the work queue."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta

from django.db.models import Count, F, Q, QuerySet

from calculations.working_days import LONDON, london_date
from participants.models import User
from proposals.access import cases_for
from proposals.models import Case, Message
from proposals.procedures import Party

RECENT_FAILURES = timedelta(days=7)
REFUSED = Q(status=Message.Status.FAILED)
HELD_UP = Q(send_at__isnull=False, attempts__gt=0)
NOT_DELIVERED = REFUSED | HELD_UP


@dataclass(frozen=True, slots=True)
class Lane:
    key: str
    label: str
    holds: Q
    empty: str


def lanes(user: User, now: datetime) -> list[Lane]:
    """A case can be in several. The first is where the queue opens."""
    is_open = Q(status=Case.Status.OPEN)
    ours = is_open & Q(step__party=Party.NETWORK_RAIL)
    today = Q(step__due_at__range=(now, datetime.combine(london_date(now), time.max, LONDON)))
    return [
        Lane("ours", "Our turn", ours, "No case is waiting for Network Rail."),
        Lane("overdue", "Overdue", ours & Q(step__due_at__lt=now), "Nothing is overdue."),
        Lane("today", "Due today", ours & today, "Nothing more is due today."),
        Lane("expedited", "Expedited", is_open & Q(is_urgent=True), "No open case is expedited."),
        Lane("mine", "Mine", is_open & Q(assignee=user), "No open case is assigned to you."),
        Lane("unassigned", "Unassigned", is_open & Q(assignee=None), "Every case has a planner."),
        Lane(
            "waiting",
            "Waiting on others",
            is_open & ~Q(step__party=Party.NETWORK_RAIL),
            "No case is waiting for an operator.",
        ),
        Lane("drafts", "Drafts", Q(status=Case.Status.DRAFT), "No planner has a draft to finish."),
    ]


def counts(user: User, all_lanes: list[Lane]) -> dict[str, int]:
    live = cases_for(user).filter(status__in=(Case.Status.OPEN, Case.Status.DRAFT))
    return live.aggregate(**{lane.key: Count("pk", filter=lane.holds) for lane in all_lanes})


def cases_in(user: User, lane: Lane) -> QuerySet[Case]:
    """The nearest deadline first, then whatever has waited longest."""
    order = (F("step__due_at").asc(nulls_last=True), "-is_urgent", "step__started_at", "pk")
    cases = cases_for(user).filter(lane.holds).order_by(*order)
    return cases.select_related("operator", "assignee", "step").defer("step__working")


def failed_emails(now: datetime) -> int:
    """Those refused lately, and those that the mail server has not yet taken when asked."""
    refused = Message.objects.filter(REFUSED, created_at__gte=now - RECENT_FAILURES)
    return refused.count() + Message.objects.filter(HELD_UP).count()
