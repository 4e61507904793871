from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.participants.conftest import PASSWORD, is_signed_in, sign_in


def guess_five_times(client, email, **request):
    for attempt in range(5):
        sign_in(client, email.upper() if attempt % 2 else email, "a guess", **request)


def test_an_address_signs_in_however_it_is_capitalised(client, member):
    assert sign_in(client, " Member@Example.ORG ").url == "/"
    assert is_signed_in(client)


def test_a_planner_starts_at_the_work_queue(client, planner):
    assert sign_in(client, planner.email).url == "/admin/"


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/accounts/", "/accounts/"), ("https://elsewhere.example/", "/"), ("/admin/", "/")],
)
def test_signing_in_returns_only_to_a_page_of_ours_that_they_may_see(
    client, member, wanted, reached
):
    form = {"username": member.email, "password": PASSWORD, "next": wanted}
    assert client.post("/accounts/login/", form).url == reached


@pytest.mark.parametrize("email", ["member@example.org", "nobody@example.org"])
def test_a_refusal_does_not_show_who_has_an_account(client, member, email):
    assert "The email address or password is not right" in sign_in(client, email, "wrong").text


@pytest.mark.parametrize("email", ["", "a\x00b@example.org", "x" * 5000, "½@ü"])
def test_an_odd_address_gets_the_form_back(client, email):
    assert sign_in(client, email).context["form"].errors


def test_five_wrong_passwords_pause_signing_in_for_fifteen_minutes(client, member):
    guess_five_times(client, member.email)
    refusal = sign_in(client, member.email)
    assert refusal.status_code == 429
    assert "paused for 15 minutes" in refusal.text
    assert not is_signed_in(client)
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        sign_in(client, member.email)
        assert is_signed_in(client)


def test_the_admins_sign_in_page_shares_the_lockout(client, planner):
    guess_five_times(client, planner.email)
    form = {"username": planner.email, "password": PASSWORD}
    assert client.post("/admin/login/", form).status_code == 429


def test_a_lockout_spares_colleagues_and_other_places(client, member, planner):
    guess_five_times(client, member.email)
    assert sign_in(client, planner.email).status_code == 302
    assert sign_in(client, member.email, REMOTE_ADDR="127.0.0.2").status_code == 302


@pytest.mark.parametrize(("proxies", "written_by_proxy"), [(0, ""), (1, ", 127.0.0.9")])
def test_a_visitors_own_forwarded_header_escapes_no_lockout(
    client, settings, member, proxies, written_by_proxy
):
    settings.PROXY_COUNT = proxies
    guess_five_times(client, member.email, HTTP_X_FORWARDED_FOR="127.0.0.2" + written_by_proxy)
    again = sign_in(client, member.email, HTTP_X_FORWARDED_FOR="127.0.0.3" + written_by_proxy)
    assert again.status_code == 429


@pytest.mark.parametrize("who", ["member", "operator"])
def test_deactivation_ends_access_at_once(client, request, member, who):
    sign_in(client, member.email)
    deactivated = request.getfixturevalue(who)
    deactivated.is_active = False
    deactivated.save()
    assert not is_signed_in(client)
    assert "no longer active" in sign_in(client, member.email).text


def test_signing_out_ends_the_session(client, member):
    sign_in(client, member.email)
    client.post("/accounts/logout/")
    assert not is_signed_in(client)


def test_an_operator_is_told_that_the_admin_is_not_for_them(client, member):
    client.force_login(member)
    page = client.get("/admin/", follow=True)
    assert page.status_code == 403
    assert "is for Network Rail" in page.text


def test_the_account_page_changes_the_digest_and_nothing_else(client, planner):
    client.force_login(planner)
    page = client.post("/accounts/", {"wants_digest": "on", "role": "manager"}, follow=True)
    planner.refresh_from_db()
    assert (planner.wants_digest, planner.role) == (True, "planner")
    assert "You will get one daily digest" in page.text
    client.post("/accounts/", {})
    planner.refresh_from_db()
    assert not planner.wants_digest
