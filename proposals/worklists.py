"""An operator's lists: what needs it, its cases and its consultations."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from calculations.working_days import Calendar
from participants.models import User
from proposals.access import cases_for, consultations_for
from proposals.models import Case, ConsultationState, Consultee, Proposal, SrtUse, Step
from proposals.procedures import Party, Task
from proposals.progress import time_left
from proposals.searching import in_title, narrowed, search_words

MOST_SHOWN = 10

CASE_STATES = {
    "ours": ("Our turn", Q(status=Case.Status.OPEN, step__party=Party.OPERATOR)),
    "open": ("Open", Q(status=Case.Status.OPEN)),
    "draft": ("Draft", Q(status=Case.Status.DRAFT)),
    "closed": ("Closed", Q(status=Case.Status.CLOSED)),
}
_IS_OPEN = Q(consultation__state=ConsultationState.OPEN)
CONSULTATION_STATES = {
    "ours": ("To answer", _IS_OPEN & Q(status=Consultee.Status.WAITING)),
    "open": ("Open", _IS_OPEN),
    "closed": ("Closed", ~_IS_OPEN),
}


@dataclass(frozen=True, slots=True)
class Item:
    reference: str
    title: str
    url: str
    step: Step
    time_left: str


@dataclass(frozen=True, slots=True)
class Needs:
    """The first few of each, the most pressing first."""

    consultations: list[Item]
    turns: list[Item]
    appeal_windows: list[Item]
    drafts: list[Case]

    def __bool__(self) -> bool:
        return bool(self.consultations or self.turns or self.appeal_windows or self.drafts)


def find_cases(
    user: User, *, search: str = "", state: str = "", procedure: str = ""
) -> QuerySet[Case]:
    """Newest first. Each word is in a reference or the title, a TIPLOC passed, or a proposal's."""
    cases = cases_for(user).exclude(status=Case.Status.DISCARDED)
    if state:
        cases = cases.filter(CASE_STATES[state][1])
    if procedure:
        cases = cases.filter(procedure=procedure)
    match = Q()
    for word in search_words(search):
        code = word.upper()
        match &= (
            Q(reference__contains=code)
            | Q(operator_reference__gt="", operator_reference__icontains=word)
            | in_title(word, search)
            | Q(pk__in=SrtUse.objects.filter(origin=code).values("case"))
            | Q(pk__in=Proposal.objects.filter(reference=code).values("case"))
        )
    if match:
        cases = narrowed(cases, match)
    return cases.select_related("step").defer("step__working", "shortened").order_by("-pk")


def find_consultations(user: User, *, search: str = "", state: str = "") -> QuerySet[Consultee]:
    """Newest first. Only the proposal is searched, since the case is another operator's."""
    asked = consultations_for(user)
    if state:
        asked = asked.filter(CONSULTATION_STATES[state][1])
    for word in search_words(search):
        asked = asked.filter(
            Q(consultation__proposal__reference__icontains=word)
            | Q(consultation__proposal__title__icontains=word)
            | Q(consultation__proposal__forum_number__iexact=word)
        )
    bulky = ("proposal__stored", "proposal__stored_report", "step__working")
    return (
        asked.select_related("consultation__proposal", "consultation__step", "response")
        .defer("response__counters", *(f"consultation__{field}" for field in bulky))
        .order_by("-pk")
    )


def needs(user: User, now: datetime, calendar: Calendar) -> Needs:
    def item(about: Case | Proposal, step: Step | None) -> Item:
        assert step is not None
        left = time_left(step, now, calendar)
        return Item(str(about), about.title, about.get_absolute_url(), step, left)

    # Starting from the live steps keeps this quick however many consultations have closed.
    live = Step.objects.filter(finished_at=None, due_at__gte=now)
    asked = find_consultations(user, state="ours").filter(
        consultation__step__in=live.filter(task=Task.CONSULT)
    )
    turns = find_cases(user, state="ours").order_by(F("step__started_at").asc())
    answered = consultations_for(user).filter(
        consultation__proposal=OuterRef("case__proposal"), status=Consultee.Status.ANSWERED
    )
    windows = (
        live.filter(Q(case__operator=user.organisation_id) | Exists(answered), task=Task.APPEAL)
        .exclude(case__proposal__decision__appeals__organisation=user.organisation_id)
        .select_related("case__proposal")
        .order_by("due_at")
    )
    return Needs(
        [
            item(row.consultation.proposal, row.consultation.step)
            for row in asked.order_by("consultation__step__due_at", "pk")[:MOST_SHOWN]
        ],
        [item(case, case.step) for case in turns[:MOST_SHOWN]],
        [item(s.case.proposal, s) for s in windows[:MOST_SHOWN] if s.case.proposal],
        list(find_cases(user, state="draft")[:MOST_SHOWN]),
    )
