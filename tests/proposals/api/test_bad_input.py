import json
import random
from copy import deepcopy
from functools import reduce
from operator import getitem

from django.db import transaction

from proposals.api.urls import api
from proposals.content import Value, to_json
from proposals.models import Case
from tests.proposals.api.tool import Tool, change, evidence, fields, whole_tovr

POINT = ("tovr", "trains", 0, "schedule", "points", 1)
VALUE = ("proposal", "values", 0)

ODD = [
    None,
    True,
    -1,
    0,
    10**30,
    1e308,
    0.5,
    "",
    " ",
    "\0",
    "\ud800",
    "x" * 300,
    [],
    {},
    [[]],
    [-1],
]
ODD += ["0001-01-01", "9999-12-31", float("nan"), 59_940, "srt", "headway", "OSRFLD"]


def with_value(body, path, value):
    body = deepcopy(body)
    reduce(getitem, path[:-1], body)[path[-1]] = value
    return body


def paths_in(data, path=()):
    pairs = data.items() if isinstance(data, dict) else enumerate(data[:2])
    for name, item in pairs:
        yield (*path, name)
        if isinstance(item, dict | list):
            yield from paths_in(item, (*path, name))


def test_an_error_names_the_field(desk, tool):
    body = whole_tovr(desk, tool)
    for path, value in [
        (("urgent",), True),
        ((*POINT, "arrival"), 60),
        ((*POINT, "passing"), "10:00"),
        ((*VALUE, "seconds"), True),
        ((*VALUE, "key", "load"), "66"),
        (("tovr", "run_date"), 0),
        (("tovr", "urgency"), "now"),
        (("tovr", "notes"), "a\0"),
        (("proposal", "method"), None),
        (("evidence", 0, "base64"), "not base64!"),
    ]:
        error = tool.post("/tovrs", with_value(body, path, value), 422)
        assert fields(error) == [".".join(map(str, path))]
    assert not Case.objects.exists()


def test_a_value_for_no_gap_or_given_twice_is_not_silently_dropped(desk, tool):
    body = whole_tovr(desk, tool)
    first = body["proposal"]["values"][0]
    for extra in (first, with_value(first, ("key", "line"), "XX")):
        sent = with_value(body, ("proposal", "values"), [*body["proposal"]["values"], extra])
        assert fields(tool.post("/tovrs", sent, 422)) == ["proposal.values.3.key"]


def test_what_is_not_a_call_gets_the_same_shape(desk, tool, settings):
    for method, path, body, status, named in [
        ("post", "/tovrs", "{", 400, []),
        ("post", "/tovrs", b"\xff", 400, []),
        ("post", "/tovrs", "[" * 100_000, 400, []),
        ("post", "/tovrs", "", 422, [""]),
        ("post", "/tovrs", "[]", 422, [""]),
        ("post", "/tovrs", "null", 422, [""]),
        ("post", "/checks/file", "{}", 422, ["file"]),
        ("get", "/tovrs", None, 405, []),
        ("get", "/cases/", None, 404, []),
        ("post", "/cases/a%00b/submit", None, 404, []),
        ("get", f"/evidence/{10**40}", None, 404, []),
        ("get", "/cases", {"limit": 0}, 422, ["limit"]),
        ("get", "/cases", {"cursor": 10**30}, 422, ["cursor"]),
        ("get", "/cases", {"changed_since": "0001-01-01T00:00+10:00"}, 422, ["changed_since"]),
        ("get", "/cases", {"state": "open"}, 422, ["state"]),
        ("get", "/me", {"page": 2}, 422, ["page"]),
    ]:
        answer = tool.send(method, path, body)
        assert (answer.status_code, fields(answer.json())) == (status, named), (path, body)
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    assert tool.post("/tovrs", {"tovr": {"notes": "x" * 100}}, 413)["code"] == "too_large"
    assert tool.client.post("/api/v1/checks/file", CONTENT_LENGTH=str(10**9)).status_code == 413


def test_an_odd_value_in_each_field_gives_no_server_error(desk, tool, settings):
    settings.API_CALLS_A_MINUTE = 0
    blank, chance = to_json(Value()), random.Random(1)
    new = whole_tovr(desk, tool)
    altered = {"proposal": change(), "evidence": [evidence()], "submit": True}
    for values in (new["proposal"]["values"], altered["proposal"]["values"]):
        values[0] = blank | values[0] | {"observed": [200, 260]}
    counter = {"stance": "counter", "version": 0, "counters": [{"number": 1, "seconds": 600}]}
    calls = [
        (tool, "/tovrs", new),
        (tool, "/checks/tovr", {"tovr": new["tovr"], "proposal": new["proposal"]}),
        (tool, "/changes", altered),
        (tool, f"/cases/{desk.draft()}/submit", {"version": 3, "remove_evidence": [1]}),
        (Tool(desk.consultee), f"/proposals/{desk.tovr(at='consult').proposal}/response", counter),
    ]
    statuses = set()
    for caller, address, body in calls:
        for path in paths_in(body):
            value = chance.choice(ODD)
            with transaction.atomic():
                answer = caller.send("post", address, json.dumps(with_value(body, path, value)))
                transaction.set_rollback(True)
            assert answer.status_code < 500, (address, path, value)
            statuses.add(answer.status_code)
    assert statuses >= {201, 422}


def test_the_docs_are_public_local_and_ask_each_write_for_a_key(client, db):
    page = client.get("/api/v1/", follow=True).text
    assert "/static/ninja/swagger-ui-bundle.js" in page and "//" not in page
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    assert paths.keys() == api.get_openapi_schema()["paths"].keys()
    for path, methods in paths.items():
        for method, call in methods.items():
            has_key = "Idempotency-Key" in [each["name"] for each in call["parameters"]]
            assert has_key == (method != "get" and "/checks/" not in path), path


def test_evidence_that_the_storage_has_lost_is_reported(desk, tool):
    file = desk.tovr().evidence.get()
    file.file.delete(save=False)
    assert "runs.csv cannot be read" in tool.get(f"/evidence/{file.pk}", 503)["message"]
