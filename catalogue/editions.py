"""An edition's life: loaded unseen, switched to in one step, and deleted once replaced."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.db import DatabaseError, transaction
from django.db.models import F, Max, Min
from django.utils import timezone

from catalogue.models import Edition, Location, NetworkLink, TimingLink, TimingLoad, Traffic
from catalogue.models.rows import EditionRow
from catalogue.turns import take_turn

TABLES: tuple[type[EditionRow], ...] = (Location, NetworkLink, TimingLoad, TimingLink, Traffic)

SILENCE = timedelta(minutes=10)  # an import that stores nothing for this long has been killed
GRACE = timedelta(minutes=2)  # for pages that began before a switch
DELETE_ROWS = 10_000

State = Edition.State


class AbandonedError(Exception):
    def __init__(self) -> None:
        super().__init__("The import stalled for so long that it was given up. Start it again.")


@contextmanager
def loading(kind: str, source: str) -> Iterator[Edition]:
    """A new edition, which comes into use if the block finishes."""
    edition = Edition.objects.create(kind=kind, source=source)
    try:
        yield edition
        _switch_to(edition)
    except BaseException:
        # If the database has gone, the edition's silence will give it away.
        with suppress(DatabaseError):
            Edition.objects.filter(pk=edition.pk, state=State.LOADING).update(state=State.ABANDONED)
        raise


@contextmanager
def batch(edition: Edition) -> Iterator[None]:
    """One short transaction of an import."""
    with take_turn(), transaction.atomic():
        _show_life(edition)
        yield


def _show_life(edition: Edition) -> None:
    still_loading = Edition.objects.filter(pk=edition.pk, state=State.LOADING)
    if not still_loading.update(changed_at=timezone.now()):
        raise AbandonedError


def _switch_to(edition: Edition) -> None:
    with take_turn(), transaction.atomic():
        # Two imports that finish together take turns.
        list(Edition.objects.filter(kind=edition.kind).order_by("pk").select_for_update())
        _show_life(edition)
        edition.state, edition.changed_at = State.CURRENT, timezone.now()
        Edition.objects.current(edition.kind).update(
            state=State.REPLACED, changed_at=edition.changed_at
        )
        edition.save(update_fields=["state", "changed_at", "summary"])


def clear_old_editions(now: datetime) -> int:
    """Delete the rows of replaced, failed and killed imports. Returns how many editions went."""
    editions = Edition.objects.all()
    editions.filter(state=State.LOADING, changed_at__lt=now - SILENCE).update(state=State.ABANDONED)
    old = editions.filter(state=State.REPLACED, changed_at__lt=now - GRACE)
    doomed = list((old | editions.filter(state=State.ABANDONED)).values_list("pk", flat=True))
    for edition_id in doomed:
        for model in TABLES:
            _delete_rows(model, edition_id)
        editions.filter(pk=edition_id).delete()
    return len(doomed)


def _delete_rows(model: type[EditionRow], edition_id: int) -> None:
    """By ranges of ids, so that no batch searches through the rows that the last ones deleted."""
    rows = model.objects.filter(edition=edition_id)
    # "+ 0" keeps each database to the right index: the key's here, and the ids' below.
    ids = rows.aggregate(first=Min(F("pk") + 0), last=Max(F("pk") + 0))
    for first in range(ids["first"] or 0, (ids["last"] or -1) + 1, DELETE_ROWS):
        some = model.objects.filter(pk__gte=first, pk__lt=first + DELETE_ROWS)
        with take_turn():
            some.alias(owner=F("edition") + 0).filter(owner=edition_id).delete()
