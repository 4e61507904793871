"""An xlsx workbook's visible sheets, with each cell as the text that a CSV of it would hold."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from calculations.problems import ReadError
from calculations.sheets.grids import Grid, tidy
from calculations.sheets.survey import DAMAGED, Faults, survey


def read_workbook(data: bytes) -> Iterator[Grid]:
    checked = survey(data)
    with _as_damage():
        book = CalamineWorkbook.from_filelike(checked.workbook)
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
            with _as_damage():
                sheet = book.get_sheet_by_name(about.name)
                values = sheet.to_python(skip_empty_area=False)
                merged = sheet.merged_cell_ranges or []
            grid = Grid([[_text(value) for value in row] for row in values], name=about.name)
            grid.hidden = checked.hidden.get(about.name, grid.hidden)
            _mark_faults(grid, checked.faults.get(about.name, {}))
            _fill_down(grid, merged)
            yield grid


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine is not an Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise ReadError(DAMAGED) from error
        raise


def _text(value: object) -> str:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, datetime):
        return f"{value.date()} {_text(value.time())}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min  # noqa: DTZ901
    if isinstance(value, timedelta):
        minutes, seconds = divmod(int(abs(value.total_seconds()) + 0.5), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _mark_faults(grid: Grid, faults: Faults) -> None:
    for (row, column), text in faults.items():
        if row > 0:
            grid.rows.extend([] for _ in range(row - len(grid.rows)))
            cells = grid.rows[row - 1]
            cells.extend([""] * (column - len(cells)))
            cells[column - 1] = text


def _fill_down(grid: Grid, merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A cell merged down several rows is stored in the first, and meant for them all."""
    filled = False
    for (top, column), (bottom, _) in merged:
        value = "".join(grid.rows[top][column : column + 1]) if top < len(grid.rows) else ""
        for index in range(top + 1, min(bottom + 1, len(grid.rows)) if value else 0):
            row = grid.rows[index]
            if column >= len(row) or row[column] or not any(row):
                break
            row[column], filled = value, True
    if filled:
        grid.notes.append("A cell merged down several rows was read as belonging to each of them.")
