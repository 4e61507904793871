"""Walks every route as every role and as other operators, with data that could leak."""

import io
import re
import zipfile
from itertools import product

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.test import Client

from catalogue.models import ImportJob
from participants.models import User
from proposals import services
from proposals.actions import ACTIONS
from proposals.models import AgreedValue, AuditEvent, Case, Holiday
from proposals.models.connections import ApiToken, FeedKey
from tests.proposals.api.test_access import BODIES
from tests.proposals.desk import OTHER_LOAD, ROUTE
from tests.proposals.records import leaks
from tests.tpr_site.routes import MODELS, ONE, ROUTES, WRITING_PAGES, served

DRAFT_WORDS = {"UNSENT-PLAN", "7X77", "UNSENT-EVIDENCE"}
OF_THE_TOVR = {*leaks.OF_THE_TOVR}
SECRETS = {*DRAFT_WORDS, *OF_THE_TOVR, leaks.NOTE, leaks.RESPONSE, leaks.DRAFT_FILE}

# Everything that each reader may find. The walk must find all of it, and nothing else.
MAY_READ = {
    "nobody": set(),
    "outsider": set(),
    "consultee": set(),
    "rival": {leaks.RESPONSE},
    "viewer": OF_THE_TOVR | DRAFT_WORDS,
    "operator": OF_THE_TOVR | DRAFT_WORDS,
    "planner": OF_THE_TOVR | {leaks.RESPONSE, leaks.NOTE},
    "manager": OF_THE_TOVR | {leaks.RESPONSE, leaks.NOTE},
}
STAFF, OWNERS = {"planner", "manager"}, {"operator", "viewer"}
BODY_FOR = {
    "messages": BODIES["send_message"],
    "choice": BODIES["choose"],
    "response": BODIES["respond"],
    "appeal": BODIES["record_appeal"],
}
QUERIES = [
    *("", "?search=6Q4", "?search=7X7", "?format=csv", "?format=xlsx"),
    *("?list=consultations", "?list=consultations&format=csv"),
]


def test_every_route_is_listed():
    assert {route for routes in ROUTES.values() for route in routes} == set(served())


class Walk:
    def __init__(self, desk, reader):
        self.desk, self.reader = desk, reader
        self.user = getattr(desk, reader, None)
        # An agreed SRT, which every operator can follow to its proposal.
        train = desk.train("6Q99", OTHER_LOAD, ROUTE)
        self.agreed = desk.tovr(at="closed", by=desk.operator, trains=(train,))
        self.case = leaks.case_with_secrets(desk)
        self.draft = desk.draft(notes="UNSENT-PLAN", trains=(desk.train("7X77"),))
        file = ContentFile(b"UNSENT-EVIDENCE", "UNSENT-EVIDENCE")
        services.add_evidence(self.draft, desk.act(desk.operator), file)
        Holiday.objects.create(day="2027-07-01", name="Added")
        ImportJob.objects.create(kind="bplan", state="done", started_by=desk.manager)
        self.client, self.found = Client(), {}
        self.feed = FeedKey.issue(self.user) if self.user else "none"
        self.token = ApiToken.issue(self.user, name="Walk") if self.user else "none"
        self.sign_in()

    def sign_in(self):
        if self.user:
            self.client.force_login(self.user, "participants.access.Backend")

    def urls(self, route):
        """Each address to try, and the readers that its record is for."""
        case, draft, proposal = self.case, self.draft, self.case.proposal
        parties = OWNERS | STAFF | {"consultee", "rival"}
        if "cases/<" in route:
            records = [(case, OWNERS | STAFF), (draft, OWNERS)]
        elif "proposals/<" in route:
            records = [(proposal, parties), (self.agreed.proposal, set(MAY_READ))]
        elif "evidence/<" in route:
            files = [proposal.evidence.get(), draft.evidence.last()]
            records = [(files[0].pk, parties), (files[1].pk, OWNERS)]
            records.append((case.evidence.get(name=leaks.DRAFT_FILE).pk, set()))
        elif route.startswith("admin/proposals/case/<") and not route.endswith(ONE):
            records = [(case.pk, STAFF), (draft.pk, set())]
        else:
            records = [(self._any_record(route), set(MAY_READ))]
        keys = ACTIONS if "<slug:key>" in route else [""]
        for (record, readers), key in product(records, keys):
            values = {
                **{"number": 1, "kind": "csv", "slug": "observed-runs", "key": key},
                **{"secret": self.feed, "app_label": "proposals", "url": "elsewhere"},
                "content_type_id": ContentType.objects.get_for_model(Case).pk,
            }
            path = re.sub(r"\(\?P(<\w+>).*\)|[$^]", lambda m: m[1] or "", route)
            yield "/" + re.sub(r"<(?:\w+:)?(\w+)>", _filler(values, record), path), readers

    def _any_record(self, route):
        model = next((m for m in MODELS if route.startswith(f"admin/{m}/")), None)
        if model == "proposals/auditevent":
            return self.draft.events.last().pk
        if model:
            return apps.get_model(*model.split("/")).objects.earliest("pk").pk
        return AgreedValue.objects.first().pk if "register" in route else self.draft.pk

    def ask(self, method, url):
        if not url.startswith("/api/"):
            response = getattr(self.client, method)(url)
        else:
            headers = {"Authorization": f"Bearer {self.token}", "Idempotency-Key": f"{method}{url}"}
            body = BODY_FOR.get(url.rpartition("/")[2], {})
            details = {"data": body, "content_type": "application/json"} if method != "get" else {}
            response = getattr(self.client, method)(url, headers=headers, **details)
        # What the reader typed may be shown back to them.
        text = _contents(response.getvalue())
        for secret in SECRETS:
            if secret in text and secret not in url:
                self.found.setdefault(secret, []).append(url)
        if "logout" in url:
            self.sign_in()
        return response


def _filler(values, record):
    return lambda match: str(values.get(match[1], record))


def _contents(body):
    if not zipfile.is_zipfile(io.BytesIO(body)):
        return body.decode(errors="replace").replace("\r\n ", "")
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        return " ".join(name + _contents(archive.read(name)) for name in archive.namelist())


def refusals(kind, url, reader, readers):
    """The statuses that may turn this reader away, or none if they are let in."""
    if kind == "anyone":
        return ()
    if kind == "demo":
        return (302, 404) if reader == "nobody" else (404,)
    if url.startswith("/api/") and reader in {"nobody", *STAFF}:
        return (401,)
    if reader == "nobody" or (kind in ("staff", "manager") and reader not in STAFF):
        return (302, 403)
    if kind == "manager" and reader != "manager":
        return (403,)
    return () if reader in readers else (404,)


@pytest.mark.parametrize("reader", MAY_READ)
def test_each_reader_finds_all_that_is_theirs_and_nothing_else(desk, reader):
    walk, wrong = Walk(desk, reader), []
    events = AuditEvent.objects.count()
    for kind, route in ((kind, route) for kind, routes in ROUTES.items() for route in routes):
        for url, readers in walk.urls(route):
            refused = refusals(kind, url, reader, readers)
            is_list = kind == "signed in" and "<" not in route and not refused
            asked = [("get", url + query) for query in (QUERIES if is_list else [""])]
            if refused:
                asked += [("post", url)] + [("patch", url)] * url.startswith("/api/")
            for method, address in asked:
                response = walk.ask(method, address)
                status = response.status_code
                is_stock_refusal = status == 403 and address.startswith("/admin/")
                if refused and status not in (*refused, 405) and not is_stock_refusal:
                    wrong.append((method, address, status))
                if refused == (302, 403) and status == 302 and "login" not in response.url:
                    wrong.append((method, address, response.url))
    assert wrong == []
    assert AuditEvent.objects.count() == events
    leaked = {
        secret: urls[:3] for secret, urls in walk.found.items() if secret not in MAY_READ[reader]
    }
    assert (leaked, set(walk.found)) == ({}, MAY_READ[reader])
    assert all(url.startswith("/admin/") for url in walk.found.get(leaks.NOTE, []))


@pytest.mark.parametrize("reader", ["planner", "manager"])
def test_the_admins_own_forms_write_only_what_a_manager_keeps(desk, reader):
    walk, opened = Walk(desk, reader), set()
    for model, (page, end) in product(MODELS, WRITING_PAGES.items()):
        url, _ = next(walk.urls(f"admin/{model}/{end}"))
        if walk.ask("post", url).status_code != 403:
            opened.add((model, page))
    allowed = {(model, page) for model, pages in MODELS.items() for page in pages}
    retry = ("proposals/message", "change")
    assert opened == {retry, *(allowed if reader == "manager" else ())}


def test_the_bulk_actions_are_the_listed_ones(desk, rf):
    def offered(user):
        request = rf.get("/admin/")
        request.user = user
        return {
            f"{model._meta.model_name}: {name}"
            for model, model_admin in admin.site._registry.items()
            for name in model_admin.get_actions(request)
        }

    assert offered(desk.planner) == {"case: assign", "message: retry"}
    assert offered(desk.manager) - offered(desk.planner) == {"user: invite_again", "user: unlock"}


def test_deactivation_ends_a_session_a_token_and_a_feed_at_once(desk):
    walk = Walk(desk, "operator")
    urls = [walk.case.get_absolute_url(), "/api/v1/cases", f"/calendar/{walk.feed}.ics"]
    assert [walk.ask("get", url).status_code for url in urls] == [200, 200, 200]
    User.objects.filter(pk=desk.operator.pk).update(is_active=False)
    assert [walk.ask("get", url).status_code for url in urls] == [302, 401, 404]
