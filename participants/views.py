from typing import Any, cast

from axes.utils import reset as clear_lockout
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy

from participants import emails, forms
from participants.models import User


def start_page(user: User) -> str:
    return reverse("admin:index") if user.is_staff else "/"


class SignIn(auth.LoginView):
    template_name = "participants/sign_in.html"
    form_class = forms.SignInForm

    def get_success_url(self) -> str:
        user = cast(User, self.request.user)
        wanted = self.get_redirect_url()
        if wanted in ("", "/") or (wanted.startswith(reverse("admin:index")) and not user.is_staff):
            return start_page(user)
        return wanted


class AdminSignIn(SignIn):
    """Where the admin sends whoever it turns away."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.user.is_authenticated and not request.user.is_staff:
            raise PermissionDenied("This part of SRT Desk is for Network Rail's planners.")
        return super().get(request, *args, **kwargs)


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = forms.ForgottenPasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        emails.send_password_reset(form.cleaned_data["email"])
        return redirect("password_reset_done")
    return render(request, "participants/forgotten_password.html", {"form": form})


class ChoosePassword(auth.PasswordResetConfirmView):
    """The end of an invitation or a reset."""

    template_name = "participants/choose_password.html"
    form_class = forms.ChoosePasswordForm
    post_reset_login = True
    post_reset_login_backend = "participants.access.Backend"

    def get_user(self, uidb64: str) -> User | None:
        user = cast(User | None, super().get_user(uidb64))
        return user if user and user.has_access else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(person=self.user, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        clear_lockout(username=form.user.email.lower())
        messages.success(self.request, "Your password is set, and you are signed in.")
        self.success_url = start_page(form.user)
        return super().form_valid(form)


class ChangePassword(auth.PasswordChangeView):
    template_name = "participants/change_password.html"
    form_class = forms.ChangePasswordForm
    success_url = reverse_lazy("account")

    def form_valid(self, form: Any) -> HttpResponse:
        notice = "Your password is changed. You are signed out everywhere else."
        messages.success(self.request, notice)
        return super().form_valid(form)


def account(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = forms.RemindersForm(request.POST if request.method == "POST" else None, instance=user)
    if form.is_valid():
        # Saving the whole row could undo a manager's change made at the same moment.
        user.save(update_fields=["wants_digest"])
        choice = "one daily digest" if user.wants_digest else "separate reminders"
        messages.success(request, f"Saved. You will get {choice}.")
        return redirect("account")
    return render(request, "participants/account.html", {"form": form})
