"""What every form that calls a service shares, on the site and in the admin."""

import re
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from django import forms
from django.http import Http404, HttpRequest, QueryDict
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from calculations.pages.sheet_fields import RedrawnForm
from participants.models import User
from proposals.access import find_case
from proposals.errors import Invalid, NotFound, Refused
from proposals.models import Case
from proposals.services import Act

T = TypeVar("T")

page_with_form = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def person(request: HttpRequest) -> User:
    """Middleware has already turned away anyone who is not signed in."""
    assert isinstance(request.user, User)
    return request.user


def case_or_404(request: HttpRequest, reference: str) -> Case:
    try:
        return find_case(person(request), reference)
    except NotFound:
        raise Http404 from None


def as_typed(request: HttpRequest, leave_out: Collection[str]) -> list[tuple[str, list[str]]]:
    """What a form held, to hand back as text when the form no longer fits the case."""
    return [
        (re.sub("[-_]", " ", name).capitalize(), values)
        for name, values in request.POST.lists()
        if name not in ("csrfmiddlewaretoken", "seen", *leave_out) and any(values)
    ]


class ActionForm(RedrawnForm):
    """Carries the version that the page showed, so a stale page or a second click does nothing."""

    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0)

    def __init__(self, *args: Any, version: int, is_logging: bool = False, **kwargs: Any) -> None:
        """`is_logging` is for a planner who enters what an operator sent by email."""
        super().__init__(*args, **kwargs)
        self.initial["seen"] = version
        self.fields["seen"].error_messages["required"] = "Reload the page and try again."
        self.refusal: Refused | None = None
        if is_logging:
            self.fields["received_at"] = forms.DateTimeField(
                label="When their email arrived",
                help_text="UK time. Deadlines count from this.",
                widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
            )

    def field_for(self, problem_field: str) -> str | None:
        """The form's field for a service's problem. Override it where the names differ."""
        return problem_field if problem_field in self.fields else None

    def attempt(self, request: HttpRequest, service: Callable[[Act], T]) -> T | None:
        """The service's result; or None, with the reasons on the form and what was typed kept."""
        if not self.is_valid():
            return None
        seen, received_at = self.cleaned_data["seen"], self.cleaned_data.get("received_at")
        try:
            return service(Act(person(request), timezone.now(), seen, received_at))
        except NotFound:
            raise Http404 from None
        except Invalid as refusal:
            self.refusal = refusal
            for problem in refusal.problems:
                self.add_error(self.field_for(problem.field), problem.message)
        except Refused as refusal:
            self.refusal = refusal
            self.add_error(None, str(refusal))
        return None
