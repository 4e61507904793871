"""Network Rail's response to the TOVR itself."""

from proposals import limits, wording
from proposals.errors import require
from proposals.models import Answer, Case
from proposals.procedures import Procedure, Task
from proposals.services import gaps, steps
from proposals.services.case_update import CaseUpdate
from proposals.services.updating import Act, updating

WHY_NEEDED = {Answer.MODIFY: "Say what is changed, and why.", Answer.REJECT: "Say why."}


def answer_tovr(
    case: Case,
    act: Act,
    *,
    answer: Answer,
    reasons: str = "",
    srt_work_goes_on: bool | None = None,
) -> Case:
    """`srt_work_goes_on` is needed only for a rejection under Option 3a."""
    with updating(case, "answer_tovr", act) as update:
        case, tovr = update.case, update.case.tovr
        require(answer in Answer.values, "answer", "Choose a response.")
        answer = Answer(answer)
        reasons = limits.text(reasons, "reasons", WHY_NEEDED.get(answer, ""))
        missing = gaps.missing(case)
        goes_on = bool(missing) and case.procedure == Procedure.OPTION_3A
        if answer == Answer.ACCEPT and goes_on:
            message = "The TRTs do not look right, so modify or reject the TOVR."
            require(tovr.trts_look_right, "answer", message)
        elif answer == Answer.ACCEPT:
            message = "An SRT is missing. Pause for it, or modify or reject the TOVR."
            require(not missing, "answer", message)
        elif answer == Answer.REJECT and goes_on:
            message = "Say whether the work on the missing SRTs goes on."
            require(srt_work_goes_on is not None, "srt_work_goes_on", message)
            goes_on = bool(srt_work_goes_on)

        {Answer.ACCEPT: tovr.accept, Answer.MODIFY: tovr.modify, Answer.REJECT: tovr.reject}[
            answer
        ]()
        steps.stop_response_period(update)
        _record_answer(update, answer, reasons)
        update.record(f"TOVR {answer.label.lower()}", reasons)
        update.tell_operator()
        if goes_on:
            summary = f"BPLAN still lacks {wording.count(len(missing), 'SRT')}"
            update.record(summary, wording.listing(missing))
            steps.go_on(update)
        else:
            steps.close(update, answer.label)
    return update.case


def send_back(update: CaseUpdate, reasons: str) -> None:
    """The SRTs will not do. An answered TOVR stays answered, and any other is rejected."""
    case = update.case
    if case.is_answered:
        if case.procedure == Procedure.OPTION_2:
            case.procedure = Procedure.OPTION_1
            case.procedure_reason = "An SRT was rejected, so the operator proposes another."
        update.record("A new proposal is needed. The response to the TOVR stands")
        steps.go_to(update, Task.PROPOSE)
    else:
        case.tovr.send_back()
        _record_answer(update, Answer.REJECT, reasons)
        update.record("The TOVR is rejected, and can be resubmitted with revised SRTs")
        steps.go_to(update, Task.RESUBMIT)


def _record_answer(update: CaseUpdate, answer: Answer, reasons: str) -> None:
    version = update.case.tovr.version
    assert version is not None
    version.answer, version.reasons, version.answered_at = answer, reasons, update.at
    version.save(update_fields=["answer", "reasons", "answered_at"])


def update_schedule(case: Case, act: Act, *, changed: bool, note: str = "") -> Case:
    with updating(case, "update_schedule", act) as update:
        note = limits.text(note, "note", "Say what was changed." if changed else "")
        summary = "Schedule updated" if changed else "The schedule needs no change"
        update.record(f"{summary} for the new SRTs", note)
        steps.close(update, update.case.tovr.get_state_display())
        update.tell_operator()
    return update.case
