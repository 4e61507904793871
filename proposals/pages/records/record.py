"""What a record holds. It is made only from the views of a case and a proposal."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from participants.models import User
from proposals.case_view import CaseView, case_view
from proposals.errors import NotFound
from proposals.models import Case, Evidence
from proposals.pages.records.zips import file_names
from proposals.proposal_view import ProposalView, proposal_view, view_of


@dataclass(frozen=True)
class Record:
    reference: str
    title: str
    reader: User
    made_at: datetime
    proposals: list[ProposalView]
    case: CaseView | None = None

    @cached_property
    def files(self) -> dict[str, Evidence]:
        """The evidence that was submitted, once each, by its path in the zip."""
        evidence = list(dict.fromkeys(file for view in self.proposals for file in view.evidence))
        names = file_names(file.name for file in evidence)
        return {f"evidence/{name}": file for name, file in zip(names, evidence, strict=True)}


def case_record(reader: User, case: Case, now: datetime) -> Record:
    """A draft has none."""
    if case.received_at is None:
        raise NotFound
    view = case_view(reader, case, now)
    proposals = [view_of(reader, proposal) for proposal in view.proposals]
    return Record(str(case), case.title, reader, now, proposals, view)


def proposal_record(reader: User, reference: str, now: datetime) -> Record:
    view = proposal_view(reader, reference)
    return Record(view.reference, view.title, reader, now, [view])
