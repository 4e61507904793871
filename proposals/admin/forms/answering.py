"""Network Rail's work on the TOVR itself."""

from collections.abc import Iterator

from django import forms

from proposals import services, wording
from proposals.admin.forms.base import CaseForm, minutes_cell, one_of, yes_or_no
from proposals.models import Answer, SrtUse
from proposals.pages.fields import prose
from proposals.procedures import Procedure
from proposals.services import Act
from proposals.services.gaps import missing


class RecordTrts(CaseForm):
    page = "trts"
    intro = "Give the running time that the planning system used for each leg that has no SRT."

    look_right = yes_or_no(
        "Do the TRTs look right?", "Yes", "No: the TOVR must then be modified or rejected"
    )
    note = prose("Note", "If they do not look right, say what is wrong.")

    def prepare(self) -> None:
        # Named by id, so that a gap which closes meanwhile cannot shift the others' times.
        self.gaps = {f"trt_{use.pk}": use for use in self.case.srt_uses.exclude(missing_from=None)}
        for name, use in self.gaps.items():
            self.fields[name] = minutes_cell(f"TRT from {use.origin} to {use.destination}")
            self.initial[name] = use.trt_seconds

    def rows(self) -> Iterator[tuple[SrtUse, forms.BoundField]]:
        return ((use, self[name]) for name, use in self.gaps.items())

    def field_for(self, problem_field: str) -> str | None:
        names = {f"trts.{index}": name for index, name in enumerate(self.gaps)}
        return names.get(problem_field) or super().field_for(problem_field)

    def act(self, act: Act) -> object:
        said = self.cleaned_data
        trts = {use.key: said[name] for name, use in self.gaps.items()}
        return services.record_trts(
            self.case, act, trts, look_right=said["look_right"], note=said["note"]
        )


class AnswerTovr(CaseForm):
    button = "Send the response"

    answer = one_of(
        "What is Network Rail's response?",
        [
            (Answer.ACCEPT, "Accept"),
            (Answer.MODIFY, "Modify: accept with changes"),
            (Answer.REJECT, "Reject"),
        ],
    )
    reasons = prose("Reasons", "Needed if you modify or reject it. The operator sees them.", rows=5)
    srt_work_goes_on = yes_or_no(
        "If you reject it, does the work on the missing SRTs go on?",
        "Yes, offer the operator the choice",
        "No, close the case",
        required=False,
    )

    def prepare(self) -> None:
        gaps = missing(self.case)
        lacks = f"BPLAN lacks {wording.count(len(gaps), 'SRT')} for it."
        if gaps and self.case.procedure == Procedure.OPTION_3A:
            self.intro = f"{lacks} The response names them, and asks who is to propose them."
        else:
            self.intro = lacks if gaps else "No SRT is missing. The response closes the case."
            del self.fields["srt_work_goes_on"]

    def act(self, act: Act) -> object:
        said = self.cleaned_data
        return services.answer_tovr(
            self.case,
            act,
            answer=said["answer"],
            reasons=said["reasons"],
            srt_work_goes_on=said.get("srt_work_goes_on"),
        )


class UpdateSchedule(CaseForm):
    intro = "The train was planned on TRTs, and now has SRTs. Recording this closes the case."

    changed = yes_or_no(
        "Did the schedule have to change?", "Yes, I have updated it", "No, it can stay as it is"
    )
    note = prose("Note", "If it changed, say how. The operator sees this.")

    def act(self, act: Act) -> object:
        said = self.cleaned_data
        return services.update_schedule(self.case, act, changed=said["changed"], note=said["note"])
