from dataclasses import astuple, replace
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.checks.proposal import check_proposal
from calculations.known import Known, Load, by_move
from calculations.report import KnownSrt, Suggestion
from calculations.srts import LINK_TYPES, NATIONAL, PASS, ROUTE, STOP, ProposedSrt, SrtKey
from tests.calculations.test_drift import TABLE, chain

LOADS = {
    "66/1800/60": Load("66", 1800, 60, "D"),
    "66/1800/60/H": Load("66", 1800, 60, "D", "H"),
    "66/1200/60": Load("66", 1200, 60, "D"),
    "66/1800/75": Load("66", 1800, 75, "D"),
    "66/2400/60": Load("66", 2400, 60, "D"),
    "66/2400/75": Load("66", 2400, 75, "D"),
    "59/1200/60": Load("59", 1200, 60, "D"),
    "TRAM": Load("TRAM"),
}
KEY = SrtKey("ALPHA", "BRAVO", "", "66/1800/60", PASS, PASS)
LINKS = [("ALPHA", "BRAVO", ""), ("ALPHA", "BRAVO", "SL"), ("BRAVO", "ALPHA", "")]
LINKS += [("BRAVO", "CHARLIE", ""), ("CHARLIE", "BRAVO", ""), ("DELTA", "CHARLIE", "")]
SUGGESTED = Suggestion(300, 270, 360, (KnownSrt(replace(KEY, timing_load="66/1200/60"), 270),))
RUNS = tuple(range(170, 200, 2))


def row(seconds=180, **key):
    return ProposedSrt(replace(KEY, **key), seconds)


def check(*rows, catalogue=(), metres=2000, **options):
    srts = by_move((*astuple(srt.key), srt.seconds) for srt in catalogue)
    known = Known(LOADS, dict.fromkeys(LINKS, metres), srts)
    return check_proposal(rows, known, **{"suggestions": {}, "existing": {}, **options})


def finding(code, *rows, **options):
    """The first row's one finding with this code."""
    (found,) = (f for f in check(*rows, **options).rows[0].findings if f.code == code)
    return found


def test_a_sound_row_passes_every_check():
    report = check(
        ProposedSrt(KEY, 180, 184, observed=RUNS),
        catalogue=[row(240, exit=STOP), row(150, timing_load="66/1200/60")],
        suggestions={KEY: Suggestion(180, 150, 210, ())},
        needed=[KEY],
    )
    findings = [*report.rows[0].findings, *report.findings]
    assert {f.result for f in findings} == {"pass"}
    assert {f.code for f in findings} == {
        *("unknown_link", "unknown_load", "incomplete", "duplicate", "already_exists"),
        *("not_half_minute", "not_positive", "rounding", "drift", "too_fast"),
        *("link_type_order", "load_order", "out_of_line", "observed_extreme"),
    }


def test_the_printed_rounding_table_does_not_fail():
    rows = chain(TABLE, [180, 300, 180, 240, 120, 210])
    known = Known(LOADS, {(r.key.origin, r.key.destination, ""): 2000 for r in rows}, {})
    report = check_proposal(rows, known, suggestions={}, existing={})
    assert [r.result for r in report.rows] == ["pass", "query", "pass", "pass", "pass", "pass"]


@pytest.mark.parametrize(
    ("key", "offered"),
    [
        ({"line": "FL"}, "the blank line or line SL"),
        ({"destination": "CHARLIE"}, "ALPHA to BRAVO to CHARLIE"),
        ({"destination": "BRAVVO"}, "ALPHA to BRAVO"),
        ({"origin": "ALHPA"}, "ALPHA to BRAVO"),
        ({"origin": "CHARLIE", "destination": "DELTA"}, "DELTA to CHARLIE"),
    ],
)
def test_an_unknown_link_fails_and_offers_near_matches(key, offered):
    found = finding("unknown_link", row(**key))
    assert found.result == "fail"
    assert f"Did you mean {offered}?" in found.message


def test_an_unknown_load_fails_and_offers_near_matches():
    found = finding("unknown_load", row(timing_load="66/180/60"))
    assert (found.result, found.evidence[0]) == ("fail", "66/1800/60")
    assert "Choose one" in finding("unknown_load", row(timing_load="?")).message


def test_a_repeated_key_fails_and_names_its_rows():
    found = finding("duplicate", row(), row(exit=STOP), row(210))
    assert found.result == "fail"
    assert "rows 1 and 3" in found.message


def test_an_srt_that_the_catalogue_has_fails_unless_it_is_being_changed():
    found = finding("already_exists", row(), existing={KEY: 150})
    assert (found.result, "2½ min" in found.message) == ("fail", True)
    assert check(row(), existing=None).result == "pass"


def test_a_blank_value_fails():
    assert finding("incomplete", row(None)).result == "fail"


def test_a_gap_with_no_row_fails_the_proposal_and_is_named():
    other = replace(KEY, exit=STOP)
    report = check(row(), needed=[KEY, other])
    assert (report.rows[0].result, report.result) == ("pass", "fail")
    assert report.findings[0].evidence == (str(other),)


def test_a_row_that_no_train_needs_is_queried():
    assert finding("incomplete", row(), needed=[]).result == "query"


@pytest.mark.parametrize("lacking", ["has_evidence", "has_assumptions"])
def test_a_proposal_needs_evidence_and_assumptions(lacking):
    assert check(row(), **{lacking: False}).result == "fail"


def test_a_value_between_half_minutes_fails_and_offers_both():
    found = finding("not_half_minute", row(160))
    assert (found.result, "2½ min or 3 min" in found.message) == ("fail", True)


@pytest.mark.parametrize(("seconds", "result"), [(30, "pass"), (0, "query"), (-30, "fail")])
def test_zero_is_queried_and_a_negative_value_fails(seconds, result):
    assert finding("not_positive", row(seconds)).result == result


@pytest.mark.parametrize(("seconds", "result"), [(390, "pass"), (360, "pass"), (330, "query")])
def test_the_top_speed_check_allows_for_rounding(seconds, result):
    found = finding("too_fast", row(seconds), metres=10_000)
    assert (found.result, found.evidence) == (result, ("10,000 m at 60 mph takes 6:13",))


@pytest.mark.parametrize("metres", [None, 0, 1, 99_999])
def test_a_placeholder_length_cannot_be_checked(metres):
    assert finding("too_fast", row(), metres=metres).result == "cannot_check"


def test_a_load_with_no_top_speed_cannot_be_checked():
    assert finding("too_fast", row(timing_load="TRAM")).result == "cannot_check"


def test_a_length_that_the_links_own_srts_contradict_cannot_be_checked():
    catalogue = [row(exit=STOP), row(entry=STOP)]
    assert finding("too_fast", row(), catalogue=catalogue, metres=50_000).result == "cannot_check"
    assert finding("too_fast", row(), catalogue=catalogue[:1], metres=50_000).result == "query"


@pytest.mark.parametrize(
    ("own", "other", "result"),
    [
        (row(180), row(150, exit=STOP), "query"),
        (row(180), row(180, exit=STOP), "pass"),
        (row(150, entry=STOP), row(180), "query"),
        (row(150, entry=STOP, exit=STOP), row(180, entry=STOP), "query"),
        (row(150, entry=STOP), row(180, exit=STOP), "cannot_check"),
        (row(180), row(150, exit=STOP, line="SL"), "cannot_check"),
        (row(180, entry="40"), row(150, exit=STOP), "cannot_check"),
    ],
)
def test_starting_or_stopping_is_no_quicker_than_passing(own, other, result):
    assert finding("link_type_order", own, catalogue=[other]).result == result
    assert finding("link_type_order", own, other).result == result


@pytest.mark.parametrize(
    ("load", "seconds", "result"),
    [
        ("66/1200/60", 210, "query"),
        ("66/1200/60", 180, "pass"),
        ("66/1800/75", 210, "query"),
        ("66/2400/60", 150, "query"),
        ("66/2400/60", 210, "pass"),
        ("66/1800/60/H", 150, "query"),
        ("66/2400/75", 150, "cannot_check"),  # heavier, but faster
        ("59/1200/60", 210, "cannot_check"),
    ],
)
def test_a_better_performer_is_no_slower(load, seconds, result):
    other = row(seconds, timing_load=load)
    assert finding("load_order", row(), catalogue=[other]).result == result
    assert finding("load_order", row(), other).result == result


def test_an_order_query_shows_only_the_values_that_conflict():
    catalogue = [row(210, timing_load="66/1200/60"), row(240, timing_load="66/2400/60")]
    assert finding("load_order", row(), catalogue=catalogue).evidence == (
        "66/1200/60, a better performer: 3½ min, in the catalogue",
    )


def test_a_proposed_change_replaces_the_catalogues_value_in_comparisons():
    found = finding("link_type_order", row(), row(210, exit=STOP), catalogue=[row(150, exit=STOP)])
    assert (found.result, found.evidence) == ("pass", ("Pass to stop: 3½ min, proposed",))


@pytest.mark.parametrize(
    ("seconds", "result", "words"),
    [
        (210, "query", "too tight"),
        (240, "pass", "5 min (probably 4½ to 6)"),
        (390, "pass", "5 min"),
        (420, "query", "too generous"),
    ],
)
def test_a_value_far_from_the_suggestion_is_queried(seconds, result, words):
    found = finding("out_of_line", row(seconds), suggestions={KEY: SUGGESTED})
    assert (found.result, words in found.message) == (result, True)
    assert found.evidence == ("ALPHA to BRAVO, 66/1200/60, pass to pass: 4½ min",)


def test_a_value_inside_a_wide_range_is_not_queried():
    wide = {KEY: replace(SUGGESTED, high=600)}
    assert finding("out_of_line", row(600), suggestions=wide).result == "pass"


def test_with_no_suggestion_a_value_cannot_be_out_of_line():
    assert finding("out_of_line", row()).result == "cannot_check"


@pytest.mark.parametrize(
    ("technical", "runs", "result", "words"),
    [
        (184, RUNS, "pass", "between"),
        (170, RUNS, "query", "lowest"),
        (198, RUNS, "query", "highest"),
        (198, (*RUNS, 900), "query", "highest"),  # a delayed train does not widen the sample
        (174, RUNS[:9], "query", "too small"),
        (180, (0, -5), "query", "too small"),
    ],
)
def test_an_extreme_or_thinly_observed_value_is_queried(technical, runs, result, words):
    found = finding("observed_extreme", ProposedSrt(KEY, 180, technical, observed=runs))
    assert (found.result, words in found.message) == (result, True)


keys = st.builds(
    lambda link, load, link_type: SrtKey(*link, load, *link_type),
    *map(st.sampled_from, (LINKS, list(LOADS), LINK_TYPES)),
)
sound_rows = st.lists(
    st.builds(ProposedSrt, keys, st.integers(0, 200).map(lambda halves: halves * 30)),
    max_size=12,
    unique_by=lambda srt: srt.key,
)


@settings(max_examples=40)
@given(sound_rows, sound_rows, st.integers(0, 99_999))
def test_an_implausible_value_is_never_failed(rows, catalogue, metres):
    suggestions = {srt.key: SUGGESTED for srt in rows}
    assert (
        check(*rows, catalogue=catalogue, metres=metres, suggestions=suggestions).result != "fail"
    )


@settings(max_examples=40)
@given(sound_rows, st.sampled_from(["link_type_order", "load_order"]))
def test_two_values_out_of_order_are_both_queried(rows, code):
    findings = [f for r in check(*rows).rows for f in r.findings if f.code == code]
    assert sum(f.result == "query" for f in findings) != 1


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 600), st.integers(0, 20)), min_size=1, max_size=12),
    st.sampled_from([NATIONAL, ROUTE]),
)
def test_drift_fails_exactly_when_a_running_total_is_over_30_seconds_out(legs, method):
    rows = chain([t for t, _ in legs], [max(t // 30 + n % 3 - 1, 0) * 30 for t, n in legs])
    report = check(*rows, rounding=method)
    failed = any(f.code == "drift" and f.result == "fail" for r in report.rows for f in r.findings)
    drifts = accumulate(srt.seconds - srt.technical for srt in rows)
    assert failed == any(abs(drift) > 30 for drift in drifts)


words = st.text("A6/ \0½", max_size=5)
times = st.integers(-(10**12), 10**12)


@settings(max_examples=40)
@given(
    st.lists(
        st.builds(
            ProposedSrt,
            keys | st.builds(SrtKey, *[words] * 6),
            st.none() | times,
            st.none() | times,
            times,
            st.floats(-1000, 1000),
            words,
            st.lists(times, max_size=12).map(tuple),
        ),
        max_size=5,
    )
)
def test_any_row_gets_findings_with_a_message_and_a_rule(rows):
    report = check(*rows)
    assert [r.key for r in report.rows] == [srt.key for srt in rows]
    assert all(f.message and f.paragraph for r in report.rows for f in r.findings)
