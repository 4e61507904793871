"""Narrowing the list of cases."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from urllib.parse import quote

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from participants.models import NETWORK_RAIL_ROLES, Organisation, User
from proposals import work_queue
from proposals.models import Case, Proposal
from proposals.pages.acting import person
from proposals.procedures import Procedure, Task
from proposals.searching import in_title, narrowed, search_words

Options = dict[str, tuple[str, Q]]

REFERENCE = re.compile(r"(TOVR|CHG|PROP)[- ]?([0-9]{1,12})", re.IGNORECASE)


def search(cases: QuerySet[Case], text: str) -> QuerySet[Case]:
    """A reference or a forum's number, or else words of the title and the operator's name."""
    text = text.strip()[:200]
    if not text:
        return cases
    if match := REFERENCE.fullmatch(text):
        reference = f"{match[1].upper()}-{int(match[2]):06}"
        proposed = Proposal.objects.filter(reference=reference).values_list("case", flat=True)
        return cases.filter(Q(reference=reference) | Q(pk__in=list(proposed)))
    numbered = Proposal.objects.filter(forum_number__in={text, text.upper()})
    ids = list(numbered.values_list("case", flat=True)[:500])
    if re.fullmatch("[0-9]{1,12}", text):
        ids.append(int(text))
    names = {pk: name.lower() for pk, name in Organisation.objects.values_list("pk", "name")}
    words = Q()
    for word in search_words(text):
        operators = [pk for pk, name in names.items() if word.lower() in name]
        words &= in_title(word, text) | Q(operator__in=operators)
    return narrowed(cases, words | Q(pk__in=ids))


class Filter(admin.SimpleListFilter):
    """A value that is not one of its options matches nothing."""

    def options(self, request: HttpRequest) -> Options:
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.found = self.options(request)
        return [(value, label) for value, (label, _) in self.found.items()]

    def choices(self, changelist: Any) -> Iterator[Any]:
        # The stock one builds the whole query string again for each of a hundred links.
        name, chosen = self.parameter_name, self.value()
        unfiltered = changelist.get_query_string(remove=[name])
        yield {"selected": chosen is None, "query_string": unfiltered, "display": "All"}
        start = f"{unfiltered}&{name}=".replace("?&", "?", 1)
        for value, label in self.lookup_choices:
            link = start + quote(value)
            yield {"selected": chosen == value, "query_string": link, "display": label}

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (value := self.value()):
            return queryset
        return queryset.filter(self.found[value][1]) if value in self.found else queryset.none()


def by_choice(field: str, choices: Any) -> Options:
    return {str(value): (str(label), Q(**{field: value})) for value, label in choices}


class StatusFilter(Filter):
    title = parameter_name = "status"

    def options(self, request: HttpRequest) -> Options:
        lanes = work_queue.lanes(person(request), timezone.now())
        return {
            "open": ("Open", Q(status=Case.Status.OPEN)),
            **{lane.key: (lane.label, lane.holds) for lane in lanes},
            "closed": ("Closed", Q(status=Case.Status.CLOSED)),
        }


class OptionFilter(Filter):
    title = parameter_name = "option"

    def options(self, request: HttpRequest) -> Options:
        return by_choice("procedure", Procedure.choices)


class StepFilter(Filter):
    title, parameter_name = "step", "task"

    def options(self, request: HttpRequest) -> Options:
        is_open = Q(status=Case.Status.OPEN)
        return {task.value: (task.label, is_open & Q(step__task=task)) for task in Task}


class OperatorFilter(Filter):
    title = parameter_name = "operator"

    def options(self, request: HttpRequest) -> Options:
        own = {"none": ("Network Rail's own", Q(operator=None))}
        return by_choice("operator", Organisation.objects.values_list("pk", "name")) | own


class PlannerFilter(Filter):
    title = parameter_name = "planner"

    def options(self, request: HttpRequest) -> Options:
        planners = User.objects.filter(role__in=NETWORK_RAIL_ROLES).values_list("pk", "name")
        return by_choice("assignee", planners) | {"none": ("Nobody", Q(assignee=None))}


class ReceivedFilter(Filter):
    title = parameter_name = "received"

    def options(self, request: HttpRequest) -> Options:
        now = timezone.now()
        return {
            str(days): (f"In the last {days} days", Q(received_at__gte=now - timedelta(days)))
            for days in (7, 30, 90, 365)
        }


FILTERS = (StatusFilter, OptionFilter, StepFilter, OperatorFilter, PlannerFilter, ReceivedFilter)
