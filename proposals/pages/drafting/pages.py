"""What every page of a draft shares: who may open it, its steps and saving."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from proposals import actions, services
from proposals.content import TovrContent, Train
from proposals.drafts import read_draft
from proposals.errors import Refused
from proposals.models import Case
from proposals.pages.acting import as_typed, case_or_404, page_with_form, person, posted
from proposals.pages.drafting.forms import DraftForm, train_mark
from proposals.procedures import Task
from proposals.train_view import TrainView, train_views
from proposals.trains import Coverage

View = Callable[..., HttpResponse]


class Step(NamedTuple):
    name: str
    label: str
    url: str


class Gone(Exception):
    """A form was sent for a train or value that has left the draft. The message says which."""


class DraftPage:
    """One request for one of a draft's pages."""

    def __init__(self, request: HttpRequest, case: Case) -> None:
        self.request, self.case = request, case
        self.user, self.now = person(request), timezone.now()
        self.drafted = read_draft(case, self.user)
        self.posted = posted(request)
        # A button's value is what to do, and perhaps to which row: "remove:3".
        self.action, _, self.target = request.POST.get("do", "").partition(":")

    @property
    def trains(self) -> tuple[Train, ...]:
        return self.drafted.tovr.trains

    def row(self, count: int) -> int | None:
        """The position that the button named, if it is one of `count`."""
        return next((index for index in range(count) if str(index) == self.target), None)

    def can(self, action: str) -> bool:
        return actions.can(action, self.case, self.user, self.now)

    def url(self, name: str, *args: object) -> str:
        return reverse(name, args=[self.case.reference, *args])

    def train(self, number: int) -> Train:
        if not 1 <= number <= len(self.trains):
            raise Http404
        return self.trains[number - 1]

    def train_sent_for(self, number: int) -> int:
        """The number that a `TrainPartForm`'s train has now, since one before it may have gone."""
        gone = "The train that this page was for has been removed or changed."
        return self.number_now(number, "train", [*map(train_mark, self.trains)], gone)

    def number_now(self, number: int, field: str, marks: Sequence[str], if_gone: str) -> int:
        """Rows can move while a form is open, so its `field` holds the mark of its own."""
        mark = self.request.POST.get(field)
        if not mark or list(marks[number - 1 : number]) == [mark]:
            return number
        if mark not in marks:
            raise Gone(if_gone)
        return marks.index(mark) + 1

    def with_train(self, number: int, train: Train) -> TovrContent:
        """A number past the last adds the train."""
        trains = (*self.trains[: number - 1], train, *self.trains[number:])
        return replace(self.drafted.tovr, trains=trains)

    def save_tovr(self, form: DraftForm, content: Callable[[], TovrContent]) -> bool:
        """`content` is asked for only once the form is valid."""
        saved = form.attempt(
            self.request, lambda act: services.save_tovr(self.case, act, content())
        )
        return saved is not None

    def steps(self) -> list[Step]:
        is_tovr, task = self.case.is_tovr, self.case.task
        labels = {
            "draft": "Trains" if is_tovr and task in (None, Task.RESUBMIT) else "",
            "draft-values": "Missing SRTs" if is_tovr else "The change",
            "draft-check": "Check your answers",
        }
        return [Step(name, label, self.url(name)) for name, label in labels.items() if label]

    def render(self, template: str, step: str, **context: Any) -> HttpResponse:
        context |= {"case": self.case, "step": step, "steps": self.steps()}
        context["may_edit"] = self.can("edit_proposal")
        return render(self.request, f"proposals/drafting/{template}.html", context)

    def hand_back(self, why: Gone) -> HttpResponse:
        typed = as_typed(self.request, ("do", "train", "subject"))
        response = self.render("gone", "", why=why, typed=typed)
        response.status_code = 409
        return response

    def turn_away(self, why: Refused) -> HttpResponse:
        if self.case.status == Case.Status.DISCARDED:
            messages.warning(self.request, f"The draft {self.case} has been discarded.")
            return redirect("/")
        messages.warning(self.request, str(why))
        is_draft = self.case.status == Case.Status.DRAFT
        return redirect(self.url("draft-check") if is_draft else self.case.get_absolute_url())


def unchecked(trains: Sequence[Train]) -> list[TrainView]:
    """Trains to show with nothing said of their SRTs."""
    return train_views(TovrContent(trains=tuple(trains)), Coverage([[] for _ in trains]))


def draft_page(action: str | None) -> Callable[[View], View]:
    """Calls a view with its DraftPage, if `action` is open to the person.

    A form that is sent too late still reaches its view, so the refusal comes with what was typed.
    """

    def decorate(view: View) -> View:
        @page_with_form
        @wraps(view)
        def open_page(request: HttpRequest, reference: str, **kwargs: Any) -> HttpResponse:
            page = DraftPage(request, case_or_404(request, reference))
            if action == "edit_tovr" and not page.case.is_tovr:
                raise Http404
            try:
                if action and page.posted is None:
                    actions.check(action, page.case, page.user, page.now)
            except Refused as why:
                return page.turn_away(why)
            try:
                return view(page, **kwargs)
            except Gone as why:
                return page.hand_back(why)

        return open_page

    return decorate
