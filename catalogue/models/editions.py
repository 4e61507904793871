from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone


class Kind(models.TextChoices):
    BPLAN = "bplan", "BPLAN extract"
    TIMETABLE = "timetable", "Timetable"


class EditionQuerySet(models.QuerySet["Edition"]):
    def current(self, kind: str = Kind.BPLAN) -> "EditionQuerySet":
        return self.filter(kind=kind, state=Edition.State.CURRENT)


class Edition(models.Model):
    """The rows of one import. Nobody sees them until the edition becomes the current one."""

    class State(models.TextChoices):
        LOADING = "loading"
        CURRENT = "current", "In use"
        REPLACED = "replaced"
        ABANDONED = "abandoned"

    kind = models.CharField(max_length=10, choices=Kind, default=Kind.BPLAN)
    state = models.CharField(max_length=10, choices=State, default=State.LOADING)
    source = models.TextField("files", blank=True)
    # Moves with each batch, so that a killed import can be told from a slow one.
    changed_at = models.DateTimeField("last changed", default=timezone.now)
    summary = models.JSONField(default=dict, blank=True)
    fit = models.JSONField(default=dict, blank=True)  # the model behind suggested values

    objects = EditionQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["kind"], condition=Q(state="current"), name="one_current_edition"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, edition {self.pk}"


class ImportJob(models.Model):
    """An import that a manager asked for in the admin."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=10, choices=Kind)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    files = models.JSONField(default=list)  # each has its "name" and its "path" in storage
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    queued_at = models.DateTimeField("asked for", default=timezone.now)
    changed_at = models.DateTimeField("last changed", default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.TextField(blank=True)
    outcome = models.TextField(blank=True)

    class Meta:
        verbose_name = "import"
        constraints = [
            models.UniqueConstraint(
                fields=["state"], condition=Q(state="running"), name="one_import_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"Import {self.pk}: {self.get_kind_display()}"

    @property
    def is_finished(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)
