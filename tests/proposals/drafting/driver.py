"""Drives the drafting pages as a browser with no JavaScript would: only through what they show."""

import html
import re
from urllib.parse import urldefrag, urljoin

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from proposals.models import Case
from tests.proposals.markup import forms_in

ABOUT = {"reason": "A new flow.", "method": "otmr", "assumptions": "Made-up runs."}


def upload(content, name="file.txt"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def _words(markup):
    markup = re.sub(r"(?s)<datalist.*?</datalist>", "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


class Page:
    """`press` and `follow` return the page that they lead to, and leave this one as it was."""

    def __init__(self, client, response):
        self.client, self.response = client, response
        self.status = response.status_code
        self.path, query = response.request["PATH_INFO"], response.request.get("QUERY_STRING")
        self.url = f"{self.path}?{query}" if query else self.path
        self.html = response.content.decode()
        self.forms = forms_in(self.html)

    @property
    def text(self):
        return _words(self.html)

    @property
    def errors(self):
        found = re.findall(r'(?s)<div class="error-summary".*?</div>', self.html)
        return _words(" ".join(found))

    @property
    def case(self):
        return Case.objects.get(reference=re.search(r"/cases/([\w-]+)/", self.path)[1])

    @property
    def form(self):
        return next(form for form in self.forms if form.buttons)

    def offers(self, button):
        return any(button in form.buttons for form in self.forms)

    def __getitem__(self, name):
        return self.form.data[name]

    def filled(self, button, fields):
        """A value is text, a list, a file, or for a grid's column {row from 0: text}."""
        assert self.offers(button), f"{self.url} has no {button} button: {self.text}"
        form = next(form for form in self.forms if button in form.buttons)
        data = {name: list(values) for name, values in form.data.items()}
        for name, value in fields.items():
            assert name in data, f"{self.url} has no field {name}"
            if isinstance(value, dict):
                for row, text in value.items():
                    data[name][row] = text
                continue
            data[name] = value if isinstance(value, list) else [value]
            if name in form.choices:
                assert {*map(str, data[name])} <= {*form.choices[name]}, form.choices[name]
        return urldefrag(urljoin(self.url, form.action)).url, {**data, "do": button}

    def press(self, button, fields=None, **more):
        url, data = self.filled(button, {**(fields or {}), **more})
        return Page(self.client, self.client.post(url, data, follow=True))

    def link(self, words):
        links = re.findall(r'(?s)<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', self.html)
        href = next((href for href, text in links if words in _words(text)), None)
        assert href is not None, f"{self.url} has no link {words}: {self.text}"
        return urldefrag(urljoin(self.url, html.unescape(href))).url

    def follow(self, words):
        return Page(self.client, self.client.get(self.link(words), follow=True))


class Driver:
    """One person, signed in."""

    def __init__(self, user):
        self.client = Client()
        self.client.force_login(user, "participants.access.Backend")

    def open(self, url):
        return Page(self.client, self.client.get(url, follow=True))

    def draft(self, case, page=""):
        return self.open(f"/cases/{case.reference}/draft/{page}")

    def upload_train(self, content, *, load=None, train=None, operator=None):
        """From New TOVR to the draft's list of trains, by a file with one train in it.

        `train` holds fields for the train's page, which comes up if its identity is missing or
        its dates have passed. A planner names the `operator`.
        """
        who = {"operator": operator.pk} if operator else {}
        page = self.open("/tovrs/new/").press("upload", file=upload(content), **who).press("pick")
        if train:
            if "identity" not in page.form.data:
                page = self.draft(page.case, "trains/1/")
            page = _accepted(page.press("continue", train))
        if page.path.endswith("/loads/"):
            names = [name for name in page.form.choices if load in page.form.choices[name]]
            page = _accepted(page.press("continue", dict.fromkeys(names, load)))
        return page

    def ask(self, case, **request):
        """Set the kind, term, urgency or run_date."""
        return _accepted(self.draft(case).press("continue", request))

    def propose(self, case, srts=None, *, evidence="Made-up timings", **about):
        """Type a list of `srts`, or else take each suggestion. Returns check your answers."""
        page = self.draft(case, "values/")
        if srts is None:
            page = _accepted(page.press("take"))
            srts = [typed or "3" for typed in page["value-seconds"]]
        files = {"evidence": upload(evidence, "timings.txt")} if evidence else {}
        return _accepted(page.press("continue", {"value-seconds": srts, **ABOUT, **about, **files}))

    def submit(self, case, *, without_values=False, **fields):
        """A planner gives `received_at`, such as "2026-12-21T09:00". Returns the case afresh."""
        page = self.draft(case, "check/?values=none" if without_values else "check/")
        _accepted(page.press("submit", fields))
        return Case.objects.get(pk=case.pk)

    def start_change(self, kind, value, *, tool=None, inputs=None, operator=None):
        """To the change's own page. With a `tool`, its `inputs` or else its first example."""
        who = {"operator": operator.pk} if operator else {}
        page = self.open("/changes/new/").press("start", kind=kind, **who)
        if not tool:
            return _accepted(page.press("continue", value))
        page = _accepted(page.press(f"tool:{tool}", value))
        if inputs:
            page = page.press("calculate", {f"calc-{name}": v for name, v in inputs.items()})
        else:
            page = self.open(f"{page.path}?example=1")
        return _accepted(_accepted(page.press("use")).press("continue"))

    def describe_change(self, case, takes_effect, **about):
        """Returns check your answers."""
        given = {"planned_date": takes_effect, "tried_first": "Retiming.", "impact_assessed": False}
        return _accepted(self.draft(case, "values/").press("continue", {**ABOUT, **given, **about}))


def _accepted(page):
    assert not page.errors, page.errors
    return page
