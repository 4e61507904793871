"""The entry point behind both `srt-desk` and `manage.py`."""

import os
import sys
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from tpr_site import data_folder, database

PRODUCTION = "tpr_site.production"
# These see to the schema themselves, or report on it.
MANAGE_THEIR_OWN_SCHEMA = {"serve", "restore", "health"}
DJANGOS_THAT_READ_DATA = {"shell", "dumpdata", "loaddata"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tpr_site.settings")
    command, *arguments = sys.argv[1:] or ["help"]
    # The settings load before any command reads its arguments.
    if command == "serve" and "--demo" in arguments:
        if os.environ.get("DATABASE_URL") or os.environ["DJANGO_SETTINGS_MODULE"] == PRODUCTION:
            sys.exit(
                "The demo uses the embedded database: never in production or with DATABASE_URL."
            )
        os.environ["TPR_DATA_DIR"] = os.environ.get("TPR_DATA_DIR") or data_folder.DEFAULT_FOR_DEMO
        # Made-up cases must never reach a real worker or a real inbox.
        os.environ.update(CELERY_BROKER_URL="", EMAIL_URL="")
    try:
        if not any(each.startswith(("--settings", "--help", "-h")) for each in arguments):
            django.setup()
            if _reads_data(command):
                _prepare_database()
        execute_from_command_line()
    except (ImproperlyConfigured, OperationalError) as error:
        if "--traceback" in arguments:
            raise
        cause = "Cannot use the database: " if isinstance(error, OperationalError) else ""
        sys.exit(cause + " ".join(str(error).split()))


def program() -> str:
    """How to run another command, for messages that suggest one."""
    script = Path(sys.argv[0])
    if script.suffix != ".py":
        return script.name
    python = Path(sys.executable)
    nearby = python.is_relative_to(Path.cwd())
    return f"{python.relative_to(Path.cwd()) if nearby else python} {script}"


def _reads_data(command: str) -> bool:
    app = get_commands().get(command)
    if app == "django.core":
        return command in DJANGOS_THAT_READ_DATA
    return (
        app not in (None, "django.contrib.staticfiles") and command not in MANAGE_THEIR_OWN_SCHEMA
    )


def _prepare_database() -> None:
    if settings.EMBEDDED_DATABASE:
        database.migrate()
    elif not database.is_migrated():
        sys.exit(f"The database is not up to date. Run: {program()} migrate")
