"""Taking times, and saying whether they meet their targets."""

import time
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

Work = Callable[[], object]


@dataclass(frozen=True)
class Figure:
    name: str
    seconds: float
    baseline: float
    most: float | None  # times the baseline; None where there is no target
    megabytes: float
    detail: str = ""

    def __str__(self) -> str:
        ratio = self.seconds / self.baseline
        judged = against(ratio, self.most, "×") if self.most else f"{ratio:.2f}× (no target)"
        return (
            f"{self.name}: {duration(self.seconds)} against {duration(self.baseline)}, {judged}. "
            f"{self.megabytes:.1f} MB. {self.detail}"
        ).rstrip()

    def growth_from(self, smaller: "Figure", work: float) -> str:
        return (
            f"{self.name}: time {against(self.seconds / smaller.seconds, work, '×')}, "
            f"memory {against(self.megabytes / smaller.megabytes, work, '×')}"
        )


def against(figure: float, most: float, unit: str = "") -> str:
    shown = f"{figure:,}" if isinstance(figure, int) else f"{figure:.2f}"
    return f"{shown}{unit} (at most {most:g}{unit}: {'met' if figure <= most else 'MISSED'})"


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def timed(work: Work) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def side_by_side(works: Sequence[Work], baseline: Work) -> tuple[list[float], list[float]]:
    """The baseline follows each work, so that a busy machine slows them alike."""
    pairs = [(timed(work), timed(baseline)) for work in works]
    return [ours for ours, _ in pairs], [theirs for _, theirs in pairs]


def p95(times: Sequence[float]) -> float:
    return sorted(times)[ceil(len(times) * 0.95) - 1]


def peak_megabytes(work: Work) -> float:
    """The most that Python holds for the work. Tracing is slow, so this is never a timed run."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()
