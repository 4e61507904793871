"""Schedules from CIF's 80-column records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from calculations.problems import ReadError, quote
from catalogue.readers import schedule_fields as fields
from catalogue.readers.schedule_fields import allowance, public_time, working_time
from catalogue.schedules import Schedule, TimingPoint, Traction

_WIDTH = 80
_SURROUNDING = {"HD", "TI", "TA", "TD", "AA", "ZZ"}
_NOTES = {"TN", "LN", "/!"}
_PARTS = {"BX", "LO", "LI", "CR", "LT"}
_OPEN_ENDED = "999999"


@dataclass
class _Train:
    """A schedule whose LT record is still to come."""

    schedule: Schedule
    line_number: int
    traction: Traction | None
    change: Traction | None = None
    points: list[TimingPoint] = field(default_factory=list)

    def add(self, kind: str, record: str) -> None:
        if kind in ("BX", "LO") and self.points:
            raise ReadError(f"This {kind} record comes after the train's origin.")
        if kind not in ("BX", "LO") and not self.points:
            raise ReadError(f"This {kind} record comes before the train's origin (LO).")
        if kind == "BX":
            self.schedule = replace(self.schedule, operator=record[11:13].strip())
        elif kind == "CR":
            # Most changes en route are only of identity or service code.
            traction = fields.traction(record[30:33], record[33:37], record[37:40])
            self.change = traction if traction != self.traction else None
        else:
            point = _POINTS[kind](record)
            if self.change:
                point = replace(point, traction=self.change)
                self.traction, self.change = self.change, None
            fields.check_point(point, kind, len(self.points))
            self.points.append(point)

    def unfinished(self) -> str:
        return (
            f"Train {self.schedule.uid}, which starts on line {self.line_number}, "
            "stops before its destination (LT)."
        )


def read_cif(lines: Iterable[tuple[int, str]]) -> Iterator[Schedule]:
    """The schedules that have locations, from numbered lines that are not blank."""
    train: _Train | None = None
    withdrawn = False
    number = 0
    for number, line in lines:
        kind = line[:2]
        try:
            if kind in _PARTS:
                if train:
                    train.add(kind, _padded(line))
                    if kind == "LT":
                        yield replace(train.schedule, points=tuple(train.points))
                        train = None
                elif not withdrawn:
                    raise ReadError(f"This {kind} record has no schedule (BS) above it.")
            elif kind == "BS" or kind in _SURROUNDING:
                if train:
                    raise ReadError(train.unfinished())
                train = _start(_padded(line), number) if kind == "BS" else None
                withdrawn = kind == "BS" and not train
            elif kind not in _NOTES:
                raise ReadError(f"{quote(line)} is not a CIF record.")
            if withdrawn and kind in _PARTS and kind != "BX":
                raise ReadError(f"This {kind} record follows a cancellation or a deletion.")
        except ReadError as error:
            raise ReadError(str(error), f"Line {number}") from None
    if train:
        raise ReadError(f"The file is cut short. {train.unfinished()}", f"Line {number}")


def _padded(line: str) -> str:
    if len(line) > _WIDTH:
        raise ReadError(f"This record has {len(line)} columns, and CIF has {_WIDTH}.")
    # Editors and email turn runs of spaces into no-break spaces.
    line = line.replace("\xa0", " ")
    if not line.isprintable():
        raise ReadError("This record holds a tab or a control character, so its columns are lost.")
    return line.ljust(_WIDTH)


def _start(record: str, number: int) -> _Train | None:
    """None for a deletion or a cancellation, which stands alone."""
    action, uid, stp = record[2], record[3:9].strip(), record[79].strip()
    if action not in "NRD":
        raise ReadError(f"Column 3 should be N, R or D, not {quote(action)}.")
    start = _date(record[9:15])
    if action == "D" or stp == "C":
        return None
    end = date(2099, 12, 31) if record[15:21] == _OPEN_ENDED else _date(record[15:21])
    fields.check_running(start, end, record[21:28])
    schedule = Schedule(
        start=start,
        end=end,
        days=record[21:28],
        points=(),
        traction=fields.traction(record[50:53], record[53:57], record[57:60]),
        uid=uid,
        bank_holiday=record[28].strip(),
        status=record[29].strip(),
        category=record[30:32].strip(),
        identity=record[32:36].strip(),
        service_code=record[41:49].strip(),
        characteristics=record[60:66].strip(),
        seating=record[66].strip(),
        stp=stp,
    )
    return _Train(schedule, number, schedule.traction)


def _date(text: str) -> date:
    try:
        if text.isdigit():
            return date(2000 + int(text[:2]), int(text[2:4]), int(text[4:]))
    except ValueError:
        pass
    raise ReadError(f"{quote(text)} is not a date as yymmdd.")


def _activities(text: str) -> tuple[str, ...]:
    return tuple(code for i in range(0, len(text.rstrip()), 2) if (code := text[i : i + 2].strip()))


def _origin(record: str) -> TimingPoint:
    return TimingPoint(
        tiploc=record[2:9].strip(),
        depart=working_time(record[10:15]),
        public_depart=public_time(record[15:19]),
        platform=record[19:22].strip(),
        line=record[22:25].strip(),
        engineering=allowance(record[25:27]),
        pathing=allowance(record[27:29]),
        activities=_activities(record[29:41]),
        performance=allowance(record[41:43]),
    )


def _intermediate(record: str) -> TimingPoint:
    return TimingPoint(
        tiploc=record[2:9].strip(),
        arrive=working_time(record[10:15]),
        depart=working_time(record[15:20]),
        passing=working_time(record[20:25]),
        public_arrive=public_time(record[25:29]),
        public_depart=public_time(record[29:33]),
        platform=record[33:36].strip(),
        line=record[36:39].strip(),
        activities=_activities(record[42:54]),
        engineering=allowance(record[54:56]),
        pathing=allowance(record[56:58]),
        performance=allowance(record[58:60]),
    )


def _destination(record: str) -> TimingPoint:
    return TimingPoint(
        tiploc=record[2:9].strip(),
        arrive=working_time(record[10:15]),
        public_arrive=public_time(record[15:19]),
        platform=record[19:22].strip(),
        activities=_activities(record[25:37]),
    )


_POINTS = {"LO": _origin, "LI": _intermediate, "LT": _destination}
