import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.running_time import published_cases
from calculations.running_time.model import run_all, running_time
from calculations.running_time.profiles import Profile, Section
from calculations.running_time.trains import Train
from calculations.working import InputError

# 0.5 m/s² each way at any speed, so that times can be worked out by hand.
STEADY = Train(
    mass=100_000,
    length=100,
    top_speed=50,
    braking=0.5,
    davis_a=0,
    rotating_mass_factor=1,
    effort_curve=[(0, 50_000), (50, 50_000)],
)
FREIGHT = Train(
    mass=2_000_000,
    length=400,
    top_speed=27,
    braking=0.25,
    davis_a=22_000,
    davis_b=150,
    davis_c=45,
    power=1_850_000,
    starting_effort=400_000,
)
LEVEL = Profile([Section(0, 20)], 2000)


def times(train, profile, **speeds):
    return [run.seconds for run in run_all(train, profile, **speeds).values()]


@pytest.mark.parametrize("number", range(9))
def test_it_matches_another_calculator_within_one_percent(shared_data, number):
    _, train, profile, published = published_cases(shared_data)[number]
    assert running_time(train, profile).technical == pytest.approx(published, rel=0.01)


def test_the_four_link_types_match_the_equations_of_motion():
    assert times(STEADY, LEVEL) == pytest.approx([140, 120, 120, 100], abs=0.01)


def test_a_short_link_never_reaches_the_limit():
    result = running_time(STEADY, Profile([Section(0, 40)], 200))
    assert (result.technical, result.planning) == (pytest.approx(40, abs=0.01), 30)


def test_a_lower_limit_holds_until_the_rear_is_clear():
    profile = Profile([Section(0, 10), Section(500, 20)], 2000)
    # 600 m at 10 m/s, 300 m speeding up, and 1,100 m at 20 m/s.
    assert times(STEADY, profile)[3] == pytest.approx(60 + 20 + 55, abs=0.01)


def test_it_has_slowed_by_the_start_of_a_lower_limit():
    profile = Profile([Section(0, 20), Section(1000, 10)], 2000)
    assert times(STEADY, profile)[3] == pytest.approx(35 + 20 + 100, abs=0.01)


def test_passing_speeds_can_be_given():
    assert times(STEADY, LEVEL, entry_speed=10, exit_speed=10)[3] == pytest.approx(110, abs=0.01)
    with pytest.raises(InputError, match=r"no more than 44\.7 mph"):
        run_all(STEADY, LEVEL, entry_speed=21)


def test_a_passing_train_enters_no_faster_than_it_could_have_got_to():
    weak = replace(STEADY, davis_c=500)
    assert times(weak, LEVEL)[3] == pytest.approx(200, rel=0.002)


def test_power_is_constant_past_the_starting_effort_or_the_end_of_a_curve():
    assert [FREIGHT.effort(speed) for speed in (0, 2, 10)] == [400_000, 400_000, 185_000]
    curve = replace(STEADY, effort_curve=[(0, 300), (10, 100)])
    assert [curve.effort(speed) for speed in (5, 10, 20)] == [200, 100, 50]


def test_a_stall_is_reported_with_its_place():
    bank = Profile([Section(0, 20), Section(500, 20, 60)], 9000)
    # It meets the bank at 20 m/s, and slows at g × 0.06 − 0.5.
    stalls_at = 500 + 20**2 / (2 * (9.80665 * 0.06 - 0.5))
    assert run_all(STEADY, bank)["pass", "pass"].stalled_at == pytest.approx(stalls_at, abs=1)
    with pytest.raises(InputError, match=r"stalls at 2,762 m, on a rise of 1 in 16\.7"):
        running_time(STEADY, bank)


def test_a_train_that_cannot_start_on_a_bank_may_still_pass():
    bank = Profile([Section(0, 25, 25), Section(500, 25)], 3000)
    result = running_time(FREIGHT, bank, ("pass", "pass"))
    assert [warning[:40] for warning in result.warnings] == [
        "Stop to stop: the train stalls at 0 m, o",
        "Stop to pass: the train stalls at 0 m, o",
    ]
    with pytest.raises(InputError, match="gets through as pass to stop or pass to pass"):
        running_time(FREIGHT, bank)


def test_a_crawl_of_over_a_day_is_refused():
    with pytest.raises(InputError, match="24 hours"):
        run_all(STEADY, Profile([Section(0, 0.5)], 50_000))


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf])
@pytest.mark.parametrize("field", ["mass", "top_speed", "braking", "power", "rotating_mass_factor"])
def test_an_impossible_train_names_the_field(field, bad):
    with pytest.raises(InputError) as refusal:
        replace(FREIGHT, **{field: bad})
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("sections", "length"),
    [
        ([], 100),
        ([(0, 0, 0)], 100),
        ([(0, math.nan, 0)], 100),
        ([(0, 10, 101)], 100),
        ([(5, 10, 0)], 100),
        ([(0, 10, 0), (100, 10, 0)], 100),
        ([(0, 10, 0)], 500_001),
        ([(0, 10, 0)], math.nan),
    ],
)
def test_an_impossible_profile_is_refused(sections, length):
    with pytest.raises(InputError):
        Profile([Section(*each) for each in sections], length)


@st.composite
def profiles(draw, gradients):
    parts = st.tuples(st.integers(20, 1500), st.integers(5, 35), gradients)
    sections, at = [], 0
    for length, limit, gradient in draw(st.lists(parts, min_size=1, max_size=5)):
        sections.append(Section(at, limit, gradient))
        at += length
    return Profile(sections, at)


@settings(max_examples=25)
@given(profiles(st.integers(-15, 25)), st.floats(1.02, 2))
def test_a_heavier_train_is_no_faster(profile, factor):
    # Resistance grows with mass. If it did not, extra weight would help downhill.
    scaled = {name: getattr(FREIGHT, name) * factor for name in ("mass", "davis_a", "davis_b")}
    heavier = replace(FREIGHT, davis_c=FREIGHT.davis_c * factor, **scaled)
    heavy_runs = run_all(heavier, profile)
    for link_type, light in run_all(FREIGHT, profile).items():
        if heavy_runs[link_type].stalled_at is None:
            assert light.stalled_at is None
            assert heavy_runs[link_type].seconds >= light.seconds - 0.01


@settings(max_examples=25)
@given(profiles(st.integers(-15, 15)))
def test_stopping_is_never_quicker_and_no_limit_is_broken(profile):
    runs = run_all(FREIGHT, profile)
    both, start, stop, neither = (run.seconds for run in runs.values())
    assert neither - 0.01 <= min(start, stop) <= max(start, stop) <= both + 0.01
    for start, end, limit, _ in profile.stretches():
        under = [v for at, v in runs["pass", "pass"].trace if start <= at <= end + FREIGHT.length]
        assert max(under) <= limit + 1e-9
