import gzip
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogue.schedules import TimingPoint, Traction
from proposals import tasks
from proposals.content import Association, Formation, Train
from proposals.demo import railway
from proposals.drafts import read_draft
from proposals.models import Case
from proposals.pages.drafting.point_grid import PointGrid
from tests.catalogue.fixtures import nwk
from tests.proposals.desk import LOAD, OTHER_LOAD, ROUTE, fresh
from tests.proposals.drafting.driver import Driver, Page, upload

NEW = {"identity": "6q11", "start": "2027-02-08", "timing_load": LOAD}


def trains(desk, case):
    return read_draft(fresh(case), desk.operator).tovr.trains


def schedule(desk, case, index=0):
    return trains(desk, case)[index].schedule


def new_train(operator):
    return operator.open("/tovrs/new/").press("enter")


def test_a_file_is_shown_before_anything_is_saved(operator, cif):
    page = operator.open("/tovrs/new/").press("upload", file=upload(gzip.compress(cif)))
    assert "6Q42 Saltern Quay to Elder Fen" in page.text and "Wenmoor North Junction" in page.text
    assert not Case.objects.exists()
    assert page.press("pick").case == page.press("pick").case == Case.objects.get()


def test_a_cut_file_names_its_line_and_starts_no_draft(operator, cif):
    start = operator.open("/tovrs/new/")
    assert "Line " in start.press("upload", file=upload(cif[:-81])).errors
    assert "Choose a CIF or JSON file" in start.press("upload").errors
    assert not Case.objects.exists()


def test_trains_are_found_and_picked_from_a_long_file(desk, operator):
    made = (railway.train(f"6Q{n:02}", LOAD, desk.today, ROUTE) for n in range(60))
    file = upload(b"".join(railway.cif(each, "ZZ") for each in made))
    page = operator.open("/tovrs/new/").press("upload", file=file)
    assert "first 50 of 60" in page.text
    assert "Tick the trains" in page.press("pick").errors
    page = page.press("find", find="6q58", train=[2])
    assert page.form.choices["train"] == ["2", "59"]
    page = page.press("pick", train=[2, 59]).press("continue", load_0=LOAD)
    assert page.path.endswith("/trains/2/loads/")
    assert [each.schedule.identity for each in trains(desk, page.case)] == ["6Q01", "6Q58"]


def test_an_upload_is_held_for_one_person_and_not_for_long(desk, operator, cif):
    start = operator.open("/tovrs/new/")
    page, rival = start.press("upload", file=upload(cif)), Driver(desk.rival).client
    assert "no longer held" in Page(rival, rival.post(*page.filled("pick", {}))).errors
    desk.move_to(desk.now + timedelta(hours=13))
    assert "no longer held" in page.press("pick").errors
    tasks.sweep()
    assert default_storage.listdir("held")[1] == []


def test_a_train_from_a_file_joins_a_draft(desk, operator, cif):
    page = operator.draft(case := desk.draft()).follow("Add trains from a file")
    page.press("upload", file=upload(cif)).press("pick")
    assert len(trains(desk, case)) == 2


def test_a_load_is_chosen_for_each_stretch_and_never_silently(desk, operator):
    base = desk.train().schedule
    points = list(base.points)
    points[4] = replace(points[4], traction=Traction("D", "800", "060"))
    unloaded = replace(
        base, timing_load="", traction=Traction("D", "600", "060"), points=(*points,)
    )
    case = desk.draft(values=False, trains=(Train(unloaded),))
    page = operator.draft(case).follow("choose the timing load")
    assert page["load_0"] == page["load_4"] == []
    assert page.form.choices["load_0"] == ["70/600/60", LOAD]  # the better covered is first
    assert "Choose the timing load" in page.press("continue", load_0=LOAD).errors
    page = page.press("continue", load_0=LOAD, other_4="60-66S08")
    assert f"Timed as {LOAD}, then {OTHER_LOAD}" in page.text


def test_two_ends_and_a_departure_become_a_whole_train(desk, operator):
    ends = {"point-tiploc": ["saltern quay", "Elder Fen"], "point-depart": {0: "2355H"}}
    page = new_train(operator).press("route", ends)
    assert page["point-tiploc"] == ROUTE and not page.errors
    page = page.press("times", NEW)
    assert "Suggested values stood in for 3 missing SRTs" in page.text
    assert trains(desk, page.case) == ()
    page = page.press("continue")
    assert "4 SRTs present 3 missing" in page.text and "warning" not in page.text
    saved = schedule(desk, page.case)
    assert (saved.identity, saved.days, saved.end) == ("6Q11", "1000000", saved.start)
    first, second = desk.train().schedule.points[:2]
    assert saved.points[1].passing == (86_130 + second.passing - first.depart) % 86_400


def test_rows_are_added_moved_and_removed_without_losing_what_was_typed(operator):
    page = new_train(operator).press("add:0", {"point-tiploc": ["A", "C"], "identity": "x"})
    page = page.press("down:0", {"point-tiploc": {1: "B"}, "point-arrive": {0: "soon"}})
    assert (page["point-tiploc"], page["point-arrive"]) == (["B", "A", "C"], ["", "soon", ""])
    page = page.press("up:2").press("remove:0").press("add")
    assert (page["point-tiploc"], page["identity"], page.errors) == (["C", "A", ""], ["x"], "")


def test_every_mistake_is_named_at_once_and_nothing_is_saved(desk, operator):
    page = operator.draft(case := desk.draft(), "trains/1/")
    mistakes = {
        "end": "2020-01-01",
        "point-tiploc": {1: "Saltern Junktion"},
        "point-passing": {2: "25:99", 4: "0100"},
        "point-arrive": {5: "0950"},
    }
    page = page.press("continue", mistakes)
    for message in (
        "cannot be before the first",
        "Timing point 2, Location: No location is called ‘Saltern Junktion’. Did you mean SALTJN",
        "Timing point 3, Pass: ‘25:99’ is not a time",
        "Timing point 5, Pass: 01:00 is earlier",
        "Timing point 6, Pass: Give an arrival and a departure, or a passing time",
    ):
        assert message in page.errors
    assert page["point-passing"][2] == "25:99" and fresh(case).version == case.version


def test_legs_with_no_link_or_too_little_time_are_pointed_out(desk, operator):
    desk.reimport(*(nwk(*railway.LINE[1:3], line) for line in ("FL", "SL")))
    page = operator.draft(desk.draft(), "trains/1/")
    assert "blank, FL, SL" in page.text
    changes = {"point-passing": {1: page["point-depart"][0]}, "point-tiploc": {7: "SCARQRY"}}
    text = page.press("continue", changes).text
    assert "faster than its SRT" in text and "no link between these places" in text


def test_a_sheet_of_points_fills_the_grid_unsaved(desk, operator):
    source = operator.draft(case := desk.draft(), "trains/1/")
    sheet = operator.client.get(source.link("xlsx")).content
    page = operator.draft(case, "trains/2/").press("sheet", {"sheet-file": upload(sheet), **NEW})
    assert "Read 8 timing points" in page.text and len(trains(desk, case)) == 1
    page.press("continue")
    assert schedule(desk, case, 1).points == schedule(desk, case).points


def test_a_sheets_first_load_is_shown_as_the_trains(desk, operator):
    cells = f"Location,Arrive,Depart,Timing load\nSALTQY,,0900,{OTHER_LOAD}\nSALTJN,0905,,"
    page = operator.draft(desk.draft(), "trains/1/").press("sheet", {"sheet-cells": cells})
    assert (page["timing_load"], page["point-timing_load"]) == ([OTHER_LOAD], ["", ""])


def test_a_bad_sheet_names_its_cell_and_leaves_the_grid(desk, operator):
    cells = "Location,Arrive,Depart\nSALTQY,,0900\nSALTJN,never,"
    page = operator.draft(desk.draft(), "trains/1/").press("continue", {"sheet-cells": cells})
    assert "Row 3" in page.errors
    assert (page["point-tiploc"], page["sheet-cells"]) == (ROUTE, [cells])


def test_a_stale_page_changes_nothing_until_it_is_saved_again(desk, operator):
    page = operator.draft(case := desk.draft(), "trains/1/")
    operator.ask(case, notes="A colleague's")
    page = page.press("save", identity="6Q99")
    assert "has changed since" in page.errors and page["identity"] == ["6Q99"]
    assert schedule(desk, case).identity == "6Q42"
    page.press("save")
    assert schedule(desk, case).identity == "6Q99"


def test_a_stale_page_never_overwrites_the_train_that_took_its_number(desk, operator):
    case = desk.draft(trains=(desk.train("6Q01"), desk.train("6Q02")))
    page = operator.draft(case, "trains/1/")
    operator.draft(case).press("remove:0")
    page.press("save").press("save")
    assert [each.schedule.identity for each in trains(desk, case)] == ["6Q02", "6Q01"]


@pytest.mark.parametrize("removed", [0, 1])
@pytest.mark.parametrize(("part", "field"), [("more/", "branding"), ("loads/", "other_0")])
def test_a_page_for_a_removed_train_hands_back_what_was_typed(desk, operator, removed, part, field):
    case = desk.draft(trains=(desk.train("6Q01"), desk.train("6Q02")))
    page = operator.draft(case, f"trains/{removed + 1}/{part}")
    operator.draft(case).press(f"remove:{removed}")
    left = trains(desk, case)
    page = page.press("continue", {field: "Typed here"})
    assert "has been removed" in page.errors and "Typed here" in page.text
    assert not page.offers("continue") and trains(desk, case) == left


def test_a_page_follows_its_train_up_the_list(desk, operator):
    case = desk.draft(trains=(desk.train("6Q01"), desk.train("6Q02")))
    page = operator.draft(case, "trains/2/more/")
    operator.draft(case).press("remove:0")
    page.press("continue", branding="Typed here").press("continue")
    assert [(t.schedule.identity, t.branding) for t in trains(desk, case)] == [
        ("6Q02", "Typed here")
    ]


def test_a_train_is_copied_within_its_draft(desk, operator):
    operator.draft(case := desk.draft()).press("copy:0").press("continue", identity="6Q43")
    assert schedule(desk, case, 1) == replace(schedule(desk, case), identity="6Q43")


def test_the_rest_of_appendix_e_is_kept(desk, operator):
    page = operator.draft(case := desk.draft()).follow("More details")
    joined = {"association-kind": "Joins", "association-train": "6Q01"}
    assert "Association 1, Location" in page.press("continue", joined).errors
    more = {"association-location": "Wenmoor", "formation-length_metres": "420"}
    page = page.press("formation", {**joined, **more}, service_code="54460080", driver_only="on")
    assert page["formation-length_metres"] == ["420", ""]
    operator.draft(case, "trains/1/").press("save")
    (train,) = trains(desk, case)
    assert (train.schedule.service_code, train.driver_only) == ("54460080", True)
    assert train.associations == (Association("Joins", "6Q01", "Wenmoor"),)
    assert train.formations == (Formation(length_metres=420),)


def test_a_thousand_points_save_in_no_more_queries_than_eight(desk, operator):
    def queries(route):
        case = desk.draft(trains=(desk.train(route=route),), values=False)
        with CaptureQueriesContext(connection) as made:
            page = operator.draft(case, "trains/1/").press("continue", identity="6Q43")
            page.press("continue").press("none")
        assert [point.tiploc for point in schedule(desk, case).points] == route
        return len(made)

    few = queries(ROUTE)
    assert queries((ROUTE + ROUTE[-2:0:-1]) * 72) == few


def test_every_point_reads_back_from_the_grid_as_it_was(desk):
    allowance = st.integers(0, 5940)

    @settings(max_examples=30)
    @given(
        st.builds(
            TimingPoint,
            st.sampled_from([*ROUTE, "NOWHERE"]),
            passing=st.none() | st.integers(0, 86_399),
            line=st.sampled_from(["", "FL"]),
            activities=st.lists(st.sampled_from(["T", "RM", "-U"]), max_size=6).map(tuple),
            pathing=allowance,
            adjustment=st.integers(-600, 600),
            traction=st.none() | st.just(Traction("D", "", "060")),
        )
    )
    def reads_back(point):
        grid = PointGrid.of([point])
        assert (grid.points(), grid.errors) == ((point,), {})

    reads_back()


@pytest.mark.parametrize(("is_demo", "status"), [(True, 200), (False, 404)])
def test_only_the_demo_offers_a_sample_train(empty_desk, settings, is_demo, status):
    settings.DEMO = is_demo
    operator = Driver(empty_desk.operator)
    assert ("made-up train" in operator.open("/tovrs/new/").text) == is_demo
    assert operator.client.get("/tovrs/sample.cif").status_code == status
