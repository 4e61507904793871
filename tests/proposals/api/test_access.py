import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from proposals import services
from proposals.api.urls import api
from proposals.models import ApiToken, AuditEvent
from tests.proposals.api.tool import Tool, change
from tests.proposals.desk import OTHER_LOAD
from tests.proposals.records.leaks import (
    DRAFT_FILE,
    OF_THE_TOVR,
    RESPONSE,
    case_with_secrets,
    found_in,
)

# The least that each write accepts, so that only access can be what refuses it.
BODIES = {
    "create_tovr": {"tovr": {}},
    "create_change": {"proposal": change()},
    "send_message": {"text": "Hello"},
    "choose": {"who_proposes": "operator"},
    "respond": {"stance": "agree"},
    "record_appeal": {"grounds": "Wrong"},
}


def every_call(case):
    """From the OpenAPI description, so that a new call is walked too."""
    for path, methods in api.get_openapi_schema()["paths"].items():
        path = path.removeprefix("/api/v1").format(
            reference=case if "/cases/" in path else case.proposal,
            number=1,
            evidence_id=case.proposal.evidence.get().pk,
        )
        for method, call in methods.items():
            yield method, path, BODIES.get(call["operationId"])


def all_that_is_read(user, case):
    tool = Tool(user)
    answers = [tool.send(*call) for call in every_call(case) if call[0] == "get"]
    return " ".join(answer.getvalue().decode() for answer in answers)


def test_each_reader_gets_only_what_is_theirs(desk):
    case = case_with_secrets(desk)
    readers = (desk.operator, desk.viewer, desk.consultee, desk.rival, desk.outsider)
    own, said = set(OF_THE_TOVR), {RESPONSE}
    assert [found_in(all_that_is_read(u, case)) for u in readers] == [own, own, set(), said, set()]
    case = desk.advance(case, "closed")
    assert [found_in(all_that_is_read(u, case)) for u in readers] == [
        *(own | said, own | said, said, said),
        set(),
    ]


def test_anothers_record_looks_like_one_that_does_not_exist(desk):
    case = case_with_secrets(desk)
    events = AuditEvent.objects.count()
    for user, hidden in ((desk.outsider, "cases|proposals|evidence"), (desk.consultee, "cases")):
        tool = Tool(user)
        absent = tool.send("get", "/cases/TOVR-999999").content
        for method, path, body in every_call(case):
            if re.match(f"/({hidden})/", path):
                answer = tool.send(method, path, body)
                assert (answer.status_code, answer.content) == (404, absent), path
    Tool(desk.consultee).get(f"/evidence/{case.evidence.get(name=DRAFT_FILE).pk}", 404)
    assert AuditEvent.objects.count() == events


def test_a_viewer_only_reads(desk):
    tool = Tool(desk.viewer)
    for method, path, body in every_call(desk.tovr(at="consult")):
        if method != "get" and not path.startswith("/checks/"):
            assert tool.send(method, path, body).status_code == 403, path


def test_every_call_needs_a_token_even_when_signed_in(desk, tool):
    tool.client.force_login(desk.operator)
    tool.client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {ApiToken.objects.get().digest}"
    for call in every_call(desk.tovr()):
        answer = tool.send(*call)
        assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer"), call


@pytest.mark.parametrize("ending", ["person", "organisation", "moved", "joined_network_rail"])
def test_a_token_dies_with_its_owners_access(desk, tool, ending):
    assert tool.get("/me")["organisation"]["code"] == "QF"
    user, organisation = desk.operator, desk.operator.organisation
    user.is_active, organisation.is_active = ending != "person", ending != "organisation"
    if ending == "moved":
        user.organisation = desk.rival.organisation
    if ending == "joined_network_rail":
        user.organisation, user.role = None, "planner"
    user.save()
    organisation.save()
    tool.get("/me", 401)


def test_an_internal_note_is_not_news(desk, tool):
    case = desk.tovr()
    desk.move_to(desk.now + timedelta(hours=1))
    before, since = tool.get(f"/cases/{case}"), desk.now.isoformat()
    services.note(case, desk.act(desk.planner), text="Private.")
    assert tool.get(f"/cases/{case}") == before
    assert tool.get("/cases", changed_since=since)["items"] == []
    desk.step(case)
    assert len(tool.get("/cases", changed_since=since)["items"]) == 1


def test_pages_skip_and_repeat_nothing_when_a_case_arrives(desk, tool):
    made = [str(desk.draft(values=False)) for _ in range(5)]
    page, seen = tool.get("/cases", limit=2, status="draft"), []
    desk.draft(values=False)
    while True:
        seen += [case["reference"] for case in page["items"]]
        if not page["next"]:
            break
        page = tool.client.get(page["next"]).json()
    assert seen == made[::-1]


def test_lists_cost_the_same_however_long(desk):
    def costs():
        counts = []
        for tool, path in calls:
            with CaptureQueriesContext(connection) as queries:
                assert tool.get(path)["items"]
            counts.append(len(queries))
        return counts

    desk.change(at="appeal")
    ours, theirs = Tool(desk.operator), Tool(desk.consultee)
    calls = [(ours, "/cases"), (theirs, "/consultations"), (ours, "/register")]
    costs()
    desk.tovr(at="respond")
    desk.tovr(at="consult", load=OTHER_LOAD)
    assert costs() == [3, 3, 3]
