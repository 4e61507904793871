"""The real freight train H03936, moved to future dates, through each option.

The operators use the site's forms and Network Rail the admin's. Each step takes all its time.
"""

import io
from datetime import timedelta

import pytest

from catalogue.imports import import_timetable
from proposals.trains import coverage
from tests.catalogue import fixtures
from tests.proposals.admin.driver import Admin
from tests.proposals.desk import fresh, london
from tests.proposals.drafting.driver import Driver

ALL_PLANNERS = ["other_planner", "planner"]


class Journey:
    def __init__(self, desk, shared_data):
        self.desk, self.planner = desk, Admin(desk.planner)
        self.cif = (shared_data / fixtures.H03936).read_bytes()
        fixtures.load_real_route(shared_data)
        # As the only traffic, this freight train makes every freight operator affected.
        import_timetable([io.BytesIO(self.cif)])

    @property
    def operator(self):
        return Driver(self.desk.operator)

    def submit(self, *, has_values, **request):
        dates = {"identity": "6M95", "start": "2027-03-01", "end": "2027-03-26"}
        page = self.operator.upload_train(self.cif, load=fixtures.LOAD, train=dates)
        assert "22 SRTs present 10 missing" in page.text
        self.case = page.case
        self.operator.ask(self.case, **request)
        if has_values:
            self.operator.propose(self.case)
        self.operator.submit(self.case)

    def post(self, user, path, **data):
        assert Driver(user).client.post(path, data).status_code == 302

    def choose(self, choice):
        path, seen = f"/cases/{self.case}/choose/", fresh(self.case).version
        self.post(self.desk.operator, path, seen=seen, choice=choice)

    def at(self, task, due, told):
        """Check the hand-over, and wait until the deadline. `due` is a month and a day."""
        self.case = case = fresh(self.case)
        due_at = london(2026 if due[0] == 12 else 2027, *due, 17) if due else None
        assert (case.task, case.step.due_at, self.desk.told()) == (task, due_at, sorted(told))
        self.desk.move_to(due_at or self.desk.now)
        return case

    def consult(self, due, told):
        """`rival` agrees at the last moment, and the sweep closes it."""
        case = self.at("consult", due, told)
        self.post(self.desk.rival, f"/proposals/{case.proposal}/agree/", seen=0)
        self.desk.mail()
        self.desk.sweep(self.desk.now + timedelta(minutes=1))

    def decide_and_enter(self, decision_due, entry_due):
        self.planner.decide(self.at("decide", decision_due, ["planner"]))
        self.planner.enter(self.at("enter", entry_due, ["planner"]))

    def ends(self, *actions):
        case = fresh(self.case)
        assert (case.status, case.outcome, self.desk.told()) == ("closed", "Accepted", ["operator"])
        (legs,) = coverage(case.tovr.version.content).legs
        assert [leg.status for leg in legs] == ["ok"] * 32
        trail = case.events.exclude(changes=[]).exclude(audience="draft")
        assert [(event.action, event.actor and event.actor.name) for event in trail] == [*actions]
        assert [event.at for event in trail] == sorted(event.at for event in trail)


@pytest.fixture
def journey(empty_desk, shared_data):
    return Journey(empty_desk, shared_data)


SUBMITTED, ANSWERED = ("submit_tovr", "Operator"), ("answer_tovr", "Planner")
AGREED = ("close_at_deadline", None), ("decide", "Planner"), ("enter", "Planner")


@pytest.mark.parametrize(
    ("asked", "option", "due"),
    [
        ({"urgency": "standard"}, "1", [(12, 30), (1, 7), (1, 8), (1, 11), (1, 18)]),
        (
            {"urgency": "expedited", "run_date": "2027-03-01"},
            "3b",
            [(12, 23), (12, 30), (12, 31), (12, 31), (1, 8)],
        ),
    ],
)
def test_options_1_and_3b(journey, asked, option, due):
    qa, consultation, decision, entry, response = due
    journey.submit(has_values=True, **asked)
    case = journey.at("qa", qa, ["operator", *ALL_PLANNERS])
    assert (case.procedure, case.tovr.state) == (option, "paused")
    journey.planner.pass_qa(case)
    journey.consult(consultation, ["operator", "rival"])
    journey.decide_and_enter(decision, entry)
    journey.planner.answer(journey.at("respond", response, ["operator", "planner", "rival"]))
    journey.ends(SUBMITTED, ("pass_qa", "Planner"), *AGREED, ANSWERED)


def test_option_2(journey):
    journey.submit(has_values=False, urgency="standard")
    journey.at("choose", None, ["operator"])
    journey.choose("network_rail")
    case = journey.at("calculate", (1, 4), ALL_PLANNERS)
    Driver(journey.desk.planner).propose(case)
    journey.planner.do(case, "submit_calculation")
    journey.consult((1, 11), ["operator", "rival"])
    journey.decide_and_enter((1, 12), (1, 13))
    journey.operator.submit(journey.at("resubmit", None, ["operator", "rival"]))
    journey.planner.answer(journey.at("respond", (1, 20), ["operator", "planner"]))
    calculated = ("choose", "Operator"), ("submit_calculation", "Planner")
    journey.ends(SUBMITTED, *calculated, *AGREED, SUBMITTED, ANSWERED)


def test_option_3a(journey):
    journey.submit(has_values=False, urgency="a4c")
    case = journey.at("validate", (12, 30), ["operator", *ALL_PLANNERS])
    assert (case.procedure, case.tovr.state) == ("3a", "running")
    journey.planner.record_trts(case)
    journey.planner.answer(journey.at("respond", (12, 30), ["planner"]))
    assert journey.at("choose", None, ["operator"]).tovr.state == "accepted"
    journey.choose("operator")
    journey.operator.propose(journey.at("propose", None, ["operator"]))
    journey.operator.submit(case)
    journey.planner.pass_qa(journey.at("qa", (1, 7), ["operator", "planner"]))
    journey.consult((1, 14), ["operator", "rival"])
    journey.decide_and_enter((1, 15), (1, 18))
    case = journey.at("update_schedule", None, ["operator", "planner", "rival"])
    journey.planner.do(case, "update_schedule", changed="no")
    journey.ends(
        *(SUBMITTED, ("record_trts", "Planner"), ANSWERED),
        *(("choose", "Operator"), ("submit_proposal", "Operator"), ("pass_qa", "Planner")),
        *(*AGREED, ("update_schedule", "Planner")),
    )
