"""Two connections at once. Each race is run with either side ahead, where the sides differ."""

import threading
from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import Error, transaction
from django.test import Client

from catalogue.models import AgreedSrt
from proposals import locks, services
from proposals.actions import CONSULTATION_CLOSED
from proposals.errors import Stale
from proposals.models import Case, Decision, Message, Outcome, Response, Stance, TovrVersion
from proposals.services import Act, Verdict
from proposals.sweep import sweep
from tests.processes import wait_for
from tests.proposals.desk import fresh, london
from tests.services.conftest import on_both_databases
from tests.services.faults import in_background, race


def deciding(desk, case, planner, outcome=Outcome.TAKE_FORWARD):
    verdicts = [Verdict(row.number, outcome, reason="Why") for row in case.proposal.values.all()]
    act = desk.act(planner, seen=case.version)
    return lambda: services.decide(case, act, verdicts, reasons="Evidence", criteria=["a"])


def withdrawing(desk, case):
    return lambda: services.withdraw(case, desk.act(desk.operator, seen=case.version))


def responding_at_the_cut_off(desk, case):
    act = Act(desk.consultee, case.step.due_at)
    return lambda: services.respond(case.proposal, act, stance=Stance.AGREE)


def closing(case):
    return lambda: sweep(case.step.due_at + timedelta(seconds=1))


def consultee_status(desk, case):
    consultees = case.proposal.consultation.consultees
    return consultees.get(organisation=desk.consultee.organisation).status


@on_both_databases
def test_of_two_planners_deciding_the_second_is_told_of_the_first_decision(desk):
    case = desk.tovr(at="decide")
    refusal = race(
        deciding(desk, case, desk.planner), deciding(desk, case, desk.other_planner, Outcome.REJECT)
    )
    assert isinstance(refusal, Stale)
    assert f"{case.proposal} decided: 3 taken forward" in str(refusal)
    assert Decision.objects.get().decided_by == desk.planner


@on_both_databases
def test_a_response_just_ahead_of_the_close_counts(desk):
    case = desk.tovr(at="consult")
    assert race(responding_at_the_cut_off(desk, case), closing(case))["closed"] == 1
    assert (consultee_status(desk, case), fresh(case).task) == ("answered", "decide")
    assert not case.events.filter(summary__contains=desk.consultee.organisation.name).exclude(
        action="respond"
    )


@on_both_databases
def test_a_response_just_behind_the_close_is_told_that_it_was_not_recorded(desk):
    case = desk.tovr(at="consult")
    assert str(race(closing(case), responding_at_the_cut_off(desk, case))) == CONSULTATION_CLOSED
    assert (consultee_status(desk, case), Response.objects.count()) == ("no_response", 0)


@on_both_databases
def test_an_extension_just_ahead_of_the_close_keeps_the_consultation_open(desk):
    case = desk.tovr(at="consult")
    act = Act(desk.planner, case.step.due_at)
    swept = race(
        lambda: services.extend_consultation(case, act, working_days=2, reason="Asked for"),
        closing(case),
    )
    assert (swept["closed"], fresh(case).task) == (0, "consult")


@on_both_databases
def test_a_decision_just_behind_a_withdrawal_is_refused(desk):
    case = desk.tovr(at="decide")
    refusal = race(withdrawing(desk, case), deciding(desk, case, desk.planner))
    assert "TOVR withdrawn" in str(refusal)
    assert (fresh(case).outcome, Decision.objects.count()) == ("Withdrawn", 0)


@on_both_databases
def test_a_withdrawal_just_behind_a_decision_is_refused(desk):
    case = desk.tovr(at="decide")
    refusal = race(deciding(desk, case, desk.planner), withdrawing(desk, case))
    assert f"{case.proposal} decided" in str(refusal)
    assert (fresh(case).task, fresh(case).tovr.is_wanted) == ("enter", True)


@on_both_databases
def test_of_two_cases_entering_one_srt_the_second_no_longer_needs_to(desk):
    first, second = desk.tovr(at="enter"), desk.tovr(at="enter", by=desk.rival)

    def entering(case, planner):
        act = desk.act(planner, seen=fresh(case).version)
        return lambda: services.enter(case, act, confirmed=True)

    refusal = race(entering(first, desk.planner), entering(second, desk.other_planner))
    assert f"{second.proposal} is no longer needed" in str(refusal)
    assert [row.reference for row in AgreedSrt.objects.all()] == [str(first.proposal)] * 3
    assert (fresh(first).task, fresh(second).task) == ("respond", "respond")


@on_both_databases
def test_two_cases_submitted_together_for_one_srt_are_linked(desk):
    first, second = desk.draft(), desk.draft(by=desk.rival)
    race(lambda: desk.step(first), lambda: desk.step(second))
    assert list(first.linked.all()) == [second]


@on_both_databases
def test_a_holiday_added_during_a_submission_moves_its_deadline(desk):
    case, act = desk.draft(), desk.act(desk.manager)
    day = desk.today + timedelta(days=1)
    race(lambda: desk.step(case), lambda: services.add_holiday(act, day=day, name="Extra"))
    assert fresh(case).step.due_at == london(2026, 12, 31, 17)


@on_both_databases
def test_cases_started_and_submitted_together_each_get_their_own_references(desk):
    people = [desk.operator, desk.rival, desk.consultee, desk.outsider]
    together = threading.Barrier(len(people), timeout=90)

    def submit(person):
        together.wait()
        case = desk.draft_change(by=person)
        together.wait()
        return desk.step(case)

    futures = [in_background(lambda person=person: submit(person)) for person in people]
    cases = [future.result(90) for future in futures]
    cases.append(race(lambda: cases.append(desk.change()), lambda: desk.change(by=desk.rival)))
    assert len({case.reference for case in cases}) == 6
    assert len({case.proposal.reference for case in cases}) == 6


@on_both_databases
def test_a_double_click_starts_one_draft(desk):
    act, token = desk.act(desk.operator), uuid4()

    def start():
        return services.start_tovr(act, token=token)

    assert race(start, start).reference == Case.objects.get().reference


@on_both_databases
def test_a_double_click_submits_once_and_says_so(desk):
    case = desk.draft()

    def click():
        browser = Client()
        browser.force_login(desk.operator, backend="participants.access.Backend")
        form = {"seen": case.version}
        return lambda: browser.post(f"/cases/{case}/draft/check/", form, follow=True)

    page = race(click(), click())
    assert f"{case} has already been submitted" in page.text
    assert TovrVersion.objects.count() == Message.objects.filter(user=desk.operator).count() == 1


@on_both_databases
@pytest.mark.parametrize(("at", "work"), [("consult", "closed"), ("qa", "marked_overdue")])
def test_overlapping_sweeps_do_each_thing_once(desk, caplog, at, work):
    sweeping, first = closing(desk.tovr(at=at)), {}
    second = race(lambda: first.update(sweeping()), sweeping)
    assert (first[work], set(second.values())) == (1, {0})
    assert "could not deal with" not in caplog.text


def test_a_frozen_process_does_not_keep_everyone_waiting(desk, monkeypatch):
    case, thawed, has_lock = desk.draft(), threading.Event(), threading.Event()

    def freeze():
        with transaction.atomic():
            locks.lock_cases(all_of_them=True)
            has_lock.set()
            thawed.wait()

    with monkeypatch.context() as patch:
        patch.setattr(locks, "LONGEST_SILENCE", "1s")
        frozen = in_background(freeze)
        wait_for(has_lock.is_set)
    try:
        assert in_background(lambda: desk.step(case)).result(90).task == "qa"
    finally:
        thawed.set()
    with pytest.raises(Error):
        frozen.result(90)
