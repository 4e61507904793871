"""Technical running times for all four link types (§1.4.6)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from calculations.display import clock, in_minutes, number
from calculations.known import MPH
from calculations.rounding import round_srt
from calculations.running_time.motion import Driver, Run, ceilings, cells_for
from calculations.running_time.profiles import Profile
from calculations.running_time.trains import Train
from calculations.srts import LINK_TYPES, PASS, STOP
from calculations.working import Calculation, InputError, Step, require_positive

LinkType = tuple[str, str]  # entry and exit


@dataclass(frozen=True, slots=True, kw_only=True)
class Modelled(Calculation):
    """The values are those of the link type asked for. `runs` has all four."""

    runs: Mapping[LinkType, Run]


def link_name(link_type: LinkType) -> str:
    return " to ".join(link_type).capitalize()


def in_mph(speed: float) -> str:
    return f"{number(speed / MPH)} mph"


def run_all(
    train: Train,
    profile: Profile,
    *,
    entry_speed: float | None = None,
    exit_speed: float | None = None,
) -> dict[LinkType, Run]:
    """A run for each link type, which may be a stall. Speeds are m/s, for a train that passes.

    With no `entry_speed` it enters as fast as the limits and a level approach allow.
    `exit_speed` is the most at which it may leave.
    """
    if exit_speed is not None:
        require_positive(exit_speed=exit_speed)
    cells = cells_for(train, profile)
    ceiling = {
        STOP: ceilings(cells, train.braking, 0),
        PASS: ceilings(cells, train.braking, exit_speed or math.inf),
    }
    if entry_speed is None:
        entry_speed = train.level_speed()
    else:
        require_positive(entry_speed=entry_speed)
        most = math.sqrt(ceiling[PASS][0])
        if entry_speed > most + 0.05 * MPH:
            message = f"The limits and the train's brakes allow no more than {in_mph(most)} here."
            raise InputError("entry_speed", message)
    driver, runs = Driver(train, cells), {}
    for entry, leaving in LINK_TYPES:
        speed = 0 if entry == STOP else min(entry_speed, math.sqrt(ceiling[leaving][0]))
        runs[entry, leaving] = driver.run(ceiling[leaving], speed)
    return runs


def running_time(
    train: Train,
    profile: Profile,
    link_type: LinkType = (STOP, STOP),
    *,
    entry_speed: float | None = None,
    exit_speed: float | None = None,
) -> Modelled:
    """One link type's value and working. If the train stalls in it, raises InputError."""
    if link_type not in LINK_TYPES:
        raise InputError("link_type", "The entry and the exit are each stop or pass.")
    runs = run_all(train, profile, entry_speed=entry_speed, exit_speed=exit_speed)
    stalls = {
        each: _stall(each, run.stalled_at, train, profile)
        for each, run in runs.items()
        if run.stalled_at is not None
    }
    if link_type in stalls:
        way_out = "Check its mass and effort, and the gradient"
        if len(stalls) < len(runs):
            way_out += ". It gets through as " + " or ".join(
                link_name(each).lower() for each in runs if each not in stalls
            )
        raise InputError("profile", f"{stalls[link_type]} {way_out}.")
    run = runs[link_type]
    # The stored whole seconds must round to the same half minute.
    planning = round_srt(math.floor(run.seconds + 0.5))
    speeds = [speed for _, speed in run.trace]
    working = (
        Step(
            "The route",
            f"Limits up to {in_mph(max(each.limit for each in profile.sections))}. "
            f"A lower one holds until the {number(train.length)} m train is clear",
            f"{number(profile.length)} m",
            "§1.4.2",
        ),
        Step(
            "Starting on the level",
            f"({number(train.effort(0) / 1000)} kN effort − {number(train.davis_a / 1000)} kN "
            f"resistance) ÷ ({number(train.mass / 1000)} t × {train.rotating_mass_factor:g})",
            f"{train.acceleration(0, 0):.2f} m/s²",
            "§1.4.3",
        ),
        Step("Braking", "Constant, and as late as possible", f"{train.braking:g} m/s²", "§1.4.3"),
        Step(
            "Highest speed",
            f"It enters at {in_mph(speeds[0])} and leaves at {in_mph(speeds[-1])}",
            in_mph(max(speeds)),
        ),
        Step(
            "Technical value",
            f"{link_name(link_type)}, averaging {in_mph(profile.length / run.seconds)}",
            clock(run.seconds),
            "§1.4.6",
        ),
        Step("Planning value", "To the nearest half minute", in_minutes(planning), "§1.4.7-9"),
    )
    return Modelled(run.seconds, planning, working, tuple(stalls.values()), runs=runs)


def _stall(link_type: LinkType, at: float, train: Train, profile: Profile) -> str:
    gradient = next(each.gradient for each in reversed(profile.sections) if each.start <= at)
    slope = f"a rise of 1 in {number(1000 / gradient)}" if gradient > 0.01 else "no rise"
    needed = train.effort(0) - train.acceleration(0, gradient) * (
        train.mass * train.rotating_mass_factor
    )
    return (
        f"{link_name(link_type)}: the train stalls at {at:,.0f} m, on {slope}. It needs "
        f"{number(needed / 1000)} kN to move there, and has {number(train.effort(0) / 1000)} kN."
    )
