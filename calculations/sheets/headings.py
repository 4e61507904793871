"""Which column is which."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from calculations.durations import Unit

_UNITS: dict[str, Unit] = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "seconds"),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), "minutes"),
}
_FILLERS = {"in", "h", "hh", "mm", "ss", "hhmm", "mmss", "optional"}
_BRACKETS = re.compile(r"\(.*\)|\[.*\]")
_OTHER_UNIT = re.compile(r"half|hour|hrs|½|1/2", re.IGNORECASE)
_LONGEST_HEADING = 80


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    synonyms: str = ""  # separated by commas; where a sheet has two, the earlier is used
    required: bool = False  # the column; its cells may still be blank
    unit: Unit = "minutes"  # of a bare number, unless the sheet's heading names another
    shortest: int = 10  # seconds; 00:05:00 can only be a typed 0:05 where this is 5 or less


@dataclass(frozen=True)
class Match:
    column: Column
    rank: int  # lower is closer
    unit: Unit | None


@dataclass(frozen=True)
class Layout:
    """A kind of sheet. Rows with no headings are read in column order if `is_data` knows one."""

    columns: Sequence[Column]
    is_data: Callable[[list[str]], bool] = lambda cells: False
    for_show: Sequence[str] = ()  # headings in our own template that are there to be looked at

    @cached_property
    def required(self) -> list[Column]:
        return [column for column in self.columns if column.required]

    @cached_property
    def _names(self) -> dict[str, tuple[Column, int]]:
        return {
            "".join(_words(name)): (column, rank)
            for column in self.columns
            for rank, name in enumerate([column.heading, *column.synonyms.split(",")])
            if name
        }

    def match(self, heading: str) -> Match | None:
        if not heading or len(heading) > _LONGEST_HEADING or _OTHER_UNIT.search(heading):
            return None
        words = _words(heading)
        unit = next((_UNITS[word] for word in words if word in _UNITS), None)
        plain = (words, _without_units(words), _without_units(_words(_BRACKETS.sub("", heading))))
        for looseness, spelling in zip((0, 0, 100), plain, strict=True):
            if found := self._names.get("".join(spelling)):
                return Match(found[0], found[1] + looseness, unit)
        return None

    def score(self, cells: list[str]) -> tuple[int, int]:
        """How many of the required columns a row names, and how many in all."""
        named = {match.column for cell in cells if (match := self.match(cell))}
        return sum(column.required for column in named), len(named)


def named_unit(text: str) -> Unit | None:
    """The unit, if the text is nothing more: min, (s) or in seconds."""
    words = [word for word in _words(text[:_LONGEST_HEADING]) if word != "in"]
    return _UNITS.get(words[0]) if len(words) == 1 else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())


def _without_units(words: list[str]) -> list[str]:
    return [word for word in words if word not in _UNITS and word not in _FILLERS]
