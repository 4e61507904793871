"""The base of management commands that people read and scripts rely on."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import DatabaseError

from calculations.problems import PROBLEMS_IN_SUMMARY, ReadError


class ReportCommand(BaseCommand):
    """Prints a table, or with --json one JSON object.

    A subclass writes `report`, and `table` unless a list of names and values will do. It may
    write `add_arguments` as usual. Raise CommandError or ReadError to stop with a cause.
    """

    requires_system_checks: list[str] = []

    def report(self, **options: Any) -> dict[str, Any]:
        """Do the work and return the JSON object. Dates and times are written as ISO."""
        raise NotImplementedError

    def table(self, report: dict[str, Any]) -> str:
        return format_table([], [(k.replace("_", " ").capitalize(), v) for k, v in report.items()])

    def progress(self, message: str) -> None:
        if self.verbosity:
            self.stderr.write(message, style_func=str)

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument("--json", action="store_true", help="Print one JSON object.")
        if parser.called_from_command_line:
            # argparse would bury the cause under several lines of usage.
            parser.error = lambda message: parser.exit(  # type: ignore[method-assign]
                2, f"{parser.prog}: {_one_line(message)}. See --help.\n"
            )
        return parser

    def handle(self, *args: Any, **options: Any) -> None:
        self.verbosity = options["verbosity"]
        try:
            report = self.report(**options)
        except ReadError as error:
            if len(error.problems) > PROBLEMS_IN_SUMMARY:
                # The cause is one line, which has room for only the first of them.
                problems = [_one_line(problem) for problem in error.problems]
                as_json = json.dumps({"problems": problems})
                self._print(as_json if options["json"] else "\n".join(problems))
            raise CommandError(_one_line(error)) from error
        except DatabaseError as error:
            cause = str(error).partition("\n")[0]
            raise CommandError(
                f"The database refused the command ({cause}). "
                "Check that it is running and that you have run the migrate command."
            ) from error
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise CommandError(f"{place}{error.strerror or error}") from error
        if options["json"]:
            self.stdout.write(json.dumps(report, cls=DjangoJSONEncoder))
        else:
            self._print(self.table(report))

    def _print(self, text: str) -> None:
        # A console in a legacy code page must not lose the table to one character.
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(text.encode(encoding, "replace").decode(encoding))


def format_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Aligned columns, with None left blank. Give no headings for a plain list."""
    lines = [[_one_line(cell) for cell in row] for row in ([headings, *rows] if headings else rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    if headings:
        lines.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _one_line(cell: object) -> str:
    text = "" if cell is None else str(cell)
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
