"""Importing BPLAN and the timetable. A failed import leaves the catalogue as it was.

A file is a path or an open binary file. A bad one raises ReadError, naming the file and line.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.db.models import Count
from django.utils import timezone

from calculations.problems import Problem, ReadError
from catalogue import bulk, editions, traffic
from catalogue.fitting import fit_edition
from catalogue.models import Edition, Kind, Location, NetworkLink, TimingLink, TimingLoad, Traffic
from catalogue.models.rows import EditionRow
from catalogue.readers.files import Source
from catalogue.readers.pif import ADD, BATCH_ROWS, DELETE, Batch, PifReader
from catalogue.readers.pif_records import RECORDS
from catalogue.readers.timetable import read_schedules

Progress = Callable[[str], object]
Summary = dict[str, Any]  # counts by name, and "warnings": a list of sentences

TABLES: dict[str, type[EditionRow]] = {
    "LOC": Location,
    "NWK": NetworkLink,
    "TLD": TimingLoad,
    "TLK": TimingLink,
}
STORED = ("locations", "network_links", "timing_loads", "timing_links")
SCHEDULES_PER_REPORT = 2_000


def _quietly(message: str) -> None:
    pass


def import_bplan(files: Sequence[Source], progress: Progress = _quietly) -> Summary:
    """Replace our copy of BPLAN with the extract that the files make together."""
    read: Counter[str] = Counter()
    warnings = []
    with _new_edition(Kind.BPLAN, files, progress) as edition:
        for file in files:
            with _naming(file):
                reader = PifReader(file)
                for batch in reader:
                    _apply(edition, batch)
                    read[batch.action] += len(batch.rows)
                    if read.total() % BATCH_ROWS < len(batch.rows):
                        progress(f"Reading {_name(file)}: {read.total():,} rows so far")
            if reader.lacks_trailer:
                warnings.append(f"{_name(file)} has a header but no trailer: is it all there?")
        progress("Checking the new edition")
        bulk.refresh_statistics(TABLES.values())
        counts = _count_rows(edition)
        if not counts["locations"]:
            raise ReadError(
                "The extract has no locations (LOC rows), so it cannot replace the catalogue. "
                "Import it together with the geography.",
                edition.source,
            )
        stored = sum(counts[name] for name in STORED)
        if set(read) == {ADD} and read[ADD] > stored:
            warnings.append(
                f"Rows that repeat an earlier key: {read[ADD] - stored:,}. The last was kept."
            )
        edition.summary = {**counts, "warnings": warnings}
        progress("Learning how its SRTs compare, for suggested values")
        fit_edition(edition)
        progress("Switching to the new edition")
    return edition.summary


def import_timetable(files: Sequence[Source], progress: Progress = _quietly) -> Summary:
    """Replace the record of who runs where."""
    count, schedules = traffic.TrafficCount(), 0
    with _new_edition(Kind.TIMETABLE, files, progress) as edition:
        for file in files:
            with _naming(file):
                for schedule in read_schedules(file):
                    count.add(schedule)
                    schedules += 1
                    if schedules % SCHEDULES_PER_REPORT == 0:
                        with editions.batch(edition):
                            progress(f"Reading {_name(file)}: {schedules:,} schedules so far")
        if not schedules:
            raise ReadError("No schedule has any locations.", edition.source)
        rows = count.rows()
        for first in range(0, len(rows), BATCH_ROWS):
            with editions.batch(edition):
                bulk.store(Traffic, edition.pk, traffic.COLUMNS, rows[first : first + BATCH_ROWS])
        edition.summary = {
            "schedules": schedules,
            "links": len({row[:2] for row in rows}),
            "operators": len({row[2] for row in rows}),
            "warnings": [],
        }
    return edition.summary


IMPORTERS: dict[str, Callable[[Sequence[Source], Progress], Summary]] = {
    Kind.BPLAN: import_bplan,
    Kind.TIMETABLE: import_timetable,
}


def summary_rows(summary: Summary) -> list[tuple[str, str]]:
    """A summary as headings and values, for people."""
    counts = [(name, count) for name, count in summary.items() if name != "warnings"]
    return [
        *((name.replace("_", " ").capitalize(), f"{count:,}") for name, count in counts),
        *(("Warning", warning) for warning in summary.get("warnings", ())),
    ]


@contextmanager
def _new_edition(kind: str, files: Sequence[Source], progress: Progress) -> Iterator[Edition]:
    # A worker normally does this, but an installation may have none running.
    if editions.clear_old_editions(timezone.now()):
        progress("Cleared away old editions")
    with editions.loading(kind, ", ".join(map(_name, files))) as edition:
        yield edition


def _name(file: Source) -> str:
    path = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    # A name need not be valid text, but the database's copy of it must.
    return Path(str(path or "the file")).name.encode(errors="replace").decode()


@contextmanager
def _naming(file: Source) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise ReadError(
            Problem(problem.message, f"{_name(file)}, {problem.place.lower()}".rstrip(", "))
            for problem in error.problems
        ) from None


def _apply(edition: Edition, batch: Batch) -> None:
    model = TABLES[batch.record]
    with editions.batch(edition):
        if batch.action == DELETE:
            bulk.remove(model, edition.pk, batch.rows)
        else:
            bulk.store(model, edition.pk, RECORDS[batch.record].columns, batch.rows)


def _count_rows(edition: Edition) -> dict[str, int]:
    link = ("origin", "destination", "line")
    links = set(NetworkLink.objects.filter(edition=edition).values_list(*link))
    loads = TimingLoad.objects.filter(edition=edition)
    srts = TimingLink.objects.filter(edition=edition)
    by_link = list(srts.values_list(*link).annotate(rows=Count("*")))
    return {
        "locations": Location.objects.filter(edition=edition).count(),
        "network_links": len(links),
        "timing_loads": loads.count(),
        "timing_links": sum(row[3] for row in by_link),
        "timing_links_with_unknown_link": sum(row[3] for row in by_link if row[:3] not in links),
        "timing_links_with_unknown_load": srts.exclude(
            timing_load__in=loads.values("label")
        ).count(),
    }
