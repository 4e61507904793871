"""Django's exclusion constraint is for PostgreSQL only, so each database gets its own SQL.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must add them again.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

KEY = ("origin", "destination", "line", "timing_load", "entry", "exit")

POSTGRESQL = [
    "CREATE EXTENSION IF NOT EXISTS btree_gist",
    f"""
    ALTER TABLE catalogue_agreedsrt ADD CONSTRAINT agreed_srts_never_overlap EXCLUDE USING gist (
        {", ".join(f'"{column}" WITH =' for column in KEY)},
        daterange("start", "end", '[]') WITH &&
    ) WHERE (superseded_at IS NULL)
    """,
]
SQLITE = [
    f"""
    CREATE TRIGGER agreed_srts_never_overlap_{event} AFTER {event} ON catalogue_agreedsrt
    WHEN NEW.superseded_at IS NULL AND EXISTS (
        SELECT 1 FROM catalogue_agreedsrt other
        WHERE {" AND ".join(f'other."{column}" = NEW."{column}"' for column in KEY)}
        AND other.id != NEW.id AND other.superseded_at IS NULL
        AND other."start" <= coalesce(NEW."end", '9999-12-31')
        AND NEW."start" <= coalesce(other."end", '9999-12-31')
    )
    BEGIN SELECT RAISE(ABORT, 'agreed_srts_never_overlap'); END
    """
    for event in ("insert", "update")
]


def forbid(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in POSTGRESQL if editor.connection.vendor == "postgresql" else SQLITE:
        editor.execute(statement)


def allow(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("ALTER TABLE catalogue_agreedsrt DROP CONSTRAINT agreed_srts_never_overlap")
    else:
        editor.execute("DROP TRIGGER agreed_srts_never_overlap_insert")
        editor.execute("DROP TRIGGER agreed_srts_never_overlap_update")


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0001_initial")]
    operations = [migrations.RunPython(forbid, allow)]
