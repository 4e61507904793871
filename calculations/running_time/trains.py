"""A train as the model sees it. Units are SI: kg, m, m/s, N and W."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from calculations.working import InputError, require_not_negative, require_positive

GRAVITY = 9.80665


@dataclass(frozen=True, kw_only=True)
class Train:
    """Give an `effort_curve` of (speed, force) points, or `power` and `starting_effort`.

    Resistance is davis_a + davis_b × speed + davis_c × speed².
    """

    mass: float
    length: float
    top_speed: float
    braking: float  # m/s², whatever the gradient
    davis_a: float
    davis_b: float = 0
    davis_c: float = 0
    rotating_mass_factor: float = 1.06
    effort_curve: Sequence[tuple[float, float]] = ()
    power: float | None = None  # at the rail
    starting_effort: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            mass=self.mass, length=self.length, top_speed=self.top_speed, braking=self.braking
        )
        require_not_negative(davis_a=self.davis_a, davis_b=self.davis_b, davis_c=self.davis_c)
        if not 1 <= self.rotating_mass_factor < math.inf:
            raise InputError("rotating_mass_factor", "Enter 1 or more, such as 1.06.")
        if self.effort_curve:
            self._check_curve()
        elif self.power is None or self.starting_effort is None:
            raise InputError(
                "power" if self.power is None else "starting_effort",
                "Give the power and the starting effort, or a tractive-effort curve.",
            )
        else:
            require_positive(power=self.power, starting_effort=self.starting_effort)
        strongest = self.starting_effort or max(force for _, force in self.effort_curve)
        if strongest > self.mass * GRAVITY:
            raise InputError("mass", "No train pulls more than its own weight. Check the units.")

    def _check_curve(self) -> None:
        if self.power is not None or self.starting_effort is not None:
            raise InputError(
                "effort_curve", "Give a curve, or power and starting effort: not both."
            )
        for speed, force in self.effort_curve:
            require_not_negative(effort_curve=speed)
            require_not_negative(effort_curve=force)
        if len(self._speeds) < 2 or self._speeds[0] != 0:
            raise InputError("effort_curve", "The curve needs two or more points, from speed 0.")
        if any(later <= earlier for earlier, later in pairwise(self._speeds)):
            raise InputError("effort_curve", "Each speed must be higher than the one before.")

    @cached_property
    def _speeds(self) -> list[float]:
        return [speed for speed, _ in self.effort_curve]

    def effort(self, speed: float) -> float:
        """A curve's points are joined by straight lines. Past the last, power is constant."""
        if self.power and self.starting_effort:
            return min(self.starting_effort, self.power / speed) if speed else self.starting_effort
        after = bisect_right(self._speeds, speed)
        low, force = self.effort_curve[after - 1]
        if after == len(self._speeds):
            return force * low / speed
        high, next_force = self.effort_curve[after]
        return force + (next_force - force) * (speed - low) / (high - low)

    def acceleration(self, speed: float, gradient: float) -> float:
        """Under full power, on a gradient in ‰ with uphill positive."""
        resistance = self.davis_a + (self.davis_b + self.davis_c * speed) * speed
        force = self.effort(speed) - resistance - self.mass * GRAVITY * gradient / 1000
        return force / (self.mass * self.rotating_mass_factor)

    def level_speed(self) -> float:
        """The speed at which it settles on level track, to 0.01 m/s."""
        speeds = (step / 100 for step in range(math.ceil(self.top_speed * 100)))
        return next((v for v in speeds if self.acceleration(v, 0) <= 0), self.top_speed)
