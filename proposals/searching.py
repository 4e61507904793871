"""Searching for text, which may have to read every row."""

from typing import TypeVar

from django.db.models import Model, Q, QuerySet

FEW = 100
MOST_WORDS = 10

Row = TypeVar("Row", bound=Model)


def narrowed(rows: QuerySet[Row], match: Q) -> QuerySet[Row]:
    """When few rows match, counting and listing them need not search again."""
    # SQLite tests conditions in order, and this is the one that rules most rows out.
    found = rows.model._default_manager.filter(match) & rows
    ids = list(found.order_by().values_list("pk", flat=True)[: FEW + 1])
    if len(ids) <= FEW:
        return rows.filter(pk__in=ids)
    found.query.select_related = rows.query.select_related  # `&` keeps only the left side's
    return found


def in_title(word: str, search: str) -> Q:
    """A search of one or two characters would match nearly anywhere, so it must start the title."""
    is_short = sum(map(str.isalnum, search)) <= 2
    return Q(title__istartswith=search.strip()) if is_short else Q(title__icontains=word)


def search_words(text: str) -> list[str]:
    return text.split()[:MOST_WORDS]
