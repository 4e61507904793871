"""What was done and said on a case."""

from django.db import models

from participants.models import User
from proposals.models.cases import Case


class AuditEvent(models.Model):
    """§1.3.2(f). The database refuses to update or delete one."""

    class Audience(models.TextChoices):
        CASE = "case", "The operator and Network Rail"
        INTERNAL = "internal", "Network Rail only"
        DRAFT = "draft", "Work on a draft"

    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="events")
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # else the sweep
    at = models.DateTimeField()  # when it counts as done: a deadline, or an email's arrival
    recorded_at = models.DateTimeField()
    action = models.CharField(max_length=30)
    summary = models.TextField()
    changes = models.JSONField(default=list)  # [{"what", "from", "to"}]
    reason = models.TextField(blank=True)
    audience = models.CharField(max_length=10, choices=Audience)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary


class Comment(models.Model):
    """A question or answer between the operator and Network Rail, or an internal note."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = models.TextField()
    is_internal = models.BooleanField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
