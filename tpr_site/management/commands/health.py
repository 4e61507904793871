import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.core.serializers.json import DjangoJSONEncoder

from tpr_site import health


class Command(BaseCommand):
    help = "Print what /health/ reports, and exit non-zero when it would fail."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        report = health.report()
        self.stdout.write(json.dumps(report, cls=DjangoJSONEncoder))
        if report["problems"]:
            raise CommandError(" ".join(report["problems"]))
