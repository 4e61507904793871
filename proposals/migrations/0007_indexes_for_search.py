from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def add_trigrams(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """The expression is the one that Django writes for `title__icontains`."""
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        editor.execute(
            "CREATE INDEX case_title_trigrams ON proposals_case "
            "USING gin (UPPER(title::text) gin_trgm_ops)"
        )


def drop_trigrams(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    editor.execute("DROP INDEX IF EXISTS case_title_trigrams")


class Migration(migrations.Migration):
    dependencies = [("proposals", "0006_indexes_for_national_size")]

    operations = [
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                fields=["title", "status", "drafted_by_network_rail", "operator"],
                name="case_search",
            ),
        ),
        migrations.RunPython(add_trigrams, drop_trigrams),
    ]
