"""Proposing changes to existing values (§3.4)."""

from dataclasses import replace
from datetime import datetime

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from calculations.pages.registry import serving
from calculations.report import RowReport
from calculations.working_days import london_date
from catalogue.loads import Loads
from catalogue.readers.srt_sheet import read_srt_sheet
from proposals import services
from proposals.assessment import assess_change
from proposals.change_checks import with_current_values
from proposals.content import Value, from_json, to_json
from proposals.drafts import Drafted
from proposals.pages.drafting.change_forms import ValueForm
from proposals.pages.drafting.details import ChangeDetailsForm
from proposals.pages.drafting.forms import DraftForm, SheetBox
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.value_kinds import KIND_RULES, ValueKind

MOST_PREVIEWED = 200


def _checked(drafted: Drafted, now: datetime) -> list[tuple[Value, RowReport]]:
    found = assess_change(drafted, now)
    return list(zip(found.content.values, found.report.rows, strict=True))


def edit_change(page: DraftPage) -> HttpResponse:
    """The values so far, and what is said of them all."""
    form, values = ChangeDetailsForm(page), list(page.drafted.proposal.values)
    index, here = page.row(len(values)), page.url("draft-values")
    if page.action == "remove" and index is not None:
        del values[index]
    if form.save(values):
        if page.action == "add":
            kind = page.target if page.target in ValueKind.values else ValueKind.SRT
            return redirect(f"{page.url('draft-value', len(values) + 1)}?kind={kind}")
        if page.action == "edit" and index is not None:
            return redirect(page.url("draft-value", index + 1))
        if page.action == "sheet":
            return redirect(page.url("draft-change-sheet"))
        if page.action in ("attach", "detach"):
            return redirect(f"{here}#evidence")
        if page.action in ("save", "remove"):
            messages.success(page.request, "Your draft is saved.")
            return redirect(here)
        return redirect(page.url("draft-check"))
    return page.render(
        "change",
        "draft-values",
        form=form,
        values=_checked(page.drafted, page.now),
        kinds=ValueKind.choices,
        has_srts=any(value.key for value in values),
        evidence=page.drafted.evidence,
    )


@draft_page("edit_proposal")
def edit_value(page: DraftPage, number: int) -> HttpResponse:
    proposal, request = page.drafted.proposal, page.request
    count = len(proposal.values)
    if page.case.is_tovr or number < 1 or (page.posted is None and number > count + 1):
        raise Http404
    kind = (page.posted or request.GET).get("kind", "")
    knew_of = request.POST.get("values", str(count))
    is_lost = knew_of not in map(str, range(count + 1))
    if number > count or is_lost or (page.posted and kind != proposal.values[number - 1].kind):
        number = count + 1
        value = Value(ValueKind(kind if kind in ValueKind.values else ValueKind.SRT))
    else:
        on = proposal.planned_date or london_date(page.now)
        (value,) = with_current_values([proposal.values[number - 1]], on)
    form, tools = ValueForm(page.case, page.posted, value, count), serving(value.kind)

    def edited() -> tuple[Value, ...]:
        return (*proposal.values[: number - 1], form.value(), *proposal.values[number:])

    if form.attempt(
        request,
        lambda act: services.save_proposal(page.case, act, replace(proposal, values=edited())),
    ):
        if page.action == "tool" and page.target in (tool.slug for tool in tools):
            return redirect(page.url("draft-tool", number, page.target))
        return redirect(page.url("draft-values"))
    return page.render(
        "change_value",
        "draft-values",
        form=form,
        value=value,
        rules=KIND_RULES[value.kind],
        tools=tools,
        loads=Loads().descriptions if value.kind == ValueKind.SRT else {},
    )


class ReadForm(DraftForm):
    """Carries what was read from the page that shows it to the request that saves it."""

    read = forms.CharField(widget=forms.HiddenInput, required=False)

    def clean_read(self) -> list[Value]:
        if not (signed := self.cleaned_data["read"]):
            return []
        try:
            return [from_json(Value, each) for each in signing.loads(signed, salt=__name__)]
        except signing.BadSignature:
            raise forms.ValidationError("Upload or paste the sheet again.") from None


@draft_page("edit_proposal")
def add_from_sheet(page: DraftPage) -> HttpResponse:
    if page.case.is_tovr:
        raise Http404
    proposal, form = page.drafted.proposal, ReadForm(page.case, page.posted)
    box, reading = SheetBox.read_into(form, page.request, read_srt_sheet)
    values = form.cleaned_data["read"] if form.is_valid() else []
    if reading:
        values = [Value.from_srt(row) for row in reading.rows]
    elif values and not box.is_bound:
        keys = {value.key for value in values}
        merged = (*(value for value in proposal.values if value.key not in keys), *values)
        content = replace(proposal, values=merged)
        if form.attempt(page.request, lambda act: services.save_proposal(page.case, act, content)):
            return redirect(page.url("draft-values"))
    shown = replace(page.drafted, proposal=replace(proposal, values=(*values[:MOST_PREVIEWED],)))
    return page.render(
        "change_sheet",
        "draft-values",
        form=form,
        box=box,
        notes=reading.notes if reading else (),
        count=len(values),
        values=_checked(shown, page.now),
        read=signing.dumps([to_json(value) for value in values], salt=__name__, compress=True),
    )
