"""What an SRT is for, and a value proposed for it."""

from dataclasses import dataclass

STOP = "stop"
PASS = "pass"
LINK_TYPES = ((STOP, STOP), (STOP, PASS), (PASS, STOP), (PASS, PASS))  # entry and exit, §1.4.6

NATIONAL = "national"  # cumulative, §1.4.11
ROUTE = "route"  # Kent 5.1.2


@dataclass(frozen=True, order=True, slots=True)
class SrtKey:
    """Two TIPLOCs, a running line (blank is a real one), a load's label and a link type."""

    origin: str
    destination: str
    line: str
    timing_load: str
    entry: str
    exit: str

    def __str__(self) -> str:
        line = f" ({self.line})" if self.line else ""
        return (
            f"{self.origin} to {self.destination}{line}, {self.timing_load}, "
            f"{self.entry} to {self.exit}"
        )


@dataclass(frozen=True, slots=True)
class ProposedSrt:
    """Times are whole seconds. `seconds` is the planning value, or None while it is blank."""

    key: SrtKey
    seconds: int | None
    technical: int | None = None
    adjustment: int = 0  # an allowance that all trains need, §1.4.4
    uplift_percent: float = 0  # §1.4.5
    override_reason: str = ""  # for departing from the rounding, §1.4.10
    observed: tuple[int, ...] = ()
    note: str = ""
