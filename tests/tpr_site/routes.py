"""Every route, by who may use it. A route that is not here fails the access tests."""

from django.urls import get_resolver

ANYONE = """
    health/  favicon.ico  admin/login/  admin/logout/  admin/password_change/
    accounts/login/  accounts/logout/  accounts/reset/  accounts/reset/sent/
    accounts/reset/<uidb64>/<token>/  calendar/<slug:secret>.ics
    api/v1/  api/v1/docs  api/v1/openapi.json
"""

DEMO_ONLY = """
    mailbox/  mailbox/<slug:letter_id>/  mailbox/<slug:letter_id>/html/  tovrs/sample.cif
"""

SIGNED_IN = """
    /  accounts/  accounts/password/  accounts/api-tokens/  accounts/calendar/
    calculators/  calculators/saved/  calculators/<slug:slug>/
    catalogue/  catalogue/locations/  catalogue/lines/  catalogue/agreed/
    register/  register/<int:pk>/  timetable-dates/  tovrs/new/  changes/new/
"""

ANY_TOKEN = """
    api/v1/me  api/v1/cases  api/v1/consultations  api/v1/register  api/v1/tovrs  api/v1/changes
    api/v1/checks/tovr  api/v1/checks/file  api/v1/checks/change
"""

# The rest are the ends of routes. A case's are for its operator and Network Rail.
OF_A_CASE = """
    /  choose/  withdraw/  withdraw-proposal/  copy/  record/  record.zip
    draft/  draft/upload/  draft/check/  draft/discard/
    draft/trains/<int:number>/  draft/trains/<int:number>/loads/  draft/trains/<int:number>/legs/
    draft/trains/<int:number>/more/  draft/trains/<int:number>/points.<slug:kind>
    draft/values/  draft/values/template.<slug:kind>  draft/values/sheet/
    draft/values/<int:number>/  draft/values/<int:number>/<slug:slug>/
"""
OF_A_CASE_BY_API = """
    /draft  /submit  /discard  /versions/<int:number>  /history  /messages  /choice  /withdraw
    /withdraw-proposal
"""

# For those, and for the operators consulted.
OF_A_PROPOSAL = """
    /  agree/  object/  investigate/  counter/  counter/sheet.<slug:kind>  appeal/
    record/  record.zip
"""

STAFF = """
    /  records/  password_change/done/  autocomplete/  jsi18n/
    r/<path:content_type_id>/<path:object_id>/
    ^(?P<app_label>catalogue|proposals|participants)/$  (?P<url>.*)$
    proposals/case/export.<slug:kind>  proposals/case/<int:pk>/do/<slug:key>/
    proposals/case/<int:pk>/proposed.<slug:kind>  proposals/case/<int:pk>/tlk.txt
"""

# Each model in the admin, and which of its stock forms a manager may use.
MODELS = {
    **dict.fromkeys(
        [
            *("catalogue/location", "catalogue/timingload", "catalogue/networklink"),
            *("catalogue/timinglink", "catalogue/traffic", "catalogue/agreedsrt"),
            *("catalogue/edition", "proposals/auditevent", "proposals/case", "proposals/message"),
        ],
        (),
    ),
    "catalogue/importjob": ("add",),
    "participants/organisation": ("add", "change"),
    "participants/user": ("add", "change"),
    "proposals/holiday": ("add", "delete"),
    "proposals/timetableperiod": ("add", "change"),
}
ONE = "<path:object_id>/"
WRITING_PAGES = {"add": "add/", "change": f"{ONE}change/", "delete": f"{ONE}delete/"}


def _under(start, ends):
    return [start + ("" if end == "/" else end) for end in ends.split()]


_CASE, _PROPOSAL = "cases/<slug:reference>", "proposals/<slug:reference>"
_MODEL_PAGES = " ".join(["/", ONE, f"{ONE}history/", *WRITING_PAGES.values()])

ROUTES = {
    "anyone": _under("", ANYONE),
    "demo": _under("", DEMO_ONLY),
    "signed in": _under("", SIGNED_IN),
    "token": _under("", ANY_TOKEN),
    "case": [
        *_under(f"{_CASE}/", OF_A_CASE),
        *_under(f"api/v1/{_CASE}", f"/ {OF_A_CASE_BY_API}"),
    ],
    "proposal": [
        *_under(f"{_PROPOSAL}/", OF_A_PROPOSAL),
        *_under(f"api/v1/{_PROPOSAL}", "/ /response /appeal"),
        *("evidence/<int:pk>/", "api/v1/evidence/<int:evidence_id>"),
    ],
    "staff": [
        *_under("admin/", STAFF),
        *(route for model in MODELS for route in _under(f"admin/{model}/", _MODEL_PAGES)),
    ],
    "manager": ["admin/proposals/case/report/"],
}


def served(patterns=None, start=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = start + str(pattern.pattern)
        yield from (
            served(pattern.url_patterns, route) if hasattr(pattern, "url_patterns") else [route]
        )
