"""What a decision puts into BPLAN and the register, worked out before anything is entered."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date

from calculations.srts import SrtKey
from catalogue.agreed import tlk_rows
from catalogue.models import AgreedSrt
from catalogue.queries import srts_for
from catalogue.timelines import DAY, Srt, end_before_next
from proposals.content import Value
from proposals.models import Case, Ruling
from proposals.trains import coverage


@dataclass(frozen=True, slots=True)
class Entry:
    ruling: Ruling
    seconds: int
    start: date
    end: date | None = None

    @property
    def value(self) -> Value:
        return self.ruling.proposed.value


def rulings_on(case: Case) -> list[Ruling]:
    decision = case.proposal.decision if case.proposal else None
    return list(decision.rulings.select_related("proposed")) if decision else []


def entries_for(case: Case, today: date) -> list[Entry]:
    """For a case that is decided but not yet entered."""
    rulings = rulings_on(case)
    timelines = srts_for(key for ruling in rulings if (key := ruling.proposed.value.key))
    find = _filled_gaps if case.is_tovr else _changes
    return list(find(case, rulings, timelines, today))


def bplan_rows(case: Case, entries: Sequence[Entry]) -> str:
    """The SRTs among them, as TLK rows."""
    reference = str(case.proposal)
    return tlk_rows(
        AgreedSrt(**asdict(key), seconds=e.seconds, start=e.start, end=e.end, reference=reference)
        for e in entries
        if (key := e.value.key)
    )


def _filled_gaps(
    case: Case, rulings: Sequence[Ruling], timelines: dict[SrtKey, list[Srt]], today: date
) -> Iterator[Entry]:
    assert case.tovr.version is not None
    gaps, last = coverage(case.tovr.version.content).gaps, case.tovr.last_runs_on or today
    for ruling in rulings:
        key = ruling.proposed.value.key
        if key is None or ruling.seconds is None or key not in gaps:
            continue
        for start, end in _holes(timelines.get(key, []), min(today, gaps[key])):
            if start <= last and (end is None or end >= gaps[key]):
                yield Entry(ruling, ruling.seconds, start, end)


def _holes(periods: Sequence[Srt], day: date) -> Iterator[tuple[date, date | None]]:
    """The spells with no value, from `day` on."""
    for period in periods:
        if period.start > day:
            yield day, period.start - DAY
        if period.last_day == date.max:
            return
        day = max(day, period.last_day + DAY)
    yield day, None


def _changes(
    case: Case, rulings: Sequence[Ruling], timelines: dict[SrtKey, list[Srt]], today: date
) -> Iterator[Entry]:
    assert case.proposal is not None
    start = max(case.proposal.details.planned_date or today, today)
    # What an earlier decision entered, before an appeal reopened it.
    earlier = case.proposal.agreed_values.filter(is_set_aside=False).order_by("pk")
    standing = dict(earlier.values_list("ruling__proposed", "seconds"))
    for ruling in rulings:
        value, seconds = ruling.proposed.value, ruling.seconds
        if seconds is None and value.key and ruling.proposed_id in standing:
            seconds = value.current
        if seconds is not None and seconds != standing.get(ruling.proposed_id):
            later = timelines.get(value.key, []) if value.key else []
            yield Entry(ruling, seconds, start, end_before_next(later, start))
