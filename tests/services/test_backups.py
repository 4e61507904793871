import json
import shutil
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.db import DatabaseError, connection

from proposals import services
from proposals.models import Evidence
from tests.proposals.desk import Desk
from tests.services.conftest import on_both_databases

RUNS = b"Run,Seconds\n1,272\n"


@pytest.fixture
def desk(site):
    """With one submitted TOVR, which has evidence."""
    desk = Desk().load_railway()
    draft = desk.draft()
    desk.step(
        services.add_evidence(draft, desk.act(desk.operator), ContentFile(RUNS, "my-timings.csv"))
    )
    return desk


def everything():
    models = apps.get_models(include_auto_created=True)
    return {model: list(model._base_manager.order_by("pk").values()) for model in models}


@on_both_databases
def test_a_restored_installation_is_the_same_and_carries_on(
    site, desk, postgres, use_database, settings, tmp_path
):
    before, backup, new = everything(), tmp_path / "backup.zip", tmp_path / "new"
    assert json.loads(site.manage("backup", backup, "--json"))["files"] == Evidence.objects.count()
    assert backup.stat().st_mode & 0o077 == 0
    assert "already holds data" in site.manage("restore", backup, fails=True)
    shutil.rmtree(site.env["TPR_DATA_DIR"])

    empty = {"PostgreSQL": postgres.create_database(), "SQLite": f"sqlite:///{tmp_path}/new.db"}
    same_kind = empty.pop(connection.display_name)
    site.env.update(TPR_DATA_DIR=str(new), DATABASE_URL=empty.popitem()[1])
    assert f"is a backup of {connection.display_name}" in site.manage("restore", backup, fails=True)

    site.env["DATABASE_URL"] = same_kind
    site.manage("migrate")
    damaged = bytearray(backup.read_bytes())
    damaged[len(damaged) // 2] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(damaged)
    assert "is damaged" in site.manage("restore", tmp_path / "damaged.zip", fails=True)
    site.manage("restore", backup)

    use_database(same_kind)
    settings.MEDIA_ROOT = new / "uploads"
    assert everything() == before
    assert Path(Evidence.objects.get(name="my-timings.csv").file.path).read_bytes() == RUNS
    for change in ("DELETE FROM proposals_auditevent", "UPDATE proposals_auditevent SET reason=''"):
        with pytest.raises(DatabaseError, match="cannot be changed"), connection.cursor() as cursor:
            cursor.execute(change)
    assert desk.tovr().reference == "TOVR-000002"


def test_a_backup_that_lacks_evidence_says_so_and_overwrites_nothing(site, desk, tmp_path):
    evidence, backup = Evidence.objects.get(name="my-timings.csv").file, tmp_path / "backup.zip"
    Path(evidence.path).unlink()
    assert evidence.name in site.manage("backup", backup, fails=True)
    assert "already exists" in site.manage("backup", backup, fails=True)

    site.env["DATABASE_URL"] = site.env["DATABASE_URL"] + "_misspelt"
    (line,) = site.manage("restore", backup, fails=True).splitlines()
    assert "_misspelt" in line
