"""What real workers send as the days pass. Their sweeps are made to overlap at every move."""

from datetime import UTC, datetime

import pytest
from django.db import transaction

from participants.models import User
from proposals import services
from proposals.locks import lock_cases
from proposals.models import Message, Stance, Step
from tests.processes import wait_for
from tests.proposals.desk import OTHER_LOAD, fresh, london
from tests.services.faults import blocked, catch_up, copies


@pytest.fixture
def sent_at(timed_site, desk, smtp):
    """Moves the clock, and returns who was then sent what: "planner: Overdue"."""

    def move(moment):
        before = len(smtp.messages())
        with transaction.atomic():
            lock_cases(all_of_them=True)
            desk.move_to(moment)
            timed_site.start(timed_site.worker, timed_site.beat)
            if Step.objects.filter(remind_at__lte=moment).exists():
                wait_for(lambda: blocked() >= 2)
        catch_up(desk)
        assert set(copies(smtp).values()) == {1}
        return sorted(map(in_brief, smtp.messages()[before:]))

    return move


def in_brief(message):
    headline = message["Subject"].partition(": ")[2].partition(" – ")[0]
    return f"{message['To'].partition('@')[0]}: {headline}"


def assigned(desk, case):
    return services.assign(case, desk.act(desk.planner), assignee=desk.planner)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def test_reminders_keep_to_nine_in_london_across_both_clock_changes(desk, sent_at):
    desk.period.starts_on, desk.period.ends_on = utc(2026, 3, 1).date(), utc(2026, 12, 31).date()
    desk.period.save()
    desk.move_to(london(2026, 3, 23, 10))
    spring = assigned(desk, desk.tovr())
    sent_at(desk.now)
    assert sent_at(utc(2026, 3, 27, 8, 59)) == []
    assert sent_at(utc(2026, 3, 27, 9)) == ["planner: Due Mon 30 Mar 2026"]
    assert sent_at(utc(2026, 3, 30, 7, 59)) == []
    assert sent_at(utc(2026, 3, 30, 8)) == ["planner: Due today"]
    assert sent_at(utc(2026, 3, 31, 8)) == ["manager: Overdue", "planner: Overdue"]
    services.withdraw(spring, desk.act(desk.operator))
    sent_at(desk.now)

    desk.move_to(london(2026, 10, 19, 10))
    assigned(desk, desk.tovr())
    sent_at(desk.now)
    assert sent_at(utc(2026, 10, 23, 7, 59)) == []
    assert sent_at(utc(2026, 10, 23, 8)) == ["planner: Due Mon 26 Oct 2026"]
    assert sent_at(utc(2026, 10, 25, 9)) == []
    assert sent_at(utc(2026, 10, 26, 8, 59)) == []
    assert sent_at(utc(2026, 10, 26, 9)) == ["planner: Due today"]


def test_after_two_days_outage_only_the_latest_reminder_goes(timed_site, desk, sent_at):
    late, consulting = assigned(desk, desk.tovr()), desk.tovr(at="consult", load=OTHER_LOAD)
    sent_at(london(2026, 12, 29, 8))
    timed_site.worker.kill()
    timed_site.beat.kill()
    assert sent_at(london(2026, 12, 31, 10)) == [
        "manager: Overdue",
        "planner: Overdue",
        "planner: Your turn by Thu 31 Dec 2026",
    ]
    assert late.events.get(action="mark_overdue").at == london(2026, 12, 30, 17)
    assert fresh(consulting).step.started_at == london(2026, 12, 30, 17)


def test_reminders_pass_over_those_who_have_acted_and_a_refused_address(desk, sent_at):
    case = desk.tovr(at="consult")
    services.respond(case.proposal, desk.act(desk.consultee), stance=Stance.AGREE)
    desk.person("colleague", "member", desk.rival.organisation)
    User.objects.filter(pk=desk.rival.pk).update(email="refused@example.org")
    sent_at(desk.now)
    assert sent_at(london(2026, 12, 29, 9)) == ["colleague: Due Wed 30 Dec 2026"]
    assert sent_at(london(2026, 12, 30, 9)) == ["colleague: Due today"]
    refused = Message.objects.filter(user=desk.rival).exclude(reminder_for=None)
    assert [message.error for message in refused] == ["550 No such mailbox"] * 2
