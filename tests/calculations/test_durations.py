import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.display import minutes
from calculations.durations import LONGEST, parse_duration
from calculations.problems import ReadError


@pytest.mark.parametrize(
    "text",
    [
        *("2½", "2 ½", "2 1/2", "2.5", "2,5", "2.50", "2H", "2h", "2:30", "02:30.0", "2m30s"),
        *("+02'30", "+002'30", "02’30", "00:02:30", "150s", " 150 secs ", "2 min 30 sec"),
        *("2½ mins", "2.5 minutes", "2'30\"", "2\u00a01/2"),
    ],
)
def test_every_spelling_of_two_and_a_half_minutes(text):
    assert parse_duration(text) == 150


@pytest.mark.parametrize(
    ("text", "bare", "seconds"),
    [
        ("3", "minutes", 180),
        ("3", "seconds", 3),
        ("192.5", "seconds", 193),
        ("2½", "seconds", 150),
        ("3m", "seconds", 180),
        ("½", "minutes", 30),
        ("2.25", "minutes", 135),
        ("2.3 min", "minutes", 138),
        ("-1½", "minutes", -90),
        ("1:02:30", "minutes", 3750),
    ],
)
def test_only_a_bare_number_takes_the_unit(text, bare, seconds):
    assert parse_duration(text, bare=bare) == seconds


@pytest.mark.parametrize("text", ["2.30", "2,30", "2.3", "2.30 min"])
def test_minutes_that_could_be_read_two_ways_are_asked_about(text):
    with pytest.raises(ReadError, match="Write 2:30 or 138s"):
        parse_duration(text)


@pytest.mark.parametrize("text", ["2.30", "2.5", "1,200"])
def test_seconds_that_could_be_read_two_ways_are_asked_about(text):
    with pytest.raises(ReadError, match="could be"):
        parse_duration(text, bare="seconds")


@pytest.mark.parametrize("text", ["", "soon", "2:75", "2:3", "21/2", "nan", "1e3", "--2", "9999"])
def test_other_text_is_refused_and_quoted(text):
    with pytest.raises(ReadError, match=f"‘{text}’"):
        parse_duration(text)


@given(st.integers(-LONGEST, LONGEST))
def test_what_is_written_reads_back(seconds):
    assert parse_duration(minutes(seconds)) == seconds


@given(st.text() | st.text("0123456789:.,'½Hms /+-٣"), st.sampled_from(["minutes", "seconds"]))
def test_any_text_gives_seconds_or_our_error(text, bare):
    with contextlib.suppress(ReadError):
        assert abs(parse_duration(text, bare=bare)) <= LONGEST
