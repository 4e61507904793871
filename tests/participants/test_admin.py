import socket

import pytest
from django.apps import apps
from django.test import Client

from participants.models import Organisation, Role, User
from tests.participants.conftest import choose_password, is_signed_in, link_in, person, sign_in

USERS = "/admin/participants/user/"
ORGANISATIONS = "/admin/participants/organisation/"


def details(user, **changes):
    return {"name": user.name, "email": user.email, "role": user.role, "is_active": "on"} | changes


def act_on(client, user, action):
    return client.post(USERS, {"action": action, "_selected_action": user.pk}, follow=True)


@pytest.fixture
def invite(client, manager, operator, django_capture_on_commit_callbacks):
    def invite(**changes):
        client.force_login(manager)
        form = {"name": "New", "email": "new@example.org", "role": "member"}
        with django_capture_on_commit_callbacks(execute=True):
            return client.post(f"{USERS}add/", form | {"organisation": operator.pk} | changes)

    return invite


def test_someone_invited_chooses_a_password_and_is_signed_in(invite, mailoutbox):
    invite()
    (message,) = mailoutbox
    assert message.to == ["new@example.org"]
    assert "Operator member, for Example Freight" in message.body
    newcomer = Client()
    choose_password(newcomer, link_in(message), "a few new words")
    assert is_signed_in(newcomer)


def test_an_invitations_link_is_stored_nowhere(invite, mailoutbox):
    invite()
    token = link_in(mailoutbox[0]).split("/")[-2]
    stored = [list(model._base_manager.values_list()) for model in apps.get_models()]
    assert "new@example.org" in str(stored)
    assert token not in str(stored)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"email": "MANAGER@example.org"}, "Someone already has this email address"),
        ({"organisation": ""}, "Choose an organisation"),
        ({"role": "planner"}, "none for a Network Rail role"),
    ],
)
def test_a_wrong_invitation_is_explained_and_not_sent(invite, mailoutbox, changes, cause):
    assert cause in invite(**changes).text
    assert (User.objects.count(), mailoutbox) == (1, [])


def test_a_manager_is_told_when_the_mail_server_is_down(client, settings, invite):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        invite()
        page = act_on(client, User.objects.get(name="New"), "invite_again")
    assert "The mail server did not take the invitation" in page.text


def test_a_planner_can_look_but_change_nothing(client, planner, manager, operator, mailoutbox):
    client.force_login(planner)
    before = list(User.objects.values()), list(Organisation.objects.values())
    assert manager.email in client.get(USERS).text
    for path, form in [
        (f"{USERS}{planner.pk}/change/", details(planner, role="manager")),
        (f"{USERS}{manager.pk}/change/", details(manager, email="mine@example.org")),
        (f"{USERS}add/", details(manager, email="mine@example.org")),
        (f"{USERS}{manager.pk}/delete/", {"post": "yes"}),
        (f"{ORGANISATIONS}{operator.pk}/change/", {"name": "Renamed", "code": "XF"}),
        (f"{ORGANISATIONS}add/", {"name": "Another", "code": "XA"}),
    ]:
        assert client.post(path, form).status_code == 403
    assert (list(User.objects.values()), list(Organisation.objects.values())) == before
    manager.set_unusable_password()
    manager.save()
    act_on(client, manager, "invite_again")
    assert mailoutbox == []


@pytest.mark.parametrize("change", [{"role": "planner"}, {"is_active": ""}])
def test_the_last_manager_cannot_step_down(client, manager, change):
    client.force_login(manager)
    page = f"{USERS}{manager.pk}/change/"
    assert "is the last manager" in client.post(page, details(manager, **change)).text
    person(Role.MANAGER, email="second@example.org")
    assert client.post(page, details(manager, **change)).status_code == 302


def test_a_manager_can_lift_a_lockout(client, manager, member):
    theirs = Client()
    for _ in range(5):
        sign_in(theirs, member.email, "a guess")
    client.force_login(manager)
    act_on(client, member, "unlock")
    assert sign_in(theirs, member.email).status_code == 302


def test_an_operator_code_is_kept_as_cif_writes_it(client, manager):
    client.force_login(manager)
    page = f"{ORGANISATIONS}add/"
    assert "two letters or digits" in client.post(page, {"name": "Example", "code": "x"}).text
    client.post(page, {"name": "Example", "code": "xa"})
    assert Organisation.objects.get().code == "XA"


@pytest.mark.parametrize(
    "ending",
    ["%00/change/", f"{10**30}/change/", "?q=%00", "?organisation__id__exact=x", "?role=%00"],
)
def test_an_odd_address_in_the_admin_is_no_fault(client, manager, ending):
    client.force_login(manager)
    assert client.get(USERS + ending).status_code < 500
