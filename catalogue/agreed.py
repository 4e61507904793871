"""SRTs agreed here. They lie over BPLAN's rows, so no import can erase one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from itertools import islice

from django.db import connection, transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from calculations.display import minutes
from calculations.srts import SrtKey
from catalogue.bulk import matching
from catalogue.models import AgreedSrt, TimingLink, TimingLoad
from catalogue.models.rows import KEY_FIELDS
from catalogue.queries import srts_for
from catalogue.readers.pif_writing import split_label, tlk_row
from catalogue.timelines import DAY, Srt, end_before_next, value_on

LOCK_ID = 0x535254  # any number that nothing else in the database uses
ROWS_A_COMPARISON = 2_000


@dataclass(frozen=True, slots=True)
class Difference:
    agreed: AgreedSrt
    day: date  # the first on which BPLAN disagrees
    bplan_seconds: int | None  # None where BPLAN lacks the SRT

    @property
    def in_bplan(self) -> str:
        held = "Missing" if self.bplan_seconds is None else f"Has {minutes(self.bplan_seconds)}"
        return held if self.day == self.agreed.start else f"{held} from {self.day:%d %b %Y}"


def lock_agreed_srts() -> None:
    """Make other writers of agreed SRTs wait until this transaction ends.

    One lock serves all keys, so two cases cannot deadlock by entering them in different orders.
    SQLite has only one writer anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [LOCK_ID])


@transaction.atomic
def add_srt(
    *, key: SrtKey, seconds: int, start: date, reference: str, now: datetime
) -> AgreedSrt | None:
    """Fill a gap from `start` up to the key's next value. None if `start` has a value already."""
    lock_agreed_srts()
    row = _new_row(key, seconds, start)
    return _save(row, reference, now) if row.previous_seconds is None else None


@transaction.atomic
def change_srt(
    *, key: SrtKey, seconds: int, start: date, reference: str, now: datetime
) -> AgreedSrt:
    """End the value in force on the day before `start`, and go on with a new one."""
    lock_agreed_srts()
    row = _new_row(key, seconds, start)
    standing = AgreedSrt.objects.standing().filter(**asdict(key))
    standing.filter(start=start).update(superseded_at=now)
    standing.filter(start__lt=start).exclude(end__lt=start).update(end=start - DAY)
    return _save(row, reference, now)


def _new_row(key: SrtKey, seconds: int, start: date) -> AgreedSrt:
    periods = srts_for([key]).get(key, [])
    previous = value_on(periods, start)
    return AgreedSrt(
        **asdict(key),
        seconds=seconds,
        start=start,
        end=end_before_next(periods, start),
        previous_seconds=previous.seconds if previous else None,
    )


def _save(row: AgreedSrt, reference: str, now: datetime) -> AgreedSrt:
    if not reference:
        raise ValueError("An agreed SRT needs the reference of its proposal.")
    row.reference, row.agreed_at = reference, now
    row.save()
    return row


def tlk_rows(rows: Iterable[AgreedSrt]) -> str:
    """BPLAN's TLK rows, each ending in CRLF, with the proposal's reference as the description."""
    rows = list(rows)
    columns = ("label", "traction", "trailing_load", "speed", "gauge")
    found = matching(TimingLoad, columns, ("label",), ((row.timing_load,) for row in rows))
    loads = {label: parts for label, *parts in found}
    return "".join(
        tlk_row(
            Srt(row.key, row.seconds, row.start, row.end, row.reference),
            loads.get(row.timing_load) or split_label(row.timing_load),
        )
        for row in rows
    )


def each_difference(rows: Iterable[AgreedSrt] | None = None) -> Iterator[Difference]:
    """The agreed SRTs that the imported BPLAN lacks, or holds differently, on any of their days."""
    if rows is None:
        rows = AgreedSrt.objects.standing().order_by("pk")
    if isinstance(rows, QuerySet) and not rows.query.is_sliced:
        rows = _doubtful(rows).iterator(ROWS_A_COMPARISON)
    remaining = iter(rows)
    while some := list(islice(remaining, ROWS_A_COMPARISON)):
        bplan = srts_for((row.key for row in some), bplan_only=True)
        yield from filter(None, (_difference(row, bplan.get(row.key, [])) for row in some))


def _doubtful(rows: QuerySet[AgreedSrt]) -> QuerySet[AgreedSrt]:
    """Leave out the many that BPLAN has word for word, with no later row to prevail over them."""
    bplan = TimingLink.objects.current().filter(**{name: OuterRef(name) for name in KEY_FIELDS})
    is_same = Q(
        Q(end=None) | Q(end__gte=OuterRef("end")),
        start=OuterRef("start"),
        seconds=OuterRef("seconds"),
    )
    latest = bplan.order_by("-start").values(is_same=is_same)[:1]
    return rows.alias(is_held=Coalesce(Subquery(latest), False)).filter(is_held=False)


def _difference(row: AgreedSrt, bplan: Sequence[Srt]) -> Difference | None:
    day = row.start
    while (held := value_on(bplan, day)) and held.seconds == row.seconds:
        if held.last_day >= (row.end or date.max):
            return None
        day = held.last_day + DAY
    return Difference(row, day, held.seconds if held else None)
