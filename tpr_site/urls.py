from django.contrib import admin
from django.shortcuts import redirect
from django.templatetags.static import static
from django.urls import include, path
from django.views.generic import RedirectView

from participants.views import AdminSignIn
from tpr_site import health, mailbox_views

urlpatterns = [
    path("health/", health.view, name="health"),
    path("favicon.ico", lambda request: redirect(static("tpr_site/icon.svg"))),
    path("mailbox/", mailbox_views.inbox, name="mailbox"),
    path("mailbox/<slug:letter_id>/", mailbox_views.message, name="mailbox-message"),
    path("mailbox/<slug:letter_id>/html/", mailbox_views.message_html, name="mailbox-html"),
    # The admin shares the site's account pages.
    path("admin/login/", AdminSignIn.as_view()),
    path("admin/password_change/", RedirectView.as_view(pattern_name="password_change")),
    path("admin/", admin.site.urls),
    path("accounts/", include("participants.urls")),
    path("calculators/", include("calculations.pages.urls")),
    path("catalogue/", include("catalogue.pages.urls")),
    path("", include("proposals.urls")),
]
