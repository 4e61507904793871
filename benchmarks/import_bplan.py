"""Importing a national extract, beside a bare load of its timing links.

python -m benchmarks.import_bplan [--scale 0.1]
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
class Cost:
    """Processor time leaves out a database server's, but a busy machine hardly changes it."""

    seconds: float
    processor_seconds: float

    @classmethod
    def so_far(cls) -> "Cost":
        return cls(time.perf_counter(), time.process_time())

    def __sub__(self, other: "Cost") -> "Cost":
        return Cost(self.seconds - other.seconds, self.processor_seconds - other.processor_seconds)

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.processor_seconds:.1f} s of processor)"


@dataclass(frozen=True)
class Result:
    timing_links: int
    baseline: Cost
    whole: Cost
    fitting: Cost  # the part of the whole that learns the suggested values
    megabytes: float
    longest_wait: float  # of a write during the import
    clearing: Cost  # to delete the edition once it has been replaced
    longest_wait_clearing: float

    def __str__(self) -> str:
        ratio = self.whole.seconds / self.baseline.seconds
        wait = max(self.longest_wait, self.longest_wait_clearing)
        return (
            f"{connection.display_name}, {self.timing_links:,} timing links\n"
            f"  Bare load      {self.baseline}\n"
            f"  Import         {self.whole}, of which fitting {self.fitting}\n"
            f"  Ratio          {_against(ratio, MOST_RATIO, '×')}\n"
            f"  Peak memory    {_against(self.megabytes, MOST_MEGABYTES, ' MB')}\n"
            f"  Clearing it    {self.clearing}\n"
            f"  Longest write  {_against(wait, LONGEST_WAIT, ' s')}"
        )


def _against(figure: float, most: float, unit: str) -> str:
    return f"{figure:.3g}{unit} (at most {most}{unit}: {'met' if figure <= most else 'MISSED'})"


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
    (whole, fitting, megabytes, stored), longest = _in_child(_import, extract, submit=submit)
    if stored != count:
        raise RuntimeError(f"The import stored {stored:,} of {count:,} timing links.")
    clearing, longest_clearing = _in_child(_clear, submit=submit)
    return Result(count, baseline, whole, fitting, megabytes, longest, clearing, longest_clearing)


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


def _load_bare(extract: Path) -> Cost:
    """The rows are parsed before the clock starts, and go in as one transaction."""
    rows = [row for batch in PifReader(extract) if batch.record == "TLK" for row in batch.rows]
    connection.ensure_connection()
    cursor = connection.connection.cursor()
    cursor.execute(BARE_TABLE)
    began = Cost.so_far()
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with cursor.copy("COPY bare FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany("INSERT INTO bare VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
    cost = Cost.so_far() - began
    cursor.execute("DROP TABLE bare")
    return cost


def _import(extract: Path) -> tuple[Cost, Cost, float, int]:
    from catalogue.imports import FITTING, SWITCHING, import_bplan

    began, reached = Cost.so_far(), dict[str, Cost]()
    summary = import_bplan([extract], lambda stage: reached.setdefault(stage, Cost.so_far()))
    whole = Cost.so_far() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return whole, reached[SWITCHING] - reached[FITTING], megabytes, summary["timing_links"]


def _clear() -> Cost:
    from catalogue.editions import clear_old_editions
    from catalogue.models import Edition

    Edition.objects.update(state=Edition.State.ABANDONED)
    began = Cost.so_far()
    clear_old_editions(timezone.now())
    return Cost.so_far() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, nargs="+", default=[0.1, 1.0])
    scales = parser.parse_args().scale
    with scratch.scratch_site() as folder:
        for scale in scales:
            print(measure(folder, scale), flush=True)
    scratch.repeat_on_postgresql("benchmarks.import_bplan")


if __name__ == "__main__":
    main()
