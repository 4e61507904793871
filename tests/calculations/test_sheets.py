import io
import tracemalloc
import zipfile
from datetime import date, time, timedelta

import pytest

from calculations.decoding import MEGABYTE
from calculations.problems import ReadError
from calculations.sheets.grids import MAX_BYTES, MAX_ROWS
from calculations.sheets.headings import Column, Layout
from calculations.sheets.sources import Pasted
from calculations.sheets.table import read_table
from tests.calculations.sheet_files import delimited, places, repacked, saved, workbook

PLACE = Column("Place", "Location", required=True)
TIME = Column("Time", "Running time", required=True)
NOTE = Column("Note", required=True)
LAYOUT = Layout((PLACE, TIME, NOTE))

HEADINGS = ["Place", "Time", "Note"]
ROWS = [HEADINGS, ["Alpha", "2½", 'Slow; "café", £5'], ["Bravo", "3", ""]]
CLEAN = (("Alpha", 150, 'Slow; "café", £5'), ("Bravo", 180, ""))


def read(source):
    table = read_table(source, LAYOUT)
    return table.finish(
        (row.text(PLACE, required=True), row.duration(TIME), row.text(NOTE)) for row in table.rows
    )


def times(*values, heading="Time"):
    return workbook([["Place", heading, "Note"], *(["Alpha", value] for value in values)])


def seconds(source):
    return [row[1] for row in read(source).rows]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"]
)
def test_every_encoding_and_separator_reads_as_the_clean_file(encoding, delimiter):
    assert read(saved(delimited(ROWS, delimiter), encoding)).rows == CLEAN


@pytest.mark.parametrize(
    "source",
    [
        pytest.param(workbook(ROWS), id="xlsx"),
        pytest.param(workbook([[], *([None, None, *row] for row in ROWS)]), id="xlsx from C2"),
        pytest.param(Pasted(delimited(ROWS, "\t")), id="pasted"),
        pytest.param(saved(delimited(ROWS, ending="\r")), id="old Mac line ends"),
        pytest.param(saved("sep=;\n" + delimited(ROWS, ";")), id="Excel's separator line"),
        pytest.param(saved(delimited([["Times, by place"], [], *ROWS])), id="title"),
        pytest.param(saved(delimited([row[::-1] for row in ROWS])), id="column order"),
        pytest.param(saved(delimited([[f" {c}\xa0" for c in r] for r in ROWS])), id="spaces"),
        pytest.param(
            saved(delimited([["LOCATION", "running_time", "note:"], *ROWS[1:]])), id="case"
        ),
        pytest.param(saved(delimited([*ROWS[:2], [], HEADINGS, ROWS[2]])), id="headings again"),
        pytest.param(saved(delimited([HEADINGS, ["---"] * 3, *ROWS[1:]])), id="ruled off"),
        pytest.param(saved(delimited(ROWS) + ",,\r\n" * 200_000), id="empty rows to the end"),
        pytest.param(saved(delimited(ROWS) + "\0" * 20), id="padded with NULs"),
    ],
)
def test_ordinary_ways_of_saving_read_as_the_clean_file(source):
    assert read(source).rows == CLEAN


def test_what_is_left_out_is_noted():
    reading = read(Pasted("Place,Time,Note,Owner\nAlpha,2,,Kent\nTotal,2,,\n"))
    assert reading.rows == (("Alpha", 120, ""),)
    assert reading.notes == (
        "Column D (‘Owner’) was not read.",
        "Row 3: Left out, as a total or a remark (‘Total’).",
    )


def test_the_sheet_with_the_headings_is_read_and_the_others_are_named():
    file = workbook(ROWS, lambda sheet: sheet.parent.create_sheet("Cover", 0).append(["Draft"]))
    reading = read(file)
    assert reading.rows == CLEAN
    assert "not ‘Cover’" in reading.notes[0]


def test_a_cell_merged_down_belongs_to_each_row():
    file = workbook(ROWS, lambda sheet: sheet.merge_cells("A2:A3"))
    assert [row[0] for row in read(file).rows] == ["Alpha", "Alpha"]


@pytest.mark.parametrize(
    "source",
    [
        times(150, heading="Time (s)"),
        times(150, heading="Running time in seconds"),
        times(2.5, heading="Time [mins]"),
        Pasted("Place,Time,Note\n,(secs),\nAlpha,150,"),
        times("2.50E+00"),
    ],
)
def test_a_bare_number_takes_the_unit_that_the_sheet_names(source):
    assert seconds(source) == [150]


def test_a_typed_time_stored_as_hours_is_read_as_minutes_and_says_so():
    reading = read(times(time(2, 30), time(0, 30), timedelta(hours=25, minutes=30)))
    assert [row[1] for row in reading.rows] == [150, 30, 1530]
    assert reading.notes[0].startswith("Rows 2, 3 and 4, column B (Time): The spreadsheet stored")


def test_a_time_stored_as_minutes_is_left_alone():
    reading = read(times(time(0, 2, 30), time(0, 12), time(0, 30)))
    assert [row[1] for row in reading.rows] == [150, 720, 1800]
    assert not reading.notes


def test_the_rest_of_the_column_settles_a_stored_time_under_an_hour():
    assert seconds(times(time(2, 30), time(0, 15))) == [150, 15]
    assert seconds(times(time(0, 15))) == [900]


def test_whole_minutes_among_times_stored_as_hours_stay_minutes():
    assert seconds(times(time(2, 30), 3, "4H")) == [150, 180, 270]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["2.30"], "Write 2:30 or 138s"),
        ([2.3], "Write 2:30 or 138s"),
        ([time(0, 30), time(2, 30), time(0, 2, 30)], "Write 30m or 30s"),
        ([date(2031, 2, 1)], "made this a date"),
        ([2.5 / 24], "lost its format"),
        (["#REF!"], "shows the error"),
        (["=1+1"], "formula has no result"),
        ([True], "not a length of time"),
    ],
)
def test_a_doubtful_cell_is_named_and_never_guessed(values, message):
    with pytest.raises(ReadError, match=message) as error:
        read(times(*values))
    assert places(error) == ["Row 2, column B (Time)"]


def test_every_problem_is_reported_at_once_by_the_sheets_own_rows():
    with pytest.raises(ReadError) as error:
        read(Pasted('Title\n\nNote,Time,Place\n"two\nlines",soon,\n\nfine,2,Alpha\n,2.30,Bravo\n'))
    assert places(error) == [
        "Row 4, column B (Time)",
        "Row 4, column C (Place)",
        "Row 7, column B (Time)",
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"Place,Time,Note\n", "no rows below"),
        (b"Dear planner\n", "No row of headings"),
        (b"Place,Note\nAlpha,\n", "Row 1: There is no Time column"),
        (b"Place,Time,Note,Time\nAlpha,2,,3\n", "Columns B and D are both Time"),
        (b"Place,Time (half minutes),Note\nAlpha,5,\n", "no Time column"),
        (b"Place,Time,Note\nAlpha,2,5,\n", "Row 2, column B .* A comma has split"),
        (b'Place,Time,Note\nAlpha,2,"slow\nBravo,3,\n', "Row 2: A quotation mark is opened"),
        (b'Place,Time,Note\nAlpha,2,"slow\nBravo,3,fast"\n', "Row 2: A quotation mark here"),
        (b"Place,Time,Note\nAlpha,2\x005,\n", "Line 2: .* NUL"),
        (b"%PDF-1.7", "This is a PDF"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        pytest.param(workbook(ROWS).getvalue()[:2000], "damaged or cut short", id="cut xlsx"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(data, message):
    with pytest.raises(ReadError, match=message):
        read(io.BytesIO(data))


def test_the_stated_number_of_rows_is_read_and_one_more_is_refused():
    text = "Place,Time,Note\n" + "Alpha,,\n" * MAX_ROWS
    assert len(read(Pasted(text)).rows) == MAX_ROWS >= 10_000
    with pytest.raises(ReadError, match=f"limit of {MAX_ROWS:,} rows"):
        read(Pasted(text + "Bravo,,\n"))


def test_a_file_past_the_size_limit_is_not_read_to_its_end():
    file = io.BytesIO(b"x" * (2 * MAX_BYTES))
    with pytest.raises(ReadError, match="limit of 10 MB"):
        read(file)
    assert file.tell() == MAX_BYTES + 1


@pytest.mark.parametrize("cell", ["XFD1048576", "A1048576", "XFD2", "IV90000"])
def test_a_lone_far_off_cell_is_refused_by_name(cell):
    stray = f'<row><c r="{cell}"><v>1</v></c></row></sheetData>'.encode()
    with pytest.raises(ReadError, match=f"Cell {cell}: "):
        read(repacked(workbook(ROWS), lambda xml: xml.replace(b"</sheetData>", stray)))


@pytest.mark.parametrize(
    "stray",
    [
        b'<row><c r="XFD1048576"><is><t/></is></c></row>',
        b'<row r="1048576"><c r="IU1"/><c><v>1</v></c></row>',
    ],
)
def test_a_far_off_cell_is_refused_however_it_is_written(stray):
    end = b"</sheetData>"
    with pytest.raises(ReadError, match="beyond row"):
        read(repacked(workbook(ROWS), lambda xml: xml.replace(end, stray + end)))


def test_far_off_formatting_does_no_harm():
    def stretch(xml):
        assert b'ref="A1:C3"' in xml
        empty = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
        return xml.replace(b'ref="A1:C3"', b'ref="A1:XFD1048576"').replace(b"</sheetData>", empty)

    assert read(repacked(workbook(ROWS), stretch)).rows == CLEAN


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened():
    file = repacked(workbook(ROWS), lambda xml: xml + b" " * (41 * MEGABYTE))
    tracemalloc.start()
    try:
        with pytest.raises(ReadError, match="40 MB once unpacked"):
            read(file)
        assert tracemalloc.get_traced_memory()[1] < 15 * MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_workbook_of_millions_of_empty_cells_is_refused():
    cells = b"<c/>" * 4_000_000 + b"</row>"
    with pytest.raises(ReadError, match="limit for its contents"):
        read(repacked(workbook(ROWS), lambda xml: xml.replace(b"</row>", cells, 1)))


def test_one_long_text_shared_by_many_cells_is_refused():
    cells = b'<row><c t="s"><v>0</v></c></row>' * 2000 + b"</sheetData>"
    file = repacked(workbook([[1]]), lambda xml: xml.replace(b"</sheetData>", cells))
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/SharedStrings.xml", f"<sst><si><t>{'x' * 30_000}</t></si></sst>")
    with pytest.raises(ReadError, match="40 MB of text"):
        read(file)


def test_reading_stops_at_the_row_limit_without_reaching_the_end():
    rows = b"<row><c><v>1</v></c></row>" * (MAX_ROWS + 100) + b"<unclosed"
    with pytest.raises(ReadError, match=f"limit of {MAX_ROWS:,} rows"):
        read(repacked(workbook(ROWS), lambda xml: xml.replace(b"</sheetData>", rows)))
    with pytest.raises(ReadError, match=f"limit of {MAX_ROWS:,} rows"):
        read(Pasted("Place,Time,Note\n" + "a\n" * (MAX_ROWS + 100) + '"unclosed'))


def test_a_workbook_that_defines_entities_is_refused():
    doctype = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet'
    with pytest.raises(ReadError, match="damaged"):
        read(repacked(workbook(ROWS), lambda xml: xml.replace(b"<worksheet", doctype, 1)))


def test_hidden_rows_and_columns_are_read_with_a_note():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = True
        sheet.column_dimensions["B"].hidden = sheet.column_dimensions["F"].hidden = True

    reading = read(workbook(ROWS, hide))
    assert reading.rows == CLEAN
    assert reading.notes == (
        "Column B (Time) is hidden in the workbook, but was read with the rest.",
        "Row 3: Hidden or filtered out in the workbook, but read with the rest.",
    )
