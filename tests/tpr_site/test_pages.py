import pytest
from django.test import Client
from django.views.defaults import server_error

from participants.models import Role, User

pytestmark = pytest.mark.django_db


def test_pages_allow_no_inline_script_or_style(client):
    policy = client.get("/accounts/login/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_the_admin_carries_the_sites_name_and_menu(client):
    client.force_login(User.objects.create_user("p@nr.example", name="Planner", role=Role.PLANNER))
    page = client.get("/admin/").text
    assert "Work queue" in page
    assert "independent of Network Rail" in page


@pytest.mark.parametrize("path", ["tpr_site/site.css", "bootstrap/css/bootstrap.min.css"])
def test_static_files_need_no_collecting(client, path):
    assert client.get(f"/static/{path}").status_code == 200


def test_a_missing_page_is_the_sites_own(client):
    page = client.get("/no-such-page/")
    assert page.status_code == 404
    assert "Page not found – SRT Desk" in page.text


def test_a_form_without_its_token_is_refused_on_the_sites_own_page():
    page = Client(enforce_csrf_checks=True).post("/accounts/login/")
    assert page.status_code == 403
    assert "– SRT Desk</title>" in page.text


def test_an_unknown_host_is_refused_on_the_sites_own_page(client):
    page = client.get("/accounts/login/", headers={"host": "elsewhere.example"})
    assert page.status_code == 400
    assert "– SRT Desk</title>" in page.text


def test_the_fault_page_needs_no_database(rf, django_assert_num_queries):
    with django_assert_num_queries(0):
        assert "The fault is ours" in server_error(rf.get("/")).text
