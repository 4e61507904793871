"""What the fit is told about each wanted SRT and one of its neighbours."""

from dataclasses import dataclass

import numpy as np

from calculations.known import MPH
from calculations.suggestions.neighbours import Array, Columns, Pairs, Table

# Times are compared as log(seconds + 90): errors grow with the time, but never shrink to nothing.
OFFSET = 90


def to_scale(seconds: Array) -> Array:
    return np.asarray(np.log(np.maximum(seconds, 0) + OFFSET))


def to_seconds(scaled: Array) -> Array:
    return np.asarray(np.maximum(np.exp(scaled) - OFFSET, 0))


@dataclass(frozen=True, slots=True)
class Groups:
    """Which pairs belong to one wanted SRT."""

    first: Array
    member: Array

    @classmethod
    def of(cls, wanted: Array) -> "Groups":
        is_first = np.diff(wanted, prepend=-1) != 0
        return cls(np.flatnonzero(is_first), np.cumsum(is_first) - 1)

    def total(self, values: Array) -> Array:
        """For each pair, the sum over its group."""
        return np.asarray(np.add.reduceat(values, self.first)[self.member])

    def shares(self, log_weights: Array) -> Array:
        peak = np.maximum.reduceat(log_weights, self.first)[self.member]
        weights = np.exp(log_weights - peak)
        return np.asarray(weights / self.total(weights))


def first_guess(table: Table, wanted: Columns, pairs: Pairs) -> Array:
    """Each neighbour's time with plain allowances for a start, a stop, speed and weight."""
    a, b = wanted.take(pairs.wanted), table.srts.take(pairs.neighbour)
    seconds = table.seconds[pairs.neighbour]
    start, stop = 30 + 25 * table.kilotonnes, 25 + 15 * table.kilotonnes
    allow_a, allow_b = (c.starts * start[c.load] + c.stops * stop[c.load] for c in (a, b))
    # On a short link the allowances are more than the whole time.
    floor = seconds / 3
    passing = np.maximum(seconds - allow_b, floor)
    slower = (table.mph[b.load] / table.mph[a.load]) ** 0.35
    heavier = np.exp(0.08 * (table.kilotonnes[a.load] - table.kilotonnes[b.load]))
    guess = seconds + passing * (slower * heavier - 1) + allow_a - allow_b
    return np.asarray(to_scale(np.maximum(guess, floor)) + table.pace[a.load] - table.pace[b.load])


def describe(table: Table, wanted: Columns, pairs: Pairs, guess: Array) -> Array:
    """One row of numbers for each pair, each roughly between -2 and 2."""
    a, b = wanted.take(pairs.wanted), table.srts.take(pairs.neighbour)
    groups = Groups.of(pairs.wanted)
    seconds = table.seconds[pairs.neighbour]
    time = to_scale(seconds)
    share = groups.shares(-1.5 * pairs.distance)
    apart = groups.total(share * guess) - guess
    same_way, same_line = a.origin == b.origin, a.line == b.line
    same_type = (a.starts == b.starts) & (a.stops == b.stops)
    like = groups.shares(-pairs.distance - 4.0 * ~(same_way & same_line & same_type))
    measured = (a.metres > 0) & (b.metres > 0)
    flat_out_a, flat_out_b = (
        measured * np.minimum(c.metres / (table.mph[c.load] * MPH) / (seconds + 30), 2)
        for c in (a, b)
    )
    columns = [
        # The neighbour, and how it stands among the others.
        time - 5.7,
        pairs.distance - 1.5,
        pairs.distance[groups.first][groups.member] - 1,
        np.log(groups.total(np.exp(-pairs.distance))),
        np.log(share) / 2 + 1,
        5 * (guess - time),
        np.tanh(3 * apart) * 2,
        np.tanh(5 * abs(apart)) * 2,
        np.tanh(5 * groups.total(share * abs(apart))) * 2,
        np.tanh(3 * (groups.total(like * time) - time)) * 2,
        np.tanh(3 * (np.minimum.reduceat(guess, groups.first)[groups.member] - guess)) * 2,
        2 * _agreement(groups, guess, share),
        # How near each train is to its top speed.
        measured,
        2 * flat_out_b - 1,
        4 * (flat_out_a - flat_out_b),
        # How the two SRTs differ.
        same_way,
        same_line,
        same_type,
        a.load == b.load,
        table.traction[a.load] == table.traction[b.load],
        ~same_way & (a.starts == b.stops) & (a.stops == b.starts),
        a.starts,
        a.stops,
        a.starts - b.starts,
        a.stops - b.stops,
        20 * (table.pace[a.load] - table.pace[b.load]),
    ]
    for trait in (2 * np.log(table.mph / 75), table.kilotonnes, table.is_unit, table.is_electric):
        columns += [trait[a.load], trait[a.load] - trait[b.load]]
    return np.stack(columns, axis=1, dtype=np.float32)


def _agreement(groups: Groups, guess: Array, share: Array) -> Array:
    """How much of the other neighbours' weight backs each guess."""
    backing = np.zeros(len(guess))
    for gap in range(1, np.bincount(groups.member).max()):
        close = np.exp(-abs(guess[gap:] - guess[:-gap]) / 0.08)
        close *= groups.member[gap:] == groups.member[:-gap]
        backing[gap:] += close * share[:-gap]
        backing[:-gap] += close * share[gap:]
    return backing
