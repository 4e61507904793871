"""Cells that name something in the catalogue, looked up a column at a time."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from calculations.sheets.headings import Column
from calculations.sheets.table import Row, Table
from catalogue.names import Resolved

_LONGEST_NAME = 200
_NO_LINE = {"-", "–", "—", "n/a", "none", "blank", "(none)", "(blank)"}


@dataclass(frozen=True)
class Names:
    resolved: dict[str, Resolved]

    @classmethod
    def of(
        cls,
        table: Table,
        columns: Iterable[Column],
        resolve: Callable[[Iterable[str]], dict[str, Resolved]],
    ) -> "Names":
        texts = (row.raw(column) for column in columns for row in table.rows)
        return cls(resolve(text for text in texts if 0 < len(text) <= _LONGEST_NAME))

    def read(self, row: Row, column: Column, *, required: bool = True) -> Resolved:
        text = row.text(column, required=required, longest=_LONGEST_NAME)
        found = self.resolved.get(text, Resolved())
        if found.problem:
            row.problem(column, found.problem)
        if found.note:
            row.note(column, found.note)
        return found


def read_line(row: Row, column: Column) -> str:
    return "" if row.raw(column).lower() in _NO_LINE else row.text(column, longest=3)
