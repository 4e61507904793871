"""The D-n milestones of a timetable period (Appendix A)."""

from dataclasses import dataclass
from datetime import date, timedelta

TOVRS_OPEN = 26  # §1.12.2

# Appendix A gives D-45 for a principal change and D-38 for a subsidiary one.
EVENTS = {
    73: "Process dates are notified",
    70: "Draft international freight notice",
    65: "Consultation on that notice ends",
    64: "Consultation on the rules opens; draft calendar of events",
    60: "Consultation on the rules ends; final international freight notice",
    59: "Draft rules are published",
    56: "Train plan hazards are identified",
    55: "Initial consultation opens; major changes are notified",
    54: "Responses to the draft rules; final calendar of events",
    48: "Provisional international paths are notified",
    45: "Prior working timetable (principal change)",
    44: "Final rules are published",
    41: "Appeals on the final rules close",
    38: "Train plan risks are assessed; prior working timetable (subsidiary change)",
    34: "Priority date; timetable preparation starts",
    33: "Risk evaluation panel",
    30: "Risk assurance panel",
    TOVRS_OPEN: "TOVRs can be made from this day",
    23: "New working timetable is published",
    21: "Responses to the new working timetable",
    19: "Appeals on the new working timetable close",
    15: "Timetable briefing is complete",
    14: "CIF data is available",
    8: "Corresponding day dates are proposed",
    4: "Public timetable data goes to publishers",
}


@dataclass(frozen=True, slots=True)
class Milestone:
    name: str
    date: date
    event: str


def d_minus(change_date: date, weeks: int) -> date:
    """The Friday before the Sunday that is `weeks` weeks ahead of the change date."""
    sunday = change_date - timedelta(days=change_date.isoweekday() % 7)
    return sunday - timedelta(weeks=weeks, days=2)


def milestones(change_date: date) -> list[Milestone]:
    return [Milestone(f"D-{n}", d_minus(change_date, n), event) for n, event in EVENTS.items()]
