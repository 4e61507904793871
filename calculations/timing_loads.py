"""The short forms of freight timing loads, and the timing reference matrix (Appendix G)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

MATRIX_CLASSES = ("37", "47", "56", "58", "59")
# The most tonnes that each of those classes may haul, by timing reference.
MATRIX = {
    40: (305, 535, 715, 650, 700),
    55: (430, 740, 975, 895, 955),
    70: (560, 940, 1235, 1135, 1210),
    85: (685, 1145, 1495, 1375, 1470),
    100: (815, 1350, 1760, 1620, 1725),
    115: (940, 1550, 2020, 1860, 1980),
    130: (1065, 1755, 2280, 2100, 2240),
    145: (1195, 1960, 2540, 2345, 2495),
    160: (1320, 2160, 2800, 2585, 2750),
    175: (1450, 2365, 3065, 2825, 3005),
    190: (1575, 2570, 3325, 3070, 3265),
    200: (1660, 2705, 3500, 3230, 3435),
}

# Eight characters leave no room for the R of a three-figure reference: 45-T100.
_SHORT_FORM = re.compile(
    r"(?P<speed>[0-9]{2,3})(?P<restriction>[-HCB]?)"
    r"(?:TR?(?P<reference>[0-9]{2,3})|(?P<loco>[0-9]{2})(?P<heads>[SD])(?P<hundreds>[0-9]{2}))"
)
_DESCRIBED_REFERENCE = re.compile(r"timing ref\w* ([0-9]{1,3})\b", re.IGNORECASE)
_GAUGES = {"CON": "C"}


class Load(NamedTuple):
    """As BPLAN describes it."""

    label: str
    traction: str
    trailing_load: str
    speed: str
    gauge: str
    description: str


@dataclass(frozen=True, slots=True)
class ShortForm:
    speed: int
    restriction: str  # H for heavy axle weight, C for containers, B for both, or blank
    reference: int | None = None  # in place of the three below
    locomotive: str = ""
    double_headed: bool = False
    tonnes: int = 0

    @property
    def band(self) -> range:
        """Class 60 names the top of a 200 t band; the others drop the last two figures."""
        if self.locomotive == "60":
            return range(self.tonnes - 199, self.tonnes + 1)
        return range(self.tonnes, self.tonnes + 100)


def parse_short_form(text: str) -> ShortForm | None:
    """60H66S24 or 45-TR70. None if the text is not a short form."""
    match = _SHORT_FORM.fullmatch("".join(text.upper().replace("–", "-").split()))
    if not match:
        return None
    speed, restriction = int(match["speed"]), match["restriction"].strip("-")
    if match["reference"]:
        return ShortForm(speed, restriction, reference=int(match["reference"]))
    tonnes = int(match["hundreds"]) * 100
    return ShortForm(speed, restriction, None, match["loco"], match["heads"] == "D", tonnes)


def reference_tonnes(reference: int, locomotive: str) -> int | None:
    """The most that a class may haul at a timing reference. Class 66 uses class 56's figures."""
    locomotive = "56" if locomotive == "66" else locomotive
    if reference not in MATRIX or locomotive not in MATRIX_CLASSES:
        return None
    return MATRIX[reference][MATRIX_CLASSES.index(locomotive)]


def fitting_labels(form: ShortForm, loads: Iterable[Load]) -> list[str]:
    """The loads that a short form can mean. There may be none, or several."""
    alike = [
        load
        for load in loads
        if load.speed.lstrip("0") == str(form.speed)
        and _GAUGES.get(load.gauge, load.gauge) == form.restriction
        and load.trailing_load.isdecimal()
    ]
    if form.reference is not None:
        return [load.label for load in _at_reference(form.reference, alike)]
    traction = f"2X{form.locomotive}" if form.double_headed else form.locomotive
    in_band = [
        load
        for load in alike
        if load.traction.upper() == traction and int(load.trailing_load) in form.band
    ]
    exact = [load for load in in_band if int(load.trailing_load) == form.tonnes]
    return [load.label for load in exact or in_band]


def _at_reference(reference: int, loads: list[Load]) -> list[Load]:
    # BPLAN files a reference under a notional locomotive, such as H56, and that class's tonnes.
    by_matrix = [
        load
        for load in loads
        if load.traction.startswith("H")
        and int(load.trailing_load) == reference_tonnes(reference, load.traction[1:])
    ]
    # It also has references that the matrix lacks, which only their descriptions give.
    return by_matrix or [
        load
        for load in loads
        if (match := _DESCRIBED_REFERENCE.search(load.description)) and int(match[1]) == reference
    ]
