import contextlib
import io
from dataclasses import replace
from datetime import time

import pytest
from hypothesis import given

from calculations.problems import ReadError
from calculations.sheets.sources import Pasted
from calculations.sheets.writing import write_sheet
from catalogue.readers.points_sheet import TEMPLATE_HEADINGS, read_points_sheet, template_rows
from catalogue.schedules import MOST_POINTS, TimingPoint
from tests.calculations.sheet_files import any_files, delimited, places, workbook
from tests.catalogue.fixtures import LOAD, load_real_route, load_rows, railway, real_train

pytestmark = pytest.mark.django_db

ROWS = [
    ["Location", "Arr", "Dep", "Pass", "Activity", "Eng", "Timing load"],
    ["Alpha", "", "2358", "", "TB", "[1H]", "60-66S18"],
    ["BRAVO", "", "", "0000H", "", "", ""],
    ["CHARLIE", "00:04", "", "", "TFRM-U", "", ""],
]


def test_points_are_read_with_names_allowances_and_a_run_past_midnight():
    load_rows(railway("ALPHA", "BRAVO", "CHARLIE"))
    assert read_points_sheet(Pasted(delimited(ROWS, "\t"))).rows == (
        TimingPoint("ALPHA", depart=86280, activities=("TB",), engineering=90, timing_load=LOAD),
        TimingPoint("BRAVO", passing=30),
        TimingPoint("CHARLIE", arrive=240, activities=("TF", "RM", "-U")),
    )


def test_times_survive_what_a_spreadsheet_does_to_them():
    rows = [["TIPLOC", "Arrive", "Depart"], ["A", None, 27], ["B", 105, time(1, 6, 30)], ["C", 930]]
    reading = read_points_sheet(workbook(rows))
    assert [(p.arrive, p.depart) for p in reading.rows] == [
        (None, 1620),
        (3900, 3990),
        (34200, None),
    ]
    assert any("27 as 0027" in note for note in reading.notes)
    assert any("Not in the catalogue" in note for note in reading.notes)


def test_every_impossible_time_is_named():
    text = "TIPLOC,Arrive,Depart,Pass\nA,,1000,\nB,1005,,\nC,,,0955\nD,,,1075\nE,,,\n"
    with pytest.raises(ReadError) as error:
        read_points_sheet(Pasted(text))
    assert places(error) == [
        "Row 3, column C (Depart)",
        "Row 4, column D (Pass)",
        "Row 5, column D (Pass)",
        "Row 6, column B (Arrive)",
    ]


def test_the_stated_number_of_points_is_read_and_one_more_is_refused():
    text = "TIPLOC,Arrive,Depart\n" + "A,1000,1000\n" * MOST_POINTS
    assert len(read_points_sheet(Pasted(text)).rows) == MOST_POINTS >= 1000
    with pytest.raises(ReadError, match=f"limit of {MOST_POINTS:,} rows"):
        read_points_sheet(Pasted(text + "B,1001,\n"))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_real_trains_points_read_back(shared_data, kind):
    load_real_route(shared_data)
    points = tuple(replace(point, traction=None) for point in real_train(shared_data).points)
    data = write_sheet(kind, TEMPLATE_HEADINGS, template_rows(points))
    assert read_points_sheet(io.BytesIO(data)).rows == points


@given(any_files([row[:-1] for row in ROWS]))
def test_any_file_gives_a_whole_train_or_our_error(data):
    with contextlib.suppress(ReadError):
        first, *_, last = read_points_sheet(io.BytesIO(data)).rows
        assert first.depart is not None
        assert last.arrive is not None
