"""Reading the catalogue into the plain data that the checks and suggestions take."""

import json
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from django.db import connection

from calculations.known import Known, Link, Load, Srts, link_of
from calculations.srts import LINK_TYPES, SrtKey
from calculations.suggestions.neighbours import PLENTY
from catalogue.bulk import is_standing, matching
from catalogue.models import AgreedSrt, NetworkLink, TimingLink, TimingLoad
from catalogue.queries import PAIR, Pair

LINK = (*PAIR, "line")
LINK_COLUMNS = (*LINK, "metres")

_load = lru_cache(maxsize=5000)(Load.from_bplan)  # Every check reads each of BPLAN's loads.


def known_around(edition_id: int, keys: Iterable[SrtKey], on: date) -> Known:
    """Every load, and the links and SRTs between the keys' timing points."""
    wanted = set(map(link_of, keys))
    pairs = {link[:2] for link in wanted}
    srts = _in_force(edition_id, pairs, on)
    counts: Counter[Pair] = Counter()
    for move, values in srts.items():
        counts[move[:2]] += len(values)
    back = {(b, a) for a, b in pairs if counts[a, b] < PLENTY} - pairs
    srts |= _in_force(edition_id, back, on)
    links = _rail_links(PAIR, pairs | back)
    # In place of an unknown link, the checks offer others from either end of it.
    ends = {(point,) for link in wanted - links.keys() for point in link[:2]}
    return Known(load_facts(edition_id), links | _rail_links(("origin",), ends), srts)


def load_facts(edition_id: int) -> dict[str, Load]:
    columns = ("label", "traction", "trailing_load", "speed", "gauge", "power", "limiting_speed")
    loads = TimingLoad.objects.filter(edition=edition_id).values_list(*columns)
    return {label: _load(*fields) for label, *fields in loads}


def _rail_links(where: tuple[str, ...], among: Iterable[tuple[str, ...]]) -> dict[Link, int | None]:
    rows = matching(NetworkLink, LINK_COLUMNS, where, among)
    return {row[:3]: row[3] for row in rows if row[2].upper() != NetworkLink.BUS}


def _in_force(edition_id: int, pairs: set[Pair], on: date) -> Srts:
    """An agreed SRT prevails over BPLAN's, as in `timelines`."""
    srts = bplan_srts(edition_id, pairs, on)
    agreed = _srts(f"{AgreedSrt._meta.db_table} WHERE {is_standing()}", pairs, on)
    for move, values in agreed.items():
        srts.setdefault(move, {}).update(values)
    return srts


def bplan_srts(edition_id: int, pairs: Iterable[Pair], on: date | None = None) -> Srts:
    """The SRTs in force on a date, or else each key's latest."""
    return _srts(f"{TimingLink._meta.db_table} WHERE edition_id = {edition_id:d}", pairs, on)


def _srts(rows: str, pairs: Iterable[Pair], on: date | None) -> Srts:
    """`rows` is a table and its condition.

    A long train has tens of thousands of SRTs. They come back as one JSON object for each link and
    link type, which is several times quicker to read than a row each.
    """
    wanted = [pair for pair in pairs if "\0" not in "".join(pair)]
    if not wanted:
        return {}
    if on:
        rows += ' AND start <= %(on)s AND ("end" IS NULL OR "end" >= %(on)s)'
    # Where a load's dates overlap, the later start comes last in the object, and so prevails.
    if connection.vendor == "postgresql":
        sql = (
            "SELECT '[' || found || ']' FROM jsonb_array_elements(%(pairs)s::jsonb) w, LATERAL ("
            "SELECT CAST(json_build_array(w.value -> 0, w.value -> 1, line, "
            f"{_each_link_type('json_object_agg')}) AS text) AS found FROM (SELECT * FROM {rows} "
            "AND origin = w.value ->> 0 AND destination = w.value ->> 1 "
            "ORDER BY line, timing_load, entry, exit, start) t GROUP BY line) links"
        )
    else:
        # Within a pair SQLite walks the key's index, which ends with the start. It sorts nothing.
        first, second = (f"json_extract(w.value, '$[{n}]')" for n in (0, 1))
        sql = (
            "SELECT (SELECT '[' || group_concat(found) || ']' FROM ("
            f"SELECT json_array(origin, destination, line, {_each_link_type('json_group_object')}) "
            f"AS found FROM {rows} AND origin = {first} AND destination = {second} "
            "GROUP BY line)) FROM json_each(%(pairs)s) w"
        )
    with connection.cursor() as cursor:
        cursor.execute(sql, {"pairs": json.dumps(wanted), "on": on})
        return {
            (origin, destination, line, *link_type): values
            for (text,) in cursor.fetchall()
            for origin, destination, line, *by_type in json.loads(text or "[]")
            for link_type, values in zip(LINK_TYPES, by_type, strict=True)
            if values
        }


def _each_link_type(aggregate: str) -> str:
    return ", ".join(
        f"{aggregate}(timing_load, seconds) FILTER (WHERE entry = '{entry}' AND exit = '{exit}')"
        for entry, exit in LINK_TYPES
    )
