from django.urls import path

from catalogue.pages import agreed, lookup

urlpatterns = [
    path("", lookup.look_up, name="catalogue"),
    path("locations/", lookup.locations, name="catalogue-locations"),
    path("lines/", lookup.lines, name="catalogue-lines"),
    path("agreed/", agreed.agreed_srts, name="catalogue-agreed"),
]
