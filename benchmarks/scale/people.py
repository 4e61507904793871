"""The operators and planners of a national site, and where the operators run. All made up."""

import random
from datetime import date, timedelta
from itertools import product
from string import ascii_uppercase

from catalogue import bulk, editions, traffic
from catalogue.models import Kind, NetworkLink, Traffic
from participants.models import Organisation, Role, User
from proposals.models import TimetablePeriod

OPERATORS, FREIGHT_OPERATORS, MEMBERS_EACH = 60, 6, 2
PLANNERS, MANAGERS = 20, 2
CODES = ["".join(pair) for pair in product("QXY", ascii_uppercase)][:OPERATORS]


def add_people() -> None:
    """Each group's ids are consecutive, so that a copy of a case can move along them."""
    operators = Organisation.objects.bulk_create(
        Organisation(code=code, name=f"Operator {code}", is_freight=number < FREIGHT_OPERATORS)
        for number, code in enumerate(CODES)
    )
    roles: list[tuple[Role, Organisation | None]] = [
        *((Role.MEMBER, operator) for operator in operators for _ in range(MEMBERS_EACH)),
        *[(Role.PLANNER, None)] * PLANNERS,
        *[(Role.MANAGER, None)] * MANAGERS,
    ]
    User.objects.bulk_create(
        User(
            email=f"{role}{number}@bench.example",
            name=f"{role.title()} {number}",
            role=role,
            organisation=operator,
            password="!",  # unusable
        )
        for number, (role, operator) in enumerate(roles, 1)
    )


def add_timetable(today: date, rng: random.Random) -> None:
    """One period that is open to TOVRs, and one or two operators on each link."""
    sunday = today - timedelta(weeks=16, days=today.isoweekday())
    last = sunday + timedelta(weeks=52, days=-1)
    TimetablePeriod.objects.create(name="Made-up period", starts_on=sunday, ends_on=last)
    rows = [
        (*link, code, rng.randint(1, 80))
        for link in sorted(set(NetworkLink.objects.current().values_list("origin", "destination")))
        for code in rng.sample(CODES, rng.randint(1, 2))
    ]
    with editions.loading(Kind.TIMETABLE, "made up") as edition:
        bulk.store(Traffic, edition.pk, traffic.COLUMNS, rows)


def first_with(role: Role) -> User:
    return User.objects.filter(role=role).earliest("pk")
