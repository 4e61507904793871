from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from calculations.clock_times import parse_date
from calculations.display import minutes
from calculations.pages.commands import ReportCommand, format_table
from calculations.report import Finding, Result, RowReport
from calculations.srts import NATIONAL, ROUTE, ProposedSrt
from catalogue.management.checking import catalogue_notes
from catalogue.quality import check_srts
from catalogue.readers.srt_sheet import read_srt_sheet

HEADINGS = (
    *("Row", "From", "To", "Line", "Timing load", "Entry", "Exit"),
    *("SRT", "Suggested", "Result"),
)


class Command(ReportCommand):
    help = "Run the quality checks on a sheet of SRTs, and suggest a value for each row."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="CSV or xlsx.")
        parser.add_argument(
            "--on", metavar="DATE", help="Compare with the SRTs in force then, instead of today."
        )
        parser.add_argument(
            "--rounding",
            choices=(NATIONAL, ROUTE),
            default=NATIONAL,
            help="How the technical values were rounded.",
        )

    def report(self, **options: Any) -> dict[str, Any]:
        on = timezone.localdate() if options["on"] is None else parse_date(options["on"])
        sheet = read_srt_sheet(options["file"])
        report = check_srts(sheet.rows, on=on, rounding=options["rounding"])
        return {
            "rows": list(map(_row, sheet.row_numbers, sheet.rows, report.rows)),
            "result": report.result,
            "findings": list(map(_finding, report.findings)),
            "notes": [*catalogue_notes(), *sheet.notes],
        }

    def table(self, report: dict[str, Any]) -> str:
        rows = (
            (
                *(row[n] for n in ("row", "from", "to", "line", "timing_load", "entry", "exit")),
                *(_minutes(row[name]) for name in ("seconds", "suggested_seconds")),
                row["result"],
            )
            for row in report["rows"]
        )
        findings = [
            (row["row"], finding["result"].replace("_", " "), finding["message"])
            for row in [*report["rows"], {"row": "All", "findings": report["findings"]}]
            for finding in row["findings"]
            if finding["result"] != Result.PASS
        ]
        tables = [format_table(HEADINGS, rows)]
        if findings:
            tables.append(format_table(("Row", "Result", "Finding"), findings))
        return "\n\n".join([*tables, "\n".join([f"Result: {report['result']}.", *report["notes"]])])


def _row(number: int, proposed: ProposedSrt, checked: RowReport) -> dict[str, Any]:
    key, suggestion = checked.key, checked.suggestion
    return {
        "row": number,
        "from": key.origin,
        "to": key.destination,
        "line": key.line,
        "timing_load": key.timing_load,
        "entry": key.entry,
        "exit": key.exit,
        "seconds": checked.seconds,
        "technical_seconds": proposed.technical,
        "suggested_seconds": suggestion.seconds if suggestion else None,
        "suggested_range": [suggestion.low, suggestion.high] if suggestion else None,
        "result": checked.result,
        "findings": list(map(_finding, checked.findings)),
    }


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        "code": finding.code,
        "result": finding.result,
        "message": finding.message,
        "paragraph": finding.paragraph,
        "evidence": finding.evidence,
    }


def _minutes(seconds: int | None) -> str:
    return "" if seconds is None else minutes(seconds)
