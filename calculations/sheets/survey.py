"""A look through an xlsx file before calamine opens it.

Calamine lays a sheet out as one full rectangle and copies a shared string into each cell that
uses it, so a tiny file can exhaust memory and end the process. It also gives a blank for an error
such as #REF! and for a formula with no stored result.
"""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass
from typing import TypeVar
from xml.parsers import expat

from openpyxl.utils import column_index_from_string, get_column_letter

from calculations.decoding import MEGABYTE
from calculations.problems import ReadError
from calculations.sheets.grids import MAX_CELLS, MAX_COLUMNS, Hidden, check_extent, check_filled

MAX_UNPACKED_BYTES = 40 * MEGABYTE
MAX_PARTS = 2000
MAX_TAGS = 3_000_000  # a full template of 20,000 rows has under half as many
MAX_DEPTH = 100
NO_RESULT = "#NO RESULT"
DAMAGED = "The workbook is damaged or cut short. Save it again as xlsx or CSV."

Faults = dict[tuple[int, int], str]  # by row and column, counted from 1

T = TypeVar("T")

_TRUE = ("1", "true")
_ON_THEIR_OWN = "Copy the rows into a workbook of their own."
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,9})")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(RuntimeError, ValueError, LookupError, OverflowError),
)


@dataclass(frozen=True)
class Survey:
    workbook: io.BytesIO  # only the parts that were looked through
    faults: dict[str, Faults]  # by sheet name
    hidden: dict[str, Hidden]


def survey(data: bytes) -> Survey:
    workbook = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(workbook, "w") as copy:
            parts = _parts(source)
            scanner = _Scanner(sum("worksheets/sheet" in part.filename for part in parts) == 1)
            for part in parts:
                with source.open(part) as stream:
                    content = stream.read(part.file_size)
                scanner.scan(part.filename, content)
                copy.writestr(part.filename, content)
    except ReadError:
        raise
    except _DAMAGE as error:
        raise ReadError(DAMAGED) from error
    workbook.seek(0)
    return Survey(workbook, scanner.by_sheet(scanner.faults), scanner.by_sheet(scanner.hidden))


def _parts(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    parts = {
        part.filename.lower(): part
        for part in archive.infolist()
        if re.fullmatch(r"(xl|_rels)[/\\].*\.(xml|rels)", part.filename.lower())
    }
    if not any(name.endswith("workbook.xml") for name in parts):
        raise ReadError("This is not an xlsx workbook. Save the sheet as xlsx or CSV.")
    if len(parts) > MAX_PARTS or sum(p.file_size for p in parts.values()) > MAX_UNPACKED_BYTES:
        raise ReadError(
            f"The workbook is over the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB once "
            f"unpacked. {_ON_THEIR_OWN}"
        )
    if any(
        p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts.values()
    ):
        raise ReadError(DAMAGED)
    # Shared strings come first, so that their lengths are known when cells use them.
    return [parts[name] for name in sorted(parts, key=lambda name: "sharedstrings" not in name)]


class _Scanner:
    def __init__(self, has_one_sheet: bool) -> None:
        self.has_one_sheet = has_one_sheet  # of several, a long one may not be the one wanted
        self.string_lengths: list[int] = []
        self.characters = 0
        self.area = self.tags = 0
        self.sheets: dict[str, str] = {}  # name to relationship
        self.targets: dict[str, str] = {}  # relationship to part
        self.faults: dict[str, Faults] = {}  # by part
        self.hidden: dict[str, Hidden] = defaultdict(Hidden)

    def by_sheet(self, by_part: dict[str, T]) -> dict[str, T]:
        parts = {name: self.targets.get(relation, "") for name, relation in self.sheets.items()}
        return {name: by_part[part] for name, part in parts.items() if part in by_part}

    def scan(self, part: str, content: bytes) -> None:
        # Counting is far quicker than parsing.
        self.tags += content.count(b"<")
        if self.tags > MAX_TAGS:
            raise ReadError(f"The workbook is over the limit for its contents. {_ON_THEIR_OWN}")
        self.part = _base_name(part)
        self.row_element = self.row = self.column = self.height = self.width = 0
        self.depth = 0
        self.filled: set[int] = set()
        self.kind = self.value = self.inside = ""
        self.has_formula = self.has_content = self.in_string = self.in_hidden_row = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._refuse
        parser.Parse(content, True)
        self.area += self.height * self.width

    def _refuse(self, *_: object) -> None:
        raise ReadError(DAMAGED)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.inside = tag = tag.rpartition(":")[2]
        self.has_content = tag != "c"
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise ReadError(DAMAGED)
        if tag == "c":
            self.row, self.column = self.row_element, self.column + 1
            if "r" in attributes:
                if not (match := _REFERENCE.fullmatch(attributes["r"])):
                    raise ReadError(DAMAGED)
                self.column, self.row = column_index_from_string(match[1]), int(match[2])
            self.kind, self.value, self.has_formula = attributes.get("t", ""), "", False
        elif tag == "row":
            self.row_element, self.column = int(attributes.get("r", self.row_element + 1)), 0
            self.in_hidden_row = attributes.get("hidden") in _TRUE
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            if len(columns := self.hidden[self.part].columns) < MAX_COLUMNS:
                columns.append(range(int(attributes["min"]), int(attributes["max"]) + 1))
        elif tag == "f":
            self.has_formula = True
        elif tag == "si":
            self.string_lengths.append(0)
            self.in_string = True
        elif tag == "sst" and int(attributes.get("uniqueCount", 0)) > MAX_CELLS:
            raise ReadError(DAMAGED)
        elif tag == "sheet" and self.part == "workbook.xml":
            ids = (value for name, value in attributes.items() if name.endswith(":id"))
            self.sheets[attributes.get("name", "")] = next(ids, "")
        elif tag == "Relationship" and self.part == "workbook.xml.rels":
            self.targets[attributes.get("Id", "")] = _base_name(attributes.get("Target", ""))

    def _text(self, text: str) -> None:
        if self.in_string:
            self.string_lengths[-1] += len(text)
        elif self.inside in ("v", "t"):
            self.value = (self.value + text)[:40]

    def _end(self, tag: str) -> None:
        self.inside, tag = "", tag.rpartition(":")[2]
        self.depth -= 1
        if tag == "si":
            self.in_string = False
        elif tag == "c" and self.has_content:
            self._count_cell()

    def _count_cell(self) -> None:
        if self.row > self.height or self.column > self.width:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            try:
                check_extent(self.height, self.width, self.area + self.height * self.width)
            except ReadError as error:
                place = f"Cell {get_column_letter(self.column)}{self.row}"
                raise ReadError(f"{error} {_ON_THEIR_OWN}", place) from None
        if self.in_hidden_row:
            self.hidden[self.part].rows.add(self.row)
        if self.has_one_sheet and self.value and self.row not in self.filled:
            self.filled.add(self.row)
            check_filled(len(self.filled))
        if self.kind == "s" and self.value:
            self.characters += self.string_lengths[int(self.value)]
            if self.characters > MAX_UNPACKED_BYTES:
                raise ReadError(f"The cells hold over {MAX_UNPACKED_BYTES // MEGABYTE} MB of text.")
        elif self.kind == "e" or (self.has_formula and not self.value and self.kind != "str"):
            self.faults.setdefault(self.part, {})[self.row, self.column] = self.value or NO_RESULT


def _base_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2].lower()
