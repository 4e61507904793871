"""Turnrounds (§1.9), run-rounds (§1.10) and engineering recovery allowances (§1.11)."""

from collections.abc import Sequence

from calculations.display import clock, number
from calculations.working import (
    Calculation,
    InputError,
    Step,
    in_seconds,
    planned,
    require_positive,
    total,
)

Parts = Sequence[tuple[str, float]]  # each task's name and seconds


def turnround(parts: Parts, *, extra: int = 0) -> Calculation:
    """The tasks between one service and the next, done one after another."""
    return _sum_of(parts, extra, "§1.9.2")


def run_round(parts: Parts, *, extra: int = 0) -> Calculation:
    """The tasks of moving a locomotive to the other end of its train."""
    return _sum_of(parts, extra, "§1.10.2")


def _sum_of(parts: Parts, extra: int, paragraph: str) -> Calculation:
    if not parts:
        raise InputError("parts", "Enter at least one task and its time.")
    for name, seconds in parts:
        try:
            require_positive(parts=seconds)
        except InputError:
            raise InputError("parts", f"{name} needs a time above zero.") from None
    working = [
        Step(name, clock(seconds), in_seconds(seconds), paragraph) for name, seconds in parts
    ]
    technical, added = total("Technical value", (seconds for _, seconds in parts), paragraph)
    return planned(technical, (*working, added), extra, "§1.2.12")


def engineering_allowance(
    *, running_time: float, percent: float | None = None, time_lost: float | None = None
) -> Calculation:
    """Give a `percent` or the `time_lost` to restrictions. The working shows both forms."""
    require_positive(running_time=running_time)
    if percent is not None and time_lost is None:
        require_positive(percent=percent)
        technical, detail = running_time * percent / 100, f"{percent:g}% of {clock(running_time)}"
    elif time_lost is not None and percent is None:
        require_positive(time_lost=time_lost)
        technical, detail = time_lost, "The time lost to temporary speed restrictions"
    else:
        raise InputError("percent", "Give a percentage or the time lost, but not both.")
    working = (
        Step("Technical value", detail, in_seconds(technical), "§1.11.1"),
        Step(
            "As an uplift in the SRTs instead",
            f"{clock(running_time)} would become {clock(running_time + technical)}",
            f"{number(100 * technical / running_time)}%",
            "§1.4.5",
        ),
    )
    return planned(technical, working, 0, "§1.11.1")
