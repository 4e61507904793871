from urllib.parse import urlencode

import pytest
from django.urls import reverse

from calculations.pages.registry import serving
from proposals.drafts import read_draft
from proposals.models import AgreedValue, Case
from proposals.value_kinds import KIND_RULES, ValueKind
from tests.proposals.desk import DWELL, LOAD, fresh
from tests.proposals.drafting.driver import Driver

KEY = {"origin": "SALTQY", "destination": "SALTJN", "timing_load": LOAD, "line": ""}
KEY |= {"entry": "stop", "exit": "pass"}
HEADWAY = {"place": "Wenmoor", "to_place": "CRAKEBY", "current": "3", "technical": "140"}
MARCH = "2027-03-01"


def values(desk, case):
    return read_draft(fresh(case), desk.operator).proposal.values


def test_each_kind_takes_its_technical_value_from_its_calculator(desk, operator):
    for kind in set(ValueKind) - {ValueKind.SRT}:
        calculator = serving(kind)[0]
        outcome = calculator.run(calculator.example_form())
        where = {"place": "Wenmoor", "current": "99"}
        where |= {"to_place": "CRAKEBY"} if KIND_RULES[kind].between_two_places else {}
        case = operator.start_change(kind, where, tool=calculator.slug).case
        operator.describe_change(case, MARCH)
        case = operator.submit(case)
        value = case.proposal.values.get().value
        assert (case.task, value.kind, value.place) == ("notify", kind, "WENMOR")
        assert (value.technical, value.seconds) == (outcome.technical, outcome.planning)
        assert value.working.encode() in case.proposal.evidence.get().file.read()


def test_a_link_fills_in_an_srt_and_its_current_value(desk, operator):
    start = operator.open(f"/changes/new/?{urlencode(KEY)}")
    page = start.press("start")
    assert start.press("start").case == page.case
    assert (page["place"], page["exit"]) == (["SALTQY"], ["pass"])
    assert "Its current value is 2½ min" in page.text
    page.press("continue", seconds="3")
    operator.describe_change(page.case, MARCH)
    value = operator.submit(page.case).proposal.values.get().value
    assert (value.key.timing_load, value.current, value.seconds) == (LOAD, 150, 180)


def test_a_link_fills_in_a_rule_from_the_register(desk, operator):
    desk.change(at="appeal")
    rule = operator.open(reverse("register-rule", args=[AgreedValue.objects.get().pk]))
    page = rule.follow("Propose a change to this value").press("start")
    (value,) = values(desk, page.case)
    assert (value.subject, value.current, value.seconds) == (DWELL.subject, 60, None)


@pytest.mark.parametrize("query", ["rule=99", "rule=" + "9" * 50, "rule=²", "origin=%00", "kind=x"])
def test_a_link_that_names_nothing_still_opens(empty_desk, query):
    assert Driver(empty_desk.operator).open(f"/changes/new/?{query}").offers("start")


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"seconds": "2"}, "below the technical value"),
        ({"seconds": "4"}, "say what was tried first"),
        ({"seconds": "2½", "restrictive_aspect": "on"}, "cannot stand alone"),
    ],
)
def test_a_change_that_breaks_a_rule_cannot_be_submitted(operator, typed, message):
    page = operator.start_change("headway", HEADWAY | typed)
    assert message in page.text
    check = operator.describe_change(page.case, MARCH, tried_first="")
    assert not check.offers("submit") and check.link(message)


def test_values_are_added_and_removed_without_losing_the_details(desk, operator):
    page = operator.draft(case := desk.draft_change()).press("add:headway", reason="Typed")
    page = page.press("continue", HEADWAY, seconds="2½")
    assert [value.kind for value in values(desk, case)] == ["dwell", "headway"]
    page = page.press("remove:0")
    assert [value.seconds for value in values(desk, case)] == [150]
    assert (page["reason"], page["impact_assessed"]) == (["Typed"], ["False"])


def test_a_calculator_for_a_removed_value_hands_back_its_inputs(desk, operator):
    case, tool = desk.draft_change(), serving(ValueKind.DWELL)[0]
    page = operator.draft(case, f"values/1/{tool.slug}/?example=1")
    operator.draft(case).press("remove:0")
    name = next(
        name
        for name in page.form.data
        if name.startswith("calc-") and name not in page.form.choices
    )
    page = page.press("use", {name: "Typed here"})
    assert "no longer in the draft" in page.errors and "Typed here" in page.text
    assert values(desk, case) == ()


def test_srts_from_a_sheet_are_shown_and_then_added(desk, operator):
    cells = f"From,To,Line,Timing load,Entry,Exit,SRT\nSALTQY,SALTJN,,{LOAD},stop,pass,3"
    page = operator.draft(case := desk.draft_change()).press("sheet")
    page = page.press("sheet", {"sheet-cells": cells})
    assert "Saltern Quay to Saltern Junction" in page.text and len(values(desk, case)) == 1
    page.press("continue")
    assert [value.seconds for value in values(desk, case)] == [60, 180]


def test_network_rails_own_change_ends_in_the_admin(desk):
    planner = Driver(desk.planner)
    case = planner.start_change("headway", HEADWAY | {"seconds": "2½"}).case
    check = planner.describe_change(case, MARCH)
    assert check.link("choose who is consulted").endswith(f"/{case.pk}/do/submit_change/")
    planner.client.post(check.url, {"seen": fresh(case).version})
    assert (case.operator, fresh(case).status) == (None, Case.Status.DRAFT)


def test_a_planner_logs_an_operators_change(desk):
    planner, operator = Driver(desk.planner), desk.operator.organisation
    case = planner.start_change("headway", HEADWAY | {"seconds": "2½"}, operator=operator).case
    planner.describe_change(case, MARCH)
    case = planner.submit(case, received_at="2026-12-21T09:00")
    assert (case.operator, case.task) == (operator, "notify")
