"""The system's own Chromium, so that Playwright has nothing to download."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

NOT_FOUND = "Chromium is not on PATH"
PATIENCE = 90_000  # ms; only there to end a hung test
DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 360, "height": 740}
OPTIONS = [
    "--no-proxy-server",
    "--disable-gpu",  # Drawing directly is quicker than emulating a graphics card.
    "--disable-lcd-text",  # Coloured fringes make pictures bigger.
]


def find():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def launched():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find(), args=OPTIONS)
        yield browser
        browser.close()


def new_page(browser, site, **options):
    """With cookies of its own."""
    page = browser.new_page(base_url=site, viewport=DESKTOP, locale="en-GB", **options)
    page.set_default_timeout(PATIENCE)
    return page


def sign_in(page, email, password):
    page.goto("/accounts/login/")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    with page.expect_navigation():
        page.get_by_role("button", name="Sign in").click()
