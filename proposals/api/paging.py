"""Lists, newest first. A cursor skips and repeats nothing when rows arrive between pages."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import BaseModel, Field

T = TypeVar("T")


class Paging(BaseModel):
    limit: int = Field(50, ge=1, le=200)
    cursor: int | None = Field(None, ge=1, lt=2**63, description="As given in `next`.")


class Page(BaseModel, Generic[T]):
    items: list[T]
    next: str | None = Field(description="The address of the next page, if there is one.")


def page(
    request: HttpRequest, rows: QuerySet[Any], paging: Paging, show: Callable[[Any], T]
) -> Page[T]:
    if paging.cursor:
        rows = rows.filter(pk__lt=paging.cursor)
    found, following = list(rows.order_by("-pk")[: paging.limit + 1]), None
    if len(found) > paging.limit:
        found.pop()
        query = request.GET.copy()
        query["cursor"] = str(found[-1].pk)
        following = f"{settings.SITE_URL}{request.path}?{query.urlencode()}"
    return Page(items=[show(row) for row in found], next=following)
