from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from proposals import services
from proposals.content import Association, Formation, TovrKind, Value
from proposals.demo import railway
from proposals.models import AuditEvent
from tests.proposals.desk import LOAD, OTHER_LOAD, ROUTE, fresh, london

ACTIONS = (
    "Withdraw",
    "Send to Network Rail",
    "Copy to a new",
    "We will propose",
    "Check and resubmit",
)


@pytest.mark.parametrize("option", ["1", "2", "3a", "3b", "change"])
def test_the_page_says_whose_turn_it_is_at_every_step(desk, signed_in, option):
    case = desk.change() if option == "change" else desk.tovr(option)
    member, viewer = signed_in(desk.operator), signed_in(desk.viewer)
    while case.step:
        expected = {
            "operator": "Your turn:",
            "network_rail": "Waiting for Network Rail:",
            "consultees": "Waiting for the operators consulted",
            "appellants": "The decision is open to appeal",
        }
        assert expected[case.step.party] in member.read(case.get_absolute_url())
        read_only = viewer.read(case.get_absolute_url())
        assert [words for words in ACTIONS if words in read_only] == []
        case = desk.pass_deadline(case) if case.task == "appeal" else desk.step(case)
    assert f"Closed: {case.outcome.lower()}" in member.read(case.get_absolute_url())


def test_a_late_step_is_shown_as_overdue_with_its_working(desk, signed_in):
    case = desk.tovr("1")
    desk.move_to(london(2027, 1, 4, 9))
    page = signed_in(desk.operator).read(case.get_absolute_url())
    assert "Overdue 17:00 on Wed 30 Dec 2026. This step has 5 working days (Option 1)." in page
    assert "Fri 25 Dec 2026 Christmas Day" in page
    assert "Paused 0 of 5 working days used" in page
    assert "7 working days (14 calendar days)" in page


def test_the_choice_shows_the_dates_that_each_way_gives(desk, signed_in):
    page = signed_in(desk.operator).read(desk.tovr("2").get_absolute_url())
    proposing, asking = page.split("Network Rail calculates them")
    assert "Quality assurance Network Rail Wed 30 Dec 2026" in proposing
    assert "Network Rail responds by Mon 18 Jan 2027" in proposing
    assert "Calculate the SRTs Network Rail Mon 4 Jan 2027" in asking
    assert "Network Rail responds by Wed 20 Jan 2027" in asking


def test_a_double_click_on_a_choice_acts_once(desk, signed_in):
    case, browser = desk.tovr("2"), signed_in(desk.operator)
    url, form = f"/cases/{case}/choose/", {"seen": case.version, "choice": "network_rail"}
    assert "has been asked to calculate" in browser.send(url, **form)
    events = AuditEvent.objects.count()
    assert "or the form was sent twice" in browser.send(url, **form)
    assert (fresh(case).task, AuditEvent.objects.count()) == ("calculate", events)


def test_choosing_to_propose_leads_to_the_values(desk, signed_in):
    case, browser = desk.tovr("2"), signed_in(desk.operator)
    response = browser.post(f"/cases/{case}/choose/", {"seen": case.version, "choice": "operator"})
    assert response.url == f"/cases/{case}/draft/values/"
    assert "Ask Network Rail to calculate instead" in browser.read(case.get_absolute_url())


def test_a_stale_withdrawal_keeps_the_reason_and_can_be_sent_again(desk, signed_in):
    case, browser = desk.tovr("1"), signed_in(desk.operator)
    url, moved_on = f"/cases/{case}/withdraw/", desk.step(case)
    assert "You cannot undo this" in browser.read(url)
    response = browser.post(url, {"seen": case.version, "reason": "Flow lost"})
    assert "has changed since you opened this page" in response.text
    assert "Flow lost" in response.text
    assert f'name="seen" value="{moved_on.version}"' in response.text
    assert fresh(case).status == "open"
    assert "Closed: withdrawn" in browser.send(url, seen=moved_on.version, reason="Flow lost")
    assert "is not possible now: it has closed" in browser.read(url)


def test_withdrawing_only_the_proposal_offers_the_choice_again(desk, signed_in):
    case = desk.tovr("1", at="consult")
    page = signed_in(desk.operator).send(f"/cases/{case}/withdraw-proposal/", seen=case.version)
    assert "Your turn: choose who proposes the SRTs" in page


def test_a_viewer_cannot_act_by_posting(desk, signed_in):
    case, viewer = desk.tovr("2"), signed_in(desk.viewer)
    for path in ("", "withdraw/", "choose/"):
        page = viewer.send(f"/cases/{case}/{path}", seen=case.version, text="?", choice="operator")
        assert "Your account can only read" in page
    assert (fresh(case).version, case.comments.count()) == (case.version, 0)


def test_a_question_is_sent_once_and_stays_text(desk, signed_in):
    case, browser = desk.tovr("1"), signed_in(desk.operator)
    url = case.get_absolute_url()
    assert "has gone to Network Rail" in browser.send(url, seen=0, text="<b>When?</b>")
    assert "already sent that" in browser.send(url, seen=0, text="<b>When?</b>")
    assert "Write something first" in browser.send(url, seen=0, text=" ")
    assert "Null characters" in browser.send(url, seen=0, text="a\0")
    services.comment(case, desk.act(desk.planner), text="Tomorrow.")
    html = browser.get(url).text
    assert "&lt;b&gt;When?" in html
    assert "<b>When?" not in html
    assert "Tomorrow." in html


def test_warnings_trts_and_appendix_e_data_are_shown(desk, signed_in):
    train = desk.train(route=ROUTE)
    first, *middle, last = train.schedule.points
    extra = replace(last, tiploc="ASKWELL", arrive=last.arrive + 600)
    points = (
        replace(first, depart=first.depart + 60),
        *middle,
        replace(last, depart=last.arrive + 60),
        extra,
    )
    train = replace(
        train,
        schedule=replace(train.schedule, points=points),
        associations=(Association("Next working", "6Q99", "ELDRFEN"),),
        formations=(Formation(trailing_tonnes=600),),
    )
    case = desk.tovr("3a", trains=(train,), at="respond")
    [key] = [use.key for use in case.srt_uses.filter(origin="SALTJN")]
    value = Value(key=key, seconds=railway.round_srt(railway.running_time(key)) + 30)
    change = desk.change(value, by=desk.planner, at="appeal", planned_date=desk.today)
    page = signed_in(desk.operator).read(case.get_absolute_url())
    assert "to Saltern Junction: Timed at 1½ min, faster than its SRT of 2½ min" in page
    assert "Elder Fen to Askwell: BPLAN has no link" in page
    assert f"{change.proposal} has changed its SRT" in page
    assert "Leg Timed at TRT Osierfield to Wenmoor" in page
    assert "Next working: 6Q99 at ELDRFEN" in page
    assert "600 tonnes trailing" in page


def test_a_removal_has_no_strip(desk, signed_in):
    case = desk.tovr("no_gaps", kind=TovrKind.REMOVE)
    html = signed_in(desk.operator).get(case.get_absolute_url()).text
    assert "Remove trains" in html
    assert "part-strip" not in html


def test_drafts_and_staff_go_to_their_own_pages(desk, signed_in):
    draft, case = desk.draft(load=OTHER_LOAD), desk.tovr("1")
    assert signed_in(desk.operator).get(draft.get_absolute_url()).url == f"/cases/{draft}/draft/"
    planner = signed_in(desk.planner)
    assert planner.get(case.get_absolute_url()).url == case.admin_url
    assert planner.get("/").url == "/admin/"


def test_queries_do_not_grow_with_legs_or_values(desk, signed_in):
    browser, counts = signed_in(desk.operator), []
    for trains in ([desk.train(route=ROUTE[:4])], [desk.train(), desk.train("6Q43", OTHER_LOAD)]):
        assert trains[0].schedule.timing_load == LOAD
        case = desk.tovr("1", trains=tuple(trains), at="consult")
        with CaptureQueriesContext(connection) as queries:
            browser.read(case.get_absolute_url())
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 26
