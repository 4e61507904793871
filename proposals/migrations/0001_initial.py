import django.db.models.deletion
import django_fsm
from django.conf import settings
from django.db import migrations, models

import proposals.models.proposals


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Case",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=20, null=True, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[("tovr", "TOVR"), ("change", "Change")], max_length=10
                    ),
                ),
                ("title", models.CharField(blank=True, max_length=200)),
                ("drafted_by_network_rail", models.BooleanField(default=False)),
                ("start_token", models.UUIDField(null=True, unique=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("discarded", "Discarded"),
                            ("open", "Open"),
                            ("closed", "Closed"),
                        ],
                        default="draft",
                        max_length=10,
                    ),
                ),
                (
                    "procedure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_gaps", "No SRT missing"),
                            ("1", "Option 1"),
                            ("2", "Option 2"),
                            ("3a", "Option 3a"),
                            ("3b", "Option 3b"),
                            ("change", "Change procedure"),
                        ],
                        max_length=10,
                    ),
                ),
                ("procedure_reason", models.TextField(blank=True)),
                ("is_urgent", models.BooleanField(default=False, verbose_name="expedited")),
                ("shortened", models.JSONField(default=dict)),
                ("checked_edition", models.BigIntegerField(null=True)),
                ("version", models.PositiveIntegerField(default=0)),
                ("received_at", models.DateTimeField(null=True)),
                ("updated_at", models.DateTimeField()),
                ("closed_at", models.DateTimeField(null=True)),
                ("outcome", models.CharField(blank=True, max_length=100)),
                (
                    "assignee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assigned_cases",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("linked", models.ManyToManyField(to="proposals.case")),
                (
                    "operator",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cases",
                        to="participants.organisation",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["status", "kind", "checked_edition"], name="case_by_status"
                    ),
                    models.Index(fields=["operator", "-updated_at"], name="case_by_operator"),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("kind", "change"), ("operator__isnull", False), _connector="OR"
                        ),
                        name="tovr_has_operator",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(unique=True)),
                ("name", models.CharField(max_length=100)),
            ],
            options={
                "ordering": ["-day"],
            },
        ),
        migrations.CreateModel(
            name="LastSweep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="TimetablePeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                ("starts_on", models.DateField(unique=True, verbose_name="change date")),
                ("ends_on", models.DateField(verbose_name="last day")),
            ],
            options={
                "ordering": ["starts_on"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("ends_on__gte", models.F("starts_on"))),
                        name="period_ends_after_it_starts",
                        violation_error_message="The last day cannot be before the change date.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="AuditEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField()),
                ("action", models.CharField(max_length=30)),
                ("summary", models.TextField()),
                ("changes", models.JSONField(default=list)),
                ("reason", models.TextField(blank=True)),
                (
                    "audience",
                    models.CharField(
                        choices=[
                            ("case", "The operator and Network Rail"),
                            ("internal", "Network Rail only"),
                            ("draft", "Work on a draft"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="proposals.case",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("text", models.TextField()),
                ("is_internal", models.BooleanField()),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="comments",
                        to="proposals.case",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file", models.FileField(upload_to=proposals.models.proposals.evidence_path)),
                ("name", models.CharField(max_length=200)),
                ("size", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                ("added_at", models.DateTimeField()),
                (
                    "added_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evidence",
                        to="proposals.case",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "evidence",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "procedure",
                    models.CharField(
                        choices=[
                            ("no_gaps", "No SRT missing"),
                            ("1", "Option 1"),
                            ("2", "Option 2"),
                            ("3a", "Option 3a"),
                            ("3b", "Option 3b"),
                            ("change", "Change procedure"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "task",
                    models.CharField(
                        choices=[
                            ("choose", "Choose who proposes the SRTs"),
                            ("propose", "Propose the SRTs"),
                            ("qa", "Quality assurance"),
                            ("calculate", "Calculate the SRTs"),
                            ("validate", "Check the TRTs"),
                            ("notify", "Notify those affected"),
                            ("consult", "Consultation"),
                            ("decide", "Decision"),
                            ("enter", "Inform and enter the values"),
                            ("resubmit", "Resubmit the TOVR"),
                            ("respond", "Response to the TOVR"),
                            ("update_schedule", "Update the schedule"),
                            ("appeal", "Appeal window"),
                            ("appeal_outcome", "Outcome of the appeal"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "party",
                    models.CharField(
                        choices=[
                            ("operator", "The operator"),
                            ("network_rail", "Network Rail"),
                            ("consultees", "The operators consulted"),
                            ("appellants", "Operators who may appeal"),
                        ],
                        max_length=20,
                    ),
                ),
                ("started_at", models.DateTimeField()),
                ("counted_from", models.DateTimeField(null=True)),
                ("working_days", models.PositiveSmallIntegerField(null=True)),
                ("due_at", models.DateTimeField(null=True)),
                ("working", models.JSONField(null=True)),
                ("marked_overdue", models.BooleanField(default=False)),
                ("remind_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "ending",
                    models.CharField(
                        blank=True,
                        choices=[("done", "Done"), ("stopped", "Stopped")],
                        max_length=10,
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="proposals.case",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("finished_at", None)),
                        fields=["due_at"],
                        name="live_step_due",
                    ),
                    models.Index(
                        condition=models.Q(("finished_at", None)),
                        fields=["remind_at"],
                        name="live_step_remind",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("finished_at", None)),
                        fields=("case",),
                        name="one_live_step_per_case",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("party__in", ["operator", "network_rail", "consultees", "appellants"])
                        ),
                        name="step_has_an_owner",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("finished_at", None),
                            ("finished_at__gte", models.F("started_at")),
                            _connector="OR",
                        ),
                        name="step_ends_after_it_starts",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Tovr",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    django_fsm.FSMField(
                        choices=[
                            ("draft", "Draft"),
                            ("running", "Awaiting a response"),
                            ("paused", "Paused for SRTs"),
                            ("to_resubmit", "To be resubmitted"),
                            ("returned", "Rejected: revise and resubmit"),
                            ("accepted", "Accepted"),
                            ("modified", "Accepted with changes"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Closed: its dates have passed"),
                        ],
                        default="draft",
                        max_length=50,
                        protected=True,
                    ),
                ),
                ("first_runs_at", models.DateTimeField(null=True)),
                ("last_runs_on", models.DateField(null=True)),
                ("running_since", models.DateTimeField(null=True)),
                ("days_used", models.PositiveSmallIntegerField(default=0)),
                ("trts_look_right", models.BooleanField(null=True)),
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tovr",
                        to="proposals.case",
                    ),
                ),
            ],
            options={
                "verbose_name": "TOVR",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("running_since__isnull", False), ("state", "running")),
                            models.Q(
                                models.Q(("state", "running"), _negated=True),
                                ("running_since", None),
                            ),
                            _connector="OR",
                        ),
                        name="response_period_runs_with_the_tovr",
                    )
                ],
            },
            bases=(django_fsm.FSMModelMixin, models.Model),
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("by_network_rail", models.BooleanField()),
                ("tovr", models.JSONField(null=True)),
                ("proposal", models.JSONField(null=True)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="drafts",
                        to="proposals.case",
                    ),
                ),
                (
                    "evidence",
                    models.ManyToManyField(related_name="drafts", to="proposals.evidence"),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("case", "by_network_rail"), name="one_draft_per_side"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=100, unique=True)),
                ("message_id", models.CharField(max_length=200, verbose_name="Message-ID")),
                ("organisation_id", models.BigIntegerField(null=True)),
                ("subject", models.CharField(max_length=250)),
                ("notices", models.JSONField()),
                ("created_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("deferred", "To be tried again"),
                            ("sent", "Sent"),
                            ("failed", "Failed"),
                            ("dropped", "No longer needed"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("send_at", models.DateTimeField(null=True)),
                ("claim", models.UUIDField(null=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField(null=True)),
                (
                    "case",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="messages",
                        to="proposals.case",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="to",
                    ),
                ),
                (
                    "reminder_for",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reminders",
                        to="proposals.step",
                    ),
                ),
            ],
            options={
                "verbose_name": "email",
                "verbose_name_plural": "outbox",
                "indexes": [
                    models.Index(
                        condition=models.Q(("send_at__isnull", False)),
                        fields=["send_at"],
                        name="unsent",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="TovrVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("stored", models.JSONField()),
                ("received_at", models.DateTimeField()),
                (
                    "answer",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accept", "Accepted"),
                            ("modify", "Accepted with changes"),
                            ("reject", "Rejected"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reasons", models.TextField(blank=True)),
                ("answered_at", models.DateTimeField(null=True)),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proposals.timetableperiod",
                    ),
                ),
                (
                    "previous",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proposals.tovrversion",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tovr",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="proposals.tovr",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(fields=("tovr", "number"), name="version_number")
                ],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=20, null=True, unique=True)),
                (
                    "state",
                    django_fsm.FSMField(
                        choices=[
                            ("submitted", "Submitted"),
                            ("failed_qa", "Failed quality assurance"),
                            ("consulting", "Out for consultation"),
                            ("deciding", "Awaiting a decision"),
                            ("decided", "Decided"),
                            ("complete", "Complete"),
                            ("cancelled", "Cancelled"),
                            ("not_needed", "No longer needed"),
                        ],
                        default="submitted",
                        max_length=50,
                        protected=True,
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("forum_number", models.CharField(blank=True, max_length=50)),
                ("received_at", models.DateTimeField()),
                ("stored", models.JSONField()),
                ("stored_report", models.JSONField()),
                ("passed_qa", models.BooleanField(null=True, verbose_name="passed QA")),
                ("qa_reason", models.TextField(blank=True, verbose_name="QA reason")),
                ("supported", models.BooleanField(null=True)),
                ("notice", models.TextField(blank=True)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="proposals.case",
                    ),
                ),
                (
                    "evidence",
                    models.ManyToManyField(related_name="proposals", to="proposals.evidence"),
                ),
                (
                    "previous",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proposals.proposal",
                    ),
                ),
                (
                    "proposer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.organisation",
                    ),
                ),
                (
                    "tovr_version",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="proposals.tovrversion",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(
                            ("state__in", ["submitted", "consulting", "deciding", "decided"])
                        ),
                        fields=("case",),
                        name="one_live_proposal_per_case",
                    )
                ],
            },
            bases=(django_fsm.FSMModelMixin, models.Model),
        ),
        migrations.CreateModel(
            name="Consultation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    django_fsm.FSMField(
                        choices=[
                            ("open", "Open"),
                            ("closed", "Closed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        max_length=50,
                        protected=True,
                    ),
                ),
                ("why_nobody", models.TextField(blank=True)),
                (
                    "proposal",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consultation",
                        to="proposals.proposal",
                    ),
                ),
                (
                    "step",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consultation",
                        to="proposals.step",
                    ),
                ),
            ],
            bases=(django_fsm.FSMModelMixin, models.Model),
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reasons", models.TextField()),
                ("criteria", models.JSONField()),
                ("investigation_answer", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField()),
                ("notified_at", models.DateTimeField(null=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="proposals.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ProposedValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("stored", models.JSONField()),
                ("is_needed", models.BooleanField(default=True)),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="values",
                        to="proposals.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(fields=("proposal", "number"), name="value_number")
                ],
            },
        ),
        migrations.CreateModel(
            name="SrtUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("origin", models.TextField()),
                ("destination", models.TextField()),
                ("line", models.TextField(blank=True)),
                ("timing_load", models.TextField()),
                ("entry", models.TextField()),
                ("exit", models.TextField()),
                ("missing_from", models.DateField(null=True)),
                ("trt_seconds", models.PositiveIntegerField(null=True, verbose_name="TRT")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="srt_uses",
                        to="proposals.case",
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proposals.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "indexes": [models.Index(fields=["origin", "destination"], name="use_by_link")],
                "constraints": [
                    models.UniqueConstraint(
                        fields=(
                            "case",
                            "origin",
                            "destination",
                            "line",
                            "timing_load",
                            "entry",
                            "exit",
                        ),
                        name="one_use_per_key",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Consultee",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("why", models.TextField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Not answered yet"),
                            ("answered", "Answered"),
                            ("no_response", "No response"),
                            ("deemed_agreed", "Deemed to agree"),
                        ],
                        default="waiting",
                        max_length=15,
                    ),
                ),
                (
                    "consultation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consultees",
                        to="proposals.consultation",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consulted",
                        to="participants.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("consultation", "organisation"), name="consulted_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Appeal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lodged_at", models.DateTimeField()),
                ("grounds", models.TextField()),
                ("is_late", models.BooleanField()),
                ("is_forfeited", models.BooleanField()),
                (
                    "result",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("upheld", "Upheld"),
                            ("dismissed", "Dismissed"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=10,
                    ),
                ),
                ("result_note", models.TextField(blank=True)),
                ("result_at", models.DateTimeField(null=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.organisation",
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="appeals",
                        to="proposals.decision",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("decision", "organisation"), name="one_appeal_each"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("take_forward", "Taken forward"),
                            ("amend", "Amended"),
                            ("reject", "Rejected"),
                        ],
                        max_length=15,
                    ),
                ),
                ("seconds", models.PositiveIntegerField(null=True)),
                ("reason", models.TextField(blank=True)),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rulings",
                        to="proposals.decision",
                    ),
                ),
                (
                    "proposed",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rulings",
                        to="proposals.proposedvalue",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("decision", "proposed"), name="one_ruling_per_value"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("outcome", "reject"), ("seconds", None)),
                            models.Q(
                                models.Q(("outcome", "reject"), _negated=True),
                                ("seconds__isnull", False),
                            ),
                            _connector="OR",
                        ),
                        name="only_a_rejection_has_no_value",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Response",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "stance",
                    models.CharField(
                        choices=[
                            ("agree", "Agrees"),
                            ("counter", "Counter-proposes"),
                            ("investigate", "Asks for a joint investigation"),
                            ("object", "Objects"),
                        ],
                        max_length=15,
                    ),
                ),
                ("reasons", models.TextField(blank=True)),
                ("counters", models.JSONField(default=list)),
                ("received_at", models.DateTimeField()),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "consultee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="responses",
                        to="proposals.consultee",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(fields=("consultee", "number"), name="response_number")
                ],
            },
        ),
        migrations.CreateModel(
            name="AgreedValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("srt", "SRT"),
                            ("headway", "Headway"),
                            ("junction_margin", "Junction margin"),
                            ("platform_reoccupation", "Platform reoccupation"),
                            ("dwell", "Dwell"),
                            ("turnround", "Turnround"),
                            ("run_round", "Run-round"),
                            ("engineering_allowance", "Engineering allowance"),
                        ],
                        max_length=25,
                    ),
                ),
                ("subject", models.TextField()),
                ("rule", models.TextField(db_index=True)),
                ("place", models.TextField(db_index=True)),
                ("to_place", models.TextField(blank=True)),
                ("restrictive_aspect", models.BooleanField(default=False)),
                ("seconds", models.PositiveIntegerField()),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(null=True)),
                ("is_set_aside", models.BooleanField(default=False)),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="agreed_values",
                        to="proposals.proposal",
                    ),
                ),
                (
                    "ruling",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="agreed_values",
                        to="proposals.ruling",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_set_aside", False)),
                        fields=("rule", "starts_on"),
                        name="one_value_starts_a_day",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("ends_on", None),
                            ("ends_on__gte", models.F("starts_on")),
                            _connector="OR",
                        ),
                        name="value_ends_after_it_starts",
                    ),
                ],
            },
        ),
        migrations.AddField(
            model_name="case",
            name="proposal",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.proposal",
            ),
        ),
        migrations.AddField(
            model_name="case",
            name="step",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.step",
            ),
        ),
        migrations.AddField(
            model_name="tovr",
            name="version",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.tovrversion",
            ),
        ),
        migrations.AddField(
            model_name="proposal",
            name="decision",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.decision",
            ),
        ),
        migrations.AddField(
            model_name="consultee",
            name="response",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.response",
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("status", "open"), ("step__isnull", False)),
                    models.Q(models.Q(("status", "open"), _negated=True), ("step__isnull", True)),
                    _connector="OR",
                ),
                name="case_is_open_while_a_step_is_live",
            ),
        ),
    ]
