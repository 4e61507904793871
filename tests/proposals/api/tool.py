"""A planning tool, as the API sees one."""

from base64 import b64encode
from uuid import uuid4

from django.core.files.base import ContentFile
from django.test import Client

from proposals.content import TovrContent, to_json
from proposals.models import ApiToken


class Tool:
    def __init__(self, user):
        self.secret = ApiToken.issue(user, name=uuid4().hex)
        self.client = Client(True, headers={"Authorization": f"Bearer {self.secret}"})

    def send(self, method, path, body=None, key=None):
        if method == "get":
            return self.client.get(f"/api/v1{path}", body)
        headers = {"Idempotency-Key": uuid4().hex if key is None else key}
        call = getattr(self.client, method)
        return call(
            f"/api/v1{path}", {} if body is None else body, "application/json", headers=headers
        )

    def _json(self, method, path, body, expect, key=None):
        response = self.send(method, path, body, key)
        assert response.status_code == expect, response.content
        return response.json()

    def get(self, path, expect=200, **query):
        return self._json("get", path, query, expect)

    def post(self, path, body=None, expect=200, key=None):
        return self._json("post", path, body, expect, key)

    def patch(self, path, body, expect=200):
        return self._json("patch", path, body, expect)

    def upload(self, content, expect=200, **form):
        response = self.client.post(
            "/api/v1/checks/file", {"file": ContentFile(content, "a.cif"), **form}
        )
        assert response.status_code == expect, response.content
        return response.json()

    def proposal_for(self, tovr):
        """Made-up values for its gaps."""
        return proposal(self.post("/checks/tovr", {"tovr": tovr})["gaps"])


def proposal(gaps):
    return {
        "reason": "No SRT for this load.",
        "method": "otmr",
        "assumptions": "Made-up runs.",
        "values": [{"key": gap["key"], "seconds": 240, "technical": 240} for gap in gaps],
    }


def evidence(name="runs.csv", content=b"Made-up runs"):
    return {"name": name, "base64": b64encode(content).decode()}


def tovr(desk):
    return to_json(TovrContent(trains=(desk.train(),)))


def whole_tovr(desk, tool):
    """The body that drafts and submits under Option 1."""
    content = tovr(desk)
    values = tool.proposal_for(content)
    return {"tovr": content, "proposal": values, "evidence": [evidence()], "submit": True}


def change():
    value = {"kind": "dwell", "place": "OSRFLD", "applies_to": "Class 170", "current": 30}
    return {
        **proposal([]),
        "values": [{**value, "seconds": 60, "technical": 52}],
        "planned_date": "2027-03-01",
        "tried_first": "More staff.",
        "impact_assessed": False,
    }


def fields(error):
    assert set(error) == {"code", "message", "problems"}
    return [problem["field"] for problem in error["problems"]]
