"""The part of a catalogue that the checks and suggestions look at, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calculations.report import KnownSrt
from calculations.srts import SrtKey

Link = tuple[str, str, str]  # origin, destination, line
# An SrtKey's six fields, then seconds. A check reads thousands, so they are bare tuples.
SrtRow = tuple[str, str, str, str, str, str, int]

# BPLAN fills unknown lengths with 0, a few metres, or 99999.
RELIABLE_METRES = range(11, 99_999)
MPH = 0.44704  # metres a second


@dataclass(frozen=True, slots=True)
class Load:
    """A timing load. `tonnes` is the trailing load, which a multiple unit lacks."""

    traction: str
    tonnes: int | None = None
    mph: int | None = None
    power: str = ""
    variant: str = ""  # the RA/gauge field: H for heavy axle, C for containers


@dataclass(frozen=True, slots=True)
class Known:
    """`loads` is by label. `links` gives each link's length in metres, if it has one."""

    loads: Mapping[str, Load]
    links: Mapping[Link, int | None]
    srts: Sequence[SrtRow]

    def metres(self, link: Link) -> int | None:
        """The link's length, unless it is one of BPLAN's placeholders."""
        metres = self.links.get(link)
        return metres if metres and metres in RELIABLE_METRES else None


def link_of(key: SrtKey) -> Link:
    return key.origin, key.destination, key.line


def key_fields(key: SrtKey) -> tuple[str, str, str, str, str, str]:
    return key.origin, key.destination, key.line, key.timing_load, key.entry, key.exit


def known_srt(row: SrtRow) -> KnownSrt:
    return KnownSrt(SrtKey(*row[:6]), row[6])
