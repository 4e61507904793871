import json
import random
from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.known import MPH, Known, Load, by_move
from calculations.report import KnownSrt
from calculations.rounding import round_srt
from calculations.srts import LINK_TYPES, PASS, STOP, SrtKey
from calculations.suggestions import network
from calculations.suggestions.comparisons import Groups
from calculations.suggestions.estimates import estimate
from calculations.suggestions.fitting import Fit, fit_catalogue

LOADS = {f"66/{t}/{v}": Load("66", t, v, "D") for t in (600, 1200, 1800) for v in (45, 60, 75)}
KEY = SrtKey("A", "B", "", "66/1800/60", PASS, PASS)


def srt(seconds, **changes):
    return (*astuple(replace(KEY, **changes)), seconds)


def known(*rows):
    return Known(LOADS, {}, by_move(rows))


def suggestion(*rows, key=KEY):
    return estimate([key], known(*rows))[key]


def made_up_railway(links=150):
    """Its trains lose far longer in starting than the unfitted allowances suppose."""
    rng, rows, lengths = random.Random(1), [], {}
    for n in range(links):
        link = (f"P{n}", f"P{n + 1}", "")
        lengths[link] = metres = rng.randint(2000, 9000)
        for label in rng.sample(sorted(LOADS), 4):
            for entry, exit in rng.sample(LINK_TYPES, 2):
                seconds = metres / (LOADS[label].mph * MPH) + rng.gauss(0, 12)
                seconds += 200 * (entry == STOP) + 10 * (exit == STOP)
                rows.append((*link, label, entry, exit, round_srt(seconds)))
    rng.shuffle(rows)
    return Known(LOADS, lengths, by_move(rows[200:])), {SrtKey(*r[:6]): r[6] for r in rows[:200]}


@pytest.fixture(scope="module")
def fitted():
    catalogue, hidden = made_up_railway()
    return catalogue, hidden, fit_catalogue(catalogue)


def test_there_is_no_basis_without_another_srt_between_the_points():
    assert suggestion() is None
    assert suggestion(srt(300, destination="C")) is None
    assert suggestion(srt(300)) is None


def test_there_is_no_basis_for_an_unknown_load():
    assert suggestion(srt(300), key=replace(KEY, timing_load="?")) is None


def test_a_suggestion_names_the_srts_that_it_rests_on_most_similar_first():
    found = suggestion(srt(420, timing_load="66/600/45"), srt(300, timing_load="66/1200/60"))
    assert found.rests_on[0] == KnownSrt(replace(KEY, timing_load="66/1200/60"), 300)
    assert 300 <= found.seconds <= 330


@pytest.mark.parametrize("other", [{"origin": "B", "destination": "A"}, {"line": "SL"}])
def test_the_other_direction_or_another_line_is_a_basis(other):
    assert suggestion(srt(300, **other)).seconds == 300


def test_a_start_and_a_slower_load_add_time():
    assert suggestion(srt(600), key=replace(KEY, entry=STOP)).seconds > 600
    assert suggestion(srt(600), key=replace(KEY, timing_load="66/1800/45")).seconds > 600


def test_one_wild_srt_does_not_move_the_suggestion():
    others = [srt(300, timing_load=load) for load in ("66/1200/60", "66/1800/75", "66/600/60")]
    assert 300 <= suggestion(*others, srt(3000, timing_load="66/1800/45")).seconds <= 360


def test_the_fit_learns_how_this_catalogues_trains_run(fitted):
    catalogue, hidden, fit = fitted

    def close(fit):
        found = estimate(hidden, catalogue, fit)
        return sum(abs(found[key].seconds - true) <= 30 for key, true in hidden.items())

    assert close(fit) >= 180 > close(Fit())


def test_ranges_hold_most_hidden_values_and_stay_narrow(fitted):
    catalogue, hidden, fit = fitted
    found = estimate(hidden, catalogue, fit)
    assert sum(found[key].low <= true <= found[key].high for key, true in hidden.items()) >= 160
    assert np.median([s.high - s.low for s in found.values()]) <= 60


def test_a_stored_fit_gives_the_same_suggestions(fitted):
    catalogue, hidden, fit = fitted
    stored = Fit.from_json(json.loads(json.dumps(fit.to_json())))
    assert estimate(hidden, catalogue, stored) == estimate(hidden, catalogue, fit)


def test_a_suggestion_does_not_depend_on_what_else_is_asked(fitted):
    catalogue, hidden, fit = fitted
    together = estimate(hidden, catalogue, fit)
    assert all(estimate([k], catalogue, fit)[k] == together[k] for k in list(hidden)[::20])


def test_a_fit_from_another_version_is_ignored(fitted):
    assert Fit.from_json(fitted[2].to_json() | {"version": 0}) == Fit()


def test_a_small_catalogue_is_not_fitted():
    assert fit_catalogue(made_up_railway(40)[0]) == Fit()


def test_a_catalogue_of_lone_srts_is_not_fitted():
    assert fit_catalogue(known(*(srt(300, origin=f"P{n}") for n in range(600)))) == Fit()


def test_the_gradients_are_the_slopes_of_the_loss():
    rng = np.random.default_rng(1)
    groups = Groups.of(np.repeat(np.arange(5), 3))
    inputs = network.Inputs(
        rng.normal(size=(15, 4)), rng.normal(6, 0.1, 15), rng.random(15), groups
    )
    layers = [rng.normal(0, 0.3, shape) for shape in [(4, 6), 6, (6, 6), 6, (6, 3), 3]]
    example = (inputs, np.full(15, 5.95), np.full(15, 6.05))
    slopes, before = network.gradients(layers, *example), network.loss(layers, *example)
    for n, slope in enumerate(slopes):
        step = rng.normal(0, 1e-7, slope.shape)
        moved = [*layers[:n], layers[n] + step, *layers[n + 1 :]]
        change = network.loss(moved, *example) - before
        assert change == pytest.approx((slope * step).sum(), rel=1e-3)


@settings(max_examples=40)
@given(
    st.lists(
        st.builds(
            lambda load, link_type, seconds: ("A", "B", "", load, *link_type, seconds),
            st.sampled_from([*LOADS, "unlisted"]),
            st.sampled_from(LINK_TYPES),
            st.integers(0, 60_000),
        ),
        min_size=1,
    )
)
def test_a_suggestion_is_in_half_minutes_inside_its_range_in_any_order(fitted, rows):
    key, catalogue = replace(KEY, line="SL"), known(*rows)
    turned = {move: dict(reversed(v.items())) for move, v in reversed(catalogue.srts.items())}
    found = estimate([key], catalogue, fitted[2])[key]
    assert 0 <= found.low <= found.seconds <= found.high
    assert found.low % 30 == found.seconds % 30 == found.high % 30 == 0
    assert found.rests_on
    assert all(catalogue.seconds(basis.key) == basis.seconds for basis in found.rests_on)
    assert estimate([key], replace(catalogue, srts=turned), fitted[2])[key] == found
