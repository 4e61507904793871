import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.problems import ReadError
from calculations.running_time.sheets import profile_from, read_effort_curve, read_profile
from calculations.sheets.named_times import read_legs, read_section_srts, read_tasks
from calculations.sheets.sources import Pasted


@pytest.mark.parametrize(
    "text",
    [
        "０ m, 50 mph, 5E+00\n1 200 m, 25 mph, -1.0E+01\n3 000 m",
        "0, 50, 5\n1200, 25, -10\n3000",
        "Distance,Speed limit,Gradient\n0,50,1 in 200\n1200,25,-1 in 100\n3000,,",
        "Up main\n\nDistance (km);Limit (km/h);Gradient (%)\n10;80,4672;0,5\n11,2;40,2336;-1\n13;;",
        "Gradient (1 in)\tDistance (m)\tLine speed\n200\t0\t50\n-100\t1,200\t25\n\t3,000\t0",
        "Distance m,Speed m/s,Gradient %\n0,22.352,0.5\n1200,11.176,-1\n3000,,",
    ],
)
def test_a_profile_reads_the_same_in_any_units(text):
    profile = profile_from(read_profile(Pasted(text)))
    numbers = [*(value for section in profile.sections for value in section), profile.length]
    assert numbers == pytest.approx([0, 22.352, 5, 1200, 11.176, -10, 3000])


def test_a_blank_cell_repeats_the_one_above():
    first, second, third, _ = read_profile(Pasted("0,50,5\n10,,2\n20,25,\n30")).rows
    assert (second.limit, third.gradient) == (first.limit, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,50,0.005\n10,50,-0.01\n20", "Row 2, column C .* look like fractions"),
        ("0,50,0\n3.000", "thousands or a decimal"),
        ("0,50,0", "Add a last row"),
        ("0,0,0\n10", r"Row 1, column B .* from 1 to 250 mph"),
        ("0,50,200\n10", r"Row 1, column C .* steeper"),
        ("0,50,0\n10,nan,0\n20", r"Row 2, column B .* not a number"),
        ("0,50,0\n10,50,0\n10", r"Row 3, column A .* more than in the row above"),
        ("Distance (furlongs),Limit\n0,50\n9,50", "unit in .* is not known"),
        ("Distance (km)\tLimit\n0\t50\n1,200\t50", "thousands or a decimal"),
    ],
)
def test_a_bad_profile_names_the_place(text, message):
    with pytest.raises(ReadError, match=message):
        read_profile(Pasted(text))


def test_a_curve_is_read_into_si_units():
    assert read_effort_curve(Pasted("Speed (km/h),Effort (N)\n0,900\n36,5")).rows[1] == (10, 5)
    assert read_effort_curve(Pasted("0,300\n100,50")).rows[1] == (44.704, 50_000)


def test_a_plain_number_that_may_be_seconds_needs_its_unit():
    assert read_tasks(Pasted("Detach, 4")).rows == (("Detach", 240),)
    assert read_legs(Pasted("To, Technical (s)\nA, 192")).rows[0].technical == 192
    with pytest.raises(ReadError, match="192s or 192 min"):
        read_legs(Pasted("A, 192"))


CELLS = st.sampled_from(
    ["", "0", "5", "-1", "1 in 0", "1,200", "nan", "1e999", "٣", "%", "2:30", "Gradient (1 in)"]
) | st.sampled_from(["Distance", "Speed", "Effort", "Task", "Time", "Technical", "Planned", '"'])


@given(st.lists(st.lists(CELLS, max_size=4), max_size=4), st.sampled_from("\t,;"))
def test_only_our_own_error_comes_out(rows, delimiter):
    source = Pasted("\n".join(map(delimiter.join, rows)))
    for read in (read_profile, read_effort_curve, read_tasks, read_legs, read_section_srts):
        try:
            assert read(source).rows
        except ReadError as error:
            assert error.problems
