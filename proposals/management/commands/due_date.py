from datetime import datetime
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import connection

from calculations.pages.commands import ReportCommand, format_table
from calculations.working_days import LONDON
from proposals import wording
from proposals.content import to_json
from proposals.deadlines import working_calendar
from proposals.limits import FIRST_DAY, LAST_DAY
from proposals.models import Holiday

MOST_DAYS = 1000


class Command(ReportCommand):
    help = "Work out a deadline in working days, and show how."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--from",
            dest="start",
            required=True,
            metavar="ISO_TIME",
            help="When the step starts. With no offset it is London time.",
        )
        parser.add_argument("--working-days", required=True, metavar="N")

    def report(self, **options: Any) -> dict[str, Any]:
        start, days = _start(options["start"]), str(options["working_days"])
        if not (days.isdecimal() and len(days) < 10 and int(days) <= MOST_DAYS):
            raise CommandError(f"--working-days must be a whole number from 0 to {MOST_DAYS:,}.")
        # A database that has not been set up has no added holidays.
        is_set_up = Holiday._meta.db_table in connection.introspection.table_names()
        self.deadline = working_calendar(None if is_set_up else {}).deadline(start, int(days))
        return {"due": self.deadline.due.isoformat(), "days": to_json(self.deadline)["days"]}

    def table(self, report: dict[str, Any]) -> str:
        rows = [(wording.day(day.date), day.number, day.note) for day in self.deadline.days]
        working = format_table(["Date", "Day", "Note"], rows)
        return f"{working}\n\nDue at {wording.when(self.deadline.due)} ({report['due']})"


def _start(text: str) -> datetime:
    try:
        start = datetime.fromisoformat(text.strip())
    except ValueError:
        raise CommandError(f"--from {text!r} is not a time such as 2026-03-02T10:00Z.") from None
    if not FIRST_DAY <= start.date() <= LAST_DAY:
        raise CommandError(f"--from must be from {FIRST_DAY.year} to {LAST_DAY.year}.")
    return start if start.tzinfo else start.replace(tzinfo=LONDON)
