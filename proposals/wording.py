"""Dates and counts as they read in pages, email and the audit trail."""

from collections.abc import Iterable
from datetime import date, datetime

from calculations.working_days import LONDON


def day(value: date) -> str:
    return f"{value:%a} {value.day} {value:%b %Y}"


def when(moment: datetime) -> str:
    local = moment.astimezone(LONDON)
    return f"{local:%H:%M} on {day(local)}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def one_line(text: str, most: int) -> str:
    """For headers and titles, where a line break would be read as structure."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def listing(items: Iterable[object], most: int = 40) -> str:
    """One a line. The case's page has any that are left off."""
    lines = [str(item) for item in items]
    more = [f"and {len(lines) - most:,} more"] if len(lines) > most else []
    return "\n".join([*lines[:most], *more])
