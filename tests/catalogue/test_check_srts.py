import io
import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from tests.catalogue.fixtures import LOAD, key, load_rows, railway, tld, tlk

pytestmark = pytest.mark.django_db

HEADINGS = "From,To,Line,Timing load,Entry,Exit,SRT,Technical\n"
LIGHTER = "66/1600/60"


def row(srt, technical="", origin="ALPHA"):
    return f"{origin},BRAVO,,{LOAD},stop,stop,{srt},{technical}\n"


@pytest.fixture
def check(tmp_path):
    lighter = tlk(key(load=LIGHTER), 300, start=date(2020, 1, 1))
    load_rows(railway("ALPHA", "BRAVO"), tld(LIGHTER), lighter)

    def run(rows, *arguments, out=None):
        file, out = tmp_path / "srts.csv", out or io.StringIO()
        file.write_text(HEADINGS + rows, encoding="cp1252")
        call_command("check_srts", str(file), *arguments, stdout=out)
        return json.loads(out.getvalue()) if "--json" in arguments else out.getvalue()

    return run


def test_rows_come_in_order_with_their_findings(check):
    good, unknown = check(row("5½") + "\n" + row("5", origin="NOWHERE"), "--json")["rows"]
    assert (good["row"], good["seconds"], good["result"]) == (2, 330, "pass")
    assert (unknown["row"], unknown["seconds"], unknown["result"]) == (4, 300, "fail")
    failure = next(finding for finding in unknown["findings"] if finding["result"] == "fail")
    assert failure["code"]
    assert "NOWHERE" in failure["message"]


def test_a_blank_srt_still_gets_its_suggestion(check):
    (blank,) = check(row(""), "--json")["rows"]
    assert blank["seconds"] is None
    assert blank["suggested_seconds"] in (300, 330)


def test_the_comparison_can_be_made_on_another_date(check):
    (blank,) = check(row(""), "--json", "--on", "31/12/2019")["rows"]
    assert blank["suggested_seconds"] is None


def test_the_table_gives_the_result_and_what_was_assumed(check):
    table = check(row("05:30:00"))
    assert "5½" in table
    assert "Result: pass." in table
    assert "read as minutes and seconds (05:30:00 as 5:30)" in table


@pytest.mark.parametrize("srt", ["0", "-2", "1440", "1s"])
@pytest.mark.parametrize("technical", ["0", "86400"])
def test_an_absurd_value_is_a_finding_and_not_an_error(check, srt, technical):
    assert check(row(srt, technical), "--json")["result"] in ("fail", "query")


def test_every_unreadable_cell_is_in_the_one_line_cause(check):
    with pytest.raises(CommandError, match=r"^Row 2, column G .* Row 3, column H .*$"):
        check(row("2.30") + row("2", '"a\nb"'))


def test_problems_too_many_for_a_line_are_all_printed(check):
    out = io.StringIO()
    with pytest.raises(CommandError, match="And 10 more"):
        check(row("2.30") * 30, "--json", out=out)
    assert len(json.loads(out.getvalue())["problems"]) == 30


@pytest.mark.parametrize("command", ["check_srts", "check_schedule"])
@pytest.mark.parametrize("name", ["absent", "."])
def test_a_file_that_cannot_be_opened_is_named(tmp_path, command, name):
    with pytest.raises(CommandError, match="Cannot open"):
        call_command(command, str(tmp_path / name))
