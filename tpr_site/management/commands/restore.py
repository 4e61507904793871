from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from calculations.pages.commands import ReportCommand
from tpr_site import backups


class Command(ReportCommand):
    help = "Fill an empty installation from a backup, then bring its tables up to date."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def report(self, **options: Any) -> dict[str, Any]:
        return backups.restore(options["file"])
