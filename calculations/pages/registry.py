"""Every calculator, for its own page and for the drafting pages that embed one."""

from calculations.pages.calculator import Calculator
from calculations.pages.calculators import allowances, dwells, headways, margins, model, srts

GROUPS: dict[str, tuple[Calculator, ...]] = {
    "Running times": (model.CALCULATOR, *srts.CALCULATORS, allowances.ENGINEERING),
    "Headways": headways.CALCULATORS,
    "Junctions and stations": (*margins.CALCULATORS, dwells.CALCULATOR, *allowances.TASKS),
}

CALCULATORS = {each.slug: each for group in GROUPS.values() for each in group}


def serving(kind: str) -> list[Calculator]:
    """Those that give a technical value for a `proposals.value_kinds.ValueKind`."""
    return [calculator for calculator in CALCULATORS.values() if kind in calculator.kinds]
