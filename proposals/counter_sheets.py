"""Counter-proposals as an SRT sheet: the template that goes out, and the values that come back."""

from collections.abc import Sequence

from calculations.problems import Problem, ReadError
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading
from calculations.srts import ProposedSrt
from catalogue.readers.srt_sheet import read_srt_sheet, template_rows
from proposals.proposal_view import ValueView
from proposals.services import CounterValue


def counter_template(values: Sequence[ValueView]) -> list[tuple[object, ...]]:
    """The proposer's notes are left out, since a note comes back as the reason for a value."""
    return template_rows(ProposedSrt(v.value.key, v.value.seconds) for v in values if v.value.key)


def read_counters(source: SheetSource, values: Sequence[ValueView]) -> Reading[CounterValue]:
    """A value for each row that has one, even where it is the value proposed."""
    reading = read_srt_sheet(source)
    numbers = {view.value.key: view.number for view in values}
    found: dict[int, tuple[int, CounterValue]] = {}
    problems = []
    for row_number, row in zip(reading.row_numbers, reading.rows, strict=True):
        number, place = numbers.get(row.key), f"Row {row_number}"
        if number is None:
            problems.append(Problem(f"{row.key} is not in this proposal.", place))
        elif row.seconds is not None:
            counter = CounterValue(number, row.seconds, row.note or row.override_reason)
            first, earlier = found.setdefault(number, (row_number, counter))
            if earlier.seconds != row.seconds:
                problems.append(Problem(f"Row {first} has another value for {row.key}.", place))
    if problems:
        raise ReadError(problems)
    if not found:
        raise ReadError("The sheet's SRT column is blank. Enter your values there.")
    row_numbers, counters = zip(*found.values(), strict=True)
    return Reading(counters, row_numbers, reading.notes)
