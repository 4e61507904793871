import pytest
from django.urls import reverse

from calculations.pages.models import SavedInput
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


def post(client, slug, example=0, **changes):
    return client.post(url(slug), CALCULATORS[slug].example_form(example).data | changes)


def test_calculators_are_for_people_who_are_signed_in(client):
    for path in (reverse("calculators"), url("dwell"), reverse("saved-inputs")):
        assert client.get(path).url.startswith("/accounts/login/")


def test_a_refusal_keeps_what_was_typed_and_links_to_the_field(client, member):
    page = post(client, "junction-margin", clear="soon").text
    assert 'href="#id_clear"' in page
    assert 'value="soon"' in page


def test_names_stay_text_in_the_working_and_the_plot(client, member):
    page = post(client, "srt-rounding", cells="<i>A, 3:12").text
    assert "&lt;i&gt;A" in page
    assert "<i>" not in page


def test_the_working_can_be_downloaded(client, member):
    response = post(client, "junction-margin", download="")
    assert response["Content-Disposition"] == 'attachment; filename="junction-margin.txt"'
    assert response.text.startswith("Junction margin (§1.6)\n")


def test_a_saved_train_and_profile_give_the_same_time_again(client, member):
    first = post(client, "running-time", 1, save_train_as="Stone", save_profile_as="Up main")
    train, profile = SavedInput.objects.all()
    chosen = {"link_type": "stop-stop", "saved_train": train.pk, "saved_profile": profile.pk}
    again = client.post(url("running-time"), chosen).context
    assert again["outcome"].evidence == first.context["outcome"].evidence
    edited = client.post(url("running-time"), again["form"].data.dict() | {"mass": "2400"})
    assert edited.context["outcome"].technical > again["outcome"].technical


def test_saving_never_overwrites_or_doubles(client, member):
    for _ in range(2):
        post(client, "running-time", save_train_as="Unit")
    refused = post(client, "running-time", 1, save_train_as="Unit")
    assert list(refused.context["form"].errors) == ["save_train_as"]
    assert SavedInput.objects.get().typed["mass"] == "135"


@pytest.mark.parametrize(("owner", "other"), [("AA", "BB"), ("AA", None), (None, "AA")])
def test_a_saved_train_is_private_to_its_organisation(client, owner, other):
    client.force_login(person(owner, Role.MEMBER if owner else Role.PLANNER))
    post(client, "running-time", save_train_as="Secret bid", mass="137.25")
    train = SavedInput.objects.get()
    client.force_login(person(other, Role.MEMBER if other else Role.PLANNER))
    for page in (
        client.get(url("running-time")),
        post(client, "running-time", saved_train=train.pk),
        client.get(reverse("saved-inputs"), {"delete": train.pk}),
        client.post(reverse("saved-inputs"), {"delete": train.pk}, follow=True),
    ):
        assert "Secret bid" not in page.text
        assert "137.25" not in page.text
    assert SavedInput.objects.get() == train


def test_a_viewer_may_use_a_saved_train_but_only_a_member_saves_or_deletes(client, member):
    post(client, "running-time", save_train_as="Unit")
    delete = {"delete": SavedInput.objects.get().pk}
    client.force_login(person("AA", Role.VIEWER))
    assert ">Unit</option>" in post(client, "running-time", save_train_as="Mine").text
    assert client.post(reverse("saved-inputs"), delete).status_code == 403
    assert SavedInput.objects.count() == 1
    client.force_login(member)
    client.post(reverse("saved-inputs"), delete)
    assert SavedInput.objects.count() == 0
