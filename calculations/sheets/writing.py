"""CSV and xlsx in which text stays text, and which `read_table` reads back."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from calculations.sheets.grids import guard, tidy

Rows = Iterable[Sequence[object]]

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_TEXT = "@"
_ROWS_TO_MEASURE = 100
# xlsx writes a character as _x0041_, so text of that shape needs its underscore written so.
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def write_sheet(kind: str, headings: Sequence[str], rows: Rows, *, title: str = "Sheet") -> bytes:
    """`kind` is csv or xlsx. Numbers and dates keep their type, None is blank, the rest is text.

    A time with a zone is written as its own clock shows it, so convert it first.
    """
    if kind not in CONTENT_TYPES:
        raise ValueError(f"Cannot write {kind!r}.")
    return _csv(headings, rows) if kind == "csv" else _xlsx(headings, rows, title)


def _plain(value: object) -> str | float | date:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return value.replace(tzinfo=None, microsecond=0)
    if isinstance(value, int | float | date):
        return value
    return "" if value is None else tidy(str(value))


def _csv(headings: Sequence[str], rows: Rows) -> bytes:
    text = io.StringIO()
    # Quoting all text keeps a cell whole where Excel splits on semicolons.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [guard(value) if isinstance(value, str) else value for value in map(_plain, row)]
        for row in chain([headings], rows)
    )
    # Without the mark, Excel takes the file for Windows-1252 and garbles ½.
    return text.getvalue().encode("utf-8-sig")


def _xlsx(headings: Sequence[str], rows: Rows, title: str) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet(" ".join(re.findall(r"[\w-]+", title))[:31] or "Sheet")
    rows = iter(rows)
    top = list(islice(rows, _ROWS_TO_MEASURE))
    for index, column in enumerate(zip(headings, *top, strict=False), 1):
        widest = max(len(str(_plain(value))) for value in column)
        sheet.column_dimensions[get_column_letter(index)].width = min(max(widest + 3, 10), 60)
    sheet.freeze_panes = "A2"
    heading_cells = [_cell(sheet, heading) for heading in headings]
    for cell in heading_cells:
        cell.font = Font(bold=True)
    sheet.append(heading_cells)
    for row in chain(top, rows):
        sheet.append([_cell(sheet, value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _cell(sheet: Any, value: object) -> Any:
    value = _plain(value)
    if not isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        if isinstance(value, date):
            cell.number_format = "dd/mm/yyyy" + " hh:mm" * isinstance(value, datetime)
        return cell
    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", value) or None)
    if value:
        cell.data_type = "s"
    # As text, a cell is not run when it is edited, and a typed 2:30 stays as typed.
    cell.number_format = _TEXT
    return cell
