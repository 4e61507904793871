"""A made-up case at every stage, dated back from today."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from calculations.working_days import LONDON, london_date
from participants.models import User
from proposals import services
from proposals.actions import CLOSED, DRAFT
from proposals.content import Method, ProposalContent, TovrContent, Train, Urgency, Value
from proposals.deadlines import working_calendar
from proposals.demo import railway
from proposals.demo.playing import Player, member_of
from proposals.models import Case, Stance
from proposals.procedures import Task
from proposals.services import Act, CounterValue
from proposals.sweep import sweep
from proposals.value_kinds import ValueKind

A4C, EXPEDITED = Urgency.A4C, Urgency.EXPEDITED


@dataclass(frozen=True)
class Story:
    days_ago: int  # working days; each step then takes one
    until: str  # the task that it is left at
    has_values: bool = True
    urgency: Urgency = Urgency.STANDARD
    change: Value | None = None  # in place of a TOVR
    twist: str = ""


def _change(kind: ValueKind, where: str, what: str, current: int, seconds: int) -> Value:
    place, _, to_place = where.partition(" ")
    return Value(kind, None, place, to_place, what, current, seconds, technical=seconds - 12)


DWELL = _change(ValueKind.DWELL, "MIDWOLD", "Class 170, peak hours", 60, 90)
HEADWAY = _change(ValueKind.HEADWAY, "FOXLWJN LARKSTN", "Down, after a non-stop train", 240, 180)
MARGIN = _change(ValueKind.JUNCTION_MARGIN, "PIPERSJ", "Down after Up, crossing", 210, 180)
TURNROUND = _change(ValueKind.TURNROUND, "SCARTHW", "Class 158, one unit", 480, 420)

STORIES = (
    Story(24, CLOSED, change=TURNROUND),
    Story(20, CLOSED),
    Story(17, CLOSED, urgency=EXPEDITED),
    Story(16, CLOSED, has_values=False),
    Story(12, CLOSED, twist="withdrawn"),
    Story(8, Task.UPDATE_SCHEDULE, has_values=False, urgency=A4C),
    Story(7, Task.QA),
    Story(6, Task.RESUBMIT, has_values=False),
    Story(5, Task.RESPOND),
    Story(5, Task.APPEAL, change=MARGIN),
    Story(4, Task.ENTER),
    Story(4, Task.CONSULT, change=HEADWAY, twist="Network Rail's own"),
    Story(3, Task.DECIDE, twist="countered"),
    Story(3, Task.RESUBMIT, twist="failed QA"),
    Story(3, Task.CALCULATE, has_values=False),
    Story(3, Task.CHOOSE, has_values=False, urgency=A4C),
    Story(3, Task.CONSULT),
    Story(2, Task.CONSULT, twist="another operator's"),
    Story(2, Task.PROPOSE, has_values=False, twist="operator proposes"),
    Story(2, Task.NOTIFY, change=DWELL),
    Story(1, Task.QA, urgency=EXPEDITED),
    Story(1, Task.VALIDATE, has_values=False, urgency=A4C),
    Story(1, Task.CHOOSE, has_values=False),
    Story(1, Task.RESPOND, twist="no gaps"),
    Story(1, DRAFT),
)


def make_cases(operator: User, other_operator: User, planner: User, now: datetime) -> None:
    player = Player(planner, railway.running_time)
    loads = (load for load in railway.FREIGHT_LOADS if load != railway.SAMPLE_LOAD)
    for number, story in enumerate(STORIES, 1):
        times = _times(now, story.days_ago, number)
        is_others = story.twist == "another operator's" or story.change in (DWELL, TURNROUND)
        author = other_operator if is_others else operator
        act = Act(planner if story.twist == "Network Rail's own" else author, next(times))
        if story.change:
            case = _draft_change(story.change, act, now)
        else:
            case = _draft_tovr(story, number, next(loads), player, act, now)
        at = act.now
        while (case.task or case.status) != story.until:
            case = _twist(story, case, player, at) or player.take_step(case, at)
            at = next(times)


def _times(now: datetime, days_ago: int, minutes: int) -> Iterator[datetime]:
    calendar = working_calendar()
    day = calendar.add(london_date(now), -days_ago)
    while True:
        yield min(datetime.combine(day, time(10), LONDON) + timedelta(minutes=11 * minutes), now)
        day = calendar.add(day, 1)


def _draft_tovr(
    story: Story, number: int, load: str, player: Player, act: Act, now: datetime
) -> Case:
    gap = railway.LINE.index(railway.gap_links(load)[0][0])
    route = railway.LINE[max(0, gap - 4) : gap + 8]
    if story.twist == "no gaps":
        route = route[::-1]
    schedule = railway.train(f"6Q{number + 10}", load, london_date(now), route)
    run_date = schedule.start if story.urgency == EXPEDITED else None
    content = TovrContent(urgency=story.urgency, run_date=run_date, trains=(Train(schedule),))
    case = services.start_tovr(act, replace(content, notes="A made-up train, for the demo."))
    return player.draft_values(case, act) if story.has_values else case


def _draft_change(value: Value, act: Act, now: datetime) -> Case:
    working = f"Made-up measurements give a technical value of {value.technical} s."
    content = ProposalContent(
        reason="Recent measurements differ from the value in the rules.",
        planned_date=london_date(now) + timedelta(weeks=10),
        assumptions="Four weeks of made-up measurements, leaving out disrupted days.",
        method=Method.ACTUAL_TIMING,
        values=(replace(value, working=working),),
        tried_first="Extra platform staff, and earlier door closing.",
        impact_assessed=True,
    )
    return services.start_change(act, content)


def _twist(story: Story, case: Case, player: Player, at: datetime) -> Case | None:
    """The case after any step that is not the ordinary one."""
    match story.twist, case.task:
        case "withdrawn", Task.CONSULT:
            act = Act(member_of(case.operator_id), at)
            return services.withdraw(case, act, reason="The customer has put the flow back.")
        case "failed QA", Task.QA:
            reason = "The runs were timed with empty wagons. Please time a loaded train."
            return services.fail_qa(case, Act(player.planner, at), reason=reason)
        case "operator proposes", Task.CHOOSE:
            act = Act(member_of(case.operator_id), at)
            return services.choose(case, act, network_rail_calculates=False)
        case "countered", Task.CONSULT if case.proposal:
            consultee = case.proposal.consultation.consultees.earliest("pk")
            seconds = (case.proposal.values.earliest("number").value.seconds or 0) + 30
            counter = CounterValue(1, seconds, "Our trains lose time on the climb here.")
            act = Act(member_of(consultee.organisation_id), at)
            services.respond(case.proposal, act, stance=Stance.COUNTER, counters=[counter])
        case _, Task.APPEAL if case.step and case.step.due_at:
            sweep(case.step.due_at + timedelta(minutes=1))
            return Case.objects.get(pk=case.pk)
    return None
