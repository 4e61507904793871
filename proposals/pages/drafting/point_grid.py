"""A train's timing points as a grid."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from django import forms
from django.urls import reverse_lazy
from django.utils.html import format_html
from django.utils.safestring import SafeString

from calculations.clock_times import DAY, format_clock
from calculations.pages.sheet_fields import ClockField
from calculations.problems import ReadError
from catalogue.names import Resolved, no_such_load, resolve_line, resolve_loads, resolve_locations
from catalogue.queries import lines_between, location_names
from catalogue.readers.points_sheet import parse_activities
from catalogue.schedules import ALLOWANCES, TimingPoint, Traction
from proposals.limits import MOST_SECONDS
from proposals.pages.drafting.forms import duration, text
from proposals.pages.drafting.grid import Column, Grid, hidden

TIMES = ("arrive", "passing", "depart")
BUTTONS = (
    ("up", "↑", "Move up"),
    ("down", "↓", "Move down"),
    ("add", "+", "Add a row below"),
    ("remove", "×", "Remove"),
)


class ActivitiesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(value or ())

    def clean(self, value: Any) -> Any:
        try:
            return parse_activities(super().clean(value))
        except ReadError as error:
            raise forms.ValidationError(str(error)) from error


class PointRow(NamedTuple):
    number: int
    cells: SafeString
    buttons: SafeString
    errors: list[tuple[Column, str]]


def _time(name: str, label: str, is_extra: bool = False) -> Column:
    return Column(name, ClockField(label=label, required=False), is_extra)


_SEARCH = {"data-locations": reverse_lazy("catalogue-locations"), "spellcheck": "false"}


class PointGrid(Grid):
    prefix, noun = "point", "timing point"
    columns = (
        Column("tiploc", text("Location", widget=forms.TextInput(_SEARCH))),
        _time("arrive", "Arrive"),
        _time("passing", "Pass"),
        _time("depart", "Depart"),
        Column("line", text("Line out", 3)),
        Column("platform", text("Platform", 3)),
        Column("activities", ActivitiesField(label="Activities", max_length=40), True),
        Column("engineering", duration("Engineering"), True),
        Column("pathing", duration("Pathing"), True),
        Column("performance", duration("Performance"), True),
        Column("adjustment", duration("Adjustment", min_seconds=-MOST_SECONDS), True),
        _time("public_arrive", "Public arrive", True),
        _time("public_depart", "Public depart", True),
        Column(
            "timing_load", text("New load", widget=forms.TextInput({"list": "timing-loads"})), True
        ),
        hidden("traction"),
    )

    @classmethod
    def of(cls, points: Iterable[TimingPoint]) -> "PointGrid":
        def row(point: TimingPoint) -> dict[str, str]:
            values = {c.name: getattr(point, c.name) for c in cls.columns}
            values |= {name: v or None for name, v in values.items() if name in ALLOWANCES}
            values["traction"] = "|".join(astuple(point.traction)) if point.traction else ""
            return cls.row_of(values)

        return cls(map(row, points))

    def rearrange(self, action: str, index: int | None) -> None:
        """What the row buttons do where there is no JavaScript."""
        rows, at = self.rows, len(self.rows) - 1 if index is None else index
        if action == "add":
            at += 1
            rows.insert(at, self.row_of({}))
        elif action == "remove" and index is not None:
            del rows[at]
        elif action in ("up", "down") and index is not None:
            at = max(0, at + (1 if action == "down" else -1))
            rows.insert(at, rows.pop(index))
        self.focus = (min(at, len(rows) - 1), "tiploc")

    @cached_property
    def places(self) -> list[Resolved]:
        texts = [row["tiploc"].replace("\0", "").strip()[:200] for row in self.rows]
        found = resolve_locations(filter(None, texts))
        return [found.get(each, Resolved()) for each in texts]

    @cached_property
    def lines(self) -> list[tuple[str, ...] | None]:
        """Those to each row's next point. None where there is no next point to speak of."""
        pairs = list(pairwise([*(place.value for place in self.places), ""]))
        found = lines_between(pairs)
        return [found.get(pair, ()) if all(pair) else None for pair in pairs]

    def points(self) -> tuple[TimingPoint, ...]:
        """Blank rows are passed over, and times may be left for later. See `errors` afterwards."""
        cleaned = {i: self.clean_row(i) for i in range(len(self.rows)) if not self.is_blank(i)}
        loads = resolve_loads(filter(None, (row.get("timing_load") for row in cleaned.values())))
        points = {}
        for index, row in cleaned.items():
            place = self.places[index]
            if not place.value:
                self.errors.setdefault((index, "tiploc"), place.problem or "Enter the location.")
            if "passing" in row and row.keys() & {"arrive", "depart"}:
                message = "Give an arrival and a departure, or a passing time, not both."
                self.errors[index, "passing"] = message
            if label := row.get("timing_load"):
                load = loads[label]
                row["timing_load"] = load.value
                if not load.known:
                    message = load.problem or no_such_load(label, load.near)
                    self.errors[index, "timing_load"] = message
            if "traction" in row:
                row["traction"] = Traction(*row["traction"].split("|")[:3])
            point = TimingPoint(**{**row, "tiploc": place.value})
            points[index] = replace(point, line=resolve_line(point.line, self.lines[index] or ()))
        self._check_order(points)
        return tuple(points.values())

    def _check_order(self, points: dict[int, TimingPoint]) -> None:
        """Times cross midnight unmarked, so one that leaps over 12 hours has really gone back."""
        times = [
            ((index, name), time)
            for index, point in points.items()
            for name in TIMES
            if (time := getattr(point, name)) is not None
        ]
        for (_, before), (box, time) in pairwise(times):
            if (time - before) % DAY > DAY // 2:
                earlier = f"{format_clock(time)} is earlier than the time before it"
                self.errors.setdefault(box, f"{earlier}, {format_clock(before)}.")

    def drawn(self) -> Iterator[PointRow]:
        names = location_names(place.value for place in self.places)
        location, *others, traction = self.columns
        for index, (place, lines) in enumerate(zip(self.places, self.lines, strict=True)):
            name = names.get(place.value) or ("Not in BPLAN" if place.value else "")
            boxes = self.box(index, location), self.box(index, traction)
            cells = [self.cell(index, location, format_html("{}{}<small>{}</small>", *boxes, name))]
            for column in others:
                hinted = ""
                if column.name == "line":
                    hinted = format_html(
                        "{}<small>{}</small>", self.box(index, column), lines_hint(lines)
                    )
                cells.append(self.cell(index, column, hinted))
            row = SafeString("".join(cells))
            yield PointRow(index + 1, row, _buttons(index), self.errors_in(index))


def _buttons(index: int) -> SafeString:
    return SafeString(
        "".join(
            f'<button name="do" value="{action}:{index}" title="{label}" '
            f'aria-label="{label}, timing point {index + 1}">{sign}</button>'
            for action, sign, label in BUTTONS
        )
    )


def lines_hint(lines: tuple[str, ...] | None) -> str:
    if lines is None or lines == ("",):
        return ""
    return ", ".join(line or "blank" for line in lines) if lines else "No link"
