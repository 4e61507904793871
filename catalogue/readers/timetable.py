"""Schedules from a CIF file or the JSON feed, whichever the file turns out to be."""

from collections.abc import Iterator
from itertools import chain

from calculations.problems import ReadError
from catalogue.readers.cif import read_cif
from catalogue.readers.files import NATIONAL_BYTES, UPLOAD_BYTES, Source, TooBigError, read_lines
from catalogue.readers.schedule_json import read_json
from catalogue.schedules import Schedule

MAX_POINTS_HELD = 500_000  # a day's national update has 165,000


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


def read_few_schedules(file: Source) -> list[Schedule]:
    """Every schedule at once, under the limits for uploads, which keep them within memory."""
    schedules, points = [], 0
    for schedule in read_schedules(file, max_bytes=UPLOAD_BYTES):
        points += len(schedule.points)
        if points > MAX_POINTS_HELD:
            raise TooBigError(f"The file is over the limit of {MAX_POINTS_HELD:,} timing points.")
        schedules.append(schedule)
    return schedules


def read_uploaded_trains(file: Source) -> list[Schedule]:
    """The trains for someone to pick from, under the limit for uploads. There is at least one."""
    trains = read_few_schedules(file)
    if not trains:
        raise ReadError(
            "The file has no train with timing points. Cancellations and deletions have none."
        )
    return trains
