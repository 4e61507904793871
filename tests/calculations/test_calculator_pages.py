import pytest
from django.urls import reverse

from calculations.pages.registry import CALCULATORS
from participants.models import Organisation, Role, User

pytestmark = pytest.mark.django_db


def person(code, role=Role.MEMBER):
    operator = code and Organisation.objects.get_or_create(code=code, name=f"Operator {code}")[0]
    email = f"{role}@{code or 'nr'}.example"
    return User.objects.create_user(email, name=role.label, role=role, organisation=operator)


@pytest.fixture
def member(client):
    user = person("AA")
    client.force_login(user)
    return user


def url(slug):
    return reverse("calculator", args=[slug])


@pytest.mark.parametrize("slug", CALCULATORS)
def test_every_example_loads_and_shows_its_working(client, member, slug):
    assert url(slug) in client.get(reverse("calculators")).text
    assert client.get(url(slug)).context["outcome"] is None
    for number, _ in enumerate(CALCULATORS[slug].examples, 1):
        page = client.get(url(slug), {"example": number})
        assert page.context["form"].errors == {}
        assert page.context["outcome"].working[-1].paragraph in page.text
