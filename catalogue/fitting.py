"""Fitting the suggested values to an edition of the catalogue, once, as it is imported."""

import random

from calculations.known import Known, Srts
from calculations.suggestions.fitting import fit_catalogue
from catalogue.known import LINK_COLUMNS, bplan_srts, load_facts
from catalogue.models import Edition, NetworkLink, TimingLink
from catalogue.queries import PAIR

SAMPLE_ROWS = 40_000
PLACES_A_QUERY = 100


def fit_edition(edition: Edition) -> None:
    """Time and memory are bounded, because a large edition is sampled."""
    srts = _sample(edition)
    sampled = {move[:3] for move in srts}
    network = NetworkLink.objects.filter(edition=edition).values_list(*LINK_COLUMNS)
    links = {row[:3]: row[3] for row in network.iterator() if row[:3] in sampled}
    edition.fit = fit_catalogue(Known(load_facts(edition.pk), links, srts)).to_json()
    edition.save(update_fields=["fit"])


def _sample(edition: Edition) -> Srts:
    """Every SRT between some pairs of timing points, both ways."""
    pairs = TimingLink.objects.filter(edition=edition).values_list(*PAIR).distinct()
    places = sorted({(min(pair), max(pair)) for pair in pairs.iterator()})
    random.Random(0).shuffle(places)
    srts: Srts = {}
    taken = 0
    while places and taken < SAMPLE_ROWS:
        some, places = places[:PLACES_A_QUERY], places[PLACES_A_QUERY:]
        found = bplan_srts(edition.pk, {*some, *((b, a) for a, b in some)})
        srts |= found
        taken += sum(map(len, found.values()))
    return srts
