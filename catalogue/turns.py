"""Long work in short transactions, with room between them for people's own."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

PAUSE, LONGEST_TURN = 0.11, 0.7  # seconds


class _Turns:
    """Lets other writers in. SQLite's do not queue: they look again every tenth of a second."""

    def __init__(self) -> None:
        self._began = self._released = -math.inf

    @contextmanager
    def take(self) -> Iterator[None]:
        now = time.monotonic()
        rest_of_pause = self._released + PAUSE - now
        if rest_of_pause <= 0:
            self._began = now
        elif now - self._began > LONGEST_TURN and connection.vendor == "sqlite":
            time.sleep(rest_of_pause)
            self._began = time.monotonic()
        try:
            yield
        finally:
            self._released = time.monotonic()


take_turn = _Turns().take  # Put it around each transaction.
