"""The few dozen cases that are played through the real services. The rest are their copies."""

import random
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from datetime import date, datetime, time, timedelta

from benchmarks.scale import trains
from benchmarks.scale.people import first_with
from calculations.working_days import LONDON, london_date
from catalogue import bulk, queries
from catalogue.gaps import find_legs
from catalogue.models import TimingLink
from catalogue.timelines import Srt
from participants.models import Role
from proposals import services
from proposals.content import Method, ProposalContent, TovrContent, Train, Urgency, Value
from proposals.deadlines import working_calendar
from proposals.demo.playing import Player, member_of
from proposals.models import Case, Stance
from proposals.procedures import Task
from proposals.services import Act, CounterValue
from proposals.sweep import sweep
from proposals.value_kinds import ValueKind

CLOSED, DRAFT = "closed", "draft"
LONGEST_TRAIN = 150
BEGAN = date(2020, 1, 1)


@dataclass(frozen=True)
class Story:
    until: str  # the task or status that it is left at
    share: float  # of the open cases, or of the others
    points: int = 0  # none for a change to a dwell
    gaps: int = 0
    has_values: bool = True
    urgency: Urgency = Urgency.STANDARD
    days_ago: int = 30  # working days since it began; each step then takes one
    twist: str = ""

    @property
    def is_open(self) -> bool:
        return self.until not in (CLOSED, DRAFT)


# The open ones come last, so that the sweep which ends an appeal window touches no other case.
STORIES = (
    Story(CLOSED, 6),
    Story(CLOSED, 16, 8),
    Story(CLOSED, 14, 15),
    Story(CLOSED, 12, 30),
    Story(CLOSED, 5, 60),
    Story(CLOSED, 9, 12, 1),
    Story(CLOSED, 7, 20, 3, twist="countered"),
    Story(CLOSED, 3, 33, 10),
    Story(CLOSED, 4, 25, 2, twist="failed QA"),
    Story(CLOSED, 3, 18, 4, twist="withdrawn"),
    Story(CLOSED, 7, 16, 2, has_values=False),
    Story(CLOSED, 4, 45, 5, has_values=False),
    Story(CLOSED, 4, 10, 2, has_values=False, urgency=Urgency.A4C),
    Story(CLOSED, 5, 22, 3, urgency=Urgency.EXPEDITED),
    Story(CLOSED, 0.5, LONGEST_TRAIN, 30),
    Story(DRAFT, 0.5, 20, 3),
    Story(Task.RESPOND, 14, 12, days_ago=1),
    Story(Task.RESPOND, 14, 35, days_ago=4),
    Story(Task.RESPOND, 6, 20, 2, days_ago=9),
    Story(Task.QA, 8, 30, 6, days_ago=4),
    Story(Task.QA, 4, 14, 2, urgency=Urgency.EXPEDITED, days_ago=1),
    Story(Task.CHOOSE, 7, 24, 4, has_values=False, days_ago=6),
    Story(Task.CALCULATE, 8, 40, 5, has_values=False, days_ago=7),
    Story(Task.VALIDATE, 3, 10, 2, has_values=False, urgency=Urgency.A4C, days_ago=1),
    Story(Task.CONSULT, 9, 33, 10, days_ago=2),
    Story(Task.CONSULT, 8, 18, 3, days_ago=3),
    Story(Task.CONSULT, 1, LONGEST_TRAIN, 30, days_ago=2),
    Story(Task.DECIDE, 5, 26, 4, days_ago=4, twist="countered"),
    Story(Task.ENTER, 3, 60, 3, days_ago=5),
    Story(Task.RESUBMIT, 4, 15, 2, has_values=False, days_ago=9),
    Story(Task.NOTIFY, 2, days_ago=3),
    Story(Task.CONSULT, 3, days_ago=4),
    Story(Task.APPEAL, 1, days_ago=5),
)


class Teller:
    """Each train has a timing load of its own, so that no two cases lack the same SRT."""

    def __init__(self, now: datetime, rng: random.Random) -> None:
        self.now, self.rng, self.network = now, rng, trains.Network()
        self.operator = first_with(Role.MEMBER)
        self.player = Player(first_with(Role.PLANNER), lambda key: trains.SECONDS_A_LEG - 6)
        self.added: list[Srt] = []  # to the catalogue, so that a train has only its story's gaps
        loads = sorted(queries.timing_loads())
        self._loads = iter(rng.sample(loads, len(loads)))

    def play(self, story: Story) -> Case:
        times = self._times(story.days_ago)
        act = Act(self.operator, at := next(times))
        case = self._draft_tovr(story, act) if story.points else self._draft_change(act)
        while (case.task or case.status) != story.until:
            case = self._twist(story, case, at) or self.player.take_step(case, at)
            at = next(times)
        return case

    def start_anew(self, act: Act) -> Case:
        """Ten legs, nearly all of them gaps, since the catalogue is left as it is."""
        route, today = self.network.route(11, self.rng), london_date(act.now)
        schedule = trains.train(route, self.rng.choice(sorted(queries.timing_loads())), today)
        return services.start_tovr(act, TovrContent(trains=(Train(schedule),)))

    def _times(self, days_ago: int) -> Iterator[datetime]:
        calendar = working_calendar()
        day = calendar.add(london_date(self.now), -days_ago)
        while True:
            yield min(datetime.combine(day, time(10), LONDON), self.now)
            day = calendar.add(day, 1)

    def _draft_tovr(self, story: Story, act: Act) -> Case:
        route = self.network.route(story.points, self.rng)
        schedule = trains.train(route, next(self._loads), london_date(self.now))
        lacking = [leg.key for leg in find_legs(schedule) if leg.first_uncovered]
        first = (len(lacking) - story.gaps) // 2
        del lacking[first : first + story.gaps]
        self.added += [Srt(key, trains.SECONDS_A_LEG, BEGAN) for key in lacking]
        rows = [(*astuple(key), trains.SECONDS_A_LEG, BEGAN, None) for key in lacking]
        bulk.store(TimingLink, queries.current_edition_id() or 0, queries.SRT_COLUMNS, rows)
        run_date = schedule.start if story.urgency == Urgency.EXPEDITED else None
        content = TovrContent(urgency=story.urgency, run_date=run_date, trains=(Train(schedule),))
        case = services.start_tovr(act, content)
        return self.player.draft_values(case, act) if story.gaps and story.has_values else case

    def _draft_change(self, act: Act) -> Case:
        place = self.network.route(2, self.rng)[1][0]
        dwell = Value(ValueKind.DWELL, None, place, "", "Peak", 90, 60, 55, working="Made up.")
        content = ProposalContent(
            "Measured dwells are shorter than the rule's.",
            london_date(self.now) + timedelta(weeks=10),
            "Made-up measurements.",
            Method.ACTUAL_TIMING,
            values=(dwell,),
            impact_assessed=True,
        )
        return services.start_change(act, content)

    def _twist(self, story: Story, case: Case, at: datetime) -> Case | None:
        proposal = case.proposal
        if case.step and case.step.due_at and case.task == Task.APPEAL:
            sweep(case.step.due_at + timedelta(minutes=1))
            return Case.objects.get(pk=case.pk)
        if (story.twist, case.task) == ("withdrawn", Task.CONSULT):
            return services.withdraw(case, Act(self.operator, at), reason="No longer wanted.")
        if (story.twist, case.task) == ("failed QA", Task.QA) and case.proposals.count() == 1:
            return services.fail_qa(case, Act(self.player.planner, at), reason="Too few runs.")
        if (story.twist, case.task) == ("countered", Task.CONSULT) and proposal:
            asked = proposal.consultation.consultees.earliest("pk").organisation_id
            slower = [CounterValue(1, trains.SECONDS_A_LEG + 30, "Our trains are slower here.")]
            act = Act(member_of(asked), at)
            services.respond(proposal, act, stance=Stance.COUNTER, counters=slower)
        return None
