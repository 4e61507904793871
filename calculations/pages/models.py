from django.conf import settings
from django.db import models
from django.db.models import Q

from participants.models import Organisation, Role, User


class Kind(models.TextChoices):
    TRAIN = "train", "Train"
    PROFILE = "profile", "Route profile"


class SavedInputs(models.QuerySet["SavedInput"]):
    def visible_to(self, user: User | None) -> "SavedInputs":
        """An organisation's own. Network Rail's have no organisation, like its staff."""
        return self.filter(organisation=user.organisation) if user else self.none()


def may_save(user: User | None) -> bool:
    return user is not None and user.role != Role.VIEWER


class SavedInput(models.Model):
    """A train or route profile for the running-time model, as it was typed into the form."""

    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=80)
    typed = models.JSONField()
    organisation = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="+")
    saved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    saved_at = models.DateTimeField(auto_now_add=True)

    objects = SavedInputs.as_manager()

    class Meta:
        ordering = ["-kind", "name"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "kind", "name"], name="saved_input_name_per_operator"
            ),
            models.UniqueConstraint(
                fields=["kind", "name"],
                condition=Q(organisation__isnull=True),
                name="saved_input_name_for_network_rail",
            ),
        ]

    def __str__(self) -> str:
        return self.name
