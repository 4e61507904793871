from datetime import UTC, datetime

from django.db.models import Exists, OuterRef
from django.http import HttpRequest
from django.utils import timezone
from ninja import Query
from pydantic import AwareDatetime, Field

from proposals import access, services
from proposals.access import find_case
from proposals.api.calls import Calls, act
from proposals.api.paging import Page, Paging, page
from proposals.api.schemas.bodies import Choice, NewMessage, Withdrawal
from proposals.api.schemas.cases import (
    Caller,
    CaseDetail,
    CaseSummary,
    Event,
    Message,
    SubmittedTovr,
)
from proposals.case_view import case_view
from proposals.errors import NotFound
from proposals.models import AuditEvent, Case, TovrVersion
from proposals.pages.acting import person
from proposals.procedures import Party

calls = Calls(tags=["Cases"])


class CaseFilters(Paging):
    status: Case.Status | None = Field(None, description="Without it, all but discarded drafts.")
    kind: Case.Kind | None = None
    waiting_on: Party | None = None
    search: str = Field("", max_length=200, description="Part of the title.")
    changed_since: AwareDatetime | None = Field(
        None,
        gt=datetime(2000, 1, 1, tzinfo=UTC),
        lt=datetime(2100, 1, 1, tzinfo=UTC),
        description="Only cases whose history has grown since then.",
    )


def detail(request: HttpRequest, case: Case) -> CaseDetail:
    return CaseDetail.of(case_view(person(request), case, timezone.now()))


@calls.reads("/me", "Whose token is this?")
def get_caller(request: HttpRequest) -> Caller:
    return Caller.model_validate(person(request))


@calls.reads("/cases", "List your organisation's cases")
def list_cases(request: HttpRequest, query: Query[CaseFilters]) -> Page[CaseSummary]:
    wanted = {
        "status": query.status,
        "kind": query.kind,
        "step__party": query.waiting_on,
        "title__icontains": query.search.strip(),
    }
    cases = access.cases_for(person(request)).filter(**{k: v for k, v in wanted.items() if v})
    if not query.status:
        cases = cases.exclude(status=Case.Status.DISCARDED)
    if query.changed_since:
        # Not `updated_at`, which also moves with work on a draft.
        news = AuditEvent.objects.filter(
            case=OuterRef("pk"),
            audience=AuditEvent.Audience.CASE,
            recorded_at__gte=query.changed_since,
        )
        cases = cases.filter(Exists(news))
    return page(request, cases.select_related("step", "tovr"), query, CaseSummary.model_validate)


@calls.reads("/cases/{slug:reference}", "Whose turn it is, the deadline and the forecast")
def get_case(request: HttpRequest, reference: str) -> CaseDetail:
    return detail(request, find_case(person(request), reference))


@calls.reads("/cases/{slug:reference}/versions/{int:number}", "Read a submitted TOVR")
def get_version(request: HttpRequest, reference: str, number: int) -> SubmittedTovr:
    case = find_case(person(request), reference)
    version = TovrVersion.objects.filter(tovr__case=case, number=number).first()
    if version is None:
        raise NotFound
    return SubmittedTovr.model_validate(version)


@calls.reads("/cases/{slug:reference}/history", "List what has happened")
def list_history(request: HttpRequest, reference: str, query: Query[Paging]) -> Page[Event]:
    events = access.events_for(person(request), find_case(person(request), reference))
    return page(request, events, query, Event.model_validate)


@calls.reads("/cases/{slug:reference}/messages", "List questions and answers")
def list_messages(request: HttpRequest, reference: str, query: Query[Paging]) -> Page[Message]:
    comments = access.comments_for(person(request), find_case(person(request), reference))
    return page(request, comments, query, Message.model_validate)


@calls.writes("/cases/{slug:reference}/messages", "Ask or answer a question", status=201)
def send_message(request: HttpRequest, reference: str, body: NewMessage) -> Message:
    case = services.comment(find_case(person(request), reference), act(request), text=body.text)
    return Message.model_validate(access.comments_for(person(request), case).last())


@calls.writes("/cases/{slug:reference}/choice", "Choose who proposes the missing SRTs")
def choose(request: HttpRequest, reference: str, body: Choice) -> CaseDetail:
    case = services.choose(
        find_case(person(request), reference),
        act(request, body.version),
        network_rail_calculates=body.who_proposes == "network_rail",
    )
    return detail(request, case)


@calls.writes("/cases/{slug:reference}/withdraw", "Withdraw the TOVR or change")
def withdraw(request: HttpRequest, reference: str, body: Withdrawal) -> CaseDetail:
    case, acting = find_case(person(request), reference), act(request, body.version)
    return detail(request, services.withdraw(case, acting, reason=body.reason))


@calls.writes("/cases/{slug:reference}/withdraw-proposal", "Withdraw the proposal only")
def withdraw_proposal(request: HttpRequest, reference: str, body: Withdrawal) -> CaseDetail:
    """The TOVR stands, and you choose again who proposes."""
    case, acting = find_case(person(request), reference), act(request, body.version)
    return detail(request, services.withdraw_proposal(case, acting, reason=body.reason))
