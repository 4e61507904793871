from django.db import models
from django.db.models import F, Q

from catalogue.models.rows import KEY_FIELDS, DatedSrt


class AgreedSrtQuerySet(models.QuerySet["AgreedSrt"]):
    def standing(self) -> "AgreedSrtQuerySet":
        return self.filter(superseded_at=None)


class AgreedSrt(DatedSrt):
    """An SRT agreed here. It belongs to no edition, and prevails over BPLAN on its dates.

    The second migration makes each database refuse standing rows that overlap in time.
    """

    reference = models.CharField("proposal", max_length=40, db_index=True)
    agreed_at = models.DateTimeField("agreed")
    previous_seconds = models.IntegerField(null=True, blank=True)  # the value that it changed
    # Set when another value is agreed from the same day. The row stays as history.
    superseded_at = models.DateTimeField("superseded", null=True, blank=True)

    objects = AgreedSrtQuerySet.as_manager()

    class Meta:
        verbose_name = "agreed SRT"
        indexes = [models.Index(fields=[*KEY_FIELDS, "start"], name="agreed_srt_key")]
        constraints = [
            models.CheckConstraint(
                condition=Q(end=None) | Q(end__gte=F("start")), name="agreed_srt_ends_after_start"
            ),
            models.CheckConstraint(condition=Q(seconds__gte=0), name="agreed_srt_not_negative"),
        ]
