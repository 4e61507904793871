from dataclasses import replace

from django.http import FileResponse, HttpRequest
from ninja import Query

from proposals import access, models, services
from proposals.api.calls import Calls, act
from proposals.api.errors import Failure
from proposals.api.paging import Page, Paging, page
from proposals.api.schemas.bodies import NewAppeal, NewResponse
from proposals.api.schemas.proposals import Consultation, Proposal
from proposals.errors import Invalid, NotFound
from proposals.evidence import as_download
from proposals.pages.acting import person
from proposals.proposal_view import find_proposal, proposal_view

calls = Calls(tags=["Proposals and consultations"])

_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


class ConsultationFilters(Paging):
    state: models.ConsultationState | None = None
    status: models.Consultee.Status | None = None


@calls.reads("/consultations", "List what your organisation has been asked about")
def list_consultations(
    request: HttpRequest, query: Query[ConsultationFilters]
) -> Page[Consultation]:
    """`state=open&status=waiting` gives those that need an answer."""
    wanted = {"consultation__state": query.state, "status": query.status}
    asked = (
        access.consultations_for(person(request))
        .filter(**{name: value for name, value in wanted.items() if value})
        .select_related("consultation__proposal", "consultation__step", "response")
        .defer("consultation__proposal__stored", "consultation__proposal__stored_report")
    )
    return page(request, asked, query, Consultation.model_validate)


@calls.reads("/proposals/{slug:reference}", "Read a proposal, its checks and its decision")
def get_proposal(request: HttpRequest, reference: str) -> Proposal:
    return Proposal.model_validate(proposal_view(person(request), reference))


@calls.writes("/proposals/{slug:reference}/response", "Answer a consultation")
def respond(request: HttpRequest, reference: str, body: NewResponse) -> Proposal:
    """Until it closes, a new answer replaces your last. A counter cites a value's `number`."""
    try:
        services.respond(
            find_proposal(person(request), reference),
            act(request, body.version),
            stance=body.stance,
            reasons=body.reasons,
            counters=body.counters,
        )
    except Invalid as refusal:
        # The service names a counter by its value's number, and the body by its position.
        places = {f"counters.{c.number}": f"counters.{n}" for n, c in enumerate(body.counters)}
        problems = (replace(p, field=places.get(p.field, p.field)) for p in refusal.problems)
        raise Invalid(*problems) from None
    return get_proposal(request, reference)


@calls.writes("/proposals/{slug:reference}/appeal", "Record an appeal against a change")
def record_appeal(request: HttpRequest, reference: str, body: NewAppeal) -> Proposal:
    """This is only the record. The appeal itself goes to the Access Disputes Secretary (§3.5.4)."""
    proposal = find_proposal(person(request), reference)
    services.record_appeal(proposal, act(request), grounds=body.grounds)
    return get_proposal(request, reference)


@calls.reads(
    "/evidence/{int:evidence_id}",
    "Download evidence",
    openapi_extra={"responses": {200: {"content": _BYTES}}},
)
def download_evidence(request: HttpRequest, evidence_id: int) -> FileResponse:
    evidence = access.evidence_for(person(request)).filter(pk=evidence_id).first()
    if evidence is None:
        raise NotFound
    if response := as_download(evidence):
        return response
    raise Failure(503, "unavailable", f"{evidence} cannot be read from the storage.")
