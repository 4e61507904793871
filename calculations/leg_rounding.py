"""Rounding a route's legs by name, where there are no SRT keys yet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from calculations.checks.drift import check_rounding
from calculations.planning_values import fill_planning_values
from calculations.report import Result
from calculations.rounding import HALF_MINUTE, PARAGRAPHS
from calculations.srts import NATIONAL, PASS, ProposedSrt, SrtKey
from calculations.working import InputError, Step, require_not_negative


@dataclass(frozen=True, slots=True)
class Leg:
    name: str  # the timing point that it ends at
    technical: int
    fixed: int | None = None  # the planner's own value, which needs a reason (§1.4.10)
    reason: str = ""


@dataclass(frozen=True, slots=True)
class RoundedLegs:
    planning: tuple[int, ...]
    drift: tuple[float, ...]  # the planned total less the technical total, with its uplift
    working: tuple[Step, ...]
    warnings: tuple[str, ...]


def round_legs(
    legs: Sequence[Leg], *, method: str = NATIONAL, uplift_percent: float = 0
) -> RoundedLegs:
    """As a proposal's SRTs are rounded, and with the same check on drift."""
    if not legs:
        raise InputError("legs", "Enter at least one leg.")
    if method not in PARAGRAPHS:
        raise InputError("method", "Choose the national or the route method.")
    require_not_negative(uplift_percent=uplift_percent)
    rows = [_as_row(place, leg, uplift_percent) for place, leg in enumerate(legs)]
    filled = fill_planning_values(rows, rounding=method)
    checked = check_rounding(filled.rows, rounding=method)
    planning = tuple(row.seconds or 0 for row in filled.rows)
    warnings = []
    for leg, value, each in zip(legs, planning, checked, strict=True):
        warnings += [
            f"{leg.name}: {finding.message}"
            for finding in each.findings
            if finding.code == "drift" and finding.result != Result.PASS
        ]
        if not value:
            warnings.append(f"{leg.name}: the SRT is zero, which suits only a very short link.")
    return RoundedLegs(
        planning,
        tuple(each.drift or 0 for each in checked),
        tuple(replace(s, label=leg.name) for s, leg in zip(filled.working, legs, strict=True)),
        tuple(warnings),
    )


def _as_row(place: int, leg: Leg, uplift_percent: float) -> ProposedSrt:
    if not 0 < leg.technical <= 24 * 3600:
        raise InputError("legs", f"{leg.name}: a technical value is above zero and within a day.")
    if leg.fixed is not None and (leg.fixed < 0 or leg.fixed % HALF_MINUTE):
        raise InputError("legs", f"{leg.name}: a fixed value is in whole or half minutes.")
    if leg.fixed is not None and not leg.reason.strip():
        raise InputError("legs", f"{leg.name}: give the reason for fixing this value (§1.4.10).")
    key = SrtKey(str(place), str(place + 1), "", "", PASS, PASS)
    return ProposedSrt(key, leg.fixed, leg.technical, 0, uplift_percent, leg.reason)
