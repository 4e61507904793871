"""A site of the benchmark's own, so that it never touches an installation's data or services."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.db import connection


@contextmanager
def scratch_settings() -> Iterator[Path]:
    """Set Django up in a temporary folder, and give the folder. Use it once a process."""
    with tempfile.TemporaryDirectory(prefix="srt-desk-bench-") as folder:
        os.environ["TPR_DATA_DIR"] = folder
        for service in ("CELERY_BROKER_URL", "EMAIL_URL", "TPR_STORAGE", "TPR_STORAGE_OPTIONS"):
            os.environ.pop(service, None)
        os.environ["DJANGO_SETTINGS_MODULE"] = "tpr_site.settings"
        django.setup()
        yield Path(folder)


@contextmanager
def scratch_site() -> Iterator[Path]:
    """The same, on an empty database: SQLite, or a new one on the server in DATABASE_URL."""
    with scratch_settings() as folder:
        original, name = connection.settings_dict["NAME"], f"srt_desk_bench_{os.getpid()}"
        is_file = connection.vendor == "sqlite"
        connection.settings_dict["TEST"]["NAME"] = str(Path(folder, name)) if is_file else name
        connection.creation.create_test_db(verbosity=0, serialize=False)
        try:
            yield folder
        finally:
            connection.creation.destroy_test_db(original, verbosity=0)


def repeat_on_postgresql(module: str) -> None:
    """Run a benchmark again on a server of its own, unless DATABASE_URL has chosen a database."""
    if os.environ.get("DATABASE_URL"):
        return
    from tests.services.servers import program, running_postgres

    try:
        program("initdb")
    except AssertionError as missing:
        print(f"Not measured on PostgreSQL: {missing}")
        return
    with running_postgres(is_durable=True) as server:
        command = [sys.executable, "-m", module, *sys.argv[1:]]
        subprocess.run(command, env={**os.environ, "DATABASE_URL": server.url()}, check=True)


def join(database: str) -> None:
    """Set a child process up on its parent's database, `connection.settings_dict["NAME"]`."""
    django.setup()
    connection.settings_dict["NAME"] = database
