import io
import json
from datetime import date
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command, load_command_class

from proposals import services
from tests.proposals.desk import london


def run(*arguments):
    call_command(*arguments, stdout=(out := io.StringIO()))
    return json.loads(out.getvalue()) if "--json" in arguments else out.getvalue()


def test_due_date_counts_added_holidays_and_shows_its_working(empty_desk):
    services.add_holiday(empty_desk.act(empty_desk.manager), day=date(2027, 7, 2), name="Closed")
    arguments = ["due_date", "--from", "2027-07-01T10:00", "--working-days", "1"]
    found = run(*arguments, "--json")
    assert found["due"] == "2027-07-05T17:00:00+01:00"
    assert found["days"][1] == {"date": "2027-07-02", "number": None, "note": "Closed"}
    assert "Due at 17:00 on Mon 5 Jul 2027" in run(*arguments)


def test_timetable_dates():
    found = run("timetable_dates", "--change-date", "2022-12-11", "--json")["milestones"]
    assert (found["D-64"], found["D-26"]) == ("2021-09-17", "2022-06-10")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("due_date --from soon --working-days 1", "'soon' is not a time"),
        ("due_date --from 9999-12-31 --working-days 1", "from 2000 to 2099"),
        ("due_date --from 2026-03-02 --working-days -1", "whole number from 0"),
        ("due_date --from 2026-03-02 --working-days 99999999", "whole number from 0"),
        ("timetable_dates --change-date 11/12/2022", "is not a date"),
        ("timetable_dates --change-date 0001-01-01", "from 2000 to 2099"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run(*arguments.split())


def test_sweep_counts_what_it_closed_marked_and_sent(desk):
    desk.tovr(at="consult")
    desk.mail()
    desk.move_to(london(2027, 1, 4, 8))
    counts = run("sweep", "--json")
    assert (counts["closed"], counts["marked_overdue"], counts["sent"]) == (1, 1, 1)
    assert set(run("sweep", "--json").values()) == {0}


def test_the_diagrams_in_the_docs_are_those_of_the_code():
    page = Path(__file__).parents[2] / "docs" / "diagrams.md"
    assert run("draw_diagrams") == page.read_text(encoding="utf-8")


def test_a_missing_argument_is_one_line_on_the_command_line(capsys):
    with pytest.raises(SystemExit) as stop:
        load_command_class("proposals", "due_date").run_from_argv(["manage.py", "due_date"])
    (line,) = capsys.readouterr().err.splitlines()
    assert stop.value.code and "--working-days" in line
