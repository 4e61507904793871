"""Moving a case from step to step, and the clocks that go with that."""

from datetime import datetime

from proposals.content import to_json
from proposals.deadlines import next_reminder
from proposals.mail import queue
from proposals.models import Case, Step, TovrState
from proposals.procedures import (
    DUTIES,
    Clock,
    Task,
    days_for,
    following,
    response_period,
    row_for,
)
from proposals.services.case_update import CaseUpdate

DONE, STOPPED = Step.Ending.DONE, Step.Ending.STOPPED


def go_to(update: CaseUpdate, task: Task, ending: Step.Ending = DONE) -> Step:
    """End the live step and start this one."""
    case, before = update.case, update.case.step
    _end_step(update, ending)
    step = Step(
        case=case,
        procedure=case.procedure,
        task=task,
        party=DUTIES[task].party,
        started_at=update.at,
    )
    days = days_for(row_for(case.procedure, task), case.shortened)
    if isinstance(days, int):
        set_deadline(update, step, update.at, days)
    elif days is Clock.RESPONSE_PERIOD:
        tovr = case.tovr
        if tovr.state == TovrState.PAUSED:
            tovr.restart()
            tovr.running_since = update.at
        set_deadline(update, step, tovr.running_since, max(0, response_period() - tovr.days_used))
    elif days is Clock.SHARED and before:
        set_deadline(update, step, before.counted_from, before.working_days)
    else:
        set_deadline(update, step, None, None)
    case.step, case.status, case.closed_at, case.outcome = step, Case.Status.OPEN, None, ""
    return step


def next_task(case: Case) -> Task | None:
    assert case.step is not None
    return following(row_for(case.procedure, case.step.task), answered=case.is_answered)


def go_on(update: CaseUpdate) -> Step:
    """To what the table says follows the live step."""
    task = next_task(update.case)
    assert task is not None
    return go_to(update, task)


def close(update: CaseUpdate, outcome: str, ending: Step.Ending = DONE) -> None:
    _end_step(update, ending)
    case = update.case
    case.step, case.status, case.closed_at = None, Case.Status.CLOSED, update.at
    case.outcome = outcome


def _end_step(update: CaseUpdate, ending: Step.Ending) -> None:
    if step := update.case.step:
        step.finished_at = max(update.at, step.started_at)
        step.ending, step.remind_at = ending, None
        step.save()
        queue.drop(step.reminders.all())


def set_deadline(
    update: CaseUpdate, step: Step, counted_from: datetime | None, days: int | None
) -> None:
    if counted_from is not None and days is not None:
        deadline = update.calendar.deadline(counted_from, days)
        step.counted_from, step.working_days = counted_from, days
        step.due_at, step.working = deadline.due, to_json(deadline)
        step.marked_overdue = step.marked_overdue and deadline.due < update.now
    if step.pk:
        queue.drop(step.reminders.all())
    step.remind_at = next_reminder(step, update.calendar, update.now)
    step.save()


def shorten(update: CaseUpdate, step: Step, days: int) -> None:
    """A shorter step runs from the change, and ends no later than it would have."""
    if step.due_at and update.calendar.deadline(update.at, days).due < step.due_at:
        set_deadline(update, step, update.at, days)


def stop_response_period(update: CaseUpdate) -> None:
    """The days already counted are kept, for a restart and for the record."""
    tovr = update.case.tovr
    if tovr.running_since:
        tovr.days_used += update.calendar.days_between(tovr.running_since, update.at)
        tovr.running_since = None


def pause_response_period(update: CaseUpdate) -> None:
    stop_response_period(update)
    update.case.tovr.pause()
