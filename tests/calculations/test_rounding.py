from itertools import accumulate

import pytest
from django.template import Context, Template
from hypothesis import given
from hypothesis import strategies as st

from calculations.display import clock, minutes
from calculations.rounding import round_cumulative, round_route, round_srt, round_up, uplift

TABLE = [192, 306, 164, 231, 133, 189]
legs = st.lists(st.floats(0, 3600), min_size=1, max_size=30)


def drifts(planning, technical):
    return list(accumulate(p - t for p, t in zip(planning, technical, strict=True)))


@pytest.mark.parametrize(
    ("technical", "planning"),
    [(74, 60), (75, 90), (89, 90), (91, 90), (104, 90), (105, 120), (150, 150), (14, 0)],
)
def test_one_value_goes_to_the_nearest_half_minute(technical, planning):
    assert round_srt(technical) == planning


def test_cumulative_rounding_follows_the_running_total():
    assert round_cumulative(TABLE) == [180, 330, 150, 240, 120, 210]


def test_fixing_point_b_reproduces_the_printed_table():
    assert round_cumulative(TABLE, {1: 300}) == [180, 300, 180, 240, 120, 210]


def test_the_route_method_rounds_down_until_the_last_leg():
    assert round_route(TABLE) == [180, 300, 180, 210, 150, 210]


def test_a_generous_fixed_value_never_makes_a_later_one_negative():
    assert round_cumulative([60, 30, 120], {0: 180}) == [180, 0, 30]


def test_floating_point_does_not_push_an_exact_half_minute_up():
    assert round_up(900 * 1.1) == round_up(uplift(900, 10)) == 990


@pytest.mark.parametrize("bad", [-1, float("nan"), float("inf")])
def test_an_impossible_time_is_refused(bad):
    with pytest.raises(ValueError, match="zero or more"):
        round_cumulative([100, bad])


@given(legs)
def test_cumulative_drift_stays_within_15_seconds(technical):
    planning = round_cumulative(technical)
    assert all(value >= 0 and value % 30 == 0 for value in planning)
    assert all(abs(drift) <= 15.001 for drift in drifts(planning, technical))


@given(legs)
def test_route_totals_are_under_by_less_than_30_seconds_and_end_over(technical):
    *along, end = drifts(round_route(technical), technical)
    assert all(-30 <= drift <= 0.001 for drift in along)
    assert -0.001 <= end <= 30


@pytest.mark.parametrize(
    ("seconds", "as_minutes", "as_clock"),
    [
        (150, "2½", "2:30"),
        (154, "2:34", "2:34"),
        (30, "½", "0:30"),
        (0, "0", "0:00"),
        (-90, "-1½", "-1:30"),
        (3720, "62", "62:00"),
        (59.6, "1:00", "1:00"),
    ],
)
def test_times_are_shown_as_planners_write_them(seconds, as_minutes, as_clock):
    assert (minutes(seconds), clock(seconds)) == (as_minutes, as_clock)


def test_the_template_filters_leave_a_blank_value_blank():
    page = Template("{% load planning %}{{ a|minutes }} {{ a|clock }} [{{ b|minutes }}]")
    assert page.render(Context({"a": 150, "b": None})) == "2½ 2:30 []"
