import io
from collections import Counter
from dataclasses import replace

import pytest
import time_machine
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command
from django.utils import timezone

from catalogue.gaps import find_legs, load_choices
from catalogue.readers.timetable import read_schedules
from participants.models import Role, User
from proposals.demo.railway import SAMPLE_LOAD
from proposals.models import AuditEvent, Case
from proposals.procedures import Procedure, Task
from proposals.sweep import sweep
from tests.proposals.desk import london


def load_demo():
    call_command("load_demo", stdout=(out := io.StringIO()))
    return out.getvalue()


@pytest.fixture
def demo(db, settings, tmp_path):
    settings.DEMO, settings.DATA_DIR = True, tmp_path


@pytest.mark.parametrize("now", [london(2027, 3, 10, 8), london(2026, 12, 27, 23)])
def test_the_demo_has_a_case_at_every_stage_and_a_reminder_due(demo, now):
    with time_machine.travel(now.timestamp(), tick=False):
        load_demo()
        assert sweep(timezone.now())["reminders"] > 0
    cases = Case.objects.all()
    stages = {case.task or case.status for case in cases}
    assert stages == {*Task.values, "draft", "closed"} - {Task.APPEAL_OUTCOME}
    assert {case.procedure for case in cases} == {*Procedure.values, ""}
    assert not AuditEvent.objects.filter(at__gt=now).exists()


def test_a_second_run_keeps_the_data_and_prints_working_passwords(demo, rf, tmp_path):
    first, events = load_demo(), AuditEvent.objects.count()
    assert (load_demo(), AuditEvent.objects.count()) == (first, events)
    accounts = [line.split()[:2] for line in first.splitlines() if "@" in line]
    users = [authenticate(rf.post("/"), username=name, password=word) for name, word in accounts]
    assert {user.role for user in users} == set(Role.values)

    (train,) = read_schedules(tmp_path / "sample-train.cif")
    assert [c.label for c in load_choices(train)[0].candidates] == ["70/2000/60", SAMPLE_LOAD]
    legs = find_legs(replace(train, timing_load=SAMPLE_LOAD))
    assert Counter(leg.status for leg in legs) == {"ok": 24, "missing_srt": 6}


def test_a_real_installation_refuses_demo_data(db):
    with pytest.raises(CommandError, match="only into a demo"):
        load_demo()
    assert not User.objects.exists()
