from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogue.gaps import find_all_legs, find_legs, load_choices
from catalogue.readers.timetable import read_schedules
from catalogue.running_dates import cover, first_running_date, last_running_date
from catalogue.schedules import TimingPoint, Traction
from catalogue.timelines import Srt, timeline
from tests.catalogue import fixtures
from tests.catalogue.fixtures import LOAD, key, load_rows, nwk, railway, tld, tlk, train

HEAVY = Traction("D", "1800", "060")  # fits LOAD and LOAD/H
LIGHT = Traction("D", "600", "075")  # fits one load


@pytest.fixture
def four_points(db):
    load_rows(
        railway("A", "B", "C", "D"),
        tld(f"{LOAD}/H"),
        tld("66/600/75"),
        tlk(key("C", "D", load=f"{LOAD}/H", entry="pass"), 60),
    )


def loads_of(schedule):
    return [leg.key.timing_load for leg in find_legs(schedule)]


def test_the_real_catalogue_gives_the_known_gaps_and_reads_a_whole_timetable(
    db, shared_data, django_assert_num_queries
):
    fixtures.load_real_catalogue(shared_data)
    statuses = [leg.status for leg in find_legs(fixtures.real_train(shared_data))]
    assert statuses == ["missing_srt"] * 3 + ["ok"] * 22 + ["missing_srt"] * 7

    schedules = list(read_schedules(shared_data / fixtures.TIMETABLE))
    with django_assert_num_queries(4):
        trains = find_all_legs(schedules)
    assert sum(map(len, trains)) == 153_913
    by_road = [legs for s, legs in zip(schedules, trains, strict=True) if not s.needs_srts]
    assert {leg.status for legs in by_road for leg in legs} == {"ok"}


def test_a_real_train_is_offered_its_loads_best_covered_first(db, shared_data):
    fixtures.load_real_route(shared_data)
    schedule = fixtures.real_train(shared_data, timing_load="")
    assert Counter(leg.status for leg in find_legs(schedule)) == {"choose_timing_load": 32}
    (choice,) = load_choices(schedule)
    assert (choice.index, choice.legs, choice.timing_load) == (0, 32, "")
    assert (choice.candidates[0].label, choice.candidates[0].covered) == (LOAD, 22)
    assert len(choice.candidates) == 10


def test_a_line_carries_forward_and_gives_way_to_the_blank_line(db):
    load_rows(railway(*"ABCDE"), nwk("A", "B", "FL"), nwk("B", "C", "FL"), nwk("D", "E", "FL"))
    legs = find_legs(train(TimingPoint("A", depart=0, line="FL"), *"BCDE"))
    assert [leg.key.line for leg in legs] == ["FL", "FL", "", "FL"]
    assert {leg.status for leg in legs} == {"missing_srt"}


def test_a_leg_with_no_link_is_no_gap_and_shows_the_lines_that_exist(db):
    load_rows(railway("A"), nwk("A", "B", "SL"), nwk("A", "B", "BUS"), nwk("B", "C", "BUS"))
    legs = find_legs(train(TimingPoint("A", depart=0, line="FL"), "B", "C"))
    assert [(leg.status, leg.key.line, leg.lines) for leg in legs] == [
        ("no_link", "FL", ("SL",)),
        ("no_link", "", ()),
    ]


def test_net_time_crosses_midnight_and_leaves_out_allowances(db):
    load_rows(railway("A", "B", "C"), tlk(key("A", "B", exit="pass"), 240))
    first, second = find_legs(
        train(
            TimingPoint("A", depart=86_100, engineering=60, pathing=30, performance=30),
            TimingPoint("B", passing=0),
            TimingPoint("C", arrive=30),
        )
    )
    assert (first.net_seconds, first.srt_seconds, first.is_too_fast) == (180, 240, True)
    assert first.status == "ok"
    assert (second.net_seconds, second.key.entry, second.key.exit) == (30, "pass", "stop")


def test_a_leg_after_midnight_belongs_to_the_date_on_which_the_train_left(db):
    monday = date(2030, 1, 7)
    load_rows(railway("A", "B", "C"), tlk(key("B", "C", entry="pass"), 60, end=monday))
    points = TimingPoint("A", depart=86_000), TimingPoint("B", passing=60), "C"
    assert find_legs(train(*points, start=monday, end=monday))[1].status == "ok"


@pytest.mark.parametrize(
    ("second_starts", "status", "uncovered"),
    [(date(2030, 1, 14), "ok", None), (date(2030, 1, 15), "missing_srt", date(2030, 1, 14))],
)
def test_srts_must_cover_every_running_date_but_no_other(db, second_starts, status, uncovered):
    friday = date(2030, 1, 11)
    load_rows(railway("ALPHA", "BRAVO"), tlk(key(), 90, end=friday), tlk(key(), 60, second_starts))
    (leg,) = find_legs(train("ALPHA", "BRAVO"))
    assert (leg.status, leg.first_uncovered) == (status, uncovered)
    assert leg.srt_seconds == (None if uncovered else 90)


def test_a_schedule_that_never_runs_is_judged_on_its_start_date(four_points):
    schedule = train("A", "B", days="0000000")
    assert first_running_date(schedule) is last_running_date(schedule) is None
    assert find_legs(schedule)[0].first_uncovered == schedule.start


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"traction": LIGHT}, "66/600/75"),
        ({"traction": Traction("D", "1800", "60")}, LOAD),
        ({"traction": Traction()}, LOAD),
        ({"traction": Traction("E", "1", "1")}, ""),
        ({"timing_load": f"{LOAD}/H"}, f"{LOAD}/H"),
    ],
)
@pytest.mark.parametrize("traction", [HEAVY, None])
def test_a_change_en_route_holds_from_its_point(four_points, change, expected, traction):
    schedule = train("A", TimingPoint("B", passing=60, **change), "C", "D", traction=traction)
    assert loads_of(schedule) == [LOAD, expected, expected]


def test_each_stretch_has_its_own_choice(four_points):
    schedule = train(
        "A",
        TimingPoint("B", passing=60, traction=LIGHT),
        TimingPoint("C", passing=90, traction=HEAVY),
        "D",
        traction=LIGHT,
        timing_load="",
    )
    assert loads_of(schedule) == ["66/600/75", "66/600/75", ""]
    first, second = load_choices(schedule)
    assert (first.index, first.legs, second.index, second.legs) == (0, 2, 2, 1)
    assert [(c.label, c.covered) for c in second.candidates] == [(f"{LOAD}/H", 1), (LOAD, 0)]
    assert load_choices(replace(schedule, status="B")) == []


def test_a_thousand_points_take_three_queries(db, django_assert_num_queries):
    tiplocs = [f"P{n}" for n in range(1_000)]
    load_rows(railway(*tiplocs), tlk(key("P998", "P999", entry="pass"), 60))
    with django_assert_num_queries(3):
        legs = find_legs(train(*tiplocs))
    assert [leg.status for leg in legs] == ["missing_srt"] * 998 + ["ok"]


def test_a_draft_with_fewer_than_two_points_has_no_legs(db):
    assert find_all_legs([train(), train("A")]) == [[], []]


DAYS = st.dates(date(2030, 1, 1), date(2030, 2, 10))


@given(
    st.lists(st.builds(Srt, st.just(key()), st.integers(0, 9), DAYS, st.none() | DAYS), max_size=4),
    DAYS,
    st.integers(6, 30),
    st.text("01", min_size=7, max_size=7).filter(lambda days: "1" in days),
)
def test_cover_agrees_with_checking_day_by_day(rows, start, length, days):
    schedule = train(start=start, end=start + timedelta(length), days=days)
    dates = (start + timedelta(n) for n in range(length + 1))
    running = [day for day in dates if days[day.weekday()] == "1"]
    latest_first = sorted(rows, key=lambda row: row.start)[::-1]
    values = [next((r.seconds for r in latest_first if r.covers(day)), None) for day in running]
    expected = (None, running[values.index(None)]) if None in values else (max(values), None)
    assert cover(schedule, timeline(rows)) == expected
    assert (first_running_date(schedule), last_running_date(schedule)) == (running[0], running[-1])
