import csv
import io
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from participants.models import Role
from proposals import services
from proposals.models import Appeal, Evidence, Response, Stance
from tests.proposals.desk import OTHER_LOAD


@pytest.fixture
def case(desk):
    return desk.tovr("1", at="consult", notes="Secret flow", operator_reference="OURS-7")


@pytest.fixture
def url(case):
    return case.proposal.get_absolute_url()


@pytest.fixture
def asked(desk, signed_in):
    return signed_in(desk.consultee)


def test_a_consultee_agrees_in_one_step_and_can_change_its_mind(asked, url):
    page = asked.read(url)
    assert "Closes in 5 working days 17:00 on Wed 30 Dec 2026" in page
    assert "“no response” is recorded" in page
    assert "Agree to all 3 values" in page
    assert "Your response is recorded" in asked.send(url + "agree/", seen=0)
    assert "or the form was sent twice" in asked.send(url + "agree/", seen=0)
    assert "Say why you object" in asked.send(url + "object/", seen=1)
    assert "Your earlier responses" in asked.send(url + "object/", seen=1, reasons="Too tight")
    assert "Too tight" in asked.read(url + "investigate/")
    assert [response.stance for response in Response.objects.all()] == ["agree", "object"]


def test_typed_counter_values_are_checked_line_by_line_and_kept(asked, url):
    form = {"seen": 0, "seconds-1": "soon", "reason-2": "Climb", "seconds-3": "9½"}
    response = asked.post(url + "counter/", form)
    assert "Your value 1: ‘soon’ is not a length of time" in response.text
    assert "Your value 2: Enter your value, or clear its reason" in response.text
    assert 'value="9½"' in response.text
    form = {"seen": 0, "seconds-2": "9:10", "reason-2": "Climb"}
    assert "enter a whole number of half minutes" in asked.send(url + "counter/", **form)
    assert "Value 2: 9½ min" in asked.send(url + "counter/", **form | {"seconds-2": "9.5"})
    assert 'value="9½"' in asked.get(url + "counter/").text


def template(browser, url):
    text = browser.get(url + "counter/sheet.csv").content.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


def pasted(rows):
    return "\n".join("\t".join(row) for row in rows)


def test_a_sheet_fills_in_the_lines_and_sends_nothing(asked, url):
    rows = template(asked, url)
    rows[2][6], rows[2][8] = "9½", "Climb"
    form = {"seen": 0, "cells": pasted(rows), "reasons": "Typed first", "seconds-1": "20"}
    response = asked.post(url + "counter/", form)
    assert "3 values read. 1 differs from the proposal." in response.text
    form = response.context["form"]
    assert [(seconds.value(), why.value()) for seconds, why in form.lines()] == [
        (None, None),
        ("9½", "Climb"),
        (None, None),
    ]
    assert "Typed first" in response.text
    assert not Response.objects.exists()


def test_the_excel_template_reads_back_as_agreement(asked, url):
    file = ContentFile(asked.get(url + "counter/sheet.xlsx").content, "ours.xlsx")
    assert "3 values read. 0 differ" in asked.send(url + "counter/", seen=0, file=file, read="")


def test_a_sheet_that_does_not_fit_the_proposal_names_the_rows(asked, url):
    rows = template(asked, url)
    rows.append([*rows[1][:6], "20"])
    rows[2][3] = OTHER_LOAD
    page = asked.send(url + "counter/", seen=0, cells=pasted(rows), reasons="Typed first")
    assert f"Row 3: WENMOR to WENMRNJ, {OTHER_LOAD}, pass to pass is not in this proposal" in page
    assert "Row 5: Row 2 has another value" in page
    assert "Typed first" in page


def test_a_response_after_the_close_is_refused_and_not_lost(desk, case, asked, url):
    desk.move_to(case.step.due_at + timedelta(seconds=1))
    page = asked.send(url + "object/", seen=0, reasons="Too tight")
    assert "The consultation has closed, so the response was not recorded" in page
    assert "Too tight" in page
    assert "Agree to all" not in asked.read(url)
    assert not Response.objects.exists()


def test_a_viewer_reads_the_consultation_but_has_no_buttons(desk, signed_in, url):
    viewer = signed_in(desk.person("reader", Role.VIEWER, desk.consultee.organisation))
    page = viewer.read(url)
    assert "Why you were asked" in page
    assert "Agree to all" not in page
    assert "You cannot respond" in viewer.read(url + "counter/")
    assert "can only read" in viewer.send(url + "agree/", seen=0)


def test_nothing_of_the_tovr_or_a_rival_leaks(desk, case, signed_in, asked, url):
    services.note(case, desk.act(desk.planner), text="Internal worry")
    services.comment(case, desk.act(desk.operator), text="Private question")
    services.respond(
        case.proposal, desk.act(desk.rival), stance=Stance.OBJECT, reasons="Rival view"
    )
    secrets = [str(case), "6Q42", "Secret flow", "OURS-7", "Operator Trains", "Saltern Quay"]
    secrets += ["Internal worry", "Private question"]

    def leaks(browser, words, *urls):
        pages = [browser.get(each, follow=True).text for each in urls]
        return [word for word in words if any(word in page for page in pages)]

    everywhere = [url + path for path in ("", "agree/", "counter/", "counter/sheet.csv", "appeal/")]
    everywhere += ["/", "/?list=consultations", "/?list=consultations&format=csv", "/?format=csv"]
    everywhere += ["/register/", "/register/?format=csv"]
    assert leaks(asked, [*secrets, "Rival"], *everywhere) == []
    assert "Nothing matches" in asked.read("/", {"list": "consultations", "search": "6Q42"})
    owner, outsider = signed_in(desk.operator), signed_in(desk.outsider)
    own_pages = (url, case.get_absolute_url())
    assert leaks(owner, [*secrets, "Rival"], *own_pages) == secrets[:6] + secrets[7:]
    for path in ("", "choose/", "withdraw/", "withdraw-proposal/"):
        assert asked.get(f"/cases/{case}/{path}").status_code == 404
        assert asked.post(f"/cases/{case}/{path}", {"seen": case.version}).status_code == 404
    assert {outsider.get(each).status_code for each in everywhere[:5]} == {404}

    desk.advance(case, "closed")
    assert leaks(asked, [*secrets, "Rival view"], *everywhere) == ["Rival view"]
    assert leaks(outsider, [*secrets, "Rival", "Taken forward"], *everywhere) == ["Taken forward"]


def test_evidence_is_only_an_authorised_download(desk, signed_in, asked):
    draft = desk.draft()
    services.add_evidence(draft, desk.act(desk.operator), ContentFile(b"<script>", "run ½.html"))
    file = Evidence.objects.latest("pk")
    address = file.get_absolute_url()
    assert signed_in(desk.planner).get(address).status_code == 404
    case = desk.step(draft)
    assert asked.get(address).status_code == 404
    desk.step(case)
    response = asked.get(address)
    assert b"".join(response.streaming_content) == b"<script>"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''run%20%C2%BD.html"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert signed_in(desk.outsider).get(address).status_code == 404
    assert asked.get(f"/evidence/{10**30}/").status_code == 404
    file.file.storage.delete(file.file.name)
    assert "could not be fetched" in asked.get(address).text


def test_an_appeal_is_recorded_once_and_flagged_if_forfeited(desk, signed_in, asked):
    case = desk.change(at="consult")
    url = case.proposal.get_absolute_url()
    assert "deemed to agree and cannot appeal" in asked.read(url)
    desk.advance(desk.pass_deadline(case), "appeal")
    asked = signed_in(desk.consultee)  # the first session has expired
    assert "Decisions open to appeal" in signed_in(desk.operator).read("/")
    assert "Decisions open to appeal" not in asked.read("/")
    assert "marked as forfeited" in asked.read(url + "appeal/")
    assert "Give the grounds" in asked.send(url + "appeal/", seen=0)
    page = asked.send(url + "appeal/", seen=0, grounds="Unsafe")
    assert "Forfeited by silence" in page
    assert "Record an appeal" not in page
    assert "already recorded" in asked.send(url + "appeal/", seen=0, grounds="Unsafe")
    assert Appeal.objects.count() == 1


def test_queries_do_not_grow_with_values(desk, asked, url):
    trains = (desk.train(), desk.train("6Q43", OTHER_LOAD))
    bigger, counts = desk.tovr("1", at="consult", trains=trains).proposal, []
    for address in (url, bigger.get_absolute_url()):
        with CaptureQueriesContext(connection) as queries:
            asked.read(address)
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 12
