from django.apps import AppConfig
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


class SiteConfig(AppConfig):
    name = "tpr_site"

    def ready(self) -> None:
        # Not a system check, which gunicorn would skip: a misspelt step would keep its old period.
        from proposals.procedures import TABLE

        steps = [f"{row.procedure}.{row.task}" for row in TABLE if isinstance(row.days, int)]
        known = ["response_period", "chase", *steps]
        if unknown := sorted(settings.STEP_DAYS.keys() - set(known)):
            raise ImproperlyConfigured(
                f"TPR_STEP_DAYS names {', '.join(unknown)}. Choose from: {', '.join(known)}."
            )
