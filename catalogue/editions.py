"""An edition's life: loaded unseen, switched to in one step, and deleted once replaced."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from catalogue.models import Edition, Location, NetworkLink, TimingLink, TimingLoad, Traffic
from catalogue.models.rows import EditionRow

TABLES: tuple[type[EditionRow], ...] = (Location, NetworkLink, TimingLoad, TimingLink, Traffic)

SILENCE = timedelta(minutes=10)  # an import that stores nothing for this long has been killed
GRACE = timedelta(minutes=2)  # for pages that began before a switch
DELETE_ROWS = 10_000

State = Edition.State


class AbandonedError(Exception):
    def __init__(self) -> None:
        super().__init__("The import stalled for so long that it was given up. Start it again.")


class _Turns:
    """Lets other writers in. SQLite's do not queue: they look again every tenth of a second."""

    PAUSE, LONGEST_TURN = 0.11, 0.7  # seconds

    def __init__(self) -> None:
        self._began = self._released = -math.inf

    @contextmanager
    def take(self) -> Iterator[None]:
        now = time.monotonic()
        rest_of_pause = self._released + self.PAUSE - now
        if rest_of_pause <= 0:
            self._began = now
        elif now - self._began > self.LONGEST_TURN and connection.vendor == "sqlite":
            time.sleep(rest_of_pause)
            self._began = time.monotonic()
        with transaction.atomic():
            yield
        self._released = time.monotonic()


_turns = _Turns()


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
    with _turns.take():
        _show_life(edition)
        yield


def _show_life(edition: Edition) -> None:
    still_loading = Edition.objects.filter(pk=edition.pk, state=State.LOADING)
    if not still_loading.update(changed_at=timezone.now()):
        raise AbandonedError


def _switch_to(edition: Edition) -> None:
    with _turns.take():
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
    rows = model.objects.filter(edition=edition_id)
    some = model.objects.filter(pk__in=rows.values("pk")[:DELETE_ROWS])
    deleted = DELETE_ROWS
    while deleted == DELETE_ROWS:
        with _turns.take():
            deleted, _ = some.delete()
