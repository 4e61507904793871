"""A proposal of values, its evidence and the decision on it."""

from functools import cached_property
from uuid import uuid4

from django.db import models
from django.db.models import Q
from django_fsm import FSMField, FSMModelMixin, transition

from calculations.report import Report
from participants.models import Organisation, User
from proposals.content import ProposalContent, Value, from_json
from proposals.models.cases import Case


class ProposalState(models.TextChoices):
    SUBMITTED = "submitted", "Submitted"
    FAILED_QA = "failed_qa", "Failed quality assurance"
    CONSULTING = "consulting", "Out for consultation"
    DECIDING = "deciding", "Awaiting a decision"
    DECIDED = "decided", "Decided"
    COMPLETE = "complete", "Complete"
    CANCELLED = "cancelled", "Cancelled"
    NOT_NEEDED = "not_needed", "No longer needed"


S = ProposalState
UNDECIDED = [S.SUBMITTED, S.CONSULTING, S.DECIDING]
LIVE = [*UNDECIDED, S.DECIDED]


def evidence_path(evidence: "Evidence", filename: str) -> str:
    # The name that the user gave never reaches the storage.
    return f"evidence/{uuid4().hex}"


class Evidence(models.Model):
    case = models.ForeignKey(Case, models.PROTECT, related_name="evidence")
    file = models.FileField(upload_to=evidence_path)
    name = models.CharField(max_length=200)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "evidence"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/evidence/{self.pk}/"


class Proposal(FSMModelMixin, models.Model):
    """Its contents and checks are kept as they stood when it was submitted."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="proposals")
    reference = models.CharField(max_length=20, unique=True, null=True)
    previous = models.OneToOneField("self", models.PROTECT, null=True, related_name="+")
    tovr_version = models.ForeignKey(
        "TovrVersion", models.PROTECT, null=True, related_name="proposals"
    )
    state = FSMField(default=S.SUBMITTED, choices=S.choices, protected=True)
    # Empty when Network Rail proposes.
    proposer = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    title = models.CharField(max_length=200)  # says nothing of the TOVR
    forum_number = models.CharField(max_length=50, blank=True, db_index=True)  # §1.3.2(a)
    received_at = models.DateTimeField()
    stored = models.JSONField()  # the contents, less the values
    stored_report = models.JSONField()
    evidence = models.ManyToManyField(Evidence, related_name="proposals")
    passed_qa = models.BooleanField("passed QA", null=True)
    qa_reason = models.TextField("QA reason", blank=True)
    supported = models.BooleanField(null=True)  # by Network Rail, §3.4.4.5
    notice = models.TextField(blank=True)  # Network Rail's comments to those consulted
    decision = models.OneToOneField("Decision", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["case"],
                condition=Q(state__in=LIVE),
                name="one_live_proposal_per_case",
            )
        ]

    def __str__(self) -> str:
        return self.reference or "New proposal"

    def get_absolute_url(self) -> str:
        return f"/proposals/{self.reference}/"

    @cached_property
    def details(self) -> ProposalContent:
        """The contents with no values; those are rows in `values`."""
        return from_json(ProposalContent, self.stored)

    @cached_property
    def report(self) -> Report:
        """Its rows are in the order of `values`."""
        return from_json(Report, self.stored_report)

    @property
    def is_undecided(self) -> bool:
        """A proposal reopened on appeal still has the decision that stands meanwhile."""
        return self.state in UNDECIDED and self.decision_id is None

    @transition(state, S.SUBMITTED, S.FAILED_QA)
    def fail_qa(self) -> None: ...

    @transition(state, S.SUBMITTED, S.CONSULTING)
    def consult(self) -> None: ...

    @transition(state, S.CONSULTING, S.DECIDING)
    def close_consultation(self) -> None: ...

    @transition(state, S.DECIDING, S.DECIDED)
    def decide(self) -> None: ...

    @transition(state, S.DECIDED, S.COMPLETE)
    def enter(self) -> None: ...

    @transition(state, S.COMPLETE, S.DECIDING)
    def reopen_on_appeal(self) -> None: ...

    @transition(state, UNDECIDED, S.CANCELLED)
    def cancel(self) -> None: ...

    @transition(state, LIVE, S.NOT_NEEDED)
    def find_not_needed(self) -> None: ...


class ProposedValue(models.Model):
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="values")
    number = models.PositiveIntegerField()  # from 1; responses and decisions cite it
    stored = models.JSONField()
    is_needed = models.BooleanField(default=True)  # until its gap closes some other way

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["proposal", "number"], name="value_number")]

    def __str__(self) -> str:
        return self.value.subject

    @cached_property
    def value(self) -> Value:
        return from_json(Value, self.stored)


class Criterion(models.TextChoices):
    """The Decision Criteria (Appendix H), in short."""

    A = "a", "(a) Network capability"
    B = "b", "(b) Services match demand"
    C = "c", "(c) Train performance"
    D = "d", "(d) Short journey times"
    E = "e", "(e) Integrated transport"
    F = "f", "(f) Commercial interests"
    G = "g", "(g) Route Utilisation Strategy"
    H = "h", "(h) Stable international paths"
    I = "i", "(i) The environment"  # noqa: E741
    J = "j", "(j) Efficient use of operators' assets"
    K = "k", "(k) Strategic train slots"
    L = "l", "(l) International freight slots"


class Decision(models.Model):
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="decisions")
    reasons = models.TextField()
    criteria = models.JSONField()
    investigation_answer = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField()
    notified_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Decision on {self.proposal}"

    @property
    def criteria_labels(self) -> list[str]:
        return [Criterion(letter).label for letter in self.criteria]


class Outcome(models.TextChoices):
    TAKE_FORWARD = "take_forward", "Taken forward"
    AMEND = "amend", "Amended"
    REJECT = "reject", "Rejected"


class Ruling(models.Model):
    """The decision on one value."""

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="rulings")
    proposed = models.ForeignKey(ProposedValue, models.PROTECT, related_name="rulings")
    outcome = models.CharField(max_length=15, choices=Outcome)
    seconds = models.PositiveIntegerField(null=True)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["decision", "proposed"], name="one_ruling_per_value"),
            models.CheckConstraint(
                condition=Q(outcome="reject", seconds=None)
                | (~Q(outcome="reject") & Q(seconds__isnull=False)),
                name="only_a_rejection_has_no_value",
            ),
        ]

    def __str__(self) -> str:
        return self.get_outcome_display()
