"""The figures of the managers' report, for what finished between two days."""

from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate
from typing import Any

from django.db.models import (
    BigIntegerField,
    BooleanField,
    Count,
    Exists,
    ExpressionWrapper,
    F,
    Func,
    OuterRef,
    Q,
    QuerySet,
)

from calculations.working_days import LONDON, Calendar
from participants.models import Organisation
from proposals.models import Case, ConsultationState, Consultee, Proposal, Step
from proposals.procedures import DUTIES, Procedure, Task

# Any run of days off is shorter than this.
PAST_THE_END = timedelta(days=30)


class Epoch(Func):
    """Whole seconds since 1970. Making a datetime for each of a million times is what is slow."""

    template = "CAST(FLOOR(EXTRACT(EPOCH FROM %(expressions)s)) AS BIGINT)"
    output_field = BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "CAST(strftime('%%%%s', %(expressions)s) AS INTEGER)"
        return self.as_sql(compiler, connection, template=template, **context)


@dataclass(slots=True)
class Share:
    part: int = 0
    whole: int = 0

    def add(self, part: int, whole: int = 1) -> None:
        self.part += part
        self.whole += whole

    @property
    def percent(self) -> float | None:
        return 100 * self.part / self.whole if self.whole else None


@dataclass(slots=True)
class Times:
    """How many took each number of working days."""

    days: Counter[int] = field(default_factory=Counter)

    @property
    def count(self) -> int:
        return self.days.total()

    @property
    def mean(self) -> float:
        return sum(days * n for days, n in self.days.items()) / self.count

    @property
    def longest(self) -> int:
        return max(self.days)

    @property
    def median(self) -> float:
        ordered = sorted(self.days)
        seen = list(accumulate(self.days[days] for days in ordered))
        middle = ((self.count + 1) // 2, self.count // 2 + 1)
        return sum(ordered[bisect_left(seen, place)] for place in middle) / 2


@dataclass(slots=True)
class StepFigures:
    on_time: dict[Task, Share]
    on_time_by_month: dict[date, Share]
    times: dict[tuple[Procedure, Task], Times]


def total(shares: dict[Any, Share]) -> Share:
    return Share(sum(s.part for s in shares.values()), sum(s.whole for s in shares.values()))


@dataclass(frozen=True)
class Timekeeping:
    first: date
    last: date
    calendar: Calendar

    @cached_property
    def span(self) -> tuple[datetime, datetime]:
        return (
            datetime.combine(self.first, time.min, LONDON),
            datetime.combine(self.last, time.max, LONDON),
        )

    @property
    def _done(self) -> QuerySet[Step]:
        """A step that was stopped, by a withdrawal for one, was neither late nor on time."""
        return Step.objects.filter(finished_at__range=self.span, ending=Step.Ending.DONE).order_by()

    def _cut_offs(self, earliest: int, latest: int) -> list[float]:
        """Each working day's, so that a time's place among them is its day 0."""
        first, last = (datetime.fromtimestamp(at, LONDON).date() for at in (earliest, latest))
        days = (first + timedelta(n) for n in range((last + PAST_THE_END - first).days))
        working = filter(self.calendar.is_working_day, days)
        return [self.calendar.cut_off_on(day).timestamp() for day in working]

    def _times(self, rows: list[tuple[Any, ...]]) -> dict[tuple[Any, ...], Times]:
        """From rows of a start, an end, and then whatever they are grouped by."""
        times: dict[tuple[Any, ...], Times] = defaultdict(Times)
        if rows:
            cut_offs = self._cut_offs(min(row[0] for row in rows), max(row[1] for row in rows))
            taken = Counter(
                (bisect_left(cut_offs, row[1]) - bisect_left(cut_offs, row[0]), row[2:4])
                for row in rows
            )
            for (days, group), number in taken.items():
                times[group].days[days] = number
        return times

    @cached_property
    def steps(self) -> StepFigures:
        in_time = ExpressionWrapper(Q(finished_at__lte=F("due_at")), BooleanField())
        rows = list(
            self._done.values_list(
                Epoch("started_at"), Epoch("finished_at"), "procedure", "task", in_time
            )
        )
        months = _months(self.first, self.last)
        ends = [datetime.combine(month, time.min, LONDON).timestamp() - 1 for month in months[1:]]
        can_be_late = {task.value for task, duty in DUTIES.items() if not duty.ends_by_itself}
        counted = Counter(
            (task, bisect_left(ends, finished), was_in_time)
            for _, finished, _, task, was_in_time in rows
            if was_in_time is not None and task in can_be_late
        )
        by_task: dict[str, Share] = defaultdict(Share)
        by_month: dict[date, Share] = defaultdict(Share)
        for (task, month, was_in_time), number in counted.items():
            for share in (by_task[task], by_month[months[month]]):
                share.add(number * was_in_time, number)
        times = self._times(rows)
        return StepFigures(
            {task: by_task[task] for task in Task if task in by_task},
            dict(sorted(by_month.items())),
            {(p, t): times[p, t] for p in Procedure for t in Task if (p, t) in times},
        )

    @cached_property
    def cases(self) -> dict[Procedure, Times]:
        """From receipt to closing, under the option that the case ended in."""
        closed = Case.objects.filter(closed_at__range=self.span)
        times = self._times(
            list(closed.values_list(Epoch("received_at"), Epoch("closed_at"), "procedure"))
        )
        return {option: times[option,] for option in Procedure if (option,) in times}

    @cached_property
    def first_time_passes(self) -> dict[str, Share]:
        """Each case's first quality assurance, by operator."""
        of_case = {"case": OuterRef("case")}
        earlier = Step.objects.filter(
            **of_case, task=Task.QA, ending=Step.Ending.DONE, pk__lt=OuterRef("pk")
        )
        verdicts = Proposal.objects.filter(**of_case, passed_qa__isnull=False).order_by("pk")
        firsts = self._done.filter(~Exists(earlier), task=Task.QA)
        rows = firsts.annotate(passed=verdicts.values("passed_qa")[:1]).values_list(
            "case__operator"
        )
        return _by_name(rows.annotate(part=Count("pk", filter=Q(passed=True)), whole=Count("pk")))

    @cached_property
    def responses(self) -> dict[str, Share]:
        """Of the consultations that closed, by the operator asked."""
        asked = Consultee.objects.filter(
            consultation__step__in=self._done.filter(task=Task.CONSULT),
            consultation__state=ConsultationState.CLOSED,
        )
        rows = asked.order_by().values_list("organisation")
        return _by_name(rows.annotate(part=Count("response"), whole=Count("pk")))


def _by_name(rows: Any) -> dict[str, Share]:
    shares = {pk: Share(part, whole) for pk, part, whole in rows}
    names = Organisation.objects.values_list("pk", "name")
    return {name: shares[pk] for pk, name in names if pk in shares}


def _months(first: date, last: date) -> list[date]:
    numbers = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    return [date(number // 12, number % 12 + 1, 1) for number in numbers]
