"""Handing evidence to someone who may read it."""

import logging

from django.http import FileResponse

from proposals.models import Evidence

logger = logging.getLogger(__name__)


def as_download(evidence: Evidence) -> FileResponse | None:
    """Of no particular type, so that no browser runs it. None if the storage cannot give it."""
    try:
        file = evidence.file.open("rb")
    except OSError:
        logger.exception("Evidence %s cannot be read from the storage", evidence.pk)
        return None
    return FileResponse(
        file,
        as_attachment=True,
        filename=evidence.name,
        content_type="application/octet-stream",
        headers={"X-Content-Type-Options": "nosniff", "Cache-Control": "private, no-store"},
    )
