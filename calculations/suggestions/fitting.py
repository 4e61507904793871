"""Learning from a catalogue how its SRTs relate, by hiding each in turn from its neighbours."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from calculations.known import Known
from calculations.suggestions import network
from calculations.suggestions.comparisons import Groups, describe, first_guess, to_scale
from calculations.suggestions.neighbours import Array, Columns, Pairs, Table

# Raise this when the features or the network change. Older fits are then ignored.
VERSION = 1
FEWEST_EXAMPLES = 500
MOST_EXAMPLES = 30_000
MOST_COMPARISONS = 1_500_000
HIDING_ODDS = (0.72, 0.15, 0.08, 0.05)  # in the order of Hide
RANGE_HOLDS = 0.9


@dataclass(frozen=True, slots=True)
class Fit:
    """The defaults serve a catalogue that is too small to learn from."""

    layers: network.Layers = field(default_factory=list)
    pace: Mapping[str, float] = field(default_factory=dict)
    tail: float = 0.15  # the chance left out at each end of a range

    def to_json(self) -> dict[str, Any]:
        return {
            "version": VERSION,
            "layers": [layer.tolist() for layer in self.layers],
            "pace": dict(self.pace),
            "tail": self.tail,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | None) -> "Fit":
        if not stored or stored.get("version") != VERSION:
            return cls()
        layers = [np.array(layer, np.float32) for layer in stored["layers"]]
        return cls(layers, stored["pace"], stored["tail"])


def inputs_for(table: Table, wanted: Columns, pairs: Pairs) -> network.Inputs:
    guess = first_guess(table, wanted, pairs)
    features = describe(table, wanted, pairs, guess)
    return network.Inputs(features, guess, pairs.distance, Groups.of(pairs.wanted))


def fit_catalogue(known: Known) -> Fit:
    """The same SRTs always give the same fit."""
    if sum(map(len, known.srts.values())) < FEWEST_EXAMPLES:
        return Fit()
    random = np.random.default_rng(0)
    table = Table(known)
    chosen = random.permutation(len(table.seconds))[:MOST_EXAMPLES]
    comparisons = np.bincount(table.srts.place)[table.srts.place[chosen]].cumsum()
    chosen = chosen[comparisons <= MOST_COMPARISONS]
    wanted = table.srts.take(chosen)
    pairs = table.nearest(wanted, random.choice(len(HIDING_ODDS), len(chosen), p=HIDING_ODDS))
    first = Groups.of(pairs.wanted).first
    if len(first) < FEWEST_EXAMPLES:
        return Fit()

    seconds = table.seconds[chosen][pairs.wanted]
    table.pace = _pace(table, wanted, pairs, to_scale(seconds)).round(4)
    inputs = inputs_for(table, wanted, pairs)
    low, high = to_scale(seconds - 15) - (seconds < 15), to_scale(seconds + 15)
    # The last tenth is held back, to test the network and to size the ranges.
    cut = first[len(first) * 9 // 10]
    layers = network.train(inputs.part(slice(cut)), low[:cut], high[:cut], random)
    held_back = inputs.part(slice(cut, None)), low[cut:], high[cut:]
    if not network.loss(layers, *held_back) < network.loss([], *held_back):
        layers = []
    pace = dict(zip(table.labels, table.pace.tolist(), strict=True))
    return Fit(layers, pace, _tail(layers, *held_back))


def _pace(table: Table, wanted: Columns, pairs: Pairs, truth: Array) -> Array:
    """How each load compares with the others where they share a link and link type."""
    a, b = wanted.take(pairs.wanted), table.srts.take(pairs.neighbour)
    alike = (a.origin == b.origin) & (a.line == b.line)
    alike &= (a.starts == b.starts) & (a.stops == b.stops)
    excess = np.clip(truth - first_guess(table, wanted, pairs), -0.25, 0.25)[alike]
    own, other = a.load[alike], b.load[alike]
    pace = np.zeros(len(table.labels))
    # The constant keeps a load with few comparisons close to zero.
    weight = np.bincount(own, minlength=len(pace)) + 30
    for _ in range(20):
        pace = (pace + np.bincount(own, excess + pace[other], len(pace)) / weight) / 2
    return pace


def _tail(layers: network.Layers, inputs: network.Inputs, low: Array, high: Array) -> float:
    first = inputs.groups.first
    edges = np.stack([low[first], high[first]], axis=1)
    under, up_to = network.predict(layers, inputs).chance_below(edges).T
    tail = np.quantile(np.minimum(up_to, 1 - under), 1 - RANGE_HOLDS)
    return float(np.clip(tail, 0.01, 0.25))
