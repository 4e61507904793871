"""How closely the suggested route between a real train's ends follows the train.

python -m benchmarks.routing
"""

import random
import zlib
from itertools import pairwise
from statistics import mean

from benchmarks import national, scratch
from catalogue.readers.timetable import read_schedules

TIMETABLE = national.SHARED_DATA / "cif" / "nr_update_2017-03-01.cif.gz"
ROUTES = 200

Route = tuple[str, ...]


def _is_held_out(route: Route) -> bool:
    """Half of the pairs of ends, with every train between them in either direction."""
    return zlib.crc32(" ".join(sorted((route[0], route[-1]))).encode()) % 2 == 0


def _score(routes: list[Route]) -> str:
    """Optional timing points are left out, since trains on one route differ in those."""
    from catalogue.models import Location
    from catalogue.routing import points_between

    main = set(Location.objects.exclude(timing_point_type="O").values_list("tiploc", flat=True))
    pairs = [
        (
            [point for point in route[1:-1] if point in main],
            [point for point in points_between(route[0], route[-1]) or () if point in main],
        )
        for route in routes
    ]
    pairs = [(real, found) for real, found in pairs if real]
    same = mean(real == found for real, found in pairs)
    given = mean(len({*real} & {*found}) / len(real) for real, found in pairs)
    right = mean(len({*real} & {*found}) / len(found) for real, found in pairs if found)
    return (
        f"{len(pairs)} routes, {same:.0%} the same; {given:.0%} of a train's points suggested, "
        f"{right:.0%} of those suggested on its route"
    )


def main() -> None:
    with scratch.scratch_site():
        from catalogue import bulk, editions, traffic
        from catalogue.imports import import_bplan
        from catalogue.models import Kind, Traffic
        from catalogue.queries import lines_between

        # The implied SRTs come from these very trains, so they would give the routes away.
        import_bplan([national.GEOGRAPHY])
        others, held_out = traffic.TrafficCount(), set()
        for schedule in read_schedules(TIMETABLE):
            route = tuple(point.tiploc for point in schedule.points)
            if not _is_held_out(route):
                others.add(schedule)
            elif schedule.needs_srts and len(set(route)) == len(route) > 4:
                held_out.add(route)
        lines = lines_between(link for route in held_out for link in pairwise(route))
        possible = sorted(r for r in held_out if all(link in lines for link in pairwise(r)))
        routes = random.Random(2).sample(possible, ROUTES)
        print("Geography alone:", _score(routes))
        with editions.loading(Kind.TIMETABLE, TIMETABLE.name) as edition:
            bulk.store(Traffic, edition.pk, traffic.COLUMNS, others.rows())
        print("With the other trains as the timetable:", _score(routes))


if __name__ == "__main__":
    main()
