"""Each of Network Rail's steps, through its own form."""

from dataclasses import replace
from datetime import timedelta

from proposals import services
from proposals.actions import ACTIONS
from proposals.admin.forms import DRAFTED, FORMS
from proposals.drafts import read_draft
from proposals.models import Stance
from proposals.services import CounterValue
from tests.proposals.admin.driver import errors, typed_time, words
from tests.proposals.desk import LOAD, fresh, london


def consulted(case):
    return {c.organisation.name for c in case.proposal.consultation.consultees.all()}


def test_every_action_has_a_form_or_is_drafted():
    assert sorted([*FORMS, *DRAFTED]) == sorted(ACTIONS)


def test_option_1_runs_from_qa_to_the_response(desk, planner):
    case = desk.tovr("1")
    assert "Runs 1 train from" in words(planner.get(planner.url(case, "pass_qa")))

    case = planner.pass_qa(case)
    assert planner.message == (
        f"{case.proposal} passed quality assurance. "
        "Next: Consultation (The operators consulted), by 17:00 on Wed 30 Dec 2026."
    )
    assert consulted(case) == {"Consultee Trains", "Rival Trains"}
    assert "close_consultation" not in planner.offered(case)
    for member in (desk.consultee, desk.rival):
        planner.log_response(case, member.organisation, desk.now)
    case = planner.decide(planner.do(case, "close_consultation"))
    assert "3 taken forward" in planner.message

    rows = planner.get(f"/admin/proposals/case/{case.pk}/tlk.txt").text
    assert [line[:4] for line in rows.splitlines() if line.startswith("TLK")] == ["TLK\t"] * 3
    assert rows.splitlines()[-1] in planner.get(planner.url(case, "enter")).text.replace(
        "&#x27;", "'"
    )
    assert "Confirm" in errors(planner.attempt(case, "enter"))["confirmed"]
    case = planner.answer(planner.enter(case))
    assert planner.message == "TOVR accepted. This case is closed: Accepted."
    assert not case.srt_uses.exclude(missing_from=None).exists()


def test_the_planner_changes_who_is_consulted(desk, planner):
    chosen = [desk.outsider.organisation_id]
    assert consulted(planner.pass_qa(desk.tovr("1"), organisations=chosen)) == {"Outsider Trains"}


def test_consulting_nobody_needs_a_reason(desk, planner):
    case = desk.tovr("1")
    assert set(errors(planner.attempt(case, "pass_qa", organisations=[]))) == {"why_nobody"}
    assert planner.pass_qa(case, organisations=[], why_nobody="A siding.").task == "decide"


def test_a_failed_check_needs_a_reason_to_pass_and_starts_the_reason_to_fail(desk, planner):
    case = desk.draft()
    content = read_draft(case, desk.operator).proposal
    odd = (replace(content.values[0], seconds=100), *content.values[1:])
    services.save_proposal(case, desk.act(desk.operator), replace(content, values=odd))
    case = desk.step(case)

    assert set(errors(planner.attempt(case, "pass_qa"))) == {"reason"}
    assert odd[0].subject in planner.form(case, "fail_qa").values["reason"][0]
    assert planner.do(case, "fail_qa").task == "resubmit"
    assert "Next: Resubmit the TOVR (Operator Trains)" in planner.message


def test_option_2_shows_the_calculation_before_consulting_on_it(desk, planner):
    case = planner.do(
        desk.tovr("2"), "choose", network_rail_calculates="yes", received_at=typed_time(desk.now)
    )
    to_values = planner.client.get(planner.url(case, "edit_proposal"))
    assert to_values.url == f"/cases/{case}/draft/values/"
    early = planner.attempt(case, "submit_calculation")
    assert "The draft is not ready" in words(early)
    assert set(errors(early)) == {"__all__"}

    desk.player.draft_values(case, desk.act(desk.planner))
    assert LOAD in words(planner.get(planner.url(case, "submit_calculation")))
    assert "Operator Trains" in consulted(planner.do(case, "submit_calculation"))


def test_option_3a_records_trts_answers_and_updates_the_schedule(desk, planner):
    case = desk.tovr("3a")
    gaps = [f"trt_{use.pk}" for use in case.srt_uses.exclude(missing_from=None)]
    partly = planner.attempt(case, "record_trts", look_right="yes", **{gaps[1]: "2:20"})
    assert set(errors(partly)) == {gaps[0], gaps[2]}

    case = planner.record_trts(case, "2:20")
    assert {use.trt_seconds for use in case.srt_uses.exclude(missing_from=None)} == {140}
    rejecting = planner.attempt(case, "answer_tovr", answer="reject", reasons="No path.")
    assert set(errors(rejecting)) == {"srt_work_goes_on"}
    case = desk.advance(planner.answer(case), "update_schedule")
    assert planner.do(case, "update_schedule", changed="no").status == "closed"


def test_each_value_is_decided_beside_its_counter_proposals(desk, planner):
    case = desk.tovr("1", at="consult")
    counter = CounterValue(2, 900, "Ours take longer.")
    services.respond(case.proposal, desk.act(desk.rival), stance=Stance.COUNTER, counters=[counter])
    asking = {"stance": Stance.INVESTIGATE, "reasons": "Time it together."}
    services.respond(case.proposal, desk.act(desk.consultee), **asking)
    case = desk.pass_deadline(case)
    assert "15 min Ours take longer. Take forward" in words(
        planner.get(planner.url(case, "decide"))
    )

    verdicts = {"outcome_2": "amend", "seconds_2": "15", "outcome_3": "reject"}
    unreasoned = errors(planner.attempt(case, "decide", seconds_1="20", **verdicts))
    assert set(unreasoned) == {
        *("seconds_1", "reason_2", "reason_3"),
        *("reasons", "criteria", "investigation_answer"),
    }
    assert unreasoned["reason_3"] == "Give a reason."
    case = planner.decide(
        case, reason_2="As countered.", reason_3="No data.", investigation_answer="No.", **verdicts
    )
    rulings = [(r.outcome, r.seconds) for r in case.proposal.decision.rulings.all()]
    assert rulings[1:] == [("amend", 900), ("reject", None)]
    assert planner.enter(case).task == "resubmit"


def test_a_change_runs_from_notice_through_a_late_forfeited_appeal(desk, planner):
    case = desk.change()
    assert set(errors(planner.attempt(case, "give_notice", supported="no"))) == {"comments"}
    case = planner.do(case, "give_notice", supported="yes")
    case = planner.do(case, "shorten_periods", days_consult="2", reason="A safety risk.")
    assert case.step.due_at == london(2026, 12, 23, 17)
    case = desk.pass_deadline(planner.enter(planner.decide(desk.pass_deadline(case))))
    assert case.status == "closed"

    appeal = {"organisation": desk.consultee.organisation_id, "grounds": "Too long."}
    case = planner.do(case, "record_appeal", received_at=typed_time(desk.now), **appeal)
    assert "Late Forfeited by silence Awaiting its outcome" in words(planner.page(case))
    assert planner.do(case, "record_appeal_result", result="upheld").task == "decide"


def test_network_rails_own_change_starts_with_its_notice(desk, planner):
    case = desk.draft_change(by=desk.planner)
    assert "received_at" not in planner.form(case, "submit_change").values
    case = planner.do(case, "submit_change")
    assert (case.task, "Consultee Trains" in consulted(case)) == ("consult", True)
    assert planner.do(case, "withdraw").outcome == "Withdrawn"


def test_a_planners_draft_can_be_discarded(desk, planner):
    assert planner.do(desk.draft_change(by=desk.planner), "discard").status == "discarded"
    assert planner.message == "Draft discarded."


def test_the_option_moves_and_the_consultation_extends(desk, planner):
    case = planner.do(desk.tovr("1"), "move_option", reason="It runs soon.")
    assert (case.procedure, case.step.due_at) == ("3b", london(2026, 12, 23, 17))
    case = planner.pass_qa(case)
    too_long = planner.attempt(case, "extend_consultation", working_days="999", reason="Leave.")
    assert set(errors(too_long)) == {"working_days"}
    planner.do(case, "extend_consultation", working_days="2", reason="Leave.")
    assert planner.message.endswith("by 17:00 on Wed 30 Dec 2026.")


def test_a_gap_found_later_pauses_the_response_period(desk, planner):
    case = desk.tovr("no_gaps")
    assert "pause_for_gap" not in planner.offered(case)
    use = case.srt_uses.first()
    case.srt_uses.filter(pk=use.pk).update(missing_from=desk.today)
    assert planner.do(case, "pause_for_gap").tovr.state == "paused"


def test_a_case_whose_dates_have_passed_can_be_closed(desk, planner):
    case = desk.tovr("2")
    assert "close_lapsed" not in planner.offered(case)
    desk.move_to(desk.now + timedelta(days=400))
    assert planner.do(case, "close_lapsed").outcome == "Its dates passed"


def test_casework_moves_no_step(desk, planner):
    case = desk.tovr("1")
    desk.mail()
    planner.do(case, "assign", assignee=desk.other_planner.pk)
    planner.do(case, "set_forum_number", number="TPR/42")
    planner.do(case, "send_again")
    planner.do(case, "comment", text="Which <b>wagons</b>?")
    planner.do(case, "note", text="Ring them.")

    assert desk.told() == ["operator", "other_planner", "other_planner"]
    assert fresh(case).step == case.step
    page = planner.page(case)
    assert "Which &lt;b&gt;wagons" in page.text
    assert all(
        text in words(page) for text in ("Assigned to Other planner", "TPR/42", "Ring them.")
    )
