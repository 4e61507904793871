"""What someone probably meant by a link or timing load that does not exist."""

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

from calculations.known import Known, Link

OFFERED = 3
# Each search reads every label, and a sheet with more wrong ones has a wrong column.
MOST_LOADS_SEARCHED = 50


class NearMatches:
    def __init__(self, known: Known) -> None:
        self._labels = {label.upper(): label for label in known.loads}
        self._searched: dict[str, list[str]] = {}
        self._lines: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for origin, destination, line in sorted(known.links):
            self._lines[origin].setdefault(destination, []).append(line)

    def loads(self, label: str) -> list[str]:
        if label not in self._searched and len(self._searched) < MOST_LOADS_SEARCHED:
            self._searched[label] = [self._labels[m] for m in _like(label, self._labels)]
        return self._searched.get(label, [])

    def links(self, link: Link) -> list[str]:
        origin, destination, _ = link
        onward, back = self._lines[origin], self._lines[destination]
        if destination in onward:
            return [f"line {line}" if line else "the blank line" for line in onward[destination]]
        # Nearly every link runs both ways, so a point's onward links name its neighbours.
        return [
            *(f"{origin} to {via} to {destination}" for via in onward if via in back),
            *(f"{origin} to {point}" for point in _like(destination, onward)),
            *(f"{point} to {destination}" for point in _like(origin, back) if point != origin),
            *([f"{destination} to {origin}"] if origin in back else []),
        ][:OFFERED]


def _like(text: str, choices: Iterable[str]) -> list[str]:
    return get_close_matches(text.upper()[:40], choices, OFFERED, 0.7)
