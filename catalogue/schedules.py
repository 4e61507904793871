"""A train's schedule as plain data. TOVRs store it, so a new field needs a default."""

from dataclasses import dataclass
from datetime import date

from calculations.srts import SrtKey

MOST_POINTS = 2000
ALLOWANCES = ("engineering", "pathing", "performance", "adjustment")


@dataclass(frozen=True, slots=True)
class Traction:
    """What CIF says of a train's timing load. It often fits several."""

    power: str = ""
    load: str = ""
    speed: str = ""


@dataclass(frozen=True, slots=True)
class TimingPoint:
    """Times are seconds after midnight, as on the clock. Allowances are for the leg leaving."""

    tiploc: str
    arrive: int | None = None
    depart: int | None = None
    passing: int | None = None
    line: str = ""
    platform: str = ""
    activities: tuple[str, ...] = ()
    engineering: int = 0
    pathing: int = 0
    performance: int = 0
    adjustment: int = 0
    public_arrive: int | None = None
    public_depart: int | None = None
    # A change en route, which holds from this point on.
    traction: Traction | None = None
    timing_load: str = ""

    @property
    def allowances(self) -> int:
        return self.engineering + self.pathing + self.performance + self.adjustment


@dataclass(frozen=True, slots=True)
class Schedule:
    start: date
    end: date
    days: str  # seven 0s and 1s, Monday first
    points: tuple[TimingPoint, ...]
    timing_load: str = ""  # a label; blank until someone chooses
    traction: Traction | None = None
    uid: str = ""
    identity: str = ""
    status: str = ""
    category: str = ""
    service_code: str = ""
    characteristics: str = ""
    seating: str = ""
    bank_holiday: str = ""
    stp: str = ""
    operator: str = ""

    @property
    def needs_srts(self) -> bool:
        """Buses and ships do not."""
        return self.status not in ("B", "5", "S", "4")


@dataclass(frozen=True, slots=True)
class Leg:
    key: SrtKey  # its timing load is blank while the status is choose_timing_load
    net_seconds: int
    status: str  # ok, missing_srt, no_link or choose_timing_load
    srt_seconds: int | None = None
    first_uncovered: date | None = None  # the first running date with no SRT
    lines: tuple[str, ...] = ()  # those that exist between the two points

    @property
    def is_too_fast(self) -> bool:
        return self.srt_seconds is not None and self.net_seconds < self.srt_seconds
