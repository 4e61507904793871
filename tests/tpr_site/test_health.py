from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command

from proposals.models import Message


def problems(client):
    response = client.get("/health/")
    found = [problem.partition(":")[0] for problem in response.json()["problems"]]
    assert response.status_code == (503 if found else 200)
    return found


def test_health_fails_until_a_sweep_and_again_when_sweeps_stop(client, empty_desk):
    assert problems(client) == ["The sweep has stalled"]
    empty_desk.sweep()
    assert client.get("/health/").json() == {
        "status": "ok",
        "database": "ok",
        "last_sweep": "2026-12-21T10:00:00Z",
        "unsent_messages": 0,
        "problems": [],
    }
    empty_desk.move_to(empty_desk.now + timedelta(minutes=6))
    assert problems(client) == ["The sweep has stalled"]
    with pytest.raises(CommandError, match="The sweep has stalled"):
        call_command("health")


def test_health_fails_while_email_waits_too_long(client, desk):
    desk.tovr()
    desk.sweep(desk.now + timedelta(minutes=16))
    assert problems(client) == ["The outbox has stalled"]
    assert client.get("/health/").json()["unsent_messages"] == Message.objects.count()
    desk.mail()
    assert problems(client) == []
