"""Who may see what. Pages, downloads, feeds and the API all start from these queries."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from participants.models import User
from proposals.errors import NotFound
from proposals.models import (
    AgreedValue,
    AuditEvent,
    Case,
    Comment,
    Consultee,
    Draft,
    Evidence,
    Proposal,
)

UNSUBMITTED = (Case.Status.DRAFT, Case.Status.DISCARDED)


def cases_for(user: User) -> QuerySet[Case]:
    """A case is its operator's and Network Rail's. Until submitted, it is only its author's."""
    if not user.has_access:
        return Case.objects.none()
    cases = Case.objects.filter(
        ~Q(status__in=UNSUBMITTED) | Q(drafted_by_network_rail=user.is_staff)
    )
    return cases if user.is_staff else cases.filter(operator=user.organisation_id)


def find_case(user: User, reference: str | None) -> Case:
    related = ("operator", "step", "tovr__version", "proposal")
    case = cases_for(user).select_related(*related).filter(reference=reference).first()
    if case is None:
        raise NotFound
    return case


def may_see_case(user: User, case: Case) -> bool:
    """`cases_for`, for a case already loaded."""
    return (
        user.has_access
        and (user.is_staff or case.operator_id == user.organisation_id)
        and (case.status not in UNSUBMITTED or case.drafted_by_network_rail == user.is_staff)
    )


def consultations_for(user: User) -> QuerySet[Consultee]:
    """The requests made of this person's organisation."""
    if not user.has_access or user.organisation_id is None:
        return Consultee.objects.none()
    return Consultee.objects.filter(organisation=user.organisation_id)


def proposals_for(user: User) -> QuerySet[Proposal]:
    """Those on the person's cases, those they were consulted on, and any that agreed a value.

    Show one to an operator through `proposal_view`, which leaves out what is not theirs to see.
    """
    if not user.has_access:
        return Proposal.objects.none()
    if user.is_staff:
        return Proposal.objects.all()
    return Proposal.objects.filter(
        Q(case__operator=user.organisation_id)
        | Exists(consultations_for(user).filter(consultation__proposal=OuterRef("pk")))
        | Exists(AgreedValue.objects.filter(proposal=OuterRef("pk")))
    )


def evidence_for(user: User) -> QuerySet[Evidence]:
    own_drafts = Draft.objects.filter(
        Exists(cases_for(user).filter(pk=OuterRef("case"))), by_network_rail=user.is_staff
    )
    return Evidence.objects.filter(
        Exists(proposals_for(user).filter(evidence=OuterRef("pk")))
        | Exists(own_drafts.filter(evidence=OuterRef("pk")))
    )


def events_for(user: User, case: Case, *, in_admin: bool = False) -> QuerySet[AuditEvent]:
    """Internal events never leave the admin, whoever is asking."""
    if not may_see_case(user, case):
        return AuditEvent.objects.none()
    audiences = [AuditEvent.Audience.CASE]
    if in_admin and user.is_staff:
        audiences.append(AuditEvent.Audience.INTERNAL)
    return case.events.filter(audience__in=audiences).select_related("actor")


def comments_for(user: User, case: Case, *, in_admin: bool = False) -> QuerySet[Comment]:
    """Nor do internal notes."""
    if not may_see_case(user, case):
        return Comment.objects.none()
    comments = case.comments.select_related("author")
    return comments if in_admin and user.is_staff else comments.filter(is_internal=False)
