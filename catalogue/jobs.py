"""Imports started from the admin. The job's row is the only memory: Celery just wakes a worker."""

import logging
import uuid
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from calculations.problems import ReadError
from catalogue import editions
from catalogue.imports import IMPORTERS, summary_rows
from catalogue.models import ImportJob
from participants.models import User

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 2
UNCHANGED = "The catalogue has not changed."
# For a failure that may have come just after the switch.
STILL_WHOLE = "The last catalogue to be read in full is in use."

State = ImportJob.State


def queue_import(*, kind: str, uploads: Sequence["File[Any]"], by: User) -> ImportJob:
    if not (by.is_active and by.is_manager):
        raise PermissionDenied("Only a manager can start an import.")
    files = [
        {"name": upload.name, "path": default_storage.save(f"imports/{uuid.uuid4()}", upload)}
        for upload in uploads
    ]
    return ImportJob.objects.create(kind=kind, files=files, started_by=by)


def run_queued_imports() -> None:
    """Take the jobs in turn, unless another worker is doing so. Safe to call at any time."""
    _recover_killed(timezone.now())
    while job := _claim():
        _run(job)
    editions.clear_old_editions(timezone.now())


def _this_attempt(job: ImportJob) -> QuerySet[ImportJob]:
    return ImportJob.objects.filter(pk=job.pk, state=job.state, attempts=job.attempts)


def _recover_killed(now: datetime) -> None:
    for job in ImportJob.objects.filter(state=State.RUNNING, changed_at__lt=now - editions.SILENCE):
        if job.attempts < MOST_ATTEMPTS:
            _this_attempt(job).update(state=State.QUEUED, progress="Interrupted; will start again")
        else:
            message = f"The import was interrupted {job.attempts} times. Start it again."
            _finish(job, State.FAILED, f"{message} {STILL_WHOLE}")


def _claim() -> ImportJob | None:
    job = ImportJob.objects.filter(state=State.QUEUED).order_by("pk").first()
    if job is None:
        return None
    waiting = _this_attempt(job)
    job.state, job.attempts = State.RUNNING, job.attempts + 1
    try:
        with transaction.atomic():
            claimed = waiting.update(
                state=job.state, attempts=job.attempts, changed_at=timezone.now(), progress=""
            )
    except IntegrityError:  # another job is running
        return None
    return job if claimed else None


def _run(job: ImportJob) -> None:
    def progress(message: str) -> None:
        if not _this_attempt(job).update(progress=message, changed_at=timezone.now()):
            raise editions.AbandonedError

    try:
        with ExitStack() as stack:
            files: list[Any] = [
                File(stack.enter_context(default_storage.open(file["path"])), file["name"])
                for file in job.files
            ]
            summary = IMPORTERS[job.kind](files, progress)
    except (ReadError, editions.AbandonedError) as error:
        _finish(job, State.FAILED, f"{error} {UNCHANGED}")
    except (OperationalError, InterfaceError):
        raise  # the database has gone, so the job is recovered like a killed one
    except Exception:
        logger.exception("Import %s failed", job.pk)
        _finish(job, State.FAILED, f"The import failed; the worker's log says why. {STILL_WHOLE}")
    else:
        _finish(job, State.DONE, "\n".join(": ".join(row) for row in summary_rows(summary)))


def _finish(job: ImportJob, state: str, outcome: str) -> None:
    changes = {"state": state, "outcome": outcome, "progress": "", "changed_at": timezone.now()}
    if _this_attempt(job).update(**changes):
        for file in job.files:
            default_storage.delete(file["path"])
