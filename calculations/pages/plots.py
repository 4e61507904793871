"""Plots, laid out here and drawn as SVG by calculators/plot.html.

Positions are percentages of the plot, so that it fills any width while its text keeps its size.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calculations.checks.drift import QUERY_BEYOND
from calculations.display import clock, number, signed
from calculations.known import MPH
from calculations.observed import Observed
from calculations.running_time.model import LinkType, in_mph, link_name
from calculations.running_time.motion import Run
from calculations.running_time.profiles import Profile
from calculations.srts import NATIONAL

MOST_DOTS = 60
MOST_SLICES = 400
MOST_NAMED_POINTS = 6
TIME_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600)

Point = tuple[float, float]


class Mark(NamedTuple):
    """Text at a place, or a box with its size."""

    x: float
    y: float
    text: str = ""
    width: float = 0
    height: float = 0


class Line(NamedTuple):
    name: str
    style: str  # a class in calculators.css
    points: str


@dataclass(frozen=True, kw_only=True)
class Plot:
    title: str
    description: str  # what the picture shows, for those who cannot see it too
    x_label: str
    y_label: str
    x_ticks: Sequence[Mark]
    y_ticks: Sequence[Mark]
    lines: Sequence[Line] = ()
    bars: Sequence[Mark] = ()
    dots: Sequence[Mark] = ()
    band: Mark | None = None


@dataclass(frozen=True)
class Frame:
    left: float
    right: float
    bottom: float
    top: float

    def x(self, value: float) -> float:
        return round(100 * (value - self.left) / (self.right - self.left), 2)

    def y(self, value: float) -> float:
        return round(100 * (self.top - value) / (self.top - self.bottom), 2)

    def line(self, name: str, style: str, points: Iterable[Point]) -> Line:
        return Line(name, style, " ".join(f"{self.x(x)},{self.y(y)}" for x, y in points))

    def box(self, left: float, right: float, bottom: float, top: float, text: str) -> Mark:
        x, y = self.x(left), self.y(top)
        return Mark(x, y, text, round(self.x(right) - x, 2), round(self.y(bottom) - y, 2))

    def x_ticks(self, step: float, show: Callable[[float], str]) -> list[Mark]:
        return [Mark(self.x(at), 100, show(at)) for at in _multiples(self.left, self.right, step)]

    def y_ticks(self, step: float, show: Callable[[float], str] = number) -> list[Mark]:
        return [Mark(0, self.y(at), show(at)) for at in _multiples(self.bottom, self.top, step)]


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def tick_step(span: float, preferred: Sequence[float] = ()) -> float:
    """A round step that cuts the span into six parts or fewer."""
    power = 10 ** math.floor(math.log10(span / 6))
    steps = (*preferred, *(power * factor for factor in (1, 2, 5, 10)))
    return next(step for step in steps if step * 6 >= span * (1 - 1e-9))


def drift_plot(points: Sequence[tuple[str, float]], method: str = NATIONAL) -> Plot | None:
    """Each point is a place, and the planned total less the technical total on reaching it."""
    if not points:
        return None
    limit = QUERY_BEYOND.get(method, QUERY_BEYOND[NATIONAL])
    place, furthest = max(points, key=lambda point: abs(point[1]))
    reach = max(abs(furthest), limit) + 1
    step = tick_step(2 * reach, TIME_STEPS[4:])
    top = math.ceil(reach / step) * step
    frame = Frame(0, len(points), -top, top)
    dots = [
        Mark(frame.x(leg), frame.y(drift), f"{name}: {signed(drift)}")
        for leg, (name, drift) in enumerate(points, 1)
    ]
    is_named = len(points) <= MOST_NAMED_POINTS and all(len(name) <= 7 for name, _ in points)
    return Plot(
        title="Cumulative drift",
        description=f"The planned total is furthest from the technical total at {place} "
        f"({signed(furthest)}), and ends at {signed(points[-1][1])}. "
        f"The shaded band is {limit} s either way.",
        x_label="Timing point" if is_named else "Legs from the start",
        y_label="Planned less technical (s)",
        x_ticks=[Mark(dot.x, 100, name) for dot, (name, _) in zip(dots, points, strict=True)]
        if is_named
        else frame.x_ticks(tick_step(len(points), (1,)), number),
        y_ticks=frame.y_ticks(step),
        lines=[frame.line("", "main", enumerate([0, *(drift for _, drift in points)]))],
        dots=dots if len(dots) <= MOST_DOTS else (),
        band=frame.box(0, len(points), -limit, limit, ""),
    )


def histogram(result: Observed) -> Plot:
    bars = result.histogram
    tallest = max(bars, key=lambda bar: bar.runs)
    step = tick_step(tallest.runs + 1, (1,))
    left, right = min(bars[0].start, result.planning), max(bars[-1].end, result.planning)
    margin = (bars[0].end - bars[0].start) / 2
    frame = Frame(left - margin, right + margin, 0, (tallest.runs // step + 1) * step)

    def upright(name: str, style: str, at: float) -> Line:
        return frame.line(f"{name}, {clock(at)}", style, [(at, 0), (at, frame.top)])

    return Plot(
        title="Observed times",
        description=f"The runs kept lie from {clock(result.kept[0])} to {clock(result.kept[-1])}. "
        f"The tallest bar, from {clock(tallest.start)} up to {clock(tallest.end)}, "
        f"holds {tallest.runs:,} of the {len(result.kept):,}.",
        x_label="Running time (min:s)",
        y_label="Runs",
        x_ticks=frame.x_ticks(tick_step(frame.right - frame.left, TIME_STEPS), clock),
        y_ticks=frame.y_ticks(step),
        bars=[
            frame.box(bar.start, bar.end, 0, bar.runs, f"From {clock(bar.start)}: {bar.runs:,}")
            for bar in bars
            if bar.runs
        ],
        lines=[
            upright("Technical value", "main", result.technical),
            upright("Planning value", "limit", result.planning),
        ],
    )


def speed_plot(profile: Profile, link_type: LinkType, run: Run) -> Plot:
    limits = [
        (at, stretch.limit)
        for stretch in profile.stretches()
        for at in (stretch.start, stretch.end)
    ]
    fastest = max(speed for _, speed in limits) / MPH
    step = tick_step(fastest + 1)
    frame = Frame(0, profile.length / 1000, 0, (round(fastest, 6) // step + 1) * step)

    def line(name: str, style: str, points: Sequence[Point]) -> Line:
        return frame.line(name, style, ((at / 1000, v / MPH) for at, v in _thinned(points)))

    at, peak = max(run.trace, key=lambda point: point[1])
    return Plot(
        title="Speed against distance",
        description=f"The train first reaches its highest speed, {in_mph(peak)}, "
        f"at {number(at / 1000)} km of {number(profile.length / 1000)} km.",
        x_label="Distance (km)",
        y_label="Speed (mph)",
        x_ticks=frame.x_ticks(tick_step(frame.right), "{:g}".format),
        y_ticks=frame.y_ticks(step),
        lines=[line("Speed limit", "limit", limits), line(link_name(link_type), "main", run.trace)],
    )


def _thinned(points: Sequence[Point]) -> Iterator[Point]:
    """The ends, lowest and highest of each slice, so that no dip or peak is lost."""
    size = math.ceil(len(points) / MOST_SLICES)
    for start in range(0, len(points), size):
        part = points[start : start + size]
        by_height = sorted(range(len(part)), key=lambda index: part[index][1])
        kept = {0, by_height[0], by_height[-1], len(part) - 1}
        yield from (part[index] for index in sorted(kept))
