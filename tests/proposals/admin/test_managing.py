"""The report, the outbox, holidays, timetable periods and the audit list."""

import csv
import io
import statistics
from collections import Counter
from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from proposals import services
from proposals.admin.charts import percent
from proposals.deadlines import working_calendar
from proposals.models import AuditEvent, Holiday, Message, Stance, Step, TimetablePeriod
from proposals.timekeeping import Share, Timekeeping, Times
from tests.proposals.admin.driver import Form, errors, said, words
from tests.proposals.desk import OTHER_LOAD, fresh, london

REPORT = "/admin/proposals/case/report/"
OUTBOX = "/admin/proposals/message/"
HOLIDAYS = "/admin/proposals/holiday/"
PERIODS = "/admin/proposals/timetableperiod/"


def test_the_report_counts_what_finished_between_its_dates(desk, planner, manager):
    passing, failing, withdrawn = desk.tovr("1"), desk.tovr("1", load=OTHER_LOAD), desk.tovr("3b")
    desk.move_to(london(2026, 12, 30, 17))  # the last moment of QA's fifth day
    passing = desk.step(passing)
    services.withdraw(withdrawn, desk.act(desk.operator))
    services.respond(passing.proposal, desk.act(desk.rival), stance=Stance.AGREE)
    desk.move_to(london(2027, 1, 4, 9))
    services.fail_qa(failing, desk.act(desk.planner), reason="No evidence.")
    desk.advance(failing, "consult")
    desk.advance(desk.pass_deadline(passing), "closed")

    def figures(**dates):
        text = manager.get(REPORT, csv="1", **dates).content.decode("utf-8-sig")
        return {(row[2], row[3]): row[4:] for row in csv.reader(io.StringIO(text))}

    found = figures()
    assert found["On time, by step", "Quality assurance"][:3] == ["3", "2", "66.7"]
    assert ("On time, by step", "Consultation") not in found
    assert found["On time, by month", "December 2026"][:2] == ["1", "1"]
    assert found["Time taken, by step", "Option 1: Quality assurance"][3:] == ["5.0", "4.0", "7"]
    assert found["Time taken, by step", "Option 1: Consultation"][3:] == ["5.0", "5.0", "5"]
    assert found["Time taken, by option", "Option 1"][3:] == ["11.0", "11.0", "11"]
    assert found["First-time QA passes", "Operator Trains"][:2] == ["2", "1"]
    assert found["Response rates", "Rival Trains"][:2] == ["1", "1"]
    assert found["Response rates", "Consultee Trains"][:2] == ["1", "0"]
    assert figures(first="2027-01-01")["First-time QA passes", "Operator Trains"][:2] == ["1", "0"]

    page = manager.get(REPORT)
    assert page.text.count('role="img"') == 6
    assert "50% Passed QA first time 1 of 2 cases" in words(page)
    assert set(errors(manager.get(REPORT, first="2027-02-01", last="2027-01-01"))) == {"last"}
    assert "None finished between" in words(manager.get(REPORT, last="2026-12-01"))
    assert planner.get(REPORT).status_code == 403


def test_the_reports_working_days_are_the_calendars(desk):
    case, calendar = desk.tovr("2"), working_calendar()
    moments = [london(2027, 3, day, *at) for day in range(24, 32) for at in ((17,), (17, 0, 1))]
    pairs = [(start, end) for start in moments for end in moments if start <= end]
    done = {"case": case, "procedure": "1", "task": "qa", "party": "network_rail", "ending": "done"}
    Step.objects.bulk_create(Step(started_at=a, finished_at=b, **done) for a, b in pairs)

    times = Timekeeping(date(2027, 3, 1), date(2027, 3, 31), calendar).steps.times["1", "qa"]
    assert times.days == Counter(calendar.days_between(*pair) for pair in pairs)


@given(st.lists(st.integers(0, 30), min_size=1))
def test_the_median_of_counted_days_is_the_median(days):
    assert Times(Counter(days)).median == statistics.median(days)


def test_a_share_is_never_rounded_to_all_or_none():
    shares = [Share(0, 1000), Share(1, 1000), Share(999, 1000), Share(1000, 1000), Share()]
    assert list(map(percent, shares)) == ["0%", "1%", "99%", "100%", "–"]


def test_a_failed_email_is_flagged_and_can_be_tried_again(desk, planner):
    case = desk.tovr("2")
    desk.mail()
    message = Message.objects.get()
    url = f"{OUTBOX}{message.pk}/change/"
    assert "Nothing was queued" in said(planner.post(url, {}))

    ticked = {"action": "retry", "index": 0, "_selected_action": message.pk}
    for retry in ((url, {}), (OUTBOX, ticked)):
        Message.objects.update(status="failed", error="550 No such mailbox")
        assert "1 email has not been delivered" in words(planner.get("/admin/"))
        assert "could not be delivered" in words(planner.page(case))
        assert "550 No such" in words(planner.get(OUTBOX, status="problems", q=case.reference))
        assert "Try again now" in words(planner.get(url))
        assert said(planner.post(*retry)) == "1 email will be tried again now."
        assert desk.told() == ["operator"]
    assert "not been delivered" not in words(planner.get("/admin/"))


def test_the_outbox_filters_by_each_status(desk, planner):
    desk.tovr("2")
    message = Message.objects.get()
    for status in Message.Status.values:
        is_waiting = status in ("waiting", "deferred")
        Message.objects.update(status=status, attempts=1, send_at=desk.now if is_waiting else None)
        listed_by = {
            value
            for value in ("problems", *Message.Status.values)
            if f"{OUTBOX}{message.pk}/change/" in planner.get(OUTBOX, status=value).text
        }
        assert listed_by == ({status} if status in ("sent", "dropped") else {status, "problems"})


def test_adding_a_holiday_says_how_many_deadlines_moved(desk, manager):
    case = desk.tovr("1")
    desk.tovr("3b")
    form = Form(manager.get(f"{HOLIDAYS}add/").text)
    weekend = manager.post(f"{HOLIDAYS}add/", form.filled(day="2026-12-26", name="Storm"))
    assert "already not a working day" in errors(weekend)["day"]

    page = manager.post(f"{HOLIDAYS}add/", form.filled(day="2026-12-29", name="Storm"))
    assert "1 open deadline moved" in said(page)
    assert fresh(case).step.due_at == london(2026, 12, 31, 17)
    remove = f"{HOLIDAYS}{Holiday.objects.get().pk}/delete/"
    assert "Remove Storm" in words(manager.get(remove))
    assert "no longer a holiday" in said(manager.post(remove, {}))
    assert "already been removed" in said(manager.post(remove, {}))

    audit = words(manager.get("/admin/proposals/auditevent/", about="site"))
    assert "Manager Tue 29 Dec 2026 was made a holiday (Storm)" in audit
    assert "TOVR submitted" not in audit


def test_a_period_is_saved_with_an_audit_event_and_never_overlaps(desk, manager):
    def add(first, last):
        page = manager.post(f"{PERIODS}add/", {"name": "Next", "starts_on": first, "ends_on": last})
        return words(page)

    assert "overlap This period" in add("2027-05-16", "2027-12-11")
    assert "cannot be before the change date" in add("2028-05-14", "2028-01-01")
    assert "Enter a date from 2000" in add("2028-05-14", "9999-01-01")
    assert TimetablePeriod.objects.count() == 1
    add("2028-05-14", "2028-12-09")
    assert AuditEvent.objects.get(action="save_period").actor == desk.manager


def test_planners_read_holidays_and_periods_but_cannot_change_them(desk, planner):
    holiday = Holiday.objects.create(day=date(2027, 6, 1), name="Storm")
    assert "Storm" in words(planner.get(HOLIDAYS))
    assert "Timetable periods" in words(planner.get("/admin/records/"))
    changes = (f"{HOLIDAYS}{holiday.pk}/delete/", f"{PERIODS}{desk.period.pk}/change/")
    for url in (f"{HOLIDAYS}add/", f"{PERIODS}add/", *changes):
        assert planner.post(url, {}).status_code == 403
