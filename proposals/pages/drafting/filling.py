"""Filling in a train's route and times, for the planner to look over."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from calculations.clock_times import DAY
from catalogue.gaps import MISSING_SRT, find_legs
from catalogue.quality import suggest
from catalogue.queries import lines_between
from catalogue.routing import points_between
from catalogue.schedules import Schedule, TimingPoint
from proposals import wording

MOST_SEARCHES = 30  # each may cross the whole network

Filled = tuple[list[TimingPoint], list[str]]  # the points, and what to tell the planner


def fill_route(points: Sequence[TimingPoint]) -> Filled:
    """Put the likely timing points between each two that no link joins."""
    if len(points) < 2:
        return list(points), ["Enter where the train starts and ends first, and any place between."]
    linked = lines_between(pairwise(point.tiploc for point in points))
    filled, notes = [points[0]], list[str]()
    for here, there in pairwise(points):
        if (here.tiploc, there.tiploc) not in linked and len(notes) < MOST_SEARCHES:
            ends = f"{here.tiploc} and {there.tiploc}"
            between = points_between(here.tiploc, there.tiploc)
            filled += map(TimingPoint, between or ())
            added = f"Added {wording.count(len(between or ()), 'timing point')} between {ends}."
            notes.append(f"{added} Check the route." if between else f"No railway joins {ends}.")
        filled.append(there)
    return filled, notes or ["A link already joins each timing point to the next."]


def fill_times(schedule: Schedule) -> Filled:
    """Time each point that has no time as a pass, one SRT after the point before."""
    points = list(schedule.points)
    if len(points) < 2 or points[0].depart is None or not schedule.timing_load:
        return points, ["Enter the timing load, the route and the first departure time first."]
    blank = {i for i, p in enumerate(points) if (p.arrive, p.passing, p.depart) == (None,) * 3}
    last = len(points) - 1
    shaped = (replace(p, passing=0) if i in blank - {last} else p for i, p in enumerate(points))
    legs = find_legs(replace(schedule, points=tuple(shaped)))
    suggested = suggest((leg.key for leg in legs if leg.status == MISSING_SRT), on=schedule.start)
    timed = estimated = 0
    notes = []
    for index in sorted(blank):
        before, leg = points[index - 1], legs[index - 1]
        leaves = before.depart if before.passing is None else before.passing
        suggestion = suggested.get(leg.key)
        seconds = suggestion.seconds if suggestion else leg.srt_seconds
        if leaves is None or seconds is None:
            notes.append(f"There is nothing to time {points[index].tiploc} by. Enter it and go on.")
            break
        time = (leaves + seconds + before.allowances) % DAY
        point = points[index]
        points[index] = (
            replace(point, arrive=time) if index == last else replace(point, passing=time)
        )
        timed, estimated = timed + 1, estimated + bool(suggestion)
    if estimated:
        notes.insert(0, f"Suggested values stood in for {wording.count(estimated, 'missing SRT')}.")
    return points, [f"Filled in {wording.count(timed, 'time')}.", *notes]
