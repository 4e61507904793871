"""The charts of the managers' report."""

from collections.abc import Mapping
from dataclasses import dataclass

from calculations.display import number
from proposals.timekeeping import Share, Timekeeping, Times

ROW_HEIGHT = 44


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    text: str
    width: str  # as a percentage, so that the chart fits any screen and its words keep their size
    top: int
    figures: tuple[float | None, ...]  # for the report's CSV, from Number on


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    note: str
    bars: list[Bar]
    met: str = ""  # for shares: the heading of the number that met the measure

    @property
    def height(self) -> int:
        return len(self.bars) * ROW_HEIGHT


def percent(share: Share) -> str:
    """Only all is 100%, and only none is 0%."""
    if share.percent is None:
        return "–"
    whole = round(share.percent)
    return f"{min(max(whole, 1), 99) if 0 < share.part < share.whole else whole}%"


def share_chart(title: str, note: str, met: str, shares: Mapping[str, Share]) -> Chart:
    bars = [
        Bar(
            label,
            f"{percent(share)} of {share.whole:,}",
            f"{share.percent:.1f}%",
            index * ROW_HEIGHT,
            (share.whole, share.part, round(share.percent or 0, 1), None, None, None),
        )
        for index, (label, share) in enumerate(shares.items())
    ]
    return Chart(title, note, bars, met)


def time_chart(title: str, note: str, groups: Mapping[str, Times]) -> Chart:
    scale = max([1, *(times.median for times in groups.values())])
    bars = [
        Bar(
            label,
            f"{number(times.median)} day{'' if times.median == 1 else 's'}",
            f"{100 * times.median / scale:.1f}%",
            index * ROW_HEIGHT,
            (times.count, None, None, times.median, round(times.mean, 1), times.longest),
        )
        for index, (label, times) in enumerate(groups.items())
    ]
    return Chart(title, note, bars)


def charts(figures: Timekeeping) -> list[Chart]:
    steps = figures.steps
    return [
        share_chart(
            "On time, by step",
            "Network Rail's steps that had a deadline. One that was stopped is left out.",
            "On time",
            {task.label: share for task, share in steps.on_time.items()},
        ),
        share_chart(
            "On time, by month",
            "The same steps, by the month in which they were finished.",
            "On time",
            {f"{month:%B %Y}": share for month, share in steps.on_time_by_month.items()},
        ),
        time_chart(
            "Time taken, by option",
            "Median working days from receipt to closing, under the option that a case ended in.",
            {option.label: times for option, times in figures.cases.items()},
        ),
        share_chart(
            "First-time QA passes",
            "Each case's first quality assurance, by the operator that proposed.",
            "Passed",
            figures.first_time_passes,
        ),
        time_chart(
            "Time taken, by step",
            "Median working days. A step finished on the day that it began took 0.",
            {f"{option.label}: {task.label}": t for (option, task), t in steps.times.items()},
        ),
        share_chart(
            "Response rates",
            "Consultations that closed, by the operator asked. Silence is not a response.",
            "Answered",
            figures.responses,
        ),
    ]
