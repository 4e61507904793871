"""Whose turn a case is, and by when, in the few words that a row has room for."""

from dataclasses import dataclass
from datetime import datetime

from calculations.working_days import LONDON, london_date
from proposals import wording
from proposals.models import Case
from proposals.procedures import Party, Procedure, Task

# Asking the model for a label builds this table anew for each row.
OPTIONS, TASKS = dict(Procedure.choices), dict(Task.choices)


@dataclass(frozen=True, slots=True)
class Turn:
    step: str
    option: str
    who: str = ""
    by: str = ""
    flag: str = ""  # Overdue or Today


def turn_of(case: Case, now: datetime) -> Turn:
    step, option = case.step, OPTIONS.get(case.procedure, "")
    if step is None:
        return Turn(": ".join(filter(None, [case.get_status_display(), case.outcome])), option)
    who = str(case.operator) if step.party == Party.OPERATOR else Party(step.party).label
    if step.due_at is None:
        return Turn(
            TASKS[step.task],
            option,
            who,
            f"No deadline. Since {wording.day(london_date(step.started_at))}",
        )
    due = step.due_at.astimezone(LONDON)
    flag = "Overdue" if step.is_late(now) else "Today" if due.date() == london_date(now) else ""
    return Turn(TASKS[step.task], option, who, f"{wording.day(due)}, {due:%H:%M}", flag)
