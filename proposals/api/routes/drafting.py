from dataclasses import replace

from django.http import HttpRequest
from django.utils import timezone

from proposals import actions, services
from proposals.access import find_case
from proposals.api import drafts
from proposals.api.calls import Calls, act
from proposals.api.checking import check_of_tovr, check_of_values
from proposals.api.routes.cases import detail
from proposals.api.schemas.bodies import DraftEdit, NewChange, NewTovr, Submission, Versioned
from proposals.api.schemas.cases import CaseDetail
from proposals.api.schemas.checks import Check, Draft
from proposals.assessment import assess_change, assess_srts
from proposals.drafts import read_draft
from proposals.errors import Refused
from proposals.locks import lock_cases
from proposals.models import Case
from proposals.pages.acting import person
from proposals.procedures import Task
from proposals.services import Act

calls = Calls(tags=["Draft and submit"])


@calls.writes("/tovrs", "Draft a TOVR, and submit it if you wish", status=201)
def create_tovr(request: HttpRequest, body: NewTovr) -> CaseDetail:
    """With a value for every gap it goes under Option 1 or 3b, and with none under 2 or 3a."""
    lock_cases(all_of_them=body.submit)
    with drafts.placing_problems():
        case = services.start_tovr(act(request), body.tovr)
    edit = DraftEdit(proposal=body.proposal, evidence=body.evidence)
    return detail(request, _carry_out(case, act(request), edit, submit=body.submit))


@calls.writes(
    "/changes", "Draft a change to existing values, and submit it if you wish", status=201
)
def create_change(request: HttpRequest, body: NewChange) -> CaseDetail:
    with drafts.placing_problems():
        case = services.start_change(act(request), body.proposal)
    edit = DraftEdit(evidence=body.evidence)
    return detail(request, _carry_out(case, act(request), edit, submit=body.submit))


@calls.reads("/cases/{slug:reference}/draft", "Read the draft, with its checks")
def get_draft(request: HttpRequest, reference: str) -> Draft:
    """When values or a resubmission are asked for, it starts as a copy of what was last sent."""
    return _draft(request, reference)


@calls.writes("/cases/{slug:reference}/draft", "Edit the draft", "PATCH")
def edit_draft(request: HttpRequest, reference: str, body: DraftEdit) -> Draft:
    case, acting = find_case(person(request), reference), act(request, body.version)
    actions.check("edit_proposal", case, acting.actor, acting.now)
    _carry_out(case, acting, body, submit=False)
    return _draft(request, reference)


@calls.writes("/cases/{slug:reference}/submit", "Submit, propose or resubmit")
def submit(request: HttpRequest, reference: str, body: Submission) -> CaseDetail:
    """Sends what the case is waiting for: the TOVR, the values for its gaps, or the change."""
    # Taken first: two calls that each edited and then asked for it would wait for each other.
    lock_cases(all_of_them=True)
    case, acting = find_case(person(request), reference), act(request, body.version)
    case = _carry_out(case, acting, body, submit=True, without_values=body.without_values)
    return detail(request, case)


@calls.writes("/cases/{slug:reference}/discard", "Discard a draft")
def discard(request: HttpRequest, reference: str, body: Versioned) -> CaseDetail:
    case = find_case(person(request), reference)
    return detail(request, services.discard(case, act(request, body.version)))


def _carry_out(
    case: Case, acting: Act, edit: DraftEdit, *, submit: bool, without_values: bool = False
) -> Case:
    with drafts.edited(case, acting, edit) as edited:
        if not submit:
            return edited
        if edited is not case:
            acting = replace(acting, seen=edited.version)
        drafts.refuse_stray_values(edited, acting, edit.proposal)
        return drafts.submit(edited, acting, without_values=without_values)


def _draft(request: HttpRequest, reference: str) -> Draft:
    case, now = find_case(person(request), reference), timezone.now()
    if (case.task or case.status) not in (Case.Status.DRAFT, Task.PROPOSE, Task.RESUBMIT):
        raise Refused(f"Nothing is being drafted on {case} now.")
    drafted = read_draft(case, person(request))
    check: Check
    if not case.is_tovr:
        check = check_of_values(assess_change(drafted, now))
    elif case.task == Task.PROPOSE:
        check = check_of_values(assess_srts(drafted, now))
    else:
        check = check_of_tovr(drafted, now)
    return Draft.model_validate(
        {
            "version": case.version,
            "tovr": drafted.tovr if case.is_tovr else None,
            "proposal": drafted.proposal,
            "evidence": drafted.evidence,
            "check": check,
        }
    )
