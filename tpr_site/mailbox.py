"""Email kept as files, for an installation with no mail server."""

import secrets
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from email import message_from_bytes, policy
from email.message import EmailMessage as ParsedMessage
from functools import cached_property
from pathlib import Path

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


@dataclass
class Letter:
    """A kept message, read only as far as a page needs it."""

    path: Path

    @property
    def id(self) -> str:
        return self.path.stem

    @property
    def sent(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime, UTC)

    @property
    def subject(self) -> str:
        return str(self._parsed.get("Subject", ""))

    @property
    def to(self) -> str:
        return ", ".join(self._parsed.get_all("To", []) + self._parsed.get_all("Cc", []))

    @property
    def text(self) -> str:
        return self._body("plain")

    @property
    def html(self) -> str:
        return self._body("html")

    @cached_property
    def _parsed(self) -> ParsedMessage:
        return message_from_bytes(self.path.read_bytes(), policy=policy.default)

    def _body(self, kind: str) -> str:
        part = self._parsed.get_body([kind])
        return part.get_content() if part else ""


def letters() -> list[Letter]:
    """Newest first."""
    return [Letter(path) for path in sorted(settings.MAIL_DIR.glob("*.eml"), reverse=True)]
