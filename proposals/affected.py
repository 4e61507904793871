"""Which operators a proposal affects, and why. A planner confirms the list."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db.models import Exists, OuterRef, Q

from catalogue.models import Traffic
from catalogue.traffic import PUBLIC_FREIGHT, operators_on
from participants.models import Organisation
from proposals import wording
from proposals.content import Value
from proposals.models import Case, SrtUse
from proposals.models.tovrs import GRANTED

Link = tuple[str, str]


def suggest_consultees(
    case: Case, values: Sequence[Value], today: date, *, by_network_rail: bool
) -> dict[Organisation, str]:
    """Each reason is also shown to that operator, so it says nothing of any other's plans."""
    links = _links(values)
    organisations = list(Organisation.objects.filter(is_active=True))
    timetabled: dict[str, list[tuple[Link, int]]] = defaultdict(list)
    for link, operators in operators_on(links).items():
        for code, trains in operators.items():
            timetabled[code].append((link, trains))
    freight = [
        use
        for code in (PUBLIC_FREIGHT, *(o.code for o in organisations if o.is_freight))
        for use in timetabled[code]
    ]
    accepted = _accepted_over(links, today)

    suggested = {}
    for organisation in organisations:
        reasons = []
        if organisation.pk == case.operator_id:
            if not by_network_rail:
                continue  # it is their own proposal
            reasons.append("Asked Network Rail to calculate these SRTs.")
        if uses := timetabled[organisation.code]:
            link, trains = max(uses, key=lambda use: use[1])
            others = f", and over {wording.count(len(uses) - 1, 'more link')}" if uses[1:] else ""
            reasons.append(f"Runs {wording.count(trains, 'train')} {_over(link)}{others}.")
        elif organisation.is_freight and freight:
            reasons.append(
                f"Freight runs {_over(freight[0][0])}, and the public timetable "
                "does not say whose it is."
            )
        if organisation.pk in accepted:
            reasons.append(f"Has an accepted TOVR {_over(accepted[organisation.pk])}.")
        if reasons:
            suggested[organisation] = " ".join(reasons)
    return suggested


def _over(link: Link) -> str:
    return f"from {link[0]} to {link[1]}"


def _links(values: Sequence[Value]) -> list[Link]:
    """An SRT's own link; for any other value, every link at its places."""
    links = [value.places for value in values if value.key]
    places = {place for value in values if not value.key for place in value.places if place}
    if places:
        at_places = Q(origin__in=places) | Q(destination__in=places)
        # As a join, SQLite would start from the closed cases and read all their legs.
        is_closed = Exists(Case.objects.filter(pk=OuterRef("case"), status=Case.Status.CLOSED))
        for rows in (Traffic.objects.current(), SrtUse.objects.filter(is_closed).order_by()):
            links += sorted(rows.filter(at_places).values_list("origin", "destination").distinct())
    return list(dict.fromkeys(links))


def _accepted_over(links: Sequence[Link], today: date) -> dict[int, Link]:
    wanted = set(links)
    uses = SrtUse.objects.filter(
        origin__in={origin for origin, _ in wanted},
        case__tovr__state__in=GRANTED,
        case__tovr__last_runs_on__gte=today,
    )
    rows = uses.order_by().values_list("case__operator", "origin", "destination").distinct()
    return {
        operator: (origin, destination)
        for operator, origin, destination in sorted(rows, reverse=True)
        if (origin, destination) in wanted
    }
