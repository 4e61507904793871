"""Each part is killed at a chosen point in its work, and then started again."""

import signal
from collections import Counter
from datetime import timedelta

import pytest
from celery import Celery
from django.core.files.base import ContentFile
from redis import Redis

from catalogue.editions import SILENCE
from catalogue.jobs import queue_import
from catalogue.models import Edition, ImportJob, Location, TimingLink
from catalogue.queries import current_edition_id
from proposals.demo import railway
from proposals.models import AuditEvent, Message
from tests.processes import wait_for
from tests.proposals.desk import OTHER_LOAD, fresh
from tests.services.faults import (
    blocked,
    catch_up,
    copies,
    in_background,
    one_of_each,
    restart,
    unsent,
    writes_held,
)


@pytest.fixture
def site(site, postgres, redis, smtp):
    site.postgres, site.redis, site.smtp = postgres, redis, smtp
    return site


def submit(visitor, case):
    return visitor.post(f"/cases/{case}/draft/check/", {"seen": case.version})


@pytest.mark.parametrize(
    ("part", "is_repeated"),
    [("worker", True), ("postgres", True), ("smtp", True), ("redis", False)],
)
def test_a_kill_while_sending_repeats_only_the_message_in_flight(
    timed_site, desk, smtp, part, is_repeated
):
    site, victim, held = timed_site, getattr(timed_site, part), desk.other_planner.email
    desk.tovr(at="consult")
    in_flight = Message.objects.get(user=desk.other_planner)
    smtp.hold(held)
    site.start(site.worker, site.beat)
    wait_for(lambda: smtp.messages(to=held))
    in_flight.refresh_from_db()
    wait_for(lambda: not unsent().exclude(claim=in_flight.claim).exists())  # any second sender's
    assert len(smtp.messages()) > 1

    victim.kill()
    smtp.release(held)
    if part == "postgres":  # it stays down until the sender has failed to mark the message
        wait_for(lambda: "in _settle" in site.worker.output)
    restart(victim)
    if part in ("smtp", "redis"):  # the sender lives, and must finish before its lease runs out
        catch_up(desk)
    desk.move_to(desk.now + timedelta(minutes=5))
    desk.tovr(load=OTHER_LOAD)
    wait_for(lambda: not unsent().exists())
    assert copies(smtp) == one_of_each() + Counter({in_flight.message_id: int(is_repeated)})


@pytest.mark.parametrize("part", ["worker", "postgres"])
def test_a_kill_halfway_through_closing_a_consultation_closes_it_once(
    timed_site, desk, smtp, database, part
):
    site, victim = timed_site, getattr(timed_site, part)
    case = desk.tovr(at="consult")
    site.start(site.worker, site.beat)
    catch_up(desk)
    with writes_held(database, AuditEvent):
        desk.move_to(case.step.due_at + timedelta(minutes=1))
        wait_for(blocked)
        assert fresh(case).task == "consult"
        victim.kill()
    restart(victim)
    catch_up(desk)
    assert fresh(case).task == "decide"
    assert case.events.filter(summary__endswith="closed at its deadline").count() == 1
    assert sum(each["Subject"].endswith(str(fresh(case).step)) for each in smtp.messages()) == 1
    assert copies(smtp) == one_of_each()


def test_a_busy_worker_outlives_redis(timed_site, desk, redis, database):
    site, case = timed_site, desk.tovr(at="consult")
    desk.move_to(case.step.due_at + timedelta(minutes=1))
    with writes_held(database, AuditEvent):
        site.start(site.worker)
        # Two to keep it busy, and one that it holds while it listens for more.
        with Celery(set_as_current=False) as app, app.connection_for_write(redis.url) as link:
            for _ in range(3):
                app.send_task("proposals.tasks.sweep", connection=link)
        wait_for(lambda: blocked() >= 2)
        broker = Redis.from_url(redis.url)
        wait_for(lambda: not broker.llen("celery") and broker.info()["blocked_clients"])
        redis.kill()
        wait_for(lambda: "Connection to broker lost" in site.worker.output)
    redis.start()
    wait_for(lambda: site.worker.output.count("Connected to redis") > 1)
    catch_up(desk)
    desk.move_to(desk.now + timedelta(minutes=1))
    site.start(site.beat)
    catch_up(desk)
    assert (site.worker.is_running, fresh(case).task) == (True, "decide")


@pytest.mark.parametrize("part", ["web", "postgres"])
def test_a_kill_keeps_an_accepted_submission_and_the_draft_of_an_unfinished_one(
    timed_site, desk, database, part
):
    site, victim = timed_site, getattr(timed_site, part)
    accepted, unfinished = desk.draft(), desk.draft(load=OTHER_LOAD)
    site.start(site.web)
    visitor = site.visitor(desk.operator)
    assert f"{accepted} was submitted" in submit(visitor, accepted).text
    with writes_held(database, Message):
        request = in_background(lambda: submit(visitor, unfinished))
        wait_for(blocked)
        victim.kill()
        assert request.exception(90) or request.result().status_code >= 500
    restart(victim)
    assert (fresh(accepted).task, accepted.messages.count()) == ("qa", 3)
    assert (fresh(unfinished).status, unfinished.proposals.count()) == ("draft", 0)
    assert f"{unfinished} was submitted" in submit(visitor, unfinished).text


def test_submitting_works_while_redis_is_hung_or_down(timed_site, desk, redis, smtp):
    site = timed_site
    first, second = desk.draft(), desk.draft(load=OTHER_LOAD)
    site.start()
    catch_up(desk)
    visitor = site.visitor(desk.operator)
    # Redis is back only after each page has answered, so neither can have waited for it.
    redis.popen.send_signal(signal.SIGSTOP)
    assert f"{first} was submitted" in submit(visitor, first).text
    redis.kill()
    assert f"{second} was submitted" in submit(visitor, second).text
    assert site.web.output.count("The broker is not answering") == 2
    redis.start()
    wait_for(lambda: not unsent().exists())
    assert (copies(smtp), len(smtp.messages())) == (one_of_each(), 6)


def test_health_fails_while_the_sweep_or_the_outbox_is_stalled(timed_site, desk, smtp):
    site, visitor = timed_site, timed_site.visitor()

    def problems():
        page = visitor.get("/health/")
        found = [problem.partition(":")[0] for problem in page.json()["problems"]]
        assert page.status_code == (503 if found else 200)
        return found

    site.start()
    wait_for(lambda: not problems())
    site.worker.kill()
    desk.move_to(desk.now + timedelta(minutes=6))
    assert problems() == ["The sweep has stalled"]

    smtp.kill()
    desk.tovr()
    desk.move_to(desk.now + timedelta(minutes=16))
    site.worker.start()
    catch_up(desk)
    assert problems() == ["The outbox has stalled"]

    smtp.start()
    desk.move_to(desk.now + timedelta(minutes=1))
    wait_for(lambda: not problems())
    assert copies(smtp) == one_of_each()


@pytest.mark.parametrize("part", ["importer", "postgres"])
def test_a_killed_import_leaves_the_old_catalogue_and_is_run_again(
    timed_site, desk, database, part
):
    site, victim = timed_site, getattr(timed_site, part)
    old, srts = current_edition_id(), TimingLink.objects.current().count()
    job = queue_import(kind="bplan", uploads=[ContentFile(railway.bplan(), "a")], by=desk.manager)
    with writes_held(database, TimingLink):
        site.start(site.importer, site.beat)
        wait_for(blocked)
        victim.kill()
    restart(victim)
    killed = Edition.objects.filter(kind="bplan").latest("pk").pk
    assert killed != old
    assert (current_edition_id(), TimingLink.objects.current().count()) == (old, srts)
    assert desk.tovr().task == "qa"

    desk.move_to(desk.now + SILENCE + timedelta(minutes=1))
    wait_for(ImportJob.objects.filter(pk=job.pk, state="done", attempts=2).exists)
    assert TimingLink.objects.current().count() == railway.bplan().count(b"TLK\t") > srts
    assert not Edition.objects.filter(pk=killed).exists()
    assert not Location.objects.filter(edition=killed).exists()
