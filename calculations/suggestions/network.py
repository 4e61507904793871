"""A small neural network that corrects and weighs each neighbour's guess.

Each neighbour becomes one logistic curve, with a centre, a width and a share. Together they are
the odds of each possible time. With its last layer at zero the network changes nothing, so an
unfitted one gives the first guesses, weighted by nearness.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import ThreadpoolController

from calculations.suggestions.comparisons import Groups
from calculations.suggestions.neighbours import Array

HIDDEN = 24
STEPS = 600
MOST_PASSES = 12  # more would learn a small catalogue by heart
BATCH = 160
RATE = 0.02
DECAY = 0.05
FLOOR = 1e-4  # stops a wild value in the catalogue from pulling the fit towards it
NARROWEST = 0.01
MOVE = 0.1  # keeps corrections, which are small, on the scale of the other outputs

Layers = list[Array]

# These sums are too small to share out. On a busy machine, threads make them many times slower.
_on_one_thread = partial(ThreadpoolController().limit, limits=1, user_api="blas")


@dataclass(frozen=True, slots=True)
class Inputs:
    """One entry for each pair of a wanted SRT and a neighbour."""

    features: Array
    guess: Array
    distance: Array
    groups: Groups

    def part(self, rows: slice) -> "Inputs":
        groups = Groups.of(self.groups.member[rows])
        return Inputs(self.features[rows], self.guess[rows], self.distance[rows], groups)


@dataclass(frozen=True, slots=True)
class Curves:
    centre: Array
    width: Array
    share: Array
    groups: Groups

    def chance_below(self, scaled: Array) -> Array:
        """`scaled` has a row of times for each wanted SRT. So has the answer."""
        z = (scaled[self.groups.member] - self.centre[:, None]) / self.width[:, None]
        return np.asarray(np.add.reduceat(self.share[:, None] * _sigmoid(z), self.groups.first))

    def quantiles(self, chances: list[float]) -> Array:
        """The time below which each chance lies, for each wanted SRT, by bisection."""
        middle = np.full((len(self.groups.first), len(chances)), 8.0)
        for halving in range(16):
            middle += np.where(self.chance_below(middle) < chances, 2, -2) / 2**halving
        return middle


def _sigmoid(z: Array) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(z / 2))


def _activations(layers: Layers, features: Array) -> list[Array]:
    values = [features]
    for index in range(0, len(layers), 2):
        value = values[-1] @ layers[index]
        value += layers[index + 1]
        if index < len(layers) - 2:
            value *= value > 0
        values.append(value)
    return values


def _curves(inputs: Inputs, output: Array) -> Curves:
    move, widen, favour = output.T
    width = NARROWEST + 0.04 * np.exp(0.3 * inputs.distance + np.minimum(widen, 5))
    share = inputs.groups.shares(favour - 2 * inputs.distance)
    return Curves(inputs.guess + MOVE * move, width, share, inputs.groups)


def predict(layers: Layers, inputs: Inputs) -> Curves:
    if not layers:
        return _curves(inputs, np.zeros((len(inputs.guess), 3)))
    with _on_one_thread():
        return _curves(inputs, _activations(layers, inputs.features)[-1])


def loss(layers: Layers, inputs: Inputs, low: Array, high: Array) -> float:
    """The mean surprise that each true time lay between `low` and `high`, given for each pair."""
    first = inputs.groups.first
    below = predict(layers, inputs).chance_below(np.stack([low[first], high[first]], axis=1))
    return float(-np.log(np.diff(below) + FLOOR).mean())


def gradients(layers: Layers, inputs: Inputs, low: Array, high: Array) -> Layers:
    """The slope of `loss` for each weight."""
    values = _activations(layers, inputs.features)
    curves = _curves(inputs, values[-1])
    z_low, z_high = ((edge - curves.centre) / curves.width for edge in (low, high))
    below, above = _sigmoid(z_low), _sigmoid(z_high)
    chance = curves.share * (above - below)
    total = inputs.groups.total(chance) + FLOOR
    slope_low, slope_high = below * (1 - below), above * (1 - above)
    pull = curves.share / total / curves.width
    error = np.stack(
        [
            pull * (slope_high - slope_low) * MOVE,
            pull * (slope_high * z_high - slope_low * z_low) * (curves.width - NARROWEST),
            (curves.share * (total - FLOOR) - chance) / total,
        ],
        axis=1,
        dtype=layers[0].dtype,
    ) / len(inputs.groups.first)
    slopes: Layers = []
    ones = np.ones(len(error), error.dtype)
    for index in reversed(range(len(values) - 1)):
        slopes = [values[index].T @ error, ones @ error, *slopes]
        if index:
            error = error @ layers[2 * index].T
            error *= values[index] > 0
    return slopes


def train(inputs: Inputs, low: Array, high: Array, random: np.random.Generator) -> Layers:
    """Adam, with weight decay and a falling rate. The examples must be in random order."""
    layers: Layers = []
    for rows in (inputs.features.shape[1], HIDDEN):
        layers += [random.normal(0, rows**-0.5, (rows, HIDDEN)), np.zeros(HIDDEN)]
    layers = [layer.astype(np.float32) for layer in (*layers, np.zeros((HIDDEN, 3)), np.zeros(3))]
    edges = [*inputs.groups.first[::BATCH], len(low)]
    batches = [(inputs.part(rows), low[rows], high[rows]) for rows in map(slice, edges, edges[1:])]
    means = [np.zeros_like(layer) for layer in layers]
    squares = [np.zeros_like(layer) for layer in layers]
    order = np.concatenate([random.permutation(len(batches)) for _ in range(MOST_PASSES)])
    order = order[:STEPS]
    for step, index in enumerate(order, 1):
        rate = RATE * (1 - step / len(order))
        with _on_one_thread():
            slopes = gradients(layers, *batches[index])
        for layer, gradient, mean, square in zip(layers, slopes, means, squares, strict=True):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            move = mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
            layer -= rate * (move + DECAY * layer)
    return layers
