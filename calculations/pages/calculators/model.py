import math
from typing import Any

from django import forms

from calculations.display import clock, minutes
from calculations.known import MPH
from calculations.pages.calculator import Calculator, Example
from calculations.pages.forms import (
    CellsField,
    NumberField,
    SheetCalculatorForm,
    metres,
    mph,
)
from calculations.pages.models import Kind
from calculations.pages.outcomes import Outcome, Table, outcome_of
from calculations.pages.plots import speed_plot
from calculations.pages.reuse import ReusingForm
from calculations.rounding import round_srt
from calculations.running_time import sheets
from calculations.running_time.model import link_name, running_time
from calculations.running_time.profiles import LONGEST_METRES, MOST_SECTIONS
from calculations.running_time.trains import Train
from calculations.srts import LINK_TYPES

# Each of the train's numbers, and what turns the form's unit into the model's.
TO_SI = {
    "mass": 1000,
    "length": 1,
    "top_speed": MPH,
    "braking": 1,
    "rotating_mass_factor": 1,
    "davis_a": 1,
    "davis_b": 1,
    "davis_c": 1,
    "power": 1000,
    "starting_effort": 1000,
}


class ModelForm(ReusingForm, SheetCalculatorForm):
    layout = sheets.PROFILE
    cells_label = "Profile"
    cells_help = (
        "Distance (m), Speed limit (mph), Gradient (‰ or 1 in 200; downhill has a minus). A row "
        f"for each change, and one for the end. Up to {MOST_SECTIONS:,} changes and "
        f"{LONGEST_METRES // 1000} km."
    )
    parts = {Kind.TRAIN: (*TO_SI, "effort_curve"), Kind.PROFILE: ("cells",)}
    field_for = {"profile": "cells"}
    either_or = ("cells", "file", "power", "starting_effort", "effort_curve")
    field_order = [
        *("link_type", "entry_speed", "exit_speed"),
        *("saved_profile", "cells", "file", "save_profile_as"),
        *("saved_train", *TO_SI, "effort_curve", "save_train_as"),
    ]

    link_type = forms.ChoiceField(
        choices=[("-".join(each), link_name(each)) for each in LINK_TYPES],
        initial="stop-stop",
        help_text="All four are worked out. This one is plotted.",
    )
    entry_speed = mph(
        "Entry speed", required=False, help_text="When passing. Blank is as fast as it can."
    )
    exit_speed = mph(
        "Exit limit", required=False, help_text="If it must slow for what lies beyond."
    )
    mass = NumberField("Mass", "t", 1, 20_000, help_text="With the locomotive.")
    length = metres("Length", 1, 2000)
    top_speed = mph("Top speed")
    braking = NumberField("Braking", "m/s²", 0.01, 3)
    rotating_mass_factor = NumberField("Rotating-mass factor", "", 1, 2, initial=1.06)
    davis_a = NumberField("Resistance A", "N", 0, 1_000_000, help_text="Davis: A + Bv + Cv².")
    davis_b = NumberField("Resistance B", "N per m/s", 0, 20_000)
    davis_c = NumberField("Resistance C", "N per m²/s²", 0, 2000)
    power = NumberField("Power at the rail", "kW", 1, 30_000, required=False)
    starting_effort = NumberField(
        "Starting effort", "kN", 1, sheets.MOST_KILONEWTONS, required=False
    )
    effort_curve = CellsField(
        sheets.read_effort_curve,
        label="Or a tractive-effort curve",
        required=False,
        help_text="Speed (mph), Effort (kN), from speed 0. In place of power and starting effort.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, reader=sheets.read_profile, **kwargs)
        self.legends = {
            "link_type": "The run",
            "saved_profile" if "saved_profile" in self.fields else "cells": "The route",
            "saved_train" if "saved_train" in self.fields else "mass": "The train",
        }

    def calculate(self) -> Outcome:
        curve = self.cleaned_data["effort_curve"]
        train = Train(
            effort_curve=curve.rows if curve else (),
            **{name: value * TO_SI[name] for name, value in self.given(*TO_SI).items()},
        )
        profile = sheets.profile_from(self.cleaned_data["sheet"])
        entry, _, leaving = self.cleaned_data["link_type"].partition("-")
        speeds = {name: v * MPH for name, v in self.given("entry_speed", "exit_speed").items()}
        result = running_time(train, profile, (entry, leaving), **speeds)
        rows = []
        for link_type, run in result.runs.items():
            if run.stalled_at is None:
                technical = math.floor(run.seconds + 0.5)
                rows.append((link_name(link_type), clock(technical), minutes(round_srt(technical))))
            else:
                rows.append((link_name(link_type), "Stalls", "None"))
        return outcome_of(
            result,
            is_minimum=False,
            tables=[Table("All four link types", ("Link type", "Technical", "SRT (min)"), rows)],
            plots=[speed_plot(profile, (entry, leaving), result.runs[entry, leaving])],
        )


_ROUTE = """Distance (m), Speed limit (mph), Gradient (‰)
0, 40, 0
900, 75, 1 in 200
5200, 50, 0
6400, 75, -1 in 150
12000"""


def _example(label: str, *numbers: float) -> Example:
    return Example(label, {"cells": _ROUTE, **dict(zip(TO_SI, map(str, numbers), strict=True))})


CALCULATOR = Calculator(
    slug="running-time",
    title="Running-time model",
    summary="A technical SRT for each link type, from a train and a route's limits and gradients.",
    paragraph="§1.4.3, §1.4.6",
    kinds=("srt",),
    form_class=ModelForm,
    examples=(
        _example("A made-up multiple unit", 135, 70, 90, 0.5, 1.08, 2000, 30, 5, 750, 110),
        _example("A made-up freight train", 1930, 420, 60, 0.25, 1.04, 22000, 150, 45, 1850, 400),
    ),
)
