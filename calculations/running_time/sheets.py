"""Sheets of route profiles and tractive-effort curves. A heading may name its unit."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from itertools import pairwise

from calculations.display import listed
from calculations.known import MPH
from calculations.problems import ReadError, quote
from calculations.running_time.profiles import MOST_SECTIONS, STEEPEST, Profile, Section
from calculations.sheets.headings import Column, Layout
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading, Row, Table, read_table

FASTEST_MPH = 250
MOST_KILONEWTONS = 5000
FLATTEST_LIKELY = 0.4  # ‰, for the steepest part of a route

DISTANCE = Column("Distance", "Start, From, Position, Chainage, Mileage", required=True)
LIMIT = Column("Speed limit", "Limit, Line speed, Speed", required=True)
GRADIENT = Column("Gradient", "Grade, Slope")
SPEED = Column("Speed", required=True)
EFFORT = Column("Effort", "Tractive effort, Force, TE", required=True)

# The first of each is the default. A gradient's 0 stands for "1 in", which is not a multiple.
_SPEEDS = {"mph": MPH, "km/h": 1 / 3.6, "kph": 1 / 3.6, "m/s": 1}
_UNITS: dict[Column, Mapping[str, float]] = {
    DISTANCE: {"m": 1, "metres": 1, "km": 1000, "miles": 1609.344, "chains": 20.1168}
    | {"yards": 0.9144},
    LIMIT: _SPEEDS,
    SPEED: _SPEEDS,
    GRADIENT: {"‰": 1, "per mille": 1, "%": 10, "1 in": 0},
    EFFORT: {"kN": 1000, "N": 1, "lbf": 4.448222},
}
_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,9}(?:[.,][0-9]{1,20})?|\.[0-9]{1,20})(?:[eE][-+]?[0-9]{1,2})?"
)
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}){1,2}(?:\.[0-9]{1,20})?")
_SPACED = re.compile(r"[1-9][0-9]{0,2}(?: [0-9]{3}){1,2}")
_POINTED = re.compile(r"[1-9][0-9]?\.[0-9]{3}")
_SMALL_UNITS = {"m", "metres", "yards", "N", "lbf"}  # in which 1,200 is never 1.2
_RATIO = re.compile(r"([-+]?)1 ?(?:in|:) ?([-+]?)([0-9]{1,6}(?:\.[0-9]{1,6})?)")


def _starts_with_numbers(cells: list[str]) -> bool:
    return len(cells) in (2, 3) and all(re.match(r"[-+.]?\d", cell) for cell in cells[:2])


PROFILE = Layout((DISTANCE, LIMIT, GRADIENT), is_data=_starts_with_numbers)
CURVE = Layout((SPEED, EFFORT), is_data=_starts_with_numbers)


def read_profile(source: SheetSource) -> Reading[Section]:
    """A row where anything changes, and a last for the end. A blank cell repeats the one above."""
    table = read_table(source, PROFILE, max_rows=MOST_SECTIONS + 1)
    distance, speed = _parser(table, PROFILE, DISTANCE), _parser(table, PROFILE, LIMIT)
    slope = _parser(table, PROFILE, GRADIENT) if GRADIENT in table.positions else float
    if GRADIENT not in table.positions:
        table.notes.append("There is no Gradient column, so the route was taken as level.")
    starts = _rising(table, DISTANCE, distance)
    sections = []
    limit = gradient = 0.0
    for row, start in zip(table.rows, starts, strict=True):
        if (given := row.value(LIMIT, speed, required=row is table.rows[0])) is not None:
            limit = given
            if row is not table.rows[-1] and not 0.999 <= limit / MPH <= FASTEST_MPH:
                row.problem(LIMIT, f"A limit is from 1 to {FASTEST_MPH} mph.")
        if (given := row.value(GRADIENT, slope)) is not None:
            gradient = given
            if abs(gradient) > STEEPEST:
                message = "This is steeper than 1 in 10. Write ‘1 in 200’ in full, or as 5 (‰)."
                row.problem(GRADIENT, message)
        sections.append(Section(start - starts[0], limit, gradient))
    _refuse_fractions(table, sections)
    if len(sections) == 1:
        table.rows[0].problem(None, "Add a last row with the distance at which the route ends.")
    return table.finish(sections)


def _refuse_fractions(table: Table, sections: list[Section]) -> None:
    """A cell shown as 0.5%, or typed as =1/200, holds 0.005, which would read as all but level."""
    row, section = max(zip(table.rows, sections, strict=True), key=lambda p: abs(p[1].gradient))
    if 0 < abs(section.gradient) < FLATTEST_LIKELY and _NUMBER.fullmatch(row.raw(GRADIENT)):
        row.problem(GRADIENT, "The gradients look like fractions. Write each like ‘1 in 200’.")


def profile_from(reading: Reading[Section]) -> Profile:
    return Profile(reading.rows[:-1], reading.rows[-1].start)


def read_effort_curve(source: SheetSource) -> Reading[tuple[float, float]]:
    """Points of m/s and newtons."""
    table = read_table(source, CURVE, max_rows=1000)
    speeds = _rising(table, SPEED, _parser(table, CURVE, SPEED))
    effort = _parser(table, CURVE, EFFORT)
    forces = [row.value(EFFORT, effort, required=True) or 0 for row in table.rows]
    for row, force in zip(table.rows, forces, strict=True):
        if not 0 <= force <= MOST_KILONEWTONS * 1000:
            row.problem(EFFORT, f"An effort is from 0 to {MOST_KILONEWTONS:,} kN.")
    return table.finish(zip(speeds, forces, strict=True))


def _rising(table: Table, column: Column, parse: Callable[[str], float]) -> list[float]:
    values = [row.value(column, parse, required=True) for row in table.rows]
    known: list[tuple[Row, float]] = [
        (row, value) for row, value in zip(table.rows, values, strict=True) if value is not None
    ]
    for (_, earlier), (row, later) in pairwise(known):
        if later <= earlier:
            row.problem(column, "This must be more than in the row above.")
    return [value or 0 for value in values]


def _unit(table: Table, layout: Layout, column: Column) -> str:
    index, units = table.positions[column], _UNITS[column]
    above = [cells[index] for cells in table.grid.rows[: table.rows[0].number - 1] if cells[index:]]
    heading = next((cell for cell in reversed(above) if layout.match(cell)), "")
    # The end of "Distance (km)", "Distance m" or "Gradient %".
    named = re.search(r"[(\[](.*)[)\]]|([%‰]|\bm/s|\bm)$", heading)
    if not named:
        if heading.casefold() == "mileage":
            raise ReadError("Name the unit: head the column ‘Mileage (miles)’, for decimal miles.")
        default = next(iter(units))
        table.notes.append(
            f"{column.heading} has no unit, so plain numbers were read as {default}."
        )
        return default
    stated = (named[1] or named[2] or "").strip().casefold()
    for unit in units:
        if unit.casefold() == stated:
            return unit
    raise ReadError(f"The unit in {quote(heading)} is not known. Use {listed(units, 'or')}.")


def _parser(table: Table, layout: Layout, column: Column) -> Callable[[str], float]:
    unit = _unit(table, layout, column)
    scale = _UNITS[column][unit]

    def parse(text: str) -> float:
        plain = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("–", "-")
        tidy = " ".join(plain.removesuffix(unit.lower()).split())
        if column is GRADIENT:
            if tidy == "level":
                return 0
            if (ratio := _RATIO.fullmatch(tidy)) and float(ratio[3]):
                return (-1000 if "-" in ratio[1] + ratio[2] else 1000) / float(ratio[3])
            if tidy.endswith("%") and _NUMBER.fullmatch(tidy[:-1].strip()):
                return 10 * float(tidy[:-1].replace(",", "."))
        if _SPACED.fullmatch(tidy):
            tidy = tidy.replace(" ", "")
        elif unit in _SMALL_UNITS and _POINTED.fullmatch(tidy):
            raise ReadError(f"{quote(text)} could be thousands or a decimal. Give whole {unit}.")
        elif THOUSANDS.fullmatch(tidy):
            if unit not in _SMALL_UNITS:
                raise ReadError(f"{quote(text)} could be thousands or a decimal. Use a point.")
            tidy = tidy.replace(",", "")
        if not _NUMBER.fullmatch(tidy):
            raise ReadError(f"{quote(text)} is not a number.")
        value = float(tidy.replace(",", "."))
        return value * scale if scale or not value else 1000 / value

    return parse
