"""Whether deadlines are being kept. Anyone may ask, so the answer names no case or person."""

import logging
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from proposals.health import status

logger = logging.getLogger(__name__)


def report() -> dict[str, Any]:
    try:
        work = status(timezone.now())
    except Error as error:
        logger.error("The health check cannot read the database: %s", error)
        problem = "The database cannot be read."
        return {"status": "failing", "database": "failing", "problems": [problem]}
    problems = []
    if work.sweep_stalled:
        problems.append("The sweep has stalled: check beat, the worker and the broker.")
    if work.outbox_stalled:
        problems.append("The outbox has stalled: check the mail server and the worker.")
    return {
        "status": "failing" if problems else "ok",
        "database": "ok",
        "last_sweep": work.last_sweep,
        "unsent_messages": work.unsent,
        "problems": problems,
    }


@login_not_required
@never_cache
def view(request: HttpRequest) -> JsonResponse:
    answer = report()
    return JsonResponse(answer, status=503 if answer["problems"] else 200)
