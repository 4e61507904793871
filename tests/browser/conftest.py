import os
from pathlib import Path

import pytest
from django.conf import settings

from tests.browser import chromium
from tests.browser.inspector import Inspector
from tests.browser.roles import Consultee, Operator, Planner
from tests.browser.visitor import Visitor
from tests.proposals.desk import PASSWORD


def pytest_addoption(parser):
    parser.addoption("--pictures", type=Path, help="save each page here, at both widths")


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix):
    """In memory, the server's threads would all share one SQLite connection."""
    database = settings.DATABASES["default"]
    if "sqlite" in database["ENGINE"]:
        database.setdefault("TEST", {})["NAME"] = str(settings.DATA_DIR / "browser.sqlite3")


@pytest.fixture(scope="session")
def browser(django_db_setup):
    if not chromium.find():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(chromium.NOT_FOUND)
    with pytest.MonkeyPatch.context() as patch, chromium.launched() as browser:
        # Playwright keeps an event loop in this thread, though nothing here is concurrent.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield browser


@pytest.fixture(scope="session")
def audited():
    return set()


@pytest.fixture
def inspector(audited, request):
    inspector = Inspector(audited, request.config.getoption("--pictures", None))
    yield inspector
    assert not inspector.problems, "\n".join(inspector.problems)


@pytest.fixture
def visit(browser, live_server, desk, inspector, settings):
    """Opens a browser of someone's own, and signs them in."""
    settings.SESSION_COOKIE_AGE = 1000 * 86400  # The clock leaps weeks between clicks.
    pages = []

    def visit(user=None, role=Visitor, has_javascript=True):
        page = chromium.new_page(browser, live_server.url, java_script_enabled=has_javascript)
        pages.append(page)
        visitor = role(page, inspector, has_javascript)
        if user:
            chromium.sign_in(page, user.email, PASSWORD)
            visitor.inspect()
        return visitor

    yield visit
    for page in pages:
        page.close()


@pytest.fixture
def operator(visit, desk):
    return visit(desk.operator, Operator)


@pytest.fixture
def consultee(visit, desk):
    return visit(desk.consultee, Consultee)


@pytest.fixture
def planner(visit, desk):
    return visit(desk.planner, Planner)
