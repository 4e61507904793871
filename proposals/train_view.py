"""A TOVR's trains as they are shown: each leg against the catalogue, and the route as a strip."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from calculations.clock_times import format_clock
from calculations.display import in_minutes, listed, minutes
from calculations.srts import SrtKey
from catalogue.gaps import CHOOSE_TIMING_LOAD, MISSING_SRT, NO_LINK
from catalogue.queries import location_names
from catalogue.schedules import ALLOWANCES, Leg, TimingPoint
from proposals import wording
from proposals.content import TovrContent, Train
from proposals.models import SrtUse
from proposals.trains import Coverage, coverage

MARKS = {
    "ok": "SRT in place",
    "added": "SRT added",
    "gap": "No SRT",
    "no-link": "No link",
    "no-load": "No timing load",
    "not-needed": "No SRT needed",
}
_BY_STATUS = {MISSING_SRT: "gap", NO_LINK: "no-link", CHOOSE_TIMING_LOAD: "no-load"}
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# A longer run of like legs is drawn as one stretch, so that a long route stays readable.
LONGEST_DRAWN = {"ok": 2, "not-needed": 2}
LONGEST_GAP_DRAWN = 8


@dataclass(frozen=True, slots=True)
class LegView:
    leg: Leg
    origin: str  # names
    destination: str
    mark: str  # a key of MARKS
    trt_seconds: int | None
    changed_by: str  # the reference of a proposal that has since changed its SRT

    @property
    def label(self) -> str:
        return MARKS[self.mark]

    @property
    def warnings(self) -> list[str]:
        leg, found = self.leg, []
        if leg.is_too_fast and leg.srt_seconds is not None:
            timed, srt = in_minutes(leg.net_seconds), in_minutes(leg.srt_seconds)
            found.append(f"Timed at {timed}, faster than its SRT of {srt}.")
        if leg.status == NO_LINK and leg.lines:
            lines = listed(line or "blank" for line in leg.lines)
            found.append(f"No link on line {leg.key.line or 'blank'}. BPLAN has {lines}.")
        elif leg.status == NO_LINK:
            found.append("BPLAN has no link between these places.")
        if self.changed_by:
            found.append(f"{self.changed_by} has changed its SRT since the TOVR was submitted.")
        return found


@dataclass(frozen=True, slots=True)
class Stretch:
    first: int  # the index of its first leg
    legs: int
    mark: str
    origin: str

    @property
    def label(self) -> str:
        return MARKS[self.mark]


@dataclass(frozen=True, slots=True)
class PointRow:
    """A timing point and the leg that leaves it, as text."""

    name: str
    tiploc: str
    times: str
    details: str
    leg: LegView | None
    timed: str
    srt: str


@dataclass(frozen=True)
class TrainView:
    train: Train
    legs: tuple[LegView, ...]  # none for a train being removed
    names: Mapping[str, str]

    def name(self, tiploc: str) -> str:
        return self.names.get(tiploc) or tiploc

    @property
    def title(self) -> str:
        points = self.train.schedule.points
        ends = " to ".join(self.name(point.tiploc) for point in (*points[:1], *points[1:][-1:]))
        return f"{self.train.schedule.identity} {ends}".strip()

    @property
    def days(self) -> str:
        return days_in_words(self.train.schedule.days)

    @property
    def summary(self) -> str:
        marks = [leg.mark for leg in self.legs]
        words = {"gap": "with no SRT", "added": "with an SRT added", "no-link": "with no link"}
        words["no-load"] = "with no timing load"
        odd = [f"{marks.count(mark)} {text}" for mark, text in words.items() if mark in marks]
        return f"{wording.count(len(marks), 'leg')}, {listed(odd) if odd else 'no SRT missing'}"

    @cached_property
    def runs(self) -> list[Stretch]:
        """Each run of legs that are marked alike."""
        runs, first = [], 0
        for mark, group in groupby(leg.mark for leg in self.legs):
            size = len(list(group))
            runs.append(Stretch(first, size, mark, self.legs[first].origin))
            first += size
        return runs

    @property
    def stretches(self) -> list[Stretch]:
        """`runs`, with the short ones drawn leg by leg."""
        drawn = []
        for run in self.runs:
            if run.legs > LONGEST_DRAWN.get(run.mark, LONGEST_GAP_DRAWN):
                drawn.append(run)
            else:
                indexes = range(run.first, run.first + run.legs)
                drawn += [Stretch(n, 1, run.mark, self.legs[n].origin) for n in indexes]
        return drawn

    @property
    def destination(self) -> str:
        return self.legs[-1].destination if self.legs else ""

    @property
    def rows(self) -> list[PointRow]:
        rows = []
        for index, point in enumerate(self.train.schedule.points):
            view = self.legs[index] if index < len(self.legs) else None
            srt = view.leg.srt_seconds if view else None
            rows.append(
                PointRow(
                    self.name(point.tiploc),
                    point.tiploc,
                    _times(point),
                    ", ".join(_details(point)),
                    view,
                    minutes(view.leg.net_seconds) if view else "",
                    "" if srt is None else minutes(srt),
                )
            )
        return rows

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The Appendix E data that was given, apart from associations and formations."""
        train, schedule = self.train, self.train.schedule
        facts = {
            "Runs": f"{self.days}, {wording.day(schedule.start)} to {wording.day(schedule.end)}",
            "Timing load": schedule.timing_load,
            "UID": schedule.uid,
            "Headcode": train.headcode,
            "UIC code": train.uic,
            "Train status (CIF)": schedule.status,
            "Category": schedule.category,
            "Service code": schedule.service_code,
            "Operating characteristics": schedule.characteristics,
            "Bank holiday running": schedule.bank_holiday,
            "Driver-only operation": "Yes" if train.driver_only else "",
            "Seating": schedule.seating,
            "Branding": train.branding,
            "Catering": train.catering,
            "Reservations": train.reservations,
            "Sleepers": train.sleepers,
        }
        return [(label, value) for label, value in facts.items() if value.strip()]


def days_in_words(days: str) -> str:
    runs = [name for name, bit in zip(DAY_NAMES, days, strict=False) if bit == "1"]
    if len(runs) > 2 and "1" * len(runs) in days:
        return f"{runs[0]} to {runs[-1]}"
    return listed(runs) if runs else "No days"


def _times(point: TimingPoint) -> str:
    times = {"arr": point.arrive, "dep": point.depart, "pass": point.passing}
    return " ".join(f"{k}\xa0{format_clock(t)}" for k, t in times.items() if t is not None)


def _details(point: TimingPoint) -> Iterator[str]:
    texts = {
        "platform": point.platform,
        "line": point.line,
        "activity": " ".join(point.activities),
        "public arr": format_clock(point.public_arrive),
        "public dep": format_clock(point.public_depart),
        "load becomes": point.timing_load,
    }
    yield from (f"{label} {text}" for label, text in texts.items() if text)
    for allowance in ALLOWANCES:
        if seconds := getattr(point, allowance):
            yield f"{allowance} {minutes(seconds)}"


def train_views(
    content: TovrContent,
    covered: Coverage | None = None,
    *,
    uses: Sequence[SrtUse] = (),
    proposed: Collection[SrtKey] = (),
) -> list[TrainView]:
    """A draft needs only its content. `proposed` marks the legs whose gaps a case has filled."""
    covered = covered or coverage(content)
    names = location_names({p.tiploc for train in content.trains for p in train.schedule.points})
    by_key = {use.key: use for use in uses}

    def view(leg: Leg) -> LegView:
        use, key = by_key.get(leg.key), leg.key
        present = "not-needed" if leg.srt_seconds is None else "added" if key in proposed else "ok"
        return LegView(
            leg,
            names.get(key.origin) or key.origin,
            names.get(key.destination) or key.destination,
            _BY_STATUS.get(leg.status, present),
            use.trt_seconds if use else None,
            str(use.changed_by) if use and use.changed_by else "",
        )

    return [
        TrainView(train, tuple(map(view, legs)), names)
        for train, legs in zip(content.trains, covered.legs, strict=True)
    ]
