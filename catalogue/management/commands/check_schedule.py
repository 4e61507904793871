from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from django.core.management.base import CommandError, CommandParser

from calculations.display import listed, minutes
from calculations.pages.commands import ReportCommand, format_table
from calculations.problems import ReadError, quote
from catalogue.gaps import CHOOSE_TIMING_LOAD, find_all_legs, load_choices
from catalogue.loads import Loads
from catalogue.management.checking import NO_CATALOGUE, catalogue_notes
from catalogue.names import no_such_load, resolve_loads
from catalogue.readers.files import TooBigError, read_lines
from catalogue.readers.timetable import read_few_schedules, read_schedules
from catalogue.schedules import Leg, Schedule

TRAINS_AT_ONCE = 2000
MOST_WITH_CANDIDATES = 20  # ranking them takes several queries for each train

HEADINGS = ("From", "To", "Line", "Timing load", "Entry", "Exit", "Net", "SRT", "Status")


class Command(ReportCommand):
    help = "List each train's legs and whether the catalogue has an SRT for them."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help="CIF or the JSON feed: plain, gzipped or zipped."
        )
        parser.add_argument("--uid", help="Only the schedules of this train.")
        parser.add_argument(
            "--timing-load",
            action="append",
            metavar="LABEL",
            help="The load from the origin. Give it again for each change of load en route.",
        )

    def report(self, **options: Any) -> dict[str, Any]:
        notes = catalogue_notes()
        given = options["timing_load"] or []
        labels = _labels([given] if isinstance(given, str) else given, notes)
        schedules = _read(options["file"], options["uid"])
        if not schedules:
            notes.append("No train has timing points. Cancellations and deletions have none.")
        if labels:
            loads = Loads()
            schedules = [_with_loads(schedule, labels, loads) for schedule in schedules]
        ranked = len(schedules) <= MOST_WITH_CANDIDATES
        trains = [_train(*each, ranked=ranked) for each in _with_legs(schedules)]
        counts = Counter(leg["status"] for train in trains for leg in train["legs"])
        if counts[CHOOSE_TIMING_LOAD] and not ranked:
            notes.append("Give --uid to see the timing loads that fit a train.")
        return {"schedules": trains, "counts": dict(counts), "notes": notes}

    def table(self, report: dict[str, Any]) -> str:
        counts = [f"{count:,} {_words(status)}" for status, count in report["counts"].items()]
        summary = [f"Legs: {listed(counts)}."] if counts else []
        ending = "\n".join(summary + report["notes"])
        return "\n\n".join([*map(_train_table, report["schedules"]), ending])


def _labels(texts: list[str], notes: list[str]) -> list[str]:
    found = resolve_loads(texts)
    for text, load in found.items():
        if not load.known:
            cause = load.problem or no_such_load(text, load.near)
            raise CommandError(NO_CATALOGUE if NO_CATALOGUE in notes else cause)
        if load.note:
            notes.append(f"{load.note}.")
    return [found[text].value for text in texts]


def _read(file: str, uid: str | None) -> list[Schedule]:
    if uid is None:
        try:
            return read_few_schedules(file)
        except TooBigError as error:
            raise ReadError(f"{error} Give --uid to check one train of a larger file.") from error
    uid = uid.strip().upper()
    schedules = [schedule for schedule in read_schedules(file) if schedule.uid.upper() == uid]
    if not schedules and not (len(uid) == 6 and any(uid in line for line in read_lines(file))):
        raise CommandError(f"The file has no train with the UID {quote(uid)}.")
    return schedules


def _with_loads(schedule: Schedule, labels: list[str], loads: Loads) -> Schedule:
    """A label for each load in turn. A train that goes back to a load keeps its label."""
    stretches = loads.stretches(schedule)
    tractions = dict.fromkeys(stretch.traction for stretch in stretches)
    chosen = dict(zip(tractions, labels, strict=False))
    points = list(schedule.points)
    for stretch in stretches[1:]:
        label = chosen.get(stretch.traction, "")
        points[stretch.first] = replace(points[stretch.first], timing_load=label)
    return replace(schedule, timing_load=labels[0], points=tuple(points))


def _with_legs(schedules: list[Schedule]) -> Iterator[tuple[Schedule, list[Leg]]]:
    rest = iter(schedules)
    while batch := list(islice(rest, TRAINS_AT_ONCE)):
        yield from zip(batch, find_all_legs(batch), strict=True)


def _train(schedule: Schedule, legs: list[Leg], *, ranked: bool) -> dict[str, Any]:
    return {
        "uid": schedule.uid,
        "identity": schedule.identity,
        "stp": schedule.stp,
        "start": schedule.start,
        "end": schedule.end,
        "days": schedule.days,
        "needs_srts": schedule.needs_srts,
        "legs": [_leg(leg) for leg in legs],
        "choices": _choices(schedule) if ranked else None,
    }


def _leg(leg: Leg) -> dict[str, Any]:
    return {
        "from": leg.key.origin,
        "to": leg.key.destination,
        "line": leg.key.line,
        "timing_load": leg.key.timing_load,
        "entry": leg.key.entry,
        "exit": leg.key.exit,
        "net_seconds": leg.net_seconds,
        "srt_seconds": leg.srt_seconds,
        "status": leg.status,
        "first_uncovered": leg.first_uncovered,
        "too_fast": leg.is_too_fast,
    }


def _choices(schedule: Schedule) -> list[dict[str, Any]]:
    return [
        {
            "from": schedule.points[choice.index].tiploc,
            "legs": choice.legs,
            "candidates": [
                {"label": each.label, "description": each.description, "covered": each.covered}
                for each in choice.candidates
            ],
        }
        for choice in load_choices(schedule)
        if not choice.timing_load
    ]


def _train_table(train: dict[str, Any]) -> str:
    name = " ".join(filter(None, (train["uid"], train["identity"], train["stp"])))
    lines = [f"{name}, {train['start']:%d/%m/%Y} to {train['end']:%d/%m/%Y}, days {train['days']}"]
    if not train["needs_srts"]:
        return f"{lines[0]}\nA bus or a ship needs no SRTs."
    rows = (
        (
            *(leg[name] for name in ("from", "to", "line", "timing_load", "entry", "exit")),
            minutes(leg["net_seconds"]),
            None if leg["srt_seconds"] is None else minutes(leg["srt_seconds"]),
            _words(leg["status"]) + ", but timed faster than the SRT" * leg["too_fast"],
        )
        for leg in train["legs"]
    )
    lines.append(format_table(HEADINGS, rows))
    for choice in train["choices"] or ():
        fitting = [
            (each["label"], each["description"], f"{each['covered']} of {choice['legs']}")
            for each in choice["candidates"]
        ]
        lines.append(f"\nChoose the load from {choice['from']} with --timing-load.")
        lines.append(
            format_table(("Timing load", "Description", "Legs with an SRT"), fitting)
            if fitting
            else "None in the catalogue fits the train's power, load and speed."
        )
    return "\n".join(lines)


def _words(status: str) -> str:
    return status.replace("_", " ").replace("srt", "SRT")
