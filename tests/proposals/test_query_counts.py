"""What the pages' own tests leave out: growth with consultees, and the sweep."""

from datetime import timedelta

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from participants.models import Organisation, Role
from proposals import services
from proposals.models import Stance
from proposals.services import Invitation
from proposals.sweep import sweep
from tests.proposals.desk import OTHER_LOAD, ROUTE, fresh


def queries(work, *arguments):
    with CaptureQueriesContext(connection) as captured:
        work(*arguments)
    return len(captured)


def page_queries(user, path):
    client = Client()
    client.force_login(user)

    def visit():
        assert client.get(path).status_code == 200

    return queries(visit)


def test_no_page_or_step_takes_more_queries_for_more_consultees(desk):
    def costs(codes, **details):
        organisations = [Organisation.objects.create(name=code, code=code) for code in codes]
        members = [desk.person(each.code, Role.MEMBER, each) for each in organisations]
        case = desk.tovr("1", **details)
        counts = [
            queries(services.pass_qa, case, desk.act(desk.planner), Invitation(organisations))
        ]
        proposal = fresh(case).proposal
        for member in members:
            services.respond(proposal, desk.act(member), stance=Stance.OBJECT, reasons="Too quick.")
        for task in ("consult", "respond"):
            desk.advance(case, task)
            counts += [
                page_queries(desk.operator, case.get_absolute_url()),
                page_queries(members[0], proposal.get_absolute_url()),
                page_queries(desk.planner, case.admin_url),
            ]
        return counts

    assert costs(["X1"]) == costs([f"Y{number}" for number in range(6)], load=OTHER_LOAD)


def test_the_sweep_takes_no_more_queries_for_more_reminders(desk):
    def add_cases(number):
        for _ in range(number):
            desk.tovr("no_gaps", trains=(desk.train(route=ROUTE[:3][::-1]),))
            desk.change(at="notify")

    def sweep_later():
        desk.move_to(desk.now + timedelta(weeks=4))
        assert sweep(desk.now)["reminders"]

    desk.sweep()
    add_cases(1)
    few = queries(sweep_later)
    add_cases(4)
    assert queries(sweep_later) == few
    assert queries(sweep, desk.now) <= 9


def test_an_import_that_changes_nothing_takes_no_more_queries_for_more_tovrs(desk):
    def recheck(more):
        for _ in range(more):
            desk.tovr()
        desk.sweep()
        desk.reimport()
        return queries(sweep, desk.now)

    assert recheck(1) == recheck(4)
