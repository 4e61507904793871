from datetime import date, timedelta

import pytest

from proposals import services, wording
from proposals.drafts import read_draft
from proposals.models import Case
from tests.catalogue import fixtures
from tests.proposals.desk import LOAD, fresh, london
from tests.proposals.drafting.driver import Driver


@pytest.mark.parametrize(
    ("urgency", "has_values", "option"),
    [("standard", True, "1"), ("standard", False, "2"), ("a4c", False, "3a"), ("a4c", True, "3b")],
)
def test_an_uploaded_train_is_submitted_under_the_option_shown(
    operator, cif, urgency, has_values, option
):
    page = operator.upload_train(cif, load=LOAD)
    assert "4 SRTs present 3 missing" in page.text
    case = page.case
    values = operator.ask(case, urgency=urgency)
    check = operator.propose(case) if has_values else values.press("none")
    assert f"Option {option} applies because" in check.text
    case = operator.submit(case)
    assert (case.status, case.procedure) == ("open", option)
    assert (case.proposal is not None) == has_values


def test_the_real_train_is_moved_to_new_dates_and_submitted(empty_desk, shared_data):
    fixtures.load_real_route(shared_data)
    operator = Driver(empty_desk.operator)
    page = operator.upload_train(
        (shared_data / fixtures.H03936).read_bytes(),
        load=fixtures.LOAD,
        train={"identity": "6M95", "start": "2027-03-01", "end": "2027-03-26"},
    )
    assert "22 SRTs present 10 missing" in page.text
    operator.propose(page.case)
    case = operator.submit(page.case)
    assert case.proposal.values.count() == 10
    # Nothing that the file held was lost on its way through the grid.
    assert case.tovr.version.content.trains[0].schedule.points == (
        fixtures.real_train(shared_data).points
    )


def test_the_forecast_is_shown_before_submitting(desk, operator):
    assert "Network Rail responds by Mon 18 Jan 2027" in operator.draft(desk.draft(), "check/").text


def test_a_train_that_would_run_first_is_told_which_option_is_in_time(desk, operator):
    case = desk.draft()
    operator.draft(case, "trains/1/").press("continue", start="2027-01-11")
    text = operator.draft(case, "check/").text
    assert "The train may run before the TOVR is answered" in text
    assert "Option 3b would be in time" in text


def test_some_values_must_be_finished_or_left_behind(desk, operator):
    case = desk.draft(values=False)
    check = operator.propose(case, ["3", "", ""])
    assert "You have values for 1 of the 3 missing SRTs" in check.text
    assert not check.offers("submit")
    check.follow("Go on with none").press("submit")
    case = fresh(case)
    assert (case.procedure, case.proposal) == ("2", None)
    assert read_draft(case, desk.operator).proposal.values[0].seconds == 180


def test_each_thing_left_to_do_links_to_its_page(desk, operator):
    case = desk.draft(values=False)
    operator.propose(case, reason="")
    check = operator.ask(case, urgency="expedited").press("continue")
    assert not check.offers("submit")
    assert "reason" in check.follow("Say why the values are proposed").form.data
    assert "run_date" in check.follow("must say when the service is due").form.data


def test_a_double_click_submits_once(desk, operator):
    check = operator.draft(case := desk.draft(), "check/")
    check.press("submit")
    again = operator.client.post(*check.filled("submit", {}))
    assert "already been submitted" in str(list(again.wsgi_request._messages)[-1])
    assert fresh(case).tovr.versions.count() == 1


def test_a_draft_changed_by_a_colleague_is_not_submitted_unseen(desk, operator):
    check = operator.draft(case := desk.draft(), "check/")
    operator.ask(case, urgency="a4c")
    check = check.press("submit")
    assert "has changed since you opened this page" in check.errors
    assert fresh(case).status == "draft"
    assert "Option 3b applies" in check.text
    check.press("submit")
    assert fresh(case).procedure == "3b"


def test_the_operator_proposes_after_choosing_to(desk, operator):
    case = services.choose(desk.tovr("2"), desk.act(desk.operator), network_rail_calculates=False)
    assert operator.draft(case).path.endswith("/draft/values/")
    operator.propose(case)
    assert operator.submit(case).task == "qa"


def test_resubmitting_starts_from_a_filled_in_copy(desk, operator):
    case = services.fail_qa(desk.tovr("1"), desk.act(desk.planner), reason="Too tight.")
    page = operator.draft(case).press("continue")
    assert all(page["value-seconds"]) and "runs.csv" in page.text
    page.press("continue", {"value-seconds": {0: "9"}})
    case = operator.submit(case)
    assert (case.tovr.version.number, case.proposal.values.first().value.seconds) == (2, 540)


def test_a_planner_calculates_here_and_consults_from_the_admin(desk, operator):
    case = desk.tovr("2", at="calculate")
    check = Driver(desk.planner).propose(case)
    assert check.link("choose who is consulted").endswith(f"/{case.pk}/do/submit_calculation/")
    assert "value-seconds" not in operator.draft(case, "values/").html


def test_a_planner_logs_an_email_with_its_time_of_receipt(desk, cif):
    planner = Driver(desk.planner)
    case = planner.upload_train(cif, load=LOAD, operator=desk.operator.organisation).case
    late = planner.draft(case, "check/").press("submit", received_at="2026-12-22T09:00")
    assert "cannot be in the future" in late.errors
    case = planner.submit(case, received_at="2026-12-18T16:30")
    assert case.operator == desk.operator.organisation
    assert case.received_at == london(2026, 12, 18, 16, 30)


def test_a_logged_email_is_judged_and_forecast_from_its_time_of_receipt(desk):
    logged = desk.act(desk.planner)
    content = read_draft(desk.draft_change(planned_date=date(2026, 12, 18)), desk.operator).proposal
    case = services.start_change(logged, content, operator=desk.operator.organisation)
    page = Driver(desk.planner).draft(case, "check/")
    assert "count from now" in page.text and not page.offers("submit")
    page = page.press("dates", received_at="2026-12-14T10:00")
    assert fresh(case).status == Case.Status.DRAFT
    assert f"Network Rail{wording.day(date(2026, 12, 30))}" in page.text
    page.press("submit")
    assert fresh(case).step.due_at == london(2026, 12, 30, 17)


def test_a_discarded_draft_cannot_be_opened_or_saved(desk, operator):
    page = operator.draft(case := desk.draft())
    page.follow("Discard this draft").press("discard")
    assert fresh(case).status == Case.Status.DISCARDED
    assert "/draft/" not in operator.draft(case).path
    late = page.press("save", notes="Still typed")
    assert late.errors and late["notes"] == ["Still typed"]


def test_a_copy_is_made_once_however_often_it_is_clicked(desk, operator):
    source = desk.tovr("1")
    (form,) = (f for f in operator.open("/tovrs/new/").forms if f.action.endswith("/copy/"))
    urls = {operator.client.post(form.action, form.data).url for _ in range(2)}
    copy = operator.open(urls.pop()).case
    assert not urls and copy != source
    assert read_draft(copy, desk.operator).tovr.trains == source.tovr.version.content.trains


def test_a_viewer_reads_a_draft_but_cannot_change_it(desk, operator):
    case, viewer = desk.draft(), Driver(desk.viewer)
    page = viewer.draft(case)
    assert "is still a draft" in page.text and not page.offers("submit")
    assert viewer.open("/tovrs/new/").status == 403
    for name, button in (("", "save"), ("values/", "save"), ("check/", "submit")):
        response = viewer.client.post(*operator.draft(case, name).filled(button, {}))
        assert "can only read" in response.content.decode()
    assert fresh(case).version == case.version


PAGES = (
    *("", "upload/", "trains/1/", "trains/1/loads/", "trains/1/legs/", "trains/1/more/"),
    *("trains/1/points.csv", "values/", "values/template.csv", "values/1/observed-runs/"),
    *("check/", "discard/"),
)


def test_a_draft_is_hidden_from_other_operators_and_from_network_rail(desk, operator):
    case, others = desk.draft(), (Driver(desk.rival), Driver(desk.planner))
    for page in PAGES:
        url = f"/cases/{case}/draft/{page}"
        assert operator.client.get(url).status_code == 200
        for other in others:
            assert other.client.get(url).status_code == other.client.post(url).status_code == 404
    assert others[0].client.post(f"/cases/{case}/copy/").status_code == 404


@pytest.mark.parametrize("junk", ["<b>|\0", "9" * 5000], ids=["text", "number"])
def test_junk_in_any_field_never_breaks_a_page(desk, operator, junk):
    tovr, change = desk.draft(), desk.draft_change(planned_date=desk.today + timedelta(9))
    urls = [f"/cases/{tovr}/draft/{page}" for page in PAGES if "." not in page]
    urls += [f"/cases/{change}/draft/values/{page}" for page in ("", "1/", "2/", "sheet/")]
    for url in ("/tovrs/new/", "/changes/new/", *urls):
        page = operator.open(url)
        for form in filter(lambda form: form.buttons, page.forms):
            kept = {
                n: form.data[n] for n in ("seen", "token", "train", "subject") if n in form.data
            }
            data = {n: [junk] * max(len(v), 1) for n, v in form.data.items() if "sheet-" not in n}
            for action in {button.partition(":")[0] for button in form.buttons} - {"discard"}:
                response = operator.client.post(url, {**data, **kept, "do": f"{action}:{junk}"})
                assert response.status_code in (200, 302), (url, action)
                assert "<b>|" not in response.content.decode()
