"""A train's legs, and which of them lack an SRT."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from calculations.clock_times import DAY
from calculations.srts import PASS, STOP, SrtKey
from catalogue.loads import Loads, leg_loads
from catalogue.queries import Pair, lines_between, srts_for
from catalogue.running_dates import cover
from catalogue.schedules import Leg, Schedule, TimingPoint, Traction
from catalogue.timelines import Srt

OK = "ok"
MISSING_SRT = "missing_srt"
NO_LINK = "no_link"
CHOOSE_TIMING_LOAD = "choose_timing_load"


@dataclass(frozen=True, slots=True)
class Candidate:
    label: str
    description: str
    covered: int  # how many of the stretch's legs have an SRT for it


@dataclass(frozen=True, slots=True)
class LoadChoice:
    index: int  # of the stretch's first point
    legs: int
    traction: Traction | None
    timing_load: str  # the one in force; blank while someone has to choose
    candidates: tuple[Candidate, ...]  # best covered first; empty if no load fits


class _Move(NamedTuple):
    """A leg, apart from its timing load."""

    origin: str
    destination: str
    line: str
    entry: str
    exit: str
    net_seconds: int
    lines: tuple[str, ...]

    def key(self, timing_load: str) -> SrtKey:
        return SrtKey(self.origin, self.destination, self.line, timing_load, self.entry, self.exit)


def find_legs(schedule: Schedule) -> list[Leg]:
    """Leg n runs from point n to point n + 1. Those of a bus or ship are all `ok`, with no SRT."""
    return find_all_legs([schedule])[0]


def find_all_legs(schedules: Iterable[Schedule]) -> list[list[Leg]]:
    """`find_legs` for each schedule, in at most four queries altogether."""
    schedules = list(schedules)
    lines = lines_between(pair for schedule in schedules for pair in _pairs(schedule))
    trains = []
    for schedule, labels in zip(schedules, leg_loads(schedules), strict=True):
        moves = zip(_moves(schedule, lines), labels, strict=True)
        trains.append([(move, move.key(label)) for move, label in moves])
    srts = srts_for(key for train in trains for _, key in train if key.timing_load)
    return [
        [_leg(schedule, move, key, srts.get(key, ())) for move, key in train]
        for schedule, train in zip(schedules, trains, strict=True)
    ]


def load_choices(schedule: Schedule) -> list[LoadChoice]:
    """The loads that fit each stretch of a train. A bus or ship has no stretches.

    A choice goes in `Schedule.timing_load` for index 0, and otherwise in that point's.
    """
    if not schedule.needs_srts:
        return []
    moves = _moves(schedule, lines_between(_pairs(schedule)))
    loads = Loads()
    stretches = loads.stretches(schedule)
    keys = [
        {
            label: [move.key(label) for move in moves[stretch.first :][: stretch.legs]]
            for label in {*loads.fitting(stretch.traction), stretch.timing_load} - {""}
        }
        for stretch in stretches
    ]
    srts = srts_for(key for by_label in keys for wanted in by_label.values() for key in wanted)
    covered = {key for key, periods in srts.items() if cover(schedule, periods)[1] is None}
    choices = []
    for stretch, by_label in zip(stretches, keys, strict=True):
        candidates = [
            Candidate(label, loads.descriptions.get(label, ""), sum(k in covered for k in wanted))
            for label, wanted in by_label.items()
        ]
        candidates.sort(key=lambda candidate: (-candidate.covered, candidate.label))
        choices.append(
            LoadChoice(
                stretch.first,
                stretch.legs,
                stretch.traction,
                stretch.timing_load,
                tuple(candidates),
            )
        )
    return choices


def _pairs(schedule: Schedule) -> Iterable[Pair]:
    return pairwise(point.tiploc for point in schedule.points)


def _moves(schedule: Schedule, lines: Mapping[Pair, tuple[str, ...]]) -> list[_Move]:
    moves = []
    carried = ""
    for here, there in pairwise(schedule.points):
        existing = lines.get((here.tiploc, there.tiploc), ())
        # A blank line means "as before". Where that line has no link, the blank-line link serves.
        carried = here.line or carried
        line = carried if carried in existing else "" if "" in existing else here.line
        entry, exit_ = (STOP if point.passing is None else PASS for point in (here, there))
        net = _net_seconds(here, there)
        moves.append(_Move(here.tiploc, there.tiploc, line, entry, exit_, net, existing))
    return moves


def _net_seconds(here: TimingPoint, there: TimingPoint) -> int:
    leaves = next((t for t in (here.passing, here.depart, here.arrive) if t is not None), None)
    reaches = next((t for t in (there.passing, there.arrive, there.depart) if t is not None), None)
    if leaves is None or reaches is None:
        return 0
    return (reaches - leaves) % DAY - here.allowances


def _leg(schedule: Schedule, move: _Move, key: SrtKey, periods: Sequence[Srt]) -> Leg:
    seconds = uncovered = None
    if not schedule.needs_srts:
        status = OK
    elif move.line not in move.lines:
        status = NO_LINK
    elif not key.timing_load:
        status = CHOOSE_TIMING_LOAD
    else:
        seconds, uncovered = cover(schedule, periods)
        status = MISSING_SRT if uncovered else OK
    return Leg(key, move.net_seconds, status, seconds, uncovered, move.lines)
