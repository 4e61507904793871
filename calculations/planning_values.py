"""Planning values for proposed SRTs, from their technical values, along consecutive legs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from calculations.display import clock, in_minutes, number, signed
from calculations.rounding import PARAGRAPHS, next_value, uplift
from calculations.srts import NATIONAL, ProposedSrt, SrtKey
from calculations.working import Step

Runs = Sequence[Sequence[SrtKey]]


@dataclass(frozen=True, slots=True)
class Filled:
    rows: tuple[ProposedSrt, ...]
    working: tuple[Step, ...]


def unrounded(row: ProposedSrt) -> float:
    """The technical value with its uplift (§1.4.5), then its fixed allowance (§1.4.4)."""
    return max(uplift(row.technical or 0, row.uplift_percent) + row.adjustment, 0)


def is_fixed(row: ProposedSrt) -> bool:
    return row.seconds is not None and bool(row.override_reason.strip())


def stretches(rows: Sequence[ProposedSrt], runs: Runs | None = None) -> list[list[int]]:
    """The positions of the rows along which rounding accumulates.

    A leg with no technical value ends a stretch. A row in no run is rounded by itself.
    """
    chains: list[list[int | None]] = []
    if runs is None:
        for index, row in enumerate(rows):
            if not index or rows[index - 1].key.destination != row.key.origin:
                chains.append([])
            chains[-1].append(index)
    else:
        position = {row.key: index for index, row in reversed(list(enumerate(rows)))}
        chains = [[position.get(key) for key in run] for run in runs]
        placed = {index for chain in chains for index in chain}
        chains += [[index] for index in range(len(rows)) if index not in placed]
    known = {index for index, row in enumerate(rows) if row.technical is not None}
    return [
        [index for index in group if index is not None]
        for chain in chains
        for usable, group in groupby(chain, known.__contains__)
        if usable
    ]


@dataclass(frozen=True, slots=True)
class _Leg:
    index: int
    total: float
    planned: int
    rounded: int
    value: int


def _walk(rows: Sequence[ProposedSrt], runs: Runs | None, method: str) -> Iterator[_Leg]:
    """Each row once. An SRT has one value, so where it comes again the others adjust to it."""
    settled: dict[int, int] = {}
    for stretch in stretches(rows, runs):
        total, planned = 0.0, 0
        for place, index in enumerate(stretch, 1):
            row = rows[index]
            total += unrounded(row)
            if index not in settled:
                rounded = next_value(total, planned, method, last=place == len(stretch))
                value = settled[index] = (row.seconds or 0) if is_fixed(row) else rounded
                yield _Leg(index, total, planned + value, rounded, value)
            planned += settled[index]


def rounded_values(
    rows: Sequence[ProposedSrt], runs: Runs | None = None, rounding: str = NATIONAL
) -> dict[int, int]:
    """What the method gives each row that has a technical value, by position."""
    return {leg.index: leg.rounded for leg in _walk(rows, runs, rounding)}


def fill_planning_values(
    rows: Sequence[ProposedSrt], *, runs: Runs | None = None, rounding: str = NATIONAL
) -> Filled:
    """Give each row that has a technical value its planning value.

    A row with a value and an override reason keeps that value (§1.4.10), and the legs after it
    adjust. A row with no technical value is returned as it came.
    """
    filled, working = list(rows), []
    for leg in _walk(rows, runs, rounding):
        row = rows[leg.index]
        filled[leg.index] = replace(row, seconds=leg.value)
        paragraph = "§1.4.10" if is_fixed(row) else PARAGRAPHS[rounding]
        working.append(Step(str(row.key), _explain(row, leg), in_minutes(leg.value), paragraph))
    return Filled(tuple(filled), tuple(working))


def _explain(row: ProposedSrt, leg: _Leg) -> str:
    text = f"Technical {clock(row.technical or 0)}"
    if row.uplift_percent:
        text += f" + {row.uplift_percent:g}% uplift"
    if row.adjustment:
        text += f" {signed(row.adjustment)} allowance"
    if row.uplift_percent or row.adjustment:
        text += f" = {number(unrounded(row))} s"
    text += (
        f". Running total {clock(leg.total)}, planned as {clock(leg.planned)} "
        f"({signed(leg.planned - leg.total)})."
    )
    if is_fixed(row):
        text += f" Fixed in place of {in_minutes(leg.rounded)}: {row.override_reason.strip()}"
    return text
