from django.apps import AppConfig


class CalculatorsConfig(AppConfig):
    name = "calculations.pages"
    label = "calculators"
