"""What a calculator gives back, to show on a page or file as evidence."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculations.display import clock, in_minutes
from calculations.pages.plots import Plot
from calculations.rounding import HALF_MINUTE, round_up
from calculations.working import Calculation, Step, in_seconds


class Figure(NamedTuple):
    label: str
    value: str
    note: str = ""


class Table(NamedTuple):
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """`technical` and `planning` are whole seconds, set by every calculator that serves a kind."""

    technical: int | None = None
    planning: int | None = None
    observed: tuple[int, ...] = ()  # the runs that were kept
    figures: Sequence[Figure] = ()
    working: Sequence[Step] = ()
    warnings: Sequence[str] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
    title: str = ""
    inputs: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()  # what was assumed in reading a sheet
    saved: Sequence[str] = ()  # a sentence for each train or profile kept

    @property
    def evidence(self) -> str:
        """The inputs, result and working as plain text."""
        return "\n".join(self._lines()) + "\n"

    def _lines(self) -> Iterator[str]:
        yield from (self.title, "", "Inputs")
        for label, text in self.inputs:
            if "\n" in text:
                yield f"  {label}:"
                yield from (f"    {line}" for line in text.splitlines())
            else:
                yield f"  {label}: {text}"
        yield from (f"  Note: {note}" for note in self.notes)
        yield from ("", "Result")
        for label, value, note in self.figures:
            yield f"  {label}: {value}{_bracketed(note)}"
        yield from (f"  Warning: {warning}" for warning in self.warnings)
        for table in self.tables:
            yield from ("", table.caption)
            yield from ("  " + " | ".join(row) for row in (table.headings, *table.rows))
        yield from ("", "Working")
        for place, step in enumerate(self.working, 1):
            detail = f"{step.detail.removesuffix('.')}. " if step.detail else ""
            yield f"  {place}. {step.label}: {detail}{step.result}{_bracketed(step.paragraph)}"


def _bracketed(text: str) -> str:
    return f" ({text})" if text else ""


def outcome_of(result: Calculation, *, is_minimum: bool = True, **more: Any) -> Outcome:
    """`is_minimum` is for every value but an SRT: none may be below its technical value."""
    technical = math.floor(result.technical + 0.5)
    if is_minimum:
        # Filed as 120, a technical value of 120.3 s would seem to allow 2 minutes.
        technical = max(technical, round_up(result.technical) - HALF_MINUTE + 1)
    exact = in_seconds(result.technical), clock(result.technical)
    figures = (
        Figure("Planning value", in_minutes(result.planning), f"{result.planning:,} s"),
        Figure("Technical value", *(exact if is_minimum else exact[::-1])),
    )
    return Outcome(
        technical=technical,
        planning=result.planning,
        figures=figures,
        working=result.working,
        warnings=result.warnings,
        **more,
    )
