import csv
import io
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from proposals import services
from proposals.models import AgreedValue
from proposals.value_kinds import ValueKind
from tests.proposals.desk import DWELL, OTHER_LOAD


def exported(browser, url, **filters):
    text = browser.get(url, {"format": "csv", **filters}).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_an_empty_home_says_what_to_do(desk, signed_in):
    assert "You have no cases yet. Start a TOVR" in signed_in(desk.operator).read("/")
    assert "Start a TOVR" not in signed_in(desk.viewer).read("/")


def test_home_leads_with_what_needs_the_reader(desk, signed_in):
    waiting = desk.tovr("1")
    ours, draft = desk.tovr("2"), desk.draft()
    theirs = desk.tovr("3b", by=desk.rival, load=OTHER_LOAD, at="consult")
    browser = signed_in(desk.operator)
    needs, _ = browser.read("/").split("Cases and consultations")
    assert [str(it) in needs for it in (theirs.proposal, ours, draft, waiting)] == [1, 1, 1, 0]
    assert "Closes in 3 working days 17:00 on Thu 24 Dec 2026" in needs
    browser.send(theirs.proposal.get_absolute_url() + "agree/", seen=0)
    assert "Consultations to answer" not in browser.read("/")
    [row] = exported(browser, "/", list="consultations", state="open")
    assert (row["Proposal"], row["Our response"]) == (str(theirs.proposal), "Agrees")


def test_cases_are_searched_filtered_and_exported_alike(desk, signed_in):
    first = desk.tovr("1")
    second = desk.tovr("2", trains=(desk.train("6Q77"),))
    services.discard(desk.draft(), desk.act(desk.operator))
    browser = signed_in(desk.operator)
    for filters, expected in [
        ({}, [second, first]),
        ({"search": "6q77 saltern"}, [second]),
        ({"search": "wenmor"}, [second, first]),
        ({"search": str(first.proposal)}, [first]),
        ({"search": "%"}, []),
        ({"state": "ours"}, [second]),
        ({"procedure": "1"}, [first]),
    ]:
        assert list(browser.get("/", filters).context["page"]) == expected
        rows = exported(browser, "/", **filters)
        assert [row["Reference"] for row in rows] == [str(case) for case in expected]
    book = load_workbook(io.BytesIO(browser.get("/?format=xlsx&procedure=1").content))
    assert str(book.active["I2"].value) == "2026-12-30 17:00:00"


def test_home_is_paginated_and_its_queries_do_not_grow(desk, signed_in):
    browser, counts = signed_in(desk.operator), []
    for drafts in (1, 26):
        desk.tovr("2")
        desk.tovr("1", by=desk.rival, at="consult")
        for _ in range(drafts):
            services.start_tovr(desk.act(desk.operator))
        with CaptureQueriesContext(connection) as queries:
            browser.read("/")
            browser.read("/?list=consultations")
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 14
    assert "26 to 29 of 29" in browser.read("/?page=2")


def test_the_register_holds_each_rules_history(desk, signed_in):
    first = desk.change(at="appeal", planned_date=desk.today)
    later = desk.today + timedelta(weeks=4)
    second = desk.change(replace(DWELL, current=60, seconds=90), at="appeal", planned_date=later)
    margin = replace(DWELL, kind=ValueKind.JUNCTION_MARGIN, place="SALTJN", applies_to="=Up")
    restrictive = replace(margin, restrictive_aspect=True, restrictive_allowance=30)
    desk.change(margin, restrictive, at="appeal")
    desk.move_to(desk.now + timedelta(weeks=5))
    browser = signed_in(desk.outsider)

    def seconds(**filters):
        return [row["Seconds"] for row in exported(browser, "/register/", **filters)]

    assert seconds(search="dwell osierfield") == ["90"]
    assert seconds(kind="dwell", past="on") == ["90", "60"]
    assert seconds(on=later - timedelta(days=1)) == ["60"]
    assert seconds(restrictive="on") == ["60"]
    assert browser.read("/register/").count("Restrictive aspect rule") == 1
    page = browser.read(f"/register/{AgreedValue.objects.earliest('pk').pk}/")
    assert f"1½ min In force From Mon 18 Jan 2027 {second.proposal}" in page
    assert f"1 min Ended From Mon 21 Dec 2026 to Sun 17 Jan 2027 {first.proposal}" in page


def test_timetable_dates_are_for_a_period_or_any_date(empty_desk, signed_in):
    browser = signed_in(empty_desk.viewer)
    assert "For the change on Sun 13 Dec 2026" in browser.read("/timetable-dates/")
    page = browser.read("/timetable-dates/?change_date=2027-12-12")
    assert "TOVRs can be made from Fri 11 Jun 2027" in page
    assert "from 2000 to 2099" in browser.read("/timetable-dates/?change_date=0001-01-01")


@pytest.mark.parametrize("odd", ["\0", "9" * 300, "-1", "0001-01-01", "½'\"<", "a " * 90])
def test_odd_addresses_never_break_a_list(empty_desk, signed_in, odd):
    browser = signed_in(empty_desk.operator)
    for url in ("/", "/?list=consultations&", "/register/", "/timetable-dates/"):
        for name in ("search", "state", "page", "on", "kind", "change_date", "format"):
            query = {name: odd} | ({"list": "consultations"} if "list" in url else {})
            assert browser.get(url, query).status_code in (200, 404)
    assert browser.get(f"/register/{10**30}/").status_code == 404


def test_a_case_is_found_by_the_operators_own_reference(desk, signed_in):
    ours, other = desk.tovr(operator_reference="Flow-17"), desk.tovr("no_gaps")
    page = signed_in(desk.operator).read("/", {"search": "flow-17"})
    assert (ours.reference in page, other.reference in page) == (True, False)
