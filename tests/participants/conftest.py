import threading

import pytest
from django.core.cache import cache

from participants.models import Organisation, Role, User

PASSWORD = "three random words"


def person(role, organisation=None, email=None):
    return User.objects.create_user(
        email or f"{role}@example.org",
        PASSWORD,
        name=role.capitalize(),
        role=role,
        organisation=organisation,
    )


def sign_in(client, email, password=PASSWORD, **request):
    return client.post("/accounts/login/", {"username": email, "password": password}, **request)


def is_signed_in(client):
    return client.get("/accounts/").status_code == 200


def link_in(message):
    return next(line for line in message.body.splitlines() if "/accounts/reset/" in line)


def choose_password(client, link, password):
    form = client.get(link).url
    return client.post(form, {"new_password1": password, "new_password2": password})


def ask_for_reset(client, email):
    response = client.post("/accounts/reset/", {"email": email})
    for thread in threading.enumerate():
        if thread.name == "password-reset":
            thread.join()
    return response


@pytest.fixture(autouse=True)
def _no_recent_resets(db):
    cache.clear()


@pytest.fixture
def operator():
    return Organisation.objects.create(name="Example Freight", code="XF")


@pytest.fixture
def member(operator):
    return person(Role.MEMBER, operator)


@pytest.fixture
def planner():
    return person(Role.PLANNER)


@pytest.fixture
def manager():
    return person(Role.MANAGER)
