"""A train's timing points from a sheet, one to a row."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from calculations.clock_times import DAY, format_clock, parse_clock
from calculations.display import minutes
from calculations.problems import ReadError, quote
from calculations.sheets.headings import Column, Layout
from calculations.sheets.sources import SheetSource
from calculations.sheets.table import Reading, Row, read_table
from catalogue.names import no_such_load, resolve_line, resolve_loads, resolve_locations
from catalogue.queries import lines_between
from catalogue.readers.named_cells import Names, read_line
from catalogue.schedules import MOST_POINTS, TimingPoint

LOCATION = Column(
    "TIPLOC", "TIPLOC code, Location, Timing point, Location name, Station, Name", required=True
)
ARRIVE = Column("Arrive", "Arrival, Arr, Arrives, Arrival time, Working arrival", required=True)
DEPART = Column(
    "Depart",
    "Departure, Dep, Departs, Departure time, Working departure, Dep/pass, Depart/pass",
    required=True,
)
PASSING = Column("Pass", "Passing, Passes, Pass time, Passing time")
LINE = Column("Line", "Line code, Running line, Line out")
PLATFORM = Column("Platform", "Plat, Plt")
ACTIVITIES = Column("Activities", "Activity, Act")
ENGINEERING = Column("Engineering", "Engineering allowance, Eng")
PATHING = Column("Pathing", "Pathing allowance, Pathing time, Pth")
PERFORMANCE = Column("Performance", "Performance allowance, Perf, Prf")
ADJUSTMENT = Column("Adjustment", "Adjustment time, Adj")
LOAD = Column("Timing load", "New timing load, Load, TLD")
PUBLIC_ARRIVE = Column("Public arrive", "Public arrival, Public arr, GBTT arr")
PUBLIC_DEPART = Column("Public depart", "Public departure, Public dep, GBTT dep")

LAYOUT = Layout(
    (
        *(LOCATION, ARRIVE, DEPART, PASSING, LINE, PLATFORM, ACTIVITIES, ENGINEERING, PATHING),
        *(PERFORMANCE, ADJUSTMENT, LOAD, PUBLIC_ARRIVE, PUBLIC_DEPART),
    ),
    # An origin: a place, no arrival and a departure.
    is_data=lambda cells: len(cells) > 2 and not cells[1] and cells[2][:1].isdigit(),
)
TEMPLATE_HEADINGS = ("Location", *(column.heading for column in LAYOUT.columns[1:]))

_SHORT_TIME = re.compile(r"\d\d?(\.5|[Hh½])?")
_MOST_ACTIVITIES = 6
_LONGEST_ALLOWANCE = 99 * 60


def read_points_sheet(source: SheetSource) -> Reading[TimingPoint]:
    """The points in order, in at most four queries. Raises ReadError with every problem.

    A timing load holds from its row on, so the first row's is the train's. An unknown TIPLOC is
    noted and kept, and its legs will have no link.
    """
    table = read_table(source, LAYOUT, max_rows=MOST_POINTS)
    rows = table.rows
    if len(rows) < 2:
        rows[0].problem(None, "A train needs an origin and a destination, on a row each.")
    places = Names.of(table, (LOCATION,), resolve_locations)
    loads = Names.of(table, (LOAD,), resolve_loads)
    points = [_point(row, places, loads) for row in rows]
    if len(rows) > 1:
        points[0], points[-1] = _origin(rows[0], points[0]), _destination(rows[-1], points[-1])
        points[1:-1] = map(_between, rows[1:-1], points[1:-1])
        _check_order(rows, points)
    pairs = list(pairwise(point.tiploc for point in points))
    lines = lines_between(pairs)
    return table.finish(
        replace(point, line=resolve_line(point.line, lines.get(pair, ())))
        for point, pair in zip(points, [*pairs, ("", "")], strict=True)
    )


def template_rows(points: Iterable[TimingPoint]) -> list[tuple[object, ...]]:
    """To go under TEMPLATE_HEADINGS."""
    return [
        (
            *(p.tiploc, *map(format_clock, (p.arrive, p.depart, p.passing))),
            *(p.line, p.platform, " ".join(p.activities)),
            *(
                minutes(seconds) if seconds else ""
                for seconds in (p.engineering, p.pathing, p.performance, p.adjustment)
            ),
            *(p.timing_load, format_clock(p.public_arrive), format_clock(p.public_depart)),
        )
        for p in points
    ]


def _point(row: Row, places: Names, loads: Names) -> TimingPoint:
    place, load = places.read(row, LOCATION), loads.read(row, LOAD, required=False)
    if place.value and not place.known:
        row.note(LOCATION, "Not in the catalogue", example=place.value)
    if load.value and not load.known:
        row.problem(LOAD, no_such_load(load.value, load.near))
    return TimingPoint(
        tiploc=place.value,
        arrive=_time(row, ARRIVE),
        depart=_time(row, DEPART),
        passing=_time(row, PASSING),
        line=read_line(row, LINE),
        platform=row.text(PLATFORM, longest=3),
        activities=row.value(ACTIVITIES, parse_activities) or (),
        engineering=_allowance(row, ENGINEERING),
        pathing=_allowance(row, PATHING),
        performance=_allowance(row, PERFORMANCE),
        adjustment=_allowance(row, ADJUSTMENT),
        public_arrive=_time(row, PUBLIC_ARRIVE),
        public_depart=_time(row, PUBLIC_DEPART),
        timing_load=load.value,
    )


def _time(row: Row, column: Column) -> int | None:
    def parse(text: str) -> int:
        # A spreadsheet turns 0027 into 27.
        if match := _SHORT_TIME.fullmatch(text):
            padded = text.zfill(4 + len(match[1] or ""))
            if int(padded[:4]) < 60:
                row.note(column, "Read as minutes after midnight", example=f"{text} as {padded}")
                return parse_clock(padded)
        return parse_clock(text)

    return row.value(column, parse)


def _allowance(row: Row, column: Column) -> int:
    # Working timetables bracket them: [1], (1) and <1>.
    seconds = row.value(column, lambda text: row.seconds(column, text.strip("[](){}<>"))) or 0
    if abs(seconds) > _LONGEST_ALLOWANCE:
        row.problem(column, f"An allowance can be at most {_LONGEST_ALLOWANCE // 60} minutes.")
    if seconds < 0 and column is not ADJUSTMENT:
        row.problem(column, "Only an adjustment can be less than nothing.")
    return seconds


def parse_activities(text: str) -> tuple[str, ...]:
    """Apart, or run together in CIF's pairs."""
    words = re.split(r"[\s,;/]+", text.upper())
    codes = tuple(word[at : at + 2] for word in words for at in range(0, len(word), 2))
    if len(codes) > _MOST_ACTIVITIES:
        raise ReadError(f"{quote(text)} should be up to {_MOST_ACTIVITIES} codes, like TB or RM.")
    return codes


def _origin(row: Row, point: TimingPoint) -> TimingPoint:
    if point.depart is None:
        row.problem(DEPART, "The first row is the origin, and needs a departure time.")
    if point.arrive is not None or point.passing is not None:
        row.note(None, "Only the departure time of the origin was read")
    return replace(point, arrive=None, passing=None)


def _destination(row: Row, point: TimingPoint) -> TimingPoint:
    if point.arrive is None:
        row.problem(ARRIVE, "The last row is the destination, and needs an arrival time.")
    if point.depart is not None or point.passing is not None:
        row.note(None, "Only the arrival time of the destination was read")
    return replace(point, depart=None, passing=None)


def _between(row: Row, point: TimingPoint) -> TimingPoint:
    if point.passing is not None:
        if point.arrive is not None or point.depart is not None:
            row.problem(PASSING, "Give an arrival and a departure, or a passing time, not both.")
    elif point.depart is None:
        if point.arrive is not None:
            row.problem(DEPART, "A stop needs a departure time too.")
        elif not any(row.raw(column)[:1].isdigit() for column in (ARRIVE, PASSING)):
            row.problem(DEPART, "Give an arrival and a departure, or a passing time.")
    elif point.arrive is None:
        row.note(DEPART, "A departure with no arrival was read as a passing time")
        return replace(point, depart=None, passing=point.depart)
    return point


def _check_order(rows: list[Row], points: list[TimingPoint]) -> None:
    """Times cross midnight unmarked, so one that leaps over 12 hours has really gone back."""
    times = [
        (row, column, time)
        for row, point in zip(rows, points, strict=True)
        for column, time in (
            (ARRIVE, point.arrive),
            (DEPART, point.depart),
            (PASSING, point.passing),
        )
        if time is not None
    ]
    for (_, _, before), (row, column, time) in pairwise(times):
        if (time - before) % DAY > DAY // 2:
            row.problem(
                column if row.raw(column) else DEPART,
                f"{format_clock(time)} is earlier than the time before it, {format_clock(before)}.",
            )
