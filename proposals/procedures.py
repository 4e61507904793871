"""The table of steps: who acts, in how many working days, and what follows.

Deadlines, the forecast, the progress display and the diagrams in the docs all read it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from django.conf import settings
from django.db import models


class Procedure(models.TextChoices):
    NO_GAPS = "no_gaps", "No SRT missing"
    OPTION_1 = "1", "Option 1"
    OPTION_2 = "2", "Option 2"
    OPTION_3A = "3a", "Option 3a"
    OPTION_3B = "3b", "Option 3b"
    CHANGE = "change", "Change procedure"


class Party(models.TextChoices):
    OPERATOR = "operator", "The operator"
    NETWORK_RAIL = "network_rail", "Network Rail"
    CONSULTEES = "consultees", "The operators consulted"
    APPELLANTS = "appellants", "Operators who may appeal"


class Task(models.TextChoices):
    CHOOSE = "choose", "Choose who proposes the SRTs"
    PROPOSE = "propose", "Propose the SRTs"
    QA = "qa", "Quality assurance"
    CALCULATE = "calculate", "Calculate the SRTs"
    VALIDATE = "validate", "Check the TRTs"
    NOTIFY = "notify", "Notify those affected"
    CONSULT = "consult", "Consultation"
    DECIDE = "decide", "Decision"
    ENTER = "enter", "Inform and enter the values"
    RESUBMIT = "resubmit", "Resubmit the TOVR"
    RESPOND = "respond", "Response to the TOVR"
    UPDATE_SCHEDULE = "update_schedule", "Update the schedule"
    APPEAL = "appeal", "Appeal window"
    APPEAL_OUTCOME = "appeal_outcome", "Outcome of the appeal"


class Clock(Enum):
    """For a step that has no number of days of its own."""

    NONE = "no deadline"
    SHARED = "same deadline as the step before"
    RESPONSE_PERIOD = "within the TOVR response period"


@dataclass(frozen=True, slots=True)
class Duty:
    party: Party
    needed: str
    ends_by_itself: bool = False  # at its deadline, so it is never overdue


DUTIES = {
    Task.CHOOSE: Duty(
        Party.OPERATOR, "Propose the missing SRTs yourself, or ask Network Rail to calculate them."
    ),
    Task.PROPOSE: Duty(Party.OPERATOR, "Propose a value, with evidence, for each missing SRT."),
    Task.QA: Duty(Party.NETWORK_RAIL, "Pass or fail the proposed SRTs."),
    Task.CALCULATE: Duty(Party.NETWORK_RAIL, "Calculate the missing SRTs and consult on them."),
    Task.VALIDATE: Duty(
        Party.NETWORK_RAIL, "Record the TRT of each leg with no SRT, and whether it looks right."
    ),
    Task.NOTIFY: Duty(
        Party.NETWORK_RAIL, "Notify those affected, saying whether Network Rail supports it."
    ),
    Task.CONSULT: Duty(
        Party.CONSULTEES,
        "Agree, counter-propose, ask for a joint investigation or object.",
        ends_by_itself=True,
    ),
    Task.DECIDE: Duty(Party.NETWORK_RAIL, "Take forward, amend or reject each value."),
    Task.ENTER: Duty(Party.NETWORK_RAIL, "Enter the agreed values and send the decision."),
    Task.RESUBMIT: Duty(Party.OPERATOR, "Check the filled-in copy of the TOVR and resubmit it."),
    Task.RESPOND: Duty(Party.NETWORK_RAIL, "Accept, modify or reject the TOVR."),
    Task.UPDATE_SCHEDULE: Duty(
        Party.NETWORK_RAIL, "Update the schedule for the new SRTs, or record that it can stay."
    ),
    Task.APPEAL: Duty(
        Party.APPELLANTS,
        "Nothing, unless you dispute the decision: then appeal to the Access Disputes Secretary.",
        ends_by_itself=True,
    ),
    Task.APPEAL_OUTCOME: Duty(Party.NETWORK_RAIL, "Record the outcome when the panel gives it."),
}


@dataclass(frozen=True, slots=True)
class Row:
    procedure: Procedure
    task: Task
    days: int | Clock
    then: Task | None


P, T = Procedure, Task

# A procedure starts at its first row. Rows that nothing leads to are reached by a branch.
TABLE = (
    Row(P.NO_GAPS, T.RESPOND, Clock.RESPONSE_PERIOD, None),
    Row(P.OPTION_1, T.QA, 5, T.CONSULT),
    Row(P.OPTION_1, T.CONSULT, 5, T.DECIDE),
    Row(P.OPTION_1, T.DECIDE, 1, T.ENTER),
    Row(P.OPTION_1, T.ENTER, 1, T.RESPOND),
    Row(P.OPTION_2, T.CHOOSE, Clock.NONE, T.CALCULATE),
    Row(P.OPTION_2, T.CALCULATE, 7, T.CONSULT),
    Row(P.OPTION_2, T.CONSULT, 5, T.DECIDE),
    Row(P.OPTION_2, T.DECIDE, 1, T.ENTER),
    Row(P.OPTION_2, T.ENTER, 1, T.RESUBMIT),
    Row(P.OPTION_2, T.RESUBMIT, Clock.NONE, T.RESPOND),
    Row(P.OPTION_3A, T.VALIDATE, Clock.RESPONSE_PERIOD, T.RESPOND),
    Row(P.OPTION_3A, T.RESPOND, Clock.RESPONSE_PERIOD, T.CHOOSE),
    Row(P.OPTION_3A, T.CHOOSE, Clock.NONE, T.CALCULATE),
    Row(P.OPTION_3B, T.QA, 2, T.CONSULT),
    Row(P.OPTION_3B, T.CONSULT, 3, T.DECIDE),
    Row(P.OPTION_3B, T.DECIDE, 1, T.ENTER),
    Row(P.OPTION_3B, T.ENTER, Clock.SHARED, T.RESPOND),
    Row(P.CHANGE, T.NOTIFY, 10, T.CONSULT),
    Row(P.CHANGE, T.CONSULT, 10, T.DECIDE),
    Row(P.CHANGE, T.DECIDE, 5, T.ENTER),
    Row(P.CHANGE, T.ENTER, Clock.SHARED, T.APPEAL),
    Row(P.CHANGE, T.APPEAL, 5, None),
    Row(P.CHANGE, T.APPEAL_OUTCOME, Clock.NONE, None),
)

# Steps that any option can branch to, as (days, then).
BRANCHES: dict[Task, tuple[int | Clock, Task | None]] = {
    T.PROPOSE: (Clock.NONE, T.QA),
    T.RESUBMIT: (Clock.NONE, T.QA),
    T.RESPOND: (Clock.RESPONSE_PERIOD, None),
    T.UPDATE_SCHEDULE: (Clock.NONE, None),
}


@dataclass(frozen=True, slots=True)
class Terms:
    paragraph: str
    silence_agrees: bool = False
    may_move_to: Procedure | None = None
    carries_on_as: Procedure | None = None  # holds the rows for steps that this one lacks


TERMS = {
    P.NO_GAPS: Terms("§1.12.2"),
    P.OPTION_1: Terms("§1.12.3.1", may_move_to=P.OPTION_3B),
    P.OPTION_2: Terms("§1.12.3.2", may_move_to=P.OPTION_3A),
    P.OPTION_3A: Terms("§1.12.3", may_move_to=P.OPTION_2, carries_on_as=P.OPTION_2),
    P.OPTION_3B: Terms("§1.12.3", may_move_to=P.OPTION_1),
    P.CHANGE: Terms("§3.4", silence_agrees=True),
}

RESPONSE_PERIOD = 5  # regulation 24(2) of SI 2016/645
CHASE_EVERY = 2

_ROWS = {(row.procedure, row.task): row for row in TABLE}


def response_period() -> int:
    return settings.STEP_DAYS.get("response_period", RESPONSE_PERIOD)


def chase_every() -> int:
    return settings.STEP_DAYS.get("chase", CHASE_EVERY)


def first_task(procedure: str) -> Task:
    return next(row.task for row in TABLE if row.procedure == procedure)


def row_for(procedure: str, task: str) -> Row:
    procedure, task = Procedure(procedure), Task(task)
    if row := _ROWS.get((procedure, task)):
        return row
    if task in BRANCHES:
        return Row(procedure, task, *BRANCHES[task])
    return row_for(TERMS[procedure].carries_on_as or "", task)


def days_for(row: Row, shortened: Mapping[str, int] | None = None) -> int | Clock:
    """A case's own shortened period, else the installation's, else the table's."""
    if isinstance(row.days, Clock):
        return row.days
    usual = settings.STEP_DAYS.get(f"{row.procedure}.{row.task}", row.days)
    return (shortened or {}).get(row.task, usual)


def following(row: Row, *, answered: bool) -> Task | None:
    """A TOVR answered under 3a is not answered again: its schedule is updated instead."""
    if answered and row.then in (T.RESPOND, T.RESUBMIT):
        return T.UPDATE_SCHEDULE
    return row.then


def path(procedure: str, start: str | None = None, *, answered: bool = False) -> list[Row]:
    """The rows from `start` to the end, if nothing fails or is withdrawn."""
    rows = [row_for(procedure, start or first_task(procedure))]
    while task := following(rows[-1], answered=answered):
        answered = answered or rows[-1].task == T.RESPOND
        rows.append(row_for(rows[-1].procedure, task))
    return rows
