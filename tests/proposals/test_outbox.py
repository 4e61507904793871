"""Sending, to a real mail server."""

import socket
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from participants.models import User
from proposals import health, services
from proposals.mail.sending import send_outbox
from proposals.models import Message


class MailServer:
    def __init__(self):
        self.replies, self.received = {}, []
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=60)

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    @property
    def recipients(self):
        return sorted(message["To"].partition("@")[0] for message in self.received)


@pytest.fixture
def stopped_server(settings):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    if server.controller.server:
        server.controller.stop()


@pytest.fixture
def server(stopped_server):
    stopped_server.controller.start()
    return stopped_server


def test_a_hand_over_says_what_is_needed_and_by_when_in_text_and_html(desk, server, settings):
    case = desk.tovr()
    send_outbox()
    message = next(m for m in server.received if m["To"] == desk.planner.email)
    for kind in "plain", "html":
        body = message.get_body([kind]).get_content()
        for text in "Pass or fail", "17:00 on Wed 30 Dec 2026", settings.SITE_URL + case.admin_url:
            assert text in body
    assert message["Message-ID"] == Message.objects.get(user=desk.planner).message_id


def test_a_refused_address_holds_up_nobody_and_can_be_tried_again(desk, server):
    server.replies[desk.operator.email] = "550 No such person"
    desk.tovr()
    send_outbox()
    assert server.recipients == ["other_planner", "planner"]
    failed = Message.objects.get(status="failed")
    assert failed.error == "550 No such person"
    server.replies.clear()
    services.retry_message(failed, desk.act(desk.planner))
    send_outbox()
    assert server.received[-1]["Message-ID"] == failed.message_id


def test_a_temporary_refusal_is_retried_with_back_off(desk, server):
    server.replies[desk.operator.email] = "451 Try later"
    desk.tovr()
    waits = []
    for _ in range(3):
        send_outbox()
        send_at = Message.objects.get(status="deferred").send_at
        waits.append((send_at - desk.now).seconds)
        desk.move_to(send_at)
    server.replies.clear()
    send_outbox()
    assert (waits, server.recipients) == ([30, 60, 120], ["operator", "other_planner", "planner"])


def test_mail_waits_for_a_server_that_is_down(desk, stopped_server):
    desk.tovr()
    assert send_outbox() == {"waiting": 3}
    desk.move_to(desk.now + timedelta(minutes=20))
    assert health.status(desk.now).outbox_stalled
    stopped_server.controller.start()
    assert (send_outbox(), send_outbox()) == ({"sent": 3}, {})
    assert not health.status(desk.now).outbox_stalled


def test_someone_who_has_lost_access_gets_nothing_that_was_queued(desk, server):
    desk.tovr()
    User.objects.filter(pk=desk.operator.pk).update(organisation=desk.rival.organisation)
    User.objects.filter(pk=desk.planner.pk).update(is_active=False)
    send_outbox()
    assert server.recipients == ["other_planner"]


def test_users_text_stays_text(desk, server):
    organisation = desk.operator.organisation
    organisation.name = "Odd\r\nBcc: someone@example.org"
    organisation.save()
    case = desk.tovr()
    services.comment(case, desk.act(desk.operator), text="<b>½ & more</b>")
    send_outbox()
    message = server.received[-1]
    assert (message["Bcc"], "Odd Bcc:" in message["Subject"]) == (None, True)
    assert "&lt;b&gt;½ &amp; more" in message.get_body(["html"]).get_content()
    assert "<b>½ & more</b>" in message.get_body(["plain"]).get_content()
