import json
import re
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.db import connection

from catalogue.jobs import queue_import
from catalogue.models import ImportJob
from participants.models import Role, User
from proposals.models import LastSweep
from tests.processes import wait_for
from tests.proposals.desk import Desk
from tests.services.deployment import COMPOSE

SERVICES = COMPOSE["services"]


@pytest.fixture
def manager(database):
    return User.objects.create_user("manager@example.org", name="Manager", role=Role.MANAGER)


def health(site):
    return site.visitor().get("/health/")


def sweeps_again():
    before = list(LastSweep.objects.values_list("at"))
    wait_for(lambda: list(LastSweep.objects.values_list("at")) != before)


def test_the_files_commands_take_an_empty_database_to_a_healthy_site(site, postgres):
    site.env["DATABASE_URL"] = postgres.create_database()
    assert "Run: " in site.manage("sweep", fails=True)
    site.shell(SERVICES["migrate"]["command"])
    site.start(site.web)
    assert "503" in site.shell(SERVICES["web"]["healthcheck"]["test"], fails=True)
    for service in ("worker", "beat"):
        site.shell(SERVICES[service]["healthcheck"]["test"], fails=True)

    site.start(site.worker, site.importer, site.beat)
    wait_for(lambda: health(site).ok)
    for service in ("web", "worker", "importer", "beat"):
        site.shell(SERVICES[service]["healthcheck"]["test"])
    assert json.loads(site.manage("health"))["status"] == "ok"
    assert site.visitor().get("/static/tpr_site/site.css").ok
    assert [process.stop() for process in site.processes] == [0, 0, 0, 0]


def test_an_invitation_reaches_the_mail_server(site, smtp, manager):
    site.start(site.web)
    form = {"name": "Planner", "email": "planner@example.org", "role": "planner"}
    page = site.visitor(manager).post("/admin/participants/user/add/", form)
    assert "An invitation was sent" in page.text
    (message,) = smtp.messages(to="planner@example.org")
    assert f"{site.url}/accounts/reset/" in message.get_body("plain").get_content()


def test_the_site_reports_a_lost_database_and_recovers_without_a_restart(site, postgres, redis):
    site.start()
    wait_for(lambda: health(site).ok)
    postgres.kill()
    assert (health(site).status_code, health(site).json()["database"]) == (503, "failing")
    postgres.start()
    connection.close()
    wait_for(lambda: health(site).ok)
    sweeps_again()
    redis.kill()
    wait_for(lambda: "Connection to broker lost" in site.worker.output)
    redis.start()
    sweeps_again()


def test_an_import_waits_for_its_own_worker_and_the_sweep_does_not(site, manager):
    job = queue_import(kind="bplan", uploads=[ContentFile(b"Not BPLAN", "a.txt")], by=manager)
    waiting = ImportJob.objects.filter(pk=job.pk, state=ImportJob.State.QUEUED)
    site.start(site.worker, site.beat)
    sweeps_again()
    sweeps_again()
    assert waiting.exists()
    site.start(site.importer)
    wait_for(ImportJob.objects.filter(outcome__contains="a.txt").exists)


def test_a_workers_log_names_the_case_of_a_refused_email(site, smtp):
    desk = Desk().load_railway()
    User.objects.filter(pk=desk.operator.pk).update(email="refused@example.org")
    case = desk.tovr()
    site.start(site.worker, site.beat)
    wait_for(lambda: re.search(rf"\[{case.reference}\] .*550", site.worker.output))


def test_workers_follow_the_tests_clock(site, smtp):
    desk = Desk().load_railway()
    due = desk.tovr().step.due_at
    site.travel(due + timedelta(minutes=1))
    site.start(site.worker, site.beat)
    wait_for(lambda: any("overdue" in each["Subject"].lower() for each in smtp.messages()))
