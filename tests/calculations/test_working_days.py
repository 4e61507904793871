import json
from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.timetable_dates import d_minus, milestones
from calculations.working_days import LONDON, Calendar, london_date

CALENDAR = Calendar()
moments = st.datetimes(datetime(2012, 1, 1), datetime(2060, 1, 1), timezones=st.just(UTC))  # noqa: DTZ001


@pytest.mark.parametrize(
    ("start", "days", "due"),
    [
        ("2026-03-02T10:00Z", 5, "2026-03-09T17:00Z"),
        ("2026-03-06T17:00:00Z", 1, "2026-03-09T17:00Z"),
        ("2026-03-06T17:00:01Z", 1, "2026-03-10T17:00Z"),
        ("2026-03-07T12:00Z", 5, "2026-03-16T17:00Z"),
        ("2026-04-02T09:00Z", 2, "2026-04-08T16:00Z"),
        ("2026-07-01T16:30Z", 1, "2026-07-03T16:00Z"),
        ("2026-10-23T10:00Z", 3, "2026-10-28T17:00Z"),
        ("2022-09-16T10:00Z", 1, "2022-09-20T16:00Z"),
    ],
)
def test_due_dates(start, days, due):
    assert CALENDAR.deadline(datetime.fromisoformat(start), days).due == datetime.fromisoformat(due)


@pytest.mark.parametrize("divisions", [["england-and-wales"], ["england-and-wales", "scotland"]])
def test_every_day_from_2012_to_2028_agrees_with_the_published_holidays(shared_data, divisions):
    published = json.loads((shared_data / "bank-holidays.json").read_text(encoding="utf-8"))
    holidays = {event["date"] for name in divisions for event in published[name]["events"]}
    if "scotland" in divisions:
        holidays.add("2026-06-15")  # a one-off for the World Cup, which this copy of the list lacks
    calendar = Calendar(scotland="scotland" in divisions)
    days = map(date.fromordinal, range(date(2012, 1, 1).toordinal(), date(2029, 1, 1).toordinal()))
    wrong = [
        day
        for day in days
        if calendar.is_working_day(day) != (day.weekday() < 5 and day.isoformat() not in holidays)
    ]
    assert wrong == []


def test_the_working_says_why_each_day_counts_or_not():
    deadline = CALENDAR.deadline(datetime(2026, 12, 24, 17, 30, tzinfo=LONDON), 1)
    assert [(day.date.day, day.number, day.note) for day in deadline.days] == [
        (24, None, "After the 17:00 cut-off"),
        (25, None, "Christmas Day"),
        (26, None, "Weekend"),
        (27, None, "Weekend"),
        (28, None, "Boxing Day (observed)"),
        (29, 0, "Counts as received"),
        (30, 1, "Due"),
    ]


@given(moments, st.integers(0, 30), st.integers(0, 30))
def test_a_step_that_starts_at_a_deadline_just_adds_its_days(start, first, second):
    due = CALENDAR.deadline(start, first).due
    assert due >= start
    assert CALENDAR.is_working_day(london_date(due))
    assert CALENDAR.days_between(start, due) == first
    assert CALENDAR.deadline(due, second).due == CALENDAR.deadline(start, first + second).due


@given(moments, st.integers(0, 30), st.integers(0, 40))
def test_another_holiday_never_brings_a_deadline_forward(start, days, offset):
    longer = Calendar(extra_holidays={london_date(start) + timedelta(offset): "Added"})
    assert longer.deadline(start, days).due >= CALENDAR.deadline(start, days).due


@pytest.mark.parametrize(
    ("change", "printed"),
    [
        ("2022-12-11", {"D-73": "2021-07-16", "D-64": "2021-09-17", "D-4": "2022-11-11"}),
        ("2023-05-21", {"D-64": "2022-02-25", "D-38": "2022-08-26", "D-23": "2022-12-09"}),
    ],
)
def test_milestones_are_those_of_appendix_a(change, printed):
    found = {m.name: m.date.isoformat() for m in milestones(date.fromisoformat(change))}
    assert {name: found[name] for name in printed} == printed


@given(st.dates(date(2000, 1, 1), date(2099, 1, 1)), st.integers(0, 80))
def test_every_milestone_is_a_friday(change, weeks):
    milestone = d_minus(change, weeks)
    assert milestone.weekday() == 4
    assert 2 <= (change - timedelta(weeks=weeks) - milestone).days <= 8
