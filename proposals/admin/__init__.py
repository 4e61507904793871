"""Network Rail's side: the work queue, each case and its actions, and what managers keep."""

from proposals.admin import audit, cases, dates, outbox

__all__ = ["audit", "cases", "dates", "outbox"]
