"""The state of the installation's database."""

import fcntl

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    """Silent, because a command's output may be JSON. Commands started together take turns."""
    with (settings.DATA_DIR / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not is_migrated():
            call_command("migrate", verbosity=0, interactive=False)


def is_in_use() -> bool:
    """Whether anyone has put anything in. Cases need people, so these two apps tell."""
    tables = connection.introspection.table_names()
    return any(
        model._meta.db_table in tables and model._base_manager.exists()
        for label in ("participants", "catalogue")
        for model in apps.get_app_config(label).get_models()
    )
