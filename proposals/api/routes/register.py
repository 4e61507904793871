from datetime import date

from django.http import HttpRequest
from ninja import Query
from pydantic import Field

from proposals.api.calls import Calls
from proposals.api.paging import Page, Paging, page
from proposals.api.schemas.proposals import AgreedValue
from proposals.register_view import find_agreed
from proposals.value_kinds import ValueKind

calls = Calls(tags=["Register"])


class RegisterFilters(Paging):
    search: str = Field("", max_length=200, description="A place, load or proposal.")
    kind: ValueKind | None = None
    on: date | None = Field(None, description="Only values in force on this day.")


@calls.reads("/register", "Search the register of agreed values")
def search_register(request: HttpRequest, query: Query[RegisterFilters]) -> Page[AgreedValue]:
    values = find_agreed(query.on, until=query.on, search=query.search, kind=query.kind or "")
    return page(request, values, query, AgreedValue.model_validate)
