from functools import partial
from typing import Any, cast

from axes.utils import reset as clear_lockout
from django.contrib import admin, messages
from django.contrib.auth.models import Group
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest

from participants import emails
from participants.forms import OrganisationForm, UserForm
from participants.models import Organisation, User

# Rights follow from the role, so a group would do nothing.
admin.site.unregister(Group)


class ManagedAdmin(admin.ModelAdmin[Any]):
    """Planners look people up and managers change them. History needs them, so none is deleted."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_change_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return cast(User, request.user).is_manager

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Organisation)
class OrganisationAdmin(ManagedAdmin):
    form = OrganisationForm
    fields = ["name", "code", "is_freight", "is_active"]
    list_display = ["name", "code", "is_freight", "people", "is_active"]
    list_filter = ["is_active", "is_freight"]
    search_fields = ["name", "code"]
    ordering = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Organisation]:
        active_people = Count("users", filter=Q(users__is_active=True))
        return super().get_queryset(request).annotate(people=active_people)

    @admin.display(description="active people", ordering="people")
    def people(self, organisation: Any) -> int:
        return organisation.people


@admin.register(User)
class UserAdmin(ManagedAdmin):
    form = UserForm
    list_display = ["name", "email", "role", "organisation", "status", "last_login"]
    list_filter = ["role", "is_active", "organisation"]
    list_select_related = ["organisation"]
    search_fields = ["name", "email", "organisation__name"]
    actions = ["invite_again", "unlock"]

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        fields = ["name", "email", "role", "organisation"]
        if obj:
            note = "Clear “Active” to end someone's access at once. Their history stays."
            return [(None, {"fields": [*fields, "is_active"], "description": note})]
        note = "Saving emails them an invitation to choose a password."
        return [(None, {"fields": fields, "description": note})]

    @admin.display
    def status(self, user: User) -> str:
        if not user.has_access:
            return "Organisation deactivated" if user.is_active else "Deactivated"
        return "Active" if user.has_usable_password() else "Invited"

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if change:
            obj.save(update_fields=form.changed_data)
            return
        obj.set_unusable_password()
        obj.save()
        transaction.on_commit(partial(self._invite, request, obj))

    @admin.action(description="Send the invitation again", permissions=["change"])
    def invite_again(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            self._invite(request, user)

    @admin.action(description="Unlock after failed sign-ins", permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            clear_lockout(username=user.email.lower())
        messages.success(request, "They can try to sign in again now.")

    def _invite(self, request: HttpRequest, user: User) -> None:
        if not user.has_access:
            messages.warning(request, f"{user} was not invited: their access is deactivated.")
        elif user.has_usable_password():
            messages.warning(
                request, f"{user} already has a password, and can reset it from the sign-in page."
            )
        elif emails.send_invitation(user, by=cast(User, request.user)):
            messages.success(request, f"An invitation was sent to {user.email}.")
        else:
            messages.error(
                request,
                f"The mail server did not take the invitation to {user.email}. Check the address, "
                "then select them in the list and choose “Send the invitation again”.",
            )
