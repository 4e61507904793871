import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.allowances import engineering_allowance, run_round, turnround
from calculations.following_moves import separation
from calculations.headways import absolute_block, signal_headway, stopping_headway
from calculations.margins import junction_margin, platform_reoccupation
from calculations.pages.outcomes import outcome_of
from calculations.working import InputError

FOUR = {"sections": [1223, 1284, 1086], "overlap": 184}
THREE = {"sections": [1482, 1248], "overlap": 222}
TWO = {"sections": [2222], "overlap": 251, "distant": 794, "train_length": 120, "mph": 40}
JUNCTION = {"clear": 73, "reset": 9, "approach": 62}


@pytest.mark.parametrize(
    ("signals", "length", "mph", "technical", "planning"),
    [
        (FOUR, 240, 100, 103, 120),
        (FOUR, 400, 60, 169, 180),
        (THREE, 120, 70, 111, 120),
        (THREE, 350, 40, 198, 210),
    ],
)
def test_the_rules_headways(signals, length, mph, technical, planning):
    result = signal_headway(**signals, train_length=length, mph=mph)
    assert (round(result.technical), result.planning) == (technical, planning)


def test_a_two_aspect_headway_adds_the_second_trains_run_from_the_distant():
    result = signal_headway(**TWO)
    assert (round(result.technical, 1), result.planning) == (202.4, 210)
    assert round(signal_headway(**TWO, second_mph=20).technical, 1) == 246.8


def test_the_stopping_headway_at_haywards_heath():
    non_stop = signal_headway(
        sections=[744, 946, 1009], overlap=200, train_length=240, mph=90, offset=104
    ).technical
    result = stopping_headway(non_stop=non_stop, pass_to_pass=264, start_to_pass=330)
    assert (round(non_stop), round(result.technical), result.planning) == (94, 160, 180)


def test_absolute_block_adds_x_to_the_transit_time():
    result = absolute_block(transit=390, x=120)
    assert (result.planning, result.working[0].result) == (510, "AB+2")


@pytest.mark.parametrize(
    ("first", "second", "more", "seconds"),
    [
        ("arrive", "arrive", {}, 60 + 90),
        ("arrive", "pass", {}, 60 + 180),
        ("arrive", "depart", {}, None),
        ("pass", "arrive", {}, 90),
        ("pass", "pass", {}, 120),
        ("pass", "depart", {}, 120),
        ("depart", "arrive", {}, 90),
        ("depart", "pass", {}, 180),
        ("depart", "depart", {}, 180),
        ("depart", "arrive", {"reoccupation": None}, 120),
        ("depart", "pass", {"stopping": None}, 120),
        ("arrive", "arrive", {"same_platform": False}, 120),
        ("depart", "depart", {"junction_margin": 150}, 150),
    ],
)
def test_each_pair_of_moves_gets_its_rule(first, second, more, seconds):
    values = {"non_stop": 120, "stopping": 180, "reoccupation": 90, "dwell": 60} | more
    assert separation(first, second, **values).seconds == seconds


@pytest.mark.parametrize(
    ("percent", "down", "planning"),
    [(0, False, 150), (0, True, 150), (10, False, 180), (10, True, 150)],
)
def test_the_rules_junction_margin(percent, down, planning):
    result = junction_margin(**JUNCTION, uplift_percent=percent, round_downwards=down)
    assert (result.technical, result.planning) == (144, planning)


def test_the_reset_gets_no_uplift():
    assert junction_margin(**JUNCTION, uplift_percent=10).working[-2].result == "157.5 s"


def test_reoccupation_defaults_to_the_headway_and_should_not_exceed_it():
    default = platform_reoccupation(headway=150)
    assert (default.planning, default.warnings) == (150, ())
    longer = platform_reoccupation(clear=70, approach=80, headway=150)
    assert (longer.technical, longer.planning) == (154, 180)
    assert "more than the headway of 2½ min" in longer.warnings[0]


def test_tasks_are_summed_and_an_exact_half_minute_stays():
    assert turnround([("Alight", 90), ("Change ends", 150)]).planning == 240
    assert run_round([("Detach", 90), ("Run", 151)], extra=30).planning == 300


def test_an_engineering_allowance_is_shown_in_both_forms():
    assert engineering_allowance(running_time=1200, percent=5).planning == 60
    lost = engineering_allowance(running_time=1000, time_lost=70)
    assert (lost.planning, lost.working[1].result) == (90, "7%")


TIMES = st.floats(0.1, 2000)


@given(TIMES, TIMES, st.floats(0, 50), st.booleans(), st.sampled_from([0, 30, 60]))
def test_no_planning_value_is_below_its_technical_value(a, b, percent, down, extra):
    for result in (
        signal_headway(sections=[a, b], overlap=a, train_length=b, mph=60, extra=extra),
        stopping_headway(non_stop=a, pass_to_pass=b, start_to_pass=a + b, extra=extra),
        absolute_block(transit=a, x=extra),
        junction_margin(clear=a, approach=b, uplift_percent=percent, round_downwards=down),
        platform_reoccupation(clear=a, approach=b, extra=extra),
        turnround([("One", a), ("Two", b)], extra=extra),
        engineering_allowance(running_time=a, time_lost=b),
    ):
        assert result.planning % 30 == 0
        assert result.planning >= result.technical - 1e-6
        assert outcome_of(result).technical <= result.planning


def test_whole_seconds_do_not_hide_that_a_half_minute_is_too_short():
    assert outcome_of(turnround([("All", 120.3)])).technical == 121
    assert turnround([("All", 120.04)]).working[-1].detail.startswith("120.040 s rounded up")


@pytest.mark.parametrize(
    ("calculate", "arguments", "field"),
    [
        (signal_headway, TWO | {"mph": 0}, "mph"),
        (signal_headway, TWO | {"mph": math.nan}, "mph"),
        (signal_headway, TWO | {"distant": None}, "distant"),
        (signal_headway, TWO | {"offset": -5000}, "offset"),
        (signal_headway, TWO | {"extra": 10}, "extra"),
        (stopping_headway, {"non_stop": 9, "pass_to_pass": 9, "start_to_pass": 8}, "start_to_pass"),
        (junction_margin, JUNCTION | {"clear": math.inf}, "clear"),
        (platform_reoccupation, {"clear": 40, "headway": 120}, "approach"),
        (separation, {"first": "arrive", "second": "pass", "non_stop": 120}, "dwell"),
        (turnround, {"parts": []}, "parts"),
        (run_round, {"parts": [("Detach", -1)]}, "parts"),
        (engineering_allowance, {"running_time": 60, "percent": 5, "time_lost": 5}, "percent"),
    ],
)
def test_a_refusal_names_the_argument(calculate, arguments, field):
    with pytest.raises(InputError) as refusal:
        calculate(**arguments)
    assert refusal.value.field == field
