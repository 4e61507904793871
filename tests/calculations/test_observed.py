import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.observed import from_observed_runs
from calculations.pages.plots import histogram
from calculations.working import InputError

RUNS = list(range(240, 262, 2))


def test_the_value_is_the_median_unless_another_percentile_is_chosen():
    result = from_observed_runs(RUNS)
    assert (result.technical, result.planning, result.mean, result.warnings) == (250, 240, 250, ())
    assert result.percentiles == {10: 242, 25: 245, 50: 250, 75: 255, 90: 258}
    assert from_observed_runs(RUNS, percentile=75).planning == 270


def test_half_a_second_goes_up_as_the_working_shows_it():
    result = from_observed_runs([250, 254, 255, 260])
    assert (result.technical, result.planning, result.working[-2].result) == (255, 270, "4:15")


def test_impossible_and_outlying_runs_are_set_aside_with_reasons():
    result = from_observed_runs([0, 100, 900, *RUNS], metres=5000, mph=60)
    assert [(run.run, run.reason) for run in result.set_aside] == [
        (1, "impossible"),
        (2, "quicker than the top speed allows"),
        (3, "far from the other runs"),
    ]
    assert result.kept == tuple(RUNS)


@pytest.mark.parametrize(
    ("runs", "warning"),
    [
        ([240, 300, 360] * 4, "whole minutes"),
        (RUNS[:9], "small"),
        ([241] * 10, "lowest or highest"),
    ],
)
def test_a_weak_sample_gets_a_warning(runs, warning):
    (found,) = from_observed_runs(runs).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("runs", "more", "field"),
    [
        ([], {}, "runs"),
        ([0, -5], {}, "runs"),
        ([math.nan], {}, "runs"),
        (RUNS, {"percentile": 100}, "percentile"),
        ([240, 240, 240, 250], {"percentile": 10}, "percentile"),
        (RUNS, {"metres": 500}, "mph"),
        (RUNS, {"metres": 500, "mph": 0}, "mph"),
    ],
)
def test_a_refusal_names_the_argument(runs, more, field):
    with pytest.raises(InputError) as refusal:
        from_observed_runs(runs, **more)
    assert refusal.value.field == field


@given(st.lists(st.integers(1, 86_400), min_size=1))
def test_every_run_is_accounted_for_and_every_bar_fits_the_plot(runs):
    result = from_observed_runs(runs)
    assert sorted([*result.kept, *(run.seconds for run in result.set_aside)]) == sorted(runs)
    assert sum(bar.runs for bar in result.histogram) == len(result.kept)
    assert result.kept[0] <= result.technical <= result.kept[-1]
    for bar in histogram(result).bars:
        assert 0 <= bar.x <= bar.x + bar.width <= 100
        assert 0 <= bar.y <= 100
