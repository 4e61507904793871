from datetime import timedelta

import pytest

from proposals import services
from proposals.affected import suggest_consultees
from proposals.drafts import submitted_content
from proposals.errors import Invalid, NotFound, Refused, Stale
from proposals.models import Stance
from proposals.proposal_view import proposal_view
from proposals.services import CounterValue, Invitation
from tests.proposals.desk import ROUTE, fresh, london


@pytest.fixture
def case(desk):
    return desk.tovr(at="consult")


def respond(desk, case, user, stance=Stance.AGREE, act=None, **details):
    return services.respond(case.proposal, desk.act(user, **act or {}), stance=stance, **details)


def statuses(case):
    consultees = fresh(case).proposal.consultation.consultees.all()
    return {consultee.organisation.code: consultee.status for consultee in consultees}


def test_operators_are_suggested_from_the_timetable_and_accepted_tovrs(desk):
    trains = (desk.train(load="170//100", route=ROUTE[2:5]),)
    desk.tovr("no_gaps", by=desk.outsider, trains=trains, at="closed")
    case = desk.tovr()
    values = submitted_content(case.proposal).values
    suggested = suggest_consultees(case, values, desk.today, by_network_rail=False)
    assert {
        organisation.code: why.split(" from")[0] for organisation, why in suggested.items()
    } == {
        "QP": "Runs 1 train",
        "QH": "Freight runs",
        "QX": "Has an accepted TOVR",
    }


def test_consulting_nobody_needs_a_reason_and_goes_straight_to_the_decision(desk):
    case, act = desk.tovr(), desk.act(desk.planner)
    with pytest.raises(Invalid, match="why nobody"):
        services.pass_qa(case, act, Invitation())
    assert services.pass_qa(case, act, Invitation(why_nobody="A private line.")).task == "decide"


def test_each_version_of_a_response_is_kept(desk, case):
    respond(desk, case, desk.rival, act={"seen": 0})
    with pytest.raises(Stale):
        respond(desk, case, desk.rival, act={"seen": 0})
    counters = [CounterValue(2, 600, "Slower.")]
    respond(desk, case, desk.rival, Stance.COUNTER, {"seen": 1}, counters=counters)
    mine = proposal_view(desk.rival, case.proposal.reference).mine
    assert [response.stance for response in mine.responses] == ["agree", "counter"]


def test_responses_are_private_until_the_decision(desk, case):
    respond(desk, case, desk.rival, Stance.OBJECT, reasons="No.")

    def seen_by(user):
        view = proposal_view(user, case.proposal.reference)
        return sorted(consultee.organisation.code for consultee in view.consultees)

    people = desk.operator, desk.consultee, desk.rival, desk.planner
    assert list(map(seen_by, people)) == [[], ["QP"], ["QH"], ["QH", "QP"]]
    desk.advance(case, "enter")
    assert list(map(seen_by, people)) == [["QH", "QP"]] * 4
    with pytest.raises(NotFound):
        seen_by(desk.outsider)
    desk.step(case)
    assert seen_by(desk.outsider) == []


@pytest.mark.parametrize(
    ("stance", "counters", "message"),
    [
        (Stance.OBJECT, [], "why you object"),
        (Stance.COUNTER, [], "at least one line"),
        (Stance.COUNTER, [CounterValue(1, 100, "Why")], "half minutes"),
        (Stance.COUNTER, [CounterValue(1, -30, "Why")], "half minutes"),
        (Stance.COUNTER, [CounterValue(1, 600)], "give a reason"),
        (Stance.COUNTER, [CounterValue(9, 600, "Why")], "not proposed"),
        (Stance.AGREE, [CounterValue(1, 600, "Why")], "clear them"),
    ],
)
def test_an_incomplete_response_is_refused(desk, case, stance, counters, message):
    with pytest.raises(Invalid, match=message):
        respond(desk, case, desk.rival, stance, counters=counters)


def test_the_deadline_closes_it_even_before_the_sweep(desk, case):
    desk.move_to(case.step.due_at)
    respond(desk, case, desk.rival)
    desk.move_to(case.step.due_at + timedelta(seconds=1))
    with pytest.raises(Refused, match="has closed"):
        respond(desk, case, desk.consultee)
    desk.sweep()
    assert statuses(case) == {"QH": "answered", "QP": "no_response"}


def test_a_late_response_learns_nothing_of_how_the_tovr_stands(desk, case):
    desk.advance(case, "respond")
    with pytest.raises(Refused) as refusal:
        respond(desk, case, desk.rival)
    assert str(refusal.value) == "The consultation has closed, so the response was not recorded."


def test_an_email_that_arrived_in_time_can_be_logged_after_the_close(desk, case):
    due_at = case.step.due_at
    closed = desk.pass_deadline(case)
    details = {"organisation": desk.rival.organisation, "reasons": "No."}
    with pytest.raises(Invalid, match="after the consultation closed"):
        respond(desk, case, desk.planner, Stance.OBJECT, {"received_at": desk.now}, **details)
    respond(desk, case, desk.planner, Stance.OBJECT, {"received_at": due_at}, **details)
    assert statuses(case)["QH"] == "answered"
    assert fresh(case).version > closed.version


def test_it_closes_early_only_once_everyone_has_answered(desk, case):
    respond(desk, case, desk.rival)
    with pytest.raises(Refused, match="Not everyone"):
        services.close_consultation(case, desk.act(desk.planner))
    desk.mail()
    respond(desk, case, desk.consultee)
    assert desk.told() == ["planner"]
    assert services.close_consultation(case, desk.act(desk.planner)).task == "decide"


def test_an_extension_is_told_to_everyone_once(desk, case):
    respond(desk, case, desk.rival)
    desk.mail()
    act = desk.act(desk.planner)
    case = services.extend_consultation(case, act, working_days=2, reason="The holidays.")
    assert case.step.due_at == london(2027, 1, 4, 17)
    assert desk.told() == ["consultee", "operator", "rival"]


def test_sending_the_notice_again_restarts_nothing(desk, case):
    respond(desk, case, desk.rival)
    desk.mail()
    desk.move_to(london(2026, 12, 23, 12))
    assert services.send_again(case, desk.act(desk.planner)).step.due_at == case.step.due_at
    assert desk.told() == ["consultee"]
