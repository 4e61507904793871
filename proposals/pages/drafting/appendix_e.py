"""The rest of what Appendix E lists for a train. None of it affects the SRTs."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.safestring import SafeString

from proposals.content import Association, Formation, Train
from proposals.pages.drafting.forms import CodeField, TrainPartForm, text
from proposals.pages.drafting.grid import Column, Grid
from proposals.pages.drafting.pages import DraftPage, draft_page, unchecked

MOST_ROWS = 100
OF_SCHEDULE = (
    "uid",
    "status",
    "category",
    "service_code",
    "characteristics",
    "seating",
    "bank_holiday",
)
OF_TRAIN = ("headcode", "uic", "driver_only", "branding", "catering", "reservations", "sleepers")


class HeaderForm(TrainPartForm):
    uid = CodeField("Schedule UID", 6)
    service_code = CodeField("Service code", 8)
    category = CodeField("TRUST train category", 2)
    status = CodeField("Train status", 1, help_text="As in CIF. B, 5, S and 4 need no SRTs.")
    characteristics = CodeField("Operating characteristics", 6)
    bank_holiday = CodeField("Bank holiday marker", 1, help_text="X if it does not run on them.")
    headcode = CodeField("Headcode", 4)
    uic = CodeField("UIC identifier", 10)
    seating = text("Accommodation", 40)
    branding = text("Branding")
    catering = text("Catering")
    reservations = text("Reservations")
    sleepers = text("Sleeping accommodation")
    driver_only = forms.BooleanField(label="Driver only operation", required=False)


class PlainGrid(Grid):
    needed: tuple[str, ...] = ()

    def __init__(self, stored: Sequence[Any], posted: QueryDict | None) -> None:
        rows = self.typed(posted) if posted else (self.row_of(asdict(each)) for each in stored)
        super().__init__(list(rows)[:MOST_ROWS])

    def cleaned(self) -> list[dict[str, Any]]:
        rows = {i: self.clean_row(i) for i in range(len(self.rows)) if not self.is_blank(i)}
        for index, row in rows.items():
            for name in self.needed:
                if name not in row:
                    self.errors.setdefault((index, name), "Fill this in, or clear the row.")
        return list(rows.values())

    def drawn(self) -> Iterator[tuple[list[SafeString], list[tuple[Column, str]]]]:
        """With a blank row at the end, for one more."""
        if len(self.rows) < MOST_ROWS and not (self.rows and self.is_blank(len(self.rows) - 1)):
            self.rows.append(self.row_of({}))
        for index in range(len(self.rows)):
            yield [self.cell(index, column) for column in self.columns], self.errors_in(index)


def _number(name: str, label: str, most: int) -> Column:
    field = forms.IntegerField(label=label, min_value=0, max_value=most, widget=forms.TextInput)
    return Column(name, field)


class AssociationGrid(PlainGrid):
    prefix = noun = "association"
    needed = ("kind", "train", "location")
    columns = (
        Column("kind", text("Type")),
        Column("train", text("Other train")),
        Column("location", text("Location")),
        Column("dates", text("Dates")),
        Column("operator", text("Its operator")),
    )


class FormationGrid(PlainGrid):
    prefix = noun = "formation"
    columns = (
        Column("start", text("From")),
        Column("end", text("To")),
        Column("dates", text("Dates")),
        Column("traction_class", text("Class")),
        _number("length_metres", "Length (m)", 5000),
        _number("max_speed_mph", "Top speed (mph)", 250),
        _number("trailing_tonnes", "Trailing load (t)", 20_000),
        Column("route_availability", text("RA")),
        Column("axle_load_or_gauge", text("Axle load or gauge")),
        Column("rt3973", text("RT3973 form")),
    )


@draft_page("edit_tovr")
def more_details(page: DraftPage, number: int) -> HttpResponse:
    number = page.train_sent_for(number)
    train = page.train(number)
    initial = {name: getattr(train.schedule, name) for name in OF_SCHEDULE}
    initial |= {name: getattr(train, name) for name in OF_TRAIN}
    form = HeaderForm(page.case, page.posted, train, initial=initial)
    associations = AssociationGrid(train.associations, page.posted)
    formations = FormationGrid(train.formations, page.posted)
    if form.is_bound:
        associated, formed = associations.cleaned(), formations.cleaned()
        associations.report(form)
        formations.report(form)

        def edited() -> Train:
            given = form.cleaned_data
            return replace(
                train,
                schedule=replace(train.schedule, **{name: given[name] for name in OF_SCHEDULE}),
                associations=tuple(Association(**row) for row in associated),
                formations=tuple(Formation(**row) for row in formed),
                **{name: given[name] for name in OF_TRAIN},
            )

        if page.save_tovr(form, lambda: page.with_train(number, edited())):
            messages.success(page.request, "The train's details are saved in your draft.")
            if page.action in ("association", "formation"):
                return redirect(f"{page.url('draft-train-more', number)}#{page.action}s")
            return redirect(page.url("draft"))
    return page.render(
        "appendix_e",
        "draft",
        form=form,
        train=unchecked([train])[0],
        associations=associations,
        formations=formations,
    )
