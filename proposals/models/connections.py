"""What lets a planning tool or a calendar read for a person, with no password."""

import hashlib
import secrets
from typing import ClassVar, Self

from django.db import models

from participants.models import Organisation, User


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Key(models.Model):
    """Only the secret's hash is kept. Deleting the row revokes it."""

    PREFIX: ClassVar[str] = ""

    user: "models.ForeignKey[User, User]"
    # So that a former employer's tool never follows a person to their next one.
    organisation = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True

    @classmethod
    def issue(cls, user: User, **fields: str) -> str:
        """Returns the secret, which cannot be had again."""
        secret = cls.PREFIX + secrets.token_urlsafe(32)
        key = cls(organisation=user.organisation, digest=_digest(secret), **fields)
        key.user = user
        key.save()
        return secret

    @classmethod
    def find(cls, secret: str) -> Self | None:
        keys = cls._default_manager.select_related("user__organisation")
        key = keys.filter(digest=_digest(secret)).first()
        return key if key and key.works else None

    @property
    def works(self) -> bool:
        return self.user.has_access and self.user.organisation_id == self.organisation_id


class ApiToken(Key):
    PREFIX = "srt_"

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=60)
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "name"], name="token_named_once")]

    def __str__(self) -> str:
        return self.name


class FeedKey(Key):
    user = models.OneToOneField(User, models.CASCADE, related_name="feed_key")

    def __str__(self) -> str:
        return f"Calendar feed of {self.user}"


class RateCount(models.Model):
    """A person's API calls in their latest minute. Every web process shares the row."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    minute = models.DateTimeField()
    calls = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.calls} calls"


class IdempotencyKey(models.Model):
    """A write that was carried out, and its answer, to give again to a retry."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    answer = models.TextField()
    created_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="key_used_once")]

    def __str__(self) -> str:
        return self.key
