from datetime import date

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from catalogue import editions, jobs
from catalogue.agreed import add_srt
from catalogue.imports import import_timetable
from catalogue.models import ImportJob
from catalogue.queries import current_edition_id, srts_for
from catalogue.tasks import run_imports
from participants.models import Role, User
from tests.catalogue.fixtures import H03936, key, load_rows, railway, tlk

START = "admin:catalogue_importjob_add"
RAILWAY = railway("ALPHA", "BRAVO", "CHARLIE")


@pytest.fixture
def manager(db, client):
    user = User.objects.create_user("manager@example.com", name="Manager", role=Role.MANAGER)
    client.force_login(user)
    return user


@pytest.fixture
def planner(db, client):
    user = User.objects.create_user("planner@example.com", name="Planner", role=Role.PLANNER)
    client.force_login(user)
    return user


def uploads(srts=None):
    files = {"geography.pif": RAILWAY, "srts.pif": srts or tlk(key(), 90)}
    return [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]


def queue(manager, **fields):
    job = jobs.queue_import(kind="bplan", uploads=uploads(), by=manager)
    ImportJob.objects.filter(pk=job.pk).update(**fields)
    return job


def states():
    return list(ImportJob.objects.order_by("pk").values_list("state", flat=True))


def test_a_manager_starts_an_import_that_waits_in_the_database_for_a_worker(client, manager):
    progress = client.post(reverse(START), {"kind": "bplan", "uploads": uploads()}).url
    assert "Waiting for a worker" in client.get(progress).text
    assert current_edition_id() is None
    run_imports()
    assert srts_for([key()])[key()][0].seconds == 90
    assert "Timing links: 1" in client.get(progress).text
    job = ImportJob.objects.get()
    assert (job.state, job.started_by) == ("done", manager)
    assert not any(default_storage.exists(file["path"]) for file in job.files)


def test_a_failed_import_shows_the_uploaded_name_and_the_line(client, manager):
    progress = client.post(reverse(START), {"kind": "bplan", "uploads": uploads("TLK\tA\tAL")}).url
    run_imports()
    assert "srts.pif, line 1: This TLK row stops early" in client.get(progress).text
    assert (states(), current_edition_id()) == (["failed"], None)


def test_an_empty_form_says_what_is_missing(client, manager):
    page = client.post(reverse(START)).text
    assert "Choose what you are importing" in page
    assert "Choose at least one file" in page
    assert states() == []


def test_a_planner_cannot_start_an_import(client, planner):
    assert client.post(reverse(START), {"kind": "bplan", "uploads": uploads()}).status_code == 403
    with pytest.raises(PermissionDenied):
        queue(planner)
    assert states() == []


@pytest.mark.parametrize(("attempts", "state"), [(1, "done"), (2, "failed")])
def test_a_killed_import_is_tried_once_more(manager, attempts, state):
    queue(manager, state="running", attempts=attempts, changed_at=timezone.now() - editions.SILENCE)
    run_imports()
    assert states() == [state]


def test_imports_run_one_at_a_time(manager):
    queue(manager, state="running", attempts=1)
    queue(manager, state="queued")
    run_imports()
    assert states() == ["running", "queued"]


def test_a_job_whose_upload_is_lost_fails_and_holds_up_no_other(manager):
    default_storage.delete(queue(manager, state="queued").files[0]["path"])
    queue(manager, state="queued")
    run_imports()
    assert states() == ["failed", "done"]


@pytest.mark.parametrize("model", list(apps.get_app_config("catalogue").get_models()))
def test_every_list_shows_its_rows_and_changes_none(client, manager, shared_data, model):
    queue(manager, state="queued")
    run_imports()
    import_timetable([shared_data / H03936])
    add_srt(key=key(line="FL"), seconds=60, start=date.max, reference="P-1", now=timezone.now())
    name = f"admin:catalogue_{model._meta.model_name}"
    shown = client.get(reverse(f"{name}_changelist")).context["cl"].result_list
    assert len(shown) == model.objects.count() > 0
    assert client.get(reverse(f"{name}_change", args=[shown[0].pk])).status_code == 200
    for action in ("change", "delete"):
        assert client.post(reverse(f"{name}_{action}", args=[shown[0].pk])).status_code == 403


@pytest.mark.parametrize(("search", "count"), [("", 2), ("bravo", 1), ("alpha to charlie", 0)])
def test_timing_links_are_searched_by_tiploc_in_the_edition_in_use(client, planner, search, count):
    for _ in range(2):
        load_rows(RAILWAY, tlk(key(), 60), tlk(key("BRAVO", "CHARLIE"), 60))
    found = client.get(reverse("admin:catalogue_timinglink_changelist"), {"q": search}).context[
        "cl"
    ]
    assert len(found.result_list) == found.result_count == count
