"""The sweep, with a thousand reminders to send and with none."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from statistics import median

from django.core.mail import get_connection
from django.test import override_settings
from django.utils import timezone

from benchmarks.scale.figures import Figure, peak_megabytes, timed
from benchmarks.scale.mail_sink import HOST, mail_sink
from benchmarks.scale.sites import Site, catch_up
from proposals.deadlines import latest_reminder, working_calendar
from proposals.mail.recipients import Directory
from proposals.mail.sending import build, send_outbox
from proposals.models import Message, Step
from proposals.sweep import sweep

REMINDERS, MOST_SENDING, SENDING_ROUNDS = 1_000, 3, 3
MOST_IDLE, IDLE_ROUNDS, SWEEPS_A_ROUND = 1.5, 15, 20
SMTP = "django.core.mail.backends.smtp.EmailBackend"


def _sweep_and_send(now: datetime) -> None:
    sweep(now)
    send_outbox()


def _steps_for(reminders: int, now: datetime) -> dict[datetime, list[int]]:
    """Live steps, by the time of their last reminder. One person a step is the most work."""
    calendar, directory = working_calendar(), Directory()
    steps = list(Step.objects.filter(finished_at=None).select_related("case"))
    owners = directory.owners(steps)
    people = {
        step: len(owners[step.pk]) + step.is_late(now) * len(directory.managers()) for step in steps
    }
    chosen = defaultdict(list)
    for step in sorted(steps, key=people.__getitem__):
        if people[step] <= reminders and (moment := latest_reminder(step, calendar, now)):
            chosen[moment].append(step.pk)
            reminders -= people[step]
    return chosen


def _send_bare(messages: list[Message]) -> None:
    with get_connection() as backend:
        for message in messages:
            backend.send_messages([build(message)])


def measure_sending(site: Site) -> Iterator[Figure]:
    catch_up(now := timezone.now())
    due = _steps_for(round(REMINDERS * site.scale), now)
    steps = [pk for ids in due.values() for pk in ids]
    reminders = Message.objects.filter(reminder_for__in=steps)

    def make_due() -> None:
        reminders.delete()
        for moment, ids in due.items():
            Step.objects.filter(pk__in=ids).update(remind_at=moment)

    work, ours, bare = partial(_sweep_and_send, now), [], []
    with (
        mail_sink() as sink,
        override_settings(EMAIL_BACKEND=SMTP, EMAIL_HOST=HOST, EMAIL_PORT=sink.port),
    ):
        make_due()
        memory = peak_megabytes(work)
        for _ in range(SENDING_ROUNDS):
            make_due()
            ours.append(timed(work))
            sent = list(reminders.filter(status=Message.Status.SENT).select_related("user"))
            bare.append(timed(partial(_send_bare, sent)))
        if not sent or sink.received() != len(sent) * (2 * SENDING_ROUNDS + 1):
            raise RuntimeError(f"{sink.received()} arrived, from rounds of {len(sent)}.")
    detail = f"{len(sent):,} messages about {len(steps):,} cases."
    yield Figure("Reminders", median(ours), median(bare), MOST_SENDING, memory, detail)


def measure_idle(site: Site, tenth: Site) -> Figure:
    """The baseline has a tenth of the open cases too, which only makes it quicker."""
    work = partial(_sweep_and_send, now := timezone.now())
    times: dict[Site, list[float]] = {tenth: [], site: []}
    memory = {}
    for each in [*times] * IDLE_ROUNDS:
        each.use()
        catch_up(now)
        times[each] += [timed(work) for _ in range(SWEEPS_A_ROUND)]
        memory[each] = peak_megabytes(work)
    ours, smaller = median(times[site]), median(times[tenth])
    detail = f"The smaller site takes {memory[tenth]:.1f} MB."
    return Figure("Sweep with nothing due", ours, smaller, MOST_IDLE, memory[site], detail)
