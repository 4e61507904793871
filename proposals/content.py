"""What people write in a TOVR or a proposal, as plain data.

Drafts and submitted versions store these as JSON, so a new field needs a default.
"""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, TypeVar

from django.db import models
from pydantic import TypeAdapter

from calculations.srts import NATIONAL, ROUTE, ProposedSrt, SrtKey
from catalogue.schedules import Schedule
from proposals.value_kinds import ValueKind

T = TypeVar("T")


class TovrKind(models.TextChoices):
    ADD = "add", "Add trains"
    AMEND = "amend", "Amend trains"
    REMOVE = "remove", "Remove trains"


class Term(models.TextChoices):
    WTT = "wtt", "Permanent (WTT)"
    STP = "stp", "Short-term (STP)"


class Urgency(models.TextChoices):
    STANDARD = "standard", "Standard"
    EXPEDITED = "expedited", "Expedited"
    A4C = "a4c", "A4C (short notice)"


class Method(models.TextChoices):
    ACTUAL_TIMING = "actual_timing", "Actual timing"
    OTMR = "otmr", "OTMR"
    SYSTEM_ACTUALS = "system_actuals", "System actuals"
    SIMULATION = "simulation", "Simulation"
    TRATIM = "tratim", "TRATIM"
    OTHER = "other", "Other"


ROUNDING_METHODS = {NATIONAL: "Cumulative (§1.4.11)", ROUTE: "Route method (Kent 5.1.2)"}


@dataclass(frozen=True, slots=True)
class Association:
    """Appendix E7."""

    kind: str
    train: str
    location: str
    dates: str = ""
    operator: str = ""


@dataclass(frozen=True, slots=True)
class Formation:
    """Appendix E8, for one section of the journey."""

    start: str = ""
    end: str = ""
    dates: str = ""
    traction_class: str = ""
    length_metres: int | None = None
    max_speed_mph: int | None = None
    trailing_tonnes: int | None = None
    route_availability: str = ""
    axle_load_or_gauge: str = ""
    rt3973: str = ""


@dataclass(frozen=True, slots=True)
class Train:
    """A schedule, and the Appendix E data that a schedule does not hold."""

    schedule: Schedule
    headcode: str = ""
    uic: str = ""
    driver_only: bool = False
    branding: str = ""
    catering: str = ""
    reservations: str = ""
    sleepers: str = ""
    associations: tuple[Association, ...] = ()
    formations: tuple[Formation, ...] = ()


@dataclass(frozen=True, slots=True)
class TovrContent:
    kind: TovrKind = TovrKind.ADD
    term: Term = Term.STP
    urgency: Urgency = Urgency.STANDARD
    run_date: date | None = None  # an expedited TOVR must state it, §1.12.3
    operator_reference: str = ""
    notes: str = ""
    trains: tuple[Train, ...] = ()


@dataclass(frozen=True, slots=True)
class Value:
    """One proposed value. An SRT is named by `key`; any other kind by place and `applies_to`."""

    kind: ValueKind = ValueKind.SRT
    key: SrtKey | None = None
    place: str = ""  # a TIPLOC
    to_place: str = ""
    applies_to: str = ""  # such as "Up Fast, following a non-stop train"
    current: int | None = None
    seconds: int | None = None
    technical: int | None = None
    adjustment: int = 0
    uplift_percent: float = 0
    override_reason: str = ""
    observed: tuple[int, ...] = ()
    note: str = ""
    working: str = ""  # a calculator's inputs and steps, as text
    cumulative_dwell: bool = False  # §1.8.7
    restrictive_aspect: bool = False  # §1.2.11
    restrictive_allowance: int | None = None  # §1.2.10

    @classmethod
    def from_srt(cls, srt: ProposedSrt) -> "Value":
        return cls(**{name: getattr(srt, name) for name in ProposedSrt.__dataclass_fields__})

    def as_srt(self) -> ProposedSrt:
        return ProposedSrt(**{n: getattr(self, n) for n in ProposedSrt.__dataclass_fields__})

    @property
    def places(self) -> tuple[str, str]:
        return (self.key.origin, self.key.destination) if self.key else (self.place, self.to_place)

    @property
    def subject(self) -> str:
        """Names the rule. Two values with one subject are values for the same thing."""
        if self.key:
            return f"SRT {self.key}"
        where = " to ".join(filter(None, self.places))
        parts = [f"{self.kind.label} at {where}", " ".join(self.applies_to.split())]
        if self.restrictive_aspect:
            parts.append("restrictive aspect rule")
        return ", ".join(filter(None, parts))


@dataclass(frozen=True, slots=True)
class ProposalContent:
    """The contents that §1.3 asks for."""

    reason: str = ""
    planned_date: date | None = None  # for a change, the day it takes effect
    assumptions: str = ""  # and source data
    method: Method | None = None
    rounding: str = NATIONAL
    values: tuple[Value, ...] = ()
    tried_first: str = ""  # before an increase, §1.2.2
    impact_assessed: bool | None = None  # §1.2.3
    impact_note: str = ""


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def to_json(data: object) -> Any:
    kind: Any = type(data)
    return _adapter(kind).dump_python(data, mode="json", warnings=False)


def from_json(kind: type[T], stored: Any) -> T:
    return _adapter(kind).validate_python(stored)  # type: ignore[arg-type]
