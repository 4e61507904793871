"""A timing load's short form, put into words (Appendix G)."""

from dataclasses import dataclass

from calculations.problems import quote
from calculations.timing_loads import (
    MATRIX,
    MATRIX_CLASSES,
    ShortForm,
    parse_short_form,
    reference_tonnes,
)
from calculations.working import InputError, Step

RULE = "Appendix G"
LIGHT_ENGINES = {"LD": "Light diesel locomotive", "LE": "Light electric locomotive"}
RESTRICTIONS = {"": "Standard", "H": "Heavy axle", "C": "Containers", "B": "Both"}


@dataclass(frozen=True, slots=True)
class Description:
    summary: str
    working: tuple[Step, ...]
    warnings: tuple[str, ...] = ()


def describe_load(text: str) -> Description:
    if light := LIGHT_ENGINES.get(text.strip().upper()):
        return Description(light, (Step(text.strip().upper(), light, "No load", RULE),))
    form = parse_short_form(text)
    if form is None or not form.speed:
        raise InputError("text", f"{quote(text)} is not a short form like 60H66S24 or 45-TR70.")
    working = [
        Step("Top speed", "The first figures", f"{form.speed} mph", RULE),
        Step(
            "RT3973 speed restrictions",
            "H is heavy axle weight, C containers, B both, and a dash neither",
            RESTRICTIONS[form.restriction],
            RULE,
        ),
    ]
    if form.reference is None:
        return _by_locomotive(form, working)
    summary = f"{form.speed} mph, timing reference {form.reference}"
    for locomotive in (*MATRIX_CLASSES, "66"):
        if tonnes := reference_tonnes(form.reference, locomotive):
            detail = "As class 56" if locomotive == "66" else f"TR{form.reference} in the matrix"
            working.append(Step(f"Class {locomotive}", detail, f"{tonnes:,} t", RULE))
    missing = f"TR{form.reference} is not in the timing reference matrix, so it gives no tonnes."
    return Description(summary, tuple(working), () if form.reference in MATRIX else (missing,))


def _by_locomotive(form: ShortForm, working: list[Step]) -> Description:
    heads = "Double-headed" if form.double_headed else "Single-headed"
    band = f"{max(form.band[0], 0):,} to {form.band[-1]:,} t"
    working += [
        Step("Locomotive", "The next two figures", f"Class {form.locomotive}", RULE),
        Step("Locomotives", "S is one and D is two", heads, RULE),
        Step(
            "Trailing load", f"In hundreds of tonnes, covering {band}", f"{form.tonnes:,} t", RULE
        ),
    ]
    summary = f"Class {form.locomotive}, {form.tonnes:,} t, {form.speed} mph"
    return Description(summary, tuple(working))
