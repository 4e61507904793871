"""`{% load plots %}`: see calculators/drift.html."""

from collections.abc import Iterable

from django import template

from calculations.pages import plots
from calculations.report import RowReport

register = template.Library()


@register.simple_tag
def drift_plot(rows: Iterable[RowReport] | None, method: str = "") -> plots.Plot | None:
    points = [(row.key.destination, row.drift) for row in rows or () if row.drift is not None]
    return plots.drift_plot(points, method)
