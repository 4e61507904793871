"""A BPLAN extract of national size: the real geography with made-up, seeded timing links."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from catalogue.readers.files import read_lines
from catalogue.readers.pif import PifReader
from catalogue.readers.pif_records import Row

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
GEOGRAPHY = SHARED_DATA / "bplan" / "geography_2020-12.pif.gz"

TIMING_LINKS = 1_170_000
# What each entry and exit adds to the passing time, in seconds. 0 is stop and -1 is pass.
LINK_TYPES = [("-1\t-1", 0), ("-1\t0", 30), ("0\t-1", 60), ("0\t0", 90)]
STARTS = ["01-01-1995", "12-06-2005", "11-12-2011", "11-12-2016"]
METRES_A_SECOND = 0.447  # at 1 mph


class _Kind(NamedTuple):
    """A timing load with a link type."""

    fields: str
    mph: int
    slowness: float
    allowance: int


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
    kinds = [
        _Kind(
            f"{load[1]}\t{load[2]:5}\t{load[3]}\t{load[4]:1}\t{speeds}",
            int(load[8]),
            1 + (int(load[2]) / 8_000 if load[2].isdigit() else 0),
            allowance,
        )
        for load in rng.sample(loads, len(loads))
        for speeds, allowance in LINK_TYPES
    ]
    for index, (link, weight) in enumerate(zip(links, weights, strict=True)):
        share = min(round(count * weight / weight_left), most, count)
        share = max(share, count - most * (len(links) - index - 1))
        count, weight_left = count - share, weight_left - weight
        yield from _on_link(link, kinds, share, rng)


def _on_link(link: Row, kinds: list[_Kind], count: int, rng: random.Random) -> Iterator[str]:
    origin, destination, line, *_, metres = link
    metres = metres if metres and 10 < metres < 99_999 else rng.randint(400, 6_000)
    line_speed = rng.choice([25, 40, 60, 75, 90, 125])
    pool = range(min(len(kinds), max(2 * count, 40)))
    for number in sorted(rng.sample(pool, count)):
        fields, mph, slowness, allowance = kinds[number]
        seconds = metres / (min(mph, line_speed) * METRES_A_SECOND) + allowance
        halves = max(1, round(seconds * slowness * rng.gauss(1, 0.05) / 30))
        yield (
            f"TLK\tA\t{origin}\t{destination}\t{line:3}\t{fields}\t{rng.choice(STARTS)} 00:00:00"
            f"\t\t+{halves // 2:02}'{halves % 2 * 30:02}\t\r\n"
        )
