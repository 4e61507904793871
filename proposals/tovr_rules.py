"""What stops a TOVR being submitted, and which option it falls under."""

import re
from collections.abc import Iterator
from datetime import date

from catalogue.gaps import CHOOSE_TIMING_LOAD
from catalogue.queries import current_edition_id, timing_loads
from catalogue.running_dates import first_running_date
from catalogue.schedules import Schedule
from proposals import wording
from proposals.content import Term, TovrContent, TovrKind, Urgency
from proposals.errors import Problem
from proposals.models import TimetablePeriod
from proposals.procedures import Procedure
from proposals.trains import Coverage, last_runs_on

IDENTITY = re.compile(r"[0-9][A-Z][0-9]{2}")

# By urgency, and whether every gap has a value.
OPTION_FOR = {
    (Urgency.STANDARD, True): Procedure.OPTION_1,
    (Urgency.STANDARD, False): Procedure.OPTION_2,
    (Urgency.EXPEDITED, True): Procedure.OPTION_3B,
    (Urgency.A4C, True): Procedure.OPTION_3B,
    (Urgency.A4C, False): Procedure.OPTION_3A,
}


def pick_option(urgency: Urgency, gaps: int, valued: int) -> tuple[Procedure, str] | Problem:
    if not gaps:
        return (
            Procedure.NO_GAPS,
            "No SRT is missing, so it goes straight to Network Rail's response.",
        )
    if 0 < valued < gaps:
        return Problem(
            "values",
            f"You have values for {valued} of the {gaps} missing SRTs. "
            "Finish them, or go on with none: the draft keeps what you entered.",
        )
    if (urgency, valued > 0) not in OPTION_FOR:
        return Problem(
            "urgency",
            "An expedited TOVR needs a value for every missing SRT. "
            "Propose the values, or change the urgency to standard.",
        )
    procedure = OPTION_FOR[urgency, valued > 0]
    kind = "an A4C schedule" if urgency == Urgency.A4C else urgency
    values = f"{'with' if valued else 'without'} {'a value' if gaps == 1 else 'values'}"
    why = f"the TOVR is {kind}, {values} for its {wording.count(gaps, 'missing SRT')}"
    return procedure, f"{procedure.label} applies because {why}."


def find_period(content: TovrContent, today: date) -> TimetablePeriod | Problem | None:
    """The period that the trains run in, if it is open to TOVRs (§1.12.2)."""
    firsts = [first_running_date(train.schedule) for train in content.trains]
    first, last = min(filter(None, firsts), default=None), last_runs_on(content)
    if first is None or last is None:
        return None
    if last < today:
        return Problem("trains", f"The last running date, {wording.day(last)}, has passed.")
    period = TimetablePeriod.objects.filter(starts_on__lte=first, ends_on__gte=first).last()
    if period is None:
        return Problem(
            "trains",
            f"No timetable period covers {wording.day(first)}. "
            "Check the dates, or ask a Network Rail manager to add the period.",
        )
    if last > period.ends_on:
        return Problem(
            "trains",
            f"The timetable period {period} ends on {wording.day(period.ends_on)}, but a train "
            f"runs until {wording.day(last)}. Make one TOVR for each period.",
        )
    if today < period.tovrs_open_on:
        return Problem(
            "trains",
            f"TOVRs for {period} can be made from D-26, {wording.day(period.tovrs_open_on)} "
            "(§1.12.2).",
        )
    return period


def tovr_problems(content: TovrContent, coverage: Coverage, today: date) -> Iterator[Problem]:
    """A train's problems have the field `trains.N`, counting from 0."""
    if current_edition_id() is None:
        yield Problem("", "BPLAN has not been imported yet. Ask a Network Rail manager.")
    if not content.trains:
        yield Problem("trains", "Add a train.")
    if content.urgency == Urgency.EXPEDITED and content.run_date is None:
        yield Problem("run_date", "An expedited TOVR must say when the service is due to run.")
    elif content.urgency == Urgency.EXPEDITED and content.run_date and content.run_date < today:
        yield Problem("run_date", "The date when the service is due to run has passed.")
    loads = timing_loads()
    for index, (train, legs) in enumerate(zip(content.trains, coverage.legs, strict=True)):
        schedule = train.schedule
        messages = list(_train_problems(content, schedule))
        if leg := next((leg for leg in legs if leg.status == CHOOSE_TIMING_LOAD), None):
            messages.append(f"choose the timing load from {leg.key.origin}.")
        if schedule.needs_srts:
            unknown = sorted({leg.key.timing_load for leg in legs} - {"", *loads})
            messages += [f"BPLAN has no timing load {label}." for label in unknown]
        for message in messages:
            yield Problem(f"trains.{index}", f"Train {schedule.identity or index + 1}: {message}")


def _train_problems(content: TovrContent, schedule: Schedule) -> Iterator[str]:
    if not IDENTITY.fullmatch(schedule.identity):
        yield "enter an identity of a digit, a letter and two digits, such as 6M95."
    elif schedule.identity[1] == "Z" and content.term == Term.WTT:
        yield "a permanent (WTT) service cannot have Z as its second character (§1.13.1)."
    if first_running_date(schedule) is None:
        yield "it never runs. Check its dates and days."
    if content.kind == TovrKind.REMOVE:
        return
    if len(schedule.points) < 2:
        yield "enter at least two timing points."
    for index, point in enumerate(schedule.points):
        lacks_arrival = index > 0 and point.arrive is None
        lacks_departure = index < len(schedule.points) - 1 and point.depart is None
        if point.passing is None and (lacks_arrival or lacks_departure):
            yield f"enter the times at {point.tiploc} (timing point {index + 1})."
