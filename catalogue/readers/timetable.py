"""Schedules from a CIF file or the JSON feed, whichever the file turns out to be."""

from collections.abc import Iterator
from itertools import chain

from calculations.problems import ReadError
from catalogue.readers.cif import read_cif
from catalogue.readers.files import NATIONAL_BYTES, UPLOAD_BYTES, Source, read_lines
from catalogue.readers.schedule_json import read_json
from catalogue.schedules import Schedule


def read_schedules(file: Source, *, max_bytes: int = NATIONAL_BYTES) -> Iterator[Schedule]:
    """Each schedule that has locations, buses included, one at a time.

    Cancellations and deletions have none and are passed over. A ReadError can come at any point,
    so keep nothing until the last schedule has been read.
    """
    lines = (
        (number, text)
        for number, line in enumerate(read_lines(file, max_bytes=max_bytes), 1)
        # Files joined end to end keep their byte-order marks.
        if (text := line.lstrip("\ufeff").strip())
    )
    first = next(lines, None)
    if first is None:
        raise ReadError("The file is empty.")
    reader = read_json if first[1].startswith(("{", "[")) else read_cif
    yield from reader(chain([first], lines))


def read_uploaded_trains(file: Source) -> list[Schedule]:
    """The trains for someone to pick from, under the limit for uploads. There is at least one."""
    trains = list(read_schedules(file, max_bytes=UPLOAD_BYTES))
    if not trains:
        raise ReadError(
            "The file has no train with timing points. Cancellations and deletions have none."
        )
    return trains
