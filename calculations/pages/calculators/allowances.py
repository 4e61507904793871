from calculations.allowances import engineering_allowance, run_round, turnround
from calculations.pages.calculator import MADE_UP, Calculator, Example
from calculations.pages.forms import (
    CalculatorForm,
    SheetCalculatorForm,
    agreed_uplift,
    minutes,
    percent,
    seconds,
)
from calculations.pages.outcomes import Outcome, outcome_of
from calculations.sheets import named_times


class TurnroundForm(SheetCalculatorForm):
    layout = named_times.TASKS
    read = staticmethod(named_times.read_tasks)
    add_up = staticmethod(turnround)
    cells_label = "Tasks, one after another"
    cells_help = "A task and its time on each line, such as: Change ends, 3:30."
    field_for = {"parts": "cells"}

    extra = agreed_uplift()

    def calculate(self) -> Outcome:
        return outcome_of(self.add_up(self.rows, **self.given("extra")))


class RunRoundForm(TurnroundForm):
    add_up = staticmethod(run_round)


class EngineeringForm(CalculatorForm):
    either_or = ("percent", "time_lost")

    running_time = minutes("Running time", 1, help_text="Between the two timing points.")
    percent = percent("Allowance")
    time_lost = seconds("Or the time lost", required=False, help_text="To speed restrictions.")

    def calculate(self) -> Outcome:
        return outcome_of(engineering_allowance(**self.given()))


_TURNROUND = """Task, Time
Passengers alight, 1:30
Shut down the cab, 1:00
Change ends, 2:40
Set up the cab, 2:00
Dispatch, 0:40"""
_RUN_ROUND = """Task, Time
Secure and detach, 4:00
Draw forward and change ends, 3:20
Run along the loop, 4:10
Set back and attach, 4:30
Brake test, 3:40"""

TASKS = (
    Calculator(
        slug="turnround",
        title="Turnround",
        summary="The least time between a train ending one service and starting the next.",
        paragraph="§1.9",
        kinds=("turnround",),
        form_class=TurnroundForm,
        examples=(Example(MADE_UP, {"cells": _TURNROUND}),),
    ),
    Calculator(
        slug="run-round",
        title="Run-round",
        summary="The least time to move a locomotive to the other end of its train.",
        paragraph="§1.10",
        kinds=("run_round",),
        form_class=RunRoundForm,
        examples=(Example(MADE_UP, {"cells": _RUN_ROUND}),),
    ),
)
ENGINEERING = Calculator(
    slug="engineering-allowance",
    title="Engineering allowance",
    summary="Recovery time for temporary speed restrictions, in half minutes or as a percentage.",
    paragraph="§1.11",
    kinds=("engineering_allowance",),
    form_class=EngineeringForm,
    examples=(Example(MADE_UP, {"running_time": "26½", "percent": "5"}),),
)
