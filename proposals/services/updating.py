"""The one way a case changes: lock, re-read, check, act, audit and queue email, all or nothing."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from django.db import transaction

from calculations.working_days import Calendar
from participants.models import User
from proposals import actions, logs, wording
from proposals.access import may_see_case, proposals_for
from proposals.actions import ACTIONS, Action, Who
from proposals.deadlines import working_calendar
from proposals.errors import Forbidden, NotFound, Stale, require
from proposals.locks import lock_cases
from proposals.mail import notices, queue
from proposals.mail.recipients import Directory
from proposals.models import AuditEvent, Case, Consultation, Proposal, Step

logger = logging.getLogger(__name__)

Audience = AuditEvent.Audience


@dataclass(frozen=True, slots=True)
class Act:
    """Who is acting, and when."""

    actor: User
    now: datetime
    seen: int | None = None  # the version on the page that they acted from
    received_at: datetime | None = None  # when the email arrived, if a planner is logging one


@dataclass(frozen=True, slots=True)
class _News:
    organisations: tuple[int, ...]
    headline: str
    paragraphs: Sequence[str]
    facts: Sequence[notices.Fact]


class CaseUpdate:
    """One change to one locked case. Nothing is kept unless `record` says what it was."""

    def __init__(
        self, case: Case, action: str, actor: User | None, now: datetime, at: datetime
    ) -> None:
        self.case, self.action, self.actor, self.now = case, action, actor, now
        self.at = at  # when it counts as done
        self._before = self._snapshot()
        self._turn = (case.step_id, case.step.due_at if case.step else None)
        self._events: list[AuditEvent] = []
        self._told: list[User] = []
        self._news: list[_News] = []
        self.tell_owners = False

    @cached_property
    def calendar(self) -> Calendar:
        return working_calendar()

    @cached_property
    def directory(self) -> Directory:
        return Directory()

    @property
    def proposal(self) -> Proposal:
        assert self.case.proposal is not None
        return self.case.proposal

    @property
    def consultation(self) -> Consultation | None:
        return getattr(self.case.proposal, "consultation", None)

    @property
    def person(self) -> User:
        assert self.actor is not None
        return self.actor

    @property
    def step(self) -> Step:
        assert self.case.step is not None
        return self.case.step

    def record(self, summary: str, reason: str = "", audience: Audience = Audience.CASE) -> None:
        """The first event is the main one: it heads the email and lists what changed."""
        self._events.append(
            AuditEvent(
                case=self.case,
                actor=self.actor,
                at=self.at,
                recorded_at=self.now,
                action=self.action,
                summary=summary,
                reason=reason.strip(),
                audience=audience,
            )
        )

    @property
    def has_events(self) -> bool:
        return bool(self._events)

    def tell_operator(self) -> None:
        self._told += self.directory.members([self.case.operator_id])

    def tell_network_rail(self) -> None:
        self._told += self.directory.planners(self.case.assignee_id)

    def tell_of_proposal(
        self,
        organisations: Iterable[int],
        headline: str,
        paragraphs: Sequence[str] = (),
        facts: Sequence[notices.Fact] = (),
    ) -> None:
        """For operators who may not see the case."""
        self._news.append(_News(tuple(organisations), headline, paragraphs, facts))

    def finish(self, *, is_aside: bool = False) -> None:
        if not self._events:
            raise RuntimeError(f"{self.action} changed {self.case} without an audit event.")
        case = self.case
        case.version += not is_aside
        # The operator can see this, and must not learn when a note or a response was written.
        if any(event.audience != Audience.INTERNAL for event in self._events):
            case.updated_at = self.now
        case.save()
        if case.is_tovr:
            case.tovr.save()
        after = self._snapshot()
        self._events[0].changes = [
            {"what": what, "from": self._before.get(what, ""), "to": after.get(what, "")}
            for what in self._before | after
            if self._before.get(what, "") != after.get(what, "")
        ]
        AuditEvent.objects.bulk_create(self._events)
        self._queue_email()
        with logs.about(case):
            logger.info(
                "%s by %s", self.action, f"user {self.actor.pk}" if self.actor else "system"
            )

    def _snapshot(self) -> dict[str, str]:
        case, step, consultation = self.case, self.case.step, self.consultation
        return {
            "TOVR": case.tovr.get_state_display() if case.is_tovr else "",
            "Procedure": case.get_procedure_display(),
            "Proposal": case.proposal.get_state_display() if case.proposal else "",
            "Consultation": consultation.get_state_display() if consultation else "",
            "Step": str(step) if step else "",
            "Deadline": wording.when(step.due_at) if step and step.due_at else "",
            "Case": case.get_status_display(),
        }

    def _queue_email(self) -> None:
        """One message a person, however many reasons there are to tell them."""
        case, step = self.case, self.case.step
        # A new step or a new deadline is always announced to whoever it waits on.
        announce = step and (self.tell_owners or (step.pk, step.due_at) != self._turn)
        if not (announce or self._told or self._news):
            return
        owners = self.directory.owners([step])[step.pk] if step else []
        waits_on_parties = bool(step and step.duty.ends_by_itself)
        mail: dict[User, list[notices.Notice]] = defaultdict(list)

        told = [*self._told, *(owners if announce and not waits_on_parties else [])]
        for user in dict.fromkeys(told):
            turn = step if user in owners and not waits_on_parties else None
            events = [e for e in self._events if user.is_staff or e.audience == Audience.CASE]
            paragraphs = [text for e in events for text in (f"{e.summary}.", e.reason)]
            headline = notices.turn_headline(turn) if turn and announce else events[0].summary
            mail[user].append(notices.case_notice(case, user, headline, paragraphs, turn=turn))
        has_news = set()
        for news in self._news:
            for user in self.directory.members(news.organisations):
                has_news.add(user)
                turn = step if user in owners and waits_on_parties else None
                mail[user].append(
                    notices.proposal_notice(
                        self.proposal, news.headline, news.paragraphs, news.facts, turn=turn
                    )
                )
        if step and announce and waits_on_parties:
            for user in owners:
                if user not in has_news:
                    mail[user].insert(
                        0, notices.turn_notice(step, user, notices.turn_headline(step))
                    )

        key = f"event:{self._events[-1].pk}"
        for parts in mail.values():
            parts.sort(key=lambda notice: not notice.needed)  # the subject is the first's
        queue.queue(
            queue.message(key, user, parts, self.now, case=case) for user, parts in mail.items()
        )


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
    is_recent = received >= act.now - timedelta(days=366)
    require(is_recent, "received_at", "The time of receipt is over a year ago. Check the year.")
    if started:
        # Forms take whole minutes, so allow the minute in which the step began.
        require(
            received >= started.replace(second=0, microsecond=0),
            "received_at",
            f"The time of receipt cannot be before this step began, at {wording.when(started)}.",
        )
    return max(received, started or received)
