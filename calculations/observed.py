"""A technical value from the times of real trains (§1.4.13)."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from calculations.display import clock, in_minutes
from calculations.known import MPH
from calculations.rounding import round_srt
from calculations.working import Calculation, InputError, Step, require_positive

FEWEST_RUNS = 10
FEWEST_TO_JUDGE_OUTLIERS = 5
PERCENTILES = (10, 25, 50, 75, 90)
ALLOWED_PERCENTILES = (5, 95)
MOST_BARS = 20
MOST_LISTED = 20


@dataclass(frozen=True, slots=True)
class SetAside:
    run: int  # its place in the sample, from 1
    seconds: float
    reason: str


@dataclass(frozen=True, slots=True)
class Bar:
    start: int
    end: int  # not included
    runs: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Observed(Calculation):
    kept: tuple[float, ...]
    set_aside: tuple[SetAside, ...]
    mean: float
    percentiles: dict[int, float]
    histogram: tuple[Bar, ...]


def sift(runs: Sequence[float], fastest: float = 0) -> tuple[list[float], list[SetAside]]:
    """The usable runs in order of time, and the others with the reason for each.

    An outlier is over 3.5 robust standard deviations, and over a minute, from the median.
    """
    possible = [seconds for seconds in runs if seconds > 0 and seconds >= fastest]
    middle, reach = 0.0, math.inf
    if len(possible) >= FEWEST_TO_JUDGE_OUTLIERS:
        middle = median(possible)
        reach = max(3.5 * 1.4826 * median(abs(seconds - middle) for seconds in possible), 60)
    kept, set_aside = [], []
    for run, seconds in enumerate(runs, 1):
        if seconds <= 0:
            set_aside.append(SetAside(run, seconds, "impossible"))
        elif seconds < fastest:
            set_aside.append(SetAside(run, seconds, "quicker than the top speed allows"))
        elif abs(seconds - middle) > reach:
            set_aside.append(SetAside(run, seconds, "far from the other runs"))
        else:
            kept.append(seconds)
    return sorted(kept), set_aside


def from_observed_runs(
    runs: Sequence[float],
    *,
    percentile: float = 50,
    metres: float | None = None,
    mph: float | None = None,
) -> Observed:
    """`metres` and `mph`, given together, set aside runs that beat the train's top speed."""
    if not all(map(math.isfinite, runs)):
        raise InputError("runs", "Every run must be a time.")
    lowest, highest = ALLOWED_PERCENTILES
    if not lowest <= percentile <= highest:
        message = f"Choose a percentile from {lowest} to {highest}: an SRT is never an extreme."
        raise InputError("percentile", message)
    whole_minutes = len(runs) > 1 and all(seconds % 60 == 0 for seconds in runs)
    # A source in whole minutes can understate a run by nearly a minute.
    kept, set_aside = sift(runs, _fastest(metres, mph) - 60 * whole_minutes)
    if not kept:
        raise InputError("runs", "None of these runs is possible." if runs else "Enter some runs.")
    value, *points = np.percentile(kept, [percentile, *PERCENTILES]).tolist()
    percentiles = dict(zip(PERCENTILES, points, strict=True))
    at_extreme = not kept[0] < value < kept[-1]
    if at_extreme and percentile != 50:
        raise InputError("percentile", "That is the lowest or highest run. Choose one nearer 50.")
    warnings = {
        f"The sample is small. Aim for at least {FEWEST_RUNS} usable runs.": len(kept)
        < FEWEST_RUNS,
        "Every run is in whole minutes, so the value may be half a minute out. "
        "Use a source with seconds if there is one.": whole_minutes,
        "The median is also the lowest or highest run, which §1.4.13 does not allow as an SRT. "
        "Use more runs, or times to the second.": at_extreme,
        "More than a fifth of the runs were set aside. Check that they are all for one timing "
        "load and link type.": len(set_aside) > len(runs) / 5,
    }
    technical = math.floor(value + 0.5)
    planning = round_srt(technical)
    spread = ", ".join(f"{p}th {clock(seconds)}" for p, seconds in percentiles.items())
    working = (
        Step("Runs kept", _account(len(runs), set_aside), f"{len(kept):,}", "§1.4.13"),
        Step("Spread", f"Percentiles: {spread}", f"{clock(kept[0])} to {clock(kept[-1])}"),
        Step("Mean", "For comparison only, since delayed runs pull it up", clock(fmean(kept))),
        Step(
            "Technical value",
            "The median" if percentile == 50 else f"Percentile {percentile:g}",
            clock(value),
            "§1.4.13",
        ),
        Step("Planning value", "To the nearest half minute", in_minutes(planning), "§1.4.7-9"),
    )
    return Observed(
        technical,
        planning,
        working,
        tuple(text for text, applies in warnings.items() if applies),
        kept=tuple(kept),
        set_aside=tuple(set_aside),
        mean=fmean(kept),
        percentiles=percentiles,
        histogram=_histogram(kept, 60 if whole_minutes else 1),
    )


def _fastest(metres: float | None, mph: float | None) -> float:
    if metres is None and mph is None:
        return 0
    if metres is None or mph is None:
        field = "metres" if metres is None else "mph"
        raise InputError(field, "Give both the length and the top speed, or neither.")
    require_positive(metres=metres, mph=mph)
    return metres / (mph * MPH)


def _account(count: int, set_aside: Sequence[SetAside]) -> str:
    runs = [f"run {run.run} ({clock(run.seconds)}, {run.reason})" for run in set_aside]
    if len(runs) > MOST_LISTED:
        runs[MOST_LISTED:] = [f"{len(runs) - MOST_LISTED:,} more"]
    return f"{count:,} given. Set aside: {', '.join(runs) or 'none'}"


def _histogram(kept: Sequence[float], finest: int) -> tuple[Bar, ...]:
    least = max((kept[-1] - kept[0]) / min(2 * math.sqrt(len(kept)), MOST_BARS), finest)
    width = next((w for w in (2, 5, 10, 15, 30) if w >= least), math.ceil(least / 60) * 60)
    counts = Counter(int(seconds // width) for seconds in kept)
    bars = range(min(counts), max(counts) + 1)
    return tuple(Bar(bar * width, (bar + 1) * width, counts[bar]) for bar in bars)
