"""Station dwells, rounded cumulatively along a section (§1.8)."""

from collections.abc import Sequence
from dataclasses import dataclass

from calculations.display import clock, listed, signed
from calculations.rounding import HALF_MINUTE, round_up
from calculations.working import InputError, Step

STANDARD = 30
TOLERANCE = 15
THREE_QUARTERS = 45  # the one dwell that need not be a half minute, §1.8.14


@dataclass(frozen=True, slots=True)
class Dwell:
    station: str
    measured: int  # the mean, to the second
    current: int = STANDARD


@dataclass(frozen=True, slots=True)
class SectionSrt:
    name: str
    technical: int
    planned: int
    offsets: str = ""  # what it is already relied on for, if anything


@dataclass(frozen=True, slots=True)
class Reviewed:
    dwell: Dwell
    excess: int  # measured less current, since the count last reset
    proposed: int


@dataclass(frozen=True, slots=True)
class Dependency:
    """Dwells that stay short because these SRTs are long, for the route's rules (§1.8.13)."""

    stations: tuple[str, ...]
    srts: tuple[str, ...]
    deficit: int
    surplus: int

    def __str__(self) -> str:
        return (
            f"The dwell deficit of {self.deficit} s at {listed(self.stations)} depends on "
            f"{self.surplus} s of net surplus from {listed(self.srts)}. Record this in the "
            "route's rules (§1.8.13): that surplus can offset nothing else (§1.8.12)."
        )


@dataclass(frozen=True, slots=True)
class DwellReview:
    stations: tuple[Reviewed, ...]
    dependency: Dependency | None
    working: tuple[Step, ...]
    warnings: tuple[str, ...]


def review_dwells(dwells: Sequence[Dwell], srts: Sequence[SectionSrt] = ()) -> DwellReview:
    """Stations in running order. Give the section's `srts` only to offset against them."""
    _check(dwells, srts)
    working: list[Step] = []
    keeps_45 = _keeps_45(dwells, working)
    surplus, spare = _surplus(srts, working)
    reviewed: list[Reviewed] = []
    dependency = None
    excess, short = 0, []
    for dwell in dwells:
        proposed, paragraph = dwell.current, "§1.8.7"
        detail = f"Measured {dwell.measured} s against {dwell.current} s"
        if dwell.current == THREE_QUARTERS and not keeps_45:
            proposed, paragraph = round_up(THREE_QUARTERS), "§1.8.14"
            detail += f", which becomes {proposed} s"
        own = dwell.measured - proposed
        excess += own
        short += [dwell.station] * (own > 0)
        detail += f". Running excess {signed(excess)}"
        deficit = max(excess, own)
        if deficit >= TOLERANCE and dependency is None and deficit <= surplus:
            stations = short if excess >= TOLERANCE else [dwell.station]
            dependency = Dependency(tuple(stations), spare, deficit, surplus)
            detail += f". The SRTs' surplus covers {deficit} s, and is now spent"
            paragraph = "§1.8.11"
        elif deficit >= TOLERANCE:
            proposed = round_up(dwell.measured)
            paragraph = "§1.8.8" if excess >= TOLERANCE else "§1.8.9"
            why = "That is" if excess >= TOLERANCE else "By itself it is over by"
            detail += f". {why} {TOLERANCE} s or more, so the dwell rises and the count resets"
        reviewed.append(Reviewed(dwell, excess, proposed))
        working.append(Step(dwell.station, detail, f"{proposed} s", paragraph))
        if deficit >= TOLERANCE:
            excess, short = 0, []
    return DwellReview(tuple(reviewed), dependency, tuple(working), _warnings(reviewed, dependency))


def _check(dwells: Sequence[Dwell], srts: Sequence[SectionSrt]) -> None:
    if not dwells:
        raise InputError("dwells", "Enter at least one station.")
    for dwell in dwells:
        if not (0 <= dwell.measured < 24 * 3600 and dwell.current >= 0):
            raise InputError("dwells", f"{dwell.station}: a dwell is from 0 s to under a day.")
        if dwell.current % HALF_MINUTE and dwell.current != THREE_QUARTERS:
            message = f"{dwell.station}: a planned dwell is in half minutes, or 45 s (§1.8.14)."
            raise InputError("dwells", message)
    seen = set()
    for srt in srts:
        if not (srt.technical > 0 and srt.planned >= 0) or srt.planned % HALF_MINUTE:
            message = f"{srt.name} needs a technical time, and a planned one in half minutes."
            raise InputError("srts", message)
        if srt.name.casefold() in seen:
            raise InputError("srts", f"{srt.name} is listed twice, and may count once (§1.8.12).")
        seen.add(srt.name.casefold())


def _keeps_45(dwells: Sequence[Dwell], working: list[Step]) -> bool:
    measured, current = sum(d.measured for d in dwells), sum(d.current for d in dwells)
    if any(dwell.current == THREE_QUARTERS for dwell in dwells):
        detail = f"The section measures {measured} s against {current} s planned"
        result = "May stay" if measured <= current else "Must rise"
        working.append(Step("Dwells of 45 s", detail, result, "§1.8.14"))
    return measured <= current


def _surplus(srts: Sequence[SectionSrt], working: list[Step]) -> tuple[int, tuple[str, ...]]:
    """The section's net surplus that is still free, and the SRTs that hold it."""
    if not srts:
        return 0, ()
    planned, technical = sum(s.planned for s in srts), sum(s.technical for s in srts)
    surplus = planned - technical
    detail = f"Planned {clock(planned)}, technical {clock(technical)}"
    working.append(Step("SRT surplus", detail, signed(surplus), "§1.8.11"))
    spare = []
    for srt in srts:
        if srt.planned > srt.technical and srt.offsets:
            surplus -= srt.planned - srt.technical
            detail = f"Its {srt.planned - srt.technical} s already offsets {srt.offsets}"
            working.append(Step(f"Without {srt.name}", detail, signed(surplus), "§1.8.12"))
        elif srt.planned > srt.technical:
            spare.append(srt.name)
    return surplus, tuple(spare)


def _warnings(reviewed: Sequence[Reviewed], dependency: Dependency | None) -> tuple[str, ...]:
    warnings = [str(dependency)] if dependency else []
    short = sum(each.dwell.measured - each.proposed for each in reviewed)
    short -= dependency.deficit if dependency else 0
    if short > 0:
        warnings.append(
            f"The proposed dwells total {short} s less than those measured. No further rise is "
            "triggered, but §1.8.7 asks that a section's dwells meet the measured total."
        )
    return tuple(warnings)
