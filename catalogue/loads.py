"""Which timing load holds over each stretch of a train."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from catalogue.models import TimingLoad
from catalogue.schedules import Schedule, Traction


@dataclass(frozen=True, slots=True)
class Stretch:
    """The legs from a train's origin, or a change en route, up to the next change."""

    first: int  # the index of its first point
    legs: int
    traction: Traction | None
    timing_load: str  # blank while someone has to choose


def leg_loads(schedules: Iterable[Schedule]) -> Iterator[list[str]]:
    """For each schedule, the label of each leg's timing load."""
    loads = None
    for schedule in schedules:
        if schedule.timing_load and not any(p.traction or p.timing_load for p in schedule.points):
            yield [schedule.timing_load] * (len(schedule.points) - 1)
        else:
            loads = loads or Loads()
            yield [s.timing_load for s in loads.stretches(schedule) for _ in range(s.legs)]


def _plain(traction: Traction | None) -> Traction | None:
    """CIF pads numbers with zeros and BPLAN does not. One that says nothing becomes None."""
    return traction and _from_parts(traction.power, traction.load, traction.speed)


@lru_cache(maxsize=5000)  # Every page that offers loads reads each of BPLAN's loads.
def _from_parts(*padded: str) -> Traction | None:
    parts = [part.strip().lstrip("0") for part in padded]
    return Traction(*parts) if any(parts) else None


class Loads:
    """The catalogue's timing loads, read once and matched to what schedules say."""

    def __init__(self) -> None:
        self.descriptions: dict[str, str] = {}
        self._tractions: dict[str, Traction | None] = {}
        self._labels: dict[Traction | None, list[str]] = defaultdict(list)
        columns = ("label", "description", "power", "load", "limiting_speed")
        for label, description, *parts in TimingLoad.objects.current().values_list(*columns):
            self.descriptions[label] = description
            self._tractions[label] = traction = _from_parts(*parts)
            if traction:
                self._labels[traction].append(label)

    def fitting(self, traction: Traction | None) -> list[str]:
        return self._labels.get(_plain(traction), [])

    def stretches(self, schedule: Schedule) -> list[Stretch]:
        if len(schedule.points) < 2:
            return []
        starts = {0: self._settle(schedule.traction, schedule.timing_load)}
        traction, label = starts[0]
        for index, point in enumerate(schedule.points[:-1]):
            stated = _plain(point.traction)
            is_new_traction = stated is not None and stated != traction
            if is_new_traction or point.timing_load not in ("", label):
                traction, label = starts[index] = self._settle(stated, point.timing_load)
        ends = [*list(starts)[1:], len(schedule.points) - 1]
        return [
            Stretch(first, end - first, *load)
            for (first, load), end in zip(starts.items(), ends, strict=True)
        ]

    def _settle(self, traction: Traction | None, label: str) -> tuple[Traction | None, str]:
        if label:
            return _plain(traction) or self._tractions.get(label), label
        fitting = self.fitting(traction)
        return _plain(traction), fitting[0] if len(fitting) == 1 else ""
