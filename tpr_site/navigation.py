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
    end = STAFF_END if user.is_staff else []
    labels = {reverse(name): label for name, label in start + REFERENCE + end}
    # Every page is under the start page, so that is marked only on itself.
    under = [url for url in [*labels][1:] if request.path.startswith(url)]
    current = max(under, key=len, default=request.path)
    return [Link(url, label, url == current) for url, label in labels.items()]


def context(request: HttpRequest) -> dict[str, Any]:
    # A callable, so that a page with no menu never loads the user.
    return {"site_menu": lambda: links(request), "is_demo": settings.DEMO}
