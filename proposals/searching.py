"""Searching for text, which no index helps with."""

from typing import TypeVar

from django.db.models import Model, Q, QuerySet

FEW = 100
MOST_WORDS = 8

Row = TypeVar("Row", bound=Model)


def narrowed(rows: QuerySet[Row], match: Q) -> QuerySet[Row]:
    """`rows.filter(match)`. When few match, counting and listing them need not search again."""
    found = rows.filter(match)
    ids = list(found.order_by().values_list("pk", flat=True)[: FEW + 1])
    return rows.filter(pk__in=ids) if len(ids) <= FEW else found


def search_words(text: str) -> list[str]:
    return text.split()[:MOST_WORDS]
