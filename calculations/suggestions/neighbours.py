"""For each wanted SRT, the most similar ones between the same two timing points."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.known import Known, Load
from calculations.srts import STOP

Array = NDArray[Any]

NEAREST = 10
PLENTY = 30  # with this many SRTs one way, those the other way are not needed
PAIRS_AT_ONCE = 200_000
UNKNOWN_MPH = 75
MULTIPLE_UNITS = ("DMU", "EMU", "DEM", "EML", "HST")


class Hide(IntEnum):
    """What the fit hides besides an SRT itself, so that it also learns thinly covered links."""

    NOTHING = 0
    LOAD = 1
    CLOSE = 2
    LINK = 3


@dataclass(frozen=True, slots=True)
class Columns:
    """SRT keys as numbers. A place is two timing points, in either direction, on any line."""

    place: Array
    origin: Array
    line: Array
    load: Array
    starts: Array
    stops: Array
    metres: Array  # 0 where unreliable

    def take(self, rows: Array) -> "Columns":
        return Columns(*(getattr(self, name)[rows] for name in self.__slots__))


@dataclass(frozen=True, slots=True)
class Pairs:
    """Each wanted SRT with its neighbours, nearest first, as positions in the two tables."""

    wanted: Array
    neighbour: Array
    distance: Array


class Table:
    """A catalogue's SRTs in columns, ready to be compared."""

    def __init__(self, known: Known, wanted: Sequence[Sequence[Any]] = ()) -> None:
        self._known = known
        self._words: defaultdict[object, int] = defaultdict(count().__next__)
        self._loads: defaultdict[str, int] = defaultdict(count().__next__)
        self.srts = self._columns(known.srts)
        self.wanted = self._columns(wanted)
        self.seconds = np.array([row[6] for row in known.srts], float)
        self.labels = list(self._loads)
        loads = [known.loads.get(label) or Load(label) for label in self.labels]
        self.traction = np.array([self._words[load.traction] for load in loads], int)
        self.mph = np.array([load.mph or UNKNOWN_MPH for load in loads], float)
        self.kilotonnes = np.array([(load.tonnes or 0) / 1000 for load in loads], float)
        self.is_unit = np.array([load.power in MULTIPLE_UNITS for load in loads], float)
        self.is_electric = np.array([load.power.startswith("E") for load in loads], float)
        self.pace = np.zeros(len(loads))  # how much slower each is than its traits imply

    def _columns(self, rows: Sequence[Sequence[Any]]) -> Columns:
        links: defaultdict[Any, int] = defaultdict(count().__next__)
        link = np.array([links[row[:3]] for row in rows], int)
        words = self._words
        about = [
            (
                words[min(a, b), max(a, b)],
                words[a],
                words[line],
                self._known.metres((a, b, line)) or 0,
            )
            for a, b, line in links
        ]
        place, origin, line, metres = np.array(about, int).reshape(-1, 4)[link].T
        return Columns(
            place,
            origin,
            line,
            np.array([self._loads[row[3]] for row in rows], int),
            np.array([row[4] == STOP for row in rows], float),
            np.array([row[5] == STOP for row in rows], float),
            metres,
        )

    def nearest(self, wanted: Columns, hiding: Array | None = None) -> Pairs:
        """An SRT is never its own neighbour. `hiding` gives a `Hide` for each wanted SRT."""
        hide = np.zeros(len(wanted.place), int) if hiding is None else hiding
        order = np.argsort(self.srts.place, kind="stable")
        places = self.srts.place[order]
        first = np.searchsorted(places, wanted.place)
        sizes = np.searchsorted(places, wanted.place, "right") - first
        cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // PAIRS_AT_ONCE)) + 1
        found = []
        for batch in np.split(np.arange(len(sizes)), cuts):
            asker = np.repeat(batch, sizes[batch])
            other = order[first[asker] + _rank(asker)]
            a, b = wanted.take(asker), self.srts.take(other)
            distance, same_way = self._distance(a, b), a.origin == b.origin
            hidden = (
                (distance == 0)
                | ~same_way & (np.bincount(asker, same_way)[asker] >= PLENTY)
                | (hide[asker] == Hide.LOAD) & (a.load == b.load)
                | (hide[asker] == Hide.CLOSE) & (distance < 1.5)
                | (hide[asker] == Hide.LINK) & same_way & (a.line == b.line)
            )
            usable = np.flatnonzero(~hidden)
            ranked = usable[np.argsort(asker[usable] * 1000 + distance[usable], kind="stable")]
            kept = ranked[_rank(asker[ranked]) < NEAREST]
            found.append((asker[kept], other[kept], distance[kept]))
        return Pairs(*(np.concatenate(column) for column in zip(*found, strict=True)))

    def _distance(self, a: Columns, b: Columns) -> Array:
        """Roughly how unlike two SRTs are. It only picks neighbours: the fit weighs them."""
        speed, weight = np.log(self.mph), np.sqrt(self.kilotonnes)
        return np.asarray(
            2.0 * abs(speed[a.load] - speed[b.load])
            + 1.2 * abs(weight[a.load] - weight[b.load])
            + 0.4 * (self.is_unit[a.load] != self.is_unit[b.load])
            + 0.2 * (self.is_electric[a.load] != self.is_electric[b.load])
            + 0.2 * (self.traction[a.load] != self.traction[b.load])
            + 0.2 * (a.load != b.load)
            + 0.9 * ((a.starts != b.starts) * 1.0 + (a.stops != b.stops))
            + 0.7 * (a.line != b.line)
            + 1.2 * (a.origin != b.origin)
        )


def _rank(groups: Array) -> Array:
    """Each item's position within its group. The groups are in order."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)
