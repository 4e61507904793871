from dataclasses import replace

from proposals import limits
from proposals.drafts import read_draft
from tests.proposals.desk import LOAD, OTHER_LOAD, fresh
from tests.proposals.drafting.driver import upload

TECHNICAL = {"value-technical": ["192", "5:06", "164"]}


def drafted(desk, case):
    return read_draft(fresh(case), desk.operator)


def srts(desk, case):
    return [value.seconds for value in drafted(desk, case).proposal.values]


def blank_grid(desk, operator):
    return operator.draft(desk.draft(values=False), "values/")


def test_suggestions_are_shown_but_only_taken_when_asked(desk, operator):
    page = blank_grid(desk, operator)
    assert page["value-seconds"] == ["", "", ""] and "What the suggestion rests on" in page.text
    page = page.press("take:1")
    assert [bool(typed) for typed in page["value-seconds"]] == [False, True, False]
    assert f"Take {page['value-seconds'][1]} for row 2" in page.text
    page = page.press("take", {"value-seconds": {0: "20"}})
    assert page["value-seconds"][0] == "20" and all(srts(desk, page.case))


def test_technical_values_are_rounded_by_either_method_around_an_override(desk, operator):
    page = blank_grid(desk, operator).press("round", TECHNICAL)
    assert srts(desk, page.case) == [180, 330, 150]
    page = page.press("round", rounding="route")
    assert srts(desk, page.case) == [180, 300, 210]
    fixed = {"value-seconds": {1: "5"}, "value-override_reason": {1: "A junction"}}
    page = page.press("round", fixed, rounding="national")
    assert srts(desk, page.case) == [180, 300, 180]
    page.press("round", {"value-uplift_percent": {0: "10%"}, "value-adjustment": {0: "30"}})
    assert srts(desk, page.case)[0] == 240


def test_the_checks_are_run_as_you_type_and_nothing_is_saved(desk, operator):
    page = blank_grid(desk, operator)
    url, data = page.filled("save", {**TECHNICAL, "value-seconds": ["3", "2:20", "soon"]})
    answer = operator.client.post(url, {**data, "do": "check"}).json()
    first, second, third = (answer["rows"][key] for key in page["value-key"])
    assert "<b>3</b>" in first["parts"]["rounded"] and "-12 s" in first["parts"]["rounded"]
    assert "Failed" in second["parts"]["result"] and "half minute" in second["parts"]["findings"]
    assert third["invalid"] == ["seconds"]
    assert "2 of 3 entered" in answer["parts"]["tally"]
    assert srts(desk, page.case) == []


def test_an_ambiguous_value_is_asked_about_and_everything_typed_is_kept(desk, operator):
    typed = {"value-seconds": ["2.30", "4H", ""], "reason": "Kept", "evidence": upload("x")}
    page = blank_grid(desk, operator).press("continue", typed)
    assert "Row 1, SRT: ‘2.30’ could be minutes and seconds" in page.errors
    assert (page["value-seconds"], page["reason"]) == (["2.30", "4H", ""], ["Kept"])
    assert "Choose file.txt again" in page.text and srts(desk, page.case) == []


def test_the_template_is_filled_in_and_shown_before_it_is_saved(desk, operator):
    page = blank_grid(desk, operator)
    heading, *rows = operator.client.get(page.link("CSV")).content.decode("utf-8-sig").splitlines()
    filled = [",".join([*row.split(",")[:6], "4½,262,Seen,,,,250; 270"]) for row in rows[:2]]
    sheet = "\n".join([heading, *filled, rows[2], f"SALTQY,SALTJN,,{LOAD},stop,pass,3"])
    page = page.press("sheet", {"sheet-file": upload(sheet), "value-seconds": {2: "7"}})
    assert page["value-seconds"] == ["4½", "4½", "7"] and srts(desk, page.case) == []
    assert "stop to pass is not one of the missing SRTs" in page.text
    page.press("save")
    value = drafted(desk, page.case).proposal.values[0]
    assert (value.seconds, value.technical) == (270, 262)
    assert (value.note, value.observed) == ("Seen", (250, 270))


def test_values_outlast_a_change_of_timing_load_and_back(desk, operator):
    before = drafted(desk, case := desk.draft()).proposal.values
    for load in (OTHER_LOAD, LOAD):
        operator.draft(case, "trains/1/").press("save", timing_load=load)
        operator.draft(case, "values/").press("save")
    assert drafted(desk, case).proposal.values == before


def test_evidence_is_added_removed_and_limited(desk, operator):
    files = [upload("a", "a.csv"), upload("b", "b.csv")]
    page = blank_grid(desk, operator).press("attach", evidence=files)
    first, second = drafted(desk, page.case).evidence
    page = page.press(f"detach:{first.pk}")
    big = upload(bytes(limits.MOST_EVIDENCE_BYTES + 1), "big.bin")
    assert "big.bin is over the limit of 25 MB" in page.press("attach", evidence=big).errors
    assert drafted(desk, page.case).evidence == (second,)


def test_observed_runs_fill_a_row_and_are_attached_as_evidence(desk, operator):
    page = blank_grid(desk, operator).press("round", TECHNICAL)
    for runs in ("3:00\n3:01\n3:02", "3:20\n3:22\n3:24"):
        page = page.press("tool:0").press("calculate", {"calc-cells": runs}).press("use")
    now = drafted(desk, page.case)
    value, (evidence,) = now.proposal.values[0], now.evidence
    assert (value.technical, value.observed) == (202, (200, 202, 204))
    assert srts(desk, page.case) == [210, 300, 150]  # the legs after it were rounded again
    assert b"3:24" in evidence.file.read() and "Working" in value.working
    page = page.press("save")
    assert drafted(desk, page.case).proposal.values[0] == value
    page.press("save", {"value-technical": {0: "190"}})
    typed_over = replace(value, technical=190, observed=(), working="")
    assert drafted(desk, page.case).proposal.values[0] == typed_over


def test_the_model_gives_the_link_type_of_its_row(desk, operator):
    page = blank_grid(desk, operator).press("tool:2").follow("Running-time model")
    page = page.follow("A made-up freight train")
    assert page.form.choices["calc-link_type"] == ["pass-pass"]
    page.press("use")
    value = drafted(desk, page.case).proposal.values[2]
    assert "Link type: Pass to pass" in value.working and value.technical


def test_a_stale_calculator_keeps_its_inputs(desk, operator):
    page = blank_grid(desk, operator).press("tool:0")
    page = page.press("calculate", {"calc-cells": "200\n202\n204"})
    operator.ask(page.case, notes="A colleague's")
    page = page.press("use")
    assert "has changed since" in page.errors and not drafted(desk, page.case).evidence
    assert page.press("use")["value-technical"][0] == "202"
