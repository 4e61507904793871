"""The everyday pages, through the whole of the site's middleware. Each visit is to a new place."""

import random
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import cache, partial
from statistics import median
from urllib.parse import urlencode

from django.db.models import Count, QuerySet
from django.test import Client
from django.utils import timezone

from benchmarks.scale.figures import Figure, Work, duration, p95, peak_megabytes, side_by_side
from benchmarks.scale.people import first_with
from benchmarks.scale.sites import WEEKS_OF_HISTORY, Site
from benchmarks.scale.stock_admin import stock_admin_page
from benchmarks.scale.stories import LONGEST_TRAIN
from participants.models import Role, User
from proposals import work_queue
from proposals.demo.playing import member_of
from proposals.models import Case, Consultee

MOST_RATIO = 2
VISITS = 100
WHOLE_HISTORY = timedelta(weeks=WEEKS_OF_HISTORY)

Visit = tuple[User, str]


def choose_visits(rng: random.Random, count: int = VISITS) -> dict[str, list[Visit]]:
    """Half are about open cases. An operator visits as often as it has cases."""
    planner, member = first_with(Role.PLANNER), cache(member_of)

    def some(cases: QuerySet[Case], number: int) -> list[Case]:
        ids = rng.choices(sorted(cases.values_list("pk", flat=True)), k=number)
        found = Case.objects.select_related("proposal").in_bulk(ids)
        return [found[pk] for pk in ids]

    def open_and_closed(cases: QuerySet[Case]) -> list[Case]:
        halves = (cases.filter(status=each) for each in (Case.Status.OPEN, Case.Status.CLOSED))
        return [case for half in halves for case in some(half, count // 2)]

    def by_operator(path: Callable[[Case], str]) -> list[Visit]:
        return [(member(case.operator_id), path(case)) for case in cases]

    def consulted(case: Case) -> Visit:
        asked = Consultee.objects.filter(consultation__proposal=case.proposal)
        return member(rng.choice(asked).organisation_id), f"/proposals/{case.proposal}/"

    def words(case: Case) -> str:
        """A reference, a train, a place, or something that is nowhere."""
        title = case.title.split()
        return rng.choice([str(case), title[0], title[-1], " ".join(title[:2]), "nowhere"])

    cases = open_and_closed(Case.objects.all())
    lanes = [lane.key for lane in work_queue.lanes(planner, timezone.now())]
    return {
        "Home": by_operator(lambda case: "/"),
        "Home, consultations": by_operator(lambda case: "/?list=consultations"),
        "Search, operator": by_operator(lambda case: f"/?{urlencode({'search': words(case)})}"),
        "Case, operator": by_operator(Case.get_absolute_url),
        "Consultation": [
            consulted(case)
            for case in open_and_closed(Case.objects.exclude(proposal__consultation=None))
        ],
        "Work queue": [(planner, f"/admin/?lane={rng.choice(lanes)}") for _ in cases],
        "Search, planner": [
            (planner, f"/admin/proposals/case/?{urlencode({'q': words(case)})}") for case in cases
        ],
        "Case, planner": [(planner, case.admin_url) for case in cases],
    }


def signed_in(user: User) -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(user)
    client.handler.load_middleware()
    return client


def as_works(visits: Sequence[Visit], client_for: Callable[[User], Client]) -> list[Work]:
    def visit(client: Client, path: str) -> None:
        if (status := client.get(path, follow=True).status_code) != 200:
            raise RuntimeError(f"{path} answered {status}.")

    return [partial(visit, client_for(user), path) for user, path in visits]


def _without_target() -> dict[str, list[Visit]]:
    """The longest case, and the pages that read the most rows."""
    cases = Case.objects.filter(status=Case.Status.OPEN).annotate(legs=Count("srt_uses"))
    case = cases.filter(legs=LONGEST_TRAIN - 1).earliest("pk")
    operator, manager = member_of(case.operator_id), first_with(Role.MANAGER)
    report, first = "/admin/proposals/case/report/", timezone.localdate() - WHOLE_HISTORY
    return {
        f"Case of {LONGEST_TRAIN} points, operator": [(operator, case.get_absolute_url())] * 20,
        "Undelivered email": [(manager, "/admin/proposals/message/?status=problems")] * 20,
        "Register": [(operator, "/register/")] * 20,
        "Report, 90 days": [(manager, report)] * 5,
        "Report, five years": [(manager, f"{report}?first={first}")] * 2,
    }


def measure(site: Site) -> Iterator[Figure]:
    baseline, client_for = stock_admin_page(), cache(signed_in)
    everyday = choose_visits(random.Random(1))
    for name, visits in (everyday | _without_target()).items():
        works = as_works(visits, client_for)
        side_by_side(works[:1], baseline)  # A running server has read its templates.
        ours, stock = side_by_side(works, baseline)
        memory = peak_megabytes(works[ours.index(p95(ours))])
        detail = f"Medians {duration(median(ours))} and {duration(median(stock))}."
        most = MOST_RATIO if name in everyday else None
        yield Figure(name, p95(ours), p95(stock), most, memory, detail)
