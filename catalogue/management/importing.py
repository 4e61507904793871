from typing import Any

from django.core.management.base import CommandError, CommandParser

from calculations.pages.commands import ReportCommand, format_table
from catalogue.editions import AbandonedError
from catalogue.imports import IMPORTERS, summary_rows


class ImportCommand(ReportCommand):
    kind: str

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help="Plain, gzipped or zipped.")

    def report(self, **options: Any) -> dict[str, Any]:
        try:
            return IMPORTERS[self.kind](options["files"], self.progress)
        except AbandonedError as error:
            raise CommandError(str(error)) from error

    def table(self, report: dict[str, Any]) -> str:
        return format_table([], summary_rows(report))
