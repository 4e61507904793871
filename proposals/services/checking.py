"""Network Rail's first step on a case: checking, calculating or giving notice."""

from collections.abc import Mapping

from calculations.report import Result
from calculations.srts import SrtKey
from proposals import limits, wording
from proposals.assessment import assess_srts
from proposals.drafts import read_draft
from proposals.errors import Invalid, Problem, require
from proposals.limits import MOST_SECONDS
from proposals.models import Case, Proposal, SrtUse
from proposals.procedures import Task
from proposals.services import steps
from proposals.services.answering import send_back
from proposals.services.consulting import Invitation, open_consultation
from proposals.services.proposing import make_proposal
from proposals.services.updating import Act, updating


def pass_qa(case: Case, act: Act, invitation: Invitation, *, reason: str = "") -> Case:
    with updating(case, "pass_qa", act) as update:
        proposal = update.proposal
        proposal.passed_qa, proposal.qa_reason = True, _reason_to_go_on(proposal, reason)
        update.record(f"{proposal} passed quality assurance", proposal.qa_reason)
        open_consultation(update, invitation)
    return update.case


def fail_qa(case: Case, act: Act, *, reason: str) -> Case:
    with updating(case, "fail_qa", act) as update:
        proposal = update.proposal
        proposal.qa_reason = limits.text(reason, "reason", "Say what must be revised.")
        proposal.passed_qa = False
        proposal.fail_qa()
        proposal.save()
        update.record(f"{proposal} failed quality assurance", proposal.qa_reason)
        send_back(update, proposal.qa_reason)
    return update.case


def submit_calculation(case: Case, act: Act, invitation: Invitation, *, reason: str = "") -> Case:
    """Network Rail's draft becomes the proposal. `reason` is for going on over a failed check."""
    with updating(case, "submit_calculation", act) as update:
        drafted = read_draft(update.case, update.person)
        found = assess_srts(drafted, update.at)
        proposal = make_proposal(update, found, drafted.evidence, None)
        proposal.qa_reason = _reason_to_go_on(proposal, reason)
        number = wording.count(len(found.content.values), "SRT")
        update.record(f"Network Rail calculated {number}, as {proposal}", proposal.qa_reason)
        open_consultation(update, invitation)
    return update.case


def _reason_to_go_on(proposal: Proposal, reason: str) -> str:
    has_failed = proposal.report.result == Result.FAIL
    missing = "A check has failed. Say why the values should go ahead anyway."
    return limits.text(reason, "reason", missing if has_failed else "")


def record_trts(
    case: Case, act: Act, trts: Mapping[SrtKey, int], *, look_right: bool, note: str = ""
) -> Case:
    """A problem with a leg has the field `trts.N`, counting the gaps from 0."""
    with updating(case, "record_trts", act) as update:
        uses = list(update.case.srt_uses.exclude(missing_from=None))
        problems = []
        for index, use in enumerate(uses):
            use.trt_seconds = trts.get(use.key)
            if use.trt_seconds is None or not 0 <= use.trt_seconds <= MOST_SECONDS:
                problems.append(Problem(f"trts.{index}", f"Enter the TRT for {use.key}."))
        if problems:
            raise Invalid(*problems)
        note = limits.text(note, "note", "" if look_right else "Say what looks wrong.")
        SrtUse.objects.bulk_update(uses, ["trt_seconds"], batch_size=500)
        update.case.tovr.trts_look_right = look_right
        verdict = "right" if look_right else "wrong"
        update.record(f"{wording.count(len(uses), 'TRT')} recorded, looking {verdict}", note)
        steps.go_to(update, Task.RESPOND)
    return update.case


def give_notice(case: Case, act: Act, invitation: Invitation, *, supported: bool) -> Case:
    with updating(case, "give_notice", act) as update:
        message = "Say why Network Rail does not support the change."
        require(supported or invitation.comments.strip(), "comments", message)
        update.proposal.supported = supported
        stance = "supports" if supported else "does not support"
        comments = limits.text(invitation.comments, "comments")
        update.record(f"Notice given: Network Rail {stance} the change", comments)
        open_consultation(update, invitation)
    return update.case
