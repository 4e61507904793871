"""Real servers and real processes. A test asks for `site`, and starts what it needs:

    def test_email_waits_for_the_mail_server(site, smtp):
        member = ...                     # the ORM and the services use the site's database
        site.start()                     # gunicorn, a worker, and beat sweeping every second
        smtp.kill()                      # or postgres, redis, site.worker, site.web, site.beat
        site.visitor(member).post(...)   # over HTTP
        smtp.start()
        wait_for(lambda: smtp.messages(to=member.email))

Each test has a new, migrated database in which everything commits, so use no `django_db` mark.
A test of threads alone needs only `database`. Add `@on_both_databases` to run on SQLite too.
After killing PostgreSQL, call `django.db.connection.close()` before the test's next query.
"""

import shutil
from pathlib import Path

import environ
import pytest
import time_machine
from django.contrib.contenttypes.models import ContentType
from django.db import connections

from tests.processes import MANAGE, environment, run
from tests.proposals.desk import START, Desk
from tests.services.deployment import Site
from tests.services.faults import Clock
from tests.services.servers import Redis, Smtp, running_postgres
from tpr_site.settings import SQLITE_OPTIONS

on_both_databases = pytest.mark.parametrize("database", ["postgresql", "sqlite"], indirect=True)


@pytest.fixture(scope="session")
def _postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture
def postgres(_postgres):
    return _postgres.start()


@pytest.fixture
def redis(tmp_path):
    server = Redis(tmp_path)
    yield server.start()
    server.kill()


@pytest.fixture
def smtp(tmp_path):
    server = Smtp(tmp_path)
    yield server.start()
    server.kill()


@pytest.fixture(scope="session")
def _migrated_postgresql(_postgres, tmp_path_factory):
    url, folder = _postgres.start().create_database(), tmp_path_factory.mktemp("data")
    run([*MANAGE, "migrate"], environment(DATABASE_URL=url, TPR_DATA_DIR=folder))
    return url.rpartition("/")[2]


@pytest.fixture(scope="session")
def _migrated_sqlite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    run([*MANAGE, "migrate"], environment(TPR_DATA_DIR=folder))
    return folder / "srt-desk.sqlite3"


@pytest.fixture
def use_database(django_db_blocker):
    """A function that points this process's ORM, in every thread, at a database URL."""
    original = connections.settings["default"]

    def switch(configuration):
        connections["default"].close()
        del connections["default"]
        connections.settings["default"] = configuration
        ContentType.objects.clear_cache()

    def use(url):
        parsed = environ.Env.db_url_config(url)
        options = SQLITE_OPTIONS if url.startswith("sqlite") else {}
        switch(original | parsed | {"OPTIONS": options, "CONN_MAX_AGE": 0})

    with django_db_blocker.unblock():
        yield use
        switch(original)


@pytest.fixture
def database(request, tmp_path, use_database):
    """The URL of this test's database."""
    if getattr(request, "param", "postgresql") == "sqlite":
        migrated = request.getfixturevalue("_migrated_sqlite")
        url = f"sqlite:///{shutil.copy(migrated, tmp_path)}"
    else:
        migrated = request.getfixturevalue("_migrated_postgresql")
        url = request.getfixturevalue("postgres").create_database(template=migrated)
    use_database(url)
    return url


@pytest.fixture
def site(tmp_path, database, redis, smtp, settings):
    site = Site(tmp_path, database=database, broker=redis.url, email=smtp.url)
    # What the test does in its own process matches the site, but wakes no worker: beat does.
    settings.SECRET_KEY = site.env["SECRET_KEY"]
    settings.SITE_URL = site.url
    settings.MEDIA_ROOT = Path(site.env["TPR_DATA_DIR"], "uploads")
    settings.OUTBOX_LEASE_SECONDS = int(site.env["OUTBOX_LEASE_SECONDS"])
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", smtp.port
    yield site
    site.close()


@pytest.fixture
def desk(database, tmp_path):
    """The main suite's desk, on this test's database and a clock that the site can share."""
    with time_machine.travel(START.timestamp(), tick=False) as traveller:
        clock = Clock(traveller, tmp_path / "clock")
        clock.move_to(START.timestamp())
        yield Desk(clock).load_railway()


@pytest.fixture
def timed_site(site, desk):
    """A site whose time moves only with `desk.move_to`, and which waits for a held message."""
    site.env["DJANGO_SETTINGS_MODULE"] = "tests.services.shared_clock"
    site.env |= {"CLOCK_FILE": str(desk.clock.file), "EMAIL_TIMEOUT": "240"}
    return site
