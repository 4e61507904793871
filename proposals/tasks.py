"""Celery only wakes these. The database says what there is to do, so a lost task loses nothing."""

from celery import shared_task
from django.utils import timezone

from proposals.held_files import clear_held_files
from proposals.mail import sending
from proposals.sweep import sweep as run_sweep


@shared_task
def sweep() -> None:
    try:
        run_sweep(timezone.now())
    finally:
        sending.send_outbox()
    clear_held_files(timezone.now())


@shared_task
def send_outbox() -> None:
    sending.send_outbox()
