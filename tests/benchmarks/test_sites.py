import io
import random
from functools import cache

import pytest
from django.db import connection
from django.db.models import F
from django.utils import timezone

from benchmarks.scale import pages
from benchmarks.scale.figures import Figure, p95
from benchmarks.scale.sites import add_cases
from benchmarks.scale.stories import CLOSED, Story
from catalogue.imports import import_bplan
from participants.models import Role, User
from proposals import services
from proposals.demo.playing import Player
from proposals.models import AuditEvent, Case, Consultee, Message, Response, TovrVersion
from proposals.procedures import Task
from tests.catalogue.fixtures import railway, tld

STORIES = (
    Story(CLOSED, 1, 6, 2, twist="countered"),
    Story(CLOSED, 1),
    Story(Task.CONSULT, 1, 5, 1, days_ago=1),
)


@pytest.fixture
def site(db):
    loads = "".join(tld(f"66/{tonnes}/75") for tonnes in (400, 800, 1200))
    import_bplan([io.BytesIO((railway(*(f"P{n}" for n in range(12))) + loads).encode())])
    add_cases(40, 6, timezone.now(), STORIES)


def test_copies_are_whole_cases_that_the_site_can_show_and_carry_on(site):
    connection.check_constraints()
    cases = Case.objects.all()
    assert (cases.count(), cases.filter(status="open").count()) == (40, 6)
    assert all(int(case.reference[-6:]) == case.pk for case in cases)
    assert len({case.operator_id for case in cases}) > 10
    assert (timezone.now() - cases.earliest("received_at").received_at).days > 4 * 365
    assert cases.filter(step__case=F("pk"), proposal__case=F("pk")).count() == 6
    assert not cases.filter(events=None).exists()
    assert not cases.filter(messages=None).exists()

    for rows, mine, theirs in (
        (TovrVersion, "submitted_by__organisation", "tovr__case__operator"),
        (Response, "author__organisation", "consultee__organisation"),
    ):
        assert rows.objects.filter(**{mine: F(theirs)}).count() == rows.objects.count() > 10
    assert not Consultee.objects.filter(organisation=F("consultation__proposal__proposer")).exists()
    assert not Message.objects.exclude(send_at=None).exists()

    client_for = cache(pages.signed_in)
    for visits in pages.choose_visits(random.Random(1), 2).values():
        for visit in pages.as_works(visits, client_for):
            visit()

    planner, newest = User.objects.filter(role=Role.PLANNER).first(), cases.latest("pk")
    events = AuditEvent.objects.count()
    assert Player(planner, int).take_step(newest, timezone.now()).task == Task.DECIDE
    assert AuditEvent.objects.count() > events
    assert services.start_change(services.Act(planner, timezone.now())).pk > newest.pk


def test_a_figure_past_its_target_is_missed():
    assert "3.00× (at most 3×: met)" in str(Figure("Work", 3, 1, 3, 1))
    assert "3.01× (at most 3×: MISSED)" in str(Figure("Work", 3.01, 1, 3, 1))
    growth = Figure("Work", 11, 1, 3, 2).growth_from(Figure("Work", 1, 1, 3, 1), 10)
    assert growth == "Work: time 11.00× (at most 10×: MISSED), memory 2.00× (at most 10×: met)"
    assert p95(range(100, 0, -1)) == 95
