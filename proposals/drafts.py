"""Reading a draft. A side with none of its own starts from a copy of what was last submitted."""

from dataclasses import dataclass, replace

from participants.models import User
from proposals.access import may_see_case
from proposals.content import ProposalContent, TovrContent, from_json
from proposals.errors import NotFound
from proposals.models import Case, Evidence, Proposal
from proposals.procedures import Task


@dataclass(frozen=True, slots=True)
class Drafted:
    tovr: TovrContent  # empty for a change
    proposal: ProposalContent
    evidence: tuple[Evidence, ...]


def submitted_content(proposal: Proposal) -> ProposalContent:
    return replace(proposal.details, values=tuple(row.value for row in proposal.values.all()))


def read_draft(case: Case, user: User) -> Drafted:
    if not may_see_case(user, case):
        raise NotFound
    draft = case.drafts.filter(by_network_rail=user.is_staff).first()
    tovr = TovrContent()
    # Once submitted, the TOVR is the submitted version until a resubmission is asked for.
    if draft and draft.tovr is not None and case.task in (None, Task.RESUBMIT):
        tovr = from_json(TovrContent, draft.tovr)
    elif case.is_tovr and case.tovr.version:
        tovr = case.tovr.version.content
    if draft and draft.proposal is not None:
        return Drafted(tovr, from_json(ProposalContent, draft.proposal), (*draft.evidence.all(),))
    # An operator's copy is of its own last proposal, never of Network Rail's calculation.
    is_network_rails = case.task == Task.CALCULATE or case.operator_id is None
    if last := case.proposal_id and case.proposals.filter(proposer__isnull=is_network_rails).last():
        return Drafted(tovr, submitted_content(last), (*last.evidence.all(),))
    return Drafted(tovr, ProposalContent(), ())
