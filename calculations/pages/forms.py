"""What every calculator's form shares: its fields, its layout and running the calculation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from django import forms

from calculations.decoding import MEGABYTE
from calculations.display import in_minutes
from calculations.pages.outcomes import Outcome
from calculations.pages.sheet_fields import DurationField, RedrawnForm, SheetForm, validation_error
from calculations.problems import ReadError
from calculations.running_time.sheets import FASTEST_MPH, THOUSANDS
from calculations.sheets.grids import MAX_BYTES
from calculations.sheets.headings import Layout
from calculations.sheets.sources import Pasted, SheetSource, find_grid
from calculations.sheets.table import Reading
from calculations.working import InputError
from participants.models import User

LONGEST_TIME = 6 * 3600


class NumberField(forms.FloatField):
    """A text box, since a browser's number box drops what it cannot read without saying so."""

    widget = forms.TextInput

    def __init__(self, label: str, unit: str, low: float, high: float, **kwargs: Any) -> None:
        self.low = low
        within = f"Enter a number from {low:,} to {high:,}."
        super().__init__(
            label=f"{label} ({unit})" if unit else label,
            min_value=low,
            max_value=high,
            error_messages=dict.fromkeys(("required", "invalid", "min_value", "max_value"), within),
            **kwargs,
        )

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and THOUSANDS.fullmatch(value.strip()):
            value = value.replace(",", "")
        return super().to_python(value)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # A phone's decimal keypad has no minus sign.
        return {"autocomplete": "off", "inputmode": "decimal" if self.low >= 0 else "text"}


def metres(label: str, low: float = 1, high: float = 50_000, **kwargs: Any) -> NumberField:
    return NumberField(label, "m", low, high, **kwargs)


def mph(label: str, **kwargs: Any) -> NumberField:
    return NumberField(label, "mph", 1, FASTEST_MPH, **kwargs)


def percent(label: str, **kwargs: Any) -> NumberField:
    return NumberField(label, "%", 0, 100, required=False, **kwargs)


def seconds(label: str, low: int = 1, **kwargs: Any) -> DurationField:
    return _time(f"{label} (s)", bare="seconds", min_seconds=low, **kwargs)


def minutes(label: str, low: int = 0, **kwargs: Any) -> DurationField:
    return _time(f"{label} (min)", bare="minutes", min_seconds=low, **kwargs)


def _time(label: str, **kwargs: Any) -> DurationField:
    messages = {"required": "Enter a time."}
    return DurationField(label=label, max_seconds=LONGEST_TIME, error_messages=messages, **kwargs)


def agreed_uplift() -> DurationField:
    return minutes("Agreed uplift", required=False, help_text="Added after rounding, such as ½.")


class CellsField(forms.CharField):
    """Rows typed or pasted into a box. Cleans to the reader's Reading, or None if it is blank."""

    def __init__(self, reader: Callable[[SheetSource], Reading[Any]], **kwargs: Any) -> None:
        self.reader = reader
        attrs = {"rows": 6, "wrap": "off", "spellcheck": "false", "class": "font-monospace"}
        super().__init__(widget=forms.Textarea(attrs), strip=False, **kwargs)

    def clean(self, value: Any) -> Any:
        text = super().clean(value if str(value or "").strip() else "")
        try:
            return self.reader(Pasted(text)) if text else None
        except ReadError as error:
            raise validation_error(error) from error


class CalculatorForm(RedrawnForm):
    """Validating runs the calculation, so whatever it refuses becomes a message on a field."""

    # Inside another page's form, an empty calculator must not hold up that page's buttons.
    use_required_attribute = False

    legends: Mapping[str, str] = {}  # the field that starts each group, and the group's name
    field_for: Mapping[str, str] = {}  # an argument's field, where their names differ
    not_evidence: tuple[str, ...] = ("file",)
    either_or: tuple[str, ...] = ()  # fields that may be blank, but are not simply optional
    outcome: Outcome

    def __init__(self, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        for field in self.fields.values():
            style = "form-select" if isinstance(field.widget, forms.Select) else "form-control"
            field.widget.attrs["class"] = f"{style} {field.widget.attrs.get('class', '')}".strip()

    def calculate(self) -> Outcome:
        raise NotImplementedError

    def keep(self) -> list[str]:
        """Store anything that the user asked to keep for reuse, and say what."""
        return []

    def given(self, *names: str) -> dict[str, Any]:
        """These fields' values, or all of them, less the blanks so that defaults apply."""
        values = {name: self.cleaned_data[name] for name in names or self.fields}
        return {name: value for name, value in values.items() if value not in (None, "")}

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        groups: list[tuple[str, list[forms.BoundField]]] = []
        for field in self:
            if field.name in self.legends or not groups:
                groups.append((self.legends.get(field.name, ""), []))
            groups[-1][1].append(field)
        return groups

    def full_clean(self) -> None:
        super().full_clean()
        if not self.is_bound or self.errors:
            return
        try:
            outcome = self.calculate()
        except InputError as error:
            name = self.field_for.get(error.field, error.field)
            self.add_error(name if name in self.fields else None, str(error))
            return
        readings = [value for value in self.cleaned_data.values() if isinstance(value, Reading)]
        notes = [note for reading in readings for note in reading.notes]
        self.outcome = replace(outcome, inputs=tuple(self._inputs()), notes=notes)

    def _inputs(self) -> Iterator[tuple[str, str]]:
        for name, field in self.fields.items():
            text = str(self[name].data or "").strip("\r\n ")
            if not text or name in self.not_evidence:
                continue
            if isinstance(field, forms.ChoiceField):
                text = str(dict(field.choices)[text])  # type: ignore[arg-type]
            elif isinstance(field, DurationField) and field.bare == "minutes":
                text = in_minutes(self.cleaned_data[name]).removesuffix(" min")
            yield str(self[name].label), text


class SheetCalculatorForm(CalculatorForm, SheetForm):
    """A calculator whose main input is a sheet, which is typed, pasted or uploaded."""

    layout: Layout
    cells_label: str
    cells_help: str
    either_or: tuple[str, ...] = ("cells", "file")
    field_order = ["cells", "file"]
    sheet_required = False  # `clean` asks for it, on the box

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["cells"].label = self.cells_label
        self.fields["cells"].help_text = self.cells_help
        self.fields["file"].label = "Or upload a sheet"
        self.fields["file"].help_text = f"CSV or xlsx, up to {MAX_BYTES // MEGABYTE} MB."

    @property
    def rows(self) -> Any:
        return self.cleaned_data["sheet"].rows

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if cleaned["sheet"] and cleaned.get("file"):
            # A browser forgets a file. Its cells are needed for the next try, and as evidence.
            self.show("cells", find_grid(cleaned["file"], self.layout)[0].as_pasted())
        elif not (cleaned["sheet"] or self.has_error("cells") or self.has_error("file")):
            self.add_error("cells", "Type or paste some rows, or upload a sheet.")
        return cleaned
