"""API calls that overlap, each on a database connection of its own."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
import time_machine
from django.db import connection

from proposals.models import Case
from tests.proposals.api.tool import Tool, whole_tovr
from tests.proposals.desk import START, Desk
from tests.services.conftest import on_both_databases

pytestmark = on_both_databases


@pytest.fixture
def desk(database):
    with time_machine.travel(START.timestamp(), tick=False):
        yield Desk().load_railway()


def together(user, calls):
    start = Barrier(len(calls))

    def send(tool, call):
        start.wait()
        try:
            return tool.send(*call)
        finally:
            connection.close()

    tools = [Tool(user) for _ in calls]
    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(send, tools, calls))


def test_overlapping_submissions_make_one_case_for_each_key(desk):
    body = whole_tovr(desk, Tool(desk.operator))
    answers = together(desk.operator, [("post", "/tovrs", body, key) for key in "aaabb"])
    assert [answer.status_code for answer in answers] == [201] * 5
    assert sum("Idempotent-Replayed" in answer for answer in answers) == 3
    assert len({answer.content for answer in answers}) == Case.objects.count() == 2


def test_overlapping_calls_cannot_pass_the_rate_limit(desk, settings):
    settings.API_CALLS_A_MINUTE = 5
    answers = together(desk.operator, [("get", "/me")] * 8)
    assert sorted(answer.status_code for answer in answers) == [200] * 5 + [429] * 3
