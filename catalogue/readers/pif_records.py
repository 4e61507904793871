"""The fields of each kind of BPLAN row, and what the catalogue keeps of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from calculations.problems import ReadError, quote
from calculations.srts import PASS, STOP

Row = tuple[Any, ...]

_DATE = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4})(?: +\d\d?:\d\d(?::\d\d)?)?", re.ASCII)
_SRT = re.compile(r"\+?(\d{1,3})['’]([0-5]\d)", re.ASCII)
_SPEED = re.compile(r"-?\d{1,3}", re.ASCII)
_NUMBER = re.compile(r"-?\d{1,9}", re.ASCII)
_LONGEST_TEXT = 200


class _Remembered(dict[Any, Any]):
    """A parser read by subscript. A million rows repeat a few thousand values."""

    def __init__(self, parse: Callable[[Any], Any]) -> None:
        self.parse = parse

    def __missing__(self, text: Any) -> Any:
        value = self.parse(text)
        if len(self) > 50_000:
            self.clear()
        self[text] = value
        return value


def _text(text: str, name: str = "field", longest: int = _LONGEST_TEXT) -> str:
    if len(text) > _LONGEST_TEXT or len(text.strip()) > longest:
        raise ReadError(f"The {name} {quote(text)} is longer than {longest} characters.")
    return text.replace("\xa0", " ").strip()


def _tiploc(text: str) -> str:
    if not text.strip():
        raise ReadError("A TIPLOC is blank.")
    return _text(text, "TIPLOC", 7).upper()


def _line(text: str) -> str:
    return _text(text, "running line", 3)


def _label(parts: tuple[str, ...]) -> str:
    traction, trailing_load, speed, gauge = map(_text, parts)
    if not traction:
        raise ReadError("The traction is blank.")
    label = f"{traction}/{trailing_load}/{speed}" + (f"/{gauge}" if gauge else "")
    return _text(label, "timing load", 40)


def _date(text: str) -> str | None:
    """In ISO form, which both databases take as it is."""
    if not (text := _text(text, "date")):
        return None
    try:
        if match := _DATE.fullmatch(text):
            return date(*map(int, reversed(match.groups()))).isoformat()
    except ValueError:
        pass
    raise ReadError(f"{quote(text)} is not a date like 13-12-2026 00:00:00.")


def _start(text: str) -> str:
    if start := _date(text):
        return start
    raise ReadError("The start date is blank.")


def _speed(text: str) -> str:
    if not _SPEED.fullmatch(text := _text(text)):
        raise ReadError(f"{quote(text)} is not an entry or exit speed: 0 is stop and -1 is pass.")
    return {"0": STOP, "-1": PASS}.get(text, text)


def _seconds(text: str) -> int:
    if not (match := _SRT.fullmatch(_text(text))):
        raise ReadError(f"{quote(text)} is not an SRT like +02'30.")
    return int(match[1]) * 60 + int(match[2])


def _number(text: str, name: str) -> int | None:
    if not (text := text.strip()):
        return None
    if not _NUMBER.fullmatch(text):
        raise ReadError(f"The {name} {quote(text)} is not a whole number.")
    return int(text)


def _position(easting: str, northing: str) -> tuple[int | None, int | None]:
    east, north = _number(easting, "easting"), _number(northing, "northing")
    # Placeholders are 0 and runs of one digit, such as 999999.
    if east is None or north is None or len(set(str(east))) == 1 or len(set(str(north))) == 1:
        return None, None
    return east, north


TIPLOCS, LINES, LABELS = _Remembered(_tiploc), _Remembered(_line), _Remembered(_label)
DATES, STARTS = _Remembered(_date), _Remembered(_start)
SPEEDS, SECONDS = _Remembered(_speed), _Remembered(_seconds)


def _timing_load(f: list[str]) -> Row:
    return (LABELS[tuple(f[2:6])], *map(_text, f[2:10]))


def _location(f: list[str]) -> Row:
    position = _position(f[6], f[7])
    return (TIPLOCS[f[2]], _text(f[3]), *position, _text(f[8]), _text(f[10]), _text(f[11]) == "Y")


def _network_link(f: list[str]) -> Row:
    key = (TIPLOCS[f[2]], TIPLOCS[f[3]], LINES[f[4]])
    return (*key, DATES[f[6]], DATES[f[7]], _text(f[8]), _text(f[9]), _number(f[10], "distance"))


def timing_link(f: list[str]) -> Row:
    return (
        TIPLOCS[f[2]],
        TIPLOCS[f[3]],
        LINES[f[4]],
        LABELS[f[5], f[6], f[7], f[8]],
        SPEEDS[f[9]],
        SPEEDS[f[10]],
        STARTS[f[11]],
        DATES[f[12]],
        SECONDS[f[13]],
    )


def _timing_link_key(f: list[str]) -> Row:
    return timing_link([*f[:12], "", "+00'00"])[:7]


@dataclass(frozen=True, slots=True)
class Record:
    columns: tuple[str, ...]  # of the catalogue's table, key first
    parse: Callable[[list[str]], Row]
    parse_key: Callable[[list[str]], Row]  # a deletion need give no more than this
    key_fields: int  # counting the type and the action
    least_fields: int  # an editor may have trimmed the blank ones after these
    most_rows: int  # in one extract: ten times the national number, or more


RECORDS = {
    "TLD": Record(
        (
            *("label", "traction", "trailing_load", "speed", "gauge"),
            *("description", "power", "load", "limiting_speed"),
        ),
        _timing_load,
        lambda f: (LABELS[tuple(f[2:6])],),
        key_fields=3,
        least_fields=8,
        most_rows=10_000,
    ),
    "LOC": Record(
        ("tiploc", "name", "easting", "northing", "timing_point_type", "stanox", "off_network"),
        _location,
        lambda f: (TIPLOCS[f[2]],),
        key_fields=3,
        least_fields=12,
        most_rows=150_000,
    ),
    "NWK": Record(
        (
            *("origin", "destination", "line", "start", "end"),
            *("initial_direction", "final_direction", "metres"),
        ),
        _network_link,
        lambda f: (TIPLOCS[f[2]], TIPLOCS[f[3]], LINES[f[4]]),
        key_fields=4,
        least_fields=18,
        most_rows=500_000,
    ),
    "TLK": Record(
        (
            *("origin", "destination", "line", "timing_load", "entry", "exit"),
            *("start", "end", "seconds"),
        ),
        timing_link,
        _timing_link_key,
        key_fields=12,
        least_fields=14,
        most_rows=12_000_000,
    ),
}
UNUSED_RECORDS = ("REF", "PLT")  # counted against the trailer, but nothing here needs them
