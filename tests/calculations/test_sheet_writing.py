import csv
import io
from datetime import date

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from calculations.sheets.grids import tidy
from calculations.sheets.headings import Column, Layout
from calculations.sheets.table import read_table
from calculations.sheets.writing import write_sheet

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1", "\r=1+1", " =1+1", "\0=1+1", "＝1+1"]


def test_no_csv_cell_starts_as_a_formula_does():
    data = write_sheet("csv", ["=Heading"], [[text] for text in FORMULAS])
    cells = [cell for (cell,) in csv.reader(io.StringIO(data.decode("utf-8-sig")))]
    assert [cell[0] for cell in cells] == ["'"] * (len(FORMULAS) + 1)


def test_every_xlsx_text_is_stored_as_text():
    data = write_sheet("xlsx", ["=Heading"], [[text] for text in [*FORMULAS, "#N/A"]])
    cells = load_workbook(io.BytesIO(data)).active["A"]
    assert {cell.data_type for cell in cells} == {"s"}
    assert cells[1].value == "=1+1"


def test_numbers_and_dates_keep_their_type():
    row = [-30, 2.5, date(2031, 2, 1), None, True]
    data = write_sheet("xlsx", list("ABCDE"), [row], title="SRTs: a/b [draft]")
    number, half, day, blank, yes = (c.value for c in load_workbook(io.BytesIO(data)).active[2])
    assert (number, half, day.date(), blank, yes) == (-30, 2.5, date(2031, 2, 1), None, "Yes")
    assert write_sheet("csv", list("ABCDE"), [row]).endswith(b'-30,2.5,"2031-02-01","","Yes"\r\n')


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@settings(max_examples=25)
@given(st.lists(st.text() | st.text("='\"+-@ \n,;_x0A"), min_size=1, max_size=8))
@example([*FORMULAS, "'=1", '="007"', "_x0041_", "2½", "' -1"])
def test_text_reads_back_as_it_was_written(kind, texts):
    name, note = Column("Name", required=True), Column("Note", required=True)
    data = write_sheet(kind, ["Name", "Note"], [["Alpha", text] for text in texts])
    table = read_table(io.BytesIO(data), Layout((name, note)))
    assert [row.raw(note) for row in table.rows] == list(map(tidy, texts))
