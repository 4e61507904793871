"""Forcing the order of events, so that no test depends on the machine's speed."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psycopg
from django.db import connection, transaction

from proposals.errors import Refused
from proposals.models import LastSweep, Message
from tests.processes import wait_for


class Clock:
    """Stands still, here and in the site's processes. No lease runs out unless a test says so."""

    def __init__(self, traveller, file):
        self.traveller, self.file = traveller, file

    def move_to(self, timestamp):
        self.traveller.move_to(timestamp)
        draft = self.file.with_suffix(".draft")
        draft.write_text(str(timestamp))
        draft.rename(self.file)


def in_background(work):
    """A future. The work has a thread and a database connection of its own."""

    def run():
        try:
            return work()
        finally:
            connection.close()

    pool = ThreadPoolExecutor(1)
    future = pool.submit(run)
    pool.shutdown(wait=False)
    return future


def blocked():
    """How many of PostgreSQL's sessions are waiting for a lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


def race(first, second):
    """`second` starts when `first` has only to commit. Returns its result or refusal."""
    wants_to_write = threading.Event()

    def watch(execute, sql, *arguments):
        if sql.startswith("BEGIN"):
            wants_to_write.set()
        return execute(sql, *arguments)

    def run_second():
        with connection.execute_wrapper(watch):
            try:
                return second()
            except Refused as refusal:
                return refusal

    is_waiting = blocked if connection.vendor == "postgresql" else wants_to_write.is_set
    with transaction.atomic():
        first()
        future = in_background(run_second)
        wait_for(lambda: future.done() or is_waiting())
    return future.result(90)


@contextmanager
def writes_held(database, model):
    """Stops any transaction at its first write to the model's table."""
    holder = psycopg.connect(database)
    try:
        holder.execute(f"LOCK TABLE {model._meta.db_table} IN SHARE MODE")
        yield
    finally:
        with suppress(psycopg.OperationalError):  # the test may have killed the server
            holder.rollback()
        holder.close()


def restart(process):
    process.start()
    connection.close()  # in case it was PostgreSQL


def unsent():
    return Message.objects.filter(send_at__isnull=False)


def catch_up(desk):
    """Waits until the workers have swept at the present time, and sent all that is due."""
    wait_for(LastSweep.objects.filter(at=desk.now).exists)
    wait_for(lambda: not unsent().filter(attempts=0).exists())
    wait_for(lambda: not unsent().filter(send_at__lte=desk.now).exists())
    wait_for(lambda: not unsent().exclude(claim=None).exists())


def copies(smtp):
    """How often each Message-ID has arrived."""
    return Counter(message["Message-ID"] for message in smtp.messages())


def one_of_each():
    return Counter(Message.objects.values_list("message_id", flat=True))
