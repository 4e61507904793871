from django.db import models
from django.db.models import F, Q

from proposals.models.proposals import Proposal, Ruling
from proposals.value_kinds import ValueKind


class AgreedValue(models.Model):
    """An entry in the register. Entries with one `rule` are that rule's history."""

    kind = models.CharField(max_length=25, choices=ValueKind)
    subject = models.TextField()
    rule = models.TextField(db_index=True)  # the subject, whatever its capitals
    place = models.TextField(db_index=True)
    to_place = models.TextField(blank=True)
    restrictive_aspect = models.BooleanField(default=False)
    seconds = models.PositiveIntegerField()
    starts_on = models.DateField()
    ends_on = models.DateField(null=True)
    # By a new decision after an appeal, or by another value with the same start.
    is_set_aside = models.BooleanField(default=False)
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="agreed_values")
    ruling = models.ForeignKey(Ruling, models.PROTECT, related_name="agreed_values")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["rule", "starts_on"],
                condition=Q(is_set_aside=False),
                name="one_value_starts_a_day",
            ),
            models.CheckConstraint(
                condition=Q(ends_on=None) | Q(ends_on__gte=F("starts_on")),
                name="value_ends_after_it_starts",
            ),
        ]

    def __str__(self) -> str:
        return self.subject
