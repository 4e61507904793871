"""Who was asked about a proposal, what they said, and any appeal."""

from django.db import models
from django_fsm import FSMField, FSMModelMixin, transition

from participants.models import Organisation, User
from proposals.models.cases import Step
from proposals.models.proposals import Decision, Proposal


class ConsultationState(models.TextChoices):
    OPEN = "open", "Open"
    CLOSED = "closed", "Closed"
    CANCELLED = "cancelled", "Cancelled"


S = ConsultationState


class Consultation(FSMModelMixin, models.Model):
    proposal = models.OneToOneField(Proposal, models.PROTECT, related_name="consultation")
    state = FSMField(default=S.OPEN, choices=S.choices, protected=True)
    step = models.OneToOneField(Step, models.PROTECT, related_name="consultation")  # its dates
    why_nobody = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Consultation on {self.proposal}"

    @transition(state, S.OPEN, S.OPEN)
    def extend(self) -> None: ...

    @transition(state, S.OPEN, S.CLOSED)
    def close(self) -> None: ...

    @transition(state, S.OPEN, S.CANCELLED)
    def cancel(self) -> None: ...


class Stance(models.TextChoices):
    AGREE = "agree", "Agrees"
    COUNTER = "counter", "Counter-proposes"
    INVESTIGATE = "investigate", "Asks for a joint investigation"
    OBJECT = "object", "Objects"


class Consultee(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting", "Not answered yet"
        ANSWERED = "answered", "Answered"
        NO_RESPONSE = "no_response", "No response"
        DEEMED_AGREED = "deemed_agreed", "Deemed to agree"

    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="consultees")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="consulted")
    why = models.TextField()  # can tell of its plans, so only it and Network Rail see this
    status = models.CharField(max_length=15, choices=Status, default=Status.WAITING)
    response = models.OneToOneField("Response", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["consultation", "organisation"], name="consulted_once")
        ]
        indexes = [models.Index(fields=["organisation", "status"], name="consultee_by_status")]

    def __str__(self) -> str:
        return str(self.organisation)

    @property
    def version(self) -> int:
        """Response forms carry this, so that one operator's answer stales no other's page."""
        return self.response.number if self.response else 0


class Response(models.Model):
    """One version of an operator's answer. Earlier ones are kept."""

    consultee = models.ForeignKey(Consultee, models.PROTECT, related_name="responses")
    number = models.PositiveIntegerField()
    stance = models.CharField(max_length=15, choices=Stance)
    reasons = models.TextField(blank=True)
    counters = models.JSONField(default=list)  # [{"number", "seconds", "reason"}]
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["consultee", "number"], name="response_number")
        ]

    def __str__(self) -> str:
        return self.get_stance_display()


class Appeal(models.Model):
    """Appeals go to the Access Disputes Secretary (§3.5.4). This is only the record of one."""

    class Result(models.TextChoices):
        UPHELD = "upheld", "Upheld"
        DISMISSED = "dismissed", "Dismissed"
        WITHDRAWN = "withdrawn", "Withdrawn"

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="appeals")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    lodged_at = models.DateTimeField()
    grounds = models.TextField()
    is_late = models.BooleanField()
    is_forfeited = models.BooleanField()  # by silence, §3.4.6.5
    result = models.CharField(max_length=10, choices=Result, blank=True)
    result_note = models.TextField(blank=True)
    result_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["decision", "organisation"], name="one_appeal_each")
        ]

    def __str__(self) -> str:
        return f"Appeal by {self.organisation}"
