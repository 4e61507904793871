# Loaded with the settings, so that every shared task finds the configured broker.
from tpr_site.celery import app as celery_app

__all__ = ["celery_app"]
