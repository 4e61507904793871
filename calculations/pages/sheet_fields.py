"""Form fields for times and sheets."""

from collections.abc import Callable
from typing import Any

from django import forms

from calculations.clock_times import format_clock, parse_clock
from calculations.decoding import MEGABYTE
from calculations.display import minutes
from calculations.durations import Unit, parse_duration
from calculations.problems import ReadError
from calculations.sheets.grids import MAX_BYTES, MAX_ROWS
from calculations.sheets.sources import Pasted, SheetSource
from calculations.sheets.table import Reading, SheetError

PROBLEMS_ON_A_PAGE = 200
MENDABLE_ROWS = 2000  # a browser's text box is no place to mend more


def validation_error(error: ReadError) -> forms.ValidationError:
    """A message for each problem."""
    messages = [str(problem) for problem in error.problems[:PROBLEMS_ON_A_PAGE]]
    if len(error.problems) > len(messages):
        messages.append(f"There are {len(error.problems) - len(messages):,} more problems.")
    return forms.ValidationError(messages)


class _SecondsField(forms.Field):
    """Cleans to whole seconds, or None if it is blank."""

    def parse(self, text: str) -> int:
        raise NotImplementedError

    def to_python(self, value: Any) -> int | None:
        if isinstance(value, int):
            return value
        if value is None or not str(value).strip():
            return None
        try:
            return self.parse(str(value))
        except ReadError as error:
            raise validation_error(error) from error

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "spellcheck": "false"}


class DurationField(_SecondsField):
    """2½, 2:30 or 150s. `bare` is the unit of a plain number. Give `initial` in seconds."""

    def __init__(
        self,
        *,
        bare: Unit = "minutes",
        min_seconds: int | None = 0,
        max_seconds: int | None = None,
        **kwargs: Any,
    ) -> None:
        self.bare, self.min_seconds, self.max_seconds = bare, min_seconds, max_seconds
        super().__init__(**kwargs)

    def parse(self, text: str) -> int:
        return parse_duration(text, bare=self.bare)

    def prepare_value(self, value: Any) -> Any:
        return minutes(value) if isinstance(value, int) and self.bare == "minutes" else value

    def validate(self, value: int | None) -> None:
        super().validate(value)
        if value is not None and self.min_seconds is not None and value < self.min_seconds:
            raise forms.ValidationError(f"Enter {self._with_unit(self.min_seconds)} or more.")
        if value is not None and self.max_seconds is not None and value > self.max_seconds:
            raise forms.ValidationError(f"Enter {self._with_unit(self.max_seconds)} or less.")

    def _with_unit(self, seconds: int) -> str:
        in_seconds = self.bare == "seconds" or seconds % 30
        return f"{seconds} s" if in_seconds else f"{minutes(seconds)} min"


class ClockField(_SecondsField):
    """A time of day such as 1027H or 10:27½, as seconds after midnight."""

    def parse(self, text: str) -> int:
        return parse_clock(text)

    def prepare_value(self, value: Any) -> Any:
        return format_clock(value) if isinstance(value, int) else value


class RedrawnForm(forms.Form):
    def show(self, name: str, value: object) -> None:
        """Change what a field holds when the page is drawn again."""
        self.data = data = self.data.copy()  # type: ignore[attr-defined]
        data[self.add_prefix(name)] = str(value)


class SheetForm(RedrawnForm):
    """Upload a file or paste cells. `cleaned_data["sheet"]` is the Reading.

    Pass `reader=`, or write `read` in a subclass. With `sheet_required = False` the Reading is
    None when neither is given. A browser forgets a file, so the cells of one that has problems
    are put in the text box, where they can be mended.
    """

    sheet_required = True

    file = forms.FileField(
        label="Upload a sheet",
        required=False,
        help_text=f"CSV or xlsx, up to {MAX_ROWS:,} rows and {MAX_BYTES // MEGABYTE} MB.",
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xlsm"}),
    )
    cells = forms.CharField(
        label="Or paste cells",
        required=False,
        strip=False,  # a first cell may be blank
        help_text="Copy them from your spreadsheet with their headings.",
        widget=forms.Textarea(
            attrs={"rows": 8, "wrap": "off", "spellcheck": "false", "class": "font-monospace"}
        ),
    )

    def __init__(
        self, *args: Any, reader: Callable[[SheetSource], Reading[Any]] | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.reader = reader

    def read(self, source: SheetSource) -> Reading[Any]:
        if self.reader is None:
            raise NotImplementedError("Pass reader=, or write read().")
        return self.reader(source)

    def clean(self) -> dict[str, Any]:
        super().clean()
        cleaned = self.cleaned_data
        cleaned["sheet"] = None
        file, cells = cleaned.get("file"), cleaned.get("cells", "")
        if self.has_error("file") or self.has_error("cells"):
            return cleaned
        if not file and not cells.strip():
            if self.sheet_required:
                self.add_error("file", "Choose a file, or paste cells.")
            return cleaned
        try:
            # The box may still hold an earlier attempt, so a newly chosen file wins.
            reading = self.read(file or Pasted(cells))
        except ReadError as error:
            in_box = not file or (not cells.strip() and self._offer_to_mend(error))
            self.add_error("cells" if in_box else "file", validation_error(error))
            return cleaned
        if file and cells.strip():
            notes = ("The file was read, and not the pasted cells.", *reading.notes)
            reading = Reading(reading.rows, reading.row_numbers, notes)
        cleaned["sheet"] = reading
        return cleaned

    def _offer_to_mend(self, error: ReadError) -> bool:
        grid = error.grid if isinstance(error, SheetError) else None
        if grid is None or len(grid.rows) > MENDABLE_ROWS:
            return False
        self.show("cells", grid.as_pasted())
        self.fields[
            "cells"
        ].help_text = "These are your file's cells. Mend them here or upload again."
        self["cells"].help_text = self.fields["cells"].help_text
        return True
