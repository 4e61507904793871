"""A case is what gets locked, assigned and timed. It holds a TOVR or a proposed change."""

from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import F, Q

from calculations.working_days import Deadline
from participants.models import Organisation, User
from proposals.content import from_json
from proposals.procedures import DUTIES, Duty, Party, Procedure, Task

if TYPE_CHECKING:
    from proposals.models.proposals import Evidence


class Case(models.Model):
    class Kind(models.TextChoices):
        TOVR = "tovr", "TOVR"
        CHANGE = "change", "Change"

    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        DISCARDED = "discarded", "Discarded"
        OPEN = "open", "Open"
        CLOSED = "closed", "Closed"

    # Made from the id once there is one, so two cases never race for a number.
    reference = models.CharField(max_length=20, unique=True, null=True)
    kind = models.CharField(max_length=10, choices=Kind)
    title = models.CharField(max_length=200, blank=True)
    operator_reference = models.CharField(max_length=200, blank=True)  # the TOVR's, for search
    # Empty for Network Rail's own change.
    operator = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="cases")
    drafted_by_network_rail = models.BooleanField(default=False)
    start_token = models.UUIDField(null=True, unique=True)  # a double click starts one draft
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    procedure = models.CharField(max_length=10, choices=Procedure, blank=True)
    procedure_reason = models.TextField(blank=True)
    is_urgent = models.BooleanField("expedited", default=False)
    shortened = models.JSONField(default=dict)  # task: working days, §3.4.3
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="assigned_cases")
    step = models.OneToOneField("Step", models.PROTECT, null=True, related_name="+")
    proposal = models.OneToOneField("Proposal", models.PROTECT, null=True, related_name="+")
    linked = models.ManyToManyField("self")  # they need one SRT; for Network Rail's eyes only
    checked_edition = models.BigIntegerField(null=True)  # of the catalogue, for the gaps
    version = models.PositiveIntegerField(default=0)  # forms carry it, to catch stale pages
    received_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)
    outcome = models.CharField(max_length=100, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(status="open", step__isnull=False)
                | (~Q(status="open") & Q(step__isnull=True)),
                name="case_is_open_while_a_step_is_live",
            ),
            models.CheckConstraint(
                condition=Q(kind="change") | Q(operator__isnull=False), name="tovr_has_operator"
            ),
        ]
        indexes = [
            models.Index(fields=["status", "kind", "checked_edition"], name="case_by_status"),
            models.Index(fields=["operator", "-updated_at"], name="case_by_operator"),
            models.Index(
                fields=["operator", "status", "drafted_by_network_rail"], name="operators_cases"
            ),
            # All that a planner's search reads, so that SQLite need not scan the wide table.
            models.Index(
                fields=["title", "status", "drafted_by_network_rail", "operator"],
                name="case_search",
            ),
        ]

    def __str__(self) -> str:
        return self.reference or "New case"

    def get_absolute_url(self) -> str:
        return f"/cases/{self.reference}/"

    @property
    def admin_url(self) -> str:
        return f"/admin/proposals/case/{self.pk}/change/"

    def action_url(self, key: str) -> str:
        return f"/admin/proposals/case/{self.pk}/do/{key}/"

    @property
    def is_tovr(self) -> bool:
        return self.kind == self.Kind.TOVR

    @property
    def task(self) -> str | None:
        return self.step.task if self.step else None

    @property
    def is_answered(self) -> bool:
        return self.is_tovr and self.tovr.is_answered


class Step(models.Model):
    """One turn, with its deadline and how that was worked out."""

    class Ending(models.TextChoices):
        DONE = "done", "Done"
        STOPPED = "stopped", "Stopped"

    case = models.ForeignKey(Case, models.PROTECT, related_name="steps")
    procedure = models.CharField(max_length=10, choices=Procedure)
    task = models.CharField(max_length=20, choices=Task)
    party = models.CharField(max_length=20, choices=Party)
    started_at = models.DateTimeField()
    counted_from = models.DateTimeField(null=True)
    working_days = models.PositiveSmallIntegerField(null=True)
    due_at = models.DateTimeField(null=True)
    working = models.JSONField(null=True)
    marked_overdue = models.BooleanField(default=False)
    remind_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    ending = models.CharField(max_length=10, choices=Ending, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["case"], condition=Q(finished_at=None), name="one_live_step_per_case"
            ),
            models.CheckConstraint(condition=Q(party__in=Party.values), name="step_has_an_owner"),
            models.CheckConstraint(
                condition=Q(finished_at=None) | Q(finished_at__gte=F("started_at")),
                name="step_ends_after_it_starts",
            ),
        ]
        indexes = [
            models.Index(fields=["due_at"], condition=Q(finished_at=None), name="live_step_due"),
            models.Index(
                fields=["remind_at"], condition=Q(finished_at=None), name="live_step_remind"
            ),
            models.Index(
                fields=["finished_at"], condition=Q(finished_at__isnull=False), name="step_finished"
            ),
        ]

    def __str__(self) -> str:
        return self.get_task_display()

    @property
    def duty(self) -> Duty:
        return DUTIES[Task(self.task)]

    @cached_property
    def deadline(self) -> Deadline | None:
        return from_json(Deadline, self.working) if self.working else None

    def is_late(self, now: datetime) -> bool:
        if self.due_at is None or self.duty.ends_by_itself:
            return False
        return (self.finished_at or now) > self.due_at


class Draft(models.Model):
    """Work not yet submitted. Each side has its own, which the other never sees."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="drafts")
    by_network_rail = models.BooleanField()
    tovr = models.JSONField(null=True)
    proposal = models.JSONField(null=True)
    evidence: "models.ManyToManyField[Evidence, Any]" = models.ManyToManyField(
        "Evidence", related_name="drafts"
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["case", "by_network_rail"], name="one_draft_per_side")
        ]

    def __str__(self) -> str:
        return f"Draft for {self.case}"
