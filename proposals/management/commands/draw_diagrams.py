from typing import Any

from django.core.management.base import BaseCommand

from proposals.diagrams import markdown


class Command(BaseCommand):
    help = "Print the procedures, state machines and actions as Markdown with Mermaid diagrams."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(markdown())
