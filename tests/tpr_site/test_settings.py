import re
import secrets

import pytest
from django.core.exceptions import ImproperlyConfigured
from hypothesis import given
from hypothesis import strategies as st

from tests.processes import MANAGE, ROOT, environment, run
from tpr_site import data_folder, variables

# Nothing here connects to these.
PRODUCTION = {
    "DJANGO_SETTINGS_MODULE": "tpr_site.production",
    "SECRET_KEY": secrets.token_urlsafe(50),
    "TPR_SITE_URL": "https://srt.example.org",
    "DATABASE_URL": "sqlite://:memory:",
    "CELERY_BROKER_URL": "memory://",
    "EMAIL_URL": "memorymail://",
}
WRONG = [
    (variables.count, "-1"),
    (variables.seconds, "0"),
    (variables.yes_or_no, "ture"),
    (variables.time_of_day, "5pm"),
    (variables.time_of_day, "17:00+01:00"),
    (variables.step_days, "chase=0"),
    (variables.step_days, "chase"),
    (variables.log_level, "loud"),
    (variables.json_object, "[]"),
    (variables.site_url, "srt.example.org"),
    (variables.site_url, "https://example.org/srt"),
    (variables.database_url, "mysql://user:secret@127.0.0.1/srt"),
    (variables.email_url, "user:secret@127.0.0.1"),
]


@pytest.fixture
def production(tmp_path):
    def manage(*arguments, fails=False, **changes):
        env = environment(TPR_DATA_DIR=tmp_path / "data", **PRODUCTION | changes)
        return run([*MANAGE, *arguments], env, fails=fails)

    return manage


def test_production_passes_the_deployment_checks(production):
    assert "no issues" in production("check", "--deploy", "--fail-level", "WARNING")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"SECRET_KEY": "", "EMAIL_URL": " "}, "Production needs these set: SECRET_KEY, EMAIL_URL"),
        ({"SECRET_KEY": "change-me"}, "at least 50 random characters"),
        ({"TPR_SITE_URL": "http://srt.example.org"}, "must start with https://"),
        ({"TPR_CUT_OFF": "5pm"}, "TPR_CUT_OFF must be a London time"),
        ({"TPR_STEP_DAYS": "1.qa=3,1.quality=3"}, "TPR_STEP_DAYS names 1.quality. Choose from"),
    ],
)
def test_production_refuses_to_start_in_one_line(production, changes, cause):
    (line,) = production("check", fails=True, **changes).splitlines()
    assert cause in line


def test_production_refuses_the_demo(production, tmp_path):
    assert "never in production" in production("serve", "--demo", fails=True)
    data_folder.mark_as_demo(tmp_path)
    demo = f"sqlite:///{tmp_path}/srt-desk.sqlite3"
    assert "the demo's database" in production("check", fails=True, DATABASE_URL=demo)
    data_folder.mark_as_demo(tmp_path / "data")
    assert "holds the demo" in production("check", fails=True)


@pytest.mark.parametrize(("parse", "text"), WRONG)
def test_a_wrong_setting_is_named_and_its_value_is_not(monkeypatch, parse, text):
    monkeypatch.setenv("TPR_EXAMPLE", text)
    with pytest.raises(ImproperlyConfigured, match=r"^TPR_EXAMPLE must be .+\.$") as refusal:
        variables.read("TPR_EXAMPLE", parse, None)
    assert "secret" not in str(refusal.value)


@given(st.dictionaries(st.from_regex(r"[a-z_.]+", fullmatch=True), st.integers(1, 99), min_size=1))
def test_step_days_read_back_as_written(days):
    assert variables.step_days(", ".join(f"{name}={n}" for name, n in days.items())) == days


@pytest.mark.parametrize(("scheme", "port"), [("smtp", 25), ("smtp+tls", 587), ("smtp+ssl", 465)])
def test_email_goes_to_the_usual_port_when_none_is_given(scheme, port):
    assert variables.email_url(f"{scheme}://127.0.0.1")["EMAIL_PORT"] == port


def test_each_installation_makes_and_keeps_its_own_private_secret(tmp_path):
    one, other = (data_folder.prepare(tmp_path / name) for name in ("one", "other"))
    assert data_folder.secret_key(one) == data_folder.secret_key(one)
    assert data_folder.secret_key(one) != data_folder.secret_key(other)
    assert (one / "secret-key").stat().st_mode & 0o077 == 0


def test_every_variable_is_documented():
    names = set(re.findall(r'read\(\s*"(\w+)"', (ROOT / "tpr_site/settings.py").read_text()))
    manual = (ROOT / "docs/settings.md").read_text()
    assert "TPR_DATA_DIR" in names
    assert {name for name in names if f"`{name}`" not in manual} == set()
