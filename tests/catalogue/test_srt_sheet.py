import contextlib
import io
from datetime import time

import pytest
from hypothesis import HealthCheck, given, settings

from calculations.problems import ReadError
from calculations.sheets.sources import Pasted
from calculations.sheets.writing import write_sheet
from calculations.srts import PASS, ProposedSrt
from catalogue.gaps import find_legs
from catalogue.names import resolve_loads
from catalogue.queries import timing_loads
from catalogue.readers.srt_sheet import TEMPLATE_HEADINGS, read_srt_sheet, template_rows
from tests.calculations.sheet_files import any_files, delimited, places, workbook
from tests.catalogue.fixtures import (
    LOAD,
    key,
    load_real_route,
    load_rows,
    loc,
    nwk,
    real_train,
    tld,
)

pytestmark = pytest.mark.django_db

ROW = {
    **{"From": "ALPHA", "To": "BRAVO", "Line": "", "Timing load": LOAD},
    **{"Entry": "stop", "Exit": "pass", "SRT": "2½", "Technical": "148", "Note": ""},
}
CLEAN = ProposedSrt(key(exit=PASS), 150, 148)


@pytest.fixture
def small_catalogue():
    load_rows(
        *(loc("ALPHA", "St. Alpha Junction"), loc("BRAVO", "Bravo & Sons")),
        *(loc("TWIN1", "Twin Town"), loc("TWIN2", "Twin Town")),
        *(nwk("ALPHA", "BRAVO"), nwk("ALPHA", "BRAVO", "FL"), nwk("ALPHA", "BRAVO", "up")),
        *(tld(), tld("66/1800/60/H"), tld("66/2020/60"), tld("66/2060/60")),
    )


def read_one(changes):
    row = ROW | changes
    (srt,) = read_srt_sheet(Pasted(delimited([row.keys(), row.values()]))).rows
    return srt


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"From": "alpha", "To": "Bravo & Sons"},
        {"From": "st alpha jn", "To": "Bravo and Sons"},
        {"From": "St. Alpha Junction (ALPHA)", "Line": "-"},
        {"Timing load": f"made-up load {LOAD}"},
        {"Timing load": "60-66S18"},
        {"Timing load": "66 / 1800 / 60 /"},
        {"Entry": "S", "Exit": "p"},
        {"Entry": "Start", "Exit": "PASS."},
        {"Entry": "0", "Exit": "-1"},
        {"SRT": "+02'30", "Technical": "2:28"},
        {"SRT": "2,5", "Technical": "147.6"},
    ],
    ids=str,
)
def test_other_ways_of_writing_a_row_read_as_the_clean_one(small_catalogue, changes):
    assert read_one(changes) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "Proposed SRT (secs);Origin;Destination;Line code;TLD;Entry type;Exit type;Tech (min)\n"
        f"150;ALPHA;BRAVO;;{LOAD};stop;pass;2,467",
        f"ALPHA\tBRAVO\t\t{LOAD}\tstop\tpass\t2H\t148",
    ],
)
def test_headings_may_be_synonyms_or_absent(small_catalogue, text):
    assert read_srt_sheet(Pasted(text)).rows == (CLEAN,)


@pytest.mark.parametrize(("text", "line"), [("fl", "FL"), ("UP", "up")])
def test_a_line_takes_the_case_that_its_link_has(small_catalogue, text, line):
    assert read_one({"Line": text}).key.line == line


def test_blanks_and_codes_that_the_catalogue_lacks_are_left_to_the_checks(small_catalogue):
    srt = read_one({"From": "NOWHERE", "Timing load": "99/1/2", "SRT": "", "Technical": "n/a"})
    assert srt == ProposedSrt(key("NOWHERE", load="99/1/2", exit=PASS), None)


def test_every_doubtful_cell_is_named_with_its_choices(small_catalogue):
    with pytest.raises(ReadError) as error:
        read_one(
            {"From": "Twin Town", "To": "Bravo and Son", "Timing load": "60-66S20"}
            | {"Entry": "maybe", "SRT": "2.30", "Technical": "2.5"}
        )
    assert [place.split()[3] for place in places(error)] == list("ABDEGH")
    for advice in ("TWIN1 (Twin Town) or TWIN2", "Did you mean BRAVO", "66/2020/60 or 66/2060/60"):
        assert advice in str(error.value)


def test_a_short_adjustment_stored_as_minutes_is_asked_about(small_catalogue):
    file = workbook([[*ROW, "Adjustment"], [*ROW.values(), time(0, 15)]])
    with pytest.raises(ReadError, match="Write 15m or 15s"):
        read_srt_sheet(file)


def test_the_queries_do_not_grow_with_the_rows(small_catalogue, django_assert_max_num_queries):
    row = ROW | {"From": "St Alpha Jn", "Line": "fl"}
    with django_assert_max_num_queries(4):
        read_srt_sheet(Pasted(delimited([row.keys(), *[row.values()] * 200])))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_filled_template_reads_back(small_catalogue, kind):
    srts = (
        ProposedSrt(key(line="up"), 140, 131, -5, 0.2, "=Steep", (130, 141), 'Say "½",\nor -1'),
        ProposedSrt(key(), 30),
    )
    data = write_sheet(kind, TEMPLATE_HEADINGS, template_rows(srts))
    reading = read_srt_sheet(io.BytesIO(data))
    assert (reading.rows, reading.notes) == (srts, ())


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_template_of_a_real_trains_gaps_reads_back(shared_data, kind):
    load_real_route(shared_data)
    gaps = [leg.key for leg in find_legs(real_train(shared_data)) if leg.status == "missing_srt"]
    assert len(gaps) == 10
    keys = gaps + [key("HOOJ", "GRVSEND", load=label) for label in timing_loads()]
    data = write_sheet(kind, TEMPLATE_HEADINGS, template_rows(keys))
    assert read_srt_sheet(io.BytesIO(data)).rows == tuple(ProposedSrt(k, None) for k in keys)


def test_short_forms_find_real_timing_loads(shared_data):
    load_real_route(shared_data)
    labels = {
        "60-66S18": "66/1800/60",
        "60H66S24": "66/2400/60/H",
        "75C66S16": "66/1600/75/C",
        "60-TR70": "H56/1235/60",
    }
    assert {text: found.value for text, found in resolve_loads(labels).items()} == labels


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=any_files([[*ROW, "Uplift", "Observed"], [*ROW.values(), "5%", "150; 2:40"]]))
def test_any_file_gives_srts_or_our_error(small_catalogue, data):
    with contextlib.suppress(ReadError):
        srts = read_srt_sheet(io.BytesIO(data)).rows
        assert all(srt.key.origin and srt.key.exit in ("stop", "pass") for srt in srts)
