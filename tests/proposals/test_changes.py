"""The change procedure, the register and appeals."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from catalogue.queries import srts_for
from proposals import services
from proposals.content import Value
from proposals.errors import Invalid, Refused
from proposals.models import AgreedValue, Appeal, Outcome, Stance
from proposals.services import Verdict
from proposals.value_kinds import ValueKind
from tests.proposals.desk import DWELL, fresh, london

HEADWAY = Value(ValueKind.HEADWAY, None, "OSRFLD", "WENMOR", "Down", 240, 180, 169, working="Sum")
RESTRICTIVE = replace(
    HEADWAY, seconds=150, technical=140, restrictive_aspect=True, restrictive_allowance=30
)


def register():
    entries = AgreedValue.objects.order_by("pk")
    return list(entries.values_list("seconds", "starts_on", "ends_on", "is_set_aside"))


def consult_to_the_end(desk, case):
    """With `rival` silent. Returns the deadlines of the consultation, decision and appeal."""
    deadlines = [case.step.due_at]
    services.respond(case.proposal, desk.act(desk.consultee), stance=Stance.AGREE)
    case = desk.pass_deadline(case)
    silent = case.proposal.consultation.consultees.get(organisation=desk.rival.organisation)
    assert silent.status == "deemed_agreed"
    deadlines.append(case.step.due_at)
    desk.move_to(case.step.due_at)
    desk.mail()
    case = desk.advance(case, "appeal")
    assert {"consultee", "rival"} <= set(desk.mail())
    deadlines.append(case.step.due_at)
    case = desk.pass_deadline(case)
    assert (case.outcome, case.closed_at) == ("Agreed", deadlines[-1])
    return deadlines


def test_an_operators_dwell_change_runs_on_10_10_5_and_5_days(desk):
    case = desk.change()
    assert "acknowledged" in desk.mail()["operator"][0].subject
    assert case.step.due_at == london(2027, 1, 7, 17)
    desk.move_to(case.step.due_at)
    case = desk.step(case)
    assert "deemed to agree" in desk.mail()["rival"][0].body
    expected = [london(2027, 1, 21, 17), london(2027, 1, 28, 17), london(2027, 2, 4, 17)]
    assert consult_to_the_end(desk, case) == expected
    assert register() == [(60, date(2027, 3, 1), None, False)]


def test_network_rails_headway_change_starts_with_its_notice(desk):
    case = desk.change(HEADWAY, by=desk.planner)
    assert desk.told() == ["consultee", "operator", "rival"]
    expected = [london(2027, 1, 7, 17), london(2027, 1, 14, 17), london(2027, 1, 21, 17)]
    assert consult_to_the_end(desk, case) == expected
    assert register() == [(180, date(2027, 3, 1), None, False)]


@pytest.mark.parametrize(
    ("value", "details", "message"),
    [
        (replace(HEADWAY, seconds=150), {}, "below the technical value"),
        (replace(DWELL, technical=70), {}, "below the technical value"),
        (replace(HEADWAY, seconds=200), {}, "half minutes"),
        (replace(HEADWAY, seconds=240), {}, "same as the current"),
        (replace(HEADWAY, place="NOWHERE"), {}, "no location NOWHERE"),
        (RESTRICTIVE, {}, "cannot stand alone"),
        (DWELL, {"tried_first": ""}, "what was tried first"),
        (DWELL, {"impact_assessed": None}, "impact was assessed"),
        (DWELL, {"planned_date": date(2026, 12, 20)}, "in the past"),
    ],
)
def test_a_change_that_breaks_the_rules_cannot_be_submitted(desk, value, details, message):
    with pytest.raises(Invalid, match=message):
        desk.change(value, **details)


def test_cumulative_rounding_lets_a_dwell_fall_short(desk):
    assert desk.change(replace(DWELL, technical=70, cumulative_dwell=True)).task == "notify"


def decide(desk, case, *verdicts):
    return services.decide(case, desk.act(desk.planner), verdicts, reasons="Why.", criteria=["c"])


def test_a_decision_cannot_break_the_rules_either(desk):
    case = desk.change(HEADWAY, RESTRICTIVE, at="decide")
    keep = Verdict(2, Outcome.TAKE_FORWARD)
    with pytest.raises(Invalid, match="cannot stand alone"):
        decide(desk, case, Verdict(1, Outcome.REJECT, None, "No."), keep)
    with pytest.raises(Invalid, match="below the technical value"):
        decide(desk, case, Verdict(1, Outcome.AMEND, 150, "Tighter."), keep)


def test_a_later_change_ends_the_earlier_value_whatever_its_capitals(desk):
    desk.change(at="appeal")
    later = replace(DWELL, applies_to="class  170", seconds=90, technical=80)
    case = desk.change(later, at="appeal", planned_date=date(2027, 6, 1))
    assert case.proposal.values.get().value.current == 60
    assert register() == [
        (60, date(2027, 3, 1), date(2027, 5, 31), False),
        (90, date(2027, 6, 1), None, False),
    ]


def change_an_srt(desk, tovr):
    key = tovr.srt_uses.earliest("pk").key
    start = desk.today + timedelta(7)
    return key, desk.change(Value(key=key, seconds=900), at="appeal", planned_date=start)


def test_a_changed_srt_ends_the_old_row_and_flags_open_tovrs(desk):
    tovr = desk.tovr("no_gaps", by=desk.outsider)
    desk.mail()
    key, case = change_an_srt(desk, tovr)
    old, new = srts_for([key])[key]
    assert (old.end, new.start, new.seconds) == (date(2026, 12, 27), date(2026, 12, 28), 900)
    assert tovr.srt_uses.exclude(changed_by=None).get().changed_by == case.proposal
    assert "changed 1 SRT that this TOVR uses" in desk.mail()["outsider"][0].subject


def appeal(desk, case, user):
    act = desk.act(desk.planner, received_at=desk.now)
    return services.record_appeal(
        case.proposal, act, grounds="Wrong.", organisation=user.organisation
    )


def settle(desk, case, lodged, result):
    act = desk.act(desk.planner)
    return services.record_appeal_result(case, act, appeal_id=lodged.pk, result=result)


def test_late_and_forfeited_appeals_are_flagged_and_the_decision_stands(desk):
    case = desk.change(at="consult")
    services.respond(case.proposal, desk.act(desk.consultee), stance=Stance.OBJECT, reasons="No.")
    case = desk.advance(desk.pass_deadline(case), "appeal")
    forfeited = appeal(desk, case, desk.rival)
    assert desk.pass_deadline(case).task == "appeal_outcome"
    assert settle(desk, case, forfeited, Appeal.Result.DISMISSED).status == "closed"
    late = appeal(desk, case, desk.consultee)
    flags = [(lodged.is_late, lodged.is_forfeited) for lodged in (forfeited, late)]
    assert flags == [(False, True), (True, False)]
    assert (fresh(case).task, len(register())) == ("appeal_outcome", 1)


def reject_on_appeal(desk, case):
    case = settle(desk, case, appeal(desk, case, desk.rival), Appeal.Result.UPHELD)
    assert case.task == "decide"
    with pytest.raises(Refused, match="has been decided"):
        services.withdraw(case, desk.act(desk.operator))
    case = decide(desk, case, Verdict(1, Outcome.REJECT, None, "The panel's finding."))
    assert desk.advance(case, "closed").outcome == "Rejected"


def test_a_value_rejected_on_appeal_is_set_aside_and_the_one_before_carries_on(desk):
    desk.change(at="appeal")
    later = replace(DWELL, seconds=90, technical=80)
    reject_on_appeal(desk, desk.change(later, at="appeal", planned_date=date(2027, 6, 1)))
    assert register() == [(60, date(2027, 3, 1), None, False), (90, date(2027, 6, 1), None, True)]


def test_an_srt_rejected_on_appeal_gets_its_old_value_back(desk):
    key, case = change_an_srt(desk, desk.tovr("no_gaps"))
    reject_on_appeal(desk, case)
    old, restored = srts_for([key])[key]
    assert restored.seconds == old.seconds != 900


def test_an_urgent_change_can_have_shorter_periods(desk):
    case, act = desk.change(at="consult"), desk.act(desk.planner)
    with pytest.raises(Invalid, match="still to finish"):
        services.shorten_periods(case, act, {"appeal": 1}, reason="Safety.")
    desk.mail()
    case = services.shorten_periods(case, act, {"consult": 2, "decide": 1}, reason="Safety.")
    assert case.step.due_at == london(2026, 12, 23, 17)
    assert desk.told() == ["consultee", "operator", "rival"]
    assert desk.pass_deadline(case).step.due_at == london(2026, 12, 24, 17)
