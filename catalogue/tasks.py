from celery import shared_task

from catalogue import jobs


@shared_task
def run_imports() -> None:
    """Sent when a job is queued, and by beat in case that message was lost."""
    jobs.run_queued_imports()
