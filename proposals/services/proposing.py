"""Making a proposal from a draft, and ending one early."""

from collections.abc import Sequence
from dataclasses import replace

from participants.models import Organisation
from proposals.assessment import ProposalAssessment
from proposals.content import to_json
from proposals.errors import Invalid, require
from proposals.models import ConsultationState, Evidence, Proposal, ProposedValue
from proposals.models.proposals import LIVE
from proposals.services.case_update import CaseUpdate
from proposals.titles import proposal_title


def make_proposal(
    update: CaseUpdate,
    assessment: ProposalAssessment,
    evidence: Sequence[Evidence],
    proposer: Organisation | None,
) -> Proposal:
    if assessment.problems:
        raise Invalid(*assessment.problems)
    case, content = update.case, assessment.content
    require(content.values, "values", "No SRT is missing any more, so there is nothing to propose.")
    proposal = Proposal.objects.create(
        case=case,
        previous=case.proposal,
        tovr_version=case.tovr.version if case.is_tovr else None,
        proposer=proposer,
        title=proposal_title(content.values),
        received_at=update.at,
        stored=to_json(replace(content, values=())),
        stored_report=to_json(assessment.report),
    )
    proposal.reference = f"PROP-{proposal.pk:06}"
    proposal.save(update_fields=["reference"])
    proposal.evidence.set(evidence)
    ProposedValue.objects.bulk_create(
        ProposedValue(proposal=proposal, number=number, stored=to_json(value))
        for number, value in enumerate(content.values, 1)
    )
    if proposer:
        # The other side's next copy must start from this one.
        case.drafts.exclude(by_network_rail=update.person.is_staff).update(proposal=None)
    case.proposal = proposal
    return proposal


def live_proposal(update: CaseUpdate) -> Proposal | None:
    proposal = update.case.proposal
    return proposal if proposal and proposal.state in LIVE else None


def consulted(update: CaseUpdate) -> list[int]:
    """The ids of the organisations asked about the case's proposal."""
    consultation = update.consultation
    rows = consultation.consultees.values_list("organisation", flat=True) if consultation else []
    return list(rows)


def end_proposal(update: CaseUpdate, *, is_not_needed: bool = False) -> None:
    """Those consulted are told that it has ended, but nothing of the TOVR."""
    proposal = live_proposal(update)
    if proposal is None:
        return
    if is_not_needed:
        proposal.find_not_needed()
        news = "No longer needed", "Each of these SRTs now has a value. Nothing more is needed."
    else:
        proposal.cancel()
        news = "Cancelled", "This proposal has been cancelled. Nothing more is needed."
    proposal.save()
    if (consultation := update.consultation) and consultation.state == ConsultationState.OPEN:
        consultation.cancel()
        consultation.save()
    update.tell_of_proposal(consulted(update), news[0], [news[1]])
