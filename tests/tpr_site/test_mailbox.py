import pytest
from django.core.mail import send_mail

from tpr_site import mailbox

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _two_letters(settings, tmp_path):
    settings.DEMO = True
    settings.MAIL_DIR = tmp_path / "mail"
    settings.EMAIL_BACKEND = "tpr_site.mailbox.FolderBackend"
    send_mail("First", "Plain", None, ["one@example.org"])
    send_mail("Second <b>", "2½ <i>", None, ["two@example.org"], html_message="<p>2½</p>")


def test_the_newest_email_comes_first_and_can_be_searched_for(client):
    def listed(**query):
        return [letter.subject for letter in client.get("/mailbox/", query).context["page"]]

    assert listed() == ["Second <b>", "First"]
    assert listed(q="ONE@") == ["First"]


def test_an_email_is_shown_as_text_and_as_html_that_runs_no_script(client):
    address = f"/mailbox/{mailbox.letters()[0].id}/"
    assert "2½ &lt;i&gt;" in client.get(address).text
    frame = client.get(f"{address}html/")
    assert "<p>2½</p>" in frame.text
    assert "script-src 'none'" in frame.headers["Content-Security-Policy"]


def test_a_real_installation_shows_nobodys_email(client, settings):
    settings.DEMO = False
    letter = mailbox.letters()[0].id
    for address in ("/mailbox/", f"/mailbox/{letter}/", f"/mailbox/{letter}/html/"):
        assert client.get(address).status_code == 404
