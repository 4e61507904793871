"""Twenty people reading and writing without a pause, against `serve` and its workers."""

import os
import random
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median
from typing import Any
from urllib.parse import quote, urlsplit
from uuid import uuid4

from django.conf import settings
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from benchmarks.scale.figures import against, duration, p95
from benchmarks.scale.mail_sink import HOST, mail_sink
from benchmarks.scale.pages import signed_in
from benchmarks.scale.sites import Site, catch_up
from benchmarks.scale.stories import Teller
from participants.models import Role, User
from proposals.models import Case, Comment, Consultee, Response, TovrVersion
from proposals.services import Act
from tests.processes import MANAGE, environment, web_session
from tests.serving import Served

MEMBERS, PLANNERS, SECONDS = 16, 4, 60
DRAFTS_EACH = 4


class Failure(Exception):
    pass


@dataclass(frozen=True)
class Write:
    """The site said that it was done, so there must be exactly one such row."""

    kind: str
    rows: QuerySet[Any]


class Person:
    def __init__(self, user: User, address: str) -> None:
        self.user, self.address, self.rng = user, address, random.Random(user.pk)
        self.browser = web_session()
        name = settings.SESSION_COOKIE_NAME
        self.browser.cookies[name] = signed_in(user).cookies[name].value
        self.times: list[float] = []
        self.writes: list[Write] = []
        self.errors: list[str] = []
        self.habits: list[Callable[[], None]] = []

    def work_until(self, end: float) -> None:
        while time.monotonic() < end:
            try:
                self.rng.choice(self.habits)()
            except (Failure, OSError) as error:
                self.errors.append(str(error))

    def request(self, method: str, path: str, expected: int = 200, **fields: str) -> Any:
        began = time.perf_counter()
        response = self.browser.request(
            method, self.address + path, data=fields, allow_redirects=False, timeout=60
        )
        self.times.append(time.perf_counter() - began)
        if response.status_code != expected:
            raise Failure(f"{method} {path} answered {response.status_code}")
        return response

    def submit(self, path: str, to: str = "", **fields: str) -> str:
        """Open a page and send its form. Returns where that leads; a refusal leads nowhere."""
        page = self.request("GET", path).text
        for name in ("csrfmiddlewaretoken", "seen"):
            if found := re.search(f'name="{name}" value="([^"]*)"', page):
                fields[name] = found[1]
        return str(self.request("POST", to or path, 302, **fields).headers["Location"])


class Member(Person):
    def __init__(self, user: User, address: str, teller: Teller) -> None:
        super().__init__(user, address)
        own = Case.objects.filter(operator=user.organisation_id).order_by("-pk")
        self.open = list(own.filter(status=Case.Status.OPEN)[:10])
        self.granted = list(own.filter(tovr__state="accepted", is_urgent=False)[:20])
        act = Act(user, timezone.now())
        self.drafts = [
            teller.player.draft_values(teller.start_anew(act), act) for _ in range(DRAFTS_EACH)
        ]
        asked = Consultee.objects.filter(
            organisation=user.organisation_id, consultation__state="open"
        )
        # Colleagues take turns: one who answered the other's would rightly be told it is stale.
        mine = [row for row in asked.select_related("consultation") if row.pk % 2 == user.pk % 2]
        self.asked = [str(row.consultation.proposal) for row in mine[:10]]
        self.habits = [self.read, self.read, self.submit_tovr]
        self.habits += [self.ask] * bool(self.open) + [self.respond] * bool(self.asked)

    def read(self) -> None:
        case = self.rng.choice(self.open + self.granted)
        for path in ("/", f"/?search={quote(case.title[:4])}", case.get_absolute_url()):
            self.request("GET", path)

    def submit_tovr(self) -> None:
        if self.drafts:
            reference = str(self.drafts.pop())
        else:
            source = self.rng.choice(self.granted).get_absolute_url()
            reference = self.submit(source, f"{source}copy/").split("/")[2]
        self.submit(f"/cases/{reference}/draft/check/")
        self.writes.append(
            Write("TOVRs", TovrVersion.objects.filter(tovr__case__reference=reference))
        )

    def ask(self) -> None:
        case, text = self.rng.choice(self.open), uuid4().hex
        self.submit(case.get_absolute_url(), text=text)
        self.writes.append(Write("messages", Comment.objects.filter(case=case, text=text)))

    def respond(self) -> None:
        reference, text = self.rng.choice(self.asked), uuid4().hex
        self.submit(f"/proposals/{reference}/agree/", reasons=text)
        rows = Response.objects.filter(consultee__consultation__proposal__reference=reference)
        self.writes.append(Write("responses", rows.filter(reasons=text)))


class Planner(Person):
    def __init__(self, user: User, address: str, cases: list[Case]) -> None:
        super().__init__(user, address)
        self.cases, self.habits = cases, [self.read, self.note]

    def read(self) -> None:
        for path in ("/admin/", self.rng.choice(self.cases).admin_url):
            self.request("GET", path)

    def note(self) -> None:
        case, text = self.rng.choice(self.cases), uuid4().hex
        self.submit(f"/admin/proposals/case/{case.pk}/do/note/", text=text)
        self.writes.append(Write("notes", Comment.objects.filter(case=case, text=text)))


def _people(address: str) -> list[Person]:
    """Colleagues and planners all write to the same few cases."""
    teller = Teller(timezone.now(), random.Random(Case.objects.count()))
    users = User.objects.order_by("pk")
    members = [Member(user, address, teller) for user in users.filter(role=Role.MEMBER)[:MEMBERS]]
    cases = [case for member in members for case in member.open]
    planners = users.filter(role=Role.PLANNER)[:PLANNERS]
    return [*members, *(Planner(user, address, cases) for user in planners)]


def _database_url(site: Site) -> str:
    if connection.vendor == "sqlite":
        return f"sqlite:///{site.database}"
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{site.database}").geturl()


def measure(site: Site) -> Iterator[str]:
    catch_up(timezone.now())
    with mail_sink() as sink:
        variables = environment(
            TPR_DATA_DIR=settings.DATA_DIR,
            DATABASE_URL=_database_url(site),
            EMAIL_URL=f"smtp://{HOST}:{sink.port}",
        )
        server = Served(MANAGE, folder=site.folder, env=variables)
        people = _people(server.url)
        try:
            ready = len(server.start().output)
            end = time.monotonic() + SECONDS
            with ThreadPoolExecutor(len(people)) as pool:
                list(pool.map(lambda person: person.work_until(end), people))
            logged = re.findall(r".* (?:ERROR|CRITICAL) .*", server.output[ready:])
        finally:
            server.stop()
    errors = [*logged, *(error for person in people for error in person.errors)]
    times = [seconds for person in people for seconds in person.times]
    writes = [write for person in people for write in person.writes]
    if not writes:
        raise RuntimeError(f"Nobody wrote anything: {errors[:5]}")
    kinds = ", ".join(f"{n} {kind}" for kind, n in Counter(w.kind for w in writes).most_common())
    lost = sum(write.rows.count() != 1 for write in writes)
    yield (
        f"{len(people)} people for {SECONDS} s: errors {against(len(errors), 0)}, "
        f"writes lost or doubled {against(lost, 0)}. {len(times):,} requests wrote {kinds}. "
        f"Median {duration(median(times))}, 95th percentile {duration(p95(times))}."
    )
    yield from errors[:5]
