import pytest
from django.db import connection

from catalogue import turns


@pytest.mark.parametrize(("gap", "pauses"), [(0.01, 2), (0.2, 0)])
def test_a_run_of_transactions_pauses_for_sqlites_other_writers(monkeypatch, gap, pauses):
    class Clock:
        def __init__(self):
            self.now, self.slept = 0.0, []

        def monotonic(self):
            return self.now

        def sleep(self, seconds):
            self.slept.append(seconds)
            self.now += seconds

    monkeypatch.setattr(turns, "time", clock := Clock())
    monkeypatch.setattr(connection, "vendor", "sqlite")
    take = turns._Turns().take
    for _ in range(20):
        with take():
            clock.now += 0.1
        clock.now += gap
    assert clock.slept == [pytest.approx(turns.PAUSE - gap)] * pauses
