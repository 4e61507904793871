"""Senders beside each other, beside people, and against a mail server that misbehaves."""

from datetime import timedelta

import pytest
from django.db import transaction
from redis import Redis

from participants.models import User
from proposals import health, services
from proposals.errors import Stale
from proposals.mail import queue
from proposals.mail.sending import MOST_FAILURES, send_outbox
from proposals.models import Message, Stance
from tests.processes import wait_for
from tests.proposals.desk import OTHER_LOAD, london
from tests.services.conftest import on_both_databases
from tests.services.faults import copies, in_background, one_of_each, unsent


@pytest.fixture(autouse=True)
def mail_server(smtp, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", smtp.port
    settings.EMAIL_TIMEOUT = 90


def readdress(user, name):
    User.objects.filter(pk=user.pk).update(email=f"{name}@example.org")


def sender_held_at(smtp, user):
    before = len(smtp.messages(to=user.email))
    smtp.hold(user.email)
    sender = in_background(send_outbox)
    wait_for(lambda: len(smtp.messages(to=user.email)) > before)
    return sender


@on_both_databases
def test_a_second_sender_leaves_the_first_ones_messages_alone(desk, smtp):
    desk.tovr()
    first = sender_held_at(smtp, desk.operator)
    assert send_outbox() == {}
    smtp.release(desk.operator.email)
    assert first.result(90) == {"sent": 3}
    assert copies(smtp) == one_of_each()


def test_a_sender_never_waits_for_a_change_that_is_dropping_messages(desk, smtp):
    desk.tovr()
    with transaction.atomic():
        queue.drop(Message.objects.filter(user=desk.planner))
        assert in_background(send_outbox).result(60) == {"sent": 2}


def test_someone_who_answers_while_reminders_are_going_out_gets_none(desk, smtp):
    case = desk.tovr(at="consult")
    send_outbox()
    desk.sweep(london(2026, 12, 29, 9))
    ahead, behind = unsent().order_by("pk")
    sender = sender_held_at(smtp, ahead.user)
    services.respond(case.proposal, desk.act(behind.user), stance=Stance.AGREE)
    smtp.release(ahead.user.email)
    sender.result(90)
    assert (copies(smtp)[ahead.message_id], copies(smtp)[behind.message_id]) == (1, 0)


def test_a_message_cannot_be_queued_again_while_it_is_being_sent(desk, smtp):
    desk.tovr()
    smtp.kill()
    send_outbox()
    smtp.start()
    desk.move_to(desk.now + timedelta(minutes=1))
    sender = sender_held_at(smtp, desk.operator)
    try:
        with pytest.raises(Stale, match="not waiting for another try"):
            services.retry_message(unsent().get(user=desk.operator), desk.act(desk.planner))
    finally:
        smtp.release(desk.operator.email)
        sender.result(90)


@pytest.mark.parametrize("name", ["refused", "deferred", "cut-off", "disk-full"])
def test_trouble_with_one_address_delays_no_one_else(desk, smtp, name):
    readdress(desk.operator, name)
    desk.tovr()
    assert Message.objects.earliest("pk").user == desk.operator
    assert send_outbox()["sent"] == len(smtp.messages(to="planner@")) == 2


def test_a_run_of_failures_ends_the_attempt_but_not_the_turn_of_those_behind(desk, smtp):
    readdress(desk.operator, "cut-off")
    case = desk.tovr()
    send_outbox()
    for number in range(MOST_FAILURES):
        services.comment(case, desk.act(desk.planner), text=f"Question {number}")
    services.comment(case, desk.act(desk.operator), text="Answer")
    assert (send_outbox(), send_outbox()) == ({"waiting": MOST_FAILURES}, {"sent": 2})


@pytest.mark.parametrize(("name", "is_stalled"), [("deferred", False), ("disk-full", True)])
def test_only_the_servers_own_trouble_stalls_the_outbox(desk, name, is_stalled):
    readdress(desk.operator, name)
    desk.tovr()
    send_outbox()
    assert health.status(desk.now + timedelta(minutes=16)).outbox_stalled == is_stalled


def test_a_change_to_many_cases_calls_the_broker_once(timed_site, desk, redis):
    desk.tovr(), desk.tovr(load=OTHER_LOAD)
    script = """
from datetime import UTC, date, datetime
from participants.models import User
from proposals.services import Act, add_holiday
act = Act(User.objects.get(role="manager"), datetime(2026, 12, 21, 11, tzinfo=UTC))
assert add_holiday(act, day=date(2026, 12, 22), name="Extra") == 2
"""
    timed_site.manage("shell", "-c", script)
    assert Redis.from_url(redis.url).llen("celery") == 1
