"""Each proposed value beside what the operators would have instead."""

from dataclasses import dataclass

from participants.models import Organisation
from proposals.proposal_view import ProposalView, ValueView
from proposals.services import CounterValue


@dataclass(frozen=True, slots=True)
class Line:
    row: ValueView
    counters: tuple[tuple[Organisation, CounterValue | None], ...]

    @property
    def is_countered(self) -> bool:
        return any(counter for _, counter in self.counters)


@dataclass(frozen=True, slots=True)
class Comparison:
    operators: tuple[Organisation, ...]  # those whose latest response has values of its own
    lines: tuple[Line, ...]


def compare(view: ProposalView) -> Comparison:
    theirs = {
        consultee.organisation: {c["number"]: CounterValue(**c) for c in response.counters}
        for consultee in view.consultees
        if (response := consultee.response) and response.counters
    }
    lines = (
        Line(row, tuple((who, values.get(row.number)) for who, values in theirs.items()))
        for row in view.values
    )
    return Comparison(tuple(theirs), tuple(lines))
