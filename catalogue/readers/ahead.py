"""Parsing the next batch of a file while the database stores this one."""

import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

# By Python's default, the database would idle for 5 ms after each reply while the parser ran on.
SWITCH_INTERVAL = 0.0003


@contextmanager
def read_ahead(batches: Iterable[T]) -> Iterator[Iterator[T]]:
    """An error in reading is raised in its turn, after the batches before it."""
    remaining = iter(batches)

    def take() -> T | None:
        return next(remaining, None)

    def in_turn(helper: ThreadPoolExecutor) -> Iterator[T]:
        coming = helper.submit(take)
        while (batch := coming.result()) is not None:
            coming = helper.submit(take)
            yield batch

    usual = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_INTERVAL)
    try:
        with ThreadPoolExecutor(1) as helper:
            yield in_turn(helper)
    finally:
        sys.setswitchinterval(usual)
