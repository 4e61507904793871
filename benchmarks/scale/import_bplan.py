"""Importing the extract again into a site with its cases, while an operator submits TOVRs."""

import multiprocessing
import random
import re
import resource
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from benchmarks import scratch
from benchmarks.scale.figures import Figure, Work, against, duration, timed
from benchmarks.scale.sites import Site, catch_up
from benchmarks.scale.stories import Teller
from catalogue.editions import GRACE, clear_old_editions
from catalogue.imports import FITTING, SWITCHING, import_bplan
from catalogue.readers.pif import PifReader
from proposals import services
from proposals.models import Case

MOST_RATIO, MOST_MEGABYTES, LONGEST_WAIT = 3, 300, 2
SECONDS_BETWEEN_SUBMISSIONS = 1

KEY = "origin, destination, line, timing_load, entry_type, exit_type, start_date"
BARE_TABLE = f"""
    CREATE TABLE bare (
        origin text, destination text, line text, timing_load text, entry_type text,
        exit_type text, start_date date, end_date date, seconds integer, PRIMARY KEY ({KEY})
    )
"""


def measure(site: Site) -> Iterator[Figure | str]:
    teller = Teller(timezone.now(), random.Random(Case.objects.count()))
    waits: list[float] = []

    def submit() -> None:
        act = services.Act(teller.operator, timezone.now())
        began = time.perf_counter()
        case = teller.start_anew(act)
        waits.append(time.perf_counter() - began)
        waits.append(timed(partial(teller.player.draft_values, case, act)))
        waits.append(timed(partial(services.submit_tovr, case, act)))

    def longest_wait() -> str:
        text = f"Longest of {len(waits)} saves {against(max(waits), LONGEST_WAIT, ' s')}."
        waits.clear()
        return text

    before, rows = _in_child(partial(_load_bare, site.extract))
    whole, fitting, megabytes, stored = _in_child(partial(_import, site.extract), submit)
    if stored != rows:
        raise RuntimeError(f"The import stored {stored:,} of {rows:,} timing links.")
    after, _ = _in_child(partial(_load_bare, site.extract))
    detail = f"{rows:,} timing links. Fitting the suggestions took {duration(fitting)} of that."
    yield Figure("Import", whole, (before + after) / 2, MOST_RATIO, megabytes, detail)
    yield f"Meanwhile: peak memory {against(megabytes, MOST_MEGABYTES, ' MB')}. {longest_wait()}"
    for what, work in (("Rechecking open TOVRs", _sweep), ("Deleting the old edition", _clear)):
        yield f"{what} took {duration(_in_child(work, submit))}. {longest_wait()}"


def _in_child(work: Work, meanwhile: Callable[[], None] = lambda: None) -> Any:
    """A new process has its own peak of memory."""
    context, database = multiprocessing.get_context("spawn"), connection.settings_dict["NAME"]
    with ProcessPoolExecutor(1, context, scratch.join, (database,)) as pool:
        pool.submit(int).result()  # once it has started
        future = pool.submit(work)
        meanwhile()
        while wait([future], timeout=SECONDS_BETWEEN_SUBMISSIONS).not_done:
            meanwhile()
        return future.result()


def _load_bare(extract: Path) -> tuple[float, int]:
    """The rows are parsed before the clock starts, and go in as one transaction."""
    rows = [row for batch in PifReader(extract) if batch.record == "TLK" for row in batch.rows]
    connection.ensure_connection()
    cursor = connection.connection.cursor()
    cursor.execute("DROP TABLE IF EXISTS bare")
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
    return seconds, len(rows)


def _import(extract: Path) -> tuple[float, float, float, int]:
    began, reached = time.perf_counter(), dict[str, float]()
    summary = import_bplan([extract], lambda stage: reached.setdefault(stage, time.perf_counter()))
    whole, fitting = time.perf_counter() - began, reached[SWITCHING] - reached[FITTING]
    return whole, fitting, _peak_megabytes(), summary["timing_links"]


def _peak_megabytes() -> float:
    # Linux's getrusage starts from the parent's peak. macOS has no /proc, and counts in bytes.
    status = Path("/proc/self/status")
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(peak[1]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _sweep() -> float:
    return timed(partial(catch_up, timezone.now()))


def _clear() -> float:
    return timed(partial(clear_old_editions, timezone.now() + GRACE))
