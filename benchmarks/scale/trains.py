"""Made-up trains over the catalogue in use."""

import random
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from catalogue.models import NetworkLink
from catalogue.schedules import Schedule, TimingPoint

SECONDS_A_LEG = 180
Route = Sequence[tuple[str, str]]  # each TIPLOC, with the line that leads to it


class Network:
    def __init__(self) -> None:
        self._onward: dict[str, list[tuple[str, str]]] = defaultdict(list)
        links = NetworkLink.objects.current().exclude(line=NetworkLink.BUS)
        for origin, *onward in sorted(links.values_list("origin", "destination", "line")):
            self._onward[origin].append((onward[0], onward[1]))
        self._points = list(self._onward)

    def route(self, points: int, rng: random.Random, start: str = "") -> Route:
        """Through no point twice, found depth first."""
        for first in [start] if start else rng.sample(self._points, len(self._points)):
            routes, seen = [[(first, "")]], set()
            while routes:
                if len(route := routes.pop()) == points:
                    return route
                seen.add(here := route[-1][0])
                steps = [step for step in self._onward[here] if step[0] not in seen]
                routes += [[*route, step] for step in rng.sample(steps, len(steps))]
        raise ValueError(f"This geography has no route of {points} points.")


def train(route: Route, load: str, today: date) -> Schedule:
    """It stops at every tenth point, on weekdays for four weeks from about six weeks on."""
    tiplocs, lines = zip(*route, strict=True)
    points = [TimingPoint(tiplocs[0], line=lines[1], depart=0)]
    for number, (tiploc, line) in enumerate(zip(tiplocs[1:], lines[2:], strict=False), 1):
        at = SECONDS_A_LEG * number
        points.append(
            TimingPoint(tiploc, line=line, passing=at)
            if number % 10
            else TimingPoint(tiploc, line=line, arrive=at, depart=at)
        )
    points.append(TimingPoint(tiplocs[-1], arrive=SECONDS_A_LEG * len(points)))
    monday = today + timedelta(days=42 - today.weekday())
    end = monday + timedelta(days=25)
    return Schedule(monday, end, "1111100", tuple(points), timing_load=load, identity="6Q00")
