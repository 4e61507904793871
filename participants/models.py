from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower


class Organisation(models.Model):
    """A train operator. Network Rail's staff belong to none."""

    name = models.CharField(max_length=100, unique=True)
    code = models.CharField(
        "operator code", max_length=2, unique=True, help_text="The two characters used in CIF."
    )
    is_freight = models.BooleanField("runs freight", default=False)
    is_active = models.BooleanField("active", default=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    MEMBER = "member", "Operator member"
    VIEWER = "viewer", "Operator viewer"
    PLANNER = "planner", "Network Rail planner"
    MANAGER = "manager", "Network Rail manager"


OPERATOR_ROLES = (Role.MEMBER, Role.VIEWER)
NETWORK_RAIL_ROLES = (Role.PLANNER, Role.MANAGER)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def active(self) -> models.QuerySet["User"]:
        return self.filter(is_active=True).exclude(organisation__is_active=False)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=self.normalize_email(email), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, role=Role.MANAGER, **fields)


class User(AbstractBaseUser):
    """Rights follow from the role alone, so there are no permissions to hand oneself."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=100)
    role = models.CharField(max_length=10, choices=Role)
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, null=True, blank=True, related_name="users"
    )
    is_active = models.BooleanField("active", default=True)
    wants_digest = models.BooleanField(
        "one daily digest in place of separate reminders", default=False
    )

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("email"),
                name="user_email_any_case",
                violation_error_message="Someone already has this email address.",
            ),
            models.CheckConstraint(
                condition=Q(role__in=OPERATOR_ROLES, organisation__isnull=False)
                | Q(role__in=NETWORK_RAIL_ROLES, organisation__isnull=True),
                name="user_role_fits_organisation",
                violation_error_message="Choose an organisation for an operator's role, "
                "and none for a Network Rail role.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def has_access(self) -> bool:
        return self.is_active and (self.organisation is None or self.organisation.is_active)

    @property
    def is_staff(self) -> bool:
        return self.role in NETWORK_RAIL_ROLES

    @property
    def is_manager(self) -> bool:
        return self.role == Role.MANAGER

    def has_perm(self, perm: str, obj: object = None) -> bool:
        """Staff may view by default. Each admin class grants any change by role."""
        return self.is_active and self.is_staff and perm.partition(".")[2].startswith("view_")

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and self.is_staff
