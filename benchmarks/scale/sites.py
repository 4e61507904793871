"""A generated site: its catalogue, people and cases, in a database of its own."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from string import ascii_uppercase

from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone

from benchmarks import national
from benchmarks.scale import copying, people, stock_admin
from benchmarks.scale.stories import STORIES, Story, Teller
from calculations.working_days import london_date
from catalogue.imports import import_bplan
from catalogue.readers.pif_writing import split_label, tlk_row
from proposals.models import Message
from proposals.sweep import sweep

CASES, OPEN_CASES = 100_000, 2_000
WEEKS_OF_HISTORY = 260


@dataclass(frozen=True)
class Site:
    scale: float  # 1 is national size
    database: str
    folder: Path

    @property
    def extract(self) -> Path:
        return self.folder / "national.pif"

    def use(self) -> None:
        connection.close()
        connection.settings_dict["NAME"] = self.database


@contextmanager
def site_of(scale: float, parent: Path, *, keep: bool) -> Iterator[Site]:
    """One that an earlier run kept in `parent` is used again."""
    folder = parent / f"{connection.vendor}-{scale:g}"
    folder.mkdir(parents=True, exist_ok=True)
    record, server = folder / "database", connection.settings_dict["NAME"]
    if record.exists():
        site = Site(scale, record.read_text(), folder)
        site.use()
        call_command("migrate", verbosity=0)
    else:
        name = f"srt_desk_bench_{random.SystemRandom().randrange(10**9)}"
        site = Site(scale, str(folder / name) if connection.vendor == "sqlite" else name, folder)
        connection.settings_dict["TEST"]["NAME"] = site.database
        connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        if not record.exists():
            print(f"Building {scale:g} of national size on {connection.display_name}", flush=True)
            _build(site)
            record.write_text(site.database)
        yield site
    finally:
        if not (keep and record.exists()):
            site.use()
            connection.creation.destroy_test_db(server, verbosity=0)
            record.unlink(missing_ok=True)


def _build(site: Site) -> None:
    national.write_extract(site.extract, round(national.TIMING_LINKS * site.scale))
    import_bplan([site.extract])
    stock_admin.fill_table()
    teller = add_cases(round(CASES * site.scale), round(OPEN_CASES * site.scale), timezone.now())
    # So that importing the extract again leaves each case with the same gaps.
    with site.extract.open("a", encoding="cp1252", newline="") as file:
        file.writelines(tlk_row(srt, split_label(srt.key.timing_load)) for srt in teller.added)
    if connection.vendor == "postgresql":
        # Autovacuum would have done this over the years. Nothing does it for SQLite.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


def add_cases(
    cases: int, open_cases: int, now: datetime, stories: Sequence[Story] = STORIES, seed: int = 1
) -> Teller:
    """Add people and cases to a site that has only a catalogue."""
    rng, originals = random.Random(seed), []
    with transaction.atomic():
        people.add_people()
        people.add_timetable(london_date(now), rng)
        teller = Teller(now, rng)
        for story in stories:
            before = copying.last_ids()
            teller.play(story)
            originals.append(copying.added_since(before))
        mark_mail_sent()
    copying.copy_cases(originals, list(_copies(stories, cases, open_cases, rng)))
    catch_up(now)
    return teller


def _copies(
    stories: Sequence[Story], cases: int, open_cases: int, rng: random.Random
) -> Iterator[copying.Copy]:
    """Oldest first. The busiest operator has a fifth of them, the next a tenth, and so on."""
    busyness = [1 / rank for rank in range(1, people.OPERATORS + 1)]
    for are_open, total in ((False, cases - open_cases), (True, open_cases)):
        shares = {n: story.share for n, story in enumerate(stories) if story.is_open == are_open}
        count = max(total - len(shares), 0)
        originals = rng.choices(list(shares), list(shares.values()), k=count)
        turns = rng.choices(range(people.OPERATORS), busyness, k=count)
        for number, (original, turn) in enumerate(zip(originals, turns, strict=True)):
            weeks = 0 if are_open else WEEKS_OF_HISTORY * (count - number) // count
            identity = f"{rng.randrange(10)}{rng.choice(ascii_uppercase)}{rng.randrange(100):02}"
            yield copying.Copy(original, 7 * weeks, turn, identity)


def catch_up(now: datetime) -> None:
    """Leave nothing due and nothing to send."""
    sweep(now)
    mark_mail_sent()


def mark_mail_sent() -> None:
    unsent = Message.objects.filter(send_at__isnull=False)
    unsent.update(status=Message.Status.SENT, sent_at=F("send_at"), send_at=None, attempts=1)
