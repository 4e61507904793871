from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("proposals.api.urls")),
    path("", include("proposals.pages.records.urls")),
    path("", include("proposals.pages.drafting.urls")),
    path("", include("proposals.pages.reading.urls")),
]
