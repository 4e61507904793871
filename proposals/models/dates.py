"""The dates that managers keep."""

from datetime import date

from django.db import models
from django.db.models import F, Q

from calculations.timetable_dates import TOVRS_OPEN, d_minus


class Holiday(models.Model):
    """A day off besides the bank holidays."""

    day = models.DateField(unique=True)
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ["-day"]

    def __str__(self) -> str:
        return self.name


class TimetablePeriod(models.Model):
    name = models.CharField(max_length=100, unique=True)
    starts_on = models.DateField("change date", unique=True)
    ends_on = models.DateField("last day")

    class Meta:
        ordering = ["starts_on"]
        constraints = [
            models.CheckConstraint(
                condition=Q(ends_on__gte=F("starts_on")),
                name="period_ends_after_it_starts",
                violation_error_message="The last day cannot be before the change date.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def tovrs_open_on(self) -> date:
        return d_minus(self.starts_on, TOVRS_OPEN)
