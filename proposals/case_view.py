"""A case as one reader may see it. Each part is read when it is first asked for."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from calculations.working_days import Calendar
from participants.models import User
from proposals import access, actions, progress
from proposals.content import TovrContent
from proposals.deadlines import working_calendar
from proposals.differences import Difference, tovr_differences, value_differences
from proposals.errors import NotFound
from proposals.forecast import Forecast, forecast_case
from proposals.models import AuditEvent, Case, Comment, Proposal, TovrVersion
from proposals.proposal_view import SHOWN_WITH, ProposalView, view_of
from proposals.train_view import LegView, TrainView, train_views


@dataclass(frozen=True, slots=True)
class VersionView:
    version: TovrVersion
    differences: tuple[Difference, ...]  # from the version before, its proposed values included


@dataclass(frozen=True, slots=True)
class LegWarning:
    train: str
    leg: LegView
    text: str


@dataclass(frozen=True)
class CaseView:
    """Make one with `case_view`. It holds what was submitted, and nothing of a draft."""

    case: Case
    reader: User
    now: datetime
    in_admin: bool = False

    @cached_property
    def calendar(self) -> Calendar:
        return working_calendar()

    @cached_property
    def turn(self) -> progress.Turn | None:
        return progress.turn(self.case, self.now, self.calendar, is_staff=self.reader.is_staff)

    @cached_property
    def forecast(self) -> Forecast | None:
        return forecast_case(self.case, self.now, self.calendar)

    @cached_property
    def steps(self) -> list[progress.StepView]:
        return progress.progress(self.case, list(self.case.steps.all()), self.forecast, self.now)

    @cached_property
    def response_period(self) -> progress.ResponsePeriod | None:
        return progress.response_period_of(self.case, self.now, self.calendar)

    @cached_property
    def elapsed(self) -> progress.Elapsed | None:
        return progress.elapsed(self.case, self.now, self.calendar)

    @cached_property
    def can(self) -> set[str]:
        """The keys of the actions open to the reader."""
        return {action.key for action in actions.available(self.case, self.reader, self.now)}

    @cached_property
    def content(self) -> TovrContent | None:
        """The latest version of the TOVR."""
        version = self.case.tovr.version if self.case.is_tovr else None
        return version.content if version else None

    @cached_property
    def trains(self) -> list[TrainView]:
        """Their legs are judged against today's catalogue."""
        if self.content is None:
            return []
        uses = self.case.srt_uses.exclude(trt_seconds=None, changed_by=None)
        values = [row.value for proposal in self.proposals for row in proposal.values.all()]
        return train_views(
            self.content,
            uses=list(uses.prefetch_related("changed_by")),
            proposed={value.key for value in values if value.key},
        )

    @cached_property
    def warnings(self) -> list[LegWarning]:
        return [
            LegWarning(train.train.schedule.identity, leg, text)
            for train in self.trains
            for leg in train.legs
            for text in leg.warnings
        ]

    @cached_property
    def trts(self) -> list[LegView]:
        """The legs for which Network Rail recorded a TRT, once each."""
        legs = {leg.leg.key: leg for train in self.trains for leg in train.legs}
        return [leg for leg in legs.values() if leg.trt_seconds is not None]

    @cached_property
    def versions(self) -> list[VersionView]:
        """Oldest first."""
        if not self.case.is_tovr:
            return []
        values = {p.tovr_version_id: [r.value for r in p.values.all()] for p in self.proposals}
        views: list[VersionView] = []
        for version in self.case.tovr.versions.select_related("submitted_by", "period"):
            found = []
            if before := views[-1].version if views else None:
                found = tovr_differences(before.content, version.content)
                if before.pk in values and version.pk in values:
                    found += value_differences(values[before.pk], values[version.pk])
            views.append(VersionView(version, tuple(found)))
        return views

    @cached_property
    def proposals(self) -> list[Proposal]:
        """Oldest first, for listing. `view_of` opens one."""
        return list(self.case.proposals.select_related(*SHOWN_WITH).prefetch_related("values"))

    @cached_property
    def proposal(self) -> ProposalView | None:
        """The latest."""
        return view_of(self.reader, self.proposals[-1]) if self.proposals else None

    @cached_property
    def history(self) -> list[AuditEvent]:
        return list(access.events_for(self.reader, self.case, in_admin=self.in_admin))

    @cached_property
    def comments(self) -> list[Comment]:
        return list(access.comments_for(self.reader, self.case, in_admin=self.in_admin))


def case_view(reader: User, case: Case, now: datetime, *, in_admin: bool = False) -> CaseView:
    """Only `in_admin` brings internal notes and events."""
    if not access.may_see_case(reader, case):
        raise NotFound
    return CaseView(case, reader, now, in_admin)
