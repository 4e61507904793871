import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import Http404, QueryDict

from calculations.pages.downloads import sheet_download
from calculations.pages.sheet_fields import ClockField, DurationField, SheetForm
from calculations.sheets.measurements import read_dwells

GOOD = "Station,Measured\nAlpha,45\n"


def form(file=None, cells=""):
    data = QueryDict(mutable=True)
    data["cells"] = cells
    files = {"file": SimpleUploadedFile("dwells.csv", file.encode())} if file else {}
    return SheetForm(data, files, reader=read_dwells)


@pytest.mark.parametrize("given", [{"file": GOOD}, {"cells": GOOD}, {"file": GOOD, "cells": "x"}])
def test_a_sheet_comes_as_a_file_or_as_pasted_cells(given):
    filled = form(**given)
    assert filled.is_valid()
    assert filled.cleaned_data["sheet"].rows[0].seconds == 45


def test_an_empty_form_asks_for_one_or_the_other():
    assert form().errors == {"file": ["Choose a file, or paste cells."]}


def test_a_file_with_problems_is_kept_in_the_box_to_be_mended():
    first = form(file=GOOD + "Bravo,soon\n,50\n")
    assert len(first.errors["cells"]) == 2
    mended = first["cells"].value().replace("soon", "30").replace("\n\t", "\nCharlie\t")
    second = form(cells=mended)
    assert second.is_valid()
    assert [dwell.seconds for dwell in second.cleaned_data["sheet"].rows] == [45, 30, 50]


def test_time_fields_clean_to_seconds_and_show_them_as_planners_write_them():
    assert (DurationField().clean("2H"), DurationField().prepare_value(150)) == (150, "2½")
    assert (ClockField().clean("0000H"), ClockField().prepare_value(30)) == (30, "00:00½")


@pytest.mark.parametrize(
    ("text", "message"), [("2.30", "could be"), ("-1", "or more"), ("11", "10 min or less")]
)
def test_a_duration_field_says_what_is_wrong(text, message):
    with pytest.raises(ValidationError, match=message):
        DurationField(max_seconds=600).clean(text)


def test_a_download_has_a_safe_name_and_a_known_kind():
    response = sheet_download("csv", 'a/"b"\r\nc', ["A"], [[1]])
    assert response["Content-Disposition"] == 'attachment; filename="a-b-c.csv"'
    with pytest.raises(Http404):
        sheet_download("pdf", "a", ["A"], [])
