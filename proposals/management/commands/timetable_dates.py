from datetime import date
from typing import Any

from django.core.management.base import CommandError, CommandParser

from calculations.pages.commands import ReportCommand, format_table
from calculations.timetable_dates import milestones
from proposals import wording
from proposals.limits import FIRST_DAY, LAST_DAY


class Command(ReportCommand):
    help = "List the D-n milestones of a timetable period (Appendix A)."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--change-date", required=True, metavar="ISO_DATE")

    def report(self, **options: Any) -> dict[str, Any]:
        text = str(options["change_date"])
        try:
            day = date.fromisoformat(text.strip())
        except ValueError:
            raise CommandError(
                f"--change-date {text!r} is not a date such as 2026-12-13."
            ) from None
        if not FIRST_DAY <= day <= LAST_DAY:
            raise CommandError(f"--change-date must be from {FIRST_DAY.year} to {LAST_DAY.year}.")
        found = milestones(day)
        return {
            "milestones": {milestone.name: milestone.date for milestone in found},
            "events": {milestone.name: milestone.event for milestone in found},
        }

    def table(self, report: dict[str, Any]) -> str:
        dates, events = report["milestones"], report["events"]
        rows = [(name, wording.day(day), events[name]) for name, day in dates.items()]
        return format_table(["Milestone", "Date", "Event"], rows)
