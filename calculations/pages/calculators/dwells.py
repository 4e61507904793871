from django import forms

from calculations.dwells import STANDARD, Dwell, DwellReview, Reviewed, review_dwells
from calculations.pages.calculator import Calculator, Example
from calculations.pages.forms import CellsField, SheetCalculatorForm
from calculations.pages.outcomes import Figure, Outcome, Table
from calculations.sheets import measurements
from calculations.sheets.named_times import read_section_srts
from calculations.working import InputError

HEADINGS = ("Station", "Measured", "Current", "Excess", "Proposed")


class DwellForm(SheetCalculatorForm):
    layout = measurements.DWELLS
    read = staticmethod(measurements.read_dwells)
    cells_label = "Dwells, in running order"
    cells_help = (
        f"Station, Measured (s), Planned (s). A blank plan is {STANDARD} s. "
        "Several rows for one station give its mean."
    )
    field_for = {"dwells": "cells"}

    srts = CellsField(
        read_section_srts,
        label="The section's SRTs",
        required=False,
        help_text="Only to offset dwells against them (§1.8.11). Link, Technical, Planned, and "
        "Already offsets for one that is relied on elsewhere.",
    )
    station = forms.CharField(
        label="Station to report on",
        required=False,
        max_length=100,
        help_text="Blank is the first that changes, or else the last.",
    )

    def calculate(self) -> Outcome:
        dwells = [
            Dwell(each.station, each.seconds, STANDARD if each.planned is None else each.planned)
            for each in measurements.mean_dwells(self.rows)
        ]
        srts = self.cleaned_data["srts"]
        review = review_dwells(dwells, srts.rows if srts else ())
        chosen = self._chosen(review)
        rows = [
            (s.dwell.station, *map(str, (s.dwell.measured, s.dwell.current, s.excess, s.proposed)))
            for s in review.stations
        ]
        rises = sum(each.proposed != each.dwell.current for each in review.stations)
        return Outcome(
            technical=chosen.dwell.measured,
            planning=chosen.proposed,
            figures=[
                Figure(
                    f"Dwell at {chosen.dwell.station}",
                    f"{chosen.proposed} s",
                    f"Measured {chosen.dwell.measured} s",
                ),
                Figure("Dwells that rise", f"{rises} of {len(dwells)}"),
                Figure(
                    "Section total",
                    f"{sum(each.proposed for each in review.stations)} s",
                    f"Measured {sum(dwell.measured for dwell in dwells)} s",
                ),
            ],
            tables=[Table("Dwells, in seconds", HEADINGS, rows)],
            working=review.working,
            warnings=review.warnings,
        )

    def _chosen(self, review: DwellReview) -> Reviewed:
        name = self.cleaned_data["station"].casefold()
        for each in review.stations:
            if each.dwell.station.casefold() == name or (
                not name and each.proposed != each.dwell.current
            ):
                return each
        if name:
            raise InputError("station", "Name one of the stations above, or leave this blank.")
        return review.stations[-1]


_HEADINGS = "Station, Measured (s), Planned (s)\n"
_SIX_STATIONS = "A, 61, 60\nB, 38, 30\nC, 28, 30\nD, 31, 30\nE, 32, 30\nF, 36, 30"

CALCULATOR = Calculator(
    slug="dwell",
    title="Station dwells",
    summary="Which dwells along a section must rise, from those measured.",
    paragraph="§1.8",
    kinds=("dwell",),
    form_class=DwellForm,
    examples=(
        Example(
            "The rules' example",
            {"cells": _HEADINGS + _SIX_STATIONS},
        ),
        Example(
            "Offset against SRTs",
            {
                "cells": f"{_HEADINGS}A, 34, 30\nB, 34, 30\nC, 38, 30",
                "srts": "Link, Technical, Planned\nSRT 1, 2:34, 2:30\nSRT 2, 3:12, 3:00\n"
                "SRT 3, 5:06, 5:30\nSRT 4, 3:55, 4:00\nSRT 5, 3:14, 3:30",
            },
        ),
    ),
)
