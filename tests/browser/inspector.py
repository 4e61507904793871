"""What every page must pass: a quiet console, axe, and a fit on a phone."""

import re
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from django.urls import Resolver404, resolve

from tests.browser.chromium import DESKTOP, PHONE

# Preloading fetches stylesheets, which the content security policy would report as our error.
AXE = {"preload": False, "resultTypes": ["violations"]}
AXE_ON_A_PHONE = AXE | {"runOnly": ["scrollable-region-focusable"]}
FINDINGS = """async (options) => (await axe.run(options)).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id} at ${nodes[0].html.slice(0, 200)}`)"""
OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
PARTS = """[...new Set([...document.querySelectorAll("main *")]
    .map(each => `${each.tagName}.${each.getAttribute("class")}`))]"""


def page_name(url):
    """The same for every case that a page can show, but not for every action or calculator."""
    try:
        match = resolve(urlsplit(url).path)
    except Resolver404:
        return "not found"
    return " ".join(
        [match.view_name, *(v for k, v in match.kwargs.items() if k in ("key", "slug"))]
    )


class Inspector:
    def __init__(self, audited, pictures=None):
        """`audited` holds the pages and parts that axe has seen. It is slow, so tests share it."""
        self.audited, self.pictures = audited, pictures
        self.problems = []

    def watch(self, page):
        def note(text):
            self.problems.append(f"{page.url}: console: {text}")

        page.on("console", lambda message: message.type == "error" and note(message.text))
        page.on("pageerror", note)

    def expect_status(self, status):
        """Chromium logs an error page's own status. Exactly that one line is let off."""
        logged = [each for each in self.problems if f"with a status of {status} " in each]
        assert len(logged) == 1, self.problems
        self.problems.remove(logged[0])

    def inspect(self, page, state="", with_axe=True):
        """A page is audited again in a new `state`, or when it shows a new kind of element."""
        name = f"{page_name(page.url)} {state}".strip()
        shown = {name, *page.evaluate(PARTS)}
        is_new = with_axe and not shown <= self.audited
        found = []
        if is_new:
            self.audited |= shown
            name += f" {len(self.audited)}"
            page.evaluate(AXE_SCRIPT + ";0")
            found += page.evaluate(FINDINGS, AXE)
            self._picture(page, name, "desktop")
        page.set_viewport_size(PHONE)
        if (overhang := page.evaluate(OVERHANG)) > 0:
            found.append(f"scrolls sideways by {overhang} px on a phone")
        if is_new:
            found += page.evaluate(FINDINGS, AXE_ON_A_PHONE)
            self._picture(page, name, "phone")
        page.set_viewport_size(DESKTOP)
        self.problems += [f"{page.url}: {each}" for each in found]

    def _picture(self, page, name, width):
        if self.pictures:
            path = self.pictures / width / f"{re.sub(r'[^a-z0-9]+', '-', name.lower())}.png"
            # Hiding the caret takes an inline style, which the policy forbids.
            page.screenshot(path=path, full_page=True, caret="initial")
