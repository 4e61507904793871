"""Gaps that close or open because of another case, or an import."""

from datetime import timedelta

import pytest

from catalogue.queries import current_edition_id, srts_for
from proposals import services
from proposals.access import events_for
from proposals.content import TovrKind
from proposals.errors import Invalid, Stale
from proposals.models import AgreedValue, Case, TovrVersion
from proposals.services.gaps import missing
from tests.catalogue.fixtures import tlk
from tests.proposals.desk import OTHER_LOAD, ROUTE, fresh, london


def test_two_cases_that_need_one_srt_are_linked_for_planners_only(desk):
    first = desk.tovr()
    services.assign(first, desk.act(desk.manager), assignee=desk.manager)
    desk.mail()
    second = desk.tovr(by=desk.rival)
    assert list(second.linked.all()) == [first]
    mail = desk.mail()
    assert sorted(mail) == ["manager", "other_planner", "planner", "rival"]
    assert second.reference in mail["manager"][0].body
    assert first.reference not in mail["rival"][0].body
    assert not any("Linked" in event.summary for event in events_for(desk.rival, second))


@pytest.mark.parametrize(
    ("option", "task", "then"),
    [
        ("1", "qa", "respond"),
        ("1", "consult", "respond"),
        ("1", "enter", "respond"),
        ("2", "choose", "respond"),
        ("2", "calculate", "respond"),
        ("3a", "validate", "respond"),
        ("3a", "choose", "update_schedule"),
    ],
)
def test_an_srt_agreed_in_one_case_closes_the_others_gap(desk, option, task, then):
    other = desk.tovr(option, at=task, by=desk.rival)
    first = desk.tovr(at="respond")
    other = fresh(other)
    assert (other.task, missing(other)) == (then, [])
    assert other.proposal is None or other.proposal.state == "not_needed"
    assert not any(first.reference in event.summary for event in events_for(desk.rival, other))
    assert desk.advance(other, "closed").outcome == "Accepted"
    assert AgreedValue.objects.count() == 3


def test_the_second_planner_to_enter_one_srt_is_told_why_not(desk):
    first, second = desk.tovr(at="enter"), desk.tovr(at="enter", by=desk.rival)
    desk.step(first)
    with pytest.raises(Stale, match="no longer needed"):
        services.enter(second, desk.act(desk.planner, seen=second.version), confirmed=True)


def test_a_proposal_goes_on_with_the_values_still_needed(desk):
    case = desk.tovr(at="consult")
    desk.tovr(at="closed", by=desk.rival, trains=(desk.train(route=ROUTE[:5]),))
    needed = [row.is_needed for row in fresh(case).proposal.values.all()]
    assert (fresh(case).task, needed) == ("consult", [False, True, True])
    assert missing(desk.advance(case, "closed")) == []


def test_an_import_that_brings_the_last_srt_restarts_the_response_period(desk):
    case = desk.tovr()
    desk.reimport(*(tlk(key, 180) for key in missing(case)))
    assert desk.sweep(london(2026, 12, 23, 10))["gaps_changed"] == 1
    case = fresh(case)
    assert (case.proposal.state, case.tovr.state) == ("not_needed", "running")
    assert case.step.due_at == london(2027, 1, 4, 17)
    assert desk.sweep()["gaps_changed"] == 0


def test_an_import_rechecks_each_tovr_of_a_batch_by_its_own_trains(desk):
    removal = desk.tovr("no_gaps", kind=TovrKind.REMOVE, trains=(desk.train(), desk.train("6Q43")))
    untouched, filled = desk.tovr(load=OTHER_LOAD), desk.tovr()
    desk.reimport(*(tlk(key, 180) for key in missing(filled)))
    assert desk.sweep()["gaps_changed"] == 1
    assert [len(missing(case)) for case in (removal, untouched, filled)] == [0, 3, 0]
    assert not Case.objects.exclude(checked_edition=current_edition_id()).exists()


def test_an_import_that_only_moves_a_gaps_first_day_is_recorded(desk):
    train = desk.train()
    case, start = desk.tovr(trains=(train,)), train.schedule.start
    use = case.srt_uses.exclude(missing_from=None).first()
    desk.reimport(tlk(use.key, 90, start, use.missing_from + timedelta(6)))
    assert desk.sweep()["gaps_changed"] == 0
    assert case.srt_uses.get(pk=use.pk).missing_from == use.missing_from + timedelta(7)


def test_a_tovr_that_cannot_be_read_holds_up_no_other_in_its_batch(desk):
    broken, filled = desk.tovr(load=OTHER_LOAD), desk.tovr()
    TovrVersion.objects.filter(tovr__case=broken).update(stored={"trains": "unreadable"})
    desk.reimport(*(tlk(key, 180) for key in missing(filled)))
    assert desk.sweep()["gaps_changed"] == 1
    assert missing(filled) == []
    assert fresh(broken).checked_edition != current_edition_id()


def test_a_gap_found_later_pauses_the_period_with_its_days_kept(desk):
    case = desk.tovr("no_gaps")
    desk.reimport(without="TLK\tA\tSALTJN\tSALTQY")
    desk.sweep(london(2026, 12, 23, 10))
    with pytest.raises(Invalid, match="An SRT is missing"):
        desk.step(case)
    case = services.pause_for_gap(case, desk.act(desk.planner))
    services.choose(case, desk.act(desk.operator), network_rail_calculates=False)
    assert desk.advance(case, "respond").step.working_days == 3


def test_an_agreed_srt_fills_each_hole_and_overlaps_nothing(desk):
    train = desk.train()
    start = train.schedule.start
    key = missing(services.withdraw(desk.tovr(), desk.act(desk.operator)))[0]
    week, later = start + timedelta(7), start + timedelta(100)
    desk.reimport(tlk(key, 90, week, week + timedelta(6)), tlk(key, 120, later))
    case = desk.tovr(at="respond", trains=(train,))
    assert missing(case) == []
    assert [(srt.start, srt.end, bool(srt.reference)) for srt in srts_for([key])[key]] == [
        (desk.today, week - timedelta(1), True),
        (week, week + timedelta(6), False),
        (week + timedelta(7), later - timedelta(1), True),
        (later, None, False),
    ]
