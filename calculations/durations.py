"""Lengths of time as planners write them."""

import math
import re
import unicodedata
from fractions import Fraction
from typing import Literal

from calculations.problems import ReadError, quote

Unit = Literal["minutes", "seconds"]

LONGEST = 24 * 3600
# Below this, a bare decimal in a column of seconds was more likely meant as minutes.
DOUBTFUL_SECONDS = 10

_NUMBER = r"\d{1,6}(?:[.,]\d{1,20})?|[.,]\d{1,20}"
_MINUTES = r"(?:m|mins?\.?|minutes?|')"
_SECONDS = r"(?:s|secs?\.?|seconds?|\"|'')"
_PART = r"[0-5]\d(?:[.,]\d{1,9})?"
_BARE = re.compile(rf"(?P<number>{_NUMBER}) ?(?:(?P<minutes>{_MINUTES})|(?P<seconds>{_SECONDS}))?")
_FRACTION = re.compile(rf"(?:(\d{{1,4}})[ -])?(1/2|1/4|3/4) ?{_MINUTES}?")
_HALF = re.compile(r"(\d{0,4}) ?h")
_CLOCK = re.compile(rf"(?:(\d{{1,2}}):(?=[0-5]?\d:))?(\d{{1,4}}):({_PART})(?: ?{_MINUTES})?")
_BOTH = re.compile(rf"(\d{{1,4}}) ?{_MINUTES} ?([0-5]?\d(?:[.,]\d{{1,9}})?) ?{_SECONDS}?")
_SPELLINGS = str.maketrans(
    {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⁄": "/", "−": "-", "–": "-"}
    | dict.fromkeys("’‘′", "'")
    | dict.fromkeys("”“″", '"')
)


def parse_duration(text: str, *, bare: Unit = "minutes") -> int:
    """Whole seconds, from 2½, 2 1/2, 2.5, 2,5, 2H, 2:30, 2m30s, +02'30, 00:02:30 or 150s.

    `bare` is the unit of a plain number. A sign is kept. Raises ReadError.
    """
    tidy = " ".join(unicodedata.normalize("NFKC", text.translate(_SPELLINGS)).lower().split())
    unsigned = tidy[1:].lstrip() if tidy.startswith(("+", "-")) else tidy
    exact = _seconds(unsigned, bare)
    if exact is None:
        raise ReadError(f"{quote(text)} is not a length of time. Write it like 2½, 2:30 or 150s.")
    if exact > LONGEST:
        raise ReadError(f"{quote(text)} is more than 24 hours.")
    seconds = math.floor(exact + Fraction(1, 2))
    return -seconds if tidy.startswith("-") else seconds


def _seconds(text: str, bare: Unit) -> Fraction | None:
    if match := _BARE.fullmatch(text):
        number = match["number"].replace(",", ".")
        if match["seconds"]:
            return Fraction(number)
        if match["minutes"] or bare == "minutes":
            _refuse_doubtful_minutes(text, number, has_unit=bool(match["minutes"]))
            return Fraction(number) * 60
        _refuse_doubtful_seconds(text, number)
        return Fraction(number)
    if match := _FRACTION.fullmatch(text):
        return (int(match[1] or 0) + Fraction(match[2])) * 60
    if match := _HALF.fullmatch(text):
        return Fraction(int(match[1] or 0) * 60 + 30)
    if match := _CLOCK.fullmatch(text):
        return int(match[1] or 0) * 3600 + int(match[2]) * 60 + _decimal(match[3])
    if match := _BOTH.fullmatch(text):
        return int(match[1]) * 60 + _decimal(match[2])
    return None


def _decimal(text: str) -> Fraction:
    return Fraction(text.replace(",", "."))


def _refuse_doubtful_minutes(text: str, number: str, *, has_unit: bool) -> None:
    whole, _, digits = number.partition(".")
    # A spreadsheet turns a typed 2.30 into 2.3.
    if digits == "3" and not has_unit:
        digits = "30"
    if len(digits) == 2 and int(digits) < 60 and int(digits) not in (0, 25, 50):
        raise ReadError(
            f"{quote(text)} could be minutes and seconds, or decimal minutes. "
            f"Write {int(whole or 0)}:{digits} or {round(Fraction(number) * 60)}s."
        )


def _refuse_doubtful_seconds(text: str, number: str) -> None:
    value = Fraction(number)
    if re.fullmatch(r"[1-9],\d{3}", text):
        raise ReadError(f"{quote(text)} could be thousands or a decimal. Leave out the comma.")
    if value < DOUBTFUL_SECONDS and value.denominator != 1:
        raise ReadError(
            f"{quote(text)} could be seconds or minutes. Give the unit, like 2:30 or 150s."
        )
