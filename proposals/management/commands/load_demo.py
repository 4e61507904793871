import io
import json
import secrets
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction
from django.utils import timezone

from calculations.pages.commands import format_table
from calculations.working_days import london_date
from catalogue.imports import import_bplan, import_timetable
from participants.models import Organisation, Role, User
from proposals.demo import railway
from proposals.demo.cases import make_cases
from proposals.models import TimetablePeriod

OPERATORS = {"QF": "Demo Freight", "QP": "Demo Passenger Trains", "QH": "Demo Haulage"}
# The part before the @, name, role and operator.
ACCOUNTS = (
    ("operator", "Freight operator", Role.MEMBER, "QF"),
    ("consultee", "Passenger operator", Role.MEMBER, "QP"),
    ("haulier", "Second freight operator", Role.MEMBER, "QH"),
    ("viewer", "Freight viewer", Role.VIEWER, "QF"),
    ("planner", "Planner", Role.PLANNER, ""),
    ("manager", "Manager", Role.MANAGER, ""),
)


class Command(BaseCommand):
    help = "Fill an empty demo with a made-up railway, accounts and cases. List the accounts."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Demo data goes only into a demo. Run serve --demo.")
        now, kept = timezone.now(), settings.DATA_DIR / "demo-passwords.json"
        if not User.objects.exists():
            passwords = {f"{a[0]}@demo.example": secrets.token_urlsafe(9) for a in ACCOUNTS}
            kept.touch(0o600)
            kept.write_text(json.dumps(passwords))
            _load(passwords, now)
        passwords = json.loads(kept.read_text()) if kept.exists() else {}
        users = User.objects.filter(email__in=passwords).order_by("pk")
        rows = [(u.email, passwords[u.email], u.get_role_display(), u.organisation) for u in users]
        sample = settings.DATA_DIR / "sample-train.cif"
        sample.write_bytes(railway.sample_train(london_date(now)))
        self.stdout.write("\nEverything in the demo is made up. Sign in as:\n\n")
        self.stdout.write(format_table(["Email", "Password", "Role", "Operator"], rows))
        self.stdout.write(f"\nA train to upload: {sample}")


@transaction.atomic
def _load(passwords: dict[str, str], now: datetime) -> None:
    today = london_date(now)
    organisations = {
        code: Organisation.objects.create(code=code, name=name, is_freight=code != "QP")
        for code, name in OPERATORS.items()
    }
    users = {
        key: User.objects.create_user(
            email, passwords[email], name=name, role=role, organisation=organisations.get(code)
        )
        for email, (key, name, role, code) in zip(passwords, ACCOUNTS, strict=True)
    }
    sunday = today - timedelta(weeks=8, days=today.isoweekday())
    for weeks in (0, 30):
        start = sunday + timedelta(weeks=weeks)
        end = start + timedelta(weeks=30, days=-1)
        TimetablePeriod.objects.create(name=f"{start:%B %Y} (demo)", starts_on=start, ends_on=end)
    trains = [
        railway.cif(railway.train(f"2Q{n:02}", load, today), "QP")
        for n, load in enumerate(railway.PASSENGER_LOADS * 6)
    ]
    trains.append(railway.sample_train(today))
    import_bplan([_named("demo-bplan.pif", railway.bplan())])
    import_timetable([_named("demo-timetable.cif", b"".join(trains))])
    make_cases(users["operator"], users["consultee"], users["planner"], now)


def _named(name: str, content: bytes) -> io.BytesIO:
    file = io.BytesIO(content)
    file.name = name
    return file
