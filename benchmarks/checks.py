"""Finding a 150-point train's gaps, suggesting values and running every check.

python -m benchmarks.checks [--scale 0.1], with DATABASE_URL set for PostgreSQL.
"""

import argparse
import random
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import astuple
from datetime import date
from functools import partial
from itertools import islice
from statistics import median

from django.db import connection

from benchmarks import national, scratch
from benchmarks.stock_admin import stock_admin_page
from calculations.known import LINK_TYPES
from calculations.report import Report
from calculations.srts import ProposedSrt, SrtKey
from catalogue.schedules import Schedule, TimingPoint

MOST_RATIO = 3
POINTS = 150
REPEATS = 21
FIRST_POINT = "CREWE"
MAIN_LINE_SRTS = 300  # a leg
LOAD = "66/1800/60"
START, END = date(2030, 1, 7), date(2030, 3, 29)
OBSERVED = tuple(range(170, 200, 2))


def random_train() -> Schedule:
    """A route through no point twice, found depth first."""
    from catalogue.models import NetworkLink

    onward = defaultdict(list)
    links = NetworkLink.objects.current().exclude(line=NetworkLink.BUS)
    for origin, destination, line in sorted(links.values_list("origin", "destination", "line")):
        onward[origin].append((destination, line))
    routes, seen, shuffler = [[(FIRST_POINT, "")]], set(), random.Random(1)
    while len(route := routes.pop()) < POINTS:
        seen.add(here := route[-1][0])
        steps = [step for step in onward[here] if step[0] not in seen]
        routes += [[*route, step] for step in shuffler.sample(steps, len(steps))]
    tiplocs, lines = zip(*route, strict=True)
    return _train(tiplocs, lines[1:])


def srts_a_leg(train: Schedule, top_up_to: int = 0) -> float:
    """How many SRTs lie between the train's timing points, after adding some for other loads."""
    from catalogue import bulk, gaps, queries
    from catalogue.models import TimingLink

    keys = [leg.key for leg in gaps.find_legs(train)]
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
        for other in islice(new, max(top_up_to - counts[pair], 0)):
            rows.append((*astuple(other), rng.randrange(150, 300, 30), START, None))
    bulk.store(TimingLink, queries.current_edition_id() or 0, queries.SRT_COLUMNS, sorted(rows))
    return (len(existing) + len(rows)) / len(keys)


def _train(tiplocs: Sequence[str], lines: Sequence[str]) -> Schedule:
    points = [
        TimingPoint(tiploc, line=line, passing=180 * n)
        if n % 10
        else TimingPoint(tiploc, line=line, depart=180 * n)
        for n, (tiploc, line) in enumerate(zip(tiplocs, lines, strict=False))
    ]
    last = TimingPoint(tiplocs[-1], arrive=180 * len(points))
    return Schedule(START, END, "1111100", (*points, last), timing_load=LOAD)


def check(train: Schedule) -> Report:
    """Each gap gets a planning value, a technical value and observed runs: no check is idle."""
    from catalogue.gaps import find_legs
    from catalogue.quality import check_srts

    gaps = {leg.key: leg.first_uncovered for leg in find_legs(train) if leg.first_uncovered}
    rows = [ProposedSrt(key, 180, 184, observed=OBSERVED) for key in gaps]
    return check_srts(rows, on=START, needed=gaps)


def side_by_side(*works: Callable[[], object]) -> list[float]:
    """Each work's median seconds. They take turns, so that a busy machine slows them alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(REPEATS):
        for work, taken in zip(works, times, strict=True):
            began = time.perf_counter()
            work()
            taken.append(time.perf_counter() - began)
    return [median(taken) for taken in times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, nargs="+", default=[0.1, 1.0])
    scales = parser.parse_args().scale
    with scratch.scratch_site() as folder:
        from catalogue.imports import import_bplan

        baseline = stock_admin_page()
        for scale in scales:
            extract, count = folder / "national.pif", round(national.TIMING_LINKS * scale)
            national.write_extract(extract, count)
            import_bplan([extract])
            train = random_train()
            for least in (0, round(MAIN_LINE_SRTS * scale)):
                srts = srts_a_leg(train, least)
                stock, ours = side_by_side(baseline, partial(check, train))
                print(
                    f"{connection.display_name}, {count:,} timing links, "
                    f"{len(check(train).rows)} gaps, {srts:.0f} SRTs a leg: "
                    f"{ours * 1000:.0f} ms against {stock * 1000:.0f} ms ({ours / stock:.2f}×). "
                    f"Target {'met' if ours <= MOST_RATIO * stock else 'MISSED'}.",
                    flush=True,
                )


if __name__ == "__main__":
    main()
