"""A likely route between two locations, for a planner to check."""

import heapq
import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Sum

from calculations.known import RELIABLE_METRES
from catalogue.models import Edition, Location, NetworkLink, TimingLink, Traffic

Position = tuple[float, float]

# Costs are in metres of well-used railway.
UNKNOWN_LENGTH = 6_000
EACH_LEG = 700
REVERSAL = 30_000
SIDING = 2_000  # loops and sidings are the optional points that have no position
NO_TRAINS = 2.0  # what is added to each metre of a link that no train uses
NO_SRTS = 1.0


class _Step(NamedTuple):
    destination: str
    leaves: str  # Up or Down
    arrives: str
    cost: float


def points_between(origin: str, destination: str) -> list[str] | None:
    """The TIPLOCs on the way, without the two ends. None if no railway joins them."""
    in_use = Edition.objects.filter(state=Edition.State.CURRENT).order_by("pk")
    return _search(_network(tuple(in_use.values_list("pk", "changed_at"))), origin, destination)


def _search(network: dict[str, list[_Step]], origin: str, destination: str) -> list[str] | None:
    """Dijkstra's search over locations, each reached in the Up or the Down direction."""
    start = (origin, "")
    previous: dict[tuple[str, str], tuple[str, str]] = {}
    queue = [(0.0, start, start)]
    while queue:
        cost, state, came_from = heapq.heappop(queue)
        if state in previous:
            continue
        previous[state] = came_from
        tiploc, direction = state
        if tiploc == destination:
            points = []
            while (state := previous[state]) != start:
                points.append(state[0])
            return points[::-1]
        for step in network.get(tiploc, ()):
            if (reached := (step.destination, step.arrives)) not in previous:
                reverses = direction not in ("", step.leaves) or step.destination == came_from[0]
                heapq.heappush(queue, (cost + step.cost + reverses * REVERSAL, reached, state))
    return None


@lru_cache(maxsize=1)
def _network(editions: object) -> dict[str, list[_Step]]:
    """The steps out of each location. It is built again when the editions in use change."""
    positions, tolls = {}, {}
    columns = ("tiploc", "easting", "northing", "timing_point_type", "off_network")
    for tiploc, east, north, kind, is_private in Location.objects.current().values_list(*columns):
        if east is not None:
            positions[tiploc] = (east, north)
        if is_private or (kind == "O" and east is None):
            tolls[tiploc] = SIDING
    traffic = Traffic.objects.current().values_list("origin", "destination").annotate(Sum("trains"))
    trains = {(origin, destination): count for origin, destination, count in traffic}
    same_link = {name: OuterRef(name) for name in ("edition", "origin", "destination")}
    links = list(
        NetworkLink.objects.current()
        .exclude(line__iexact=NetworkLink.BUS)
        .annotate(has_srts=Exists(TimingLink.objects.filter(**same_link)))
        .values_list(
            "origin", "destination", "initial_direction", "final_direction", "metres", "has_srts"
        )
    )
    # Lines between the same two points are about as long, so the longest stands for them all.
    stated: dict[frozenset[str], int] = defaultdict(int)
    for origin, destination, _, _, metres, _ in links:
        if metres and metres in RELIABLE_METRES:
            ends = frozenset((origin, destination))
            stated[ends] = max(stated[ends], metres)
    network = defaultdict(set)
    for origin, destination, leaves, arrives, _, has_srts in links:
        metres = stated[frozenset((origin, destination))]
        length = metres or _guess_length(positions.get(origin), positions.get(destination))
        count = trains.get((origin, destination), 0)
        disuse = NO_TRAINS / math.sqrt(1 + count) + (0 if has_srts else NO_SRTS)
        cost = (length + EACH_LEG) * (1 + disuse) + (0 if count else tolls.get(destination, 0))
        network[origin].add(_Step(destination, leaves, arrives, cost))
    return {origin: sorted(steps) for origin, steps in network.items()}


def _guess_length(origin: Position | None, destination: Position | None) -> float:
    """With no length at all, a link would attract every route."""
    return math.dist(origin, destination) * 1.2 if origin and destination else UNKNOWN_LENGTH
