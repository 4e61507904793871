"""A route's speed limits and gradients between two timing points."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from calculations.display import number
from calculations.working import InputError

LONGEST_METRES = 500_000
MOST_SECTIONS = 5000
STEEPEST = 100  # ‰, which is 1 in 10


class Section(NamedTuple):
    start: float  # metres from the first timing point
    limit: float  # m/s
    gradient: float = 0  # ‰, uphill positive


class Stretch(NamedTuple):
    start: float
    end: float
    limit: float
    gradient: float


@dataclass(frozen=True)
class Profile:
    """Each section runs to the start of the next, and the last to `length`."""

    sections: Sequence[Section]
    length: float

    def __post_init__(self) -> None:
        if not 1 <= len(self.sections) <= MOST_SECTIONS:
            raise InputError("profile", f"A profile has from 1 to {MOST_SECTIONS:,} sections.")
        if not 1 <= self.length <= LONGEST_METRES:
            raise InputError(
                "profile", f"A profile is from 1 m to {LONGEST_METRES // 1000} km long."
            )
        if self.sections[0].start != 0:
            raise InputError("profile", "The first section must start at 0.")
        for start, end, limit, gradient in self.stretches():
            where = f"The section from {number(start)} m"
            if not start < end:
                raise InputError("profile", f"{where} must end further along than it starts.")
            if not 0 < limit < math.inf:
                raise InputError("profile", f"{where} needs a speed limit above zero.")
            if not abs(gradient) <= STEEPEST:
                raise InputError("profile", f"{where} is steeper than 1 in {1000 // STEEPEST}.")

    def stretches(self) -> list[Stretch]:
        ends = [*(section.start for section in self.sections[1:]), self.length]
        return [
            Stretch(start, end, limit, gradient)
            for (start, limit, gradient), end in zip(self.sections, ends, strict=True)
        ]

    def as_met_by(self, train_length: float) -> Iterator[Stretch]:
        """By where the train's front is. A lower limit holds until its rear is clear."""
        line = self.stretches()
        edges = {self.length}
        for each in line:
            edges |= {each.start, min(each.end + train_length, self.length)}
        front = -1
        under: deque[Stretch] = deque()  # those under the train that may yet bind, lowest first
        for start, end in pairwise(sorted(edges)):
            if front + 1 < len(line) and line[front + 1].start <= start:
                front += 1
                while under and under[-1].limit >= line[front].limit:
                    under.pop()
                under.append(line[front])
            while under[0].end + train_length <= start:
                under.popleft()
            yield Stretch(start, end, under[0].limit, line[front].gradient)
