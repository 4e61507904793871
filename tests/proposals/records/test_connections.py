from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from icalendar import Calendar

from proposals import services
from proposals.models import ApiToken, FeedKey
from proposals.pages.records.feed import deadlines_for
from tests.proposals.desk import OTHER_LOAD, fresh, london
from tests.proposals.records.leaks import case_with_secrets, found_in

TOKENS, FEED = "/accounts/api-tokens/", "/accounts/calendar/"


def status_with(secret):
    return Client().get("/api/v1/me", headers={"Authorization": f"Bearer {secret}"}).status_code


def feed(user):
    FeedKey.objects.filter(user=user).delete()
    return Client().get(reverse("calendar-file", args=[FeedKey.issue(user)]))


def events(user):
    return Calendar.from_ical(feed(user).content).events


def summaries(user):
    return [event["summary"] for event in events(user)]


def test_a_token_is_shown_once_stored_hashed_and_revoked_only_by_its_owner(empty_desk, client):
    client.force_login(empty_desk.operator)
    made = client.post(TOKENS, {"name": "Planning tool"})
    secret, token = made.context["secret"], ApiToken.objects.get()
    assert secret in made.text and "no-store" in made["Cache-Control"]
    kept = [
        client.get(TOKENS).text,
        vars(token),
        client.cookies,
        Session.objects.get().get_decoded(),
    ]
    assert secret not in str(kept)
    assert "You have a token with this name" in client.post(TOKENS, {"name": "Planning tool"}).text

    client.force_login(empty_desk.viewer)
    assert "Planning tool" not in client.post(TOKENS, {"revoke": token.pk}, follow=True).text
    assert status_with(secret) == 200
    client.force_login(empty_desk.operator)
    assert "Last used at 10:00" in client.get(TOKENS).text
    client.post(TOKENS, {"revoke": token.pk})
    assert status_with(secret) == 401


def test_network_rail_and_bad_names_get_no_token(empty_desk, client):
    client.force_login(empty_desk.planner)
    assert client.post(TOKENS, {"name": "Mine"}).status_code == 403
    client.force_login(empty_desk.operator)
    for name in (" ", "a\0", "x" * 61):
        assert "There is a problem" in client.post(TOKENS, {"name": name}).text
    assert not ApiToken.objects.exists()


def test_a_feeds_address_survives_a_reload_but_not_replacing_or_revoking(empty_desk, client):
    client.force_login(empty_desk.operator)
    first = client.post(FEED).context["address"]
    assert (
        first.rpartition("/")[2][:-4]
        not in str(FeedKey.objects.values()[0]) + client.get(FEED).text
    )
    client.post(FEED)
    assert Client().get(first)["Content-Type"] == "text/calendar; charset=utf-8"
    second = client.post(FEED, {"seen": FeedKey.objects.get().pk}).context["address"]
    assert [Client().get(address).status_code for address in (first, second)] == [404, 200]
    client.post(FEED, {"revoke": "yes"})
    assert Client().get(second).status_code == 404


def test_a_feed_stops_when_the_organisation_is_deactivated(empty_desk):
    empty_desk.operator.organisation.is_active = False
    empty_desk.operator.organisation.save()
    assert feed(empty_desk.operator).status_code == 404


def test_a_feed_holds_only_its_owners_deadlines(desk, django_assert_num_queries):
    case = case_with_secrets(desk)
    other = desk.tovr(load=OTHER_LOAD)
    qa, closes = f"{other}: Quality assurance due", f"{case}: Consultation closes"
    assert summaries(desk.operator) == [closes, f"{qa} from Network Rail"]
    assert summaries(desk.planner) == [closes, qa]
    assert summaries(desk.other_planner) == [qa]
    assert summaries(desk.outsider) == []
    for user, alarms in ((desk.consultee, 1), (desk.rival, 0)):
        (event,) = events(user)
        assert event["summary"] == f"{case.proposal}: Consultation closes"
        assert len(event.walk("VALARM")) == alarms
        assert found_in(str(event)) == set()
    assert found_in(str(events(desk.operator))) == {"TOVR-0", "6Q42"}

    desk.advance(case, "decide")
    assert summaries(desk.consultee) == []
    address = reverse("calendar-file", args=[FeedKey.issue(desk.viewer)])
    with django_assert_num_queries(3):
        Client().get(address)


def test_an_extended_deadline_keeps_its_uid(desk):
    case = desk.tovr(at="consult")
    (before,) = events(desk.consultee)
    assert before.start == london(2026, 12, 30, 17)
    services.extend_consultation(case, desk.act(desk.planner), working_days=2, reason="Holidays.")
    (after,) = events(desk.consultee)
    assert after["uid"] == before["uid"]
    assert after.start == fresh(case).step.due_at > before.start


def test_those_consulted_on_a_change_get_its_appeal_window(desk):
    case = desk.change(at="appeal", by=desk.planner)
    assert summaries(desk.consultee) == [f"{case.proposal}: Appeal window closes"]


def test_an_operator_consulted_on_its_own_case_has_one_entry_that_is_its_turn(desk):
    case = desk.tovr("2", at="consult")
    (entry,) = deadlines_for(desk.operator)
    assert (entry.reference, entry.is_yours) == (str(case.proposal), True)
    services.respond(case.proposal, desk.act(desk.operator), stance="agree")
    (entry,) = deadlines_for(desk.operator)
    assert (entry.reference, entry.is_yours) == (str(case), False)
