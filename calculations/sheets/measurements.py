"""Sheets of observed runs (§1.4.13) and measured dwells (§1.8.6)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from statistics import mean

from calculations.clock_times import DAY, parse_clock, parse_date
from calculations.durations import DOUBTFUL_SECONDS, parse_duration
from calculations.problems import ReadError
from calculations.sheets.headings import Column, Layout
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading, Row, Table, read_table

RUN_TIME = Column(
    "Running time",
    "Run time, Observed time, Observed running time, Observed, Observed run, Observed runs, "
    "Time taken, Duration, Elapsed, Actual, Seconds, Minutes, Time, SRT",
    unit="seconds",
    shortest=15,
)
DEPART = Column("Depart", "Departure, Departed, Dep, Actual departure, Departure time, Start time")
ARRIVE = Column("Arrive", "Arrival, Arrived, Arr, Actual arrival, Arrival time, End time")
ORIGIN = Column("From", "Origin, From TIPLOC")
DESTINATION = Column("To", "Destination, To TIPLOC")
TRAIN = Column("Train", "Headcode, Train ID, Identity, UID")
DATE = Column("Date", "Run date, Day")

STATION = Column("Station", "Location, TIPLOC, Station name, Name, Stop", required=True)
MEASURED = Column(
    "Measured",
    "Measured dwell, Measured value, Mean dwell, Mean, Observed dwell, Observed, Actual dwell, "
    "Actual, Dwell time, Dwell, Seconds, Minutes",
    unit="seconds",
    shortest=5,
)
PLANNED = Column("Planned", "Planned dwell, Current dwell, Current, Booked dwell", unit="seconds")


def _is_duration(text: str) -> bool:
    try:
        parse_duration(text, bare="seconds")
    except ReadError:
        return False
    return True


RUNS = Layout(
    (RUN_TIME, DEPART, ARRIVE, ORIGIN, DESTINATION, TRAIN, DATE),
    is_data=lambda cells: len(cells) == 1 and _is_duration(cells[0]),
)
DWELLS = Layout(
    (STATION, MEASURED, PLANNED, ARRIVE, DEPART),
    is_data=lambda cells: len(cells) in (2, 3) and _is_duration(cells[1]),
)


@dataclass(frozen=True, slots=True)
class ObservedRun:
    """An impossible time is kept, for the calculation to set aside openly."""

    seconds: int
    origin: str = ""  # as written
    destination: str = ""
    train: str = ""
    day: date | None = None


@dataclass(frozen=True, slots=True)
class MeasuredDwell:
    station: str
    seconds: int
    planned: int | None = None


def read_observed_runs(source: SheetSource) -> Reading[ObservedRun]:
    """A running time on each row, or a departure and an arrival. A plain list will do."""
    table = read_table(source, RUNS)
    _check_columns(table, RUN_TIME)
    runs = [
        ObservedRun(
            _elapsed(row, RUN_TIME, DEPART, ARRIVE),
            row.text(ORIGIN),
            row.text(DESTINATION),
            row.text(TRAIN),
            row.value(DATE, parse_date),
        )
        for row in table.rows
    ]
    links = {(run.origin.casefold(), run.destination.casefold()) for run in runs}
    if len(links) > 1:
        table.notes.append(f"These runs are over {len(links):,} different links.")
    return table.finish(runs)


def read_dwells(source: SheetSource) -> Reading[MeasuredDwell]:
    """A station on each row, with its dwell or an arrival and a departure. It may repeat."""
    table = read_table(source, DWELLS)
    _check_columns(table, MEASURED)
    _settle_unit(table, PLANNED)
    planned: dict[str, int] = {}
    dwells = []
    for row in table.rows:
        dwell = MeasuredDwell(
            row.text(STATION, required=True, longest=100),
            _elapsed(row, MEASURED, ARRIVE, DEPART),
            row.duration(PLANNED),
        )
        if dwell.seconds < 0:
            row.problem(MEASURED, "A dwell cannot be less than nothing.")
        if dwell.planned is not None:
            if dwell.planned < 0:
                row.problem(PLANNED, "A dwell cannot be less than nothing.")
            if planned.setdefault(dwell.station.casefold(), dwell.planned) != dwell.planned:
                row.problem(PLANNED, "An earlier row gives this station another planned dwell.")
        dwells.append(dwell)
    return table.finish(dwells)


def mean_dwells(dwells: Iterable[MeasuredDwell]) -> list[MeasuredDwell]:
    """One for each station, in the order first met, with its mean to the second (§1.8.6)."""
    stations = defaultdict(list)
    for dwell in dwells:
        stations[dwell.station.casefold()].append(dwell)
    return [
        MeasuredDwell(
            each[0].station,
            int(mean(dwell.seconds for dwell in each) + 0.5),
            next((dwell.planned for dwell in each if dwell.planned is not None), None),
        )
        for each in stations.values()
    ]


def _check_columns(table: Table, column: Column) -> None:
    if column not in table.positions and not {ARRIVE, DEPART} <= table.positions.keys():
        raise ReadError(f"The sheet needs a {column.heading} column, or Arrive and Depart.")
    _settle_unit(table, column)


def _settle_unit(table: Table, column: Column) -> None:
    """Plain numbers are seconds, unless they are all so small that minutes are as likely."""
    plain = [row for row in table.rows if row.raw(column).isdecimal() and len(row.raw(column)) < 7]
    if not plain or table.stated_units.get(column):
        return
    if 0 < max(int(row.raw(column)) for row in plain) < DOUBTFUL_SECONDS:
        plain[0].problem(
            column,
            "These numbers could be seconds or minutes. "
            f"Head the column ‘{column.heading} (s)’ or ‘{column.heading} (min)’.",
        )
    table.notes.append(f"Plain numbers under {column.heading} were read as seconds.")


def _elapsed(row: Row, column: Column, start: Column, end: Column) -> int:
    if row.raw(column) or not {start, end} <= row.table.positions.keys():
        return row.duration(column, required=True) or 0
    first, last = (row.value(each, parse_clock, required=True) for each in (start, end))
    if first is None or last is None:
        return 0
    # The nearer way round the clock, so that midnight is crossed and a slip stays negative.
    return (last - first + DAY // 2) % DAY - DAY // 2
