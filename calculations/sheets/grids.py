"""A sheet as rows of text, before any of it has a meaning."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from calculations.decoding import MEGABYTE
from calculations.problems import ReadError

MAX_BYTES = 10 * MEGABYTE
MAX_ROWS = 20_000  # below the headings, and not blank
TITLE_ROWS = 50  # how far down the headings may be
MAX_LINES = 100_000  # blank ones included
MAX_COLUMNS = 256
MAX_CELLS = 2_000_000

DELIMITERS = "\t,;|"

# What a spreadsheet would run, behind any apostrophes that already guard it.
FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exporters keep a leading zero
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\0-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff\ufffe\uffff\ud800-\udfff]"
)
_END = "\0"


@dataclass
class Hidden:
    """What a workbook's sheet hides or filters out, counted from 1."""

    rows: set[int] = field(default_factory=set)
    columns: list[range] = field(default_factory=list)


@dataclass
class Grid:
    """`rows[0]` is the row that a spreadsheet numbers 1."""

    rows: list[list[str]]
    name: str = ""  # of a workbook's sheet
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    hidden: Hidden = field(default_factory=Hidden)

    def as_pasted(self) -> str:
        text = io.StringIO()
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(
            map(guard, row) for row in self.rows
        )
        return text.getvalue()


def tidy(text: str) -> str:
    if not text.isprintable():
        text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    return text.strip()


def guard(text: str) -> str:
    """Text for a CSV cell that no spreadsheet will run. `split` undoes it."""
    return f"'{text}" if FORMULA.match(text) else text


def split(text: str, delimiter: str) -> Iterator[list[str]]:
    """The rows of delimited text. It must hold no NUL."""
    # A quotation mark that is never closed would silently take in every row below it.
    lines = chain(_lines(text, delimiter), [_END])
    number = cells = filled = 0
    try:
        for number, row in enumerate(
            csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
        ):
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                raise ReadError("A quotation mark is opened and never closed.", f"Row {number}")
            cells += len(row)
            filled += any(row)
            check_extent(number, len(row), cells)
            check_filled(filled)
            yield [_unguard(tidy(cell)) if cell else "" for cell in row]
    except csv.Error:
        raise ReadError(
            "A cell is far too long, or a quotation mark is never closed.", f"Row {number + 1}"
        ) from None


def check_filled(rows: int) -> None:
    """Stops early on a sheet that is plainly too long. The table makes the exact count."""
    if rows > MAX_ROWS + TITLE_ROWS:
        raise ReadError(f"The sheet has more than the limit of {MAX_ROWS:,} rows.")


def check_extent(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_LINES:
        raise ReadError(f"The sheet goes beyond row {MAX_LINES:,}. The limit is {MAX_ROWS:,} rows.")
    if columns > MAX_COLUMNS:
        raise ReadError(f"The sheet has more than {MAX_COLUMNS} columns.")
    if cells > MAX_CELLS:
        raise ReadError(f"The sheet spans more than {MAX_CELLS:,} cells.")


def _lines(text: str, delimiter: str) -> Iterator[str]:
    # Excel can also write out a million empty rows.
    end = text.find("\n", len(text.rstrip(f"{delimiter}\r\n ")))
    for line in io.StringIO(text if end < 0 else text[: end + 1], newline=None):
        # Excel can pad a row out to its last column.
        if line.count(delimiter) >= MAX_COLUMNS:
            line = line.rstrip(f"{delimiter}\n") + "\n"
        if line.count(delimiter) > MAX_LINES:
            check_extent(0, line.count(delimiter), 0)
        yield line


def _unguard(cell: str) -> str:
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:].lstrip()
    if cell.startswith("=") and (match := _TEXT_FORMULA.fullmatch(cell)):
        return match[1].strip()
    return cell
