"""What a TOVR's trains need from the catalogue."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import groupby

from calculations.srts import SrtKey
from calculations.working_days import LONDON
from catalogue.gaps import MISSING_SRT, OK, find_all_legs
from catalogue.running_dates import first_running_date, last_running_date
from catalogue.schedules import Leg, Schedule
from proposals.content import TovrContent, TovrKind


@dataclass(frozen=True)
class Coverage:
    legs: Sequence[Sequence[Leg]]  # by train

    @cached_property
    def gaps(self) -> dict[SrtKey, date]:
        """Each missing SRT once, in running order, with the first date that lacks it."""
        gaps: dict[SrtKey, date] = {}
        for leg in (leg for train in self.legs for leg in train):
            if leg.status == MISSING_SRT and leg.first_uncovered:
                gaps[leg.key] = min(leg.first_uncovered, gaps.get(leg.key, date.max))
        return gaps

    @cached_property
    def uses(self) -> list[SrtKey]:
        """Every SRT that the trains need, present or not."""
        return list(
            dict.fromkeys(
                leg.key
                for train in self.legs
                for leg in train
                if leg.status == MISSING_SRT or (leg.status == OK and leg.srt_seconds is not None)
            )
        )

    @cached_property
    def runs(self) -> list[tuple[SrtKey, ...]]:
        """The stretches of consecutive gaps, along which rounding accumulates."""
        return list(
            dict.fromkeys(
                tuple(leg.key for leg in run)
                for train in self.legs
                for status, run in groupby(train, lambda leg: leg.status)
                if status == MISSING_SRT
            )
        )


def coverage(content: TovrContent) -> Coverage:
    return coverages([content])[0]


def coverages(contents: Sequence[TovrContent]) -> list[Coverage]:
    """Any number take the queries of one. Trains that are being removed need nothing."""
    running = [content for content in contents if content.kind != TovrKind.REMOVE]
    legs = iter(find_all_legs(train.schedule for content in running for train in content.trains))
    return [
        Coverage([[] if content.kind == TovrKind.REMOVE else next(legs) for _ in content.trains])
        for content in contents
    ]


def first_departure(schedule: Schedule) -> datetime | None:
    day = first_running_date(schedule)
    if day is None:
        return None
    seconds = (schedule.points[0].depart or 0) if schedule.points else 0
    return datetime.combine(day, time(), LONDON) + timedelta(seconds=seconds)


def first_runs_at(content: TovrContent) -> datetime | None:
    return min(filter(None, (first_departure(t.schedule) for t in content.trains)), default=None)


def last_runs_on(content: TovrContent) -> date | None:
    return max(filter(None, (last_running_date(t.schedule) for t in content.trains)), default=None)
