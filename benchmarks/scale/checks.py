"""Finding a 150-point train's gaps, suggesting values and running every check."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import astuple
from functools import partial
from itertools import islice
from statistics import median

from django.db import transaction
from django.utils import timezone

from benchmarks.scale import trains
from benchmarks.scale.figures import Figure, peak_megabytes, side_by_side
from benchmarks.scale.sites import Site
from benchmarks.scale.stock_admin import stock_admin_page
from calculations.report import Report
from calculations.srts import LINK_TYPES, ProposedSrt, SrtKey
from catalogue import bulk, queries
from catalogue.gaps import find_legs
from catalogue.models import TimingLink
from catalogue.quality import check_srts
from catalogue.schedules import Schedule

MOST_RATIO = 3
POINTS, FIRST_POINT, LOAD = 150, "CREWE", "66/1800/60"
REPEATS = 31
MAIN_LINE_SRTS = 300  # a leg
OBSERVED = tuple(range(170, 200, 2))


def long_train() -> Schedule:
    route = trains.Network().route(POINTS, random.Random(1), FIRST_POINT)
    return trains.train(route, LOAD, timezone.localdate())


def top_up(train: Schedule, least: int) -> float:
    """Add SRTs for other loads between the train's points. Returns how many a leg then has."""
    keys = [leg.key for leg in find_legs(train)]
    pairs = [(key.origin, key.destination) for key in keys]
    existing = queries.timelines_on_links(pairs)
    counts = Counter((key.origin, key.destination) for key in existing)
    loads = sorted(queries.timing_loads().keys() - {LOAD})
    rng, rows = random.Random(1), []
    for key, pair in zip(keys, pairs, strict=True):
        others = (
            SrtKey(*pair, key.line, load, *link_type)
            for load in rng.sample(loads, len(loads))
            for link_type in LINK_TYPES
        )
        new = (other for other in others if other not in existing)
        for other in islice(new, max(least - counts[pair], 0)):
            rows.append((*astuple(other), rng.randrange(150, 300, 30), train.start, None))
    bulk.store(TimingLink, queries.current_edition_id() or 0, queries.SRT_COLUMNS, sorted(rows))
    return (len(existing) + len(rows)) / len(keys)


def check(train: Schedule) -> Report:
    """Each gap gets a planning value, a technical value and observed runs: no check is idle."""
    gaps = {leg.key: leg.first_uncovered for leg in find_legs(train) if leg.first_uncovered}
    rows = [ProposedSrt(key, 180, 184, observed=OBSERVED) for key in gaps]
    return check_srts(rows, on=train.start, needed=gaps)


def measure(site: Site) -> Iterator[Figure]:
    baseline, train = stock_admin_page(), long_train()
    work = partial(check, train)
    routes = {"Checks": 0, "Checks, all on main lines": round(MAIN_LINE_SRTS * site.scale)}
    with transaction.atomic():
        for name, least in routes.items():
            detail = f"{top_up(train, least):.0f} SRTs a leg, {len(work().rows)} gaps."
            ours, stock = map(median, side_by_side([work] * REPEATS, baseline))
            yield Figure(name, ours, stock, MOST_RATIO, peak_megabytes(work), detail)
        transaction.set_rollback(True)
