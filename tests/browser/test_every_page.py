"""The pages that no journey passes through. Links are followed, so a new page is found."""

from dataclasses import replace
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.contrib import admin
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from calculations.pages.registry import CALCULATORS
from proposals import actions, services
from proposals.admin.forms import FORMS
from proposals.demo import railway
from proposals.mail.sending import send_outbox
from proposals.models import Case
from tests.browser.inspector import page_name
from tests.proposals.desk import DWELL, OTHER_LOAD, ROUTE, fresh

OTHER_DWELL = replace(DWELL, applies_to="Class 158")
LINKS = "links => links.filter(a => a.origin === location.origin).map(a => a.href)"


def is_download(url):
    parts = urlsplit(url)
    return (
        "." in parts.path
        or "/evidence/" in parts.path
        or "csv" in parts.query
        or "xlsx" in parts.query
    )


def explore(visitor, *starts, within="/"):
    """Opens `starts`, then one of each page that links lead to. Returns the pages' names."""
    waiting, names = list(starts), set(map(page_name, starts))
    while waiting:
        visitor.open(waiting.pop(0))
        for url in visitor.page.locator("a[href]").evaluate_all(LINKS):
            is_wanted = urlsplit(url).path.startswith(within) and not is_download(url)
            if is_wanted and page_name(url) not in names:
                names.add(page_name(url))
                waiting.append(url.partition("#")[0])
    return names


def test_an_operators_pages(desk, visit, operator):
    desk.tovr("1", at="closed", load=OTHER_LOAD)
    decided, case = desk.change(at="appeal"), desk.tovr("1", at="consult")
    draft, change = desk.draft(), desk.draft_change(DWELL, OTHER_DWELL)
    found = explore(
        operator,
        *(each.get_absolute_url() for each in (case, decided.proposal)),
        *(reverse("draft", args=[draft.reference]), reverse("home")),
    )
    assert found >= {
        *("account", "password_change", "api-tokens", "calendar-feed", "api-docs"),
        *("catalogue", "catalogue-agreed", "register", "register-rule", "timetable-dates"),
        *("case-record", "proposal-record", "case-withdraw", "case-withdraw-proposal"),
        *("draft-upload", "draft-legs", "draft-train-more", "draft-discard", "proposal-appeal"),
        *(f"calculator {slug}" for slug in CALCULATORS),
    }

    operator.open(f"/catalogue/?origin={ROUTE[3]}&destination={ROUTE[4]}", "a link")
    operator.open("/?list=consultations", "consultations")
    operator.open(reverse("saved-inputs"))
    operator.open(reverse("draft-values", args=[change.reference]), "a change")
    operator.press("SRTs from a sheet")
    operator.open(reverse("draft-values", args=[draft.reference]))
    operator.press("Work it out")
    operator.open(reverse("case-choose", args=[desk.tovr("2").reference]))
    operator.open(reverse("calendar-feed"))
    operator.press("Make my calendar address", "made")
    operator.open(reverse("api-tokens"))
    operator.main.get_by_role("textbox").fill("Our planning tool")
    operator.press("Make the token", "made")
    operator.open(reverse("api-docs"))
    operator.page.get_by_role("button", name="/cases").first.click()
    operator.sees("Responses")
    operator.inspect("an open call")

    consultee = visit(desk.consultee)
    for name in ("agree", "object", "investigate", "counter"):
        consultee.open(reverse(f"proposal-{name}", args=[case.proposal.reference]))


def test_each_calculator_with_its_result(operator):
    for slug in CALCULATORS:
        operator.open(f"/calculators/{slug}/?example=1", "with its result")
        operator.sees("Result")


def test_a_managers_pages(desk, visit):
    desk.tovr("1", at="closed")
    desk.change(at="appeal")
    services.add_holiday(desk.act(desk.manager), day=desk.today + timedelta(60), name="A holiday")
    manager = visit(desk.manager)
    manager.open(reverse("admin:catalogue_importjob_add"))
    manager.tick("A BPLAN extract")
    manager.upload("Files", "made-up.pif", railway.bplan()[:2000])
    manager.press("import")
    found = explore(manager, "/admin/", within="/admin/")
    lists = (f"admin:{m._meta.app_label}_{m._meta.model_name}" for m in admin.site._registry)
    assert found >= {
        *(f"{name}_changelist" for name in lists),
        *("admin:proposals_case_report", "admin:proposals_message_change"),
        *("admin:proposals_holiday_add", "admin:proposals_holiday_delete"),
        *("admin:participants_user_add", "admin:proposals_timetableperiod_change"),
    }


def test_the_form_of_every_action(desk, planner):
    appealed = desk.change(at="appeal")
    services.record_appeal(appealed.proposal, desk.act(desk.operator), grounds="It is too short.")
    answered = desk.tovr("1", at="consult")
    for member in (desk.consultee, desk.rival):
        services.respond(answered.proposal, desk.act(member), stance="agree")
    gap_found = desk.tovr("no_gaps")
    gap_found.srt_uses.filter(pk=gap_found.srt_uses.first().pk).update(missing_from=desk.today)
    desk.advance(desk.tovr("3a", load=OTHER_LOAD), "update_schedule")
    for option, task in [("1", "qa"), ("1", "decide"), ("1", "enter"), ("2", "calculate")]:
        desk.tovr(option, at=task)
    desk.tovr("2"), desk.tovr("3a"), desk.change(OTHER_DWELL)
    desk.draft_change(OTHER_DWELL, by=desk.planner)

    def open_form(key):
        cases = Case.objects.order_by("-pk")
        case = next(each for each in cases if actions.can(key, each, desk.planner, desk.now))
        planner.open(reverse("admin:proposals_case_do", args=[case.pk, key]))
        if key == "respond":
            planner.follow("Log")  # It first asks whose response it is.
        assert planner.main.get_by_role("button").count(), key

    for key in sorted(FORMS.keys() - {"close_lapsed"}):
        open_form(key)
    planner.open(fresh(appealed).admin_url)
    desk.move_to(desk.now + timedelta(days=400))
    open_form("close_lapsed")
    planner.open("/admin/", "with overdue cases")


def test_signing_in_and_the_demos_mailbox(desk, visit, settings, tmp_path):
    settings.DEMO, settings.MAIL_DIR = True, tmp_path
    settings.EMAIL_BACKEND = "tpr_site.mailbox.FolderBackend"
    desk.tovr("1", at="consult")
    send_outbox()
    visitor = visit()
    assert explore(visitor, "/accounts/login/") >= {"password_reset", "mailbox", "mailbox-message"}
    visitor.open("/mailbox/?q=consultee@")
    visitor.go(visitor.main.get_by_role("link").first)
    visitor.open(f"{visitor.page.url}html/")
    visitor.open(reverse("password_reset_done"))
    user = urlsafe_base64_encode(str(desk.viewer.pk).encode())
    visitor.open(f"/accounts/reset/{user}/{default_token_generator.make_token(desk.viewer)}/")
    visitor.open(f"/accounts/reset/{user}/used/", "used")

    visitor.open("/accounts/login/")
    for attempt in range(1, settings.AXES_FAILURE_LIMIT + 1):
        visitor.fill({"Email": desk.viewer.email, "Password": "not the password"})
        visitor.press("Sign in", "locked" if attempt == settings.AXES_FAILURE_LIMIT else "")
    visitor.inspector.expect_status(429)


@pytest.mark.urls("tests.browser.faulty_site")
def test_the_error_pages_are_the_sites_own(planner):
    paths = {400: "/error/400/", 403: reverse("admin:proposals_case_report")}
    for status, path in (paths | {404: "/nowhere/", 500: "/error/500/"}).items():
        planner.open(path, str(status), status)
        assert planner.page.title().endswith("SRT Desk")

    planner.open("/accounts/")
    planner.page.context.clear_cookies(name="csrftoken")
    planner.press("Save", "expired")
    planner.inspector.expect_status(403)
    assert planner.page.title().endswith("SRT Desk")
