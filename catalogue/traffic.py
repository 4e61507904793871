"""Who runs where, from the imported timetable."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from sys import intern

from catalogue.bulk import matching
from catalogue.models import Traffic
from catalogue.queries import PAIR, Pair
from catalogue.schedules import Schedule

PUBLIC_FREIGHT = "ZZ"  # public files hide which freight operator runs a train

COLUMNS = ("origin", "destination", "operator", "trains")

Route = tuple[str, ...]  # an operator's code, then TIPLOCs


def operators_on(links: Iterable[Pair]) -> dict[Pair, dict[str, int]]:
    """For every link asked about, each operator's code and its number of trains, most first."""
    operators: dict[Pair, dict[str, int]] = {link: {} for link in links}
    rows = matching(Traffic, COLUMNS, PAIR, operators)
    for origin, destination, operator, trains in sorted(rows, key=lambda row: (-row[3], row[2])):
        operators[origin, destination][operator] = trains
    return operators


class TrafficCount:
    """Counts a train once on each link, however many overlays it has and in whatever order."""

    def __init__(self) -> None:
        # Trains share routes, so a national timetable fits in memory.
        self._routes: dict[Route, Route] = {}
        self._trains: dict[str, list[Route]] = defaultdict(list)

    def add(self, schedule: Schedule) -> None:
        if schedule.needs_srts and schedule.operator:
            route = (schedule.operator, *(intern(point.tiploc) for point in schedule.points))
            self._trains[schedule.uid].append(self._routes.setdefault(route, route))

    def rows(self) -> list[tuple[str, str, str, int]]:
        counts: Counter[tuple[str, str, str]] = Counter()
        for routes in self._trains.values():
            counts.update(
                {(*link, route[0]) for route in set(routes) for link in pairwise(route[1:])}
            )
        return sorted((*key, trains) for key, trains in counts.items())
