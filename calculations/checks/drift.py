"""Checks of planning values against technical values, along consecutive legs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calculations.display import clock, in_minutes, number, signed
from calculations.planning_values import Runs, is_fixed, rounded_values, stretches, unrounded
from calculations.report import Finding, Result
from calculations.rounding import PARAGRAPHS, next_value
from calculations.srts import NATIONAL, ROUTE, ProposedSrt

QUERY_BEYOND = {NATIONAL: 15, ROUTE: 30}
FAIL_BEYOND = 30


@dataclass(frozen=True, slots=True)
class Rounded:
    findings: tuple[Finding, ...]
    rounded: int | None = None
    drift: float | None = None


_NO_TECHNICAL = Rounded(
    tuple(
        Finding(code, Result.CANNOT_CHECK, f"Give a technical value to check the {code}.", "§1.3.2")
        for code in ("rounding", "drift")
    )
)


def check_rounding(
    rows: Sequence[ProposedSrt], runs: Runs | None = None, rounding: str = NATIONAL
) -> list[Rounded]:
    """One answer for each row. A row in several runs gets its worst."""
    rounded = rounded_values(rows, runs, rounding)
    found: dict[int, Rounded] = {}
    for stretch in stretches(rows, runs):
        for index, answer in _check_stretch(rows, stretch, rounded, rounding):
            if index not in found or _severity(answer) > _severity(found[index]):
                found[index] = answer
    return [found.get(index, _NO_TECHNICAL) for index in range(len(rows))]


def _severity(answer: Rounded) -> list[int]:
    return sorted((list(Result).index(f.result) for f in answer.findings), reverse=True)


def _check_stretch(
    rows: Sequence[ProposedSrt], stretch: list[int], rounded: dict[int, int], method: str
) -> Iterator[tuple[int, Rounded]]:
    start = rows[stretch[0]].key.origin
    total, planned = 0.0, 0
    explained = 0.0  # the drift that a reason covers, until later legs win it back
    was_beyond = False
    for place, index in enumerate(stretch, 1):
        row = rows[index]
        total += unrounded(row)
        # After an earlier departure from the method, making up for it is right too.
        catching_up = next_value(total, planned, method, last=place == len(stretch))
        planned += rounded[index] if row.seconds is None else row.seconds
        drift = round(planned - total, 6)
        if row.seconds is None:
            yield index, Rounded((), rounded[index])
            continue
        follows_method = row.seconds in (rounded[index], catching_up)
        explained = drift if is_fixed(row) else sorted((0, explained, drift))[1]
        beyond = abs(drift - explained) > FAIL_BEYOND
        # One slip fails one row, not every row that inherits its drift.
        at_fault = beyond and not (was_beyond and follows_method)
        was_beyond = beyond
        evidence = (
            f"From {start} to {row.key.destination}: planned {clock(planned)}, "
            f"technical {clock(total)} ({signed(drift)})",
        )
        findings = (
            _rounding_finding(row, rounded[index], follows_method, method),
            Finding(
                "drift",
                *_judge_drift(drift, method, at_fault, inherited=beyond, reason=bool(explained)),
                PARAGRAPHS[method],
                evidence,
            ),
        )
        yield index, Rounded(findings, rounded[index], drift)


def _rounding_finding(row: ProposedSrt, rounded: int, follows: bool, method: str) -> Finding:
    if follows:
        message = f"The value follows the {method} rounding method."
        return Finding("rounding", Result.PASS, message, PARAGRAPHS[method])
    gives = f"The {method} method gives {in_minutes(rounded)}, not {in_minutes(row.seconds or 0)}."
    evidence = (f"Technical value, with any uplift and allowance: {clock(unrounded(row))}",)
    if is_fixed(row):
        message = f"{gives} Check the reason given: {row.override_reason.strip()}"
        return Finding("rounding", Result.QUERY, message, "§1.4.10", evidence)
    message = f"{gives} Use that, or give a reason for departing from it."
    return Finding("rounding", Result.QUERY, message, PARAGRAPHS[method], evidence)


def _judge_drift(
    drift: float, method: str, at_fault: bool, *, inherited: bool, reason: bool
) -> tuple[Result, str]:
    limit = QUERY_BEYOND[method]
    if abs(drift) <= limit:
        return Result.PASS, f"The running total is within {limit} s of the technical total."
    gap = (
        f"The running total is {number(abs(drift))} s {'over' if drift > 0 else 'under'} "
        "the technical total"
    )
    if at_fault:
        return Result.FAIL, f"{gap}. Bring it within {FAIL_BEYOND} s, or give a reason."
    if inherited:
        return Result.QUERY, f"{gap}, carried from an earlier leg. Correct that leg first."
    if reason:
        return Result.QUERY, f"{gap}. Check that the reason given justifies it."
    return Result.QUERY, f"{gap}. It should usually stay within {limit} s: check the rounding."
