"""Every calculator, for its own page and for any page that embeds one.

`CALCULATORS` maps a slug to a `Calculator` (slug, title, summary, paragraph, kinds, form_class,
examples). `serving(kind)` lists those that give one of `KINDS`. In a view:

    calculator = CALCULATORS["junction-margin"]
    form = calculator.form_class(request.POST, request.FILES, prefix="calc", user=request.user)
    # Unbound: calculator.form_class(prefix="calc", user=request.user)
    # The rules' example: calculator.example_form(prefix="calc", user=request.user)
    if form.is_valid():
        outcome = calculator.run(form)

`user` offers that person's saved trains and profiles. An `Outcome` has:

    technical, planning   whole seconds; set by every calculator that serves a kind
    observed              the seconds of the runs kept, for ProposedSrt.observed
    link_types            the model's {(entry, exit): Value(technical, planning)}, by "stop" and
                          "pass", less any that stalls. Its form's `link_type` field, such as
                          "stop-pass", chooses the one in `technical` and `planning`
    values                (name, Value) for each station of a dwell review or leg of a rounding.
                          A dwell form's `station` field chooses the one reported above
    warnings              sentences that the user should see
    evidence              the inputs, result and working as plain text, to file with a case

In a template, on the site or in the admin (each include brings its own stylesheet). The page
supplies the <form enctype="multipart/form-data">, the error summary and the buttons:

    {% include "calculators/form.html" with form=form %}
    {% include "calculators/outcome.html" with outcome=outcome %}

The drift plot takes a report's rows, and draws nothing if none has a drift:

    {% include "calculators/drift.html" with rows=report.rows method="national" %}
"""

from calculations.pages.calculator import Calculator
from calculations.pages.calculators import allowances, dwells, headways, margins, model, srts

KINDS = (
    "srt",
    "headway",
    "junction_margin",
    "platform_reoccupation",
    "dwell",
    "turnround",
    "run_round",
    "engineering_allowance",
)

GROUPS: dict[str, tuple[Calculator, ...]] = {
    "Running times": (model.CALCULATOR, *srts.CALCULATORS, allowances.ENGINEERING),
    "Headways": headways.CALCULATORS,
    "Junctions and stations": (*margins.CALCULATORS, dwells.CALCULATOR, *allowances.TASKS),
}

CALCULATORS = {each.slug: each for group in GROUPS.values() for each in group}


def serving(kind: str) -> list[Calculator]:
    return [calculator for calculator in CALCULATORS.values() if kind in calculator.kinds]
