from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

OPERATOR_START = [("home", "Home")]
MEMBER_ACTIONS = [("tovr-new", "New TOVR"), ("change-new", "Propose a change")]
STAFF_START = [("admin:index", "Work queue"), ("admin:proposals_case_changelist", "Cases")]
MANAGER_PAGES = [("admin:proposals_case_report", "Report")]
STAFF_END = [("admin:records", "Records and settings")]
REFERENCE = [
    ("catalogue", "Look up SRTs"),
    ("register", "Register"),
    ("calculators", "Calculators"),
    ("timetable-dates", "Timetable dates"),
]


class Link(NamedTuple):
    url: str
    label: str
    is_current: bool


def links(request: HttpRequest) -> list[Link]:
    """The main menu for whoever is signed in."""
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return []
    if user.is_staff:
        start = STAFF_START + (MANAGER_PAGES if user.is_manager else [])
    else:
        start = OPERATOR_START + (MEMBER_ACTIONS if user.role == "member" else [])
    menu = []
    for name, label in start + REFERENCE + (STAFF_END if user.is_staff else []):
        url = reverse(name)
        is_current = request.path == url or (url != "/" and request.path.startswith(url))
        menu.append(Link(url, label, is_current))
    return menu


def context(request: HttpRequest) -> dict[str, Any]:
    # A callable, so that a page with no menu never loads the user.
    return {"site_menu": lambda: links(request), "is_demo": settings.DEMO}
