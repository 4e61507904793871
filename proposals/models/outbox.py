from django.db import models
from django.db.models import Q

from participants.models import User
from proposals.models.cases import Case, Step


class Message(models.Model):
    """An email, written with the change that calls for it and sent afterwards."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Waiting"
        DEFERRED = "deferred", "To be tried again"
        SENT = "sent", "Sent"
        FAILED = "failed", "Failed"
        DROPPED = "dropped", "No longer needed"

    key = models.CharField(max_length=100, unique=True)
    message_id = models.CharField("Message-ID", max_length=200)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="to")
    # The user's when it was written: someone who has since moved must not get it.
    organisation_id = models.BigIntegerField(null=True)
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="messages")
    reminder_for = models.ForeignKey(Step, models.PROTECT, null=True, related_name="reminders")
    subject = models.CharField(max_length=250)
    notices = models.JSONField()
    created_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    send_at = models.DateTimeField(null=True)  # the next attempt; empty when there is none
    claim = models.UUIDField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "email"
        verbose_name_plural = "outbox"
        indexes = [
            models.Index(fields=["send_at"], condition=Q(send_at__isnull=False), name="unsent"),
            models.Index(fields=["created_at"], condition=Q(status="failed"), name="refused"),
            models.Index(fields=["status"], condition=~Q(status="sent"), name="never_sent"),
        ]

    def __str__(self) -> str:
        return self.subject


class LastSweep(models.Model):
    """One row, for the health check."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Swept at {self.at}"
