"""PostgreSQL compares text by a language's rules, which is slow and means nothing for codes."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

LENGTHS = {"origin": 7, "destination": 7, "line": 3, "timing_load": 40, "entry": 4, "exit": 4}


def compare_as_bytes(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        changes = (f'ALTER "{name}" TYPE varchar({n}) COLLATE "C"' for name, n in LENGTHS.items())
        editor.execute(f"ALTER TABLE catalogue_timinglink {', '.join(changes)}")


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0002_agreed_srts_never_overlap")]
    operations = [migrations.RunPython(compare_as_bytes, migrations.RunPython.noop)]
