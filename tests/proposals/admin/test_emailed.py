"""Logging what an operator sent by email."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from proposals import services
from proposals.drafts import read_draft
from proposals.models import Response, Stance
from tests.proposals.admin.driver import Form, errors, said, typed_time, words
from tests.proposals.desk import london


def test_the_clock_runs_from_when_the_email_arrived(desk, planner):
    case = desk.tovr("2")
    desk.move_to(london(2026, 12, 23, 9))
    choice = {"network_rail_calculates": "yes"}
    for wrong in ("", "2026-12-24T09:00", "2026-12-20T09:00", "0001-01-01T00:00", "soon"):
        page = planner.attempt(case, "choose", received_at=wrong, **choice)
        assert set(errors(page)) == {"received_at"}

    case = planner.do(case, "choose", received_at="2026-12-21T16:00", **choice)
    assert case.step.due_at == london(2027, 1, 4, 17)


def test_an_operators_change_is_logged_with_a_believable_time(desk, planner):
    content = read_draft(desk.draft_change(), desk.operator).proposal
    operator = desk.operator.organisation
    case = services.start_change(desk.act(desk.planner), content, operator=operator)
    ancient = planner.attempt(case, "submit_change", received_at="0026-12-18T10:00")
    assert set(errors(ancient)) == {"received_at"}

    case = planner.do(case, "submit_change", received_at="2026-12-18T10:00")
    assert (case.task, case.received_at) == ("notify", london(2026, 12, 18, 10))


def test_withdrawals_are_logged(desk, planner):
    now = typed_time(desk.now)
    case = planner.do(desk.tovr("1"), "withdraw_proposal", received_at=now)
    assert case.task == "choose"
    assert planner.do(case, "withdraw", received_at=now).outcome == "Withdrawn"


def test_every_version_of_a_response_is_shown(desk, planner):
    case, rival = desk.tovr("1", at="consult"), desk.rival.organisation
    assert "Whose response is it?" in words(planner.get(planner.url(case, "respond")))
    planner.log_response(case, rival, desk.now, "object", reasons="Too tight.")
    planner.log_response(case, rival, desk.now, "counter", seconds_2="12½", reason_2="Gradient.")

    text = words(planner.page(case))
    assert "1 earlier version Objects" in text
    assert "Too tight." in text
    assert "12½ min Gradient." in text
    assert "1 of 2 answered" in text


def test_a_response_given_meanwhile_is_not_overwritten_unseen(desk, planner):
    case, rival = desk.tovr("1", at="consult"), desk.rival.organisation
    form = planner.form(case, "respond", rival)
    services.respond(case.proposal, desk.act(desk.rival), stance=Stance.OBJECT, reasons="No.")

    typed = form.filled(stance="agree", received_at=typed_time(desk.now))
    page = planner.post(planner.url(case, "respond", rival), typed)
    assert "response has changed" in errors(page)["__all__"]
    assert Response.objects.get().stance == "object"


@pytest.fixture
def sheet(desk, planner):
    """A case out for consultation, and its downloaded sheet as lines."""
    case = desk.tovr("1", at="consult")
    download = planner.get(f"/admin/proposals/case/{case.pk}/proposed.csv")
    return case, download.content.decode("utf-8-sig").splitlines()


def with_value(line, value):
    cells = line.split(",")
    return ",".join([*cells[:6], value, cells[7], "Slow wagons", *cells[9:]])


def test_a_sheet_is_shown_before_its_values_are_logged(desk, planner, sheet):
    (case, lines), rival = sheet, desk.rival.organisation
    lines[2] = with_value(lines[2], "12.5")
    file = SimpleUploadedFile("theirs.csv", "\n".join(lines).encode())
    read = planner.attempt(case, "respond", rival, file=file, received_at=typed_time(desk.now))
    assert "Read 3 rows, with 1 value different" in words(read)
    assert not Response.objects.exists()

    logged = planner.post(planner.url(case, "respond", rival), Form(read.text).values)
    assert said(logged).startswith("Rival Trains counter-proposes.")
    assert Response.objects.get().counters == [
        {"number": 2, "seconds": 750, "reason": "Slow wagons"}
    ]


def test_a_sheet_that_does_not_fit_the_proposal_names_its_rows(desk, planner, sheet):
    case, lines = sheet
    lines += [with_value(lines[1], "20"), lines[2].replace('"pass"', '"stop"', 1)]
    page = planner.attempt(
        case, "respond", desk.rival.organisation, cells="\n".join(lines), reasons="Kept."
    )
    first, second = page.context["form"].sheet.errors["cells"]
    assert first.startswith("Row 5:") and "another value" in first
    assert second.startswith("Row 6:") and "not in this proposal" in second
    assert Form(page.text).values["reasons"] == ["Kept."]
