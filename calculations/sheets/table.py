"""One reader for every kind of sheet. It gathers all the problems before it gives up."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from openpyxl.utils import get_column_letter

from calculations.display import clock, listed
from calculations.durations import Unit
from calculations.problems import Problem, ReadError, quote
from calculations.sheets.grids import MAX_ROWS, Grid
from calculations.sheets.headings import Column, Layout, Match, named_unit
from calculations.sheets.sources import Headings, SheetSource, find_grid
from calculations.sheets.spreadsheet_times import AS_TYPED, Habit, read_duration
from calculations.sheets.survey import NO_RESULT

T = TypeVar("T")

LONGEST_CELL = 5000

_ROWS_IN_A_NOTE = 5
_NOTHING = {"-", "–", "—", "n/a"}
_RULE = re.compile(r"[-–—_=:+*` ]*")
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?:?", re.IGNORECASE)
_FAULT = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{2,})")


@dataclass(frozen=True)
class Reading(Generic[T]):
    """What was read, to show before it is saved."""

    rows: tuple[T, ...]
    row_numbers: tuple[int, ...]  # as the sheet numbers them
    notes: tuple[str, ...]  # what was assumed or left out


class SheetError(ReadError):
    """Problems in a sheet whose cells could be read, and so can be offered for mending."""

    def __init__(self, problems: Iterable[Problem], grid: Grid | None = None) -> None:
        super().__init__(problems)
        self.grid = grid


@dataclass(frozen=True, slots=True)
class Row:
    """Each method records what is wrong with a cell, and gives a blank or None in its place."""

    table: "Table"
    number: int
    cells: list[str]

    def raw(self, column: Column) -> str:
        index = self.table.positions.get(column)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def text(self, column: Column, *, required: bool = False, longest: int = LONGEST_CELL) -> str:
        text = self.raw(column)
        if text == NO_RESULT:
            self.problem(column, "This formula has no result. Open the workbook and save it again.")
        elif _FAULT.fullmatch(text):
            self.problem(column, f"The cell shows the error {quote(text)}.")
        elif len(text) > longest:
            self.problem(column, f"{quote(text)} is over {longest:,} characters long.")
        elif required and not text:
            self.problem(column, "Fill in this cell.")
        else:
            return text
        return ""

    def value(
        self, column: Column, parse: Callable[[str], T], *, required: bool = False
    ) -> T | None:
        text = self.text(column, required=required)
        if not text or (not required and text.lower() in _NOTHING):
            return None
        try:
            return parse(text)
        except ReadError as error:
            self.problem(column, str(error))
            return None

    def duration(self, column: Column, *, required: bool = False) -> int | None:
        return self.value(column, lambda text: self.seconds(column, text), required=required)

    def seconds(self, column: Column, text: str) -> int:
        """A length of time in this column's unit. Raises ReadError."""
        table = self.table
        following = self.cells[table.positions[column] + 1 :][:1]
        is_ragged = table.grid.delimiter == "," and len(self.cells) != table.width
        if is_ragged and text.isdigit() and following == ["5"]:
            raise ReadError(f"A comma has split ‘{text},5’ into two cells. Write {text}.5.")
        seconds, shifted = read_duration(text, table.unit(column), table.habit(column))
        if shifted:
            self.note(column, AS_TYPED, example=f"{text} as {clock(seconds)}")
        return seconds

    def problem(self, column: Column | None, message: str) -> None:
        """Only the first about each cell is kept."""
        index = self.table.positions.get(column, -1) if column else -1
        place = f"Row {self.number}{self.table.column_place(column)}"
        self.table.problems.setdefault((self.number, index), Problem(message, place))

    def note(self, column: Column | None, message: str, example: str = "") -> None:
        """Rows with the same message, which has no full stop, are told as one."""
        self.table.row_notes[column, message].append((self.number, example))


class Table:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.width = 0
        self.positions: dict[Column, int] = {}
        self.stated_units: dict[Column, Unit | None] = {}
        self.rows: list[Row] = []
        self.notes = list(grid.notes)
        self.row_notes: dict[tuple[Column | None, str], list[tuple[int, str]]] = defaultdict(list)
        self.problems: dict[tuple[int, int], Problem] = {}
        self._habits: dict[Column, Habit] = {}

    def unit(self, column: Column) -> Unit:
        return self.stated_units.get(column) or column.unit

    def habit(self, column: Column) -> Habit:
        if column not in self._habits:
            self._habits[column] = Habit.of((row.raw(column) for row in self.rows), column.shortest)
        return self._habits[column]

    def column_place(self, column: Column | None) -> str:
        if column is None or column not in self.positions:
            return ""
        return f", column {get_column_letter(self.positions[column] + 1)} ({column.heading})"

    def finish(self, values: Iterable[T]) -> Reading[T]:
        """Takes a value for each row, or raises every problem in the order of the sheet."""
        rows = tuple(values)
        if self.problems:
            raise SheetError((self.problems[at] for at in sorted(self.problems)), self.grid)
        notes = [self._told(*about, rows) for about, rows in self.row_notes.items()]
        return Reading(rows, tuple(row.number for row in self.rows), (*self.notes, *notes))

    def _told(self, column: Column | None, message: str, rows: list[tuple[int, str]]) -> str:
        numbers = [str(number) for number, _ in rows[:_ROWS_IN_A_NOTE]]
        if len(rows) > len(numbers):
            numbers.append(f"{len(rows) - len(numbers):,} more")
        place = f"Row{'s' * (len(rows) > 1)} {listed(numbers)}{self.column_place(column)}"
        example = f" ({rows[0][1]})" if rows[0][1] else ""
        return f"{place}: {message}{example}."


def read_table(source: SheetSource, layout: Layout, *, max_rows: int = MAX_ROWS) -> Table:
    """Finds the headings and the rows below them. Read their cells, then call `finish`."""
    grid, headings = find_grid(source, layout)
    first = next(filter(any, grid.rows), None)
    if first is None:
        raise ReadError("The sheet is empty.")
    table = Table(grid)
    if headings.required < max(1, len(layout.required)) and layout.is_data(first):
        _assume_order(table, layout, first)
        _gather_rows(table, layout, 0, [], max_rows)
    else:
        _place_columns(table, layout, headings)
        start = headings.row_index + 1
        if start < len(grid.rows) and _take_units(table, grid.rows[start]):
            start += 1
        _gather_rows(table, layout, start, grid.rows[headings.row_index], max_rows)
    if not table.rows:
        raise ReadError("The sheet has headings but no rows below them.")
    for column, at in table.positions.items():
        if any(at + 1 in hidden for hidden in grid.hidden.columns):
            place = f"Column {get_column_letter(at + 1)} ({column.heading})"
            table.notes.append(f"{place} is hidden in the workbook, but was read with the rest.")
    return table


def _assume_order(table: Table, layout: Layout, first: list[str]) -> None:
    table.width = len(first)
    used = layout.columns[: max(map(len, table.grid.rows))]
    table.positions = {column: index for index, column in enumerate(used)}
    names = listed(column.heading for column in used)
    table.notes.append(f"The sheet has no headings, so it was read as {names}.")


def _place_columns(table: Table, layout: Layout, headings: Headings) -> None:
    if headings.named < min(2, max(1, len(layout.required))):
        names = listed(column.heading for column in layout.required or layout.columns[:1])
        raise SheetError([Problem(f"No row of headings was found. It needs {names}.")], table.grid)
    cells = table.grid.rows[headings.row_index]
    table.width = len(cells)
    matches: dict[Column, list[tuple[int, Match]]] = defaultdict(list)
    for index, cell in enumerate(cells):
        if match := layout.match(cell):
            matches[match.column].append((index, match))
    messages = [f"There is no {c.heading} column." for c in layout.required if c not in matches]
    for column, found in matches.items():
        (index, best), *others = sorted(found, key=lambda each: each[1].rank)
        table.positions[column], table.stated_units[column] = index, best.unit
        if others and others[0][1].rank == best.rank:
            letters = listed(get_column_letter(at + 1) for at in (index, others[0][0]))
            messages.append(f"Columns {letters} are both {column.heading}. Rename or remove one.")
    if messages:
        place = f"Row {headings.row_index + 1}"
        raise SheetError((Problem(message, place) for message in messages), table.grid)


def _take_units(table: Table, cells: list[str]) -> bool:
    """Whether this row under the headings only gives their units, which are then taken."""
    units = {at: named_unit(cell) for at, cell in enumerate(cells) if not _RULE.fullmatch(cell)}
    if not units or not all(units.values()):
        return False
    for column, at in table.positions.items():
        if at in units and table.stated_units[column] not in (None, units[at]):
            return False
    table.stated_units |= {c: units[at] for c, at in table.positions.items() if at in units}
    return True


def _gather_rows(
    table: Table, layout: Layout, start: int, headings: list[str], max_rows: int
) -> None:
    grid, used = table.grid, set(table.positions.values())
    unread: set[int] = set()
    for index in range(start, len(grid.rows)):
        row = Row(table, index + 1, grid.rows[index])
        filled = {at for at, cell in enumerate(row.cells) if cell}
        if all(map(_RULE.fullmatch, row.cells)) or row.cells == headings:
            continue
        label = row.cells[min(filled)]
        stands_apart = label.startswith("#") or not any(grid.rows[index - 1])
        is_remark = len(filled) == 1 and len(layout.required) > 2 and " " in label and stands_apart
        if is_remark or _TOTAL.fullmatch(label):
            row.note(None, "Left out, as a total or a remark", example=quote(label))
            continue
        if len(table.rows) == max_rows:
            raise ReadError(f"The sheet has more than the limit of {max_rows:,} rows.")
        table.rows.append(row)
        if row.number in grid.hidden.rows:
            row.note(None, "Hidden or filtered out in the workbook, but read with the rest")
        unread |= filled - used
        if grid.delimiter in (",", ";") and headings and max(filled) >= table.width:
            row.problem(
                None,
                "This row has more cells than there are headings. "
                f"Put quotation marks round any cell that holds ‘{grid.delimiter}’.",
            )
        if grid.delimiter and any(_holds_rows(cell, table) for cell in row.cells):
            row.problem(None, "A quotation mark here takes in the rows below. Close or remove it.")
    for at in sorted(unread - {at for at, name in enumerate(headings) if name in layout.for_show}):
        heading = f" ({quote(headings[at])})" if any(headings[at : at + 1]) else ""
        table.notes.append(f"Column {get_column_letter(at + 1)}{heading} was not read.")


def _holds_rows(cell: str, table: Table) -> bool:
    """Whether a later line of the cell has just the shape of a row."""
    if "\n" not in cell or table.width < 3:
        return False
    return any(line.count(table.grid.delimiter) == table.width - 1 for line in cell.split("\n")[1:])
