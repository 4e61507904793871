"""Fitting the suggested values to an edition of the catalogue, once, as it is imported."""

import random
from collections.abc import Iterable

from calculations.known import Known, Srts
from calculations.suggestions.fitting import fit_catalogue
from catalogue.known import LINK_COLUMNS, bplan_srts, load_facts
from catalogue.models import Edition, NetworkLink
from catalogue.queries import Pair

SAMPLE_ROWS = 40_000
PLACES_A_QUERY = 100


def fit_edition(edition: Edition, pairs: Iterable[Pair]) -> None:
    """`pairs` are those with SRTs. A large edition is sampled, to bound time and memory."""
    srts = _sample(edition, pairs)
    sampled = {move[:3] for move in srts}
    network = NetworkLink.objects.filter(edition=edition).values_list(*LINK_COLUMNS)
    links = {row[:3]: row[3] for row in network.iterator() if row[:3] in sampled}
    edition.fit = fit_catalogue(Known(load_facts(edition.pk), links, srts)).to_json()
    edition.save(update_fields=["fit"])


def _sample(edition: Edition, pairs: Iterable[Pair]) -> Srts:
    """Every SRT between some pairs of timing points, both ways."""
    places = sorted({(min(pair), max(pair)) for pair in pairs})
    random.Random(0).shuffle(places)
    srts: Srts = {}
    taken = 0
    while places and taken < SAMPLE_ROWS:
        some, places = places[:PLACES_A_QUERY], places[PLACES_A_QUERY:]
        found = bplan_srts(edition.pk, {*some, *((b, a) for a, b in some)})
        srts |= found
        taken += sum(map(len, found.values()))
    return srts
