"""What a tool sends. Trains and values are the plain data in `proposals.content`."""

from base64 import b64decode
from typing import Annotated, Literal

from django.core.files.base import ContentFile
from pydantic import BaseModel, ConfigDict, Field

from proposals.content import ProposalContent, TovrContent
from proposals.errors import Invalid, Problem
from proposals.limits import MOST_EVIDENCE_FILES, MOST_VALUES
from proposals.models import Stance
from proposals.services import CounterValue


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Versioned(Body):
    version: int | None = Field(
        default=None,
        description="The `version` that you last read. If it is out of date, you get a 409.",
    )


class NewEvidence(Body):
    name: str = Field(min_length=1, max_length=1000)
    base64: str = Field(description="The file's contents.")

    def as_file(self, field: str) -> ContentFile[bytes]:
        try:
            content = b64decode("".join(self.base64.split()), validate=True)
        except ValueError:
            raise Invalid(Problem(f"{field}.base64", "This is not base64.")) from None
        return ContentFile(content, self.name)


Files = Annotated[list[NewEvidence], Field(max_length=MOST_EVIDENCE_FILES)]
WithoutValues = Annotated[
    bool, Field(description="Submit with no values, and leave those in the draft behind.")
]


class TovrToCheck(Body):
    tovr: TovrContent
    proposal: ProposalContent | None = None


class ChangeToCheck(Body):
    proposal: ProposalContent


class NewTovr(TovrToCheck):
    evidence: Files = []
    submit: bool = Field(
        default=False, description="Submit it too. If that fails, no draft is left."
    )


class NewChange(ChangeToCheck):
    evidence: Files = []
    submit: bool = Field(
        default=False, description="Submit it too. If that fails, no draft is left."
    )


class DraftEdit(Versioned):
    """`tovr` and `proposal` each replace that part whole. A part left out is kept."""

    tovr: TovrContent | None = None
    proposal: ProposalContent | None = None
    evidence: Files = Field(default=[], description="Files to add.")
    remove_evidence: list[int] = Field(
        default=[], max_length=MOST_EVIDENCE_FILES, description="Ids."
    )


class Submission(DraftEdit):
    """Any edits are made first, all or nothing with the submission."""

    without_values: WithoutValues = False


class Choice(Versioned):
    who_proposes: Literal["operator", "network_rail"]


class Withdrawal(Versioned):
    reason: str = ""


class NewMessage(Body):
    text: str


class NewResponse(Body):
    version: int | None = Field(
        default=None,
        description="The `version` of your own entry among the consultees, as last read.",
    )
    stance: Stance
    reasons: str = ""
    counters: list[CounterValue] = Field(default=[], max_length=MOST_VALUES)


class NewAppeal(Body):
    grounds: str
