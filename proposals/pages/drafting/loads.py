"""Choosing the timing load for each stretch of a train."""

from dataclasses import replace
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect

from catalogue.gaps import LoadChoice, load_choices
from catalogue.loads import Loads
from catalogue.schedules import Schedule
from proposals.models import Case
from proposals.pages.drafting.forms import LoadField, TrainPartForm
from proposals.pages.drafting.pages import DraftPage, draft_page, unchecked
from proposals.pages.drafting.train import onward
from proposals.train_view import TrainView


class LoadsForm(TrainPartForm):
    def __init__(self, case: Case, data: Any, view: TrainView) -> None:
        super().__init__(case, data, view.train)
        self.schedule = view.train.schedule
        self.choices = load_choices(self.schedule)
        for choice in self.choices:
            ends = (self.schedule.points[choice.index + n].tiploc for n in (0, choice.legs))
            self.fields[f"load_{choice.index}"] = forms.ChoiceField(
                label=" to ".join(map(view.name, ends)),
                choices=[(each.label, each.label) for each in choice.candidates],
                initial=choice.timing_load,
                widget=forms.RadioSelect,
                required=False,
            )
            self.fields[f"other_{choice.index}"] = LoadField(
                label="Or another timing load" if choice.candidates else "Timing load",
                help_text="A label such as 66/1800/60, a description or a short form.",
            )

    def stretches(self) -> list[tuple[LoadChoice, forms.BoundField, forms.BoundField]]:
        return [(c, self[f"load_{c.index}"], self[f"other_{c.index}"]) for c in self.choices]

    def _chosen(self, index: int) -> str:
        return self.cleaned_data.get(f"other_{index}") or self.cleaned_data.get(f"load_{index}", "")

    def clean(self) -> None:
        for choice, listed, other in self.stretches():
            if not (self._chosen(choice.index) or other.errors or listed.errors):
                field = listed if choice.candidates else other
                self.add_error(field.name, "Choose the timing load.")

    def loaded(self) -> Schedule:
        points = list(self.schedule.points)
        for choice in self.choices:
            label = self._chosen(choice.index) if choice.index else ""
            points[choice.index] = replace(points[choice.index], timing_load=label)
        return replace(self.schedule, points=tuple(points), timing_load=self._chosen(0))


@draft_page("edit_tovr")
def choose_loads(page: DraftPage, number: int) -> HttpResponse:
    number = page.train_sent_for(number)
    train = page.train(number)
    (view,) = unchecked([train])
    form = LoadsForm(page.case, page.posted, view)
    if not form.choices:
        return redirect(page.url("draft-train", number))
    if page.save_tovr(
        form, lambda: page.with_train(number, replace(train, schedule=form.loaded()))
    ):
        return onward(page, number + 1, page.trains)
    return page.render("loads", "draft", form=form, train=view, loads=Loads().descriptions)
