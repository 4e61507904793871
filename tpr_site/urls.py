from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("admin/", admin.site.urls),
    path("accounts/", include("participants.urls")),
    path("calculators/", include("calculations.pages.urls")),
    path("catalogue/", include("catalogue.urls")),
    path("", include("proposals.urls")),
]
