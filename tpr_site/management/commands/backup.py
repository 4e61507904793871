from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from calculations.pages.commands import ReportCommand
from tpr_site import backups


class Command(ReportCommand):
    help = "Write the database and the evidence to one zip. People can keep working."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def report(self, **options: Any) -> dict[str, Any]:
        report = backups.back_up(options["file"])
        if lost := report.pop("missing_files"):
            raise CommandError(
                f"Wrote {options['file']}, but the storage lacks evidence that cases refer to "
                f"({len(lost)} in all, such as {lost[0]}). Check TPR_DATA_DIR and TPR_STORAGE."
            )
        return report
