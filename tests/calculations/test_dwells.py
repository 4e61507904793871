from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.dwells import Dependency, Dwell, SectionSrt, review_dwells
from calculations.working import InputError

SRTS = [
    SectionSrt(str(number), *times)
    for number, times in enumerate([(154, 150), (192, 180), (306, 330), (235, 240), (194, 210)], 1)
]


def stations(*measured, current=30):
    return [Dwell(chr(65 + place), seconds, current) for place, seconds in enumerate(measured)]


def proposed(dwells, srts=()):
    return [each.proposed for each in review_dwells(dwells, srts).stations]


def test_only_the_dwell_at_which_the_excess_reaches_15_s_rises():
    dwells = [Dwell("First", 61, 60), *stations(38, 28, 31, 32, 36)]
    assert [each.excess for each in review_dwells(dwells).stations] == [1, 9, 7, 8, 10, 16]
    assert proposed(dwells) == [60, 30, 30, 30, 30, 60]


def test_the_count_resets_after_a_rise():
    assert proposed(stations(40, 35, 44, 31)) == [30, 60, 30, 60]


def test_one_station_15_s_over_rises_by_itself():
    assert proposed(stations(20, 44)) == [30, 30]
    assert proposed(stations(20, 45)) == [30, 60]
    assert proposed(stations(100)) == [120]


def test_a_section_left_short_gets_a_warning():
    assert "8 s less" in review_dwells(stations(34, 34)).warnings[0]
    assert review_dwells(stations(34, 26)).warnings == ()


def test_srt_surplus_covers_a_deficit_and_the_dependency_is_recorded():
    assert proposed(stations(34, 34, 38)) == [30, 30, 60]
    review = review_dwells(stations(34, 34, 38), SRTS)
    assert [each.proposed for each in review.stations] == [30, 30, 30]
    assert review.dependency == Dependency(("A", "B", "C"), ("3", "4", "5"), 16, 29)
    assert review.working[0].detail == "Planned 18:30, technical 18:01"


def test_the_surplus_must_cover_the_whole_deficit():
    assert proposed(stations(59), SRTS) == [30]
    assert proposed(stations(60), SRTS) == [60]


def test_srts_offset_once_only():
    assert proposed(stations(45, 45), SRTS) == [30, 60]
    used = [replace(srt, offsets="D") if srt.name == "3" else srt for srt in SRTS]
    assert proposed(stations(34, 34, 38), used) == [30, 30, 60]


def test_45_s_stays_only_while_the_section_measures_no_more():
    assert proposed(stations(50, 40, current=45)) == [45, 45]
    assert proposed(stations(50, 41, current=45)) == [60, 60]


@pytest.mark.parametrize(
    ("dwells", "srts"),
    [([], []), (stations(-1), []), (stations(30, current=40), []), (stations(30), SRTS * 2)],
)
def test_impossible_sections_are_refused(dwells, srts):
    with pytest.raises(InputError):
        review_dwells(dwells, srts)


SECTIONS = st.lists(
    st.builds(Dwell, st.just("X"), st.integers(10, 120), st.sampled_from([30, 45, 60])), min_size=1
)
TIMES = st.lists(st.tuples(st.integers(60, 150), st.sampled_from([120, 150])), max_size=5)


@given(SECTIONS)
def test_no_dwell_falls_or_is_left_15_s_short(dwells):
    for each in review_dwells(dwells).stations:
        assert each.proposed >= each.dwell.current
        assert each.dwell.measured - each.proposed < 15


@given(SECTIONS, TIMES)
def test_no_srt_is_offset_twice(dwells, times):
    srts = [SectionSrt(str(number), *each) for number, each in enumerate(times)]
    review = review_dwells(dwells, srts)
    assert sum(each.dwell.measured - each.proposed >= 15 for each in review.stations) <= 1
    if spent := review.dependency:
        assert spent.deficit <= sum(srt.planned - srt.technical for srt in srts)
        marked = [replace(s, offsets="X") if s.name in spent.srts else s for s in srts]
        assert review_dwells(dwells, marked).dependency is None
