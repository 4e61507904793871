"""One run at full power, braking as late as the limits allow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calculations.running_time.profiles import Profile
from calculations.running_time.trains import Train
from calculations.working import InputError

LONGEST_STEP = 20  # metres
FEWEST_STEPS = 500
SHORTEST_STEP = 0.01
STALLING_SPEED = 0.1  # m/s
LONGEST_RUN = 24 * 3600


class Cell(NamedTuple):
    end: float
    limit: float
    gradient: float


@dataclass(frozen=True, slots=True)
class Run:
    seconds: float  # to the end, or to the stall
    trace: Sequence[tuple[float, float]]  # metres and m/s
    stalled_at: float | None = None


def cells_for(train: Train, profile: Profile) -> list[Cell]:
    """Short steps, none of which spans a change of limit or gradient."""
    step = min(LONGEST_STEP, profile.length / FEWEST_STEPS)
    cells = []
    for start, end, limit, gradient in profile.as_met_by(train.length):
        count = math.ceil((end - start) / step)
        ends = [*(start + (end - start) * n / count for n in range(1, count)), end]
        cells += [Cell(at, min(limit, train.top_speed), gradient) for at in ends]
    return cells


def ceilings(cells: Sequence[Cell], braking: float, exit_speed: float) -> list[float]:
    """The highest speed² at the start, and at each cell's end, that leaves room to brake."""
    squares = [min(exit_speed, cells[-1].limit) ** 2]
    for index in reversed(range(len(cells))):
        end, limit, _ = cells[index]
        before = cells[index - 1] if index else Cell(0, limit, 0)
        reachable = squares[-1] + 2 * braking * (end - before.end)
        squares.append(min(reachable, limit**2, before.limit**2))
    return squares[::-1]


class Crossing(NamedTuple):
    seconds: float
    speed: float
    stalled_at: float | None = None


class Driver:
    """Runs over the same cells soon fall into step, so each crossing is worked out once."""

    def __init__(self, train: Train, cells: Sequence[Cell]) -> None:
        self.train, self.cells = train, cells
        self.crossings: dict[tuple[float, float, float], Crossing] = {}

    def run(self, ceiling: Sequence[float], speed: float) -> Run:
        position = seconds = 0.0
        trace = [(position, speed)]
        for cell, at_end in zip(self.cells, ceiling[1:], strict=True):
            key = (position, speed, at_end)
            crossing = self.crossings.get(key)
            if crossing is None:
                crossing = self.crossings[key] = self._cross(cell, *key)
            taken, speed, stalled_at = crossing
            seconds += taken
            if stalled_at is not None:
                return Run(seconds, [*trace, (stalled_at, 0)], stalled_at)
            if seconds > LONGEST_RUN:
                raise InputError("profile", "The run takes over 24 hours. Check the units.")
            position = cell.end
            trace.append((position, speed))
        return Run(seconds, trace)

    def _cross(self, cell: Cell, position: float, speed: float, at_end: float) -> Crossing:
        """Steps speed² along the cell by the midpoint method."""
        end, limit, gradient = cell
        train, seconds = self.train, 0.0
        while position < end:
            pull = train.acceleration(speed, gradient)
            if speed < STALLING_SPEED and pull <= 0:
                return Crossing(seconds, 0, position)
            # Two seconds' travel at most, and less near a stand, where speed changes fastest.
            stride = min(2 * speed, speed**2 / (4 * abs(pull))) if pull else 2 * speed
            if speed >= limit and pull >= 0:
                stride = end - position
            reached = min(position + max(stride, SHORTEST_STEP), end)
            step = reached - position
            halfway = math.sqrt(max(speed**2 + pull * step, 0))
            square = speed**2 + 2 * train.acceleration(min(halfway, limit), gradient) * step
            if square <= 0:
                return Crossing(seconds, 0, position)
            allowed = min(limit**2, at_end + 2 * train.braking * (end - reached))
            before, speed = speed, math.sqrt(min(square, allowed))
            seconds += 2 * step / (before + speed)
            position = reached
        return Crossing(seconds, speed)
