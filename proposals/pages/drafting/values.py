"""Proposing a value for each missing SRT."""

from collections import Counter
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import get_template, render_to_string

from calculations.pages.downloads import sheet_download
from calculations.pages.registry import CALCULATORS
from calculations.planning_values import fill_planning_values
from calculations.report import Report
from catalogue.readers import srt_sheet
from proposals import wording
from proposals.assessment import assess_srts, values_for_gaps
from proposals.content import Value
from proposals.pages.drafting.changes import edit_change
from proposals.pages.drafting.details import DetailsForm
from proposals.pages.drafting.forms import SheetBox
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.pages.drafting.value_grid import ValueGrid
from proposals.trains import coverage

FIRST_TOOL = CALCULATORS["observed-runs"]
MOST_NOTES = 20


class Proposing:
    """The grid and the details under it, as they stand in this request."""

    def __init__(self, page: DraftPage) -> None:
        self.page, self.covered = page, coverage(page.drafted.tovr)
        self.form = DetailsForm(page)
        self.grid = ValueGrid(values_for_gaps(page.drafted.proposal, self.covered), page.posted)

    def report(self) -> Report:
        drafted = replace(self.page.drafted, proposal=self.form.content(self.grid.values()))
        return assess_srts(drafted, self.page.now, self.covered).report

    def take_suggestions(self, only: int | None) -> str:
        """One row's, or those of every row that is blank."""
        taken = 0
        for index, row in enumerate(self.report().rows):
            is_blank = not self.grid.rows[index]["seconds"].strip()
            if row.suggestion and (is_blank if only is None else index == only):
                self.grid.set_srt(index, row.suggestion.seconds)
                taken += 1
        return f"Took {wording.count(taken, 'suggestion')}."

    def round_values(self) -> str:
        content = self.form.content(self.grid.values())
        rows = [value.as_srt() for value in content.values]
        filled = fill_planning_values(rows, runs=self.covered.runs, rounding=content.rounding)
        for index, row in enumerate(filled.rows):
            if row.technical is not None and row.seconds is not None:
                self.grid.set_srt(index, row.seconds)
        if not filled.working:
            return "No row has a technical value to round yet."
        return f"Rounded {wording.count(len(filled.working), 'technical value')}."

    def save(self) -> bool:
        values = self.grid.values()
        self.grid.report(self.form)
        # Values for other keys are kept, in case the train or its load is changed back.
        stored = self.page.drafted.proposal.values
        others = [v for v in stored if v.key not in self.covered.gaps and v != Value(key=v.key)]
        return self.form.save([*values, *others])

    def context(self) -> dict[str, Any]:
        report = self.report()
        valued = [row for row in report.rows if row.seconds is not None]
        return {
            "rows": list(self.grid.drawn(report)),
            "report": report,
            "valued": len(valued),
            "results": dict(Counter(row.result.value for row in valued)),
            "rounding": self.form.content(()).rounding,
        }


@draft_page("edit_proposal")
def edit_values(page: DraftPage) -> HttpResponse:
    if not page.case.is_tovr:
        return edit_change(page)
    work, box, notes = Proposing(page), SheetBox(), list[str]()
    if page.action == "check":
        return _checks(work)
    if page.posted is not None:
        box, reading = SheetBox.read_into(work.form, page.request, srt_sheet.read_srt_sheet)
        if reading:
            filled, left_out = work.grid.take_sheet(reading.rows)
            notes = [f"Filled in {wording.count(filled, 'row')} from the sheet.", *reading.notes]
            notes += wording.listing(left_out, MOST_NOTES).splitlines()
        elif not box.is_bound and (response := _act(page, work)):
            return response
    return page.render(
        "values",
        "draft-values",
        form=work.form,
        box=box,
        notes=notes,
        evidence=page.drafted.evidence,
        may_go_without=page.can("submit_tovr"),
        **work.context(),
    )


def _act(page: DraftPage, work: Proposing) -> HttpResponse | None:
    index, here = page.row(len(work.grid.rows)), page.url("draft-values")
    done = ""
    if page.action == "take":
        done = work.take_suggestions(index)
    elif page.action == "round":
        done = work.round_values()
    if not work.save():
        return None
    if page.action == "tool" and index is not None:
        return redirect(page.url("draft-tool", index + 1, FIRST_TOOL.slug))
    if page.action == "take" and index is not None:
        return redirect(f"{here}#{work.grid.anchor(index, 'seconds')}")
    if page.action in ("attach", "detach"):
        return redirect(f"{here}#evidence")
    if page.action in ("save", "take", "round"):
        messages.success(page.request, f"{done} Your draft is saved.".strip())
        return redirect(here)
    return redirect(page.url("draft-check") + ("?values=none" if page.action == "none" else ""))


def _checks(work: Proposing) -> JsonResponse:
    """What the page redraws as someone types. Nothing is saved."""
    context = work.context()
    parts = {
        name: get_template(f"proposals/drafting/row_{name}.html")
        for name in ("rounded", "result", "findings")
    }
    rows = {
        str(row.value.key): {
            "invalid": [column.name for column, _ in row.errors],
            "parts": {name: part.render({"row": row}) for name, part in parts.items()},
        }
        for row in context["rows"]
    }
    whole = {
        name: render_to_string(f"proposals/drafting/values_{name}.html", context)
        for name in ("tally", "drift")
    }
    return JsonResponse({"rows": rows, "parts": whole})


@draft_page(None)
def template(page: DraftPage, kind: str) -> HttpResponse:
    """The gaps, or a change's SRTs, with any values saved so far."""
    values = page.drafted.proposal.values
    if page.case.is_tovr:
        values = values_for_gaps(page.drafted.proposal, coverage(page.drafted.tovr))
    rows = srt_sheet.template_rows(value.as_srt() for value in values if value.key)
    return sheet_download(kind, f"{page.case} SRTs", srt_sheet.TEMPLATE_HEADINGS, rows)
