"""Importing BPLAN and the timetable. A failed import leaves the catalogue as it was.

A file is a path or an open binary file. A bad one raises ReadError, naming the file and line.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.db.models import Count
from django.utils import timezone

from calculations.display import minutes
from calculations.known import Link
from calculations.problems import Problem, ReadError
from catalogue import bulk, editions, traffic
from catalogue.agreed import each_difference
from catalogue.fitting import fit_edition
from catalogue.known import LINK
from catalogue.models import Edition, Kind, Location, NetworkLink, TimingLink, TimingLoad, Traffic
from catalogue.models.rows import EditionRow
from catalogue.readers.ahead import read_ahead
from catalogue.readers.files import Source
from catalogue.readers.pif import ADD, BATCH_ROWS, DELETE, Batch, PifReader
from catalogue.readers.pif_records import RECORDS
from catalogue.readers.timetable import read_schedules

Progress = Callable[[str], object]
Summary = dict[str, Any]  # counts by name, and the LISTS of sentences

TABLES: dict[str, type[EditionRow]] = {
    "LOC": Location,
    "NWK": NetworkLink,
    "TLD": TimingLoad,
    "TLK": TimingLink,
}
STORED = ("locations", "network_links", "timing_loads", "timing_links")
ROWS_PER_REPORT = 20_000
SCHEDULES_PER_REPORT = 2_000
MOST_SCHEDULES = 2_000_000
DIFFERENCES_LISTED = 50
LISTS = {"warnings": "Warning", "differences": "Not as agreed"}  # with the heading of each item
FITTING = "Learning how its SRTs compare, for suggested values"
SWITCHING = "Switching to the new edition"


def _quietly(message: str) -> None:
    pass


def import_bplan(files: Sequence[Source], progress: Progress = _quietly) -> Summary:
    """Replace our copy of BPLAN with the extract that the files make together."""
    read: Counter[str] = Counter()
    actions = set()
    warnings = []
    with _new_edition(Kind.BPLAN, files, progress) as edition:
        for file in files:
            with _naming(file), read_ahead(reader := PifReader(file)) as batches:
                for batch in batches:
                    read[batch.record] += len(batch.rows)
                    if read[batch.record] > (most := RECORDS[batch.record].most_rows):
                        raise ReadError(f"The limit is {most:,} {batch.record} rows in an extract.")
                    actions.add(batch.action)
                    _apply(edition, batch)
                    if read.total() % ROWS_PER_REPORT < len(batch.rows):
                        progress(f"Reading {_name(file)}: {read.total():,} rows so far")
            if reader.lacks_trailer:
                warnings.append(f"{_name(file)} has a header but no trailer: is it all there?")
        progress("Checking the new edition")
        bulk.refresh_statistics(TABLES.values())
        srts_on = _srts_on_each_link(edition)
        counts = _count_rows(edition, srts_on)
        if not counts["locations"]:
            raise ReadError(
                "The extract has no locations (LOC rows), so it cannot replace the catalogue. "
                "Import it together with the geography.",
                edition.source,
            )
        repeats = read.total() - sum(counts[name] for name in STORED)
        if repeats and actions == {ADD}:
            warnings.append(f"Rows that repeat an earlier key: {repeats:,}. The last was kept.")
        edition.summary = {**counts, "warnings": warnings}
        progress(FITTING)
        fit_edition(edition, (link[:2] for link in srts_on))
        progress(SWITCHING)
    return {**edition.summary, **_compare_with_agreed()}


def import_timetable(files: Sequence[Source], progress: Progress = _quietly) -> Summary:
    """Replace the record of who runs where."""
    count, schedules = traffic.TrafficCount(), 0
    with _new_edition(Kind.TIMETABLE, files, progress) as edition:
        for file in files:
            with _naming(file):
                for schedule in read_schedules(file):
                    count.add(schedule)
                    schedules += 1
                    if schedules > MOST_SCHEDULES:
                        raise ReadError(f"The limit is {MOST_SCHEDULES:,} schedules.")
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
    counts = [(name, count) for name, count in summary.items() if name not in LISTS]
    return [
        *((_heading(name), f"{count:,}") for name, count in counts),
        *((heading, item) for name, heading in LISTS.items() for item in summary.get(name, ())),
    ]


def _heading(name: str) -> str:
    return name.replace("_", " ").capitalize().replace("srts", "SRTs")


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


def _srts_on_each_link(edition: Edition) -> dict[Link, int]:
    counted = TimingLink.objects.filter(edition=edition).values_list(*LINK).annotate(n=Count("*"))
    return {row[:3]: row[3] for row in counted.iterator()}


def _count_rows(edition: Edition, srts_on: Mapping[Link, int]) -> dict[str, int]:
    links = NetworkLink.objects.filter(edition=edition)
    loads = TimingLoad.objects.filter(edition=edition)
    srts = TimingLink.objects.filter(edition=edition)
    known = set(links.values_list(*LINK))
    return {
        "locations": Location.objects.filter(edition=edition).count(),
        "network_links": len(known),
        "timing_loads": loads.count(),
        "timing_links": sum(srts_on.values()),
        "timing_links_with_unknown_link": sum(srts_on[link] for link in srts_on.keys() - known),
        "timing_links_with_unknown_load": srts.exclude(
            timing_load__in=loads.values("label")
        ).count(),
    }


def _compare_with_agreed() -> Summary:
    found = each_difference()
    listed = [
        f"{one.agreed}: {minutes(one.agreed.seconds)} in {one.agreed.reference}; "
        f"BPLAN: {one.in_bplan}"
        for one in islice(found, DIFFERENCES_LISTED)
    ]
    count = len(listed) + sum(1 for _ in found)
    if count > len(listed):
        listed.append(f"{count - len(listed):,} more, listed on the Agreed SRTs page")
    return {"agreed_srts_that_differ": count, "differences": listed}
