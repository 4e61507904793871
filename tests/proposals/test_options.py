"""Each option and each branch, by the services."""

from dataclasses import replace
from datetime import timedelta

import pytest

from proposals import services
from proposals.content import Urgency
from proposals.deadlines import working_calendar
from proposals.drafts import read_draft
from proposals.errors import Invalid, Refused
from proposals.forecast import forecast_case, forecast_new
from proposals.models import Answer, Outcome, Stance
from proposals.services import Invitation, Verdict
from proposals.services.gaps import missing
from proposals.trains import coverage
from tests.proposals.desk import fresh, london


def gaps(case):
    return list(coverage(fresh(case).tovr.version.content).gaps)


def use_all_the_time(desk, case):
    """Each step's task and due date, with every step taken at its deadline."""
    seen = []
    while case.step:
        seen.append((case.task, case.step.due_at))
        if case.task == "consult":
            case = desk.pass_deadline(case)
        else:
            desk.move_to(case.step.due_at or desk.now)
            case = desk.step(case)
    return seen


def at_five(month, day):
    return london(2026 if month == 12 else 2027, month, day, 17)


DUE_DATES = {
    "1": {
        "qa": at_five(12, 30),
        "consult": at_five(1, 7),
        "decide": at_five(1, 8),
        "enter": at_five(1, 11),
        "respond": at_five(1, 18),
    },
    "2": {
        "choose": None,
        "calculate": at_five(1, 4),
        "consult": at_five(1, 11),
        "decide": at_five(1, 12),
        "enter": at_five(1, 13),
        "resubmit": None,
        "respond": at_five(1, 20),
    },
    "3a": {
        "validate": at_five(12, 30),
        "respond": at_five(12, 30),
        "choose": None,
        "calculate": at_five(1, 11),
        "consult": at_five(1, 18),
        "decide": at_five(1, 19),
        "enter": at_five(1, 20),
        "update_schedule": None,
    },
    "3b": {
        "qa": at_five(12, 23),
        "consult": at_five(12, 30),
        "decide": at_five(12, 31),
        "enter": at_five(12, 31),
        "respond": at_five(1, 8),
    },
    "no_gaps": {"respond": at_five(12, 30)},
}


@pytest.mark.parametrize("option", DUE_DATES)
def test_the_forecast_is_what_happens_when_each_step_takes_its_full_time(desk, option):
    case = desk.tovr(option)
    calendar, expected = working_calendar(), list(DUE_DATES[option].items())
    for forecast in (
        forecast_new(option, desk.now, calendar),
        forecast_case(case, desk.now, calendar),
    ):
        assert [(stage.task, stage.due_at) for stage in forecast.stages] == expected
    assert use_all_the_time(desk, case) == expected
    assert (fresh(case).outcome, gaps(case)) == ("Accepted", [])


def test_a_forecast_after_the_first_run_names_the_options_in_time(desk):
    forecast = forecast_new("1", desk.now, working_calendar(), london(2027, 1, 11, 6))
    assert (forecast.is_too_late, forecast.in_time) == (True, ("3a", "3b"))


def test_each_hand_over_tells_whoever_acts_next(desk):
    case = desk.tovr()
    assert desk.told() == ["operator", "other_planner", "planner"]
    case = desk.step(case)
    assert desk.told() == ["consultee", "operator", "rival"]
    case = desk.pass_deadline(case)
    assert desk.told() == ["planner"]
    case = desk.step(case)
    assert desk.told() == ["planner"]
    case = desk.step(case)
    assert desk.told() == ["consultee", "operator", "planner", "rival"]
    desk.step(case)
    assert desk.told() == ["operator"]


def test_someone_told_twice_over_gets_one_message_that_leads_with_their_turn(desk):
    case = desk.tovr("2", at="calculate")
    desk.mail()
    desk.step(case)
    (message,) = desk.mail()["operator"]
    assert "Your turn by Wed 30 Dec 2026 – Consultation" in message.subject
    assert case.reference in message.body


def test_values_for_only_some_gaps_must_be_finished_or_left_in_the_draft(desk):
    case, act = desk.draft(), desk.act(desk.operator)
    content = read_draft(case, desk.operator).proposal
    services.save_proposal(case, act, replace(content, values=content.values[:1]))
    with pytest.raises(Invalid, match="values for 1 of the 3"):
        services.submit_tovr(case, act)
    case = services.submit_tovr(case, act, without_values=True)
    assert case.procedure == "2"
    assert read_draft(case, desk.operator).proposal.values == content.values[:1]


def test_an_expedited_tovr_needs_values(desk):
    case = desk.draft(values=False, urgency=Urgency.EXPEDITED)
    with pytest.raises(Invalid, match="change the urgency to standard"):
        desk.step(case)


def test_a4c_with_values_is_option_3b(desk):
    assert desk.step(desk.draft(urgency=Urgency.A4C)).procedure == "3b"


@pytest.mark.parametrize("option", ["1", "3b"])
def test_failed_qa_rejects_the_tovr_and_a_filled_in_copy_starts_new_clocks(desk, option):
    case = desk.tovr(option)
    first, content = case.proposal, read_draft(case, desk.operator)
    case = services.fail_qa(case, desk.act(desk.planner), reason="Too tight.")
    assert (case.tovr.state, case.task, case.tovr.version.answer) == (
        "returned",
        "resubmit",
        "reject",
    )
    assert read_draft(case, desk.operator) == content
    desk.move_to(london(2027, 1, 11, 9))
    case = desk.step(case)
    assert (case.tovr.version.number, case.tovr.version.previous.number) == (2, 1)
    assert (case.task, case.proposal.previous) == ("qa", first)
    assert case.step.due_at == at_five(1, {"1": 18, "3b": 13}[option])


def test_passing_qa_over_a_failed_check_needs_a_reason(desk):
    case, act = desk.draft(), desk.act(desk.operator)
    services.remove_evidence(case, act, read_draft(case, desk.operator).evidence[0].pk)
    case = desk.step(case)
    invitation, act = Invitation([desk.rival.organisation]), desk.act(desk.planner)
    with pytest.raises(Invalid, match="A check has failed"):
        services.pass_qa(case, act, invitation)
    assert services.pass_qa(case, act, invitation, reason="Seen by email.").task == "consult"


def test_after_3a_failed_qa_asks_for_a_new_proposal_and_leaves_the_answer(desk):
    case = desk.tovr("3a", at="choose")
    case = services.choose(case, desk.act(desk.operator), network_rail_calculates=False)
    case = services.fail_qa(desk.step(case), desk.act(desk.planner), reason="Too tight.")
    assert (case.task, case.tovr.state) == ("propose", "accepted")
    assert desk.advance(case, "update_schedule").tovr.version.number == 1


def decide(desk, case, *verdicts):
    act = desk.act(desk.planner)
    return services.decide(case, act, verdicts, reasons="On the evidence.", criteria=["c"])


def reject_one_and_amend_one(desk, case):
    case = decide(
        desk,
        case,
        Verdict(1, Outcome.TAKE_FORWARD),
        Verdict(2, Outcome.AMEND, 600, "Too tight."),
        Verdict(3, Outcome.REJECT, None, "No loaded runs."),
    )
    return desk.step(case)


@pytest.mark.parametrize(
    ("option", "task", "state"),
    [("1", "resubmit", "returned"), ("2", "resubmit", "returned"), ("3a", "propose", "accepted")],
)
def test_a_rejected_srt_is_asked_for_again_and_the_others_go_in(desk, option, task, state):
    case = desk.tovr(option, at="decide")
    keys = missing(case)
    case = reject_one_and_amend_one(desk, case)
    assert (case.task, case.tovr.state, gaps(case)) == (task, state, keys[2:])
    amended = next(leg for leg in coverage(case.tovr.version.content).legs[0] if leg.key == keys[1])
    assert (amended.srt_seconds, amended.status, amended.is_too_fast) == (600, "ok", True)


def test_a_decision_names_every_problem_at_once(desk):
    case = desk.tovr(at="consult")
    services.respond(case.proposal, desk.act(desk.rival), stance=Stance.INVESTIGATE, reasons="Odd.")
    case = desk.pass_deadline(case)
    verdicts = [Verdict(1, Outcome.AMEND, 100, "Why not."), Verdict(2, Outcome.REJECT)]
    with pytest.raises(Invalid) as refusal:
        services.decide(case, desk.act(desk.planner), verdicts, reasons=" ", criteria=[])
    assert [problem.field for problem in refusal.value.problems] == [
        *("verdicts.1", "verdicts.2", "verdicts.3"),
        *("reasons", "criteria", "investigation_answer"),
    ]


@pytest.mark.parametrize("task", ["qa", "consult", "decide"])
def test_withdrawal_before_the_decision_cancels_the_proposal(desk, task):
    case = desk.tovr(at=task)
    desk.mail()
    case = services.withdraw(case, desk.act(desk.operator), reason="Contract lost.")
    assert (case.status, case.tovr.state, case.proposal.state) == (
        "closed",
        "withdrawn",
        "cancelled",
    )
    mail = desk.mail()
    assert ("rival" in mail) == (task != "qa")
    assert not any("Contract" in m.body or "TOVR" in m.body for m in mail.get("rival", []))
    assert len(gaps(case)) == 3


def test_after_the_decision_withdrawal_still_lets_the_srts_in(desk):
    case = services.withdraw(desk.tovr(at="enter"), desk.act(desk.operator))
    assert (case.task, case.tovr.state) == ("enter", "withdrawn")
    assert (desk.step(case).outcome, gaps(case)) == ("Withdrawn", [])


def test_withdrawing_only_the_proposal_offers_the_choice(desk):
    case = services.withdraw_proposal(desk.tovr(at="consult"), desk.act(desk.operator))
    assert (case.task, case.tovr.state, case.proposal.state) == ("choose", "paused", "cancelled")
    assert desk.advance(case, "closed").outcome == "Accepted"


@pytest.mark.parametrize(("goes_on", "task"), [(True, "choose"), (False, None)])
def test_rejecting_a_3a_tovr_says_whether_the_srt_work_goes_on(desk, goes_on, task):
    case, act = desk.tovr("3a", at="respond"), desk.act(desk.planner)
    with pytest.raises(Invalid, match="goes on"):
        services.answer_tovr(case, act, answer=Answer.REJECT, reasons="No path.")
    case = services.answer_tovr(
        case, act, answer=Answer.REJECT, reasons="No path.", srt_work_goes_on=goes_on
    )
    assert case.task == task
    assert (desk.advance(case, "closed").outcome, len(gaps(case))) == (
        "Rejected",
        3 * (not goes_on),
    )


def test_the_3a_response_names_the_missing_srts(desk):
    case = desk.tovr("3a", at="respond")
    desk.mail()
    desk.step(case)
    (message,) = desk.mail()["operator"]
    assert [str(key) in message.body for key in missing(case)] == [True] * 3


def move(desk, case):
    return services.move_option(case, desk.act(desk.planner), reason="The run date moved.")


def test_a_shorter_step_runs_from_the_change_and_a_longer_from_its_first_start(desk):
    case = desk.tovr()
    desk.move_to(london(2026, 12, 22, 11))
    case = move(desk, case)
    assert (case.procedure, case.step.due_at) == ("3b", at_five(12, 24))
    case = move(desk, case)
    assert (case.procedure, case.step.due_at) == ("1", at_five(12, 30))
    desk.move_to(london(2026, 12, 29, 11))
    assert move(desk, case).step.due_at == at_five(12, 30)


def test_the_response_period_keeps_the_days_already_counted(desk):
    case = desk.tovr("3a")
    desk.move_to(london(2026, 12, 23, 11))
    case = move(desk, case)
    assert (case.task, case.tovr.state, case.tovr.days_used) == ("choose", "paused", 2)
    desk.move_to(london(2027, 1, 11, 11))
    case = move(desk, case)
    assert (case.task, case.step.due_at) == ("validate", at_five(1, 14))


def test_the_option_is_fixed_once_consultation_opens(desk):
    with pytest.raises(Refused, match="not possible now"):
        move(desk, desk.tovr(at="consult"))


def test_a_case_can_be_closed_only_once_its_last_running_date_has_passed(desk):
    case = desk.tovr("2")
    with pytest.raises(Refused, match="has not passed"):
        services.close_lapsed(case, desk.act(desk.planner))
    desk.move_to(desk.now + timedelta(weeks=10))
    assert services.close_lapsed(case, desk.act(desk.planner)).tovr.state == "lapsed"
