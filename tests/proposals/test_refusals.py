"""What is refused says why, and changes nothing."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from uuid import uuid4

import pytest
from django.core.files.base import ContentFile
from django.db import IntegrityError, connection, transaction

from participants.models import User
from proposals import limits, services
from proposals.content import ProposalContent, Term, TovrContent, TovrKind, Train, Value
from proposals.drafts import read_draft
from proposals.errors import Forbidden, Invalid, NotFound, Refused, Stale
from proposals.models import AuditEvent, Case, Message, Step, TimetablePeriod
from tests.catalogue.fixtures import key
from tests.proposals.desk import london


def everything():
    return [
        list(model.objects.order_by("pk").values()) for model in (Case, Step, AuditEvent, Message)
    ]


@contextmanager
def refused(kind, message=None):
    before = everything()
    with pytest.raises(kind, match=message):
        yield
    assert everything() == before


def test_a_double_click_submits_once(desk):
    case = desk.draft()
    act = desk.act(desk.operator, seen=case.version)
    services.submit_tovr(case, act)
    with refused(Stale, "sent twice.*TOVR submitted"):
        services.submit_tovr(case, act)


def test_a_double_click_starts_one_draft(desk):
    token = uuid4()
    first, second = (services.start_tovr(desk.act(desk.operator), token=token) for _ in range(2))
    assert first == second
    with refused(NotFound):
        services.start_tovr(desk.act(desk.rival), token=token)


def test_a_note_leaves_other_peoples_pages_valid(desk):
    case = desk.tovr()
    services.note(case, desk.act(desk.other_planner), text="Looks tight.")
    act = desk.act(desk.planner, seen=case.version)
    assert services.fail_qa(case, act, reason="Too tight.").task == "resubmit"


def test_roles_are_enforced_by_the_services(desk):
    case = desk.tovr()
    with refused(Forbidden, "Only Network Rail"):
        services.fail_qa(case, desk.act(desk.operator), reason="No.")
    with refused(Forbidden, "can only read"):
        services.withdraw(case, desk.act(desk.viewer))
    with refused(NotFound):
        services.withdraw(case, desk.act(desk.rival))
    with refused(Refused, "next step is “Quality assurance”"):
        services.enter(case, desk.act(desk.planner), confirmed=True)
    User.objects.filter(pk=desk.operator.pk).update(is_active=False)
    with refused(Forbidden, "deactivated"):
        services.withdraw(case, desk.act(desk.operator))


def test_a_draft_is_private_to_the_side_that_writes_it(desk):
    with pytest.raises(NotFound):
        read_draft(desk.draft(), desk.planner)
    case = desk.tovr("2", at="calculate")
    desk.player.draft_values(case, desk.act(desk.planner))
    assert read_draft(case, desk.operator).proposal.values == ()


def test_a_logged_request_counts_from_when_the_email_arrived(desk):
    content = TovrContent(trains=(desk.train(),))
    case = services.start_tovr(desk.act(desk.planner), content, operator=desk.operator.organisation)
    desk.player.draft_values(case, desk.act(desk.planner))
    for received_at, message in (None, "when the operator's"), (london(2027, 1, 1), "future"):
        with refused(Invalid, message):
            services.submit_tovr(case, desk.act(desk.planner, received_at=received_at))
    case = services.submit_tovr(case, desk.act(desk.planner, received_at=london(2026, 12, 17, 9)))
    assert case.step.due_at == london(2026, 12, 24, 17)
    with refused(Forbidden, "Only a planner"):
        services.withdraw(case, desk.act(desk.operator, received_at=desk.now))


@pytest.mark.parametrize(
    ("schedule", "content", "message"),
    [
        ({"identity": "6Z42"}, {"term": Term.WTT}, "cannot have Z"),
        ({"identity": ""}, {}, "enter an identity"),
        ({"days": "0000000"}, {}, "never runs"),
        ({"timing_load": ""}, {}, "choose the timing load"),
        ({"points": ()}, {}, "two timing points"),
        ({"end": date(2028, 1, 31)}, {}, "one TOVR for each period"),
        ({"start": date(2026, 12, 14), "end": date(2026, 12, 18)}, {}, "has passed"),
        ({"start": date(2029, 1, 1), "end": date(2029, 1, 5)}, {}, "No timetable period"),
    ],
)
def test_a_tovr_that_breaks_the_rules_stays_a_draft(desk, schedule, content, message):
    trains = (Train(replace(desk.train().schedule, **schedule)),)
    case = desk.draft(values=False, trains=trains, **content)
    with refused(Invalid, message):
        desk.step(case)


def test_a_tovr_is_possible_from_d_26(desk):
    start = date(2027, 12, 12)
    TimetablePeriod.objects.create(name="Next", starts_on=start, ends_on=date(2028, 5, 20))
    schedule = replace(desk.train().schedule, start=start, end=start + timedelta(7))
    case = desk.draft(values=False, trains=(Train(schedule),))
    desk.move_to(london(2027, 6, 10, 23))
    with refused(Invalid, "from D-26, Fri 11 Jun 2027"):
        desk.step(case)
    desk.move_to(london(2027, 6, 11))
    assert desk.step(case).task == "choose"


def test_removing_a_train_needs_no_srt(desk):
    assert desk.step(desk.draft(values=False, kind=TovrKind.REMOVE)).procedure == "no_gaps"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ProposalContent(reason="a\0b"), "Reason holds a character"),
        (ProposalContent(reason="a\ud800b"), "cannot be stored"),
        (ProposalContent(reason="a" * 10_001), "The limit is 10,000"),
        (ProposalContent(rounding="up"), "rounding method"),
        (ProposalContent(method="guess"), "Method is not valid"),
        (ProposalContent(planned_date=date.max), "2000 to 2099"),
        (ProposalContent(values=(Value(key=key(), seconds=-30),)), "Values 1, seconds must be"),
        (ProposalContent(values=(Value(key=key(), technical=10**30),)), "technical must be"),
        (ProposalContent(values=(Value(key=key(), uplift_percent=float("nan")),)), "uplift"),
        (ProposalContent(values=(Value(),)), "needs a key"),
        (ProposalContent(values=(Value(key=key()),) * 10_001), "up to 10,000"),
    ],
)
def test_what_cannot_be_stored_is_named(content, message):
    with pytest.raises(Invalid, match=message):
        limits.stored_proposal(content)


def test_evidence_that_is_refused_or_repeated_leaves_no_file(desk, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    case, act = desk.draft(values=False), desk.act(desk.operator)
    with refused(Invalid, "over the limit of 25 MB"):
        services.add_evidence(case, act, ContentFile(bytes(25 * 2**20 + 1), "big.csv"))
    with refused(NotFound):
        services.add_evidence(case, desk.act(desk.rival), ContentFile(b"runs", "runs.csv"))
    for _ in range(2):
        services.add_evidence(case, act, ContentFile(b"runs", "C:\\logs\\runs.csv"))
    (evidence,) = read_draft(case, desk.operator).evidence
    assert (evidence.name, evidence.file.read()) == ("runs.csv", b"runs")
    assert len(list((tmp_path / "evidence").iterdir())) == 1


@pytest.mark.parametrize("statement", ["UPDATE {} SET summary = 'Changed'", "DELETE FROM {}"])
def test_the_database_keeps_audit_events_after_all_migrations(desk, statement):
    desk.tovr()
    with refused(IntegrityError, "cannot be changed"), transaction.atomic():
        connection.cursor().execute(statement.format(AuditEvent._meta.db_table))


def test_an_internal_note_does_not_move_the_time_that_the_operator_sees(desk):
    case = desk.tovr()
    desk.move_to(desk.now + timedelta(hours=1))
    assert services.note(case, desk.act(desk.planner), text="Hm.").updated_at == case.updated_at
