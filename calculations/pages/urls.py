from django.urls import path

from calculations.pages import views

urlpatterns = [
    path("", views.index, name="calculators"),
    path("<slug:slug>/", views.calculate, name="calculator"),
]
