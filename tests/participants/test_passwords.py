from datetime import timedelta
from io import StringIO

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from participants.emails import password_link
from participants.models import User
from tests.participants.conftest import (
    PASSWORD,
    ask_for_reset,
    choose_password,
    is_signed_in,
    link_in,
    sign_in,
)

NEW = "another few words"
DEAD_LINK = "This link no longer works"


def test_a_reset_link_works_once_and_signs_out_other_browsers(client, member, mailoutbox):
    elsewhere = Client()
    elsewhere.force_login(member)
    ask_for_reset(client, member.email.upper())
    (message,) = mailoutbox
    assert message.to == [member.email]
    choose_password(client, link_in(message), NEW)
    assert is_signed_in(client)
    assert not is_signed_in(elsewhere)
    assert DEAD_LINK in Client().get(link_in(message)).text


def test_a_reset_lifts_a_lockout(client, member):
    for _ in range(5):
        sign_in(client, member.email, "a guess")
    choose_password(client, password_link(member), NEW)
    assert sign_in(Client(), member.email, NEW).status_code == 302


def test_unknown_and_deactivated_people_get_the_same_answer_and_no_email(
    client, member, mailoutbox
):
    User.objects.update(is_active=False)
    for email in (member.email, "nobody@example.org"):
        assert ask_for_reset(client, email).url == "/accounts/reset/sent/"
    assert mailoutbox == []


def test_asking_again_and_again_sends_one_email(client, member, mailoutbox):
    for _ in range(3):
        ask_for_reset(client, member.email)
    assert len(mailoutbox) == 1


def test_a_link_runs_out(client, member):
    link = password_link(member)
    with time_machine.travel(timezone.now() + timedelta(days=3, minutes=1)):
        assert DEAD_LINK in client.get(link).text


def test_a_link_dies_with_the_organisations_access(client, member, operator):
    link = password_link(member)
    operator.is_active = False
    operator.save()
    assert DEAD_LINK in client.get(link).text


@pytest.mark.parametrize("who", ["x", "AA", "OTk5" * 20, "%00", "LTE"])
def test_a_mangled_link_says_that_it_does_not_work(client, who):
    assert DEAD_LINK in client.get(f"/accounts/reset/{who}/a-b/").text


@pytest.mark.parametrize("weak", ["short", "password123", "member@example.org"])
def test_a_weak_password_is_refused(client, member, weak):
    assert choose_password(client, password_link(member), weak).context["form"].errors
    member.refresh_from_db()
    assert member.check_password(PASSWORD)


@pytest.mark.parametrize(("old", "changed"), [(PASSWORD, True), ("a guess", False)])
def test_changing_a_password_needs_the_old_one(client, member, old, changed):
    client.force_login(member)
    form = {"old_password": old, "new_password1": NEW, "new_password2": NEW}
    client.post("/accounts/password/", form)
    member.refresh_from_db()
    assert member.check_password(NEW) == changed
    assert is_signed_in(client)


def test_the_first_manager_is_made_by_a_command(client):
    printed = StringIO()
    call_command("invite_manager", "first@example.org", name="First manager", stdout=printed)
    assert choose_password(client, printed.getvalue().split()[-1], NEW).url == "/admin/"
    assert User.objects.get().is_manager


@pytest.mark.parametrize(
    ("email", "cause"), [("planner@example.org", "not an active manager"), ("x", "valid email")]
)
def test_the_command_promotes_nobody_and_checks_the_address(planner, email, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("invite_manager", email)
    assert [user.role for user in User.objects.all()] == ["planner"]
