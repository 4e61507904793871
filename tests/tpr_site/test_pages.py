import pytest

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
