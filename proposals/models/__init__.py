from proposals.models.cases import Case, Draft, Step
from proposals.models.connections import ApiToken, FeedKey, IdempotencyKey, RateCount
from proposals.models.consultations import (
    Appeal,
    Consultation,
    ConsultationState,
    Consultee,
    Response,
    Stance,
)
from proposals.models.dates import Holiday, TimetablePeriod
from proposals.models.history import AuditEvent, Comment
from proposals.models.outbox import LastSweep, Message
from proposals.models.proposals import (
    Criterion,
    Decision,
    Evidence,
    Outcome,
    Proposal,
    ProposalState,
    ProposedValue,
    Ruling,
)
from proposals.models.register import AgreedValue
from proposals.models.tovrs import Answer, SrtUse, Tovr, TovrState, TovrVersion

__all__ = [
    "AgreedValue",
    "Answer",
    "ApiToken",
    "Appeal",
    "AuditEvent",
    "Case",
    "Comment",
    "Consultation",
    "ConsultationState",
    "Consultee",
    "Criterion",
    "Decision",
    "Draft",
    "Evidence",
    "FeedKey",
    "Holiday",
    "IdempotencyKey",
    "LastSweep",
    "Message",
    "Outcome",
    "Proposal",
    "ProposalState",
    "ProposedValue",
    "RateCount",
    "Response",
    "Ruling",
    "SrtUse",
    "Stance",
    "Step",
    "TimetablePeriod",
    "Tovr",
    "TovrState",
    "TovrVersion",
]
