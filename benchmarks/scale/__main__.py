"""Build generated sites, and measure each beside its baselines.

It runs on SQLite and then on a PostgreSQL server of its own, or only where DATABASE_URL points.
"""

import argparse
import os
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from itertools import pairwise
from math import isclose
from pathlib import Path
from typing import TYPE_CHECKING

from django.db import connection

from benchmarks import scratch
from benchmarks.scale.figures import Figure, duration

if TYPE_CHECKING:
    from benchmarks.scale.sites import Site

# Those that change a site most come last.
NAMES = ["checks", "pages", "idle", "reminders", "crowd", "import"]


def _run(name: str, sites: Sequence["Site"]) -> None:
    from benchmarks.scale import checks, crowd, import_bplan, pages, sweeps

    load = os.getloadavg()[0]
    print(f"\n-- {name}, on {connection.display_name} (load average {load:.1f})", flush=True)
    if name == "idle":
        for smaller, site in pairwise(sites):
            if isclose(site.scale, 10 * smaller.scale):
                print(f"  {site.scale:<5g}{sweeps.measure_idle(site, smaller)}", flush=True)
        return
    measures: dict[str, Callable[[Site], Iterable[Figure | str]]] = {
        "checks": checks.measure,
        "pages": pages.measure,
        "reminders": sweeps.measure_sending,
        "crowd": crowd.measure,
        "import": import_bplan.measure,
    }
    figures: dict[Site, list[Figure]] = {site: [] for site in sites}
    for site in sites:
        site.use()
        for result in measures[name](site):
            print(f"  {site.scale:<5g}{result}", flush=True)
            if isinstance(result, Figure):
                figures[site].append(result)
    for smaller, site in pairwise(sites):
        for before, after in zip(figures[smaller], figures[site], strict=True):
            print(f"  grew {after.growth_from(before, site.scale / smaller.scale)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--only", nargs="*", choices=NAMES, default=NAMES)
    parser.add_argument("--scale", type=float, nargs="+", default=[0.1, 1], help="1 is national")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the sites, on one database, for next time"
    )
    options = parser.parse_args()
    with scratch.scratch_settings() as folder, ExitStack() as stack:
        from benchmarks.scale.sites import site_of

        began, parent = time.perf_counter(), (options.keep or folder).resolve()
        sites = [
            stack.enter_context(site_of(scale, parent, keep=bool(options.keep)))
            for scale in sorted(set(options.scale))
        ]
        print(f"The sites were ready in {duration(time.perf_counter() - began)}", flush=True)
        for name in NAMES:
            if name in options.only:
                _run(name, sites)
    if not options.keep:
        scratch.repeat_on_postgresql("benchmarks.scale")


if __name__ == "__main__":
    main()
