from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("proposals", "0002_audit_events_are_kept")]

    operations = [
        migrations.AlterField(
            model_name="proposal",
            name="forum_number",
            field=models.CharField(blank=True, db_index=True, max_length=50),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(
                condition=models.Q(("status", "failed")), fields=["created_at"], name="refused"
            ),
        ),
        migrations.AddIndex(
            model_name="step",
            index=models.Index(
                condition=models.Q(("finished_at__isnull", False)),
                fields=["finished_at"],
                name="step_finished",
            ),
        ),
    ]
