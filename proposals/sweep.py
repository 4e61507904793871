"""Enforcing deadlines. It is safe to repeat or overlap, and never decides for a person."""

from collections.abc import Callable, Iterable
from datetime import datetime

from django.db import transaction

from catalogue.queries import current_edition_id
from catalogue.turns import take_turn
from proposals import logs, wording
from proposals.locks import lock_cases
from proposals.mail.reminders import queue_reminders
from proposals.models import AuditEvent, Case, LastSweep, Step
from proposals.procedures import DUTIES, Task
from proposals.services.appealing import close_appeal_window
from proposals.services.consulting import finish_consultation
from proposals.services.gaps import pass_unchanged, refresh_gaps
from proposals.services.updating import updating_by_itself

ENDINGS = {Task.CONSULT: finish_consultation, Task.APPEAL: close_appeal_window}
SELF_ENDING = [task for task, duty in DUTIES.items() if duty.ends_by_itself]
TOVRS_A_BATCH = 20  # Submissions wait while one is checked.


def sweep(now: datetime) -> dict[str, int]:
    """Returns counts of what it did. The email that it queues is sent separately."""
    passed = Step.objects.filter(finished_at=None, due_at__lt=now)
    ended = passed.filter(task__in=SELF_ENDING).values_list("case", "case__reference")
    counts = {"closed": _each(ended.order_by("due_at"), lambda pk: _end_step(pk, now))}
    counts["marked_overdue"] = _mark_overdue(now)
    counts["reminders"] = queue_reminders(now)
    counts["gaps_changed"] = _recheck_gaps(now)
    LastSweep.objects.update_or_create(pk=1, defaults={"at": now})
    return counts


def _each(cases: Iterable[tuple[int, str | None]], work: Callable[[int], bool]) -> int:
    """A case that fails is left for next time."""
    done = 0
    for pk, reference in list(cases):
        with logs.carrying_on(reference, "The sweep could not deal with this case"), take_turn():
            done += work(pk)
    return done


def _recheck_gaps(now: datetime) -> int:
    """An import changes nothing for most open TOVRs, so those are passed in batches."""
    unchecked = Case.objects.filter(status=Case.Status.OPEN, kind=Case.Kind.TOVR).exclude(
        checked_edition=current_edition_id()
    )
    ids = list(unchecked.values_list("pk", flat=True))
    for first in range(0, len(ids), TOVRS_A_BATCH):
        with logs.carrying_on(None, "A batch of TOVRs will be rechecked singly"), take_turn():
            pass_unchanged(ids[first : first + TOVRS_A_BATCH])
    others = unchecked.values_list("pk", "reference") if ids else ()
    return _each(others, lambda pk: refresh_gaps(pk, now, "since BPLAN was imported"))


def _end_step(pk: int, now: datetime) -> bool:
    with updating_by_itself(pk, "close_at_deadline", now) as update:
        step = update.case.step
        # Another sweep, or a planner, may have got there first.
        if not (step and step.duty.ends_by_itself and step.due_at and step.due_at < now):
            return False
        update.at = step.due_at
        update.record(f"{step} closed at its deadline")
        ENDINGS[Task(step.task)](update)
    return True


def _mark_overdue(now: datetime) -> int:
    late = Step.objects.filter(finished_at=None, due_at__lt=now, marked_overdue=False).exclude(
        task__in=SELF_ENDING
    )
    if not late.exists():
        return 0
    with transaction.atomic():
        lock_cases(all_of_them=True)
        events = AuditEvent.objects.bulk_create(
            AuditEvent(
                case_id=step.case_id,
                at=step.due_at,
                recorded_at=now,
                action="mark_overdue",
                summary=f"{step} is overdue",
                reason=f"It was due at {wording.when(step.due_at)}.",
                audience=AuditEvent.Audience.CASE,
            )
            for step in late.defer("working")
            if step.due_at
        )
        late.update(marked_overdue=True)
    return len(events)
