"""Reminders, escalation and holidays."""

import logging
from datetime import UTC, date, time, timedelta

import pytest

from participants.models import User
from proposals import services
from proposals.errors import Forbidden, Invalid
from proposals.logs import CaseFilter
from proposals.models import Case, Consultation, Stance
from tests.proposals.desk import OTHER_LOAD, fresh, london


def hourly(desk, until):
    """Sweep each hour. Returns who had what, and when."""
    desk.mail()
    seen, moment = [], desk.now.astimezone(UTC)
    while (moment := moment + timedelta(hours=1)) <= until:
        if any(desk.sweep(moment).values()):
            for name, messages in sorted(desk.mail().items()):
                seen += [(moment, name, m.subject.split(": ")[1].split(" – ")[0]) for m in messages]
    return seen


def assigned(desk, case):
    return services.assign(case, desk.act(desk.planner), assignee=desk.planner)


def test_reminders_go_the_day_before_on_the_day_and_then_daily_with_managers(desk):
    assigned(desk, desk.tovr())
    assert hourly(desk, london(2027, 1, 4, 12)) == [
        (london(2026, 12, 29, 9), "planner", "Due Wed 30 Dec 2026"),
        (london(2026, 12, 30, 9), "planner", "Due today"),
        (london(2026, 12, 31, 9), "manager", "Overdue"),
        (london(2026, 12, 31, 9), "planner", "Overdue"),
        (london(2027, 1, 4, 9), "manager", "Overdue"),
        (london(2027, 1, 4, 9), "planner", "Overdue"),
    ]


@pytest.mark.parametrize(
    ("start", "reminders"),
    [
        (london(2027, 3, 24, 12), [london(2027, 3, 25, 9), london(2027, 3, 30, 9)]),
        (london(2027, 10, 28, 12), [london(2027, 10, 29, 9), london(2027, 11, 1, 9)]),
    ],
)
def test_reminders_keep_to_nine_when_the_clocks_change(desk, start, reminders):
    desk.period.ends_on = date(2028, 12, 31)
    desk.period.save()
    desk.move_to(start)
    assigned(desk, desk.tovr("3b"))
    assert [moment for moment, *_ in hourly(desk, reminders[-1])] == reminders


def test_a_step_with_no_deadline_is_chased_every_two_working_days(desk):
    desk.tovr("2")
    assert hourly(desk, london(2026, 12, 30, 12)) == [
        (london(2026, 12, 23, 9), "operator", "Still waiting"),
        (london(2026, 12, 29, 9), "operator", "Still waiting"),
    ]


def test_someone_who_has_answered_gets_no_reminder_even_one_already_queued(desk):
    case = desk.tovr(at="consult")
    desk.mail()
    desk.sweep(london(2026, 12, 29, 9))
    services.respond(case.proposal, desk.act(desk.rival), stance=Stance.AGREE)
    assert desk.told() == ["consultee"]
    desk.sweep(london(2026, 12, 30, 9))
    assert desk.told() == ["consultee"]


def test_after_an_outage_only_the_latest_reminder_goes(desk):
    case = assigned(desk, desk.tovr())
    desk.mail()
    desk.sweep(london(2027, 1, 5, 14))
    desk.sweep()
    assert desk.told() == ["manager", "planner"]
    assert case.events.get(action="mark_overdue").at == case.step.due_at
    assert fresh(case).task == "qa"


def test_a_late_sweep_dates_the_close_by_the_deadline(desk):
    case = desk.tovr(at="consult")
    desk.sweep(london(2027, 1, 6, 11))
    assert case.events.filter(action="close_at_deadline").first().at == london(2026, 12, 30, 17)
    assert fresh(case).step.due_at == london(2026, 12, 31, 17)


def test_a_manager_who_holds_the_case_gets_one_message(desk):
    services.assign(desk.tovr(), desk.act(desk.manager), assignee=desk.manager)
    desk.mail()
    desk.sweep(london(2026, 12, 31, 9))
    assert desk.told() == ["manager"]


def test_a_deactivated_planners_reminders_go_to_the_others(desk):
    assigned(desk, desk.tovr())
    desk.mail()
    User.objects.filter(pk=desk.planner.pk).update(is_active=False)
    desk.sweep(london(2026, 12, 29, 9))
    assert desk.told() == ["other_planner"]


def test_a_digest_replaces_separate_reminders(desk):
    User.objects.filter(pk=desk.planner.pk).update(wants_digest=True)
    cases = desk.tovr(), desk.tovr(load=OTHER_LOAD)
    desk.mail()
    desk.sweep(london(2026, 12, 29, 9))
    mail = desk.mail()
    (digest,) = mail["planner"]
    assert [case.reference in digest.body for case in cases] == [True, True]
    assert len(mail["other_planner"]) == 2


def test_one_bad_case_holds_up_no_other_and_is_named_in_the_log(desk, caplog):
    broken, sound = desk.tovr(at="consult"), desk.tovr(at="consult", load=OTHER_LOAD)
    Consultation.objects.filter(proposal=broken.proposal).update(state="cancelled")
    caplog.handler.addFilter(CaseFilter())
    with caplog.at_level(logging.ERROR):
        assert desk.sweep(london(2026, 12, 30, 18))["closed"] == 1
    assert (fresh(broken).task, fresh(sound).task) == ("consult", "decide")
    assert [record.case for record in caplog.records] == [broken.reference]


def test_a_reminder_that_cannot_be_written_holds_up_no_other_and_stays_due(desk, caplog):
    broken, sound = desk.tovr(), desk.tovr(load=OTHER_LOAD)
    for case in (broken, sound):
        assigned(desk, case)
    desk.mail()
    Case.objects.filter(pk=broken.pk).update(procedure="unknown")
    caplog.handler.addFilter(CaseFilter())
    with caplog.at_level(logging.ERROR):
        assert desk.sweep(fresh(sound).step.remind_at)["reminders"] == 1
    assert [record.case for record in caplog.records] == [broken.reference]
    Case.objects.filter(pk=broken.pk).update(procedure="1")
    assert desk.sweep()["reminders"] == 1
    subjects = [message.subject.split(":")[0] for message in desk.mail()["planner"]]
    assert subjects == [sound.reference, broken.reference]


def test_a_new_holiday_moves_only_the_open_deadlines_that_it_touches(desk):
    touched, clear = desk.tovr(at="consult"), desk.tovr("3b", load=OTHER_LOAD)
    desk.mail()
    assert services.add_holiday(desk.act(desk.manager), day=date(2026, 12, 24), name="Eve") == 1
    assert [step.due_at.day for step in touched.steps.all()] == [30, 31]
    assert fresh(clear).step.due_at == clear.step.due_at
    assert touched.events.last().changes == [
        {"what": "Deadline", "from": "17:00 on Wed 30 Dec 2026", "to": "17:00 on Thu 31 Dec 2026"}
    ]
    assert desk.told() == ["consultee", "operator", "rival"]


def test_nobody_is_told_of_a_holiday_that_moves_nothing(desk):
    desk.move_to(london(2026, 12, 21, 18))
    case = desk.tovr()
    desk.mail()
    assert services.add_holiday(desk.act(desk.manager), day=date(2026, 12, 21), name="Snow") == 0
    assert (fresh(case).step.due_at, desk.told()) == (case.step.due_at, [])


def test_only_a_manager_adds_a_holiday_and_only_on_a_working_day(empty_desk):
    desk = empty_desk
    with pytest.raises(Forbidden):
        services.add_holiday(desk.act(desk.planner), day=date(2026, 12, 24), name="Eve")
    with pytest.raises(Invalid, match="Christmas Day"):
        services.add_holiday(desk.act(desk.manager), day=date(2026, 12, 25), name="Again")


def test_the_periods_and_the_cut_off_are_settings(desk, settings):
    settings.STEP_DAYS, settings.CUT_OFF = {"1.qa": 1}, time(9, 30)
    assert desk.tovr().step.due_at == london(2026, 12, 23, 9, 30)
