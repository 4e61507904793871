from django.contrib.auth import views as auth
from django.urls import reverse


class SignIn(auth.LoginView):
    template_name = "participants/sign_in.html"

    def get_default_redirect_url(self) -> str:
        return reverse("admin:index") if self.request.user.is_staff else "/"
