from django.urls import path

from calculations.pages import views

urlpatterns = [
    path("", views.index, name="calculators"),
    path("saved/", views.saved, name="saved-inputs"),
    path("<slug:slug>/", views.calculate, name="calculator"),
]
