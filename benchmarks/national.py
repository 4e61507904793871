"""A BPLAN extract of national size: the real geography with made-up, seeded timing links."""

import random
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from calculations.srts import PASS, STOP, SrtKey
from catalogue.readers.files import read_lines
from catalogue.readers.pif import PifReader
from catalogue.readers.pif_records import Row
from catalogue.readers.pif_writing import tlk_row
from catalogue.timelines import Srt

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
GEOGRAPHY = SHARED_DATA / "bplan" / "geography_2020-12.pif.gz"

TIMING_LINKS = 1_170_000
# What each link type adds to the passing time, in seconds.
LINK_TYPES = {(PASS, PASS): 0, (PASS, STOP): 30, (STOP, PASS): 60, (STOP, STOP): 90}
STARTS = [date(1995, 1, 1), date(2005, 6, 12), date(2011, 12, 11), date(2016, 12, 11)]
METRES_A_SECOND = 0.447  # at 1 mph


def write_extract(
    path: Path, timing_links: int = TIMING_LINKS, *, seed: int = 1, geography: Path = GEOGRAPHY
) -> None:
    """Write the geography and exactly that many TLK rows, a link at a time."""
    rows: dict[str, list[Row]] = {"NWK": [], "TLD": []}
    for batch in PifReader(geography):
        rows.get(batch.record, []).extend(batch.rows)
    links = [link for link in rows["NWK"] if link[2] != "BUS"]
    loads = [load for load in rows["TLD"] if load[8]]
    with path.open("w", encoding="cp1252", newline="") as file:
        file.writelines(f"{line}\r\n" for line in read_lines(geography))
        file.writelines(_timing_links(links, loads, timing_links, random.Random(seed)))


def _timing_links(
    links: list[Row], loads: list[Row], count: int, rng: random.Random
) -> Iterator[str]:
    most = len(loads) * len(LINK_TYPES)
    if count > len(links) * most // 10:
        raise ValueError(f"This geography has no room for {count:,} timing links.")
    # A main line has hundreds of SRTs and a siding a few.
    weights = [min(rng.lognormvariate(0, 1.2), 40) for _ in links]
    weight_left = sum(weights)
    # Some loads go everywhere.
    loads = rng.sample(loads, len(loads))
    for index, (link, weight) in enumerate(zip(links, weights, strict=True)):
        share = min(round(count * weight / weight_left), most, count)
        share = max(share, count - most * (len(links) - index - 1))
        count, weight_left = count - share, weight_left - weight
        yield from _on_link(link, loads, share, rng)


def _on_link(link: Row, loads: list[Row], count: int, rng: random.Random) -> Iterator[str]:
    origin, destination, line, *_, metres = link
    metres = metres if metres and 10 < metres < 99_999 else rng.randint(400, 6_000)
    line_speed = rng.choice([25, 40, 60, 75, 90, 125])
    kinds = list(LINK_TYPES.items())
    pool = range(min(len(loads) * len(kinds), max(2 * count, 40)))
    for number in sorted(rng.sample(pool, count)):
        load, ((entry, exit_), allowance) = loads[number // len(kinds)], kinds[number % len(kinds)]
        tonnes = int(load[2]) if load[2].isdigit() else 0
        speed = min(int(load[8]), line_speed) * METRES_A_SECOND
        seconds = (metres / speed + allowance) * (1 + tonnes / 8_000) * rng.gauss(1, 0.05)
        key = SrtKey(origin, destination, line, load[0], entry, exit_)
        yield tlk_row(Srt(key, max(1, round(seconds / 30)) * 30, rng.choice(STARTS)), load[1:5])
