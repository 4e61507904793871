import contextlib
import gzip
import io
import json
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.decoding import MEGABYTE
from calculations.problems import ReadError
from catalogue.readers.files import NATIONAL_BYTES, UPLOAD_BYTES
from catalogue.readers.timetable import read_schedules, read_uploaded_trains
from catalogue.schedules import MOST_POINTS
from tests.calculations.sheet_files import damaged, workbook
from tests.catalogue.cif_writer import bs, bx, cif, li, lo, lt, record

ORIGIN = lo("ALPHA", "1000", line="FL", activity="", allowances=("1H", "", ""))
PASSING, END = li("BRAVO", passing="1004H"), lt("CHARLIE", "1010", activity="")
CIF = cif(record("HD"), bs(), bx(), ORIGIN, PASSING, END, record("ZZ"))
LOCATIONS = [
    {"tiploc_code": "ALPHA", "departure": "1000", "line": "FL", "engineering_allowance": "1H"},
    {"tiploc_code": "BRAVO", "pass": "1004H", "arrival": None},
    {"tiploc_code": "CHARLIE", "arrival": "1010"},
]
SEGMENT = {
    **{"signalling_id": "6A01", "CIF_power_type": "D", "CIF_timing_load": "1800"},
    **{"CIF_speed": "060", "schedule_location": LOCATIONS},
}
SCHEDULE = {
    **{"CIF_train_uid": "A00001", "CIF_stp_indicator": "P", "train_status": "F", "atoc_code": "ZZ"},
    **{"schedule_start_date": "2031-01-06", "schedule_end_date": "2031-03-28"},
    **{"schedule_days_runs": "1111100", "schedule_segment": SEGMENT},
}


def feed(*schedules, **options):
    return "\n".join(json.dumps({"JsonScheduleV1": s}, **options) for s in schedules).encode()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def read(data, **limits):
    return list(read_schedules(io.BytesIO(data), **limits))


SAVED = {
    "CRLF": CIF.replace(b"\n", b"\r\n"),
    "trimmed": b"\n".join(line.rstrip() for line in CIF.split(b"\n")).rstrip(),
    "blank lines": CIF.replace(b"\n", b"\n\n"),
    "byte-order mark": CIF.decode().encode("utf-8-sig"),
    "UTF-16": CIF.decode().encode("utf-16"),
    "no header or trailer": cif(bs(), bx(), ORIGIN, PASSING, END),
    "gzipped": gzip.compress(CIF, mtime=0),
    "zipped": zipped({"week/a.CIF": CIF, "readme.txt": "Hello", "__MACOSX/._a.CIF": "x"}),
    "gzipped then zipped": zipped({"a.cif.gz": gzip.compress(CIF, mtime=0)}),
    "JSON": feed(SCHEDULE),
    "JSON, indented": feed(SCHEDULE, indent=2),
    "JSON after a deletion": feed({"transaction_type": "Delete"}, SCHEDULE),
    "JSON, gzipped": gzip.compress(feed(SCHEDULE), mtime=0),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_train(way):
    (train,) = read(SAVED[way])
    assert [train] == read(CIF)
    assert [point.tiploc for point in train.points] == ["ALPHA", "BRAVO", "CHARLIE"]


BROKEN = {
    "The file is empty": b"\n",
    "Line 1: ‘Dear planner’ is not a CIF record": b"Dear planner",
    "Line 3: The file is cut short. Train A00001": cif(bs(), ORIGIN, PASSING),
    "Line 3: Train A00001, which starts on line 1, stops": cif(bs(), ORIGIN, bs("A00002")),
    "Line 1: This LO record has no schedule": cif(ORIGIN, END),
    "Line 2: This LO record follows a cancellation": cif(bs(stp="C"), ORIGIN, END),
    "Line 3: ‘2560’ is not a time": cif(bs(), ORIGIN, lt("BRAVO", "2560")),
    "Line 3: BRAVO needs either": cif(bs(), ORIGIN, li("BRAVO", "1004"), END),
    "Line 1: ‘11111’ is not a set of running days": cif(bs(days="11111")),
    "Line 1: The JSON is cut short": feed(SCHEDULE)[:-9],
    "Line 2: schedule_start_date should be": feed(SCHEDULE, SCHEDULE | {"schedule_start_date": 1}),
    "not a record of the schedule feed": b'{"trains": []}',
    "The JSON is cut short or damaged": b"[" * 100_000,
    "compressed file is cut short": gzip.compress(CIF)[:-12],
    "holds 2 files": zipped({"a.cif": CIF, "b.cif": CIF}),
    "holds over 1,000 files": zipped({str(number): "" for number in range(1001)}),
    "This is a spreadsheet": workbook([["From"]]).getvalue(),
    "This line is over 2 MB": b"B" * (3 * MEGABYTE),
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_broken_file_names_the_cause_and_the_line(message):
    with pytest.raises(ReadError, match=message):
        read(BROKEN[message])


def test_an_upload_with_no_train_to_pick_says_so():
    with pytest.raises(ReadError, match="no train with timing points"):
        read_uploaded_trains(io.BytesIO(cif(bs(stp="C"))))


def test_the_stated_number_of_points_is_read_and_one_more_is_refused():
    (train,) = read(cif(bs(), ORIGIN, *[PASSING] * (MOST_POINTS - 2), END))
    assert len(train.points) == MOST_POINTS
    with pytest.raises(ReadError, match=f"at most {MOST_POINTS:,} timing points"):
        read(cif(bs(), ORIGIN, *[PASSING] * (MOST_POINTS - 1), END))


@pytest.mark.parametrize(
    ("limit", "message"), [(UPLOAD_BYTES, "50 MB once unpacked"), (NATIONAL_BYTES, "500 times")]
)
def test_a_bomb_is_refused_in_little_memory_before_any_train_is_read(limit, message):
    bomb = gzip.compress(CIF) + gzip.compress(b" " * (4 * MEGABYTE)) * 500
    tracemalloc.start()
    try:
        with pytest.raises(ReadError, match=message):
            next(read_schedules(io.BytesIO(bomb), max_bytes=limit))
        assert tracemalloc.get_traced_memory()[1] < 5 * MEGABYTE
    finally:
        tracemalloc.stop()


def test_an_upload_of_millions_of_short_lines_is_refused():
    with pytest.raises(ReadError, match="limit of 2,000,000 lines"):
        read_uploaded_trains(io.BytesIO(CIF + b"\n" * 2_000_000))


def test_the_real_daily_update_is_read_whole(shared_data):
    trains = read_uploaded_trains(shared_data / "cif/nr_update_2017-03-01.cif.gz")
    assert len(trains) == 9563
    assert sum(len(train.points) - 1 for train in trains) == 153_913


def whole_trains_or_our_error(data):
    with contextlib.suppress(ReadError):
        for train in read(data):
            assert train.start <= train.end
            assert None not in (train.points[0].depart, train.points[-1].arrive)


@pytest.mark.parametrize("way", ["CRLF", "UTF-16", "gzipped", "zipped", "JSON", "JSON, indented"])
@given(st.data())
def test_a_damaged_file_gives_whole_trains_or_our_error(way, data):
    whole_trains_or_our_error(data.draw(damaged(SAVED[way])))


@given(
    st.sampled_from([*SCHEDULE, *SEGMENT, *LOCATIONS[0]]),
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
        lambda values: (
            st.lists(values, max_size=3) | st.dictionaries(st.text(), values, max_size=2)
        ),
        max_leaves=4,
    ),
)
def test_any_json_value_in_any_field_gives_whole_trains_or_our_error(name, value):
    change = {name: value}
    segment = SEGMENT | {"schedule_location": [LOCATIONS[0] | change, *LOCATIONS[1:]]} | change
    whole_trains_or_our_error(feed(SCHEDULE | {"schedule_segment": segment} | change))
