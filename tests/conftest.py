import os
from pathlib import Path

import pytest
import time_machine
from django.db import connection, transaction
from hypothesis import settings

from tests.proposals.desk import START, Desk

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real public data, which is read in place and never committed."""
    if not SHARED_DATA.is_dir():
        reason = "the public data is not in ../shared/data"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED_DATA


@pytest.fixture
def empty_desk(db):
    """People and a timetable period, with the clock stopped at Mon 21 Dec 2026, 10:00."""
    with time_machine.travel(START.timestamp(), tick=False) as clock:
        yield Desk(clock)


@pytest.fixture
def desk(empty_desk):
    """The same, with the made-up railway."""
    return empty_desk.load_railway()


@pytest.fixture(scope="session", autouse=True)
def flush_despite_audit_triggers():
    """Django empties every table after a transactional test, which the triggers would refuse."""
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def flush_past_triggers(self, statements):
        with transaction.atomic(), self.connection.cursor() as cursor:
            if self.connection.vendor == "postgresql":
                switch = "ALTER TABLE proposals_auditevent {} TRIGGER keep_audit_events"
                off, on = [switch.format("DISABLE")], [switch.format("ENABLE")]
            else:
                cursor.execute("SELECT name, sql FROM sqlite_master WHERE name LIKE 'keep_audit%%'")
                triggers = dict(cursor.fetchall())
                off, on = [f"DROP TRIGGER {name}" for name in triggers], triggers.values()
            flush(self, [*off, *statements, *on])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", flush_past_triggers)
        yield
