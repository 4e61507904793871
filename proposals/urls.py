from django.urls import include, path

urlpatterns = [
    path("", include("proposals.pages.drafting.urls")),
    path("", include("proposals.pages.reading.urls")),
]
