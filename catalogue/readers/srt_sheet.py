"""SRT sheets, and the template that is filled in to make one."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from calculations.display import minutes
from calculations.problems import ReadError, quote
from calculations.sheets.headings import Column, Layout
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading, Row, read_table
from calculations.srts import PASS, STOP, ProposedSrt, SrtKey
from catalogue.names import resolve_line, resolve_loads, resolve_locations
from catalogue.queries import lines_between, location_names
from catalogue.readers.named_cells import Names, read_line

ORIGIN = Column(
    "From",
    "From TIPLOC, TIPLOC from, Origin TIPLOC, Start TIPLOC, Origin, From location, Location from, "
    "Start location, Start, From station, From point, From name",
    required=True,
)
DESTINATION = Column(
    "To",
    "To TIPLOC, TIPLOC to, Destination TIPLOC, End TIPLOC, Destination, Dest, To location, "
    "Location to, End location, End, To station, To point, To name",
    required=True,
)
LINE = Column("Line", "Line code, Running line, Running line code, Ln", required=True)
LOAD = Column(
    "Timing load", "Timing load label, TLD, Load, Load label, Traction, Train type", required=True
)
ENTRY = Column("Entry", "Entry type, Entry speed, Entry condition, Enter", required=True)
EXIT = Column("Exit", "Exit type, Exit speed, Exit condition", required=True)
SRT = Column(
    "SRT",
    "Proposed SRT, SRT proposed, New SRT, Planning SRT, Planned SRT, Sectional running time, "
    "SRT value, Planning value, Proposed value, Proposed, Running time, Run time, Value, Time, "
    "Minutes, Mins, Seconds, Secs",
    required=True,
)
TECHNICAL = Column(
    "Technical",
    "Technical SRT, Technical value, Technical time, Technical running time, Tech, Tech SRT, "
    "Unrounded",
    unit="seconds",
    shortest=15,
)
NOTE = Column("Note", "Notes, Comment, Comments, Remark, Remarks")
ADJUSTMENT = Column("Adjustment", "Adjustment time, Adj", unit="seconds", shortest=3)
UPLIFT = Column("Uplift", "Uplift percent, Uplift percentage, Percentage uplift")
OVERRIDE = Column("Override reason", "Reason for override, Override, Reason")
OBSERVED = Column(
    "Observed", "Observed runs, Observed times, Observations", unit="seconds", shortest=15
)

_LINK_TYPES = dict.fromkeys(
    ("stop", "s", "start", "stops", "stopping", "starting", "0", "0.0"), STOP
) | dict.fromkeys(("pass", "p", "passes", "passing", "-1", "-1.0", "−1", "–1"), PASS)
_PERCENTAGE = re.compile(r"\+?(\d{1,3}(?:[.,]\d{1,20})?) ?(%?)")
# A spreadsheet stores 5% as 0.05, and nobody means a twentieth of one per cent.
_LARGEST_SHARE = 0.25

LAYOUT = Layout(
    (
        *(ORIGIN, DESTINATION, LINE, LOAD, ENTRY, EXIT, SRT, TECHNICAL, NOTE),
        *(ADJUSTMENT, UPLIFT, OVERRIDE, OBSERVED),
    ),
    is_data=lambda cells: len(cells) > 5 and all(_keyword(c) in _LINK_TYPES for c in cells[4:6]),
    for_show=("From name", "To name"),
)
TEMPLATE_HEADINGS = (
    *("From", "To", "Line", "Timing load", "Entry", "Exit", "SRT (min)", "Technical (s)", "Note"),
    *("Adjustment (s)", "Uplift (%)", "Override reason", "Observed (s)", "From name", "To name"),
)


def read_srt_sheet(source: SheetSource) -> Reading[ProposedSrt]:
    """The rows in order, in at most four queries. Raises ReadError with every problem.

    A blank SRT, and a TIPLOC, line or timing load that the catalogue lacks, are left to the checks.
    """
    table = read_table(source, LAYOUT)
    places = Names.of(table, (ORIGIN, DESTINATION), resolve_locations)
    loads = Names.of(table, (LOAD,), resolve_loads)
    keys = [_key(row, places, loads) for row in table.rows]
    lines = lines_between((key.origin, key.destination) for key in keys if key.line)
    keys = [
        replace(key, line=resolve_line(key.line, lines.get((key.origin, key.destination), ())))
        for key in keys
    ]
    return table.finish(map(_proposed, table.rows, keys))


def template_rows(srts: Iterable[SrtKey | ProposedSrt]) -> list[tuple[object, ...]]:
    """To go under TEMPLATE_HEADINGS: a blank row for a key, or a filled one for a value."""
    rows = [ProposedSrt(srt, None) if isinstance(srt, SrtKey) else srt for srt in srts]
    names = location_names(t for row in rows for t in (row.key.origin, row.key.destination))
    return [
        (
            *(row.key.origin, row.key.destination, row.key.line, row.key.timing_load),
            *(row.key.entry, row.key.exit, _written(row.seconds), row.technical, row.note),
            row.adjustment or None,
            f"{row.uplift_percent:g}%" if row.uplift_percent else None,
            row.override_reason,
            "; ".join(map(str, row.observed)),
            *(names.get(row.key.origin), names.get(row.key.destination)),
        )
        for row in rows
    ]


def _written(seconds: int | None) -> str | None:
    """Never as 2:20, which a spreadsheet would turn into hours."""
    if seconds is None:
        return None
    return f"{seconds}s" if seconds % 30 else minutes(seconds)


def _key(row: Row, places: Names, loads: Names) -> SrtKey:
    return SrtKey(
        places.read(row, ORIGIN).value,
        places.read(row, DESTINATION).value,
        read_line(row, LINE),
        loads.read(row, LOAD).value,
        row.value(ENTRY, _link_type, required=True) or "",
        row.value(EXIT, _link_type, required=True) or "",
    )


def _proposed(row: Row, key: SrtKey) -> ProposedSrt:
    technical = row.duration(TECHNICAL)
    if technical is not None and technical < 0:
        row.problem(TECHNICAL, "A technical value cannot be less than nothing.")
    return ProposedSrt(
        key,
        seconds=row.duration(SRT),
        technical=technical,
        adjustment=row.duration(ADJUSTMENT) or 0,
        uplift_percent=row.value(UPLIFT, lambda text: _uplift(row, text)) or 0,
        override_reason=row.text(OVERRIDE),
        observed=row.value(OBSERVED, lambda text: _observed(row, text)) or (),
        note=row.text(NOTE),
    )


def _keyword(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().removesuffix(".")


def _link_type(text: str) -> str:
    if _keyword(text) not in _LINK_TYPES:
        raise ReadError(f"{quote(text)} should be stop or pass.")
    return _LINK_TYPES[_keyword(text)]


def _uplift(row: Row, text: str) -> float:
    match = _PERCENTAGE.fullmatch(text)
    if not match or (value := float(match[1].replace(",", "."))) > 100:
        raise ReadError(f"{quote(text)} is not a percentage from 0 to 100, like 5%.")
    if not match[2] and 0 < value <= _LARGEST_SHARE:
        value = round(value * 100, 6)
        row.note(UPLIFT, "Read as a share of one", example=f"{text} as {value:g}%")
    return value


def _observed(row: Row, text: str) -> tuple[int, ...]:
    runs = (run.strip() for run in re.split(r"[;\n]|, ", text))
    return tuple(row.seconds(OBSERVED, run) for run in runs if run)
