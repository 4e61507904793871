"""A TOVR, its submitted versions and the SRTs that its trains use."""

from functools import cached_property

from django.db import models
from django.db.models import Q
from django_fsm import FSMField, FSMModelMixin, transition

from calculations.srts import SrtKey
from participants.models import User
from proposals.content import TovrContent, from_json
from proposals.models.cases import Case
from proposals.models.dates import TimetablePeriod


class TovrState(models.TextChoices):
    DRAFT = "draft", "Draft"
    RUNNING = "running", "Awaiting a response"
    PAUSED = "paused", "Paused for SRTs"
    TO_RESUBMIT = "to_resubmit", "To be resubmitted"
    RETURNED = "returned", "Rejected: revise and resubmit"
    ACCEPTED = "accepted", "Accepted"
    MODIFIED = "modified", "Accepted with changes"
    REJECTED = "rejected", "Rejected"
    WITHDRAWN = "withdrawn", "Withdrawn"
    LAPSED = "lapsed", "Closed: its dates have passed"


S = TovrState
UNANSWERED = [S.RUNNING, S.PAUSED, S.TO_RESUBMIT, S.RETURNED]
GRANTED = [S.ACCEPTED, S.MODIFIED]


class Tovr(FSMModelMixin, models.Model):
    case = models.OneToOneField(Case, models.PROTECT, related_name="tovr")
    state = FSMField(default=S.DRAFT, choices=S.choices, protected=True)
    version = models.OneToOneField("TovrVersion", models.PROTECT, null=True, related_name="+")
    first_runs_at = models.DateTimeField(null=True)
    last_runs_on = models.DateField(null=True)
    # The response period: when it last started (empty while paused), and the days used before.
    running_since = models.DateTimeField(null=True)
    days_used = models.PositiveSmallIntegerField(default=0)
    trts_look_right = models.BooleanField(null=True)

    class Meta:
        verbose_name = "TOVR"
        constraints = [
            models.CheckConstraint(
                condition=Q(state="running", running_since__isnull=False)
                | (~Q(state="running") & Q(running_since=None)),
                name="response_period_runs_with_the_tovr",
            )
        ]

    def __str__(self) -> str:
        return str(self.case)

    @property
    def is_answered(self) -> bool:
        return self.state in (*GRANTED, S.REJECTED)

    @property
    def is_wanted(self) -> bool:
        """Its trains may yet run."""
        return self.state in (*UNANSWERED, *GRANTED)

    @transition(state, [S.DRAFT, S.TO_RESUBMIT, S.RETURNED], S.RUNNING)
    def submit(self) -> None: ...

    @transition(state, S.RUNNING, S.PAUSED)
    def pause(self) -> None: ...

    @transition(state, S.PAUSED, S.RUNNING)
    def restart(self) -> None: ...

    @transition(state, S.PAUSED, S.TO_RESUBMIT)
    def ask_to_resubmit(self) -> None: ...

    @transition(state, S.PAUSED, S.RETURNED)
    def send_back(self) -> None: ...

    @transition(state, S.RUNNING, S.ACCEPTED)
    def accept(self) -> None: ...

    @transition(state, S.RUNNING, S.MODIFIED)
    def modify(self) -> None: ...

    @transition(state, S.RUNNING, S.REJECTED)
    def reject(self) -> None: ...

    @transition(state, [*UNANSWERED, *GRANTED], S.WITHDRAWN)
    def withdraw(self) -> None: ...

    @transition(state, UNANSWERED, S.LAPSED)
    def lapse(self) -> None: ...


class Answer(models.TextChoices):
    ACCEPT = "accept", "Accepted"
    MODIFY = "modify", "Accepted with changes"
    REJECT = "reject", "Rejected"


class TovrVersion(models.Model):
    """One submission, which never changes, and Network Rail's answer to it."""

    tovr = models.ForeignKey(Tovr, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    previous = models.OneToOneField("self", models.PROTECT, null=True, related_name="+")
    period = models.ForeignKey(TimetablePeriod, models.PROTECT, related_name="+")
    stored = models.JSONField()
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()
    answer = models.CharField(max_length=10, choices=Answer, blank=True)
    reasons = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["tovr", "number"], name="version_number")]

    def __str__(self) -> str:
        return f"Version {self.number}"

    @cached_property
    def content(self) -> TovrContent:
        return from_json(TovrContent, self.stored)


class SrtUse(models.Model):
    """An SRT that the latest version needs. The key is held by value, to outlive imports."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="srt_uses")
    origin = models.TextField()
    destination = models.TextField()
    line = models.TextField(blank=True)
    timing_load = models.TextField()
    entry = models.TextField()
    exit = models.TextField()
    missing_from = models.DateField(null=True)  # the first running date with no SRT
    trt_seconds = models.PositiveIntegerField("TRT", null=True)
    changed_by = models.ForeignKey("Proposal", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "origin", "destination", "line", "timing_load", "entry", "exit"],
                name="one_use_per_key",
            )
        ]
        indexes = [
            models.Index(fields=["origin", "destination", "case"], name="use_by_link"),
            models.Index(fields=["destination"], name="use_by_destination"),
        ]

    def __str__(self) -> str:
        return str(self.key)

    @property
    def key(self) -> SrtKey:
        return SrtKey(
            self.origin, self.destination, self.line, self.timing_load, self.entry, self.exit
        )
