"""Where a case stands: its steps, whose turn it is, and the TOVR's response period."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from calculations.working_days import Calendar, Deadline, london_date
from proposals import wording
from proposals.forecast import Forecast
from proposals.models import Case, Step, TovrState
from proposals.procedures import Party, Procedure, Task, response_period

WAITING_FOR_SRTS = (TovrState.PAUSED, TovrState.TO_RESUBMIT, TovrState.RETURNED)


@dataclass(frozen=True, slots=True)
class StepView:
    task: Task
    party: Party
    state: Literal["done", "stopped", "live", "forecast"]
    due_at: datetime | None
    working_days: int | None
    started_at: datetime | None = None
    finished_at: datetime | None = None
    counted_from: datetime | None = None
    deadline: Deadline | None = None  # with its working; a forecast step has none
    is_late: bool = False
    label: str = ""
    who: str = ""


@dataclass(frozen=True, slots=True)
class Turn:
    step: StepView
    needed: str
    is_readers: bool
    time_left: str  # such as "due tomorrow"; blank with no deadline
    rule: str  # where its number of days comes from


@dataclass(frozen=True, slots=True)
class ResponsePeriod:
    state: Literal["running", "paused", "ended"]
    days: int
    used: int
    restarts_afresh: bool  # on resubmission

    @property
    def left(self) -> int:
        return max(0, self.days - self.used)


@dataclass(frozen=True, slots=True)
class Elapsed:
    """Since the case was first received, pauses included."""

    working_days: int
    calendar_days: int


def step_view(case: Case, step: Step, now: datetime) -> StepView:
    task, party = Task(step.task), Party(step.party)
    is_stopped = step.ending == Step.Ending.STOPPED
    return StepView(
        task,
        party,
        "live" if step.finished_at is None else "stopped" if is_stopped else "done",
        step.due_at,
        step.working_days,
        step.started_at,
        step.finished_at,
        step.counted_from,
        step.deadline,
        step.is_late(now),
        task.label,
        _who(case, party),
    )


def progress(
    case: Case, steps: Sequence[Step], forecast: Forecast | None, now: datetime
) -> list[StepView]:
    """The steps taken, the live one, and then those forecast."""
    to_come = [
        StepView(
            stage.task,
            stage.party,
            "forecast",
            stage.due_at,
            stage.days if isinstance(stage.days, int) else None,
            label=stage.task.label,
            who=_who(case, stage.party),
        )
        for stage in (forecast.stages[1:] if forecast else ())
    ]
    return [*(step_view(case, step, now) for step in steps), *to_come]


def _who(case: Case, party: Party) -> str:
    return case.operator.name if party == Party.OPERATOR and case.operator else party.label


def turn(case: Case, now: datetime, calendar: Calendar, *, is_staff: bool) -> Turn | None:
    step = case.step
    if step is None:
        return None
    return Turn(
        step_view(case, step, now),
        step.duty.needed,
        step.party == (Party.NETWORK_RAIL if is_staff else Party.OPERATOR),
        time_left(step, now, calendar),
        _rule(step),
    )


def _rule(step: Step) -> str:
    if step.working_days is None:
        return "This step has no deadline."
    days = wording.count(step.working_days, "working day")
    if step.task in (Task.RESPOND, Task.VALIDATE):
        return f"The response period had {days} to run."
    return f"This step has {days} ({step.get_procedure_display()})."


def time_left(step: Step, now: datetime, calendar: Calendar) -> str:
    if step.due_at is None:
        return ""
    if now > step.due_at:
        return "overdue" if step.is_late(now) else "closed"
    verb = "closes" if step.duty.ends_by_itself else "due"
    days = (london_date(step.due_at) - london_date(now)).days
    if days < 2:
        return f"{verb} {'tomorrow' if days else 'today'}"
    left = calendar.days_between(now, step.due_at)
    if left == 0:
        return f"{verb} on the next working day"
    return f"{verb} in {wording.count(left, 'working day')}"


def response_period_of(case: Case, now: datetime, calendar: Calendar) -> ResponsePeriod | None:
    if not case.is_tovr or case.tovr.version_id is None:
        return None
    tovr, days = case.tovr, response_period()
    if tovr.running_since:
        used = tovr.days_used + calendar.days_between(tovr.running_since, now)
        return ResponsePeriod("running", days, used, restarts_afresh=False)
    if tovr.state not in WAITING_FOR_SRTS:
        return ResponsePeriod("ended", days, tovr.days_used, restarts_afresh=False)
    afresh = tovr.state != TovrState.PAUSED or case.procedure == Procedure.OPTION_2
    return ResponsePeriod("paused", days, tovr.days_used, afresh)


def elapsed(case: Case, now: datetime, calendar: Calendar) -> Elapsed | None:
    if case.received_at is None:
        return None
    end = case.closed_at or now
    return Elapsed(
        calendar.days_between(case.received_at, end),
        (london_date(end) - london_date(case.received_at)).days,
    )
