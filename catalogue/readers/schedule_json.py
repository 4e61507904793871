"""Schedules from the JSON schedule feed."""

import json
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain
from typing import Any

from calculations.decoding import MEGABYTE
from calculations.problems import ReadError, quote
from catalogue.readers import schedule_fields as fields
from catalogue.readers.files import LONGEST_LINE
from catalogue.schedules import Schedule, TimingPoint

_SCHEDULE = "JsonScheduleV1"
_KINDS = {_SCHEDULE, "JsonTimetableV1", "TiplocV1", "JsonAssociationV1", "EOF"}


def read_json(lines: Iterable[tuple[int, str]]) -> Iterator[Schedule]:
    """The schedules that have locations, from numbered lines that are not blank."""
    for number, record in _records(iter(lines)):
        try:
            if not isinstance(record, dict) or not _KINDS & record.keys():
                raise ReadError("This is JSON, but not a record of the schedule feed.")
            if _SCHEDULE in record and (schedule := _schedule(_object(record, _SCHEDULE))):
                yield schedule
        except ReadError as error:
            raise ReadError(str(error), f"Line {number}") from None


def _records(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, Any]]:
    """One a line as the feed has them, or spread over lines as an editor leaves them."""
    for number, line in lines:
        if line in ("{", "["):
            line = _gather(number, line, lines)
        try:
            value = json.loads(line)
        except (ValueError, RecursionError) as error:
            at = number + getattr(error, "lineno", 1) - 1
            raise ReadError("The JSON is cut short or damaged.", f"Line {at}") from None
        for record in value if isinstance(value, list) else [value]:
            yield number, record


def _gather(first_number: int, first: str, lines: Iterator[tuple[int, str]]) -> str:
    parts, size, depth, previous = [], 0, 0, first_number
    for number, line in chain([(first_number, first)], lines):
        parts.append("\n" * (number - previous) + line)
        size, previous = size + len(parts[-1]), number
        if size > LONGEST_LINE:
            raise ReadError(
                f"This JSON value is over {LONGEST_LINE // MEGABYTE} MB. "
                "Use the feed as it comes, with one record a line.",
                f"Line {first_number}",
            )
        # A string cannot span lines, so a bracket at either end of one is structure.
        depth += line.endswith(("{", "[")) - line.startswith(("}", "]"))
        if depth == 0:
            break
    return "".join(parts)


def _schedule(record: dict[str, Any]) -> Schedule | None:
    stp = _text(record, "CIF_stp_indicator", 1)
    if _text(record, "transaction_type", 10).lower() == "delete" or stp == "C":
        return None
    segment = _object(record, "schedule_segment")
    locations = segment.get("schedule_location")
    if not isinstance(locations, list) or len(locations) < 2:
        raise ReadError("The schedule needs an origin and a destination in schedule_location.")
    start, end = _date(record, "schedule_start_date"), _date(record, "schedule_end_date")
    days = _text(record, "schedule_days_runs", 7)
    fields.check_running(start, end, days)
    kinds = ["LO", *["LI"] * (len(locations) - 2), "LT"]
    return Schedule(
        start=start,
        end=end,
        days=days,
        points=tuple(map(_point, locations, kinds, range(len(kinds)))),
        traction=fields.traction(
            _text(segment, "CIF_power_type", 3),
            _text(segment, "CIF_timing_load", 4),
            _text(segment, "CIF_speed", 3),
        ),
        uid=_text(record, "CIF_train_uid", 6),
        identity=_text(segment, "signalling_id", 4),
        status=_text(record, "train_status", 1),
        category=_text(segment, "CIF_train_category", 2),
        service_code=_text(segment, "CIF_train_service_code", 8),
        characteristics=_text(segment, "CIF_operating_characteristics", 6),
        seating=_text(segment, "CIF_train_class", 1),
        bank_holiday=_text(record, "CIF_bank_holiday_running", 1),
        stp=stp,
        operator=_text(record, "atoc_code", 2),
    )


def _point(location: Any, kind: str, position: int) -> TimingPoint:
    if not isinstance(location, dict):
        raise ReadError(f"Location {position + 1} should be an object.")
    point = TimingPoint(
        tiploc=_text(location, "tiploc_code", 7),
        arrive=fields.working_time(_text(location, "arrival", 5)),
        depart=fields.working_time(_text(location, "departure", 5)),
        passing=fields.working_time(_text(location, "pass", 5)),
        public_arrive=fields.public_time(_text(location, "public_arrival", 5)),
        public_depart=fields.public_time(_text(location, "public_departure", 5)),
        line=_text(location, "line", 3),
        platform=_text(location, "platform", 3),
        engineering=fields.allowance(_text(location, "engineering_allowance", 3)),
        pathing=fields.allowance(_text(location, "pathing_allowance", 3)),
        performance=fields.allowance(_text(location, "performance_allowance", 3)),
    )
    fields.check_point(point, kind, position)
    return point


def _object(record: dict[str, Any], name: str) -> dict[str, Any]:
    value = record.get(name)
    if not isinstance(value, dict):
        raise ReadError(f"{name} should be an object.")
    return value


def _text(record: dict[str, Any], name: str, width: int) -> str:
    """Held to CIF's width, so that both formats fit the same columns."""
    value = record.get(name)
    if value is None:
        return ""
    text = str(value).strip() if type(value) in (str, int) else None
    if text is None or len(text) > width or not text.isprintable():
        raise ReadError(f"{name} should be text of up to {width} characters.")
    return text


def _date(record: dict[str, Any], name: str) -> date:
    text = _text(record, name, 30)
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise ReadError(f"{name} should be a date like 2024-05-18, not {quote(text)}.") from None
