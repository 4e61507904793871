"""A draft TOVR's trains, their SRTs, and what is asked for."""

from dataclasses import replace
from typing import NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from calculations.working_days import london_date
from proposals.content import Term, TovrContent, TovrKind, Urgency
from proposals.limits import MOST_TRAINS
from proposals.pages.drafting.forms import DraftForm, day, paragraph, text
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.pages.drafting.problems import linked
from proposals.tovr_rules import tovr_problems
from proposals.train_view import TrainView, train_views
from proposals.trains import coverage

ASKED = ("kind", "term", "urgency", "run_date", "operator_reference", "notes")


def _one_of(label: str, kind: type[TovrKind | Term | Urgency], hint: str = "") -> forms.Field:
    return forms.TypedChoiceField(
        label=label, choices=kind.choices, coerce=kind, widget=forms.RadioSelect, help_text=hint
    )


class RequestForm(DraftForm):
    kind = _one_of("What you are asking for", TovrKind)
    term = _one_of("For how long", Term)
    urgency = _one_of("Urgency", Urgency, "Expedited needs a value for every missing SRT.")
    run_date = day("Date the service is due to run", help_text="Only if it is expedited.")
    operator_reference = text("Your reference (optional)")
    notes = paragraph("Notes for Network Rail (optional)")


class Brief(NamedTuple):
    view: TrainView
    present: int
    missing: int
    loads: list[str]
    warnings: list[str]


def in_brief(view: TrainView) -> Brief:
    marks = [leg.mark for leg in view.legs]
    loads = dict.fromkeys(filter(None, (leg.leg.key.timing_load for leg in view.legs)))
    warnings = [
        f"{leg.origin} to {leg.destination}: {warning}"
        for leg in view.legs
        for warning in leg.warnings
    ]
    return Brief(view, marks.count("ok"), marks.count("gap"), list(loads), warnings)


@draft_page("edit_proposal")
def overview(page: DraftPage) -> HttpResponse:
    if not page.case.is_tovr or (page.posted is None and not page.can("edit_tovr")):
        return redirect(page.url("draft-values"))
    tovr = page.drafted.tovr
    form = RequestForm(page.case, page.posted, initial={n: getattr(tovr, n) for n in ASKED})
    index = page.row(len(page.trains))

    def edited() -> TovrContent:
        trains = list(page.trains)
        if index is not None and page.action == "remove":
            del trains[index]
        elif index is not None and page.action == "copy":
            trains.append(trains[index])
        return replace(tovr, trains=tuple(trains), **{n: form.cleaned_data[n] for n in ASKED})

    if page.save_tovr(form, edited):
        if page.action == "copy" and index is not None:
            messages.success(page.request, "This is the copy. Give it its own identity and times.")
            return redirect(page.url("draft-train", len(page.trains) + 1))
        if page.action in ("save", "remove"):
            done = "The train was removed." if page.action == "remove" else "Your draft is saved."
            messages.success(page.request, done)
            return redirect(page.url("draft"))
        return redirect(page.url("draft-values" if coverage(edited()).gaps else "draft-check"))
    covered = coverage(tovr)
    problems = tovr_problems(tovr, covered, london_date(page.now))
    return page.render(
        "overview",
        "draft",
        form=form,
        trains=[*map(in_brief, train_views(tovr, covered))],
        gaps=len(covered.gaps),
        problems=linked(page, (problem for problem in problems if problem.field != "trains")),
        next_number=len(page.trains) + 1 if len(page.trains) < MOST_TRAINS else None,
    )


@draft_page(None)
def legs(page: DraftPage, number: int) -> HttpResponse:
    (view,) = train_views(replace(page.drafted.tovr, trains=(page.train(number),)))
    return page.render("legs", "draft", brief=in_brief(view), number=number)
