"""Checks that a row names something real, is wanted, and holds a usable value."""

from collections.abc import Collection, Sequence
from functools import cache

from calculations.display import clock, in_minutes, listed
from calculations.report import Finding, Result
from calculations.rounding import HALF_MINUTE, round_down, round_up
from calculations.srts import SrtKey


@cache
def _passed(code: str, message: str, paragraph: str) -> Finding:
    return Finding(code, Result.PASS, message, paragraph)


def _offer(near: Sequence[str], otherwise: str) -> str:
    return f"Did you mean {listed(near, 'or')}?" if near else otherwise


def check_link(key: SrtKey, *, exists: bool, near: Sequence[str] = ()) -> Finding:
    if exists:
        return _passed("unknown_link", "The link is in BPLAN.", "§1.4.2")
    line = f"on line {key.line}" if key.line else "with a blank line code"
    advice = _offer(near, "Check both timing points, and that none is missing between them.")
    message = f"BPLAN has no link from {key.origin} to {key.destination} {line}. {advice}"
    return Finding("unknown_link", Result.FAIL, message, "§1.4.2", tuple(near))


def check_load(key: SrtKey, *, exists: bool, near: Sequence[str] = ()) -> Finding:
    if exists:
        return _passed("unknown_load", "The timing load is in BPLAN.", "§1.4.2")
    advice = _offer(near, "Choose one from the catalogue.")
    message = f"BPLAN has no timing load {key.timing_load}. {advice}"
    return Finding("unknown_load", Result.FAIL, message, "§1.4.2", tuple(near))


def check_duplicate(row_numbers: Sequence[int]) -> Finding:
    """`row_numbers` are those of every row with this key."""
    if len(row_numbers) == 1:
        return _passed("duplicate", "This SRT is listed once.", "§1.4.3")
    shown = [str(n) for n in row_numbers[:5]]
    if len(row_numbers) > 5:
        shown.append(f"{len(row_numbers) - 5} more")
    message = f"This SRT is on rows {listed(shown)}. Keep one of them."
    return Finding("duplicate", Result.FAIL, message, "§1.4.3")


def check_is_gap(existing: int | None) -> Finding:
    if existing is None:
        return _passed("already_exists", "The catalogue lacks this SRT.", "§1.12")
    message = (
        f"The catalogue already has this SRT, at {in_minutes(existing)}. "
        "Remove the row, or propose a change to the existing value."
    )
    return Finding("already_exists", Result.FAIL, message, "§1.12")


def check_value(seconds: int | None) -> list[Finding]:
    if seconds is None:
        return [Finding("incomplete", Result.FAIL, "Enter a value for this SRT.", "§1.12")]
    return [_check_half_minute(seconds), _check_positive(seconds)]


def _check_half_minute(seconds: int) -> Finding:
    if seconds % HALF_MINUTE == 0:
        return _passed("not_half_minute", "The value is in half minutes.", "§1.2.12")
    size = abs(seconds)
    message = (
        f"{clock(seconds)} is not in half minutes. Enter {in_minutes(round_down(size))} or "
        f"{in_minutes(round_up(size))}, and give the exact time as the technical value."
    )
    return Finding("not_half_minute", Result.FAIL, message, "§1.2.12")


def _check_positive(seconds: int) -> Finding:
    if seconds > 0:
        return _passed("not_positive", "The value is above zero.", "§1.4.2")
    if seconds == 0:
        message = "An SRT of zero suits only a very short link. Check that this is one."
        return Finding("not_positive", Result.QUERY, message, "§1.4.2")
    message = "A running time cannot be negative. Enter a time above zero."
    return Finding("not_positive", Result.FAIL, message, "§1.4.2")


def check_wanted(key: SrtKey, needed: Collection[SrtKey]) -> list[Finding]:
    if key in needed:
        return []
    message = "No train in this request needs this SRT. Check its line, load and link type."
    return [Finding("incomplete", Result.QUERY, message, "§1.12")]


def check_complete(
    keys: Collection[SrtKey],
    needed: Collection[SrtKey] | None,
    *,
    has_evidence: bool = True,
    has_assumptions: bool = True,
) -> list[Finding]:
    """Findings about the proposal as a whole. `needed` is None for a sheet with no train."""
    findings = []
    given = set(keys)
    if missing := tuple(str(key) for key in needed or () if key not in given):
        count = "1 missing SRT has" if len(missing) == 1 else f"{len(missing)} missing SRTs have"
        message = f"{count} no row. Give a value for each gap."
        findings.append(Finding("incomplete", Result.FAIL, message, "§1.12", missing))
    elif needed is not None:
        findings.append(_passed("incomplete", "Every missing SRT is listed.", "§1.12"))
    if not has_evidence:
        message = "Attach evidence that shows how the values were worked out."
        findings.append(Finding("incomplete", Result.FAIL, message, "§1.2.7"))
    if not has_assumptions:
        message = "State the source data and assumptions for the infrastructure and the train."
        findings.append(Finding("incomplete", Result.FAIL, message, "§1.3.2"))
    return findings
