"""The form and the fields that drafting pages are built from."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest
from django.utils.html import format_html

from calculations.pages.sheet_fields import DurationField, SheetForm
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading
from catalogue.names import no_such_load, resolve_loads
from proposals import limits
from proposals.content import Train
from proposals.errors import Stale
from proposals.limits import MOST_SECONDS
from proposals.models import Case
from proposals.pages.acting import ActionForm
from proposals.pages.fields import PlanningDayField
from proposals.services import Act

T = TypeVar("T")


class DraftForm(ActionForm):
    use_required_attribute = False
    if_stale = "What you entered is still here. Save it again to replace what the draft holds."

    def __init__(self, case: Case, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, version=case.version, label_suffix="", **kwargs)
        self.case = case

    def point_to(self, anchor: str, message: str) -> None:
        """Put in the error summary a problem with something that is not one of the fields."""
        self.add_error(None, format_html('<a href="#{}">{}</a>', anchor, message))

    def attempt(self, request: HttpRequest, service: Callable[[Act], T]) -> T | None:
        result = super().attempt(request, service)
        if self.refusal:
            # The person has now been told, so their next try is not stale.
            self.show("seen", Case.objects.values_list("version", flat=True).get(pk=self.case.pk))
            if isinstance(self.refusal, Stale) and self.if_stale:
                self.add_error(None, self.if_stale)
        return result


def train_mark(train: Train) -> str:
    """Tells one of a draft's trains from the others, wherever it is in the list."""
    schedule = train.schedule
    origin = [(point.tiploc, point.depart) for point in schedule.points[:1]]
    return f"{schedule.identity} {schedule.start} {schedule.days} {origin}"


class TrainPartForm(DraftForm):
    """For a page that edits part of one train."""

    train = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, case: Case, data: Any, train: Train, **kwargs: Any) -> None:
        super().__init__(case, data, **kwargs)
        self.initial["train"] = train_mark(train)


class SheetBox(SheetForm):
    """A sheet that is read into the page's grid, to be looked over before it is saved."""

    use_required_attribute = False
    prefix = "sheet"

    @classmethod
    def read_into(
        cls, form: DraftForm, request: HttpRequest, reader: Callable[[SheetSource], Reading[T]]
    ) -> tuple["SheetBox", Reading[T] | None]:
        """The box to show, and what it read. Its problems join `form`'s, in place of them."""
        # A sheet is never passed over because some other button was pressed.
        is_given = "sheet-file" in request.FILES or request.POST.get("sheet-cells", "").strip()
        if not is_given and request.POST.get("do") != "sheet":
            return cls(), None
        box = cls(request.POST, request.FILES, reader=reader)
        form.errors.clear()
        if box.is_valid():
            return cls(), box.cleaned_data["sheet"]
        for field in box:
            for error in field.errors:
                form.point_to(field.auto_id, str(error))
        return box, None


class LoadField(forms.CharField):
    """A timing load by label, description or short form. The page supplies the list to offer."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"required": False, "max_length": limits.MOST_NAME, **kwargs})

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"list": "timing-loads", "autocomplete": "off", "spellcheck": "false"}

    def clean(self, value: Any) -> str:
        if not (text := super().clean(value)):
            return ""
        load = resolve_loads([text])[text]
        if not load.known:
            raise forms.ValidationError(load.problem or no_such_load(text, load.near))
        return load.value


class CodeField(forms.CharField):
    def __init__(self, label: str, most: int, **kwargs: Any) -> None:
        super().__init__(label=label, max_length=most, required=False, **kwargs)

    def clean(self, value: Any) -> str:
        return super().clean(value).upper()


def text(label: str, most: int = limits.MOST_NAME, **kwargs: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=most, required=False, **kwargs)


def paragraph(label: str, **kwargs: Any) -> forms.CharField:
    return text(label, limits.MOST_TEXT, widget=forms.Textarea({"rows": 3}), **kwargs)


def duration(label: str, **kwargs: Any) -> DurationField:
    return DurationField(label=label, required=False, max_seconds=MOST_SECONDS, **kwargs)


def day(label: str, **kwargs: Any) -> PlanningDayField:
    return PlanningDayField(label=label, **{"required": False, **kwargs})
