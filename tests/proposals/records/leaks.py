"""A case full of things that could leak, each marked with a word of its own."""

from django.core.files.base import ContentFile

from proposals import services
from proposals.models import Stance

NOTE, DRAFT_FILE, RESPONSE = "INTERNAL-NOTE", "UNSUBMITTED-FILE", "RIVALS-OBJECTION"
OF_THE_TOVR = ("TOVR-0", "6Q42", "CUSTOMER-PLAN", "OWN-QUESTION", "Operator Trains")


def case_with_secrets(desk):
    """Out for consultation. The rival has objected, and the consultee has yet to answer."""
    case = desk.draft(notes="CUSTOMER-PLAN")
    act = desk.act(desk.operator)
    services.add_evidence(case, act, ContentFile(DRAFT_FILE.encode(), DRAFT_FILE))
    services.remove_evidence(case, act, case.evidence.get(name=DRAFT_FILE).pk)
    case = desk.advance(case, "consult")
    services.note(case, desk.act(desk.planner), text=NOTE)
    services.comment(case, act, text="OWN-QUESTION")
    services.respond(case.proposal, desk.act(desk.rival), stance=Stance.OBJECT, reasons=RESPONSE)
    return case


def found_in(text):
    return {word for word in (NOTE, DRAFT_FILE, RESPONSE, *OF_THE_TOVR) if word in text}
