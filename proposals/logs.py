"""Puts the reference of the case being worked on into each log record."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import InterfaceError, OperationalError

logger = logging.getLogger(__name__)

_case: ContextVar[str] = ContextVar("case", default="-")


@contextmanager
def about(reference: object) -> Iterator[None]:
    token = _case.set(str(reference or "-"))
    try:
        yield
    finally:
        _case.reset(token)


@contextmanager
def carrying_on(reference: object, failure: str) -> Iterator[None]:
    """Logs one bad case, so that it holds up no other. Losing the database still stops the work."""
    try:
        yield
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        with about(reference):
            logger.exception(failure)


class CaseFilter(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        record.case = _case.get()
        return True
