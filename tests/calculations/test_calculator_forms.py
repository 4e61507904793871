"""The calculators as other pages use them, through the registry."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string

from calculations.checks.drift import check_rounding
from calculations.durations import parse_duration
from calculations.pages.registry import CALCULATORS, serving
from calculations.report import RowReport
from calculations.sheets.writing import write_sheet
from calculations.srts import ProposedSrt, SrtKey
from proposals.value_kinds import ValueKind


def changed(slug, example=0, files=None, **changes):
    calculator = CALCULATORS[slug]
    return calculator.form_class(calculator.example_form(example).data | changes, files)


def outcome(slug, example=0, **changes):
    return CALCULATORS[slug].run(changed(slug, example, **changes))


@pytest.mark.parametrize("kind", ValueKind.values)
def test_every_kind_of_value_can_be_calculated_inside_another_form(kind):
    assert serving(kind)
    for calculator in serving(kind):
        form = calculator.example_form(prefix="calc")
        result = calculator.run(form)
        assert (type(result.technical), result.planning % 30) == (int, 0)
        html = render_to_string("calculators/form.html", {"form": form})
        assert html.count(' name="') == html.count(' name="calc-') == len(form.fields)
        assert " required" not in html


@pytest.mark.parametrize(
    ("slug", "example", "technical", "planning"),
    [
        ("headway-4-aspect", 0, 103, 120),
        ("headway-4-aspect", 1, 169, 180),
        ("headway-4-aspect", 2, 94, 120),
        ("headway-3-aspect", 0, 111, 120),
        ("headway-3-aspect", 1, 198, 210),
        ("headway-2-aspect", 0, 202, 210),
        ("headway-stopping", 0, 160, 180),
        ("junction-margin", 0, 144, 150),
        ("junction-margin", 1, 144, 180),
        ("dwell", 0, 36, 60),
        ("dwell", 1, 38, 30),
        ("observed-runs", 0, 254, 240),
    ],
)
def test_the_examples_give_their_answers(slug, example, technical, planning):
    result = outcome(slug, example)
    assert (result.technical, result.planning) == (technical, planning)


@pytest.mark.parametrize(
    ("example", "changes", "srts"),
    [
        (0, {}, [180, 330, 150, 240, 120, 210]),
        (1, {}, [180, 300, 180, 240, 120, 210]),
        (2, {}, [180, 300, 180, 210, 150, 210]),
        (0, {"uplift_percent": "5"}, [210, 300, 180, 240, 150, 210]),
    ],
)
def test_legs_are_rounded_by_the_chosen_method(example, changes, srts):
    (table,) = outcome("srt-rounding", example, **changes).tables
    assert [parse_duration(row[2]) for row in table.rows] == srts


def test_the_printed_table_is_queried_at_b():
    (warning,) = outcome("srt-rounding", 1).warnings
    assert warning.startswith("B: The running total is 18 s under")


@pytest.mark.parametrize(
    ("text", "results"),
    [
        ("60H66S24", ["60 mph", "Heavy axle", "Class 66", "Single-headed", "2,400 t"]),
        (
            "45-TR70",
            ["45 mph", "Standard", *(f"{t:,} t" for t in (560, 940, 1235, 1135, 1210, 1235))],
        ),
    ],
)
def test_a_timing_load_is_decoded(text, results):
    assert [step.result for step in outcome("timing-load", text=text).working] == results


def test_the_model_gives_all_four_link_types_and_reports_the_chosen_one():
    result = outcome("running-time", link_type="pass-stop")
    (table,) = result.tables
    shown = {name: tuple(map(parse_duration, times)) for name, *times in table.rows}
    assert len(shown) == 4
    assert shown["Pass to stop"] == (result.technical, result.planning)
    assert shown["Stop to stop"][0] > result.technical


def test_a_curve_can_stand_for_power_and_starting_effort():
    curve = "\n".join(f"{mph},{min(110, 750 / (mph * 0.44704 or 1)):.2f}" for mph in range(91))
    by_curve = outcome("running-time", power="", starting_effort="", effort_curve=curve)
    assert by_curve.technical == pytest.approx(outcome("running-time").technical, abs=1)


def test_runs_set_aside_are_shown_by_row_and_left_out_of_the_sample():
    result = outcome("observed-runs")
    assert result.tables[0].rows == [("Run 9, in row 10: far from the other runs", "9:40")]
    assert (len(result.observed), max(result.observed)) == (17, 284)


def test_a_length_may_have_a_thousands_comma():
    assert outcome("headway-4-aspect", section_1="1,223").technical == 103


def test_the_evidence_holds_the_inputs_and_each_step():
    text = outcome("junction-margin", 1).evidence
    assert "  First train clears (s): 73\n" in text
    assert "  5. With uplift: (73 + 62) + 10%, + 9. 157.5 s (§1.6.6)\n" in text


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_uploaded_sheet_is_kept_in_the_form_and_the_evidence(kind):
    sheet = write_sheet(kind, ["Running time"], [["4:10"], ["4:20"], ["4:50"]])
    form = changed("observed-runs", files={"file": SimpleUploadedFile("runs", sheet)})
    result = CALCULATORS["observed-runs"].run(form)
    assert result.observed == (250, 260, 290)
    assert "    4:50\n" in result.evidence
    assert outcome("observed-runs", **form.data).observed == result.observed


@pytest.mark.parametrize(
    ("slug", "changes", "field", "message"),
    [
        ("headway-4-aspect", {"mph": "0"}, "mph", "from 1 to 250"),
        ("headway-4-aspect", {"mph": "nan"}, "mph", "from 1 to 250"),
        ("observed-runs", {"cells": " "}, "cells", "Type or paste"),
        ("observed-runs", {"percentile": "100"}, "percentile", "from 5 to 95"),
        ("observed-runs", {"cells": "From,To,Time\nA,B,90\nB,C,95"}, "cells", "different links"),
        ("running-time", {"cells": "0,60,95\n900"}, "cells", "stalls at 0 m"),
        ("running-time", {"cells": "0,60,0\n900000"}, "cells", "500 km"),
        ("running-time", {"mass": "2"}, "mass", "its own weight"),
        ("running-time", {"power": ""}, "power", "or a tractive-effort curve"),
        ("running-time", {"entry_speed": "41"}, "entry_speed", "no more than 40 mph"),
        ("srt-rounding", {"cells": "A, 3:12, 3"}, "cells", "give the reason"),
        ("dwell", {"station": "Z"}, "station", "one of the stations"),
        ("timing-load", {"text": "66"}, "text", "not a short form"),
    ],
)
def test_bad_input_gets_a_message_on_its_field(slug, changes, field, message):
    errors = changed(slug, **changes).errors
    assert list(errors) == [field]
    assert message in errors[field][0]


@pytest.mark.parametrize("slug", CALCULATORS)
def test_nonsense_in_any_field_is_refused_on_that_field(slug):
    for name in set(CALCULATORS[slug].form_class().fields) - {"file"}:
        for text in ("nan", "-inf", "1e999", "9" * 400, "-99999", "ten", "1\0"):
            assert list(changed(slug, **{name: text}).errors) == [name], text


def test_a_case_page_can_plot_a_reports_drift():
    rows = [
        ProposedSrt(SrtKey(origin, destination, "", "L", "pass", "pass"), seconds, technical)
        for origin, destination, seconds, technical in [("O", "A", 180, 192), ("A", "B", 300, 306)]
    ]
    report = [
        RowReport(row.key, row.seconds, (), drift=each.drift)
        for row, each in zip(rows, check_rounding(rows), strict=True)
    ]
    html = render_to_string("calculators/drift.html", {"rows": report})
    assert "at B (-18 s)" in html
    assert 'points="0.0,50.0 50.0,70.0 100.0,80.0"' in html
    assert render_to_string("calculators/drift.html", {"rows": []}).strip() == ""
