"""Puts the reference of the case being worked on into each log record."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_case: ContextVar[str] = ContextVar("case", default="-")


@contextmanager
def about(reference: object) -> Iterator[None]:
    token = _case.set(str(reference or "-"))
    try:
        yield
    finally:
        _case.reset(token)


class CaseFilter(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        record.case = _case.get()
        return True
