"""Email kept as files, for an installation with no mail server."""

import secrets
import time
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend


class FolderBackend(BaseEmailBackend):
    """Writes one .eml file a message, which any mail program opens."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        settings.MAIL_DIR.mkdir(exist_ok=True)
        for message in email_messages:
            draft = settings.MAIL_DIR / f"{time.time_ns()}-{secrets.token_hex(4)}.draft"
            draft.write_bytes(message.message().as_bytes())
            draft.rename(draft.with_suffix(".eml"))
        return len(email_messages)
