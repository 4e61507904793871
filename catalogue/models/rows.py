"""What an edition holds. Rows name each other by value, as BPLAN's do."""

from typing import ClassVar, Self, TypeVar

from django.db import models

from calculations.srts import SrtKey
from catalogue.models.editions import Edition, Kind

Row = TypeVar("Row", bound="EditionRow")

KEY_FIELDS = ("origin", "destination", "line", "timing_load", "entry", "exit")


class RowManager(models.Manager[Row]):
    def current(self) -> models.QuerySet[Row]:
        edition = Edition.objects.current(self.model.KIND).values("pk")[:1]
        return self.filter(edition=models.Subquery(edition))


class EditionRow(models.Model):
    KIND: ClassVar[str] = Kind.BPLAN

    # A foreign key check and a second index would each cost as much as the insert itself.
    edition = models.ForeignKey(
        Edition, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="+"
    )

    objects: ClassVar[RowManager[Self]] = RowManager()

    class Meta:
        abstract = True


class Location(EditionRow):
    tiploc = models.CharField("TIPLOC", max_length=7)
    name = models.TextField()
    easting = models.IntegerField(null=True)  # None where BPLAN has a placeholder
    northing = models.IntegerField(null=True)
    timing_point_type = models.TextField(blank=True)  # Mandatory, TRUST or Optional
    stanox = models.TextField("STANOX", blank=True)
    off_network = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["edition", "tiploc"], name="location_key")]

    def __str__(self) -> str:
        return f"{self.name} ({self.tiploc})"


class NetworkLink(EditionRow):
    BUS = "BUS"  # a line that is no railway

    origin = models.CharField("from", max_length=7)
    destination = models.CharField("to", max_length=7)
    line = models.CharField(max_length=3, blank=True)
    start = models.DateField(null=True)
    end = models.DateField(null=True)
    initial_direction = models.TextField(blank=True)  # Up or Down
    final_direction = models.TextField(blank=True)
    metres = models.IntegerField(null=True)  # as BPLAN gives it, which is often wrong

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["edition", "origin", "destination", "line"], name="network_link_key"
            )
        ]

    def __str__(self) -> str:
        return f"{self.origin} to {self.destination} {self.line}".rstrip()


class TimingLoad(EditionRow):
    label = models.CharField(max_length=40)
    # The four parts of the label.
    traction = models.TextField()
    trailing_load = models.TextField(blank=True)
    speed = models.TextField(blank=True)
    gauge = models.TextField("RA or gauge", blank=True)
    description = models.TextField(blank=True)
    # What a schedule says of it.
    power = models.TextField("power type", blank=True)
    load = models.TextField(blank=True)
    limiting_speed = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["edition", "label"], name="timing_load_key")]

    def __str__(self) -> str:
        return self.label


class DatedSrt(models.Model):
    origin = models.CharField("from", max_length=7)
    destination = models.CharField("to", max_length=7)
    line = models.CharField(max_length=3, blank=True)
    timing_load = models.CharField(max_length=40)
    entry = models.CharField(max_length=4)  # stop, pass, or BPLAN's number for a speed
    exit = models.CharField(max_length=4)
    start = models.DateField()
    end = models.DateField(null=True, blank=True)  # inclusive
    seconds = models.IntegerField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.key)

    @property
    def key(self) -> SrtKey:
        return SrtKey(*(getattr(self, field) for field in KEY_FIELDS))


class TimingLink(EditionRow, DatedSrt):
    """An SRT as BPLAN has it."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["edition", *KEY_FIELDS, "start"], name="timing_link_key"
            )
        ]


class Traffic(EditionRow):
    """How many of an operator's trains run over a link in the imported timetable."""

    KIND = Kind.TIMETABLE

    origin = models.CharField("from", max_length=7)
    destination = models.CharField("to", max_length=7)
    operator = models.TextField()
    trains = models.IntegerField()

    class Meta:
        verbose_name_plural = "traffic"
        constraints = [
            models.UniqueConstraint(
                fields=["edition", "origin", "destination", "operator"], name="traffic_key"
            )
        ]

    def __str__(self) -> str:
        return f"{self.operator}, {self.origin} to {self.destination}"
