"""Row locks order the changes to one case. This orders those that reach across cases."""

from django.db import connection

LOCK_ID = 0x544F5652  # any number that nothing else in the database uses
# A machine that freezes or drops off the network would otherwise hold everyone up for hours.
LONGEST_SILENCE = "2min"


def lock_cases(*, all_of_them: bool) -> None:
    """Take this first in a transaction, so that two changes can never wait for each other.

    SQLite has only one writer anyway.
    """
    if connection.vendor == "postgresql":
        function = "pg_advisory_xact_lock" if all_of_them else "pg_advisory_xact_lock_shared"
        with connection.cursor() as cursor:
            limit = "set_config('idle_in_transaction_session_timeout', %s, true)"
            cursor.execute(f"SELECT {limit}, {function}(%s)", [LONGEST_SILENCE, LOCK_ID])
