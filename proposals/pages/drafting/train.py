"""One train: its identity, dates, timing load and timing points."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from calculations.pages.downloads import sheet_download
from calculations.working_days import london_date
from catalogue.loads import Loads
from catalogue.readers import points_sheet as sheet
from catalogue.schedules import MOST_POINTS, Schedule, TimingPoint
from proposals import wording
from proposals.content import Train
from proposals.pages.drafting.filling import fill_route, fill_times
from proposals.pages.drafting.forms import CodeField, DraftForm, LoadField, SheetBox, day
from proposals.pages.drafting.pages import DraftPage, draft_page
from proposals.pages.drafting.point_grid import PointGrid
from proposals.tovr_rules import IDENTITY
from proposals.train_view import DAY_NAMES


class TrainForm(DraftForm):
    # With fewer trains than the page knew of, its number may now be another train's.
    trains = forms.IntegerField(widget=forms.HiddenInput, required=False)
    identity = CodeField("Train identity", 4, help_text="Such as 6M95.")
    start = day("First date", required=True, error_messages={"required": "Enter the first date."})
    end = day("Last date", help_text="Blank for one day only.")
    days = forms.MultipleChoiceField(
        label="Days it runs",
        choices=list(enumerate(DAY_NAMES)),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    timing_load = LoadField(label="Timing load", help_text="Such as 66/1800/60, or 60H66S24.")

    def clean(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        if (start := cleaned.get("start")) and "end" in cleaned:
            end = cleaned["end"] = cleaned["end"] or start
            if end < start:
                self.add_error("end", "The last date cannot be before the first.")
            elif end == start and not cleaned.get("days"):
                cleaned["days"] = [str(start.weekday())]
            elif cleaned.get("days") == []:
                self.add_error("days", "Tick the days on which it runs.")
        return cleaned

    def schedule(self, base: Schedule, points: Sequence[TimingPoint]) -> Schedule:
        """`base` stands in for any field that is not valid."""
        names = ("identity", "start", "end", "timing_load")
        given = {n: value for n in names if (value := self.cleaned_data.get(n)) is not None}
        days = "".join(str(int(str(n) in self.cleaned_data.get("days", ()))) for n in range(7))
        schedule = replace(base, days=days, points=tuple(points), **given)
        if points and (load := points[0].timing_load):
            first = replace(points[0], timing_load="")
            return replace(schedule, timing_load=load, points=(first, *points[1:]))
        return schedule


def _initial(schedule: Schedule) -> dict[str, Any]:
    names = ("identity", "start", "end", "timing_load")
    days = [index for index, runs in enumerate(schedule.days) if runs == "1"]
    return {"days": days, **{name: getattr(schedule, name) for name in names}}


@draft_page("edit_tovr")
def edit_train(page: DraftPage, number: int) -> HttpResponse:
    count, today = len(page.trains), london_date(page.now)
    if number < 1 or (page.posted is None and number > count + 1):
        raise Http404
    form = TrainForm(page.case, page.posted, initial={"trains": count})
    form.full_clean()
    if form.is_bound and (form.cleaned_data.get("trains") or 0) > count:
        number = count + 1
    is_new = number > count
    number = min(number, count + 1)
    train = Train(Schedule(today, today, "0000000", ())) if is_new else page.train(number)
    box, notes = SheetBox(), list[str]()
    if page.posted is None:
        form.initial.update({} if is_new else _initial(train.schedule))
        grid = PointGrid.of(train.schedule.points)
        grid.rows += [grid.row_of({}) for _ in range(2 - len(grid.rows))]
    else:
        grid = PointGrid(PointGrid.typed(page.posted)[: MOST_POINTS * 2])
        box, reading = SheetBox.read_into(form, page.request, sheet.read_points_sheet)
        if reading:
            grid = PointGrid.of(reading.rows)
            if load := grid.rows[0]["timing_load"]:
                form.show("timing_load", load)
                grid.rows[0]["timing_load"] = ""
            notes = [f"Read {wording.count(len(reading.rows), 'timing point')}.", *reading.notes]
        elif box.is_bound:
            pass
        elif page.action in ("add", "remove", "up", "down"):
            form.errors.clear()
            grid.rearrange(page.action, page.row(len(grid.rows)))
        elif page.action in ("route", "times"):
            grid, notes = _fill(page.action, form, grid, train.schedule)
        elif response := _save(page, form, grid, number, train):
            return response
    return page.render(
        "train",
        "draft",
        form=form,
        grid=grid,
        box=box,
        notes=notes,
        number=number,
        is_new=is_new,
        schedule=train.schedule,
        to_mend=[] if is_new or form.is_bound else to_mend(train.schedule, today),
        loads=Loads().descriptions,
        show_extras=grid.needs_extras or "extras" in page.request.POST,
    )


def _fill(
    action: str, form: TrainForm, grid: PointGrid, base: Schedule
) -> tuple[PointGrid, list[str]]:
    schedule = form.schedule(base, grid.points())
    for name in form.errors.keys() - ({"timing_load"} if action == "times" else set()):
        del form.errors[name]
    grid.report(form)
    if form.errors:
        return grid, []
    points, notes = fill_route(schedule.points) if action == "route" else fill_times(schedule)
    if points == list(schedule.points):
        return grid, notes
    filled = PointGrid.of(points)
    filled.rows[0]["timing_load"] = grid.rows[0]["timing_load"]
    return filled, notes


def _save(
    page: DraftPage, form: TrainForm, grid: PointGrid, number: int, train: Train
) -> HttpResponse | None:
    schedule = form.schedule(train.schedule, grid.points())
    grid.report(form)
    if not page.save_tovr(form, lambda: page.with_train(number, replace(train, schedule=schedule))):
        return None
    if page.action == "save":
        messages.success(page.request, "The train is saved in your draft.")
        return redirect(page.url("draft-train", number))
    if lacks_load(schedule):
        return redirect(page.url("draft-loads", number))
    return onward(page, number + 1, page.trains)


def to_mend(schedule: Schedule, today: date) -> list[str]:
    """What a file often lacks, and the train's page is the place to give."""
    notes = []
    if not IDENTITY.fullmatch(schedule.identity):
        notes.append("This train needs an identity, such as 6M95.")
    if schedule.end < today:
        notes.append("Its dates have passed. Enter those that you are asking for.")
    return notes


def lacks_load(schedule: Schedule) -> bool:
    """Even where only one load fits, someone confirms it."""
    return schedule.needs_srts and not all(
        schedule.points[stretch.first].timing_load if stretch.first else schedule.timing_load
        for stretch in Loads().stretches(schedule)
    )


def onward(page: DraftPage, first: int, trains: Sequence[Train]) -> HttpResponse:
    """To the next train that needs something, from the one numbered `first`, or else the list."""
    for number, train in enumerate(trains[first - 1 :], first):
        if to_mend(train.schedule, london_date(page.now)):
            return redirect(page.url("draft-train", number))
        if lacks_load(train.schedule):
            return redirect(page.url("draft-loads", number))
    return redirect(page.url("draft"))


@draft_page(None)
def points_sheet(page: DraftPage, number: int, kind: str) -> HttpResponse:
    """The saved timing points, or for a new train only the headings."""
    points = () if number == len(page.trains) + 1 else page.train(number).schedule.points
    name = f"{page.case} train {number} timing points"
    return sheet_download(kind, name, sheet.TEMPLATE_HEADINGS, sheet.template_rows(points))
