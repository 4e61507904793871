from typing import Any

from django.utils import timezone

from calculations.pages.commands import ReportCommand
from proposals.mail.sending import send_outbox
from proposals.models import Message
from proposals.sweep import sweep


class Command(ReportCommand):
    help = "Close what has ended, mark what is overdue, queue reminders and send the outbox."

    def report(self, **options: Any) -> dict[str, Any]:
        counts = sweep(timezone.now())
        mail = send_outbox()
        return {
            **counts,
            "sent": mail[Message.Status.SENT],
            "to_try_again": mail[Message.Status.WAITING] + mail[Message.Status.DEFERRED],
            "failed": mail[Message.Status.FAILED],
        }
