import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tpr_site.settings")

app = Celery("tpr_site")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.beat_init.connect
def sweep_at_start(**kwargs: Any) -> None:
    """Catches up after an outage without waiting for the first tick."""
    app.send_task(app.conf.beat_schedule["sweep"]["task"])


@signals.setup_logging.connect
def keep_djangos_logging(**kwargs: Any) -> None:
    """With a receiver here Celery sets up no logging, so workers log as the site does."""
