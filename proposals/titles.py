"""What cases and proposals are called in lists."""

from collections import Counter
from collections.abc import Sequence

from catalogue.queries import from_to, location_names
from proposals import wording
from proposals.content import TovrContent, Value
from proposals.value_kinds import ValueKind

LONGEST = 200


def tovr_title(content: TovrContent) -> str:
    if not content.trains:
        return ""
    schedule, others = content.trains[0].schedule, len(content.trains) - 1
    ends = [point.tiploc for point in (*schedule.points[:1], *schedule.points[1:][-1:])]
    more = f"and {wording.count(others, 'more train')}" if others else ""
    return wording.one_line(f"{schedule.identity} {_between(ends)} {more}", LONGEST)


def proposal_title(values: Sequence[Value]) -> str:
    """Made from the values alone, since those consulted read it."""
    if not values:
        return ""
    kinds = Counter(ValueKind(value.kind) for value in values)
    what = " and ".join(
        wording.count(number, kind.label if kind == ValueKind.SRT else kind.label.lower())
        for kind, number in kinds.items()
    )
    ends = [values[0].places[0], values[-1].places[1] or values[-1].places[0]]
    where = _between([place for place in dict.fromkeys(ends) if place])
    return wording.one_line(f"{what}, {where}".removesuffix(", "), LONGEST)


def _between(tiplocs: Sequence[str]) -> str:
    names = location_names(tiplocs)
    return from_to(tiplocs, names)
