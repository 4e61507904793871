"""The one way a case changes: lock, re-read, check, act, audit and queue email, all or nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction

from participants.models import User
from proposals import actions, logs, wording
from proposals.access import may_see_case, proposals_for
from proposals.actions import ACTIONS, Action, Who
from proposals.errors import Forbidden, NotFound, Stale, require
from proposals.locks import lock_cases
from proposals.models import Case
from proposals.services.case_update import Audience, CaseUpdate

OLDEST_EMAIL = timedelta(days=366)


@dataclass(frozen=True, slots=True)
class Act:
    """Who is acting, and when."""

    actor: User
    now: datetime
    seen: int | None = None  # the version on the page that they acted from
    received_at: datetime | None = None  # when the email arrived, if a planner is logging one


def locked_case(pk: int) -> Case:
    # Two queries: PostgreSQL would join rows read before it waited for the lock.
    if not list(Case.objects.select_for_update().filter(pk=pk).values_list("pk")):
        raise NotFound
    related = ("tovr", "step", "operator", "proposal__consultation", "proposal__decision")
    case = Case.objects.select_related(*related).get(pk=pk)
    if case.step:
        case.step.case = case
    return case


def fresh_actor(act: Act) -> User:
    """Rights are read inside the transaction, so that deactivation takes effect at once."""
    actor = User.objects.select_related("organisation").get(pk=act.actor.pk)
    if not actor.has_access:
        raise Forbidden("Your account has been deactivated.")
    return actor


@contextmanager
def updating(case: Case | int, key: str, act: Act) -> Iterator[CaseUpdate]:
    """A person's action. The caller's copy of the case is not trusted, and is not refreshed."""
    action = ACTIONS[key]
    with transaction.atomic():
        lock_cases(all_of_them=action.touches_others)
        case = locked_case(case if isinstance(case, int) else case.pk)
        with logs.about(case):
            actor = fresh_actor(act)
            if not may_see_case(actor, case) and not (
                action.who is Who.PARTY and proposals_for(actor).filter(case=case).exists()
            ):
                raise NotFound
            if not action.is_aside and act.seen not in (None, case.version):
                raise _stale(case)
            actions.check(key, case, actor, act.now)
            update = CaseUpdate(case, key, actor, act.now, _time_done(action, case, act, actor))
            if action.is_next and action.who is Who.NETWORK_RAIL and case.assignee_id is None:
                case.assignee = actor
            yield update
            update.finish(is_aside=action.is_aside)


@contextmanager
def updating_by_itself(
    pk: int, action: str, now: datetime, *, at: datetime | None = None, is_aside: bool = False
) -> Iterator[CaseUpdate]:
    """A change that follows from the clock or from another case. It may find nothing to do."""
    with transaction.atomic():
        lock_cases(all_of_them=True)
        case = locked_case(pk)
        with logs.about(case):
            update = CaseUpdate(case, action, None, now, at or now)
            yield update
            if update.has_events:
                update.finish(is_aside=is_aside)


def _stale(case: Case) -> Stale:
    latest = case.events.exclude(audience=Audience.INTERNAL).last()
    what = ""
    if latest and latest.audience == Audience.CASE:
        what = f" The latest change, at {wording.when(latest.recorded_at)}: {latest.summary}."
    return Stale(
        f"{case} has changed since you opened this page, or the form was sent twice, "
        f"so nothing more was done.{what}"
    )


def _time_done(action: Action, case: Case, act: Act, actor: User) -> datetime:
    started = case.step.started_at if case.step and not action.is_aside else None
    is_logging = actor.is_staff and (
        action.who is Who.PARTY or (action.who is Who.OPERATOR and case.operator_id)
    )
    if not is_logging:
        if act.received_at:
            raise Forbidden("Only a planner logging an operator's email can give its time.")
        return max(act.now, started or act.now)
    received = act.received_at
    require(received, "received_at", "Enter when the operator's email arrived.")
    assert received is not None
    require(received <= act.now, "received_at", "The time of receipt cannot be in the future.")
    is_recent = received >= act.now - OLDEST_EMAIL
    require(is_recent, "received_at", "The time of receipt is over a year ago. Check the year.")
    if started:
        # Forms take whole minutes, so allow the minute in which the step began.
        require(
            received >= started.replace(second=0, microsecond=0),
            "received_at",
            f"The time of receipt cannot be before this step began, at {wording.when(started)}.",
        )
    return max(received, started or received)
