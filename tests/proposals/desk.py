"""An installation for tests: people, the demo's made-up railway, and a clock to move."""

import io
from datetime import date, datetime, timedelta
from functools import cache

from django.core import mail
from django.utils import timezone

from calculations.working_days import LONDON, london_date
from catalogue.imports import import_bplan, import_timetable
from participants.models import Organisation, Role, User
from proposals import services
from proposals.content import Method, ProposalContent, TovrContent, Train, Urgency, Value
from proposals.demo import railway
from proposals.demo.playing import Player
from proposals.mail.sending import send_outbox
from proposals.models import Case, TimetablePeriod
from proposals.services import Act
from proposals.sweep import sweep
from proposals.value_kinds import ValueKind

PASSWORD = "a password for tests"
ROUTE = railway.LINE[:8]
# Each lacks three SRTs on the route, and no two lack the same one.
LOAD, OTHER_LOAD = railway.FREIGHT_LOADS[:2]
DWELL = Value(ValueKind.DWELL, None, "OSRFLD", "", "Class 170", 30, 60, 52, working="Mean 52 s")


def london(*parts):
    return datetime(*parts, tzinfo=LONDON)


START = london(2026, 12, 21, 10)


@cache
def _small_bplan():
    loads = {"600", "800", "1000", ""}
    rows = [line.split("\t") for line in railway.bplan().decode().splitlines()]
    kept = (
        r for r in rows if r[0] != "TLK" or (r[6].strip() in loads and {r[2], r[3]} <= set(ROUTE))
    )
    return "\n".join(map("\t".join, kept)).encode()


class Desk:
    """`operator` (freight) makes the cases. `consultee` and `rival` are consulted on them.

    `outsider` runs nowhere. `viewer` reads for the operator. `planner`, `other_planner` and
    `manager` are Network Rail's. Each one's address is its name at example.org.
    """

    def __init__(self, clock=None):
        """`clock` is a time-machine traveller, if the test moves time."""
        self.clock = clock
        self.operator = self._member("operator", "QF", is_freight=True)
        self.consultee = self._member("consultee", "QP")
        self.rival = self._member("rival", "QH", is_freight=True)
        self.outsider = self._member("outsider", "QX")
        self.viewer = self.person("viewer", Role.VIEWER, self.operator.organisation)
        self.planner = self.person("planner", Role.PLANNER)
        self.other_planner = self.person("other_planner", Role.PLANNER)
        self.manager = self.person("manager", Role.MANAGER)
        self.player = Player(self.planner, railway.running_time)
        sunday = self.today - timedelta(days=self.today.isoweekday() + 7)
        self.period = TimetablePeriod.objects.create(
            name="This period", starts_on=sunday, ends_on=sunday + timedelta(weeks=40, days=-1)
        )

    def load_railway(self, bplan=None):
        import_bplan([io.BytesIO(bplan or _small_bplan())])
        trains = [("2Q01", "170//100", "QP"), ("6Q01", LOAD, "ZZ")]
        cif = (railway.cif(railway.train(i, load, self.today), code) for i, load, code in trains)
        import_timetable([io.BytesIO(b"".join(cif))])
        return self

    def reimport(self, *extra_rows, without=None):
        """BPLAN again, with more rows, or less those that hold the text `without`."""
        rows = [r for r in _small_bplan().decode().split("\n") if not (without and without in r)]
        import_bplan([io.BytesIO(("\n".join(rows) + "\n" + "".join(extra_rows)).encode())])

    def person(self, name, role, organisation=None):
        return User.objects.create_user(
            f"{name}@example.org",
            PASSWORD,
            name=name.replace("_", " ").capitalize(),
            role=role,
            organisation=organisation,
        )

    def _member(self, name, code, is_freight=False):
        organisation = Organisation.objects.create(
            name=f"{name.title()} Trains", code=code, is_freight=is_freight
        )
        return self.person(name, Role.MEMBER, organisation)

    # Time

    @property
    def now(self) -> datetime:
        return timezone.now()

    @property
    def today(self) -> date:
        return london_date(self.now)

    def act(self, user, **details):
        return Act(user, self.now, **details)

    def move_to(self, moment):
        self.clock.move_to(moment.timestamp())

    def sweep(self, at=None):
        if at:
            self.move_to(at)
        return sweep(self.now)

    def pass_deadline(self, case):
        """Sweep a minute after the live step's deadline."""
        self.sweep(fresh(case).step.due_at + timedelta(minutes=1))
        return fresh(case)

    # Cases

    def train(self, identity="6Q42", load=LOAD, route=ROUTE):
        return Train(railway.train(identity, load, self.today, route))

    def draft(self, *, values=True, by=None, load=LOAD, **content):
        content.setdefault("trains", (self.train(load=load),))
        if content.get("urgency") == Urgency.EXPEDITED:
            content.setdefault("run_date", content["trains"][0].schedule.start)
        act = self.act(by or self.operator)
        case = services.start_tovr(act, TovrContent(**content))
        return self.player.draft_values(case, act) if values else case

    def tovr(self, option="1", *, at=None, **details):
        """A TOVR submitted under an option, or "no_gaps", and taken on to the task `at`."""
        urgency = {"3a": Urgency.A4C, "3b": Urgency.EXPEDITED}.get(option, Urgency.STANDARD)
        if option == "no_gaps":
            details.setdefault("trains", (self.train(route=ROUTE[::-1]),))
        case = self.step(self.draft(values=option in ("1", "3b"), urgency=urgency, **details))
        assert case.procedure == option
        return self.advance(case, at) if at else case

    def draft_change(self, *values, by=None, **details):
        content = {
            "reason": "Measurements differ from the rule.",
            "planned_date": self.today + timedelta(weeks=10),
            "assumptions": "Made-up measurements.",
            "method": Method.ACTUAL_TIMING,
            "values": values or (DWELL,),
            "tried_first": "More platform staff.",
            "impact_assessed": False,
            **details,
        }
        return services.start_change(self.act(by or self.operator), ProposalContent(**content))

    def change(self, *values, at=None, **details):
        """Give `by=desk.planner` for Network Rail's own."""
        case = self.step(self.draft_change(*values, **details))
        return self.advance(case, at) if at else case

    def step(self, case):
        """Whoever's turn it is says yes, now."""
        return self.player.take_step(fresh(case), self.now)

    def advance(self, case, to):
        """On to a task, or to "closed". Only an appeal window moves the clock."""
        case = fresh(case)
        while (case.task or case.status) != to:
            case = self.pass_deadline(case) if case.task == "appeal" else self.step(case)
        return case

    # Email

    def mail(self):
        """Send the outbox. Returns what each person has had since the last call, by name."""
        send_outbox()
        sent = {}
        for message in mail.outbox:
            sent.setdefault(message.to[0].partition("@")[0], []).append(message)
        mail.outbox.clear()
        return sent

    def told(self):
        """The names from `mail`, sorted, once for each message."""
        return sorted(name for name, messages in self.mail().items() for _ in messages)


def fresh(case):
    return Case.objects.get(pk=case.pk)
