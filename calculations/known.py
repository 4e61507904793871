"""The part of a catalogue that the checks and suggestions look at, as plain data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from calculations.srts import LINK_TYPES, SrtKey

Link = tuple[str, str, str]  # origin, destination, line
Move = tuple[str, str, str, str, str]  # a link, entry and exit: an SRT's key without its load
Srts = dict[Move, dict[str, int]]  # seconds, by the load's label
SrtRow = tuple[str, str, str, str, str, str, int]  # an SrtKey's six fields, then seconds

# BPLAN fills unknown lengths with 0, a few metres, or 99999.
RELIABLE_METRES = range(11, 99_999)
MPH = 0.44704  # metres a second


class Load(NamedTuple):
    """A timing load. `tonnes` is the trailing load, which a multiple unit lacks."""

    traction: str
    tonnes: int | None = None
    mph: int | None = None
    power: str = ""
    variant: str = ""  # the RA/gauge field: H for heavy axle, C for containers

    @classmethod
    def from_bplan(
        cls, traction: str, tonnes: str, speed: str, gauge: str, power: str, limiting_speed: str
    ) -> "Load":
        return cls(traction, _whole(tonnes), _whole(speed) or _whole(limiting_speed), power, gauge)


def _whole(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) <= 4 else None


@dataclass(frozen=True, slots=True)
class Known:
    """`loads` is by label. `links` gives each link's length in metres, if it has one."""

    loads: Mapping[str, Load]
    links: Mapping[Link, int | None]
    srts: Srts

    def metres(self, link: Link) -> int | None:
        """The link's length, unless it is one of BPLAN's placeholders."""
        metres = self.links.get(link)
        return metres if metres and metres in RELIABLE_METRES else None

    def seconds(self, key: SrtKey) -> int | None:
        return self.srts.get(move_of(key), {}).get(key.timing_load)


def link_of(key: SrtKey) -> Link:
    return key.origin, key.destination, key.line


def move_of(key: SrtKey) -> Move:
    return key.origin, key.destination, key.line, key.entry, key.exit


def by_move(rows: Iterable[SrtRow]) -> Srts:
    """An SRT that enters or leaves at a stated speed is like no other, and is left out."""
    srts: Srts = {}
    for origin, destination, line, load, entry, exit, seconds in rows:
        if (entry, exit) in LINK_TYPES:
            srts.setdefault((origin, destination, line, entry, exit), {})[load] = seconds
    return srts
