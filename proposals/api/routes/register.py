from datetime import date

from django.db.models import Q
from django.http import HttpRequest
from ninja import Query
from pydantic import Field

from proposals import models
from proposals.api.calls import Calls
from proposals.api.paging import Page, Paging, page
from proposals.api.schemas.proposals import AgreedValue
from proposals.value_kinds import ValueKind

calls = Calls(tags=["Register"])


class RegisterFilters(Paging):
    search: str = Field("", max_length=200, description="Words that the subject must hold.")
    kind: ValueKind | None = None
    on: date | None = Field(None, description="Only values in force on this day.")


@calls.reads("/register", "Search the register of agreed values")
def search_register(request: HttpRequest, query: Query[RegisterFilters]) -> Page[AgreedValue]:
    values = models.AgreedValue.objects.select_related("proposal").defer(
        "proposal__stored", "proposal__stored_report"
    )
    for word in query.search.split():
        values = values.filter(subject__icontains=word)
    if query.kind:
        values = values.filter(kind=query.kind)
    if query.on:
        values = values.filter(
            Q(ends_on=None) | Q(ends_on__gte=query.on), starts_on__lte=query.on, is_set_aside=False
        )
    return page(request, values, query, AgreedValue.model_validate)
