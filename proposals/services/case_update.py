"""One change to a case while it is being made: its audit events, and who is told."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from calculations.working_days import Calendar
from participants.models import User
from proposals import logs, wording
from proposals.deadlines import working_calendar
from proposals.mail import notices, queue
from proposals.mail.recipients import Directory
from proposals.models import AuditEvent, Case, Consultation, Proposal, Step

logger = logging.getLogger(__name__)
Audience = AuditEvent.Audience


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
