"""What the admin will not do, and what it says instead."""

import pytest
from django.apps import apps
from django.contrib import admin

from proposals import actions
from proposals.admin.forms import FORMS
from proposals.models import AuditEvent, Case, Message
from tests.proposals.admin.driver import Admin, Form, errors, words
from tests.proposals.desk import OTHER_LOAD, fresh


def test_a_double_click_acts_once_and_hands_back_what_was_typed(desk, planner):
    case = desk.tovr("1")
    typed = planner.form(case, "pass_qa").filled(comments="Mind the gradient.")
    planner.post(planner.url(case, "pass_qa"), typed)
    events = AuditEvent.objects.count()

    second = planner.post(planner.url(case, "pass_qa"), typed)
    assert second.status_code == 409
    assert "the first press worked" in words(second)
    assert "Mind the gradient." in words(second)
    assert AuditEvent.objects.count() == events


def test_a_stale_page_changes_nothing_until_it_is_sent_again(desk, planner):
    case = desk.tovr("1", at="consult")
    url = planner.url(case, "extend_consultation")
    typed = planner.form(case, "extend_consultation").filled(working_days="2", reason="Leave.")
    Admin(desk.other_planner).do(case, "extend_consultation", working_days="1", reason="Snow.")

    stale = planner.post(url, typed)
    assert "Consultation extended by 1 working day" in errors(stale)["__all__"]
    assert fresh(case).step.working_days == 6
    planner.post(url, Form(stale.text).values)
    assert fresh(case).step.working_days == 8


@pytest.mark.parametrize("option", ["1", "3a", "change"])
def test_at_each_step_only_allowed_actions_are_offered_and_odd_input_changes_nothing(
    desk, planner, option
):
    case, tried = desk.change() if option == "change" else desk.tovr(option), set()
    while case.status == "open":
        allowed = {action.key for action in actions.available(case, desk.planner, desk.now)}
        offered = planner.offered(case)
        assert allowed - {"edit_tovr", "edit_proposal"} <= offered <= allowed
        events = AuditEvent.objects.count()
        for key in sorted(offered & set(FORMS) - tried):
            url = planner.url(case, key, desk.consultee.organisation)
            names = Form(planner.get(url).text).values
            for odd in ("a\0b", "9" * 10_001):
                typed = dict.fromkeys(names, odd) | {"seen": case.version}
                if set(names) - {"seen", "csrfmiddlewaretoken", "confirmed"}:
                    assert "There is a problem" in planner.client.post(url, typed).text, key
        tried |= offered
        assert AuditEvent.objects.count() == events
        case = desk.pass_deadline(case) if case.task == "appeal" else desk.step(case)


def test_an_action_that_is_not_allowed_says_why(desk, planner):
    case = desk.tovr("1")
    page = planner.post(planner.url(case, "decide"), {"seen": case.version})
    assert page.status_code == 409
    assert "the next step is “Quality assurance”" in words(page)
    assert fresh(case).version == case.version


def test_an_operators_draft_is_nowhere_in_the_admin(desk, planner):
    draft = desk.draft(load=OTHER_LOAD)
    for url in (draft.admin_url, planner.url(draft, "discard")):
        assert planner.get(url).status_code == 404
    lists = ("case/", "case/export.csv", "auditevent/", f"auditevent/?q={desk.operator.email}")
    for url in ("/admin/?lane=drafts", *(f"/admin/proposals/{each}" for each in lists)):
        assert draft.reference not in planner.get(url).text


def test_an_operator_cannot_use_the_admin(desk):
    case, operator = desk.tovr("1"), Admin(desk.operator)
    for url in (case.admin_url, operator.url(case, "fail_qa"), "/admin/", "/admin/records/"):
        response = operator.client.post(url, {"seen": case.version, "reason": "No."})
        assert response.url.startswith("/admin/login/")
    assert fresh(case).task == "qa"


def test_nobody_adds_edits_or_deletes_state_or_audit_records(desk, manager):
    desk.tovr("1")
    models = apps.get_app_config("proposals").get_models()
    listed = {model._meta.model_name for model in models if admin.site.is_registered(model)}
    assert listed == {"case", "auditevent", "message", "holiday", "timetableperiod"}
    for model in (Case, AuditEvent, Message):
        rows, base = list(model.objects.values()), f"/admin/proposals/{model._meta.model_name}/"
        pk = model.objects.latest("pk").pk
        for page in ("add/", f"{pk}/delete/"):
            assert manager.post(base + page, {"post": "yes"}).status_code == 403
        manager.post(f"{base}{pk}/change/", {"title": "x", "summary": "x", "subject": "x"})
        manager.post(base, {"action": "delete_selected", "_selected_action": pk, "post": "yes"})
        assert list(model.objects.values()) == rows


def test_odd_addresses_are_refused_and_never_crash(desk, manager):
    case, huge = desk.tovr("2"), "9" * 30
    for url in (
        *(
            f"case/{huge}/change/",
            "case/x/change/",
            f"case/{huge}/do/note/",
            f"case/{huge}/tlk.txt",
        ),
        *(f"case/{case.pk}/{end}" for end in ("do/nothing/", "tlk.txt", "proposed.csv")),
        *("case/export.pdf", "case/export.csv?p=x&o=x&nothing=1", f"message/{huge}/change/"),
        f"case/?version__in={huge}",
    ):
        assert manager.get(f"/admin/proposals/{url}").status_code in (400, 404), url
    for url in (
        *(f"/admin/?lane=%00&page={huge}", f"/admin/proposals/case/?q={huge}&operator={huge}"),
        *("/admin/proposals/message/?q=%00", "/admin/proposals/case/report/?first=0001-01-01"),
    ):
        assert manager.get(url).status_code == 200, url
    for ticked in (huge, "x", "\0"):
        typed = {"action": "assign", "index": 0, "_selected_action": ticked, "assignee": "nobody"}
        assert manager.post("/admin/proposals/case/", typed).status_code in (200, 400)
        assert manager.post("/admin/", {"case": ticked, "assignee": "nobody"}).status_code == 200
