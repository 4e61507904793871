"""When each step would end if every one took its full time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from calculations.working_days import Calendar
from proposals.models import Case
from proposals.procedures import (
    DUTIES,
    Clock,
    Party,
    Procedure,
    Row,
    Task,
    days_for,
    path,
    response_period,
)

OPTIONS = (Procedure.OPTION_1, Procedure.OPTION_2, Procedure.OPTION_3A, Procedure.OPTION_3B)


@dataclass(frozen=True, slots=True)
class Stage:
    task: Task
    party: Party
    days: int | Clock
    due_at: datetime | None  # a step with no deadline is taken to be done at once


@dataclass(frozen=True, slots=True)
class Forecast:
    stages: tuple[Stage, ...]
    finish: datetime
    response_at: datetime | None  # Network Rail's response to the TOVR, if one is to come
    first_runs_at: datetime | None = None
    in_time: tuple[Procedure, ...] = ()  # when it is too late: options that would not be

    @property
    def is_too_late(self) -> bool:
        """The train would run before the TOVR is answered."""
        return bool(
            self.response_at and self.first_runs_at and self.response_at > self.first_runs_at
        )


def forecast_new(
    procedure: str, at: datetime, calendar: Calendar, first_runs_at: datetime | None = None
) -> Forecast:
    """For a submission received at `at`."""
    stages = _stages(path(procedure), at, calendar, response_period())
    return _forecast(procedure, stages, at, calendar, first_runs_at)


def forecast_case(case: Case, now: datetime, calendar: Calendar) -> Forecast | None:
    """From the live step on. A step that is overdue is taken to end now."""
    step = case.step
    if step is None:
        return None
    rows, days_left, first_runs_at = _ahead(case, case.procedure, step.task)
    days = step.working_days if step.working_days is not None else Clock.NONE
    live = Stage(Task(step.task), Party(step.party), days, step.due_at)
    start = max(now, step.due_at or now)
    later = _stages(rows[1:], start, calendar, days_left, case.shortened, before=rows[0])
    return _forecast(case.procedure, (live, *later), now, calendar, first_runs_at)


def forecast_choice(
    case: Case, now: datetime, calendar: Calendar, *, network_rail_calculates: bool
) -> Forecast:
    """If the operator chose now, and sent any proposal of its own today."""
    procedure, task = Procedure.OPTION_1, Task.QA
    if network_rail_calculates:
        procedure, task = Procedure.OPTION_2, Task.CALCULATE
    rows, days_left, first_runs_at = _ahead(case, procedure, task)
    stages = _stages(rows, now, calendar, days_left)
    return _forecast(procedure, stages, now, calendar, first_runs_at)


def _ahead(case: Case, procedure: str, task: str) -> tuple[list[Row], int, datetime | None]:
    """The rows from `task` on, the days left of the response period, and the first run."""
    rows = path(procedure, task, answered=case.is_answered)
    days_left, first_runs_at = response_period(), None
    if case.is_tovr:
        if not case.tovr.is_wanted:
            rows = [row for row in rows if row.task not in _ONLY_FOR_A_LIVE_TOVR]
        if not any(row.task == Task.RESUBMIT for row in rows):
            days_left = max(0, days_left - case.tovr.days_used)
        first_runs_at = case.tovr.first_runs_at
    return rows, days_left, first_runs_at


_ONLY_FOR_A_LIVE_TOVR = (Task.RESPOND, Task.RESUBMIT, Task.UPDATE_SCHEDULE)


def _stages(
    rows: Sequence[Row],
    at: datetime,
    calendar: Calendar,
    days_left: int,
    shortened: Mapping[str, int] | None = None,
    before: Row | None = None,
) -> tuple[Stage, ...]:
    stages = []
    for row in rows:
        days = days_for(row, shortened)
        if isinstance(days, int):
            at = calendar.deadline(at, days).due
        elif days is Clock.RESPONSE_PERIOD and not (before and before.days is days):
            at = calendar.deadline(at, days_left).due
        due_at = None if days is Clock.NONE else at
        stages.append(Stage(row.task, DUTIES[row.task].party, days, due_at))
        before = row
    return tuple(stages)


def _response_at(stages: Sequence[Stage]) -> datetime | None:
    return next((stage.due_at for stage in stages if stage.task == Task.RESPOND), None)


def _forecast(
    procedure: str,
    stages: tuple[Stage, ...],
    now: datetime,
    calendar: Calendar,
    first_runs_at: datetime | None,
) -> Forecast:
    finish = max([now, *(stage.due_at for stage in stages if stage.due_at)])
    response_at = _response_at(stages)
    if response_at:
        response_at = max(response_at, now)
    in_time: list[Procedure] = []
    if procedure in OPTIONS and response_at and first_runs_at and response_at > first_runs_at:
        for option in OPTIONS:
            other = _response_at(_stages(path(option), now, calendar, response_period()))
            if option != procedure and other and other <= first_runs_at:
                in_time.append(option)
    return Forecast(stages, finish, response_at, first_runs_at, tuple(in_time))
