import contextlib
import io
from datetime import date, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.clock_times import DAY, format_clock, parse_clock, parse_date
from calculations.problems import ReadError
from calculations.sheets.measurements import (
    MeasuredDwell,
    mean_dwells,
    read_dwells,
    read_observed_runs,
)
from calculations.sheets.sources import Pasted
from tests.calculations.sheet_files import any_files, places, workbook


def runs(text):
    return [run.seconds for run in read_observed_runs(Pasted(text)).rows]


def test_a_plain_list_of_runs_needs_no_headings():
    assert runs("150\n2:40\n3m\n") == [150, 160, 180]


def test_a_run_is_timed_between_its_clock_times_even_past_midnight():
    assert runs("Dep\tArr\n10:00\t10:02:30\n2359H\t0002\n") == [150, 150]


def test_small_plain_numbers_are_asked_about_unless_the_unit_is_named():
    with pytest.raises(ReadError, match="could be seconds or minutes"):
        runs("Running time\n2\n3\n")
    assert runs("Running time (min)\n2\n3\n") == [120, 180]


@pytest.mark.parametrize(
    "text",
    [
        *("04/03/2031", "4/3/31", "04.03.2031", "04-03-2031 00:00:00", "2031-03-04"),
        *("4 March 2031", "4th Mar 2031", "04-Mar-31", "47911"),
    ],
)
def test_dates_are_read_day_first(text):
    (run,) = read_observed_runs(Pasted(f"Date,Running time\n{text},150")).rows
    assert run.day == date(2031, 3, 4)


def test_a_month_first_date_is_refused():
    with pytest.raises(ReadError, match="Write the day first"):
        parse_date("03/14/2031")


@pytest.mark.parametrize("text", ["2127H", "21:27½", "21:27:30", "21.27.30", "9:27:30 pm"])
def test_every_spelling_of_a_time_of_day(text):
    assert parse_clock(text) == 21 * 3600 + 27 * 60 + 30


@given(st.integers(0, DAY - 1))
def test_a_time_of_day_reads_back(seconds):
    assert parse_clock(format_clock(seconds)) == seconds


def test_dwells_are_averaged_by_station():
    dwells = read_dwells(Pasted("Station,Dwell,Planned\nAlpha,40,30\nBravo,1:05,\nALPHA,45,\n"))
    assert mean_dwells(dwells.rows) == [MeasuredDwell("Alpha", 43, 30), MeasuredDwell("Bravo", 65)]


def test_short_dwells_typed_into_a_spreadsheet_are_all_read_as_seconds():
    file = workbook([["Station", "Dwell"], ["Alpha", time(0, 20)], ["Bravo", time(0, 45)]])
    assert [dwell.seconds for dwell in read_dwells(file).rows] == [20, 45]


def test_a_lone_stored_dwell_that_could_be_either_is_asked_about():
    with pytest.raises(ReadError, match="Write 20m or 20s"):
        read_dwells(workbook([["Station", "Dwell"], ["Alpha", time(0, 20)]]))


def test_impossible_dwells_are_named():
    with pytest.raises(ReadError) as error:
        read_dwells(Pasted("Station,Measured,Planned\nAlpha,-40,30\nAlpha,40,60\n"))
    assert places(error) == ["Row 2, column B (Measured)", "Row 3, column C (Planned)"]


@given(
    any_files([["Date", "Time", "Dep", "Arr"], ["4/3/31", "150", "", ""], ["", "", "1000", "1003"]])
)
def test_any_file_gives_runs_or_our_error(data):
    with contextlib.suppress(ReadError):
        assert all(abs(run.seconds) <= DAY for run in read_observed_runs(io.BytesIO(data)).rows)


@given(any_files([["Station", "Measured", "Planned"], ["Alpha", "45", "30"]]))
def test_any_file_gives_dwells_or_our_error(data):
    with contextlib.suppress(ReadError):
        assert all(dwell.seconds >= 0 for dwell in read_dwells(io.BytesIO(data)).rows)
