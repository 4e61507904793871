"""Reading the catalogue in use. Each function makes one or two queries, however much is asked."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Case, Exists, OuterRef, Q, When

from calculations.srts import SrtKey
from catalogue.bulk import matching
from catalogue.models import AgreedSrt, Edition, Location, NetworkLink, TimingLink, TimingLoad
from catalogue.models.rows import KEY_FIELDS
from catalogue.timelines import Srt, timeline

Pair = tuple[str, str]  # from and to, as TIPLOCs

PAIR = ("origin", "destination")
SRT_COLUMNS = (*KEY_FIELDS, "seconds", "start", "end")


class Link(NamedTuple):
    origin: str
    destination: str
    line: str
    metres: int | None  # as BPLAN gives it, which is often wrong


def current_edition_id() -> int | None:
    """None until BPLAN has been imported. It changes with each import."""
    return Edition.objects.current().values_list("pk", flat=True).first()


def location_names(tiplocs: Iterable[str]) -> dict[str, str]:
    """Names by TIPLOC. An unknown TIPLOC is left out."""
    return dict(matching(Location, ("tiploc", "name"), ("tiploc",), ((t,) for t in tiplocs)))


def from_to(tiplocs: Iterable[str], names: Mapping[str, str]) -> str:
    """Such as "Hoo Junction to Gravesend". A place with no name keeps its TIPLOC."""
    return " to ".join(names.get(tiploc) or tiploc for tiploc in tiplocs if tiploc)


def search_locations(text: str, limit: int = 20) -> list[Location]:
    """Locations whose TIPLOC starts with the text or whose name has every word, best first."""
    words = text.replace("\0", "")[:100].split()
    if not words:
        return []
    text = " ".join(words)
    is_on_railway = Exists(
        NetworkLink.objects.filter(edition=OuterRef("edition"), origin=OuterRef("tiploc")).exclude(
            line=NetworkLink.BUS
        )
    )
    closeness = Case(
        When(tiploc=text.upper(), then=0),
        When(~is_on_railway, then=5),
        When(name__iexact=text, then=1),
        When(name__istartswith=text, then=2),
        When(tiploc__istartswith=text, then=3),
        default=4,
    )
    # Stations and junctions come before the signals and sidings named after them.
    is_minor = Case(When(timing_point_type="O", then=1), default=0)
    has_every_word = Q(*(Q(name__icontains=word) for word in words))
    found = Location.objects.current().filter(Q(tiploc__istartswith=text) | has_every_word)
    return list(found.order_by(closeness, is_minor, "name", "tiploc")[:limit])


def timing_loads() -> dict[str, TimingLoad]:
    """Every timing load, by label."""
    return {load.label: load for load in TimingLoad.objects.current().order_by("label")}


def links_between(pairs: Iterable[Pair]) -> dict[Pair, list[Link]]:
    """The rail links for each pair, in order of line. A pair with none is left out."""
    links = defaultdict(list)
    for link in sorted(map(Link._make, matching(NetworkLink, Link._fields, PAIR, pairs))):
        if link.line.upper() != NetworkLink.BUS:
            links[link.origin, link.destination].append(link)
    return dict(links)


def lines_between(pairs: Iterable[Pair]) -> dict[Pair, tuple[str, ...]]:
    """The running lines for each pair. A pair with none is left out."""
    return {
        pair: tuple(link.line for link in links) for pair, links in links_between(pairs).items()
    }


def srts_for(keys: Iterable[SrtKey], *, bplan_only: bool = False) -> dict[SrtKey, list[Srt]]:
    """Each key's values in date order, none overlapping. A key with none is left out."""
    wanted = {(k.origin, k.destination, k.line, k.timing_load, k.entry, k.exit) for k in keys}
    return _timelines(KEY_FIELDS, wanted, bplan_only=bplan_only)


def timelines_on_links(pairs: Iterable[Pair]) -> dict[SrtKey, list[Srt]]:
    """As `srts_for`, for every line, load and link type between the pairs."""
    return _timelines(PAIR, set(pairs))


def _timelines(
    where: Sequence[str], among: Iterable[Sequence[str]], *, bplan_only: bool = False
) -> dict[SrtKey, list[Srt]]:
    rows = matching(TimingLink, SRT_COLUMNS, where, among)
    if not bplan_only:
        rows += matching(AgreedSrt, (*SRT_COLUMNS, "reference"), where, among)
    by_key = defaultdict(list)
    for row in rows:
        key = SrtKey(*row[:6])
        by_key[key].append(Srt(key, *row[6:]))
    return {key: srts if len(srts) == 1 else timeline(srts) for key, srts in by_key.items()}
