"""Reading the catalogue into the plain data that the checks and suggestions take."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet

from calculations.known import Known, Load, SrtRow
from calculations.srts import PASS, STOP, SrtKey
from calculations.suggestions.neighbours import PLENTY
from catalogue.bulk import matching
from catalogue.models import AgreedSrt, NetworkLink, TimingLink, TimingLoad
from catalogue.queries import PAIR, SRT_COLUMNS, Link, Pair

LINK_TYPES = (PASS, STOP)


def known_around(keys: Iterable[SrtKey], on: date) -> Known:
    """Every load, the links out of the keys' timing points, and the SRTs between those points."""
    pairs = {(key.origin, key.destination) for key in keys}
    srts = _in_force(pairs, on)
    counts = Counter(row[:2] for row in srts)
    srts += _in_force({(b, a) for a, b in pairs if counts[a, b] < PLENTY} - pairs, on)
    points = {(point,) for pair in pairs for point in pair}
    links = matching(NetworkLink, Link._fields, ("origin",), points)
    return Known(
        load_facts(TimingLoad.objects.current()),
        {row[:3]: row[3] for row in links if row[2].upper() != NetworkLink.BUS},
        srts,
    )


def load_facts(loads: QuerySet[TimingLoad]) -> dict[str, Load]:
    columns = ("label", "traction", "trailing_load", "speed", "limiting_speed", "power", "gauge")
    return {
        label: Load(traction, _whole(tonnes), _whole(speed) or _whole(limit), power, gauge)
        for label, traction, tonnes, speed, limit, power, gauge in loads.values_list(*columns)
    }


def _whole(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) <= 4 else None


def _in_force(pairs: set[Pair], on: date) -> list[SrtRow]:
    """What `queries.srts_on_links` finds, without the cost of an object for each row."""
    return one_for_each_key(
        row
        for model in (TimingLink, AgreedSrt)
        for row in sorted(matching(model, SRT_COLUMNS, PAIR, pairs), key=itemgetter(7))
        if row[7] <= on and (row[8] is None or on <= row[8])
    )


def one_for_each_key(rows: Iterable[tuple[Any, ...]]) -> list[SrtRow]:
    """The last row for each key, in key order so that both databases give the same answers.

    An SRT that enters or leaves at a stated speed is comparable with no other, and is left out.
    """
    latest = {row[:6]: row[:7] for row in rows if row[4] in LINK_TYPES and row[5] in LINK_TYPES}
    return sorted(latest.values())
