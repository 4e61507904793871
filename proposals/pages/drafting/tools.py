"""Working one value out with a calculator, and keeping its working as evidence."""

from collections.abc import Sequence
from dataclasses import replace

from django import forms
from django.contrib import messages
from django.core.files.base import ContentFile
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from calculations.pages.calculator import Calculator
from calculations.pages.forms import CalculatorForm
from calculations.pages.outcomes import Outcome
from calculations.pages.registry import serving
from calculations.planning_values import Runs, is_fixed, rounded_values
from catalogue.queries import from_to, location_names
from proposals import limits, services, wording
from proposals.assessment import values_for_gaps
from proposals.content import Value
from proposals.models import Case
from proposals.pages.drafting.forms import DraftForm
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.services import Act
from proposals.trains import coverage
from proposals.value_kinds import KIND_RULES

PREFIX = "calc"


class UseForm(DraftForm):
    if_stale = "Your inputs are still here. Check which value this is, then use the result again."

    subject = forms.CharField(widget=forms.HiddenInput, required=False)


@draft_page("edit_proposal")
def work_out(page: DraftPage, number: int, slug: str) -> HttpResponse:
    proposal = page.drafted.proposal
    covered = coverage(page.drafted.tovr) if page.case.is_tovr else None
    values = values_for_gaps(proposal, covered) if covered else proposal.values
    gone = "The value that this page was for is no longer in the draft."
    number = page.number_now(number, "subject", [value.subject for value in values], gone)
    if not 1 <= number <= len(values):
        raise Http404
    value = values[number - 1]
    offered = serving(value.kind)
    calculator = next((each for each in offered if each.slug == slug), None)
    if calculator is None:
        raise Http404
    inputs = _inputs(page, calculator, value)
    outcome = calculator.run(inputs) if inputs.is_valid() else None
    form = UseForm(page.case, page.posted, initial={"subject": value.subject})
    if covered:
        back = f"{page.url('draft-values')}#value-{number}-seconds"
    else:
        back = page.url("draft-value", number)
    if outcome and page.action == "use":
        worked = [*values[: number - 1], _with_result(value, outcome), *values[number:]]
        if covered:
            worked = _rounded(values, worked, number - 1, covered.runs, proposal.rounding)
            worked += [other for other in proposal.values if other.key not in covered.gaps]
        if form.attempt(page.request, lambda act: _keep(page, act, worked, worked[number - 1])):
            messages.success(page.request, f"Saved the result and its working for {value.subject}.")
            return redirect(back)
    names = location_names(value.places)
    return page.render(
        "tool",
        "draft-values",
        form=inputs,
        use=form,
        outcome=outcome,
        calculator=calculator,
        offered=offered,
        value=value,
        where=from_to(value.places, names),
        number=number,
        back=back,
    )


def _inputs(page: DraftPage, calculator: Calculator, value: Value) -> CalculatorForm:
    request = page.request
    examples = {str(index + 1): index for index in range(len(calculator.examples))}
    if page.posted is not None:
        form = calculator.form_class(page.posted, request.FILES, prefix=PREFIX, user=page.user)
    elif (example := examples.get(request.GET.get("example", ""))) is not None:
        form = calculator.example_form(example, prefix=PREFIX, user=page.user)
    else:
        form = calculator.form_class(prefix=PREFIX, user=page.user)
    if value.key and isinstance(field := form.fields.get("link_type"), forms.ChoiceField):
        link_type = field.initial = f"{value.key.entry}-{value.key.exit}"
        field.choices = [(link_type, f"{value.key.entry.capitalize()} to {value.key.exit}")]
        field.help_text = "That of this SRT."
        if form.is_bound:
            form.show("link_type", link_type)
    return form


def _with_result(value: Value, outcome: Outcome) -> Value:
    return replace(
        value,
        technical=outcome.technical,
        seconds=value.seconds if value.key and is_fixed(value.as_srt()) else outcome.planning,
        observed=outcome.observed,
        working=outcome.evidence,
        cumulative_dwell=KIND_RULES[value.kind].rounds_cumulatively,
    )


def _rounded(
    before: Sequence[Value], after: Sequence[Value], changed: int, runs: Runs, method: str
) -> list[Value]:
    """Rounding accumulates, so rows that followed the method go on following it."""
    was, now = (rounded_values([v.as_srt() for v in vs], runs, method) for vs in (before, after))
    values = list(after)
    for index, seconds in now.items():
        follows = index == changed or was.get(index) == before[index].seconds
        if follows and not is_fixed(values[index].as_srt()):
            values[index] = replace(values[index], seconds=seconds)
    return values


def _keep(page: DraftPage, act: Act, values: Sequence[Value], worked: Value) -> Case:
    case = services.save_proposal(
        page.case, act, replace(page.drafted.proposal, values=tuple(values))
    )
    subject = worked.subject.replace("/", "-").replace("\\", "-").replace(":", "")
    name = f"Working for {wording.one_line(subject, 150)}.txt"
    earlier = [each for each in page.drafted.evidence if each.name == name]
    for each in earlier:
        case = services.remove_evidence(case, replace(act, seen=case.version), each.pk)
    # Past the limit on files, the working is still kept with its value.
    if len(page.drafted.evidence) - len(earlier) < limits.MOST_EVIDENCE_FILES:
        file = ContentFile(f"{worked.subject}\n\n{worked.working}".encode(), name)
        case = services.add_evidence(case, replace(act, seen=case.version), file)
    return case
