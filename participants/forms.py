from typing import Any

from django import forms
from django.contrib.auth import forms as auth

from participants.models import Organisation, Role, User

PASSWORD_HELP = "At least 10 characters, and not a common password. Three random words work well."


class SignInForm(auth.AuthenticationForm):
    username = forms.CharField(
        label="Email address",
        widget=forms.EmailInput(attrs={"autocomplete": "username", "spellcheck": "false"}),
    )
    error_messages = {
        "invalid_login": "The email address or password is not right, "
        "or the account is no longer active."
    }


class ForgottenPasswordForm(forms.Form):
    email = forms.EmailField(
        label="Email address", widget=forms.EmailInput(attrs={"autocomplete": "email"})
    )


class ChoosePasswordForm(auth.SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = PASSWORD_HELP
        self.fields["new_password2"].label = "New password again"
        self.fields["new_password2"].help_text = ""


class ChangePasswordForm(ChoosePasswordForm, auth.PasswordChangeForm):
    pass


class RemindersForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["wants_digest"]
        labels = {"wants_digest": "Send me one daily digest in place of separate reminders"}


class OrganisationForm(forms.ModelForm[Organisation]):
    def clean_code(self) -> str:
        code = self.cleaned_data["code"].upper()
        if not (len(code) == 2 and code.isascii() and code.isalnum()):
            raise forms.ValidationError("Enter two letters or digits.")
        return code


class UserForm(forms.ModelForm[User]):
    def clean(self) -> None:
        super().clean()
        stays = self.cleaned_data.get("role") == Role.MANAGER and self.cleaned_data.get("is_active")
        if self.instance.is_manager and self.instance.is_active and not stays:
            self._keep_a_manager()

    def _keep_a_manager(self) -> None:
        # Locked until the admin commits, so two managers cannot each remove the other.
        managers = User.objects.select_for_update().filter(role=Role.MANAGER, is_active=True)
        if not any(
            manager != self.instance and manager.has_usable_password()
            for manager in managers.order_by("pk")
        ):
            raise forms.ValidationError(
                f"{self.instance} is the last manager who can sign in. "
                "Make someone else a manager first."
            )
