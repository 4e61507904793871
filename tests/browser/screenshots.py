"""Takes the pictures in docs/images again, from a new demo."""

import json
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser import chromium
from tests.processes import MANAGE, ROOT, environment
from tests.serving import Served

IMAGES = ROOT / "docs" / "images"
FRAME = {"width": 1120, "height": 800}


def take(page, name):
    page.mouse.move(0, 0)
    path = IMAGES / f"{name}.png"
    page.screenshot(path=path, caret="initial")
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1000} KB")


def go(control):
    with control.page.expect_navigation():
        control.first.click()


def as_operator(page):
    take(page, "home")
    go(
        page.get_by_role("row")
        .filter(has_text="Option 1")
        .filter(has_text="Consultation")
        .get_by_role("link")
    )
    take(page, "case")

    page.goto("/")
    go(page.get_by_role("listitem").filter(has_text="Saved").get_by_role("link"))
    go(page.get_by_role("button", name="Continue to the"))
    page.get_by_label("SRT, row 2").fill("9")
    expect(page.get_by_role("status")).to_contain_text("failed")
    take(page, "grid")


def as_consultee(page):
    go(
        page.get_by_role("listitem")
        .filter(has_text="SRTs")
        .filter(has_text="Closes")
        .get_by_role("link")
    )
    take(page, "consultation")


def as_planner(page):
    take(page, "queue")
    go(page.get_by_role("row").filter(has_text="Decision").get_by_role("link"))
    take(page, "admin-case")


ROLES = {"operator": as_operator, "consultee": as_consultee, "planner": as_planner}


def main():
    if not chromium.find():
        sys.exit(chromium.NOT_FOUND)
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(MANAGE, "--demo", folder=Path(folder), env=environment(TPR_DATA_DIR=folder)) as demo,
        chromium.launched() as browser,
    ):
        passwords = json.loads(Path(folder, "demo-passwords.json").read_text())
        for role, tour in ROLES.items():
            page = chromium.new_page(browser, demo.url)
            page.set_viewport_size(FRAME)
            email = f"{role}@demo.example"
            chromium.sign_in(page, email, passwords[email])
            tour(page)


if __name__ == "__main__":
    main()
