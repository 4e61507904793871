"""The calculators' short sheets, in which each row is a name and its times."""

import re

from calculations.dwells import SectionSrt
from calculations.leg_rounding import Leg
from calculations.sheets.headings import Column, Layout
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading, Row, read_table

MOST_ROWS = 1000
LONGEST_NAME = 100
DOUBTFUL_MINUTES = 30  # from here, a plain number is as likely to be seconds

TASK = Column("Task", "Part, Name, Activity, Step", required=True)
TIME = Column("Time", "Duration, Minutes, Seconds", required=True)
POINT = Column("Timing point", "To, Location, Name, Leg, Link, TIPLOC, SRT", required=True)
TECHNICAL = Column("Technical", "Technical value, Technical SRT, Technical time", required=True)
FIXED = Column("Fixed", "Fixed value, Override")
REASON = Column("Reason", "Override reason, Why")
PLANNED = Column("Planned", "Planned SRT, Planning value, Current SRT, Current", required=True)
OFFSETS = Column("Already offsets", "Offsets, Used for")


def _layout(*columns: Column) -> Layout:
    def is_data(cells: list[str]) -> bool:
        return 2 <= len(cells) <= len(columns) and bool(re.match(r"[\d½]", cells[1]))

    return Layout(columns, is_data)


TASKS = _layout(TASK, TIME)
LEGS = _layout(POINT, TECHNICAL, FIXED, REASON)
SECTION_SRTS = _layout(POINT, TECHNICAL, PLANNED, OFFSETS)


def _named(row: Row, name: Column, time: Column) -> tuple[str, int]:
    text = row.text(name, required=True, longest=LONGEST_NAME)
    seconds = row.duration(time, required=True)
    if seconds is not None and seconds <= 0:
        row.problem(time, "Enter a time above zero.")
    if row.raw(time).isdecimal() and not row.table.stated_units.get(time):
        if (seconds or 0) >= DOUBTFUL_MINUTES * 60:
            number = row.raw(time)
            row.problem(time, f"Is this seconds or minutes? Write {number}s or {number} min.")
        row.note(time, "Read as minutes")
    return text, seconds or 0


def read_tasks(source: SheetSource) -> Reading[tuple[str, int]]:
    table = read_table(source, TASKS, max_rows=MOST_ROWS)
    return table.finish(_named(row, TASK, TIME) for row in table.rows)


def read_legs(source: SheetSource) -> Reading[Leg]:
    table = read_table(source, LEGS, max_rows=MOST_ROWS)
    return table.finish(
        Leg(*_named(row, POINT, TECHNICAL), row.duration(FIXED), row.text(REASON))
        for row in table.rows
    )


def read_section_srts(source: SheetSource) -> Reading[SectionSrt]:
    table = read_table(source, SECTION_SRTS, max_rows=MOST_ROWS)
    return table.finish(
        SectionSrt(
            *_named(row, POINT, TECHNICAL),
            row.duration(PLANNED, required=True) or 0,
            row.text(OFFSETS, longest=LONGEST_NAME),
        )
        for row in table.rows
    )
