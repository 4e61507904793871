"""What §1.3 asks of a proposal besides its values, and its evidence."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.core.files import File

from calculations.decoding import MEGABYTE
from catalogue.pages.fields import SeveralFilesInput
from proposals import limits, services
from proposals.content import ROUNDING_METHODS, Method, ProposalContent, Value
from proposals.models import Case
from proposals.pages.drafting.forms import DraftForm, day, paragraph
from proposals.pages.drafting.pages import DraftPage
from proposals.services import Act

MOST_MB = limits.MOST_EVIDENCE_BYTES // MEGABYTE


class EvidenceField(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[File[bytes]]:
        for file in data or ():
            if not file.size:
                raise forms.ValidationError(f"{file.name} is empty.")
            if file.size > limits.MOST_EVIDENCE_BYTES:
                raise forms.ValidationError(f"{file.name} is over the limit of {MOST_MB} MB.")
        return list(data or ())


class DetailsForm(DraftForm):
    """Nothing is required here, since a draft may be unfinished. Submitting asks for it."""

    rounding = forms.ChoiceField(
        label="Rounding method", choices=list(ROUNDING_METHODS.items()), required=False
    )
    reason = paragraph("Why the values are needed", help_text="Operators consulted will read this.")
    method = forms.TypedChoiceField(
        label="How the values were worked out",
        choices=[("", "Choose a method"), *Method.choices],
        coerce=Method,
        empty_value=None,
        required=False,
    )
    assumptions = paragraph("Source data and assumptions")
    planned_date = day("Planned date (optional)", help_text="When the values should be in use.")
    evidence = EvidenceField(
        label="Add evidence",
        required=False,
        help_text=f"Any kind of file, up to {MOST_MB} MB each. Operators consulted can read it.",
    )

    def __init__(self, page: DraftPage) -> None:
        self.page, self.stored = page, page.drafted.proposal
        self.names = [name for name in self.base_fields if hasattr(self.stored, name)]
        initial = {name: getattr(self.stored, name) for name in self.names}
        files = page.request.FILES if page.posted is not None else None
        super().__init__(page.case, page.posted, files, initial=initial)

    def content(self, values: Sequence[Value]) -> ProposalContent:
        """What is stored stands in for any field that is not valid."""
        self.is_valid()
        cleaned = self.cleaned_data if self.is_bound else {}
        given = {name: cleaned[name] for name in self.names if name in cleaned}
        given["rounding"] = given.get("rounding") or self.stored.rounding
        return replace(self.stored, values=tuple(values), **given)

    def save(self, values: Sequence[Value]) -> bool:
        """Also adds the files chosen, and removes one if that was the button pressed."""
        page = self.page

        def save_all(act: Act) -> Case:
            case = services.save_proposal(page.case, act, self.content(values))
            for file in self.cleaned_data["evidence"]:
                case = services.add_evidence(case, replace(act, seen=case.version), file)
            for each in page.drafted.evidence:
                if (page.action, page.target) == ("detach", str(each.pk)):
                    case = services.remove_evidence(case, replace(act, seen=case.version), each.pk)
            return case

        return self.attempt(page.request, save_all) is not None

    @property
    def lost_files(self) -> list[str]:
        """A browser forgets the files chosen on a page that comes back unsaved."""
        return [file.name or "" for file in self.page.request.FILES.getlist("evidence")]


class ChangeDetailsForm(DetailsForm):
    reason = paragraph("Why the change is needed", help_text="Operators consulted will read this.")
    planned_date = day("Date it takes effect")
    tried_first = paragraph(
        "What was tried first", help_text="Needed before any value is increased (§1.2.2)."
    )
    impact_assessed = forms.TypedChoiceField(
        label="Has the impact on the timetable been assessed? (§1.2.3)",
        choices=[(True, "Yes"), (False, "No")],
        coerce=lambda answer: answer == "True",
        empty_value=None,
        widget=forms.RadioSelect,
        required=False,
    )
    impact_note = paragraph("What it found, or why none was made (optional)")
