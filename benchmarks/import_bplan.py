"""Importing a national extract, beside a bare load of its timing links.

python -m benchmarks.import_bplan [--scale 0.1], with DATABASE_URL set for PostgreSQL.
"""

import argparse
import multiprocessing
import resource
import sys
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from benchmarks import national, scratch
from catalogue.readers.pif import PifReader

MOST_RATIO, MOST_MEGABYTES, LONGEST_WAIT = 3, 300, 2

KEY = "origin, destination, line, timing_load, entry_type, exit_type, start_date"
BARE_TABLE = f"""
    CREATE TABLE bare (
        origin text, destination text, line text, timing_load text, entry_type text,
        exit_type text, start_date date, end_date date, seconds integer, PRIMARY KEY ({KEY})
    )
"""


@dataclass(frozen=True)
class Result:
    timing_links: int
    baseline_seconds: float
    seconds: float
    megabytes: float
    longest_wait: float  # of a write during the import
    clearing_seconds: float  # to delete the edition once it has been replaced
    longest_wait_clearing: float

    @property
    def ratio(self) -> float:
        return self.seconds / self.baseline_seconds

    @property
    def holds(self) -> bool:
        longest = max(self.longest_wait, self.longest_wait_clearing)
        return (
            self.ratio <= MOST_RATIO and self.megabytes < MOST_MEGABYTES and longest <= LONGEST_WAIT
        )


def write_something() -> None:
    """Stands in for a submission: a transaction that has to wait for the same lock."""
    from django.contrib.sessions.models import Session

    with transaction.atomic():
        Session.objects.create(session_key=uuid.uuid4().hex, expire_date=timezone.now())


def measure(folder: Path, scale: float, submit: Callable[[], object] = write_something) -> Result:
    """Run inside `scratch_site`. `submit` is called, and timed, ten times a second meanwhile."""
    extract, count = folder / "national.pif", round(national.TIMING_LINKS * scale)
    national.write_extract(extract, count)
    baseline, _ = _in_child(_load_bare, extract)
    (seconds, megabytes, stored), longest = _in_child(_import, extract, submit=submit)
    if stored != count:
        raise RuntimeError(f"The import stored {stored:,} of {count:,} timing links.")
    clearing, longest_clearing = _in_child(_clear, submit=submit)
    return Result(count, baseline, seconds, megabytes, longest, clearing, longest_clearing)


def _in_child(
    work: Callable[..., Any], *arguments: Any, submit: Callable[[], object] = lambda: None
) -> tuple[Any, float]:
    """The work's result and the longest submission. A new process has its own peak of memory."""
    database = (connection.settings_dict["NAME"],)
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), scratch.join, database
    ) as pool:
        future, longest = pool.submit(work, *arguments), 0.0
        while wait([future], timeout=0.1).not_done:
            began = time.perf_counter()
            submit()
            longest = max(longest, time.perf_counter() - began)
        return future.result(), longest


def _load_bare(extract: Path) -> float:
    """The rows are parsed before the clock starts, and go in as one transaction."""
    rows = [row for batch in PifReader(extract) if batch.record == "TLK" for row in batch.rows]
    connection.ensure_connection()
    cursor = connection.connection.cursor()
    cursor.execute(BARE_TABLE)
    began = time.perf_counter()
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with cursor.copy("COPY bare FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany("INSERT INTO bare VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
    seconds = time.perf_counter() - began
    cursor.execute("DROP TABLE bare")
    return seconds


def _import(extract: Path) -> tuple[float, float, int]:
    from catalogue.imports import import_bplan

    began = time.perf_counter()
    summary = import_bplan([extract])
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), summary["timing_links"]


def _clear() -> float:
    from catalogue.editions import clear_old_editions
    from catalogue.models import Edition

    Edition.objects.update(state=Edition.State.ABANDONED)
    began = time.perf_counter()
    clear_old_editions(timezone.now())
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, nargs="+", default=[0.1, 1.0])
    scales = parser.parse_args().scale
    with scratch.scratch_site() as folder:
        for scale in scales:
            result = measure(folder, scale)
            print(
                f"{connection.display_name}, {result.timing_links:,} timing links: "
                f"{result.seconds:.1f} s against {result.baseline_seconds:.1f} s bare "
                f"({result.ratio:.2f}×), {result.megabytes:.0f} MB, "
                f"longest write {result.longest_wait:.2f} s; cleared in "
                f"{result.clearing_seconds:.1f} s, longest write "
                f"{result.longest_wait_clearing:.2f} s. "
                f"Targets {'met' if result.holds else 'MISSED'}.",
                flush=True,
            )


if __name__ == "__main__":
    main()
