"""Trains from a CIF file or the JSON feed: read, shown, picked and only then saved."""

from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse

from calculations.clock_times import format_clock
from calculations.decoding import MEGABYTE
from calculations.pages.sheet_fields import validation_error
from calculations.problems import ReadError
from catalogue.readers.files import UPLOAD_BYTES
from catalogue.readers.timetable import read_uploaded_trains
from catalogue.schedules import Schedule
from proposals.content import Train
from proposals.held_files import held_trains, hold
from proposals.limits import MOST_TRAINS
from proposals.pages.acting import person
from proposals.pages.drafting.forms import DraftForm
from proposals.pages.drafting.pages import DraftPage, draft_page, unchecked
from proposals.pages.drafting.train import onward
from proposals.train_view import TrainView

MOST_LISTED = 50
MOST_IN_FULL = 10


class Listed(NamedTuple):
    number: int
    view: TrainView
    leaves: str
    unknown: list[str]  # TIPLOCs that BPLAN lacks


def file_field() -> forms.FileField:
    return forms.FileField(
        label="Schedule file",
        required=False,
        help_text="CIF or the JSON schedule feed: plain, gzipped or zipped, "
        f"up to {UPLOAD_BYTES // MEGABYTE} MB. You will see what was read before it is saved.",
    )


class Picker:
    """The trains in the file that came with a form, or with the one before it."""

    def __init__(self, request: HttpRequest, form: forms.Form) -> None:
        self.form, self.schedules = form, list[Schedule]()
        self.ticket, self.find = request.POST.get("held", ""), request.POST.get("find", "").strip()
        self.is_picking = bool(self.ticket) and request.POST.get("do") != "find"
        form.full_clean()
        try:
            if self.ticket:
                self.schedules = held_trains(self.ticket, person(request))
            elif file := form.cleaned_data.get("file"):
                self.schedules = read_uploaded_trains(file)
                self.ticket = hold(file, person(request))
            elif not form.has_error("file"):
                raise ReadError("Choose a CIF or JSON file.")
        except ReadError as error:
            form.add_error("file", validation_error(error))
        ticked = set(request.POST.getlist("train"))
        self.numbers = [n for n in range(1, len(self.schedules) + 1) if str(n) in ticked]

    def picked(self) -> tuple[Train, ...]:
        """None until the person has seen what was read and chosen from it."""
        if self.is_picking and self.schedules and not 0 < len(self.numbers) <= MOST_TRAINS:
            self.form.add_error(None, f"Tick the trains that you want, up to {MOST_TRAINS}.")
        if not self.is_picking or self.form.errors:
            return ()
        return tuple(Train(self.schedules[number - 1]) for number in self.numbers)

    def listing(self) -> dict[str, Any]:
        words = self.find.upper().split()
        found = [n for n, each in enumerate(self.schedules, 1) if _matches(each, words)]
        numbers = sorted({*found[:MOST_LISTED], *self.numbers[: MOST_TRAINS * 2]})
        views = unchecked([Train(self.schedules[number - 1]) for number in numbers])
        return {
            "trains": [
                Listed(number, view, _leaves(view), _unknown(view))
                for number, view in zip(numbers, views, strict=True)
            ],
            "found": len(found),
            "is_cut": len(found) > MOST_LISTED,
            "in_full": len(numbers) <= MOST_IN_FULL,
        }


def _leaves(view: TrainView) -> str:
    return format_clock(view.train.schedule.points[0].depart)


def _unknown(view: TrainView) -> list[str]:
    return sorted({point.tiploc for point in view.train.schedule.points} - view.names.keys())


def _matches(schedule: Schedule, words: list[str]) -> bool:
    if not words:
        return True
    codes = {schedule.uid, schedule.identity, schedule.operator}
    codes |= {point.tiploc for point in schedule.points}
    return all(word in codes for word in words)


class UploadForm(DraftForm):
    if_stale = "Look at the draft's trains before you add these again."

    file = file_field()


@draft_page("edit_tovr")
def add_trains(page: DraftPage) -> HttpResponse:
    form = UploadForm(page.case, page.posted, page.request.FILES or None)
    picker = Picker(page.request, form) if form.is_bound else None
    if picker and (picked := picker.picked()):
        tovr = replace(page.drafted.tovr, trains=(*page.trains, *picked))
        if page.save_tovr(form, lambda: tovr):
            return onward(page, len(page.trains) + 1, tovr.trains)
    template = "pick" if picker and picker.schedules else "upload"
    return page.render(template, "draft", form=form, picker=picker)
