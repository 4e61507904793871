"""For each wanted SRT, the most similar ones between the same two timing points."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.known import Known, Load, Move, move_of
from calculations.report import KnownSrt
from calculations.srts import STOP, SrtKey

Array = NDArray[Any]

NEAREST = 10
PLENTY = 30  # with this many SRTs one way, those the other way are not needed
PAIRS_AT_ONCE = 50_000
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

    def __init__(self, known: Known) -> None:
        self._known = known
        self._words: defaultdict[object, int] = defaultdict(count().__next__)
        # Sorting makes every answer the same, whatever order the SRTs came in.
        self._moves = sorted(known.srts)
        values = [known.srts[move] for move in self._moves]
        self.labels = sorted(set(known.loads).union(*values))
        self.load_numbers = {label: number for number, label in enumerate(self.labels)}
        self._move = np.repeat(np.arange(len(values)), list(map(len, values)))
        load = self._numbered(chain.from_iterable(values))
        order = np.argsort(self._move * len(self.labels) + load, kind="stable")
        self.srts = self._columns(self._moves, self._move, load[order])
        self.seconds = np.fromiter(chain.from_iterable(map(dict.values, values)), float)[order]
        loads = [known.loads.get(label) or Load(label) for label in self.labels]
        self.traction = np.array([self._words[load.traction] for load in loads], int)
        self.mph = np.array([load.mph or UNKNOWN_MPH for load in loads], float)
        self.kilotonnes = np.array([(load.tonnes or 0) / 1000 for load in loads], float)
        self.is_unit = np.array([load.power in MULTIPLE_UNITS for load in loads], float)
        self.is_electric = np.array([load.power.startswith("E") for load in loads], float)
        self.pace = np.zeros(len(loads))  # how much slower each is than its traits imply

    def wanted(self, keys: Sequence[SrtKey]) -> Columns:
        """Each key's load must be one of `labels`."""
        load = self._numbered(key.timing_load for key in keys)
        return self._columns(list(map(move_of, keys)), np.arange(len(keys)), load)

    def srt(self, row: int) -> KnownSrt:
        origin, destination, line, entry, exit = self._moves[self._move[row]]
        key = SrtKey(origin, destination, line, self.labels[self.srts.load[row]], entry, exit)
        return KnownSrt(key, int(self.seconds[row]))

    def _numbered(self, labels: Iterable[str]) -> Array:
        return np.fromiter(map(self.load_numbers.__getitem__, labels), int)

    def _columns(self, moves: Sequence[Move], move: Array, load: Array) -> Columns:
        words, metres = self._words, self._known.metres
        about = [
            (
                words[(a, b) if a < b else (b, a)],
                words[a],
                words[line],
                entry == STOP,
                exit == STOP,
                metres((a, b, line)) or 0,
            )
            for a, b, line, entry, exit in moves
        ]
        place, origin, line, starts, stops, length = (
            column[move] for column in np.array(about, np.int32).reshape(-1, 6).T
        )
        return Columns(place, origin, line, load, starts, stops, length)

    def nearest(self, wanted: Columns, hiding: Array | None = None) -> Pairs:
        """An SRT is never its own neighbour. `hiding` gives a `Hide` for each wanted SRT."""
        loads, load_row = np.unique(wanted.load, return_inverse=True)
        loads_apart = self._loads_apart(loads[:, None], np.arange(len(self.labels)))
        order = np.argsort(self.srts.place, kind="stable")
        places = self.srts.place[order]
        first = np.searchsorted(places, wanted.place)
        sizes = np.searchsorted(places, wanted.place, "right") - first
        cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // PAIRS_AT_ONCE)) + 1
        found = []
        for batch in np.split(np.arange(len(sizes)), cuts):
            asker = np.repeat(batch, sizes[batch])
            other = order[first[asker] + _rank(asker)]
            load, line = self.srts.load[other], self.srts.line[other]
            same_way = wanted.origin[asker] == self.srts.origin[other]
            same_line = wanted.line[asker] == line
            distance = (
                loads_apart[load_row[asker], load]
                + 0.9 * (wanted.starts[asker] != self.srts.starts[other])
                + 0.9 * (wanted.stops[asker] != self.srts.stops[other])
                + 0.7 * ~same_line
                + 1.2 * ~same_way
            )
            hidden = (distance == 0) | ~same_way & (np.bincount(asker, same_way)[asker] >= PLENTY)
            if hiding is not None:
                hide = hiding[asker]
                hidden |= (hide == Hide.LOAD) & (wanted.load[asker] == load)
                hidden |= (hide == Hide.CLOSE) & (distance < 1.5)
                hidden |= (hide == Hide.LINK) & same_way & same_line
            usable = np.flatnonzero(~hidden)
            # Whole numbers, so that ties fall the same way whatever else is wanted.
            closeness = asker[usable] * 10**6 + (distance[usable] * 1000).astype(int)
            ranked = usable[np.argsort(closeness, kind="stable")]
            kept = ranked[_rank(asker[ranked]) < NEAREST]
            found.append((asker[kept], other[kept], distance[kept]))
        return Pairs(*(np.concatenate(column) for column in zip(*found, strict=True)))

    def _loads_apart(self, a: Array, b: Array) -> Array:
        """Roughly how unlike two loads are. It only picks neighbours: the fit weighs them."""
        speed, weight = np.log(self.mph), np.sqrt(self.kilotonnes)
        return np.asarray(
            2.0 * abs(speed[a] - speed[b])
            + 1.2 * abs(weight[a] - weight[b])
            + 0.4 * (self.is_unit[a] != self.is_unit[b])
            + 0.2 * (self.is_electric[a] != self.is_electric[b])
            + 0.2 * (self.traction[a] != self.traction[b])
            + 0.2 * (a != b)
        )


def _rank(groups: Array) -> Array:
    """Each item's position within its group. The groups are in order."""
    sizes = np.bincount(groups)
    return np.asarray(np.arange(len(groups)) - (np.cumsum(sizes) - sizes)[groups])
