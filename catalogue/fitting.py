"""Fitting the suggested values to an edition of the catalogue, once, as it is imported."""

import random
from collections.abc import Iterator
from typing import Any

from calculations.known import Known
from calculations.suggestions.fitting import fit_catalogue
from catalogue.known import load_facts, one_for_each_key
from catalogue.models import Edition, NetworkLink, TimingLink, TimingLoad
from catalogue.models.rows import KEY_FIELDS
from catalogue.queries import Link, Pair

SAMPLE_ROWS = 40_000
PAIRS_A_QUERY = 20


def fit_edition(edition: Edition) -> None:
    """Time and memory are bounded, because a large edition is sampled."""
    network = NetworkLink.objects.filter(edition=edition).values_list(*Link._fields)
    links = {row[:3]: row[3] for row in network.iterator()}
    srts = one_for_each_key(_sample(edition, {link[:2] for link in links}))
    loads = load_facts(TimingLoad.objects.filter(edition=edition))
    edition.fit = fit_catalogue(Known(loads, links, srts)).to_json()
    edition.save(update_fields=["fit"])


def _sample(edition: Edition, pairs: set[Pair]) -> Iterator[tuple[Any, ...]]:
    """Every SRT between some pairs of timing points, both ways, with each key's latest last."""
    rows = TimingLink.objects.filter(edition=edition).values_list(*KEY_FIELDS, "seconds")
    if not rows[SAMPLE_ROWS:].exists():
        yield from rows.order_by("start")
        return
    places = sorted({(min(pair), max(pair)) for pair in pairs})
    random.Random(0).shuffle(places)
    taken = 0
    for first in range(0, len(places), PAIRS_A_QUERY):
        points = {point for place in places[first : first + PAIRS_A_QUERY] for point in place}
        batch = rows.filter(origin__in=points, destination__in=points).order_by("start")
        yield from batch
        taken += len(batch)
        if taken >= SAMPLE_ROWS:
            return
