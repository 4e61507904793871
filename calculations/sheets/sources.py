"""From a file or pasted cells to the grid that holds the table, and its row of headings."""

import os
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from calculations.decoding import MEGABYTE, decoder_for
from calculations.problems import ReadError, quote
from calculations.sheets.grids import DELIMITERS, MAX_BYTES, TITLE_ROWS, Grid, split
from calculations.sheets.headings import Layout
from calculations.sheets.workbook import read_workbook

_NOT_SHEETS = {
    b"\xd0\xcf\x11\xe0": "This is an old xls workbook, or one with a password.",
    b"%PDF": "This is a PDF.",
    b"\x1f\x8b": "This is a compressed file.",
}
_ADVICE = "Save the sheet as xlsx or CSV, or paste its cells."
_TOO_BIG = f"The sheet is over the limit of {MAX_BYTES // MEGABYTE} MB."


@dataclass(frozen=True)
class Pasted:
    text: str


SheetSource = Pasted | str | os.PathLike[str] | IO[bytes]  # a str is a path


class Headings(NamedTuple):
    """The likeliest row of headings. Of two, the greater is the likelier."""

    required: int
    named: int
    position: int  # minus its index, so that the first of equals wins

    @property
    def row_index(self) -> int:
        return -self.position


def find_grid(source: SheetSource, layout: Layout) -> tuple[Grid, Headings]:
    if isinstance(source, Pasted):
        if len(source.text) > MAX_BYTES:
            raise ReadError(_TOO_BIG)
        return _in_text(source.text, layout)
    data = _bytes(source)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _in_workbook(data, layout)
    for start, message in _NOT_SHEETS.items():
        if data.startswith(start):
            raise ReadError(f"{message} {_ADVICE}")
    return _in_text(decoder_for(data).decode(data, final=True), layout)


def _bytes(source: str | os.PathLike[str] | IO[bytes]) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                return _bytes(file)
        except OSError as error:
            raise ReadError(f"Cannot open {source}: {error.strerror}.") from error
    if source.seekable():
        source.seek(0)
    data = source.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ReadError(_TOO_BIG)
    return data


def _headings(rows: list[list[str]], layout: Layout) -> Headings:
    scored = (Headings(*layout.score(row), -i) for i, row in enumerate(rows[:TITLE_ROWS]))
    return max(scored, default=Headings(0, 0, 0))


def _in_text(text: str, layout: Layout) -> tuple[Grid, Headings]:
    text = text.rstrip("\0")
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise ReadError(f"This is not text, as it holds a NUL byte. {_ADVICE}", f"Line {line}")

    def fit(delimiter: str) -> tuple[Headings, bool]:
        rows: list[list[str]] = []
        # If this is the right delimiter, the fault is met again below.
        with suppress(ReadError):
            rows.extend(islice(split(text, delimiter), TITLE_ROWS))
        return _headings(rows, layout), layout.is_data(next(filter(any, rows), []))

    delimiter = max(DELIMITERS, key=fit)
    grid = Grid(list(split(text, delimiter)), delimiter=delimiter)
    return grid, _headings(grid.rows, layout)


def _in_workbook(data: bytes, layout: Layout) -> tuple[Grid, Headings]:
    sheets = [
        (grid, _headings(grid.rows, layout))
        for grid in read_workbook(data)
        if any(map(any, grid.rows))
    ]
    if not sheets:
        return Grid([]), Headings(0, 0, 0)
    grid, headings = max(sheets, key=lambda sheet: (sheet[1].required, bool(sheet[1].named)))
    if len(sheets) > 1:
        others = ", ".join(quote(other.name) for other, _ in sheets[:10] if other is not grid)
        grid.notes.append(f"Only the sheet {quote(grid.name)} was read, and not {others}.")
    return grid, headings
