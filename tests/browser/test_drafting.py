"""What JavaScript adds to drafting, and that drafting does not need it."""

import pytest
from playwright.sync_api import expect

from proposals.drafts import read_draft
from tests.browser.roles import Operator
from tests.proposals.desk import LOAD, ROUTE, fresh


def location(operator, number):
    return operator.main.get_by_label(f"Location, timing point {number}", exact=True)


def has_route(operator, tiplocs):
    expect(operator.main.get_by_label("Location, timing point")).to_have_count(len(tiplocs))
    for number, tiploc in enumerate(tiplocs, 1):
        expect(location(operator, number)).to_have_value(tiploc)


def start_a_train(operator):
    operator.menu("New TOVR")
    operator.press("Enter timing points")
    operator.fill({"Train identity": "6Q42", "First date": "2027-02-01", "Timing load": LOAD})
    operator.fill({"Depart, timing point 1": "0930"})


def test_locations_are_offered_as_you_type_and_the_route_is_filled_in(operator):
    start_a_train(operator)
    location(operator, 1).press_sequentially("salt")
    offered = operator.page.locator(f"#{location(operator, 1).get_attribute('list')} option")
    expect(offered).to_have_text(["Saltern Junction", "Saltern Quay"])
    location(operator, 1).press_sequentially("ern quay")
    operator.page.keyboard.press("Enter")
    operator.page.keyboard.type("Elder Fen")
    operator.page.keyboard.press("Tab")
    has_route(operator, ["SALTQY", "ELDRFEN"])
    operator.sees("No link")

    operator.press("Fill in the timing points between", "filled in")
    has_route(operator, ROUTE)
    operator.press("Fill in blank times")
    operator.press("Save and continue")
    expect(operator.button("Continue to the 3 missing SRTs")).to_be_visible()


def test_rows_are_added_moved_and_removed_without_leaving_the_page(desk, operator):
    case = desk.draft(values=False, trains=(desk.train(route=ROUTE[:3]),))
    first, second, third = ROUTE[:3]
    operator.open(f"/cases/{case}/draft/trains/1/")
    loads = []
    operator.page.on("load", loads.append)

    operator.button("Move down, timing point 1").click()
    has_route(operator, [second, first, third])
    expect(operator.button("Move down, timing point 2")).to_be_focused()
    operator.button("Move up, timing point 2").click()
    operator.button("Add a row below, timing point 1").click()
    has_route(operator, [first, "", second, third])
    expect(location(operator, 2)).to_be_focused()
    operator.button("Remove, timing point 2").click()
    operator.button("Remove, timing point 3").click()
    operator.button("Add a timing point").click()
    operator.page.keyboard.type("Saltern Quay")
    operator.page.keyboard.press("Tab")
    has_route(operator, [first, second, first])
    operator.inspect("rearranged")
    assert not loads

    operator.page.keyboard.type("0945")
    operator.press("Save and continue")
    (train,) = read_draft(fresh(case), desk.operator).tovr.trains
    assert [point.tiploc for point in train.schedule.points] == [first, second, first]


@pytest.fixture
def grid(desk, operator):
    case = desk.draft(values=False)
    operator.open(f"/cases/{case}/draft/values/")
    return case


def row(operator, number):
    return operator.main.get_by_role("rowgroup").filter(
        has=operator.page.get_by_label(f"SRT, row {number}")
    )


def test_the_grid_rounds_and_checks_as_you_type(operator, grid):
    operator.sees("0 of 3 entered")
    operator.field("Technical value, row 1").press_sequentially("268")
    expect(row(operator, 1).locator("[data-part=rounded]")).to_contain_text("4½")

    operator.fill({"SRT, row 1": "soon"})
    expect(row(operator, 1)).to_contain_text("Unreadable")
    expect(operator.field("SRT, row 1")).to_have_attribute("aria-invalid", "true")
    operator.fill({"SRT, row 1": "4:20"})
    operator.sees("1 of 3 entered, 1 failed")
    operator.inspect("with findings")

    operator.fill({"SRT, row 1": "4½"})
    expect(row(operator, 1)).to_contain_text("A better-performing train would be slower")
    operator.fill({"Technical value, row 1": "237", "SRT, row 1": "4"})
    expect(row(operator, 1)).to_contain_text("Passed")
    expect(operator.field("SRT, row 1")).not_to_have_attribute("aria-invalid", "true")


def test_the_grid_is_worked_by_keyboard_alone(desk, operator, grid):
    keyboard = operator.page.keyboard

    def tab_to(control):
        for _ in range(60):
            if control.evaluate("control => control === document.activeElement"):
                return
            keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {control}")

    tab_to(operator.field("SRT, row 1"))
    keyboard.type("9\n2\n")
    expect(operator.field("SRT, row 3")).to_be_focused()
    keyboard.type("5.5")
    keyboard.press("ArrowUp")
    keyboard.press("Shift+Enter")
    keyboard.type("4.5")
    operator.sees("3 of 3 entered")
    tab_to(operator.button("Save"))
    with operator.page.expect_navigation():
        keyboard.press("Enter")
    operator.inspect()

    values = read_draft(fresh(grid), desk.operator).proposal.values
    assert [value.seconds for value in values] == [270, 120, 330]


def test_a_tovr_is_typed_and_submitted_with_javascript_off(desk, visit):
    operator = visit(desk.operator, Operator, has_javascript=False)
    start_a_train(operator)
    location(operator, 1).fill("Saltern Quay")
    location(operator, 2).fill("Wenmoor")
    operator.press("Add a timing point")
    location(operator, 3).fill("Elder Fen")
    operator.press("Fill in the timing points between")
    operator.press("Fill in blank times")
    operator.press("Save and continue")
    operator.press("Continue to the 3 missing SRTs")
    operator.press("Take the suggestion for every blank SRT")
    operator.explain_the_values()
    case = operator.submit()
    assert (case.procedure, case.task, case.proposal.values.count()) == ("1", "qa", 3)
