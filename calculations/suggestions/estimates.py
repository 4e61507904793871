"""A suggested value, a range and the SRTs that it rests on."""

from collections.abc import Iterable

import numpy as np

from calculations.known import Known
from calculations.report import Suggestion
from calculations.rounding import round_srt
from calculations.srts import SrtKey
from calculations.suggestions.comparisons import to_seconds
from calculations.suggestions.fitting import Fit, inputs_for
from calculations.suggestions.neighbours import Table
from calculations.suggestions.network import predict

SHOWN = 5
SMALLEST_SHARE_SHOWN = 0.02


def estimate(
    keys: Iterable[SrtKey], known: Known, fit: Fit | None = None
) -> dict[SrtKey, Suggestion | None]:
    """Estimate each SRT from the others between its timing points, never from its own value.

    None means that there is no basis: no such SRTs, or nothing known of the timing load.
    """
    fit = fit or Fit()
    found: dict[SrtKey, Suggestion | None] = dict.fromkeys(keys)
    if not found or not known.srts:
        return found
    table = Table(known)
    table.pace = np.array([fit.pace.get(label, 0.0) for label in table.labels])
    wanted = [key for key in found if key.timing_load in table.load_numbers]
    columns = table.wanted(wanted)
    pairs = table.nearest(columns)
    if not len(pairs.wanted):
        return found
    curves = predict(fit.layers, inputs_for(table, columns, pairs))
    times = to_seconds(curves.quantiles([0.5, fit.tail, 1 - fit.tail])).tolist()
    shares, neighbours = curves.share.tolist(), pairs.neighbour.tolist()
    edges = [*curves.groups.first.tolist(), len(shares)]
    for rows, three in zip(map(range, edges, edges[1:]), times, strict=True):
        weightiest = sorted(rows, key=lambda row: -shares[row])[:SHOWN]
        rests_on = tuple(
            table.srt(neighbours[row]) for row in weightiest if shares[row] >= SMALLEST_SHARE_SHOWN
        )
        seconds, low, high = map(round_srt, three)
        found[wanted[pairs.wanted[rows[0]]]] = Suggestion(seconds, low, high, rests_on)
    return found
