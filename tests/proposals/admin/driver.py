"""Works the admin as a browser would: it follows what a page offers and sends that page's form."""

import re

from django.test import Client
from django.utils import timezone

from calculations.working_days import LONDON
from proposals.models import Case
from tests.proposals.markup import forms_in, words_in


class Form:
    """What a browser would send for the form that holds the field `having`, left untouched."""

    def __init__(self, page, having="seen"):
        self.values = next(form.data for form in forms_in(page) if having in form.data)

    def filled(self, **typed):
        assert not (absent := set(typed) - {*self.values, "read"}), f"No field {absent}"
        return self.values | typed


def words(response):
    """The page's text, without its markup."""
    return words_in(response.text)


def said(response):
    """The messages at the top of the page."""
    found = re.search(r'<ul class="messagelist">(.*?)</ul>', response.text, re.S)
    return words_in(found[1]) if found else ""


def errors(response):
    """By field, with "__all__" for the form's own."""
    return {name: " ".join(found) for name, found in response.context["form"].errors.items()}


def typed_time(moment):
    return f"{moment.astimezone(LONDON):%Y-%m-%dT%H:%M}"


class Admin:
    """One signed-in person. A step returns the fresh case, and fails if it is not accepted."""

    def __init__(self, user):
        self.user, self._client, self._since = user, Client(), None
        self.message = ""  # what the admin said after the last step

    @property
    def client(self):
        # Moving the clock by weeks would end the session.
        if self._since != (today := timezone.now().date()):
            self._client.force_login(self.user)
            self._since = today
        return self._client

    def get(self, url, **query):
        return self.client.get(url, query or None, follow=True)

    def post(self, url, data):
        return self.client.post(url, data, follow=True)

    def page(self, case):
        return self.get(case.admin_url)

    def offered(self, case):
        return set(re.findall(r'/do/(\w+)/"', self.page(case).text))

    def url(self, case, key, organisation=None):
        whose = f"?organisation={organisation.pk}" if organisation else ""
        return f"/admin/proposals/case/{case.pk}/do/{key}/{whose}"

    def form(self, case, key, of=None):
        """`of` is the organisation whose response is being logged."""
        assert key in self.offered(case), f"{key} is not offered"
        return Form(self.get(self.url(case, key, of)).text)

    def attempt(self, case, key, of=None, **typed):
        """The page that comes back, whether or not the action was accepted."""
        return self.post(self.url(case, key, of), self.form(case, key, of).filled(**typed))

    def do(self, case, key, of=None, **typed):
        response = self.attempt(case, key, of, **typed)
        assert response.redirect_chain, words(response)
        self.message = said(response)
        return Case.objects.get(pk=case.pk)

    # The ordinary way through each of Network Rail's steps

    def pass_qa(self, case, **typed):
        return self.do(case, "pass_qa", **typed)

    def record_trts(self, case, trt="3", **typed):
        names = [name for name in self.form(case, "record_trts").values if name.startswith("trt_")]
        return self.do(
            case, "record_trts", **dict.fromkeys(names, trt) | {"look_right": "yes"} | typed
        )

    def log_response(self, case, organisation, at, stance="agree", **typed):
        return self.do(
            case, "respond", organisation, received_at=typed_time(at), stance=stance, **typed
        )

    def decide(self, case, **typed):
        """Change value N with `outcome_N`, `seconds_N` and `reason_N`."""
        usual = {"reasons": "The evidence supports it.", "criteria": ["a", "c"]}
        return self.do(case, "decide", **usual | typed)

    def enter(self, case):
        has_values = "confirmed" in self.form(case, "enter").values
        return self.do(case, "enter", **{"confirmed": "on"} if has_values else {})

    def answer(self, case, answer="accept", **typed):
        return self.do(case, "answer_tovr", answer=answer, **typed)
