from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from calculations.checks.drift import check_rounding
from calculations.planning_values import fill_planning_values
from calculations.srts import NATIONAL, PASS, ROUTE, ProposedSrt, SrtKey

TABLE = [192, 306, 164, 231, 133, 189]


def chain(technical, planning=None, **fields):
    planning = planning or [None] * len(technical)
    return [
        ProposedSrt(SrtKey(f"P{n}", f"P{n + 1}", "", "66/1800/60", PASS, PASS), p, t, **fields)
        for n, (t, p) in enumerate(zip(technical, planning, strict=True))
    ]


def results(rows, code, **options):
    answers = check_rounding(rows, **options)
    return [f.result for answer in answers for f in answer.findings if f.code == code]


def values(rows, **options):
    return [row.seconds for row in fill_planning_values(rows, **options).rows]


def test_the_printed_table_is_queried_at_b_and_does_not_fail():
    rows = chain(TABLE, [180, 300, 180, 240, 120, 210])
    expected = ["pass", "query", "pass", "pass", "pass", "pass"]
    assert results(rows, "drift") == results(rows, "rounding") == expected
    assert [answer.drift for answer in check_rounding(rows)] == [-12, -18, -2, 7, -6, 15]


def test_values_are_judged_by_the_declared_method():
    rows = chain(TABLE, [180, 300, 180, 210, 150, 210])
    assert set(results(rows, "drift", rounding=ROUTE)) == {"pass"}
    assert "query" in results(rows, "drift", rounding=NATIONAL)


def test_rounding_each_leg_alone_fails_once_the_drift_passes_30_seconds():
    assert results(chain([44] * 3, [30] * 3), "drift") == ["pass", "query", "fail"]


def test_drift_of_exactly_30_seconds_is_only_a_query():
    assert results(chain([120], [150]), "drift") == ["query"]
    assert results(chain([119], [150]), "drift") == ["fail"]


def test_one_slip_fails_one_row():
    assert results(chain([120] * 3, [420, 120, 120]), "drift") == ["fail", "query", "query"]


def test_a_reason_covers_its_own_drift_and_no_more():
    rows = chain([120] * 3, [240, 120, 240])
    rows[0] = replace(rows[0], override_reason="Approach control")
    assert results(rows, "drift") == ["query", "query", "fail"]


def test_a_leg_without_a_technical_value_starts_the_count_again():
    rows = chain([44, 44, None, 44], [30, 30, 60, 30])
    assert results(rows, "drift") == ["pass", "query", "cannot_check", "pass"]


def test_blank_values_get_what_the_method_gives():
    assert [a.rounded for a in check_rounding(chain(TABLE))] == [180, 330, 150, 240, 120, 210]


def test_uplift_and_allowance_come_before_rounding():
    filled = fill_planning_values(chain([600], uplift_percent=5, adjustment=20))
    assert filled.rows[0].seconds == 660
    assert "10:00 + 5% uplift +20 s allowance = 650 s" in filled.working[0].detail


def test_an_override_is_kept_and_the_rest_adjust():
    rows = chain(TABLE)
    rows[1] = replace(rows[1], seconds=300, override_reason="Junction")
    assert values(rows) == [180, 300, 180, 240, 120, 210]


def test_an_srt_in_two_runs_has_one_value_and_the_second_run_adjusts_to_it():
    rows = chain([44, 44, 44])
    a, b, c = (row.key for row in rows)
    assert values(rows, runs=[[a, b], [b, c]]) == [30, 60, 30]
    assert values(rows, runs=[]) == [30, 30, 30]


@given(
    st.lists(st.integers(0, 2000), min_size=1, max_size=20),
    st.sampled_from([NATIONAL, ROUTE]),
    st.sampled_from([0, 2.5, 5, 10]),
)
def test_filled_values_pass_the_checks(technical, method, percent):
    rows = fill_planning_values(chain(technical, uplift_percent=percent), rounding=method).rows
    answers = check_rounding(rows, rounding=method)
    assert {f.result for answer in answers for f in answer.findings} == {"pass"}
