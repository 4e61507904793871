"""A planner's changes to a case's option or periods."""

from collections.abc import Mapping

from proposals import limits, wording
from proposals.errors import require
from proposals.models import Case
from proposals.procedures import TERMS, Procedure, Task, days_for, path, row_for
from proposals.services import steps
from proposals.services.case_update import CaseUpdate
from proposals.services.consulting import tell_of_new_deadline
from proposals.services.updating import Act, updating

URGENT_OPTIONS = (Procedure.OPTION_3A, Procedure.OPTION_3B)


def move_option(case: Case, act: Act, *, reason: str) -> Case:
    """Between 1 and 3b, or between 2 and 3a."""
    with updating(case, "move_option", act) as update:
        case, step = update.case, update.step
        reason = limits.text(reason, "reason", "Say why the option is changed.")
        source = Procedure(case.procedure)
        target = TERMS[source].may_move_to
        assert target is not None
        summary = f"Moved from {source.label} to {target.label}"
        case.procedure, case.procedure_reason = target, f"{summary} by Network Rail: {reason}"
        case.is_urgent = target in URGENT_OPTIONS
        update.record(summary, reason)
        if target == Procedure.OPTION_3A:
            steps.go_to(update, Task.VALIDATE, steps.STOPPED)
        elif source == Procedure.OPTION_3A:
            _pause_and_offer_choice(update)
        else:
            step.procedure = target
            days, was = (days_for(row_for(option, step.task)) for option in (target, source))
            if isinstance(days, int) and isinstance(was, int):
                if days < was:
                    steps.shorten(update, step, days)
                else:
                    steps.set_deadline(update, step, step.started_at, days)
            step.save()
        update.tell_operator()
    return update.case


def pause_for_gap(case: Case, act: Act, *, reason: str = "") -> Case:
    with updating(case, "pause_for_gap", act) as update:
        case = update.case
        case.procedure = Procedure.OPTION_2
        case.procedure_reason = "An SRT was found to be missing later, so Option 2 applies."
        update.record("Response period paused for a missing SRT", limits.text(reason, "reason"))
        _pause_and_offer_choice(update)
    return update.case


def _pause_and_offer_choice(update: CaseUpdate) -> None:
    steps.pause_response_period(update)
    steps.go_to(update, Task.CHOOSE, steps.STOPPED)


def periods_to_shorten(case: Case) -> dict[Task, int]:
    """The steps still to finish, with their working days. The time to appeal is not ours to cut."""
    periods = {row.task: days_for(row, case.shortened) for row in path(case.procedure, case.task)}
    return {t: days for t, days in periods.items() if isinstance(days, int) and t != Task.APPEAL}


def shorten_periods(case: Case, act: Act, days: Mapping[Task, int], *, reason: str) -> Case:
    """§3.4.3. A problem with a period has the field `days.TASK`."""
    with updating(case, "shorten_periods", act) as update:
        case, step = update.case, update.step
        reason = limits.text(reason, "reason", "Say why it is urgent.")
        periods, due_at = periods_to_shorten(case), step.due_at
        days = {task: number for task, number in days.items() if number != periods.get(task)}
        require(days, "days", "Shorten at least one period.")
        for task, number in days.items():
            require(task in periods, "days", "Only a step still to finish can be shortened.")
            message = f"{Task(task).label}: enter from 1 to {periods[task]} working days."
            require(1 <= number < periods[task], f"days.{task}", message)
        case.shortened, case.is_urgent = case.shortened | days, True
        changes = (
            f"{Task(task).label.lower()} to {wording.count(number, 'working day')}"
            for task, number in days.items()
        )
        update.record(f"Shortened as urgent: {', '.join(changes)}", reason)
        if step.task in days:
            steps.shorten(update, step, days[Task(step.task)])
        if step.due_at != due_at:
            tell_of_new_deadline(update, reason)
        update.tell_operator()
    return update.case
