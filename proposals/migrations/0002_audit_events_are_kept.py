"""The database itself refuses to change or remove an audit event (§1.3.2(f)).

SQLite drops a table's triggers when a migration rebuilds it: such a migration must add them again.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

REFUSAL = "An audit event cannot be changed or removed"

POSTGRESQL = [
    f"""
    CREATE FUNCTION keep_audit_events() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$
    """,
    """
    CREATE TRIGGER keep_audit_events BEFORE UPDATE OR DELETE OR TRUNCATE ON proposals_auditevent
    FOR EACH STATEMENT EXECUTE FUNCTION keep_audit_events()
    """,
]
SQLITE = [
    f"""
    CREATE TRIGGER keep_audit_events_{event} BEFORE {event} ON proposals_auditevent
    BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END
    """
    for event in ("update", "delete")
]


def forbid(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in POSTGRESQL if editor.connection.vendor == "postgresql" else SQLITE:
        editor.execute(statement)


def allow(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION keep_audit_events CASCADE")
    else:
        editor.execute("DROP TRIGGER keep_audit_events_update")
        editor.execute("DROP TRIGGER keep_audit_events_delete")


class Migration(migrations.Migration):
    dependencies = [("proposals", "0001_initial")]
    operations = [migrations.RunPython(forbid, allow)]
