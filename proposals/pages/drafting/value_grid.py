"""The values proposed for a TOVR's gaps, as a grid."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.safestring import SafeString

from calculations.display import minutes
from calculations.report import Finding, Report, RowReport
from calculations.srts import ProposedSrt
from catalogue.queries import location_names
from proposals import limits
from proposals.content import Value
from proposals.limits import MOST_SECONDS
from proposals.pages.drafting.forms import duration, text
from proposals.pages.drafting.grid import Column, Grid, hidden


class PercentField(forms.FloatField):
    widget = forms.TextInput

    def prepare_value(self, value: Any) -> Any:
        return f"{value:g}" if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        return super().to_python(str(value or "").strip().removesuffix("%"))


class RunsField(forms.RegexField):
    """Observed runs from a sheet, carried along until they are saved."""

    widget = forms.HiddenInput

    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(str, value or ()))

    def clean(self, value: Any) -> Any:
        return tuple(map(int, super().clean(value).split()))


class ValueRow(NamedTuple):
    number: int
    value: Value
    origin: str
    destination: str
    boxes: Mapping[str, SafeString]
    report: RowReport
    findings: Sequence[Finding]  # those that need a look
    errors: list[tuple[Column, str]]
    starts_run: bool


class ValueGrid(Grid):
    prefix, noun = "value", "row"
    columns = (
        hidden("key"),
        Column("technical", duration("Technical value", bare="seconds")),
        Column("adjustment", duration("Adjustment", bare="seconds", min_seconds=-MOST_SECONDS)),
        Column("uplift_percent", PercentField(label="Uplift", min_value=0, max_value=100)),
        Column("seconds", duration("SRT")),
        Column("override_reason", text("Override reason", limits.MOST_TEXT)),
        Column("note", text("Note", limits.MOST_TEXT)),
        Column("observed", RunsField(r"^[0-9]{1,6}( [0-9]{1,6})*$", label="Observed runs")),
    )

    def __init__(self, stored: Sequence[Value], posted: QueryDict | None = None) -> None:
        """Rows are matched by key, since a gap may have opened or closed since they were drawn."""
        self.stored = stored
        typed = {row["key"]: row for row in self.typed(posted)} if posted else {}
        super().__init__(typed.get(str(value.key)) or self._row(value) for value in stored)

    @classmethod
    def _row(cls, value: Value | ProposedSrt) -> dict[str, str]:
        values = {column.name: getattr(value, column.name) for column in cls.columns}
        return cls.row_of(values | {n: values[n] or None for n in ("adjustment", "uplift_percent")})

    def values(self) -> list[Value]:
        """A box that cannot be read counts as blank. See `errors` afterwards."""
        values = []
        for index, stored in enumerate(self.stored):
            value = Value(**{**self.clean_row(index), "key": stored.key})
            if value.technical == stored.technical:
                value = replace(value, working=stored.working)
            elif stored.working and value.observed == stored.observed:
                # A tool's runs and working no longer explain a value that was typed over.
                value = replace(value, observed=())
            values.append(value)
        return values

    def set_srt(self, index: int, seconds: int) -> None:
        self.rows[index]["seconds"] = minutes(seconds)
        self.errors.pop((index, "seconds"), None)

    def take_sheet(self, srts: Iterable[ProposedSrt]) -> tuple[int, list[str]]:
        """How many rows were filled in, and why each of the others was left out."""
        places = {value.key: index for index, value in enumerate(self.stored)}
        filled, left_out = set(), []
        for srt in srts:
            if srt == ProposedSrt(srt.key, None):
                continue
            if srt.key not in places:
                left_out.append(f"{srt.key} is not one of the missing SRTs, so it was left out.")
            elif srt.key in filled:
                left_out.append(f"{srt.key} is in the sheet twice. Only the first was used.")
            else:
                self.rows[places[srt.key]] = self._row(srt)
                filled.add(srt.key)
        return len(filled), left_out

    def drawn(self, report: Report) -> Iterator[ValueRow]:
        names = location_names(place for value in self.stored for place in value.places)
        reached = None
        for index, (value, row) in enumerate(zip(self.stored, report.rows, strict=True)):
            origin, destination = value.places
            yield ValueRow(
                index + 1,
                value,
                names.get(origin, origin),
                names.get(destination, destination),
                {column.name: self.box(index, column) for column in self.columns},
                row,
                [] if row.seconds is None else row.concerns,
                self.errors_in(index),
                starts_run=reached not in (None, origin),
            )
            reached = destination
