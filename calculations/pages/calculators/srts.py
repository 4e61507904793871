from django import forms

from calculations.display import clock, in_minutes, minutes, signed
from calculations.leg_rounding import round_legs
from calculations.load_descriptions import describe_load
from calculations.observed import ALLOWED_PERCENTILES, from_observed_runs
from calculations.pages.calculator import MADE_UP, Calculator, Example
from calculations.pages.forms import (
    CalculatorForm,
    NumberField,
    SheetCalculatorForm,
    metres,
    mph,
    percent,
)
from calculations.pages.outcomes import Figure, Outcome, Table, outcome_of
from calculations.pages.plots import drift_plot, histogram
from calculations.sheets import measurements, named_times
from calculations.sheets.grids import MAX_ROWS
from calculations.srts import NATIONAL, ROUTE
from calculations.working import InputError


class ObservedForm(SheetCalculatorForm):
    layout = measurements.RUNS
    read = staticmethod(measurements.read_observed_runs)
    cells_label = "Runs"
    cells_help = (
        "One time on each line, as 4:12 or in seconds, or columns headed Depart and Arrive. "
        f"Up to {MAX_ROWS:,} runs of one link, load and link type."
    )
    field_for = {"runs": "cells"}

    percentile = NumberField(
        "Percentile", "", *ALLOWED_PERCENTILES, initial=50, help_text="50 is the median."
    )
    metres = metres("Link length", 1, 500_000, required=False)
    mph = mph("Top speed", required=False, help_text="With the length, finds impossible runs.")

    def calculate(self) -> Outcome:
        if len({(run.origin.casefold(), run.destination.casefold()) for run in self.rows}) > 1:
            raise InputError("runs", "These runs are over different links. Keep one link's rows.")
        result = from_observed_runs(
            [run.seconds for run in self.rows], **self.given("percentile", "metres", "mph")
        )
        row_numbers = self.cleaned_data["sheet"].row_numbers
        aside = [
            (f"Run {run.run}, in row {row_numbers[run.run - 1]}: {run.reason}", clock(run.seconds))
            for run in result.set_aside
        ]
        return outcome_of(
            result,
            is_minimum=False,
            observed=tuple(map(round, result.kept)),
            tables=[Table("Runs set aside", ("Run", "Time"), aside)] if aside else (),
            plots=[histogram(result)],
        )


class RoundingForm(SheetCalculatorForm):
    layout = named_times.LEGS
    read = staticmethod(named_times.read_legs)
    cells_label = "Legs, in running order"
    cells_help = (
        "Timing point, Technical (as 3:12). To override a value, add Fixed and Reason. "
        f"Up to {named_times.MOST_ROWS:,} legs."
    )
    field_for = {"legs": "cells"}

    method = forms.ChoiceField(
        choices=[(NATIONAL, "National (§1.4.11)"), (ROUTE, "Route (Kent 5.1.2)")],
        initial=NATIONAL,
        help_text="National takes each running total to the nearest half minute. "
        "Route takes it down, and the last one up.",
    )
    uplift_percent = percent("Uplift", help_text="Added before rounding (§1.4.5).")

    def calculate(self) -> Outcome:
        result = round_legs(self.rows, **self.given("method", "uplift_percent"))
        legs = list(zip(self.rows, result.planning, result.drift, strict=True))
        technical, planning = sum(leg.technical for leg in self.rows), sum(result.planning)
        plot = drift_plot([(leg.name, d) for leg, _, d in legs], self.cleaned_data["method"])
        rows = [(leg.name, clock(leg.technical), minutes(srt), signed(d)) for leg, srt, d in legs]
        uplift = self.cleaned_data["uplift_percent"]
        return Outcome(
            technical=technical,
            planning=planning,
            figures=[
                Figure("Planned total", in_minutes(planning)),
                Figure("Technical total", clock(technical), "Before uplift" if uplift else ""),
            ],
            tables=[Table("SRTs", ("To", "Technical", "SRT (min)", "Drift"), rows)],
            plots=[plot] if plot else (),
            working=result.working,
            warnings=result.warnings,
        )


class TimingLoadForm(CalculatorForm):
    text = forms.CharField(
        label="Short form",
        max_length=20,
        help_text="Such as 60H66S24 or 45-TR70.",
        error_messages={"required": "Enter a short form."},
    )

    def calculate(self) -> Outcome:
        found = describe_load(self.cleaned_data["text"])
        figures = [Figure("Timing load", found.summary)]
        return Outcome(figures=figures, working=found.working, warnings=found.warnings)


_LEGS = (
    "Timing point, Technical, Fixed, Reason\nA, 3:12\nB, 5:06{}\nC, 2:44\nD, 3:51\nE, 2:13\nF, 3:09"
)
_RUNS = "4:12 4:05 4:21 4:09 4:33 3:58 4:15 4:11 9:40 4:18 4:26 4:02 4:14 4:08 4:44 4:19 4:13 4:23"

CALCULATORS = (
    Calculator(
        slug="observed-runs",
        title="Observed runs",
        summary="A technical SRT from the times of real trains, with outliers set aside openly.",
        paragraph="§1.4.13",
        kinds=("srt",),
        form_class=ObservedForm,
        examples=(Example(MADE_UP, {"cells": "Running time\n" + _RUNS.replace(" ", "\n")}),),
    ),
    Calculator(
        slug="srt-rounding",
        title="SRT rounding",
        summary="Half-minute SRTs along a route, with uplift, overrides and the drift they leave.",
        paragraph="§1.4.7-11",
        form_class=RoundingForm,
        examples=(
            Example(
                "The rules' example",
                {"cells": _LEGS.format("")},
                "The rules print 5 for B and 3 for C, which leaves B 18 s short. "
                "Load ‘As printed, with B fixed’ to see that.",
            ),
            Example("As printed, with B fixed", {"cells": _LEGS.format(", 5, As in the rules")}),
            Example("By the route method", {"cells": _LEGS.format(""), "method": ROUTE}),
        ),
    ),
    Calculator(
        slug="timing-load",
        title="Timing load decoder",
        summary="What a freight timing load's short form means.",
        paragraph="Appendix G",
        form_class=TimingLoadForm,
        examples=[Example(text, {"text": text}) for text in ("60H66S24", "45-TR70", "75C86D12")],
    ),
)
