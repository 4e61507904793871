import pytest
from django.test import Client

from tests.proposals.markup import words_in


class Browser(Client):
    def read(self, url, data=None):
        return text_of(self.get(url, data, follow=True))

    def send(self, url, **data):
        return text_of(self.post(url, data, follow=True))


def text_of(response):
    assert response.status_code == 200
    return words_in(response.text)


@pytest.fixture
def signed_in():
    def browser_for(user):
        browser = Browser()
        browser.force_login(user, "participants.access.Backend")
        return browser

    return browser_for
