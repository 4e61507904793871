"""The work queue, the list of cases and the case page."""

import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from participants.models import Organisation
from proposals import searching, services
from proposals.admin import downloads
from proposals.models import Case
from proposals.services import Invitation
from tests.proposals.admin.driver import Form, said, words
from tests.proposals.desk import OTHER_LOAD, ROUTE, london

CASES = "/admin/proposals/case/"


def test_each_lane_holds_its_own_cases_nearest_deadline_first(desk, planner):
    later, waiting, late = desk.tovr("1"), desk.tovr("2"), desk.tovr("3b")
    desk.move_to(london(2026, 12, 22, 10))
    today, draft = desk.tovr("3b"), desk.draft_change(by=desk.planner)
    desk.advance(desk.tovr("no_gaps"), "closed")
    services.assign(later, desk.act(desk.planner), assignee=desk.planner)
    desk.move_to(london(2026, 12, 24, 10))

    expected = {
        "ours": [late, today, later],
        "overdue": [late],
        "today": [today],
        "expedited": [late, today],
        "mine": [later],
        "unassigned": [late, today, waiting],
        "waiting": [waiting],
        "drafts": [draft],
    }
    for lane, cases in expected.items():
        page = planner.get("/admin/", lane=lane)
        assert [case for case, _ in page.context["rows"]] == cases, lane
    assert [count for _, count in page.context["lanes"]] == list(map(len, expected.values()))
    text = words(planner.get("/admin/", lane="unassigned"))
    assert "Network Rail Wed 23 Dec 2026, 17:00 Overdue" in text
    assert "Operator Trains No deadline. Since Mon 21 Dec 2026" in text


def test_cases_are_assigned_in_bulk_from_the_queue_and_the_list(desk, planner):
    first, second, third = (desk.tovr("2") for _ in range(3))
    form = Form(planner.get("/admin/", lane="waiting").text, "assignee")
    assert "Nothing was assigned" in said(planner.post("/admin/", form.values))
    page = planner.post("/admin/", form.filled(case=[first.reference, second.reference]))
    assert said(page) == "2 cases assigned to Planner."

    form = Form(planner.get(CASES).text, "assignee")
    page = planner.post(CASES, form.filled(_selected_action=[second.pk, third.pk]) | {"index": 0})
    assert said(page) == (
        f"1 case assigned to Planner. Already assigned to Planner, so not changed: {second}."
    )
    assert Case.objects.filter(assignee=desk.planner).count() == 3


def test_the_list_is_searched_and_filtered(desk, planner):
    ours, change = desk.tovr("1"), desk.change()
    rivals = desk.tovr("2", by=desk.rival, trains=(desk.train("4Z99", OTHER_LOAD),))
    services.set_forum_number(ours, desk.act(desk.planner), number="TPR/42")

    for query, cases in [
        ({"q": f"tovr {ours.pk}"}, [ours]),
        ({"q": change.proposal.reference}, [change]),
        ({"q": "tpr/42"}, [ours]),
        ({"q": "rival 4z99"}, [rivals]),
        ({"q": "rival 6Q42"}, []),
        ({"q": "4z"}, [rivals]),
        ({"q": "z9"}, []),
        ({"option": "change"}, [change]),
        ({"task": "qa", "status": "open"}, [ours]),
        ({"operator": desk.operator.organisation_id, "received": "7"}, [change, ours]),
        ({"status": "closed"}, []),
    ]:
        assert list(planner.get(CASES, **query).context["cl"].result_list) == cases, query
    assert 'href="?option=change"' in planner.get(CASES).text
    links = planner.get(CASES, q="a&b", option="1").text
    assert 'href="?q=a%26b&amp;option=change"' in links and 'href="?q=a%26b"' in links


def test_the_list_exports_as_filtered_and_text_stays_text(desk, planner, monkeypatch):
    case = desk.tovr("1")
    desk.change()
    Organisation.objects.filter(pk=case.operator_id).update(name="=SUM(A1)")
    assert f'href="{CASES}export.csv?option=1"' in planner.get(CASES, option="1").text

    text = planner.get(f"{CASES}export.csv", option="1").content.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["Reference"], row["Due"]) == (case.reference, "2026-12-30 17:00:00")
    assert row["Operator"] == "'=SUM(A1)"
    sheet = load_workbook(io.BytesIO(planner.get(f"{CASES}export.xlsx", option="1").content)).active
    assert (sheet.max_row, sheet["C2"].value, sheet["C2"].data_type) == (2, "=SUM(A1)", "s")

    monkeypatch.setattr(downloads, "MOST_XLSX_ROWS", 1)
    assert "choose CSV" in said(planner.get(f"{CASES}export.xlsx"))


def test_the_case_page_leads_with_the_next_action_and_shows_linked_cases(desk, planner):
    case, other = desk.tovr("1"), desk.tovr("2", by=desk.rival)
    text = words(planner.page(case))
    in_order = ["Next: Quality assurance", "Pass QA and consult", "Where it stands"]
    in_order += [
        "Linked cases Each lacked",
        other.reference,
        "runs.csv",
        "Latest email",
        "Audit trail",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)


@pytest.mark.parametrize("few", [0, searching.FEW])
def test_queries_do_not_grow_with_cases_legs_or_consultees(desk, planner, monkeypatch, few):
    monkeypatch.setattr(searching, "FEW", few)

    def queries(case):
        counts = []
        for url in (
            *("/admin/", CASES, f"{CASES}?q=operator", case.admin_url, planner.url(case, "decide")),
            *("/admin/proposals/message/", "/admin/proposals/auditevent/"),
        ):
            planner.get(url)
            with CaptureQueriesContext(connection) as captured:
                assert planner.client.get(url).status_code == 200
            counts.append(len(captured))
        return counts

    def deciding(train, *members):
        case = desk.tovr("1", trains=(train,))
        invitation = Invitation([member.organisation for member in members])
        return desk.advance(services.pass_qa(case, desk.act(desk.planner), invitation), "decide")

    small = queries(deciding(desk.train(route=ROUTE[:6]), desk.rival))
    desk.tovr("2"), desk.change(at="consult")
    assert queries(deciding(desk.train(), desk.rival, desk.consultee, desk.outsider)) == small
    assert max(small) <= 45
    found = [case.pk for case in planner.get(CASES, q="operator").context["cl"].result_list]
    assert len(found) == 4 and found == sorted(found, reverse=True)


def test_a_case_page_lists_its_linked_cases_and_counts_its_failed_email(desk, planner):
    first, second = desk.tovr("1"), desk.tovr("2")
    second.messages.filter(user=desk.operator).update(status="failed", error="No such address")
    failed = second.messages.filter(status="failed").count()
    page = planner.page(second)
    assert f'href="{first.admin_url}">{first}</a>' in page.text
    assert f"{first.operator} · Quality assurance" in page.text
    assert f"To {desk.operator.name} · " in page.text and ">Failed</b>" in page.text
    assert page.context["failed_emails"] == failed > 0
